//! The registry as applets see it, through `ToolkitRegistry`.

use core::time::Duration;

use stkit_api::host::{self, AppletId, CodedEntry};
use stkit_api::install::InstallParameters;
use stkit_api::wire::object::{ItemId, ServiceId, TimerId};
use stkit_api::{Event, Polling, ToolkitError};

use super::Registry;

const MAX_POLL_INTERVAL: Duration = Duration::from_secs(255 * 60);

/// These events come with what an applet holds, and cannot be set or cleared alone.
pub(super) const fn is_indirect(event: Event) -> bool {
    use Event::*;
    matches!(
        event,
        MenuSelection
            | MenuSelectionHelpRequest
            | TimerExpiration
            | StatusCommand
            | LocalConnection
    )
}

impl Registry {
    fn check_event(&self, applet: AppletId, event: Event) -> Result<(), ToolkitError> {
        use Event::*;
        match event {
            _ if is_indirect(event) => Err(ToolkitError::EventNotAllowed),
            // TRG-6, TRG-16.
            CallControl | MoSmsControl
                if self.registered(event).iter().any(|&other| other != applet) =>
            {
                Err(ToolkitError::EventAlreadyRegistered)
            }
            FormattedSmsPpEnv | FormattedSmsPpUpd | FormattedSmsCb
                if self.applet(applet).parameters.tars.is_empty() =>
            {
                Err(ToolkitError::TarNotDefined)
            }
            _ => Ok(()),
        }
    }

    /// Brings the indirect events into line with what the applet holds.
    pub(super) fn update_indirect_events(&mut self, applet: AppletId) {
        let held = [
            (Event::MenuSelection, self.menu.entries_of(applet).next().is_some()),
            (Event::MenuSelectionHelpRequest, self.menu.entries_of(applet).any(|entry| entry.help)),
            (Event::TimerExpiration, self.timers.held_by(applet).next().is_some()),
            (Event::StatusCommand, self.applet(applet).polling != Polling::Off),
            (Event::LocalConnection, self.services.held_by(applet).next().is_some()),
        ];
        for (event, wanted) in held {
            self.register(applet, event, wanted);
        }
    }

    fn write_menu_entry(
        &mut self,
        applet: AppletId,
        id: ItemId,
        entry: CodedEntry,
    ) -> Result<(), ToolkitError> {
        if entry.text.len() > self.applet(applet).parameters.menu_text_len.into() {
            return Err(ToolkitError::AllowedLengthExceeded);
        }
        self.menu.write(id, entry)?;
        self.update_indirect_events(applet);
        self.menu_changed_for(applet);
        Ok(())
    }

    /// MNU-1.
    fn menu_changed_for(&mut self, applet: AppletId) {
        if self.applet(applet).is_active() {
            self.announced.menu_changed();
        }
    }
}

impl host::Registry for Registry {
    fn set_events(&mut self, applet: AppletId, events: &[Event]) -> Result<(), ToolkitError> {
        events.iter().try_for_each(|&event| self.check_event(applet, event))?;
        for &event in events {
            self.register(applet, event, true);
            // An inactive applet has its turn when it becomes active.
            if self.applet(applet).is_active() {
                self.announced.rearm(event);
            }
        }
        Ok(())
    }

    fn clear_event(&mut self, applet: AppletId, event: Event) -> Result<(), ToolkitError> {
        if is_indirect(event) {
            return Err(ToolkitError::EventNotAllowed);
        }
        self.register(applet, event, false);
        Ok(())
    }

    fn is_event_set(&self, applet: AppletId, event: Event) -> bool {
        self.applet(applet).events.contains(event)
    }

    fn allow_nested(&mut self, applet: AppletId, event: Event, allowed: bool) {
        self.applet_mut(applet).nested.set(event, allowed);
    }

    fn init_menu_entry(
        &mut self,
        applet: AppletId,
        entry: CodedEntry,
    ) -> Result<ItemId, ToolkitError> {
        let mut reserved = self.applet(applet).parameters.menu.iter().map(|slot| slot.id);
        let id = reserved.find(|&id| !self.menu.is_filled_by(id, applet));
        let id = id.ok_or(ToolkitError::RegistryError)?;
        self.write_menu_entry(applet, id, entry).map(|()| id)
    }

    fn change_menu_entry(
        &mut self,
        applet: AppletId,
        id: ItemId,
        entry: CodedEntry,
    ) -> Result<(), ToolkitError> {
        if !self.menu.is_filled_by(id, applet) {
            return Err(ToolkitError::MenuEntryNotFound);
        }
        self.write_menu_entry(applet, id, entry)
    }

    fn show_menu_entry(
        &mut self,
        applet: AppletId,
        id: ItemId,
        shown: bool,
    ) -> Result<(), ToolkitError> {
        if !self.menu.is_filled_by(id, applet) {
            return Err(ToolkitError::MenuEntryNotFound);
        }
        self.menu.enable(id, shown);
        self.menu_changed_for(applet);
        Ok(())
    }

    fn allocate_timer(&mut self, applet: AppletId) -> Result<TimerId, ToolkitError> {
        let timer = self.timers.allocate(applet, self.applet(applet).parameters.timers);
        self.update_indirect_events(applet);
        timer.map(TimerId).ok_or(ToolkitError::NoTimerAvailable)
    }

    fn release_timer(&mut self, applet: AppletId, timer: TimerId) -> Result<(), ToolkitError> {
        let released = self.timers.release(timer.0, applet);
        self.update_indirect_events(applet);
        released.then_some(()).ok_or(ToolkitError::InvalidTimerId)
    }

    fn allocate_service(&mut self, applet: AppletId) -> Result<ServiceId, ToolkitError> {
        let service = self.services.allocate(applet, self.applet(applet).parameters.services);
        self.update_indirect_events(applet);
        service.map(ServiceId).ok_or(ToolkitError::NoServiceIdAvailable)
    }

    fn release_service(
        &mut self,
        applet: AppletId,
        service: ServiceId,
    ) -> Result<(), ToolkitError> {
        let released = self.services.release(service.0, applet);
        self.update_indirect_events(applet);
        released.then_some(()).ok_or(ToolkitError::InvalidServiceId)
    }

    fn request_polling(&mut self, applet: AppletId, polling: Polling) -> Result<(), ToolkitError> {
        self.applet_mut(applet).polling = match polling {
            Polling::Every(Duration::ZERO) => Polling::Off,
            Polling::Every(interval) if interval > MAX_POLL_INTERVAL => {
                return Err(ToolkitError::RegistryError);
            }
            Polling::Every(interval) => {
                Polling::Every(Duration::from_secs(interval.as_secs().max(1)))
            }
            other => other,
        };
        self.update_indirect_events(applet);
        self.announced.is_stale = true;
        Ok(())
    }

    fn poll_interval(&self, applet: AppletId) -> Option<Duration> {
        (self.applet(applet).polling != Polling::Off).then(|| self.poll_interval_in_force(applet))
    }

    fn parameters(&self, applet: AppletId) -> &InstallParameters {
        &self.applet(applet).parameters
    }
}
