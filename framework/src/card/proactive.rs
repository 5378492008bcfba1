//! The proactive session: `91 xx`, FETCH and TERMINAL RESPONSE (GSM 03.19 §6.4).

use alloc::rc::Rc;

use stkit_api::Event;
use stkit_api::host::RawEnvelope;
use stkit_api::wire::apdu::Status;
use stkit_api::wire::command::ProactiveCommand;
use stkit_api::wire::object::{CommandType, GeneralResult};

use super::Card;
use super::reply::Reply;
use crate::Observation;
use crate::dispatch::{Delivery, Occasion, Running};
use crate::refusal::Refusal;
use crate::registry::{Effect, Receivers};
use crate::request::Expected;
use crate::runtime::Mail;

/// Where the one command in flight is, and whose it is.
#[derive(Default)]
pub(super) struct Session {
    stage: Stage,
    /// `None` if it is the framework's own.
    pub sender: Option<Running>,
    /// The sender's event, if other applets have yet to get it.
    pub delivery: Option<Delivery>,
    system_command: CommandType,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Stage {
    #[default]
    Idle,
    /// Waiting for FETCH.
    Pending,
    /// Waiting for TERMINAL RESPONSE.
    Outstanding,
}

impl Card {
    /// Whether no proactive session is under way.
    #[inline]
    pub fn is_idle(&self) -> bool {
        self.session.stage == Stage::Idle
    }

    /// Triggers the applets of an event that has no envelope.
    #[inline]
    pub(super) fn announce(&mut self, event: Event) {
        if !self.runtime.registry.borrow().registered(event).is_empty() {
            self.deliver_to_all(event);
        }
    }

    #[inline(never)]
    fn deliver_to_all(&mut self, event: Event) {
        let receivers = self.runtime.registry.borrow().receivers(event);
        if let Ok(receivers) = receivers {
            self.deliver(event, receivers, None);
        }
    }

    /// Runs the receivers of an event. In the middle of a session they cannot send, so they have all
    /// returned when this does (REE-2).
    #[inline(always)]
    pub(super) fn deliver(
        &mut self,
        event: Event,
        receivers: Receivers,
        envelope: Option<Rc<RawEnvelope>>,
    ) {
        let occasion = Occasion::new(&self.runtime, event, !self.is_idle());
        let sender = match receivers {
            Receivers::One(applet) => occasion.trigger(&self.runtime, applet, envelope),
            Receivers::Active => self.go_on_with(Delivery::new(&self.runtime, occasion, envelope)),
        };
        self.await_fetch(sender);
    }

    #[inline(never)]
    fn go_on_with(&mut self, mut delivery: Delivery) -> Option<Running> {
        delivery.run(&self.runtime).inspect(|_| self.session.delivery = Some(delivery))
    }

    #[inline(always)]
    fn await_fetch(&mut self, sender: Option<Running>) {
        if sender.is_some() {
            (self.session.stage, self.session.sender) = (Stage::Pending, sender);
        }
    }

    /// PRO-3, PRO-4. A system command starts only here, so that the terminal always hears of it.
    #[inline(always)]
    pub(super) fn normal_ending(&mut self) -> Status {
        // SYS-2.
        if self.is_idle() && self.runtime.registry.borrow().may_have_news() {
            self.start_system_command();
        }
        match self.session.stage {
            // PRO-2: 256 bytes are announced as 00.
            Stage::Pending => Status::new(0x91, self.command_len() as u8),
            _ => Status::OK,
        }
    }

    #[cold]
    fn start_system_command(&mut self) {
        let runtime = &*self.runtime;
        let Some(profile) = &*runtime.profile.borrow() else { return };
        while let Some(next) = { runtime.registry.borrow_mut().next_system_command() } {
            // SYS-5.
            if profile.check(next.needs) {
                runtime.mailbox.borrow_mut().put(Mail::Seen, &next.list);
                (self.session.stage, self.session.system_command) = (Stage::Pending, next.command);
                return;
            }
            runtime.observe(|| Observation::SystemCommandUnsupported(next.command));
        }
    }

    /// The size of the pending command with its tag and length.
    #[inline(always)]
    fn command_len(&self) -> usize {
        let len = self.runtime.mailbox.borrow().list.len();
        len + if len < 0x80 { 2 } else { 3 }
    }

    #[inline(always)]
    pub(super) fn fetch(&mut self, expected: Expected) -> Result<Reply, Refusal> {
        if self.session.stage != Stage::Pending {
            return Err(Refusal::OUT_OF_TURN);
        }
        let len = self.command_len();
        expected.whole(len)?;
        let list = &self.runtime.mailbox.borrow().list;
        // The ProactiveHandler's capacity is what makes this fit.
        match list.len() as u8 {
            len @ ..0x80 => self.out.set(&[ProactiveCommand::TAG, len]),
            len => self.out.set(&[ProactiveCommand::TAG, 0x81, len]),
        }
        self.out.data.extend_from_slice(list).ok();
        self.session.stage = Stage::Outstanding;
        Ok(Reply::of(len))
    }

    /// PRO-5, PRO-6.
    #[inline(always)]
    pub(super) fn terminal_response(&mut self, list: &[u8]) -> Result<Reply, Refusal> {
        if self.session.stage != Stage::Outstanding {
            return Err(Refusal::OUT_OF_TURN);
        }
        self.session.stage = Stage::Idle;
        let Some(sender) = self.session.sender.take() else {
            self.system_response(list);
            return Ok(Reply::EMPTY);
        };

        let mut mailbox = self.runtime.mailbox.borrow_mut();
        if mailbox.effect != Effect::None
            && GeneralResult::in_response(list).is_some_and(GeneralResult::is_success)
        {
            self.runtime.registry.borrow_mut().apply(sender.applet, mailbox.effect, list);
        }
        mailbox.put(Mail::Response, list);
        drop(mailbox);

        let mut sender = sender.run(&self.runtime, true);
        if let Some(delivery) = self.session.delivery.take_if(|_| sender.is_none()) {
            sender = self.go_on_with(delivery);
        }
        self.await_fetch(sender);
        Ok(Reply::EMPTY)
    }

    /// SYS-7.
    #[cold]
    fn system_response(&mut self, list: &[u8]) {
        let (command, result) = (self.session.system_command, GeneralResult::in_response(list));
        if !result.is_some_and(GeneralResult::is_success) {
            self.runtime.observe(|| Observation::SystemCommandFailed { command, result });
        } else if command == CommandType::POLL_INTERVAL {
            self.runtime.registry.borrow_mut().note_poll_interval(list);
        }
    }

    /// RST-3.
    pub(super) fn end_session(&mut self) {
        if let Some(sender) = core::mem::take(&mut self.session).sender {
            sender.abandon(&self.runtime);
        }
    }
}
