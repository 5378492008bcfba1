//! Applets come and go.

use alloc::rc::Rc;

use stkit_api::Polling;
use stkit_api::host::{AppletId, Instance};
use stkit_api::install::{Aid, InstallParameters, MenuSlot, ParameterError, Tar};
use stkit_api::wire::apdu::Class;
use stkit_api::wire::object::ItemId;

use super::{Entry, EventSet, Registry};
use crate::CardError;

impl Registry {
    /// Enters an applet that has no events yet, or changes nothing.
    pub(crate) fn add(
        &mut self,
        name: &'static str,
        instance: Rc<dyn Instance>,
        mut parameters: InstallParameters,
    ) -> Result<AppletId, CardError> {
        let aid = parameters.aid.take().unwrap_or_else(|| Aid::of_name(name));
        // INS-10.
        if parameters.tars.is_empty() {
            parameters.tars.extend(aid.tar());
        }
        self.choose_item_ids(&mut parameters.menu)?;
        self.enter(name, instance, aid, parameters)
    }

    /// The same, once the card has made its choices.
    pub(super) fn enter(
        &mut self,
        name: &'static str,
        instance: Rc<dyn Instance>,
        aid: Aid,
        parameters: InstallParameters,
    ) -> Result<AppletId, CardError> {
        check_quotas(&parameters)?;
        if self.by_aid.contains_key(&aid) {
            return Err(CardError::AidInUse(aid));
        }
        // INS-9.
        for (index, &tar) in parameters.tars.iter().enumerate() {
            if self.by_tar.contains_key(&tar)
                || parameters.tars[..index].contains(&tar)
                || remote_class_of(tar).is_some()
            {
                return Err(CardError::TarInUse(tar));
            }
        }
        // INS-5.
        for (index, &MenuSlot { id, .. }) in parameters.menu.iter().enumerate() {
            if id.0 == 0
                || !self.menu.is_free(id)
                || parameters.menu[..index].iter().any(|slot| slot.id == id)
            {
                return Err(CardError::ItemInUse(id));
            }
        }

        // An entry is large, and most cards have few.
        self.applets.reserve_exact(1);
        let id = AppletId(self.applets.vacant_key());
        self.by_aid.insert(aid.clone(), id);
        self.by_tar.extend(parameters.tars.iter().map(|&tar| (tar, id)));
        for slot in &parameters.menu {
            self.menu.reserve(slot.id, id, slot.position);
        }
        self.installs += 1;
        let (events, nested) = <(EventSet, EventSet)>::default();
        let (serial, locked, polling) = (self.installs, false, Polling::Off);
        self.applets.insert(Entry {
            name,
            aid,
            instance,
            parameters,
            serial,
            locked,
            events,
            nested,
            polling,
            dormant: None,
            spare: None.into(),
        });
        Ok(id)
    }

    /// INS-5, INS-6.
    fn choose_item_ids(&self, slots: &mut [MenuSlot]) -> Result<(), CardError> {
        let invalid = |problem| ParameterError::new("menu entries", problem);
        let mut automatic = (0x80..=0xFF).map(ItemId).filter(|&id| self.menu.is_free(id));
        for slot in slots {
            slot.id = match slot.id {
                ItemId(0) => automatic.next().ok_or(invalid("no item identifier is left"))?,
                ItemId(0x80..) => {
                    return Err(
                        invalid("item identifiers from 80 up are the card's to give").into()
                    );
                }
                id => id,
            };
        }
        Ok(())
    }

    /// TRG-17. The entry is returned, since dropping it runs the applet's code.
    pub(crate) fn remove(&mut self, id: AppletId) -> Entry {
        self.change_activity(id, |entry| entry.locked = true);
        for event in self.applet(id).events.iter() {
            self.register(id, event, false);
        }
        self.menu.remove(id);
        self.timers.release_all(id);
        self.channels.release_all(id);
        self.services.release_all(id);
        let entry = self.applets.remove(id.0);
        self.by_aid.remove(&entry.aid);
        for tar in &entry.parameters.tars {
            self.by_tar.remove(tar);
        }
        entry
    }

    pub(crate) fn set_locked(&mut self, id: AppletId, locked: bool) {
        self.change_activity(id, |entry| entry.locked = locked);
    }

    pub(crate) fn set_selectable(&mut self, id: AppletId, selectable: bool) {
        self.change_activity(id, |entry| entry.parameters.selectable = selectable);
    }

    /// SYS-6.
    fn change_activity(&mut self, id: AppletId, change: impl FnOnce(&mut Entry)) {
        let was_active = self.applet(id).is_active();
        change(self.applet_mut(id));
        if self.applet(id).is_active() == was_active {
            return;
        }
        self.announced.is_stale = true;
        if self.menu.shows_any_of(id) {
            self.announced.menu_changed();
        }
        if !was_active {
            self.applet(id).events.iter().for_each(|event| self.announced.rearm(event));
        }
    }
}

/// INS-3, INS-4.
fn check_quotas(parameters: &InstallParameters) -> Result<(), ParameterError> {
    let quotas = [
        (parameters.timers, 8, "maximum number of timers", "the card has 8"),
        (parameters.channels, 7, "maximum number of channels", "a terminal has 7"),
        (parameters.services, 8, "maximum number of services", "the card has 8"),
        (parameters.tars.len().min(255) as u8, 85, "TARs", "an applet has 85 at most"),
    ];
    match quotas.into_iter().find(|(quota, limit, ..)| quota > limit) {
        Some((_, _, field, problem)) => Err(ParameterError::new(field, problem)),
        None => Ok(()),
    }
}

/// The class of the commands that this TAR takes, if it is one of remote file management.
pub(crate) const fn remote_class_of(tar: Tar) -> Option<Class> {
    match tar.0 {
        [0xB0, 0x00, 0x10] => Some(Class::Sim),
        [0xB0, 0x00, 0x00] => Some(Class::Uicc),
        _ => None,
    }
}
