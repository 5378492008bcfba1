//! The registry in its simplest form: who holds what.

use std::collections::{BTreeMap, BTreeSet};

use stkit_api::install::Aid;
use stkit_api::{Event, ToolkitError};

use super::steps::{Answer, Call, Command, EVENTS, Kind, Pick, Quotas};

pub(super) struct Applet {
    pub aid: Aid,
    pub quotas: Quotas,
    pub locked: bool,
    pub events: BTreeSet<Event>,
    pub polling: Option<u8>,
}

struct Item {
    id: u8,
    text: char,
    enabled: bool,
}

/// What the system commands have told the terminal, or should have.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Told {
    pub menu: Vec<(u8, char)>,
    pub events: BTreeSet<u8>,
    pub polling: Option<u8>,
}

#[derive(Default)]
pub(super) struct Model {
    pub applets: BTreeMap<u8, Applet>,
    pub has_profile: bool,
    /// The applet that waits in `send`, its command, and the identifier in that.
    pub sending: Option<(u8, Command, u8)>,
    owners: BTreeMap<(Kind, u8), u8>,
    menu: Vec<Item>,
    declared: BTreeSet<u8>,
}

impl Model {
    pub(super) fn is_active(&self, n: u8) -> bool {
        self.applets.get(&n).is_some_and(|applet| !applet.locked)
    }

    pub(super) fn owner(&self, kind: Kind, id: u8) -> Option<u8> {
        self.owners.get(&(kind, id)).copied()
    }

    /// The identifiers that this applet holds, or with `None` that anybody does.
    pub(super) fn held(&self, kind: Kind, by: Option<u8>) -> Vec<u8> {
        let held =
            self.owners.iter().filter(|(key, n)| key.0 == kind && by.is_none_or(|by| by == **n));
        held.map(|(key, _)| key.1).collect()
    }

    pub(super) fn resolve(&self, pick: Pick, kind: Kind, n: Option<u8>) -> u8 {
        let (ids, index) = match pick {
            Pick::Own(index) => (self.held(kind, n), index),
            Pick::Held(index) => (self.held(kind, None), index),
            Pick::Blind(id) => return id,
        };
        ids.into_iter().cycle().nth(index).unwrap_or(1)
    }

    /// Gives the applet the lowest identifier that is free, if its quota allows.
    fn allocate(&mut self, n: u8, kind: Kind) -> Option<u8> {
        let mut ids = match kind {
            Kind::Item => 0x80..=0xFF,
            Kind::Timer => 1..=8,
            _ => 0..=7,
        };
        let id = ids.find(|&id| self.owner(kind, id).is_none() && self.has_room(n, kind))?;
        self.owners.insert((kind, id), n);
        Some(id)
    }

    pub(super) fn quota(&self, n: u8, kind: Kind) -> usize {
        let Quotas { items, timers, channels, services } = self.applets[&n].quotas;
        [items, timers, channels, services][kind as usize].into()
    }

    pub(super) fn has_room(&self, n: u8, kind: Kind) -> bool {
        self.held(kind, Some(n)).len() < self.quota(n, kind)
    }

    pub(super) fn install(&mut self, n: u8, aid: Aid, quotas: Quotas) {
        let events = BTreeSet::new();
        self.applets.insert(n, Applet { aid, quotas, locked: false, events, polling: None });
        while let Some(id) = self.allocate(n, Kind::Item) {
            self.menu.push(Item { id, text: char::from(b'0' + n), enabled: true });
        }
    }

    pub(super) fn delete(&mut self, n: u8) {
        self.applets.remove(&n);
        self.owners.retain(|_, owner| *owner != n);
        self.menu.retain(|item| self.owners.contains_key(&(Kind::Item, item.id)));
        self.declared.retain(|&id| self.owners.contains_key(&(Kind::Service, id)));
    }

    pub(super) fn reset(&mut self) {
        (self.has_profile, self.sending) = (false, None);
        self.owners.retain(|(kind, _), _| *kind != Kind::Channel);
        self.declared.clear();
    }

