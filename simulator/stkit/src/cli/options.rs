//! The flags that several commands share.

use std::path::{Path, PathBuf};

use clap::Args;
use stkit_api::wire::apdu::Class;
use stkit_api::{AnyApplet, MeProfile};
use stkit_framework::Card;

use super::capture::Capture;
use super::image::{ImageFile, check_is_no_image};
use super::warn;
use crate::phone::Catalogue;
use crate::scenario::Argument;
use crate::text::printable;
use crate::{Entry, Phone, Result, Sockets};

/// Wherever applets are put on a card.
#[derive(Args)]
pub(super) struct AppletOptions {
    /// Uses only this applet, and not all that the program has; can be repeated
    #[arg(long = "applet", value_name = "NAME")]
    pub names: Vec<String>,
}

impl AppletOptions {
    fn chosen(&self, catalogue: &Catalogue) -> Result<Vec<AnyApplet>> {
        if self.names.is_empty() {
            return Ok(catalogue.0.clone());
        }
        self.names.iter().map(|name| catalogue.find(name)).collect()
    }

    /// Installs those that the card lacks.
    pub(super) fn install(&self, card: &mut Card, catalogue: &Catalogue) -> Result<()> {
        for applet in self.chosen(catalogue)? {
            if card.applets().iter().all(|installed| installed.name != applet.name()) {
                card.install(applet)?;
            }
        }
        Ok(())
    }
}

/// Wherever a card is made.
#[derive(Args)]
pub(super) struct CardOptions {
    #[command(flatten)]
    pub applets: AppletOptions,
    /// Keeps the card in this image, which is made if it does not exist
    #[arg(long = "card", value_name = "FILE")]
    pub image: Option<PathBuf>,
}

impl CardOptions {
    pub(super) fn card(&self, catalogue: &Catalogue) -> Result<Card> {
        let Some(path) = &self.image else {
            let mut card = Card::new();
            return self.applets.install(&mut card, catalogue).map(|()| card);
        };
        let image = ImageFile::lock(path)?;
        let mut card = match image.exists() {
            true => image.read(&self.applets.chosen(catalogue)?)?,
            false => Card::new(),
        };
        report_dormant(path, &card);
        // An applet that was deleted from an image comes back only if it is asked for.
        let before = card.to_image()?;
        if !image.exists() || !self.applets.names.is_empty() {
            self.applets.install(&mut card, catalogue)?;
        }
        if !image.exists() || card.to_image()? != before {
            image.save(&card)?;
        }
        image.attach(&mut card).map(|()| card)
    }
}

pub(super) fn report_dormant(path: &Path, card: &Card) {
    for applet in card.applets() {
        if let Some(why) = applet.dormant {
            warn(&printable(&format!(
                "warning: {}: `{}` is kept, but does not run: {why}",
                path.display(),
                applet.name
            )));
        }
    }
}

/// Wherever APDUs are exchanged.
#[derive(Args)]
pub(super) struct TraceOptions {
    /// Shows each APDU decoded, and what happened inside the card, on standard error
    #[arg(long)]
    trace: bool,
    /// Writes each APDU to a capture file that Wireshark opens
    #[arg(long, value_name = "FILE")]
    pub pcap: Option<PathBuf>,
}

/// Where the steps of a run go.
#[derive(Clone)]
pub(super) struct Tracer {
    pub prints: bool,
    capture: Option<Capture>,
}

impl TraceOptions {
    pub(super) fn open(&self) -> Result<Tracer> {
        self.pcap.as_deref().map_or(Ok(()), check_is_no_image)?;
        Ok(Tracer {
            prints: self.trace,
            capture: self.pcap.as_deref().map(Capture::create).transpose()?,
        })
    }
}

impl Tracer {
    pub(super) fn listener(&self) -> impl FnMut(&Entry) + use<> {
        let (Self { prints, capture }, mut shown_time) = (self.clone(), Default::default());
        move |entry| {
            if prints && std::mem::replace(&mut shown_time, entry.time) != entry.time {
                warn(&format!("  time: {}", crate::view::duration(entry.time)));
            }
            if prints {
                warn(&entry.to_string());
            }
            capture.iter().for_each(|capture| capture.add(entry));
        }
    }

    /// Fails if the capture could not be written.
    pub(super) fn check(&self) -> Result<()> {
        self.capture.as_ref().map_or(Ok(()), Capture::check)
    }
}

/// Wherever the handset runs.
#[derive(Args)]
pub(super) struct PhoneOptions {
    #[command(flatten)]
    pub card: CardOptions,
    /// What the phone can do: full (the default), minimal, smartphone, iot, or a profile in hex
    #[arg(long, value_name = "NAME|HEX", value_parser = MeProfile::parse)]
    pub profile: Option<MeProfile>,
    /// Whether the phone treats the card as a SIM (class A0) or as a UICC (the default)
    #[arg(long, value_name = "sim|uicc", value_parser = Class::parse)]
    pub class: Option<Class>,
    /// Lets channels and the gateway reach this host, besides the loopback; can be repeated
    #[arg(long, value_name = "HOST")]
    allow_host: Vec<String>,
    #[command(flatten)]
    pub trace: TraceOptions,
}

impl PhoneOptions {
    /// The phone, still switched off.
    pub(super) fn phone(&self, catalogue: &Catalogue, tracer: &Tracer) -> Result<Phone> {
        let mut builder =
            Phone::builder().card(self.card.card(catalogue)?).listener(tracer.listener());
        builder = builder.sockets(
            self.allow_host.iter().map(String::as_str).fold(Sockets::new()?, Sockets::allow_host),
        );
        if let Some(profile) = &self.profile {
            builder = builder.profile(profile.clone());
        }
        if let Some(class) = self.class {
            builder = builder.class(class);
        }
        catalogue.0.iter().cloned().fold(builder, crate::Builder::installable).assemble()
    }
}
