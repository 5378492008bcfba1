use stkit_api::install::InstallParameters;
use stkit_api::wire::apdu::Class;
use stkit_api::{AnyApplet, MeProfile};
use stkit_framework::Card;
use stkit_handset::{Handset, Port, Settings};

use super::{Phone, Slot};
use crate::journal::Journal;
use crate::{Entry, Error, Result, Sockets, text};

/// The applets that scenarios and the command line can name.
#[derive(Clone, Default)]
pub(crate) struct Catalogue(pub Vec<AnyApplet>);

impl Catalogue {
    pub(crate) fn find(&self, name: &str) -> Result<AnyApplet> {
        let names = || self.0.iter().map(AnyApplet::name);
        let named = self.0.iter().find(|applet| applet.name() == name);
        let found =
            named.or_else(|| self.0.iter().find(|applet| applet.name().eq_ignore_ascii_case(name)));
        found.cloned().ok_or_else(|| {
            Error::input(format_args!("this program has no applet `{name}`")).help(
                match text::closest(name, names()) {
                    Some(close) => format!("did you mean `{close}`?"),
                    None => format!("it has: {}", names().collect::<Vec<_>>().join(", ")),
                },
            )
        })
    }
}

/// Sets up a [`Phone`].
///
/// ```
/// use stkit::{Phone, Preset, api::wire::apdu::Class};
///
/// let phone = Phone::builder().profile(Preset::Iot).class(Class::Sim).trace().build()?;
/// assert!(phone.items().is_empty());
/// # Ok::<(), stkit::Error>(())
/// ```
#[derive(Default)]
#[must_use]
pub struct Builder {
    card: Option<Card>,
    reader: Option<Box<dyn Port>>,
    applets: Vec<(AnyApplet, InstallParameters)>,
    catalogue: Catalogue,
    settings: Settings,
    journal: Journal,
    sockets: Option<Sockets>,
}

impl Builder {
    /// Uses this card, and not the default one.
    pub fn card(mut self, card: Card) -> Self {
        self.card = Some(card);
        self
    }

    /// Drives a card in a reader. The emulated one then only tells the network keys and TARs.
    #[cfg(feature = "cli")]
    pub(crate) fn reader(mut self, card: impl Port + 'static) -> Self {
        self.reader = Some(Box::new(card));
        self
    }

    /// Installs an applet with its own parameters.
    pub fn applet(self, applet: impl Into<AnyApplet>) -> Self {
        let applet = applet.into();
        let parameters = applet.parameters();
        self.applet_with(applet, parameters)
    }

    /// Installs an applet with these parameters.
    pub fn applet_with(
        mut self,
        applet: impl Into<AnyApplet>,
        parameters: InstallParameters,
    ) -> Self {
        let applet = applet.into();
        self.applets.push((applet.clone(), parameters));
        self.installable(applet)
    }

    /// Lets a scenario install an applet that is not on the card from the start.
    pub fn installable(mut self, applet: impl Into<AnyApplet>) -> Self {
        self.catalogue.0.push(applet.into());
        self
    }

    /// What the phone can do: a [`Preset`](crate::Preset), or any profile.
    pub fn profile(mut self, profile: impl Into<MeProfile>) -> Self {
        self.settings.profile = profile.into();
        self
    }

    /// Whether the phone treats the card as a SIM or, as by default, as a UICC.
    pub fn class(mut self, class: Class) -> Self {
        self.settings.class = Some(class);
        self
    }

    /// Puts the phone on the operating system's network, and not on one in memory.
    pub fn sockets(mut self, sockets: Sockets) -> Self {
        self.sockets = Some(sockets);
        self
    }

    /// How many commands and envelopes one action may lead to, if not 20,000.
    pub fn step_limit(mut self, steps: u32) -> Self {
        self.settings.step_limit = steps;
        self
    }

    /// Prints each step to standard error, decoded.
    pub fn trace(self) -> Self {
        self.listener(|entry| eprintln!("{entry}"))
    }

    /// Hands each step to `listener`.
    pub fn listener(self, listener: impl FnMut(&Entry) + 'static) -> Self {
        self.journal.listen(Box::new(listener));
        self
    }

    /// Installs the applets, and switches the phone on.
    pub fn build(self) -> Result<Phone> {
        let mut phone = self.assemble()?;
        phone.restart().map(|()| phone)
    }

    /// The phone, still switched off.
    pub(crate) fn assemble(self) -> Result<Phone> {
        let Self { card, reader, applets, catalogue, settings, journal, sockets } = self;
        let mut card = card.unwrap_or_default();
        for (applet, parameters) in applets {
            card.install_with(applet, parameters)?;
        }
        let card = Slot::new(card, &journal);
        let has_reader = reader.is_some();
        let mut handset = Handset::new(reader.unwrap_or_else(|| Box::new(card.clone())), settings);
        let observer = journal.clone();
        handset.observe(move |time, activity| observer.record(time, activity));
        let mut phone = Phone {
            handset,
            card,
            has_reader,
            journal,
            recent: Vec::new(),
            told_key_sets: [].into(),
            servers: [].into(),
            #[cfg(feature = "gateway")]
            compiler: Default::default(),
            catalogue,
            sockets,
        };
        phone.brief_network();
        if let Some(sockets) = phone.sockets.clone() {
            phone.set_network(sockets);
        }
        Ok(phone)
    }
}

impl std::fmt::Debug for Builder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Builder").field("settings", &self.settings).finish_non_exhaustive()
    }
}
