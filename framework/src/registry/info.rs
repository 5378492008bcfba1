//! The registry as an author sees it.

use alloc::{string::String, vec::Vec};

use stkit_api::install::{Aid, InstallParameters};
use stkit_api::wire::Value;
use stkit_api::wire::object::{Alpha, ChannelId, ItemId, ServiceId, TimerId};
use stkit_api::{Event, Polling};

use super::{Dormancy, Registry};

/// An installed applet, and all that it holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AppletInfo {
    /// Its name.
    pub name: String,
    /// Its AID.
    pub aid: Aid,
    /// What it was given, with the item identifiers and TARs that the card chose.
    pub parameters: InstallParameters,
    /// Whether it is locked.
    pub locked: bool,
    /// Why it cannot run, if it came in a card image and cannot.
    pub dormant: Option<Dormancy>,
    /// Its events, the indirect ones too.
    pub events: Vec<Event>,
    /// Its menu entries, in the order of the menu.
    pub menu: Vec<MenuEntryInfo>,
    /// Its timers.
    pub timers: Vec<TimerId>,
    /// Its open channels.
    pub channels: Vec<ChannelId>,
    /// Its service identifiers.
    pub services: Vec<ServiceId>,
    /// How often it has asked to be polled.
    pub polling: Polling,
}

/// An entry of the card's menu.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MenuEntryInfo {
    /// Its item identifier.
    pub id: ItemId,
    /// Its text.
    pub text: String,
    /// Whether it is enabled.
    pub enabled: bool,
    /// Whether it offers help.
    pub help: bool,
}

impl Registry {
    pub(crate) fn describe(&self) -> Vec<AppletInfo> {
        let menu_of = |applet| {
            let slots = self.menu.slots().iter().filter(move |slot| slot.owner == applet);
            slots.filter_map(|slot| {
                let entry = slot.entry.as_ref()?;
                let text = Alpha::from_bytes(&entry.text).unwrap_or_default().text.into_owned();
                Some(MenuEntryInfo { id: slot.id, text, enabled: slot.enabled, help: entry.help })
            })
        };
        let applets = self.all().map(|(id, entry)| AppletInfo {
            name: entry.own_name().into(),
            dormant: entry.dormant.as_ref().map(|dormant| dormant.1.clone()),
            aid: entry.aid.clone(),
            parameters: entry.parameters.clone(),
            locked: entry.locked,
            events: entry.events.iter().collect(),
            menu: menu_of(id).collect(),
            timers: self.timers.held_by(id).map(TimerId).collect(),
            channels: self.channels.held_by(id).map(ChannelId).collect(),
            services: self.services.held_by(id).map(ServiceId).collect(),
            polling: entry.polling,
        });
        applets.collect()
    }
}
