//! Random lives of a card, step by step beside a model.
//!
//! - No applet gets a system command out, or uses another's timer, channel or service.
//! - Quotas hold, and events reach their owners and nobody else.
//! - Nothing is left behind by a deletion or a reset.
//! - Whenever the card is idle, the terminal has its menu, its event list and its poll interval.

mod model;
mod steps;

use proptest::prelude::*;
use proptest::test_runner::TestRunner;
use stkit_api::prelude::{Event, InstallParameters, ToolkitError};
use stkit_api::wire::{Hex, apdu::Class};
use stkit_conformance::property_config;
use stkit_framework::CardError;

use crate::support::{Coverage, Order, Puppets, TERMINAL_PROFILE, envelope, fetch, respond};
use model::{Model, Told};
use steps::{Answer, Call, Command, Kind, Pick, Quotas, Step, any_run};

/// The session as the terminal sees it.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Stage {
    Idle,
    Pending(u8),
    Outstanding,
}

struct Machine<'a> {
    puppets: Puppets,
    model: Model,
    stage: Stage,
    told: Told,
    coverage: &'a Coverage,
}

impl<'a> Machine<'a> {
    fn run(class: Class, steps: &[Step], coverage: &'a Coverage) {
        let (puppets, model, told) = (Puppets::new(class), Model::default(), Told::default());
        let mut machine = Self { puppets, model, stage: Stage::Idle, told, coverage };
        for &step in steps {
            machine.take(step);
            machine.check_holdings();
            // A step takes out what it expects.
            assert_eq!(machine.puppets.outcomes.take(), []);
            assert_eq!(machine.puppets.triggered.take(), []);
        }
    }

    fn take(&mut self, step: Step) {
        match step {
            Step::Install(n, quotas) => self.install(n, quotas),
            Step::Lock(n, locked) => self.lock(n, locked),
            Step::Delete(n) => self.delete(n),
            Step::Call(n, call, pick) => self.call(n, call, pick),
            Step::Send { applet, command, pick, raw } => self.send(applet, command, pick, raw),
            Step::Address(kind, pick) => self.address(kind, pick),
            Step::Broadcast(event) => self.broadcast(event),
            Step::Advance(answer) => self.advance(answer),
            Step::Finish(answer) => {
                // The applet's command and three of the framework's, two APDUs each.
                (0..8).for_each(|_| self.advance(answer));
                assert_eq!(self.stage, Stage::Idle);
            }
            Step::Profile => {
                self.coverage.note("a profile in mid-session", self.stage != Stage::Idle);
                (self.model.has_profile, self.told) = (true, Told::default());
                let status = self.puppets.terminal.put(TERMINAL_PROFILE, &[0xFF; 20]);
                self.ends_with(&status);
            }
            Step::Reset => {
                let has_channels = !self.model.held(Kind::Channel, None).is_empty();
                self.coverage.note("a reset with a channel open", has_channels);
                self.coverage.note("a reset during a send", self.model.sending.is_some());
                self.puppets.terminal.card.reset();
                self.model.reset();
                (self.stage, self.told) = (Stage::Idle, Told::default());
            }
        }
    }

    fn install(&mut self, n: u8, quotas: Quotas) {
        if !self.model.applets.contains_key(&n) {
            let Quotas { items, timers, channels, services } = quotas;
            let parameters = InstallParameters::default().menu_entries(items).timers(timers);
            let aid = self.puppets.install(n, parameters.channels(channels).services(services));
            self.model.install(n, aid, quotas);
        }
    }

    fn lock(&mut self, n: u8, locked: bool) {
        let Some(applet) = self.model.applets.get_mut(&n) else { return };
        let card = &mut self.puppets.terminal.card;
        if locked { card.lock(&applet.aid) } else { card.unlock(&applet.aid) }.unwrap();
        applet.locked = locked;
    }

    fn delete(&mut self, n: u8) {
        let Some(applet) = self.model.applets.get(&n) else { return };
        let result = self.puppets.terminal.card.delete(&applet.aid);
        let is_sending = self.model.sending.is_some_and(|(sender, ..)| sender == n);
        self.coverage.note("a deletion of the sender", is_sending);
        if is_sending {
            return assert_eq!(result, Err(CardError::InSession(applet.aid.clone())));
        }
        assert_eq!(result, Ok(()));
        let holds = |kind| !self.model.held(kind, Some(n)).is_empty();
        self.coverage.note("a deletion that frees a timer", holds(Kind::Timer));
        self.coverage.note("a deletion that frees a channel", holds(Kind::Channel));
        self.coverage.note("a deletion that frees a service", holds(Kind::Service));
        self.coverage.note("a deletion in mid-session", self.stage != Stage::Idle);
        self.model.delete(n);
    }

