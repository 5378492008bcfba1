//! The installed applets, and the tables that lead from an event to them.

mod api;
mod channels;
mod events;
mod info;
mod install;
mod menu;
mod pool;
mod stored;
mod system;

use alloc::{boxed::Box, rc::Rc, string::String};
use core::{cell::Cell, cmp::Reverse};

use hashbrown::HashMap;
use slab::Slab;
use stkit_api::Polling;
use stkit_api::host::{AppletId, Instance, Task};
use stkit_api::install::{Aid, InstallParameters, Tar};

pub(crate) use channels::Effect;
use channels::{ChannelUse, ServiceUse};
pub(crate) use events::Receivers;
use events::{EventSet, EventTable};
pub use info::{AppletInfo, MenuEntryInfo};
pub(crate) use install::remote_class_of;
pub(crate) use menu::DEFAULT_TITLE;
use menu::Menu;
use pool::Pool;
pub use stored::Dormancy;
pub(crate) use stored::{Revived, StoredRegistry};
use system::Announced;

#[derive(Default)]
pub(crate) struct Registry {
    applets: Slab<Entry>,
    by_aid: HashMap<Aid, AppletId>,
    by_tar: HashMap<Tar, AppletId>,
    by_event: EventTable,
    pub menu: Menu,
    pub timers: Pool<(), 1, 8>,
    pub channels: Pool<ChannelUse, 1, 7>,
    pub services: Pool<ServiceUse, 0, 7>,
    /// How many applets were ever installed.
    installs: u64,
    announced: Announced,
}

/// An installed applet.
pub(crate) struct Entry {
    pub name: &'static str,
    pub aid: Aid,
    pub instance: Rc<dyn Instance>,
    /// The frame of its last triggering, for the next.
    pub spare: Cell<Option<Task>>,
    /// With the TARs that it really has.
    pub parameters: InstallParameters,
    /// Which installation this was, counted over the card's life.
    serial: u64,
    locked: bool,
    events: EventSet,
    /// The events that it takes in the middle of a proactive session.
    nested: EventSet,
    polling: Polling,
    /// If it cannot run: its name, which the program may not know, and why.
    pub dormant: Option<Box<(String, Dormancy)>>,
}

impl Entry {
    /// TRG-15.
    #[inline]
    pub(crate) fn is_active(&self) -> bool {
        self.parameters.selectable && !self.locked && self.dormant.is_none()
    }

    fn own_name(&self) -> &str {
        self.dormant.as_ref().map_or(self.name, |dormant| &dormant.0)
    }

    /// TRG-12, TRG-13: the lowest runs first.
    fn rank(&self) -> (u8, Reverse<u64>) {
        (self.parameters.priority, Reverse(self.serial))
    }
}

impl Registry {
    /// An id is taken out of every table and queue when its applet is deleted, so it is always valid.
    #[inline]
    pub(crate) fn applet(&self, id: AppletId) -> &Entry {
        &self.applets[id.0]
    }

    fn applet_mut(&mut self, id: AppletId) -> &mut Entry {
        &mut self.applets[id.0]
    }

    pub(crate) fn find(&self, aid: &Aid) -> Option<AppletId> {
        self.by_aid.get(aid).copied()
    }

    pub(crate) fn with_tar(&self, tar: Tar) -> Option<AppletId> {
        self.by_tar.get(&tar).copied()
    }

    /// Every applet, in the order of installation.
    pub(crate) fn all(&self) -> impl Iterator<Item = (AppletId, &Entry)> {
        let mut all: alloc::vec::Vec<_> = self.applets.iter().collect();
        all.sort_by_key(|(_, entry)| entry.serial);
        all.into_iter().map(|(key, entry)| (AppletId(key), entry))
    }

    /// A frame holds on to the card that holds it, so neither would ever be dropped.
    pub(crate) fn drop_frames(&self) {
        self.applets.iter().for_each(|(_, entry)| entry.spare.set(None));
    }

    /// RST-1, RST-2.
    pub(crate) fn reset(&mut self) {
        self.channels = Pool::default();
        self.services.uses_mut().for_each(|service| service.declared = false);
        self.announced = Announced::default();
    }
}
