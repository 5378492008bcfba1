//! What the card shares with the applet that is running.

use alloc::{boxed::Box, vec::Vec};
use core::cell::{RefCell, RefMut};

use stkit_api::files::SimViewError;
use stkit_api::handler::Acknowledgement;
use stkit_api::host::{self, AppletId, Cursor, FileOperation, Host};
use stkit_api::install::Tar;
use stkit_api::wire::object::FileId;
use stkit_api::{Error, MeProfile, ToolkitError};

use crate::files::{Files, Rights};
use crate::key_sets::KeySets;
use crate::registry::{Effect, Registry};
use crate::{Observation, filter};

/// The response to an envelope.
pub(crate) type Posted = (Acknowledgement, Vec<u8>);

type Observer = Box<dyn FnMut(Observation)>;

/// No cell here stays borrowed while an applet's code runs.
#[derive(Default)]
pub(crate) struct Runtime {
    pub registry: RefCell<Registry>,
    pub profile: RefCell<Option<MeProfile>>,
    pub mailbox: RefCell<Mailbox>,
    /// The response to the envelope in hand.
    pub posted: RefCell<Option<Posted>>,
    pub files: RefCell<Files>,
    pub key_sets: RefCell<KeySets>,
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
    #[inline(always)]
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
    #[inline(always)]
    pub(crate) fn observe(&self, observation: impl FnOnce() -> Observation) {
        if self.observer.borrow().is_some() {
            self.tell(observation());
        }
    }

    #[cold]
    fn tell(&self, observation: Observation) {
        if let Some(observer) = &mut *self.observer.borrow_mut() {
            observer(observation);
        }
    }

    /// Every write to a file comes through here, whoever makes it.
    pub(crate) fn operate_with(
        &self,
        rights: Rights,
        cursor: &mut Cursor,
        operation: FileOperation<'_>,
    ) -> Result<usize, SimViewError> {
        let (mut at, is_update) =
            (*cursor, matches!(operation, FileOperation::UpdateBinary { .. }));
        let count = self.files.borrow_mut().operate(rights, &mut at, operation)?;
        *cursor = at;
        if is_update {
            self.read_menu_title();
        }
        Ok(count)
    }

    /// MNU-3, MNU-5.
    pub(crate) fn read_menu_title(&self) {
        let files = self.files.borrow();
        let title = files.get(&[FileId::DF_GSM, FileId::EF_SUME]).map(|file| &*file.content);
        self.registry.borrow_mut().set_menu_title(title.unwrap_or_default());
    }

    pub(crate) fn name_of(&self, applet: AppletId) -> &'static str {
        self.registry.borrow().applet(applet).name
    }
}

impl Host for Runtime {
    fn registry(&self) -> RefMut<'_, dyn host::Registry> {
        self.registry.borrow_mut()
    }

    fn note_no_timer(&self, applet: AppletId) {
        self.observe(|| Observation::NoTimer { applet: self.name_of(applet) });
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

    fn take_response(&self, into: &mut heapless::Vec<u8, 255>) -> bool {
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

    /// FSC-4.
    fn operate(
        &self,
        applet: AppletId,
        cursor: &mut Cursor,
        operation: FileOperation<'_>,
    ) -> Result<usize, SimViewError> {
        let rights = self.registry.borrow().applet(applet).parameters.access.into();
        self.operate_with(rights, cursor, operation)
    }

    /// SEC-7. The handle may be another applet's, so the grant is looked up again.
    fn seal(
        &self,
        applet: AppletId,
        number: u8,
        tar: Tar,
        data: &[u8],
    ) -> Result<(Vec<u8>, u64), Error> {
        let (registry, mut key_sets) = (self.registry.borrow(), self.key_sets.borrow_mut());
        let parameters = &registry.applet(applet).parameters;
        let is_granted = parameters.key_sets.contains(&number) && parameters.tars.contains(&tar);
        let key_set = key_sets
            .get_mut(number)
            .filter(|_| is_granted)
            .ok_or(ToolkitError::KeySetNotGranted)?;
        key_set
            .seal(tar, data)
            .map_err(|error| Error::other(format_args!("the packet cannot be made: {error}")))
    }

    fn decipher(&self, applet: AppletId, kic: u8, data: &mut [u8]) -> Result<(), Error> {
        let is_granted =
            self.registry.borrow().applet(applet).parameters.cipher_key_sets.contains(&(kic >> 4));
        let mut key_sets = self.key_sets.borrow_mut();
        let key_set = key_sets
            .get_mut(kic >> 4)
            .filter(|_| is_granted)
            .ok_or(ToolkitError::KeySetNotGranted)?;
        key_set.keys.decipher(kic, data).map_err(|_| ToolkitError::BadInputParameter.into())
    }
}
