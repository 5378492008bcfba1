//! Installing, locking and deleting applets, which can be done at any time.

use alloc::vec::Vec;

use stkit_api::host::{AppletId, Call};
use stkit_api::install::{Aid, InstallParameters};
use stkit_api::{AnyApplet, Applet, Context};

use super::Card;
use crate::isolate::isolate;
use crate::{AppletInfo, CardError, Fault, Observation};

impl Card {
    /// Installs an applet with its own parameters, and returns its AID.
    ///
    /// As with every change here, the terminal hears of it at the end of its next APDU.
    pub fn install(&mut self, applet: impl Into<AnyApplet>) -> Result<Aid, CardError> {
        let applet = applet.into();
        let parameters = applet.parameters();
        self.install_with(applet, parameters)
    }

    /// Installs an applet with these parameters, and returns its AID.
    pub fn install_with(
        &mut self,
        applet: impl Into<AnyApplet>,
        parameters: InstallParameters,
    ) -> Result<Aid, CardError> {
        let applet = applet.into();
        let lacks = |&number: &u8| self.runtime.key_sets.borrow_mut().get_mut(number).is_none();
        if let Some(number) =
            parameters.key_sets.iter().chain(&parameters.cipher_key_sets).copied().find(lacks)
        {
            return Err(CardError::NoKeySet(number));
        }
        let failed = |fault| CardError::Install { applet: applet.name(), fault };
        let instance = isolate(|| applet.instantiate()).map_err(failed)?;

        // It becomes selectable last, so that a failure leaves the terminal nothing to hear of.
        let selectable = parameters.selectable;
        let registry = &self.runtime.registry;
        let id = registry.borrow_mut().add(
            applet.name(),
            instance.clone(),
            parameters.selectable(false),
        )?;

        let call = self.call_without_handlers(id);
        if let Err(fault) = isolate(|| instance.install(call).map_err(Fault::Error)).flatten() {
            let entry = registry.borrow_mut().remove(id);
            self.run_destructors(entry.name, || drop((entry, instance)));
            return Err(failed(fault));
        }
        registry.borrow_mut().set_selectable(id, selectable);
        let aid = registry.borrow().applet(id).aid.clone();
        self.save().map(|()| aid)
    }

    /// Lets an applet be triggered that was installed as not yet selectable.
    pub fn make_selectable(&mut self, aid: &Aid) -> Result<(), CardError> {
        self.find(aid).map(|id| self.runtime.registry.borrow_mut().set_selectable(id, true))?;
        self.save()
    }

    /// Stops an applet from being triggered. It keeps all that it holds, and may finish a
    /// triggering that has begun.
    pub fn lock(&mut self, aid: &Aid) -> Result<(), CardError> {
        self.find(aid).map(|id| self.runtime.registry.borrow_mut().set_locked(id, true))?;
        self.save()
    }

    /// Undoes [`lock`](Self::lock).
    pub fn unlock(&mut self, aid: &Aid) -> Result<(), CardError> {
        self.find(aid).map(|id| self.runtime.registry.borrow_mut().set_locked(id, false))?;
        self.save()
    }

    /// Deletes an applet with its state, and frees all that it holds.
    ///
    /// An applet that waits in `send` cannot be deleted.
    pub fn delete(&mut self, aid: &Aid) -> Result<(), CardError> {
        let id = self.find(aid)?;
        if self.session.sender.as_ref().is_some_and(|sender| sender.applet == id) {
            return Err(CardError::InSession(aid.clone()));
        }
        if let Some(delivery) = &mut self.session.delivery {
            delivery.waiting.retain(|&other| other != id);
        }
        let entry = self.runtime.registry.borrow_mut().remove(id);
        self.run_destructors(entry.name, || drop(entry));
        self.save()
    }

    /// The registry: every applet in the order of installation, with all that it holds.
    pub fn applets(&self) -> Vec<AppletInfo> {
        self.runtime.registry.borrow().describe()
    }

    /// A copy of the state of the applet `A`; of the first one, if it is installed several times.
    pub fn state<A: Applet>(&self) -> Option<A::State> {
        let registry = self.runtime.registry.borrow();
        let mut named = registry.all().filter(|(_, entry)| entry.name == A::NAME);
        named.find_map(|(_, entry)| entry.instance.state().downcast().ok()).map(|state| *state)
    }

    /// Runs the issuer's code with the context of the applet `A`, as its `install` is run: it has the
    /// state, the registry and the files, and no handler. What it changes before an error stands.
    pub fn configure<A: Applet, T>(
        &mut self,
        change: impl FnOnce(&mut Context<A::State>) -> stkit_api::Result<T>,
    ) -> Result<T, CardError> {
        let context = {
            let registry = self.runtime.registry.borrow();
            let mut named = registry.all().filter(|(_, entry)| entry.name == A::NAME);
            named.find_map(|(id, entry)| {
                entry.instance.context(self.call_without_handlers(id)).downcast().ok()
            })
        };
        let mut context = context.ok_or(CardError::NoSuchApplet(A::NAME))?;
        let changed = isolate(move || change(&mut context).map_err(Fault::Error)).flatten();
        self.save().and(changed.map_err(|fault| CardError::Configure { applet: A::NAME, fault }))
    }

    /// AVL-5.
    fn call_without_handlers(&self, applet: AppletId) -> Call {
        Call { host: self.runtime.clone(), applet }
    }

    pub(super) fn clear_transient_data(&self) {
        for (_, entry) in self.runtime.registry.borrow().all() {
            self.run_destructors(entry.name, || entry.instance.reset());
        }
    }

    fn run_destructors(&self, applet: &'static str, destructors: impl FnOnce()) {
        if let Err(fault) = isolate(destructors) {
            self.runtime.observe(|| Observation::Failed { applet, fault });
        }
    }

    fn find(&self, aid: &Aid) -> Result<AppletId, CardError> {
        self.runtime.registry.borrow().find(aid).ok_or_else(|| CardError::NotInstalled(aid.clone()))
    }
}
