//! The test harness: a handset and a card, joined.

mod actions;
mod builder;
mod issuer;
mod leaving;
mod traffic;

use std::cell::{Ref, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Deref;
use std::rc::Rc;

use stkit_api::install::Tar;
use stkit_api::wire::object::FileId;
use stkit_api::{AnyApplet, Applet};
use stkit_framework::Card;
use stkit_handset::{Activity, Handset, Port};

use crate::journal::{Journal, MAX_RECENT};
use crate::{Error, ErrorKind, Result, Sockets};
pub use builder::Builder;
pub(crate) use builder::Catalogue;
#[cfg(feature = "cli")]
pub(crate) use issuer::aid_of;
pub(crate) use traffic::PATIENCE;
pub use traffic::Peer;

/// A virtual phone with an emulated card in it, switched on.
///
/// What the card hides from a real phone fails the action here: an applet's error or panic, a
/// command that the filter refuses, or a packet that fails a check. A test that expects one looks at the [`Error`] and goes on.
///
/// All that can be read off a [`Handset`] can be read off this: its [`text`](Handset::text), its
/// [`outbox`](Handset::outbox), its [`calls`](Handset::calls). If a test panics while it has a
/// phone, the last exchanges with the card are printed.
pub struct Phone {
    handset: Handset,
    card: Slot,
    /// The handset drives a card in a reader, and `card` is only what its issuer knows of that.
    pub(crate) has_reader: bool,
    journal: Journal,
    recent: Vec<Activity>,
    /// Those that the network does not take from the card.
    told_key_sets: BTreeSet<u8>,
    /// Who answers the packets of each TAR.
    servers: BTreeMap<Tar, Box<Server>>,
    #[cfg(feature = "gateway")]
    pub(crate) compiler: stkit_gateway::Compiler,
    pub(crate) catalogue: Catalogue,
    /// What `network real` in a scenario means.
    pub(crate) sockets: Option<Sockets>,
}

type Server = dyn FnMut(&[u8]) -> Option<Vec<u8>>;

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

    /// The card, for what only an emulated one can show.
    pub(crate) fn emulated(&self) -> Result<Ref<'_, Card>> {
        if self.has_reader {
            return Err(Error::input("that needs an emulated card, and this one is in a reader"));
        }
        Ok(self.card())
    }

    /// How many timers the applets have allocated.
    pub(crate) fn timers_held(&self) -> usize {
        self.card().applets().iter().map(|applet| applet.timers.len()).sum()
    }

    /// Reads the start of a file with APDUs, as part of the last action.
    pub(crate) fn read_file(&mut self, path: &[FileId], len: usize) -> Result<Vec<u8>> {
        self.go_on(|handset| handset.read_file(path, len))
    }

    /// Overwrites the start of a file with APDUs.
    pub(crate) fn write_file(&mut self, path: &[FileId], data: &[u8]) -> Result<()> {
        self.act(|handset| handset.write_file(path, data))
    }

    /// A copy of the state of the applet `A`.
    pub fn state<A: Applet>(&self) -> Result<A::State> {
        self.card().state::<A>().ok_or_else(|| not_installed(A::NAME))
    }

    /// What the phone did during the last action, apart from exchanging APDUs.
    pub fn activity(&self) -> &[Activity] {
        &self.recent
    }

    /// Puts a second card into the phone's additional reader.
    pub fn insert_card(&mut self, card: Card) -> Result<()> {
        let slot = Slot::new(card, &self.journal);
        self.act(|handset| handset.insert_card(slot))
    }

    /// Exchanges what the last action has done for this.
    #[cfg(feature = "cli")]
    pub(crate) fn replace_activity(&mut self, activity: Vec<Activity>) -> Vec<Activity> {
        std::mem::replace(&mut self.recent, activity)
    }

    /// Hands each step from now on to `listener`.
    #[cfg(feature = "cli")]
    pub(crate) fn listen_to_steps(&self, listener: impl FnMut(&crate::Entry) + 'static) {
        self.journal.listen(Box::new(listener));
    }

    /// Adds the last exchanges to an error.
    pub(crate) fn explain(&self, error: Error) -> Error {
        error.after(&self.journal.trail())
    }

    fn act<T>(
        &mut self,
        action: impl FnOnce(&mut Handset) -> stkit_handset::Result<T>,
    ) -> Result<T> {
        self.recent.clear();
        self.go_on(action)
    }

    /// Does more as part of the last action.
    fn go_on<T>(
        &mut self,
        action: impl FnOnce(&mut Handset) -> stkit_handset::Result<T>,
    ) -> Result<T> {
        let result = action(&mut self.handset).and_then(|value| self.run_servers().map(|()| value));
        let (recent, failures) = self.journal.take_recent();
        let mut failures: Vec<_> = failures.iter().map(ToString::to_string).collect();
        failures.extend(
            recent
                .iter()
                .filter(|seen| matches!(seen, Activity::BadPacket(_)))
                .map(ToString::to_string),
        );
        if self.recent.len() > MAX_RECENT {
            self.recent.drain(..MAX_RECENT / 2);
        }
        self.recent.extend(recent);
        failures.dedup();
        failures.truncate(5);
        match result {
            Ok(value) if failures.is_empty() => return Ok(value),
            Ok(_) => Err(Error::new(ErrorKind::Hidden, failures.join("; "))),
            Err(error) => {
                failures.push(error.to_string());
                Err(Error::new(ErrorKind::of(&error), failures.join("; ")))
            }
        }
        .map_err(|error| self.explain(error))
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
