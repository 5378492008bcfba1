//! What happens on channels between commands, and the events for it (TS 102 223 §7.5.10, §7.5.11).

use std::rc::Rc;
use std::time::Duration;

use stkit_api::wire::envelope::{ChannelStatus, DataAvailable};
use stkit_api::wire::object::{Bearer, EventCode};

use super::Handset;
use super::channel::{Attempt, Channel, Intake, Target};
use super::perform::Stop;
use crate::network::Network;
use crate::{Activity, Result};

/// How long the handset waits before it reconnects again.
const RETRY: Duration = Duration::from_secs(5);

impl Handset {
    /// Puts the phone on another network. Channels that are open stay on the old one.
    pub fn set_network(&mut self, network: Rc<dyn Network>) {
        self.network = network;
    }

    /// The network that the phone is on.
    pub fn network(&self) -> &Rc<dyn Network> {
        &self.network
    }

    /// Deals with what has come in on channels and from devices. Every action ends by doing that.
    pub fn serve(&mut self) -> Result<()> {
        self.settle()
    }

    /// Whether the last action ended with traffic left to [`serve`](Self::serve).
    pub fn is_behind(&self) -> bool {
        self.is_behind
    }

    /// Whether it is connected to a server, which may yet send something.
    #[doc(hidden)]
    pub fn has_client_link(&self) -> bool {
        let mut channels = self.session.channels.open.values();
        channels.any(|channel| {
            channel.socket.is_some()
                && matches!(channel.target, Target::Host(..) | Target::Loopback(..))
        })
    }

    /// Moves each channel on by a step, and returns whether anything happened.
    pub(super) fn pump(&mut self) -> bool {
        let mut has_moved = self.report_callers();
        for id in self.session.channels.open.keys().copied().collect::<Vec<_>>() {
            // A channel stands still until the card has heard of its last step.
            if !self.session.reports.is_about(id) {
                has_moved |= self.with_channel(id, Self::step) == Some(true);
            }
        }
        has_moved
    }

    fn step(&mut self, channel: &mut Channel) -> bool {
        if !channel.is_announced
            && !channel.received.is_empty()
            && self.events().contains(&EventCode::DATA_AVAILABLE)
        {
            let mut event = DataAvailable::default();
            (event.status, event.length) =
                (channel.state(), channel.received.len().min(0xFF) as u8);
            channel.is_announced = true;
            self.queue(event);
            return true;
        }
        if channel.socket.is_none() {
            return self.make_link(channel);
        }
        let is_sound = channel.flush();
        match channel.fill() {
            Intake::Data => {}
            Intake::Oversized => {
                let why = format!(
                    "a datagram is dropped: the buffer of channel {} has {} bytes",
                    channel.id, channel.buffer_size
                );
                self.link.note(Activity::Withheld(why));
            }
            // A client that has finished sending may still wait for its answer.
            Intake::Ended if channel.released == 0 => self.lose_link(channel),
            _ if !is_sound => self.lose_link(channel),
            _ => return false,
        }
        true
    }

    fn make_link(&mut self, channel: &mut Channel) -> bool {
        let now = self.link.now;
        let socket = match (&channel.target, channel.attempt) {
            (Target::Port(listener), _) => match listener.borrow_mut().accept() {
                Some(socket) => Ok(socket),
                None => return false,
            },
            (_, None) => return false,
            (_, Some(Attempt::Reconnect(due))) if due > now => return false,
            (target, Some(_)) => self.link_to(target),
        };
        let attempt = channel.attempt.take();
        if let Some(Attempt::Reconnect(_)) = attempt {
            channel.reconnected_at = Some(now);
        }
        match socket {
            Ok(socket) => {
                channel.establish(socket);
                let bearer =
                    channel.bearer.clone().filter(|_| attempt == Some(Attempt::Background));
                self.report_state(channel, bearer);
            }
            Err(_) if channel.is_dropped => channel.attempt = Some(Attempt::Reconnect(now + RETRY)),
            Err(stop) => {
                if let Stop::Rejected(_, why) = stop {
                    self.link.note(Activity::Withheld(format!(
                        "channel {} gets no link: {why}",
                        channel.id
                    )));
                }
                self.lose_link(channel);
            }
        }
        true
    }

    /// The identifier and the buffers stay until CLOSE CHANNEL.
    fn lose_link(&mut self, channel: &mut Channel) {
        (channel.socket, channel.is_dropped) = (None, !channel.is_server());
        // A server that hangs up at once must not keep the phone in a loop.
        let pause =
            if channel.reconnected_at == Some(self.link.now) { RETRY } else { Duration::ZERO };
        channel.attempt = channel.reconnects.then_some(Attempt::Reconnect(self.link.now + pause));
        self.report_state(channel, None);
    }

    fn report_state(&mut self, channel: &Channel, bearer: Option<Bearer>) {
        let mut event = ChannelStatus::default();
        (event.status, event.bearer) = (channel.state(), bearer);
        self.link.note(Activity::Channel(event.status));
        self.queue(event);
    }

    /// Drops the links that go where `is_lost` says, and lets others try again at once.
    pub(super) fn review_links(&mut self, is_lost: impl Fn(&Target) -> bool) {
        for id in self.session.channels.open.keys().copied().collect::<Vec<_>>() {
            self.with_channel(id, |handset, channel| {
                match (is_lost(&channel.target), &mut channel.attempt) {
                    (true, _) if channel.socket.is_some() => handset.lose_link(channel),
                    (false, Some(Attempt::Reconnect(due))) => *due = handset.link.now,
                    _ => {}
                }
            });
        }
    }

    /// When a channel next tries to reconnect.
    pub(super) fn next_attempt(&self) -> Option<Duration> {
        let attempts =
            self.session.channels.open.values().filter_map(|channel| match channel.attempt? {
                Attempt::Reconnect(due) if due > self.link.now => Some(due),
                _ => None,
            });
        attempts.min()
    }
}