    /// With no applet there to take it in mid-session, an order would only find the card busy.
    fn is_deaf(&self) -> bool {
        self.stage != Stage::Idle && self.model.applets.values().all(|applet| applet.locked)
    }

    fn call(&mut self, n: u8, call: Call, pick: Pick) {
        if self.is_deaf() {
            return;
        }
        let id = self.model.resolve(pick, call.kind(), Some(n));
        let status = self.puppets.order(n, Order::Call(Box::new(move |it| call.make(it, id))));
        if self.model.is_active(n) {
            let expected = self.model.call(n, call, id);
            assert_eq!(self.puppets.outcomes.take(), [expected.map_err(Into::into)]);

            if let (Call::Allocate(kind), Err(_)) = (call, expected) {
                self.coverage.note("a quota that is used up", !self.model.has_room(n, kind));
                self.coverage.note("a pool that is used up", self.model.has_room(n, kind));
            }
            let is_taken = expected == Err(ToolkitError::EventAlreadyRegistered);
            self.coverage.note("a contest for call control", is_taken);
            let is_sending = self.model.sending.is_some_and(|(sender, ..)| sender == n);
            self.coverage.note("a call by an applet that waits in send", is_sending);
        }
        self.ends_with(&status);
    }

    fn send(&mut self, n: u8, command: Command, pick: Pick, raw: bool) {
        if self.is_deaf() {
            return;
        }
        let id = command.needs().map_or(0, |kind| self.model.resolve(pick, kind, Some(n)));
        let order = match raw {
            true => Order::SendRaw(command.raw(id)),
            false => Order::SendTyped(command.typed(id).into()),
        };
        let status = self.puppets.order(n, order);
        let (outcomes, refusals) =
            (self.puppets.outcomes.take(), self.puppets.terminal.take_failures());
        let error = if !self.model.is_active(n) {
            None
        } else if !self.model.has_profile || self.stage != Stage::Idle {
            Some(ToolkitError::HandlerNotAvailable)
        } else {
            let is_allowed = self.model.may_send(n, command, id);
            self.note_filtering(n, command, id, is_allowed);
            self.model.sending = is_allowed.then_some((n, command, id));
            (!is_allowed).then_some(ToolkitError::CommandNotAllowed)
        };
        assert_eq!(outcomes, Vec::from_iter(error.map(|error| Err(error.into()))));
        assert_eq!(refusals.len(), usize::from(error == Some(ToolkitError::CommandNotAllowed)));
        self.ends_with(&status);
    }

    fn note_filtering(&self, n: u8, command: Command, id: u8, is_allowed: bool) {
        self.coverage.note("a system command", matches!(command, Command::System(_)));
        let Some(kind) = command.needs() else {
            let holds_some = !self.model.held(Kind::Channel, Some(n)).is_empty();
            let is_refused = command == Command::Open && !is_allowed;
            return self.coverage.note("one channel too many", is_refused && holds_some);
        };
        let (own, foreign) = match kind {
            Kind::Timer => ("a use of one's own timer", "a use of another's timer"),
            Kind::Channel => ("a use of one's own channel", "a use of another's channel"),
            _ => ("a use of one's own service", "a use of another's service"),
        };
        self.coverage.note(own, is_allowed);
        self.coverage.note(foreign, !is_allowed && self.model.owner(kind, id).is_some());
    }

    fn address(&mut self, kind: Kind, pick: Pick) {
        let id = self.model.resolve(pick, kind, None);
        // A channel status has three bits for it.
        let id = if kind == Kind::Channel { id % 8 } else { id };
        let (event, tag, list) = match kind {
            Kind::Item => (Event::MenuSelection, 0xD3, format!("82020181 9001{id:02X}")),
            Kind::Timer => (Event::TimerExpiration, 0xD7, format!("82028281 A401{id:02X}")),
            Kind::Channel => (Event::DataAvailable, 0xD6, format!("990109 82028281 B8028{id}00")),
            Kind::Service => {
                (Event::LocalConnection, 0xD6, format!("99010D 82028281 C10301{id:02X}00"))
            }
        };
        let addressee = self.model.addressee(kind, id);
        let is_heard = addressee.is_some() && self.stage == Stage::Idle;
        self.coverage.note("data for a channel's owner", is_heard && kind == Kind::Channel);
        self.coverage.note("a connection to a service", is_heard && kind == Kind::Service);
        self.deliver(event, tag, &list, Vec::from_iter(addressee));
    }

    fn broadcast(&mut self, event: Event) {
        let (tag, list) = match event {
            Event::MtCall => (0xD6, "990100 82028381 9C0100"),
            Event::LocationStatus => (0xD6, "990103 82028281 9B0102"),
            _ => (0xD4, "82028281 8603812143 1307 00F11000010001"),
        };
        self.deliver(event, tag, list, self.model.listeners(event).collect());
    }

