//! The event table: for each event, its applets in the order that they run in.

use alloc::vec::Vec;

use stkit_api::Event;
use stkit_api::host::AppletId;

use super::Registry;
use crate::Unheard;

/// A set of events.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct EventSet(u32);

const _: () = assert!(Event::ALL.len() <= u32::BITS as usize);

impl EventSet {
    #[inline]
    pub(super) fn contains(self, event: Event) -> bool {
        self.0 >> event as u32 & 1 == 1
    }

    pub(super) fn set(&mut self, event: Event, member: bool) {
        self.0 = (self.0 & !(1 << event as u32)) + (u32::from(member) << event as u32);
    }

    pub(super) fn iter(self) -> impl Iterator<Item = Event> {
        Event::ALL.iter().copied().filter(move |&event| self.contains(event))
    }
}

impl FromIterator<Event> for EventSet {
    fn from_iter<I: IntoIterator<Item = Event>>(events: I) -> Self {
        let mut set = Self::default();
        events.into_iter().for_each(|event| set.set(event, true));
        set
    }
}

pub(super) type EventTable = [Vec<AppletId>; Event::ALL.len()];

/// Whom an event is for.
#[derive(Clone, Copy)]
pub(crate) enum Receivers {
    /// This applet, which is active and registered. That takes no list.
    One(AppletId),
    /// All of the several that are.
    Active,
}

impl Registry {
    /// Enters an applet in the table, or takes it out.
    pub(super) fn register(&mut self, applet: AppletId, event: Event, wanted: bool) {
        if self.applet(applet).events.contains(event) == wanted {
            return;
        }
        self.applet_mut(applet).events.set(event, wanted);
        let rank = self.applet(applet).rank();
        let row = &mut self.by_event[event as usize];
        match row.binary_search_by_key(&rank, |other| self.applets[other.0].rank()) {
            Ok(place) => drop(row.remove(place)),
            Err(place) => row.insert(place, applet),
        }
        self.announced.is_stale = true;
    }

    /// The applets that are registered for an event, active or not.
    #[inline]
    pub(crate) fn registered(&self, event: Event) -> &[AppletId] {
        &self.by_event[event as usize]
    }

    pub(crate) fn active(&self, event: Event) -> impl DoubleEndedIterator<Item = AppletId> {
        self.registered(event).iter().copied().filter(|&applet| self.applet(applet).is_active())
    }

    #[inline]
    pub(crate) fn listens(&self, applet: AppletId, event: Event) -> bool {
        let entry = self.applet(applet);
        entry.is_active() && entry.events.contains(event)
    }

    /// All the active applets of an event.
    pub(crate) fn receivers(&self, event: Event) -> Result<Receivers, Unheard> {
        let mut active = self.active(event);
        match (active.next(), self.registered(event).first()) {
            (Some(only), _) if active.next().is_none() => Ok(Receivers::One(only)),
            (Some(_), _) => Ok(Receivers::Active),
            (None, Some(&inactive)) => Err(self.why_not(inactive, event)),
            (None, None) => Err(Unheard::NotRegistered(event)),
        }
    }

    /// The one applet that an event is addressed to.
    #[inline(always)]
    pub(crate) fn receiver(&self, owner: AppletId, event: Event) -> Result<Receivers, Unheard> {
        if self.listens(owner, event) {
            Ok(Receivers::One(owner))
        } else {
            Err(self.why_not(owner, event))
        }
    }

    #[cold]
    fn why_not(&self, applet: AppletId, event: Event) -> Unheard {
        match self.applet(applet) {
            entry if entry.is_active() => Unheard::EventNotSet(entry.name.into(), event),
            entry => Unheard::Inactive(entry.own_name().into()),
        }
    }

    /// BSY-4: whether every receiver takes the event in the middle of a proactive session.
    pub(crate) fn all_allow_nested(&self, receivers: Receivers, event: Event) -> bool {
        let allows = |applet| self.applet(applet).nested.contains(event);
        match receivers {
            Receivers::One(applet) => allows(applet),
            Receivers::Active => self.active(event).all(allows),
        }
    }
}
