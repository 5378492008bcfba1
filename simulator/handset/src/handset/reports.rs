//! Envelopes on their way to the card, which may be busy (TS 102 223 §7).

use std::collections::VecDeque;
use std::time::Duration;

use stkit_api::wire::apdu::{Instruction, Status};
use stkit_api::wire::envelope::{Envelope, IdleScreenAvailable};
use stkit_api::wire::object::{ChannelId, EventCode, TimerValue};

use super::Handset;
use crate::{Activity, Error, Result};

/// How often a card may answer "busy" although it has no command to send.
const MAX_REFUSALS: u8 = 3;
/// How many envelopes may wait for a session to end.
const MAX_DEFERRED: usize = 1000;

#[derive(Default)]
pub(super) struct Reports {
    /// The card's event list.
    pub wanted: Vec<EventCode>,
    /// Not yet offered to the card.
    fresh: VecDeque<Report>,
    /// Refused as busy, to be sent again when the session has ended.
    deferred: VecDeque<Report>,
}

struct Report {
    envelope: Envelope,
    since: Duration,
    refusals: u8,
}

impl Report {
    fn channel(&self) -> Option<ChannelId> {
        match &self.envelope {
            Envelope::DataAvailable(event) => Some(event.status.channel),
            Envelope::ChannelStatus(event) => Some(event.status.channel),
            _ => None,
        }
    }
}

impl Reports {
    /// Whether an event of this channel has yet to reach the card.
    pub(super) fn is_about(&self, channel: ChannelId) -> bool {
        self.fresh.iter().chain(&self.deferred).any(|report| report.channel() == Some(channel))
    }

    /// Forgets those events: the card has closed the connection that they are about.
    pub(super) fn withdraw(&mut self, channel: ChannelId) {
        for queue in [&mut self.fresh, &mut self.deferred] {
            queue.retain(|report| report.channel() != Some(channel));
        }
    }

    fn holds(&self, event: EventCode) -> bool {
        self.fresh.iter().chain(&self.deferred).any(|report| report.envelope.event() == Some(event))
    }
}

impl Handset {
    /// The events that the card has asked for.
    pub fn events(&self) -> &[EventCode] {
        &self.session.reports.wanted
    }

    /// Sends any envelope, again after `93 00`. An event is sent only if the card has asked for it.
    pub fn report(&mut self, envelope: impl Into<Envelope>) -> Result<()> {
        let envelope = envelope.into();
        envelope.to_bytes()?;
        self.queue(envelope);
        self.settle()
    }

    pub(super) fn queue(&mut self, envelope: impl Into<Envelope>) {
        let report = Report { envelope: envelope.into(), since: self.link.now, refusals: 0 };
        self.session.reports.fresh.push_back(report);
    }

    /// Queues an event that is too common to be worth a word when the card does not want it.
    pub(super) fn queue_if_wanted(&mut self, envelope: impl Into<Envelope>) {
        let (envelope, reports) = (envelope.into(), &self.session.reports);
        if envelope
            .event()
            .is_some_and(|event| reports.wanted.contains(&event) && !reports.holds(event))
        {
            self.queue(envelope);
        }
    }

    /// Returns whether there was anything to send.
    pub(super) fn send_next_report(&mut self, in_session: bool) -> Result<bool> {
        if !in_session && self.session.sustained.is_none() && !self.is_screen_in_use() {
            self.queue_if_wanted(IdleScreenAvailable::default());
        }
        let reports = &mut self.session.reports;
        let deferred = if in_session { None } else { reports.deferred.pop_front() };
        let Some(report) = deferred.or_else(|| reports.fresh.pop_front()) else { return Ok(false) };
        match report.envelope.event() {
            Some(event) if !reports.wanted.contains(&event) => {
                let why = format!(
                    "\"{event}\" is not reported, since it is not in the card's event list"
                );
                self.link.note(Activity::Withheld(why));
            }
            _ => self.send_report(report, in_session)?,
        }
        Ok(true)
    }

    fn send_report(&mut self, report: Report, in_session: bool) -> Result<()> {
        let mut envelope = report.envelope.clone();
        // TS 102 223 §7.4.1: the value goes on growing while the card is busy.
        if let Envelope::TimerExpiration(expiry) = &mut envelope {
            expiry.elapsed.0 =
                (expiry.elapsed.0 + (self.link.now - report.since)).min(TimerValue::MAX);
        }
        let reply = self.link.put(Instruction::ENVELOPE, &envelope.to_bytes()?)?;
        if reply.status == Status::BUSY {
            return self.defer(report, in_session);
        }
        if let Some(event) = envelope.event().filter(|event| event.is_reported_once()) {
            self.session.reports.wanted.retain(|&other| other != event);
        }
        match envelope {
            Envelope::SmsPpDownload(_) => return self.acknowledge_sms(reply),
            Envelope::MenuSelection(_) => self.session.is_users = true,
            _ => {}
        }
        reply.accepted(Instruction::ENVELOPE).map(drop)
    }

    fn defer(&mut self, mut report: Report, in_session: bool) -> Result<()> {
        if in_session {
            if self.session.reports.deferred.len() >= MAX_DEFERRED {
                return Err(Error::Limit(format!(
                    "{MAX_DEFERRED} envelopes wait for the dialogue to end, so this one is dropped"
                )));
            }
            self.link.note(Activity::Withheld("the envelope waits for the session to end".into()));
            self.session.reports.deferred.push_back(report);
            return Ok(());
        }
        // The card has a command that it has had no chance to announce.
        self.send_status()?;
        report.refusals += u8::from(self.link.announced.is_none());
        if report.refusals == MAX_REFUSALS {
            return Err(Error::Status(Instruction::ENVELOPE, Status::BUSY));
        }
        self.session.reports.deferred.push_front(report);
        Ok(())
    }
}