    fn deliver(&mut self, event: Event, tag: u8, list: &str, receivers: Vec<u8>) {
        let status = envelope(&mut self.puppets.terminal, tag, list);
        if self.stage != Stage::Idle && event != Event::CallControl {
            return assert_eq!(status, [0x93, 0x00]);
        }
        let mut triggered = self.puppets.triggered.take();
        triggered.sort();
        assert_eq!(triggered, Vec::from_iter(receivers.into_iter().map(|n| (n, event))));
        self.ends_with(&status);
    }

    fn advance(&mut self, answer: Answer) {
        match self.stage {
            Stage::Idle => {}
            Stage::Pending(len) => {
                let list = fetch(&mut self.puppets.terminal, len);
                match self.model.sending {
                    Some((_, command, id)) => assert_eq!(Hex(&list), Hex(&command.raw(id))),
                    None => self.obey_system_command(&list),
                }
                self.stage = Stage::Outstanding;
            }
            Stage::Outstanding => {
                let Answer { result, channel } = answer;
                let mut objects = "830100".into();
                let expected = self.model.sending.map(|_| Ok(Some(result)));
                if expected.is_some() {
                    objects = format!("8301{result:02X} B8028{channel}00");
                }
                let status = respond(&mut self.puppets.terminal, &objects);
                assert_eq!(self.puppets.outcomes.take(), Vec::from_iter(expected));
                self.model.answered(answer);
                self.stage = Stage::Idle;
                self.ends_with(&status);
            }
        }
    }

    fn obey_system_command(&mut self, list: &[u8]) {
        match (list[3], &list[9..]) {
            (0x25, [0x85, title_len, rest @ ..]) => {
                let items = &rest[usize::from(*title_len)..];
                self.coverage.note("a menu that is removed", items == [0x8F, 0x00]);
                // Each text is one character.
                let items = items.as_chunks().0.iter();
                self.told.menu = items.map(|&[_, _, id, text]| (id, text.into())).collect();
            }
            (0x05, [0x99, _, codes @ ..]) => {
                self.coverage.note("an event list that is removed", codes.is_empty());
                self.told.events = codes.iter().copied().collect();
            }
            (0x03, &[0x84, 0x02, 0x01, seconds]) => self.told.polling = Some(seconds),
            (0x04, []) => self.told.polling = None,
            _ => panic!("no applet is sending, and {} is no system command", Hex(list)),
        }
    }

    /// Follows the status word of an APDU that the card has accepted.
    fn ends_with(&mut self, status: &[u8]) {
        match (self.stage, status) {
            (Stage::Idle, &[0x91, len]) if self.model.has_profile => {
                self.stage = Stage::Pending(len)
            }
            (Stage::Idle, [0x90, 0x00]) if self.model.sending.is_none() => {
                if self.model.has_profile {
                    assert_eq!(self.told, self.model.to_be_told());
                }
            }
            (Stage::Pending(len), _) => assert_eq!(status, [0x91, len]),
            (Stage::Outstanding, [0x90, 0x00]) => {}
            (stage, _) => panic!("{} does not go with {stage:?}", Hex(status)),
        }
    }

    fn check_holdings(&self) {
        let Self { puppets, model, .. } = self;
        assert_eq!(puppets.terminal.card.is_idle(), self.stage == Stage::Idle);
        assert_eq!(puppets.alive(), model.applets.len() + usize::from(model.sending.is_some()));

        let on_card = puppets.terminal.card.applets();
        assert_eq!(on_card.len(), model.applets.len());
        for (&n, applet) in &model.applets {
            let info = on_card.iter().find(|info| info.aid == applet.aid).unwrap();
            let holdings: [(Kind, Vec<u8>); 4] = [
                (Kind::Item, info.menu.iter().map(|entry| entry.id.0).collect()),
                (Kind::Timer, info.timers.iter().map(|id| id.0).collect()),
                (Kind::Channel, info.channels.iter().map(|id| id.0).collect()),
                (Kind::Service, info.services.iter().map(|id| id.0).collect()),
            ];
            for (kind, ids) in holdings {
                assert!(ids.len() <= model.quota(n, kind), "{kind:?}s of applet {n}");
                assert_eq!(ids, model.held(kind, Some(n)), "{kind:?}s of applet {n}");
            }
        }
    }
}

#[test]
fn the_card_follows_the_model() {
    let coverage = Coverage::default();
    let runs = (prop::sample::select(&[Class::Sim, Class::Uicc]), any_run());
    let result = TestRunner::new(property_config(250)).run(&runs, |(class, steps)| {
        Machine::run(class, &steps, &coverage);
        Ok(())
    });
    result.unwrap();
    coverage.require(24, 5);
}
