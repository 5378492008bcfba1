//! The flags that several commands share.

use std::path::PathBuf;

use clap::Args;
use stkit_api::MeProfile;
use stkit_api::wire::apdu::Class;
use stkit_framework::Card;

use super::capture::Capture;
use super::warn;
use crate::phone::Catalogue;
use crate::scenario::Argument;
use crate::{Entry, Phone, Result};

/// Wherever a card is made.
#[derive(Args)]
pub(super) struct CardOptions {
    /// Installs only this applet, and not all that the program has; can be repeated
    #[arg(long = "applet", value_name = "NAME")]
    pub applets: Vec<String>,
}

impl CardOptions {
    pub(super) fn card(&self, catalogue: &Catalogue) -> Result<Card> {
        let mut chosen = Vec::new();
        for (index, name) in self.applets.iter().enumerate() {
            if !self.applets[..index].contains(name) {
                chosen.push(catalogue.find(name)?);
            }
        }
        let mut card = Card::new();
        for applet in if chosen.is_empty() { &catalogue.0 } else { &chosen } {
            card.install(applet.clone())?;
        }
        Ok(card)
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
    #[command(flatten)]
    pub trace: TraceOptions,
}

impl PhoneOptions {
    /// The phone, still switched off.
    pub(super) fn phone(&self, catalogue: &Catalogue, tracer: &Tracer) -> Result<Phone> {
        let mut builder =
            Phone::builder().card(self.card.card(catalogue)?).listener(tracer.listener());
        if let Some(profile) = &self.profile {
            builder = builder.profile(profile.clone());
        }
        if let Some(class) = self.class {
            builder = builder.class(class);
        }
        catalogue.0.iter().cloned().fold(builder, crate::Builder::installable).assemble()
    }
}
