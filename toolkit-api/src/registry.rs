use alloc::vec::Vec;
use core::fmt;
use core::time::Duration;

use crate::host::{AppletId, CodedEntry, Host};
use crate::wire::object::{Alpha, CommandType, Icon, ItemId, ServiceId, TimerId};
use crate::wire::{EncodeError, Value};
use crate::{Event, Polling, Result, ToolkitError};

/// An entry of the card's menu. Any string converts into a plain one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MenuEntry<'a> {
    text: Alpha<'a>,
    help: bool,
    next_action: Option<CommandType>,
    icon: Option<Icon>,
}

impl<'a> MenuEntry<'a> {
    /// An entry with this text.
    pub fn new(text: impl Into<Alpha<'a>>) -> Self {
        Self { text: text.into(), help: false, next_action: None, icon: None }
    }

    /// Offers help, which comes as [`Event::MenuSelectionHelpRequest`].
    #[must_use]
    pub fn help(self) -> Self {
        Self { help: true, ..self }
    }

    /// Tells the terminal which command the entry leads to.
    #[must_use]
    pub fn next_action(self, command: CommandType) -> Self {
        Self { next_action: Some(command).filter(|command| command.0 != 0), ..self }
    }

    /// Gives the entry an icon. Icons are shown only if every entry on the card has one.
    #[must_use]
    pub fn icon(self, icon: Icon) -> Self {
        Self { icon: Some(icon).filter(|icon| icon.record != 0), ..self }
    }

    fn coded(self) -> Result<CodedEntry> {
        let text: Vec<u8> = match self.text.to_bytes() {
            Err(EncodeError::TooLong { .. }) => {
                return Err(ToolkitError::AllowedLengthExceeded.into());
            }
            text => text?,
        };
        Ok(CodedEntry { text, help: self.help, next_action: self.next_action, icon: self.icon })
    }
}

impl<'a, T: Into<Alpha<'a>>> From<T> for MenuEntry<'a> {
    fn from(text: T) -> Self {
        Self::new(text)
    }
}

/// The applet's entry in the registry: its events, menu entries, timers and services.
///
/// The entry lasts across resets. Each change is atomic, and the framework tells the terminal of
/// it once the proactive session has ended.
///
/// ```
/// # use stkit_api::prelude::*;
/// fn install(cx: &mut Context<TimerId>) -> Result<()> {
///     cx.registry().init_menu_entry(MenuEntry::new("Alarm").help())?;
///     cx.registry().set_event(Event::LocationStatus)?;
///     *cx.state_mut() = cx.registry().allocate_timer()?;
///     Ok(())
/// }
/// ```
#[derive(Clone, Copy)]
pub struct ToolkitRegistry<'a> {
    pub(crate) host: &'a dyn Host,
    pub(crate) applet: AppletId,
}

