//! What the card shares with the applet that is running.

use alloc::{boxed::Box, vec::Vec};
use core::cell::{RefCell, RefMut};

use heapless::VecView;
use stkit_api::handler::Acknowledgement;
use stkit_api::host::{self, AppletId, Host};
use stkit_api::{MeProfile, ToolkitError};

use crate::registry::{Effect, Registry};
use crate::{Observation, filter};

type Observer = Box<dyn FnMut(Observation)>;

/// No cell here stays borrowed while an applet's code runs.
#[derive(Default)]
pub(crate) struct Runtime {
    pub registry: RefCell<Registry>,
    pub profile: RefCell<Option<MeProfile>>,
    pub mailbox: RefCell<Mailbox>,
    /// The response to the envelope in hand.
    pub posted: RefCell<Option<(Acknowledgement, Vec<u8>)>>,
    pub observer: RefCell<Option<Observer>>,
}

/// The one proactive command in flight, and then its response.
#[derive(Default)]
pub(crate) struct Mailbox {
    pub holds: Mail,
    /// A list of TLVs, with no tag around it.
    pub list: heapless::Vec<u8, 255>,
    pub effect: Effect,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Mail {
    /// Nothing that the card or an applet has yet to notice.
    #[default]
    Seen,
    Command,
    Response,
}

impl Mailbox {
    /// Lists come from a handler or an APDU, and neither holds more than the mailbox.
    #[inline]
    pub(crate) fn put(&mut self, mail: Mail, list: &[u8]) {
        self.list.clear();
        self.list.extend_from_slice(list).ok();
        self.holds = mail;
    }

    /// Whether it holds `mail`, which is then no longer news.
    #[inline]
    pub(crate) fn take(&mut self, mail: Mail) -> bool {
        core::mem::take(&mut self.holds) == mail
    }
}

impl Runtime {
    /// Tells the observer. Without one, the observation is never made.
    #[inline]
    pub(crate) fn observe(&self, observation: impl FnOnce() -> Observation) {
        if let Some(observer) = &mut *self.observer.borrow_mut() {
            observer(observation());
        }
    }

    pub(crate) fn name_of(&self, applet: AppletId) -> &'static str {
        self.registry.borrow().applet(applet).name
    }
}

impl Host for Runtime {
    fn registry(&self) -> RefMut<'_, dyn host::Registry> {
        self.registry.borrow_mut()
    }

    fn profile(&self) -> Option<MeProfile> {
        self.profile.borrow().clone()
    }

    fn submit(&self, applet: AppletId, list: &[u8]) -> Result<(), ToolkitError> {
        let effect = filter::check(&self.registry.borrow(), applet, list).map_err(|reason| {
            self.observe(|| Observation::Refused { applet: self.name_of(applet), reason });
            ToolkitError::CommandNotAllowed
        })?;
        let mut mailbox = self.mailbox.borrow_mut();
        mailbox.put(Mail::Command, list);
        mailbox.effect = effect;
        Ok(())
    }

    fn take_response(&self, into: &mut VecView<u8>) -> bool {
        let mut mailbox = self.mailbox.borrow_mut();
        if mailbox.holds != Mail::Response {
            return false;
        }
        mailbox.holds = Mail::Seen;
        into.clear();
        into.extend_from_slice(&mailbox.list).is_ok()
    }

    fn post(&self, acknowledgement: Acknowledgement, data: Vec<u8>) {
        self.posted.replace(Some((acknowledgement, data)));
    }
}
