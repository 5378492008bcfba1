//! The system commands, with which the framework keeps the terminal in step with the registry.

use alloc::{collections::VecDeque, vec::Vec};
use core::time::Duration;

use stkit_api::host::AppletId;
use stkit_api::wire::command::{PollInterval, PollingOff, SendShortMessage, SetUpEventList};
use stkit_api::wire::object::{CommandType, EventCode, Interval};
use stkit_api::wire::{Encode, EncodeError, Tag, Tlvs, Value, Writer};
use stkit_api::{Event, Facility, Polling};

use super::{EventSet, Registry};

/// What the framework picks when applets leave the interval to it.
const SYSTEM_POLL_INTERVAL: Duration = Duration::from_secs(30);

/// How many short messages with receipts may wait for the terminal.
const MAX_MESSAGES: usize = 32;

/// What the terminal has been told since the last reset.
#[derive(Default)]
pub(super) struct Announced {
    /// The registry may have changed since. Most APDUs look no further than this.
    pub is_stale: bool,
    has_menu: bool,
    menu_is_stale: bool,
    events: EventSet,
    /// Events that the terminal reports once, and has reported.
    spent: EventSet,
    /// The list has to be sent even if it has not changed.
    repeat_events: bool,
    poll_request: Option<Duration>,
    /// Likewise that request.
    repeat_poll: bool,
    /// The terminal's answer to it.
    poll_in_force: Option<Duration>,
    /// Yet to be sent (SMS-8).
    messages: VecDeque<SystemCommand>,
}

impl Announced {
    pub(super) fn menu_changed(&mut self) {
        (self.is_stale, self.menu_is_stale) = (true, true);
    }

    pub(super) fn without_messages(self) -> Self {
        Self { is_stale: true, messages: VecDeque::new(), ..self }
    }

    /// EVL-5.
    pub(super) fn rearm(&mut self, event: Event) {
        if self.spent.contains(event) {
            (self.is_stale, self.repeat_events) = (true, true);
        }
    }
}

/// A command of the framework's own.
pub(crate) struct SystemCommand {
    pub command: CommandType,
    /// SYS-5: what the terminal's profile has to show.
    pub needs: Facility,
    pub list: Vec<u8>,
}

impl SystemCommand {
    fn new(
        command: CommandType,
        needs: Facility,
        list: Result<Vec<u8>, EncodeError>,
    ) -> Option<Self> {
        // The registry refuses whatever change would make one of these too long.
        Some(Self { command, needs, list: list.ok()? })
    }
}

fn list_of(command: &impl Encode) -> Result<Vec<u8>, EncodeError> {
    Writer::collect::<253>(|out| command.encode(out))
}

impl Registry {
    /// SYS-4. A terminal that sends its profile again may have forgotten what it was told, or not.
    /// So all is repeated, and what has gone since is still withdrawn.
    pub(crate) fn announce_anew(&mut self) {
        let announced = &mut self.announced;
        announced.menu_changed();
        announced.repeat_events = announced.events != EventSet::default();
        announced.repeat_poll = announced.poll_request.is_some();
    }

    /// MNU-5.
    pub(crate) fn set_menu_title(&mut self, content: &[u8]) {
        if self.menu.set_title(content) {
            self.announced.menu_changed();
        }
    }