impl ToolkitRegistry<'_> {
    /// Registers for an event.
    ///
    /// Fails with [`ToolkitError::EventNotAllowed`] for an event that follows from a menu entry, a
    /// timer, polling or a service; with [`EventAlreadyRegistered`](ToolkitError::EventAlreadyRegistered)
    /// if another applet holds it alone; and with [`TarNotDefined`](ToolkitError::TarNotDefined)
    /// for a formatted message if the applet has no TAR.
    #[doc(alias = "setEvent")]
    pub fn set_event(&self, event: Event) -> Result<()> {
        self.set_event_list(&[event])
    }

    /// Registers for all these events, or if one fails for none.
    #[doc(alias = "setEventList")]
    pub fn set_event_list(&self, events: &[Event]) -> Result<()> {
        Ok(self.host.registry().set_events(self.applet, events)?)
    }

    /// Deregisters from an event, which need not have been set.
    #[doc(alias = "clearEvent")]
    pub fn clear_event(&self, event: Event) -> Result<()> {
        Ok(self.host.registry().clear_event(self.applet, event)?)
    }

    /// Whether the applet is registered for an event, directly or through what it holds.
    #[doc(alias = "isEventSet")]
    pub fn is_event_set(&self, event: Event) -> bool {
        self.host.registry().is_event_set(self.applet, event)
    }

    /// Says whether the applet takes an event in the middle of a proactive session, where it has
    /// no proactive handlers. By default the card answers "busy", and the terminal tries later.
    ///
    /// It happens only if every receiver of the event has agreed. This is not in GSM 03.19.
    pub fn allow_nested(&self, event: Event, allowed: bool) {
        self.host.registry().allow_nested(self.applet, event, allowed);
    }

    /// Fills the next of the menu slots that were reserved at install, and shows it.
    ///
    /// Fails with [`ToolkitError::RegistryError`] if no slot is left or the card's menu would not
    /// fit in one command, and with [`AllowedLengthExceeded`](ToolkitError::AllowedLengthExceeded).
    #[doc(alias = "initMenuEntry")]
    pub fn init_menu_entry<'e>(&self, entry: impl Into<MenuEntry<'e>>) -> Result<ItemId> {
        let entry = entry.into().coded()?;
        Ok(self.host.registry().init_menu_entry(self.applet, entry)?)
    }

    /// Replaces one of the applet's entries, and shows it if it was hidden.
    #[doc(alias = "changeMenuEntry")]
    pub fn change_menu_entry<'e>(&self, id: ItemId, entry: impl Into<MenuEntry<'e>>) -> Result<()> {
        let entry = entry.into().coded()?;
        Ok(self.host.registry().change_menu_entry(self.applet, id, entry)?)
    }

    /// Shows one of the applet's entries again, in its old place.
    #[doc(alias = "enableMenuEntry")]
    pub fn enable_menu_entry(&self, id: ItemId) -> Result<()> {
        Ok(self.host.registry().show_menu_entry(self.applet, id, true)?)
    }

    /// Hides one of the applet's entries.
    #[doc(alias = "disableMenuEntry")]
    pub fn disable_menu_entry(&self, id: ItemId) -> Result<()> {
        Ok(self.host.registry().show_menu_entry(self.applet, id, false)?)
    }

    /// Takes one of the card's eight timers, until it is released. This does not start it.
    #[doc(alias = "allocateTimer")]
    pub fn allocate_timer(&self) -> Result<TimerId> {
        let timer = self.host.registry().allocate_timer(self.applet);
        Ok(timer.inspect_err(|_| self.host.note_no_timer(self.applet))?)
    }

    /// Gives a timer back. This does not stop it.
    #[doc(alias = "releaseTimer")]
    pub fn release_timer(&self, timer: TimerId) -> Result<()> {
        Ok(self.host.registry().release_timer(self.applet, timer)?)
    }

    /// Takes one of the card's eight service identifiers, until it is released (TS 102 241).
    #[doc(alias = "allocateServiceIdentifier")]
    pub fn allocate_service_identifier(&self) -> Result<ServiceId> {
        Ok(self.host.registry().allocate_service(self.applet)?)
    }

    /// Gives a service identifier back (TS 102 241).
    #[doc(alias = "releaseServiceIdentifier")]
    pub fn release_service_identifier(&self, service: ServiceId) -> Result<()> {
        Ok(self.host.registry().release_service(self.applet, service)?)
    }

    /// Asks to be triggered whenever the terminal polls the card, or no longer.
    #[doc(alias = "requestPollInterval")]
    pub fn request_poll_interval(&self, polling: impl Into<Polling>) -> Result<()> {
        let polling = polling.into();
        Ok(self.host.registry().request_polling(self.applet, polling)?)
    }

    /// The interval in force, if the applet has asked for polling. Other applets and the terminal
    /// have a say in it.
    #[doc(alias = "getPollInterval")]
    pub fn poll_interval(&self) -> Option<Duration> {
        self.host.registry().poll_interval(self.applet)
    }
}

impl fmt::Debug for ToolkitRegistry<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ToolkitRegistry").finish_non_exhaustive()
    }
}
