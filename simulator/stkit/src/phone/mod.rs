//! The test harness: a handset and a card, joined.

mod actions;
mod builder;

use std::cell::{Ref, RefCell};
use std::ops::Deref;
use std::rc::Rc;

use stkit_api::install::{Aid, InstallParameters};
use stkit_api::{AnyApplet, Applet};
use stkit_framework::{Card, CardError};
use stkit_handset::{Activity, Handset, Port};

use crate::journal::Journal;
use crate::{Error, ErrorKind, Result};
pub use builder::Builder;
pub(crate) use builder::Catalogue;

/// A virtual phone with an emulated card in it, switched on.
///
/// What the card hides from a real phone fails the action here: an applet's error or panic, or a
/// command that the filter refuses. A test that expects one looks at the [`Error`] and goes on.
///
/// All that can be read off a [`Handset`] can be read off this: its [`text`](Handset::text), its
/// [`outbox`](Handset::outbox), its [`calls`](Handset::calls). If a test panics while it has a
/// phone, the last exchanges with the card are printed.
pub struct Phone {
    handset: Handset,
    card: Slot,
    journal: Journal,
    recent: Vec<Activity>,
    pub(crate) catalogue: Catalogue,
}

/// A card that the handset and the harness both reach.
#[derive(Clone)]
struct Slot(Rc<RefCell<Card>>);

impl Slot {
    fn new(mut card: Card, journal: &Journal) -> Self {
        journal.watch(&mut card);
        Self(Rc::new(card.into()))
    }
}

impl Port for Slot {
    fn reset(&mut self) -> stkit_handset::Result<Vec<u8>> {
        Ok(self.0.borrow_mut().reset().to_vec())
    }

    fn transmit(&mut self, apdu: &[u8]) -> stkit_handset::Result<Vec<u8>> {
        Ok(self.0.borrow_mut().transmit(apdu).to_vec())
    }
}

impl Phone {
    /// A phone that can do everything, with this applet on the default card.
    pub fn with_applet(applet: impl Into<AnyApplet>) -> Result<Self> {
        Self::builder().applet(applet).build()
    }

    /// Any other phone or card.
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// The card.
    pub fn card(&self) -> Ref<'_, Card> {
        self.card.0.borrow()
    }

    /// A copy of the state of the applet `A`.
    pub fn state<A: Applet>(&self) -> Result<A::State> {
        self.card().state::<A>().ok_or_else(|| not_installed(A::NAME))
    }

    /// What the phone did during the last action, apart from exchanging APDUs.
    pub fn activity(&self) -> &[Activity] {
        &self.recent
    }

    /// Installs an applet on the running card.
    pub fn install(&mut self, applet: impl Into<AnyApplet>) -> Result<Aid> {
        self.administer(|card| card.install(applet))
    }

    /// Installs an applet on the running card, with these parameters.
    pub fn install_with(
        &mut self,
        applet: impl Into<AnyApplet>,
        parameters: InstallParameters,
    ) -> Result<Aid> {
        self.administer(|card| card.install_with(applet, parameters))
    }

    /// Deletes the applet with this name or AID.
    pub fn delete(&mut self, applet: &str) -> Result<()> {
        let aid = aid_of(&self.card(), applet)?;
        self.administer(|card| card.delete(&aid))
    }

    /// Locks the applet with this name or AID.
    pub fn lock(&mut self, applet: &str) -> Result<()> {
        let aid = aid_of(&self.card(), applet)?;
        self.administer(|card| card.lock(&aid))
    }

    /// Unlocks the applet with this name or AID.
    pub fn unlock(&mut self, applet: &str) -> Result<()> {
        let aid = aid_of(&self.card(), applet)?;
        self.administer(|card| card.unlock(&aid))
    }

    /// Changes the card as its issuer would, and then polls it so that the phone hears of that.
    pub fn administer<T>(
        &mut self,
        change: impl FnOnce(&mut Card) -> Result<T, CardError>,
    ) -> Result<T> {
        let value = change(&mut self.card.0.borrow_mut())?;
        self.poll().map(|()| value)
    }

    /// Puts a second card into the phone's additional reader.
    pub fn insert_card(&mut self, card: Card) -> Result<()> {
        let slot = Slot::new(card, &self.journal);
        self.act(|handset| handset.insert_card(slot))
    }

    /// Adds the last exchanges to an error.
    pub(crate) fn explain(&self, error: Error) -> Error {
        error.after(self.journal.trail())
    }

    fn act<T>(
        &mut self,
        action: impl FnOnce(&mut Handset) -> stkit_handset::Result<T>,
    ) -> Result<T> {
        let result = action(&mut self.handset);
        let failures;
        (self.recent, failures) = self.journal.take_recent();
        let mut failures: Vec<_> = failures.iter().map(ToString::to_string).collect();
        failures.dedup();
        failures.truncate(5);
        match result {
            Ok(value) if failures.is_empty() => return Ok(value),
            Ok(_) => Err(Error::new(ErrorKind::Hidden, failures.join("; "))),
            Err(error) => {
                failures.push(error.to_string());
                Err(Error::new(ErrorKind::Action, failures.join("; ")))
            }
        }
        .map_err(|error| self.explain(error))
    }
}

/// Finds an applet by its name, or by its AID where there are several of a name.
pub(crate) fn aid_of(card: &Card, applet: &str) -> Result<Aid> {
    let (applets, aid) = (card.applets(), applet.parse().ok());
    let mut found =
        applets.into_iter().filter(|info| info.name == applet || Some(&info.aid) == aid.as_ref());
    match (found.next(), found.next()) {
        (Some(info), None) => Ok(info.aid),
        (None, _) => Err(not_installed(applet)),
        _ => Err(Error::input(format_args!("`{applet}` is installed more than once"))
            .help("give its AID")),
    }
}

fn not_installed(applet: &str) -> Error {
    Error::new(ErrorKind::Action, format_args!("no applet `{applet}` is installed"))
}

impl Deref for Phone {
    type Target = Handset;

    fn deref(&self) -> &Handset {
        &self.handset
    }
}

impl Drop for Phone {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("\n{}", self.journal.trail());
        }
    }
}

impl std::fmt::Debug for Phone {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Phone").field("screen", self.screen()).finish_non_exhaustive()
    }
}