    /// Has the framework send all of these, or none.
    pub(crate) fn queue_messages<'a>(
        &mut self,
        parts: impl Iterator<Item = SendShortMessage<'a>>,
    ) -> Option<()> {
        let command = |part| {
            SystemCommand::new(
                CommandType::SEND_SHORT_MESSAGE,
                Facility::SEND_SHORT_MESSAGE,
                list_of(&part),
            )
        };
        let (parts, announced) =
            (parts.map(command).collect::<Option<Vec<_>>>()?, &mut self.announced);
        announced.is_stale = true;
        (announced.messages.len() + parts.len() <= MAX_MESSAGES)
            .then(|| announced.messages.extend(parts))
    }

    #[inline]
    pub(crate) fn may_have_news(&self) -> bool {
        self.announced.is_stale
    }

    /// The next thing that the terminal has to be told, which then counts as told (SYS-3, SYS-7).
    pub(crate) fn next_system_command(&mut self) -> Option<SystemCommand> {
        let next = self
            .announced
            .messages
            .pop_front()
            .or_else(|| self.menu_news())
            .or_else(|| self.event_news())
            .or_else(|| self.poll_news());
        self.announced.is_stale = next.is_some();
        next
    }

    fn menu_news(&mut self) -> Option<SystemCommand> {
        if !core::mem::take(&mut self.announced.menu_is_stale) {
            return None;
        }
        // MNU-6.
        let is_shown =
            |slot: &super::menu::Slot| slot.enabled && self.applets[slot.owner.0].is_active();
        let has_menu = self.menu.slots().iter().any(is_shown);
        // MNU-7: an empty menu is sent only to remove one.
        let had_menu = core::mem::replace(&mut self.announced.has_menu, has_menu);
        let list = (has_menu || had_menu).then(|| self.menu.command(is_shown))?;
        SystemCommand::new(CommandType::SET_UP_MENU, Facility::SET_UP_MENU, list)
    }

    /// EVL-1 to EVL-4.
    fn event_news(&mut self) -> Option<SystemCommand> {
        let is_wanted =
            |event: &Event| event.code().is_some() && self.active(*event).next().is_some();
        let wanted: EventSet = Event::ALL.iter().copied().filter(is_wanted).collect();
        let announced = &mut self.announced;
        if !core::mem::take(&mut announced.repeat_events) && wanted == announced.events {
            return None;
        }
        (announced.events, announced.spent) = (wanted, EventSet::default());
        let mut codes: Vec<EventCode> = wanted.iter().filter_map(Event::code).collect();
        codes.sort();
        let list = list_of(&SetUpEventList::new(codes));
        SystemCommand::new(CommandType::SET_UP_EVENT_LIST, Facility::SET_UP_EVENT_LIST, list)
    }

    /// POL-1 to POL-3.
    fn poll_news(&mut self) -> Option<SystemCommand> {
        let pollers = || self.active(Event::StatusCommand);
        let wanted = pollers().next().map(|_| self.shortest_wish(pollers()));
        if !core::mem::take(&mut self.announced.repeat_poll)
            && wanted == self.announced.poll_request
        {
            return None;
        }
        (self.announced.poll_request, self.announced.poll_in_force) = (wanted, None);
        match wanted {
            Some(interval) => {
                let list = list_of(&PollInterval::new(interval));
                SystemCommand::new(CommandType::POLL_INTERVAL, Facility::POLL_INTERVAL, list)
            }
            None => {
                let list = list_of(&PollingOff::default());
                SystemCommand::new(CommandType::POLLING_OFF, Facility::POLLING_OFF, list)
            }
        }
    }

    /// POL-2: the shortest wish of these applets, rounded down to what the command can say.
    fn shortest_wish(&self, applets: impl Iterator<Item = AppletId>) -> Duration {
        let wishes = applets.filter_map(|id| match self.applet(id).polling {
            Polling::Every(interval) => Some(interval.as_secs()),
            _ => None,
        });
        match wishes.min() {
            None => SYSTEM_POLL_INTERVAL,
            Some(seconds @ ..=255) => Duration::from_secs(seconds),
            Some(seconds) => Duration::from_secs(seconds - seconds % 60),
        }
    }

    /// POL-4. The applet that asks counts even if it is not active, as during its installation.
    pub(super) fn poll_interval_in_force(&self, asker: AppletId) -> Duration {
        let wanted = self.shortest_wish(self.active(Event::StatusCommand).chain([asker]));
        let is_current = self.announced.poll_request == Some(wanted);
        self.announced.poll_in_force.filter(|_| is_current).unwrap_or(wanted)
    }

    /// Takes note of the response to a POLL INTERVAL that the terminal has performed.
    pub(crate) fn note_poll_interval(&mut self, response: &[u8]) {
        let interval = Tlvs::new(response).first(Tag::DURATION).and_then(Interval::from_bytes);
        self.announced.poll_in_force = interval.map(|interval| interval.duration);
    }

    /// Takes note of an event that the terminal has reported.
    #[inline]
    pub(crate) fn note_report(&mut self, event: Event) {
        if event.code().is_some_and(EventCode::is_reported_once) {
            self.announced.spent.set(event, true);
        }
    }
}
