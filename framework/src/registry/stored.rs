//! The registry in a card image.

use alloc::{
    boxed::Box,
    format,
    rc::Rc,
    string::{String, ToString},
    vec::Vec,
};
use core::hash::{Hash, Hasher};
use core::{any::Any, time::Duration};

use serde::{Deserialize, Serialize};
use stkit_api::host::{Call, CodedEntry, Instance, Registry as _, Task};
use stkit_api::install::{Aid, InstallParameters};
use stkit_api::wire::object::ItemId;
use stkit_api::{Event, Polling};
use thiserror::Error;

use super::api::is_indirect;
use super::{Registry, ServiceUse};
use crate::Fault;
use crate::isolate::isolate;

/// Why an applet from a card image cannot run.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dormancy {
    /// The program has no applet of its name.
    #[error("it is not among the applets in use")]
    Absent,
    /// Its state does not fit its type, for this reason.
    #[error("its state cannot be read: {0}")]
    State(String),
}

/// The name of an applet that the program has, and an instance for its state.
pub(crate) type Revived = (&'static str, Result<Rc<dyn Instance>, Fault>);

#[derive(Serialize, Deserialize)]
pub(crate) struct StoredRegistry {
    /// In the order of installation.
    applets: Vec<StoredApplet>,
    /// In the order of the menu.
    menu: Vec<StoredSlot>,
}

#[derive(Serialize, Deserialize)]
struct StoredApplet {
    name: String,
    aid: Aid,
    parameters: InstallParameters,
    locked: bool,
    events: Vec<Event>,
    nested: Vec<Event>,
    /// Zero leaves the interval to the card.
    poll_seconds: Option<u16>,
    timers: Vec<u8>,
    services: Vec<u8>,
    #[serde(with = "serde_bytes")]
    state: Vec<u8>,
}

#[derive(Serialize, Deserialize)]
struct StoredSlot {
    id: ItemId,
    entry: Option<CodedEntry>,
    enabled: bool,
}

impl Registry {
    pub(crate) fn hash_applets(&self, hasher: &mut impl Hasher) {
        for (_, entry) in self.all() {
            isolate(|| entry.instance.save()).ok().hash(hasher);
            entry.events.iter().for_each(|event| event.hash(hasher));
        }
    }

    pub(crate) fn store(&self) -> Result<StoredRegistry, String> {
        let applets = self.all().map(|(id, entry)| {
            let state =
                isolate(|| entry.instance.save()).unwrap_or_else(|fault| Err(fault.to_string()));
            Ok(StoredApplet {
                name: entry.own_name().into(),
                aid: entry.aid.clone(),
                parameters: entry.parameters.clone(),
                locked: entry.locked,
                events: entry.events.iter().filter(|&event| !is_indirect(event)).collect(),
                nested: entry.nested.iter().collect(),
                poll_seconds: match entry.polling {
                    Polling::Off => None,
                    Polling::System => Some(0),
                    Polling::Every(interval) => Some(interval.as_secs() as u16),
                },
                timers: self.timers.held_by(id).collect(),
                services: self.services.held_by(id).collect(),
                state: state.map_err(|why| {
                    format!("the state of `{}` cannot be written: {why}", entry.name)
                })?,
            })
        });
        let menu = self.menu.slots().iter().map(|slot| StoredSlot {
            id: slot.id,
            entry: slot.entry.clone(),
            enabled: slot.enabled,
        });
        Ok(StoredRegistry {
            applets: applets.collect::<Result<_, String>>()?,
            menu: menu.collect(),
        })
    }

    /// Makes each change as an applet would, so that the same checks hold.
    pub(crate) fn restore(
        stored: StoredRegistry,
        revive: impl Fn(&Aid, &str) -> Option<Revived>,
    ) -> Result<Self, String> {
        let mut registry = Self::default();
        for applet in stored.applets {
            let (name, revived) = (applet.name.clone(), revive(&applet.aid, &applet.name));
            registry
                .restore_applet(applet, revived)
                .map_err(|why| format!("applet `{name}`: {why}"))?;
        }
        for StoredSlot { id, entry, enabled } in stored.menu {
            let owner = registry.menu.restore(id, entry, enabled);
            registry.update_indirect_events(
                owner.ok_or_else(|| format!("menu item {:02X} is nobody's, or too long", id.0))?,
            );
        }
        Ok(registry)
    }

    fn restore_applet(
        &mut self,
        stored: StoredApplet,
        revived: Option<Revived>,
    ) -> Result<(), String> {
        let StoredApplet { name, aid, parameters, state, .. } = stored;
        let awake = revived.ok_or(Dormancy::Absent).and_then(|(name, instance)| {
            let restored = instance.and_then(|instance| {
                isolate(|| instance.restore(&state).map(|()| (name, instance)))
            });
            restored
                .unwrap_or_else(|fault| Err(format!("the applet {fault}")))
                .map_err(Dormancy::State)
        });
        let ((known_name, instance), dormant) = match awake {
            Ok(awake) => (awake, None),
            Err(why) => {
                (("", Rc::new(Sleeper(state)) as Rc<dyn Instance>), Some(Box::new((name, why))))
            }
        };
        let id =
            self.enter(known_name, instance, aid, parameters).map_err(|error| error.to_string())?;
        let entry = self.applet_mut(id);
        (entry.dormant, entry.locked) = (dormant, stored.locked);
        entry.nested = stored.nested.into_iter().collect();
        stored.timers.into_iter().for_each(|timer| self.timers.assign(timer, id, ()));
        stored
            .services
            .into_iter()
            .for_each(|service| self.services.assign(service, id, ServiceUse::default()));
        let polling = match stored.poll_seconds {
            None => Polling::Off,
            Some(0) => Polling::System,
            Some(seconds) => Polling::Every(Duration::from_secs(seconds.into())),
        };
        self.set_events(id, &stored.events)
            .and_then(|()| self.request_polling(id, polling))
            .map_err(|error| error.to_string())
    }

    /// Takes over what no image holds: channels, declarations, and what the terminal has been told.
    pub(crate) fn inherit_session(&mut self, old: &mut Self) {
        for (channel, owner, how) in core::mem::take(&mut old.channels).into_held() {
            if let Some(owner) = self.find(&old.applet(owner).aid) {
                self.channels.assign(channel, owner, how);
            }
        }
        for (service, _, how) in core::mem::take(&mut old.services).into_held() {
            if let Some(kept) = self.services.use_mut(service) {
                *kept = how;
            }
        }
        // Why an applet is dormant was found out when the image was first opened.
        for (_, was) in old.all().filter(|(_, entry)| entry.dormant.is_some()) {
            if let Some(kept) = self.find(&was.aid).map(|id| self.applet_mut(id)) {
                kept.dormant.clone_from(&was.dormant);
            }
        }
        self.announced = core::mem::take(&mut old.announced).without_messages();
    }
}

/// Holds the state of a dormant applet, as it came.
struct Sleeper(Vec<u8>);

impl Instance for Sleeper {
    fn install(&self, _: Call) -> stkit_api::Result<()> {
        Ok(())
    }

    fn context(&self, _: Call) -> Box<dyn Any> {
        Box::new(())
    }

    fn task(&self, _: Call) -> Option<Task> {
        None
    }

    fn reset(&self) {}

    fn state(&self) -> Box<dyn Any> {
        Box::new(())
    }

    fn save(&self) -> Result<Vec<u8>, String> {
        Ok(self.0.clone())
    }

    fn restore(&self, _: &[u8]) -> Result<(), String> {
        Ok(())
    }
}