    pub(super) fn call(&mut self, n: u8, call: Call, id: u8) -> Result<Option<u8>, ToolkitError> {
        use ToolkitError::*;
        let is_own = self.owner(call.kind(), id) == Some(n);
        let controller =
            self.applets.iter().find(|(_, it)| it.events.contains(&Event::CallControl));
        let is_taken = controller.is_some_and(|(owner, _)| *owner != n);
        let applet = self.applets.get_mut(&n).expect("only an installed applet calls");
        let item =
            self.menu.iter_mut().find(|item| is_own && item.id == id).ok_or(MenuEntryNotFound);
        match call {
            Call::Set(Event::CallControl) if is_taken => return Err(EventAlreadyRegistered),
            Call::Set(event) => _ = applet.events.insert(event),
            Call::Clear(event) => _ = applet.events.remove(&event),
            Call::Allocate(kind) => {
                let error =
                    if kind == Kind::Timer { NoTimerAvailable } else { NoServiceIdAvailable };
                return self.allocate(n, kind).map(Some).ok_or(error);
            }
            Call::Release(kind) if is_own => {
                self.owners.remove(&(kind, id));
                self.declared.retain(|&service| (Kind::Service, service) != (kind, id));
            }
            Call::Release(Kind::Timer) => return Err(InvalidTimerId),
            Call::Release(_) => return Err(InvalidServiceId),
            Call::Show(enabled) => item?.enabled = enabled,
            Call::Rename(text) => *item? = Item { id, text, enabled: true },
            Call::Poll(seconds) => applet.polling = seconds,
        }
        Ok(None)
    }

    pub(super) fn may_send(&self, n: u8, command: Command, id: u8) -> bool {
        match command {
            Command::System(_) => false,
            Command::Open => self.has_room(n, Kind::Channel),
            _ => command.needs().is_none_or(|kind| self.owner(kind, id) == Some(n)),
        }
    }

    /// The terminal has answered the command of the applet that was sending.
    pub(super) fn answered(&mut self, answer: Answer) {
        let Some((n, command, id)) = self.sending.take().filter(|_| answer.result < 0x10) else {
            return;
        };
        // The applet may have given the service up while it waited.
        let has_service = self.owner(Kind::Service, id) == Some(n);
        match command {
            Command::Open if answer.channel != 0 => {
                self.owners.insert((Kind::Channel, answer.channel), n);
            }
            Command::Close => _ = self.owners.remove(&(Kind::Channel, id)),
            Command::Declare if has_service => _ = self.declared.insert(id),
            Command::Withdraw if has_service => _ = self.declared.remove(&id),
            _ => {}
        }
    }

    /// Whom an envelope with this identifier triggers.
    pub(super) fn addressee(&self, kind: Kind, id: u8) -> Option<u8> {
        self.owner(kind, id).filter(|n| {
            self.is_active(*n)
                && match kind {
                    Kind::Item => self.menu.iter().any(|item| item.id == id && item.enabled),
                    Kind::Timer => true,
                    Kind::Channel => self.applets[n].events.contains(&Event::DataAvailable),
                    Kind::Service => self.declared.contains(&id),
                }
        })
    }

    pub(super) fn listeners(&self, event: Event) -> impl Iterator<Item = u8> {
        let listens = move |applet: &Applet| !applet.locked && applet.events.contains(&event);
        self.applets.iter().filter(move |(_, applet)| listens(applet)).map(|(n, _)| *n)
    }

    pub(super) fn to_be_told(&self) -> Told {
        let shown = self.menu.iter().filter(|item| self.addressee(Kind::Item, item.id).is_some());
        let wanted = EVENTS.iter().filter(|(event, _)| self.listeners(*event).next().is_some());
        let mut events: BTreeSet<u8> = wanted.filter_map(|(_, code)| *code).collect();
        if self.owners.iter().any(|(key, n)| key.0 == Kind::Service && self.is_active(*n)) {
            events.insert(0x0D);
        }
        let active = self.applets.values().filter(|applet| !applet.locked);
        Told {
            menu: shown.map(|item| (item.id, item.text)).collect(),
            events,
            polling: active.filter_map(|applet| applet.polling).min(),
        }
    }
}
