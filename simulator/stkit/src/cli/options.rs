//! The flags that several commands share.

use std::path::{Path, PathBuf};

use clap::Args;
use stkit_api::install::InstallParameters;
use stkit_api::wire::apdu::Class;
use stkit_api::{AnyApplet, Applet, MeProfile};
use stkit_framework::Card;
use stkit_interpreter::Interpreter;

use super::capture::Capture;
use super::image::{ImageFile, check_is_no_image};
use super::reader::{Guarded, RefusedCodes};
use super::warn;
use crate::gateway::{Compiler, Folder, Gateway, Http, PageFile, issue};
use crate::phone::Catalogue;
use crate::scenario::Argument;
use crate::text::printable;
use crate::{Entry, Error, Phone, Result, Sockets};

/// Wherever applets are put on a card.
#[derive(Args)]
pub(super) struct AppletOptions {
    /// Uses only this applet, and not all that the program has; can be repeated
    #[arg(long = "applet", value_name = "NAME")]
    pub names: Vec<String>,
    #[command(flatten)]
    pub pages: PageOptions,
}

/// Wherever pages are stored.
#[derive(Args)]
pub(super) struct PageOptions {
    /// Stores byte code or WML in the interpreter, with the file's stem as its menu entry; can be repeated
    #[arg(id = "page", long = "page", value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub plugins: PluginOptions,
}

impl PageOptions {
    pub(super) fn store(&self, card: &mut Card) -> Result<()> {
        self.files.iter().try_for_each(|path| {
            let page = PageFile::read(path, &self.plugins.compiler())?;
            issue(card, |issuer| page.store(issuer)).map_err(|error| Error::file(path, error))
        })
    }
}

/// Wherever WML is compiled.
#[derive(Args)]
pub(super) struct PluginOptions {
    /// Names a plug-in of the card's for WML, as in cpi/sign=8001; can be repeated
    #[arg(long = "plugin", value_name = "SERVICE=HEX", value_parser = plugin)]
    table: Vec<(String, u16)>,
}

fn plugin(text: &str) -> Result<(String, u16), &'static str> {
    let pair = text
        .split_once('=')
        .filter(|(service, _)| service.starts_with("cpi/") || service.starts_with("ssp/"));
    let pair =
        pair.and_then(|(service, hex)| Some((service.into(), u16::from_str_radix(hex, 16).ok()?)));
    pair.ok_or("expected cpi/NAME or ssp/NAME, `=`, and two bytes in hex")
}

impl PluginOptions {
    pub(super) fn compiler(&self) -> Compiler {
        self.table.iter().fold(Compiler::new(), |compiler, (service, identifier)| {
            compiler.plugin(service, *identifier)
        })
    }
}

impl AppletOptions {
    pub(super) fn chosen(&self, catalogue: &Catalogue) -> Result<Vec<AnyApplet>> {
        if self.names.is_empty() {
            return Ok(catalogue.0.clone());
        }
        let for_pages = (!self.pages.files.is_empty()).then_some(Interpreter::NAME);
        self.names
            .iter()
            .map(String::as_str)
            .chain(for_pages)
            .map(|name| catalogue.find(name))
            .collect()
    }

    /// A new card with these applets and pages.
    pub(super) fn card(&self, catalogue: &Catalogue) -> Result<Card> {
        let mut card = Card::new();
        self.install(&mut card, catalogue, AnyApplet::parameters)?;
        self.pages.store(&mut card).map(|()| card)
    }

    /// Adds to the card of an image. An applet that was deleted comes back only if it is asked for.
    pub(super) fn add_named(&self, card: &mut Card, catalogue: &Catalogue) -> Result<()> {
        if !self.names.is_empty() {
            self.install(card, catalogue, AnyApplet::parameters)?;
        }
        self.pages.store(card)
    }

    /// As they would be typed, each with a space in front.
    pub(super) fn flags(&self) -> String {
        let applets = self.names.iter().map(|name| format!(" --applet {name}"));
        applets
            .chain(self.pages.files.iter().map(|file| format!(" --page {}", file.display())))
            .collect()
    }

    /// Installs those that the card lacks.
    pub(super) fn install(
        &self,
        card: &mut Card,
        catalogue: &Catalogue,
        parameters: impl Fn(&AnyApplet) -> InstallParameters,
    ) -> Result<()> {
        for applet in self.chosen(catalogue)? {
            if card.applets().iter().all(|installed| installed.name != applet.name()) {
                card.install_with(applet.clone(), parameters(&applet)).map_err(Error::input)?;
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
        let Some(path) = &self.image else { return self.applets.card(catalogue) };
        let image = ImageFile::lock(path)?;
        let (mut card, before) = if image.exists() {
            let mut card = image.read(&self.applets.chosen(catalogue)?)?;
            report_dormant(path, &card);
            let before = card.to_image()?;
            self.applets.add_named(&mut card, catalogue).map(|()| (card, before))?
        } else {
            (self.applets.card(catalogue)?, Vec::new())
        };
        if card.to_image()? != before {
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
    /// Has a folder, or a server such as 127.0.0.1:8000, stand for every host that the gateway is asked for
    #[arg(long, value_name = "FOLDER|ADDRESS")]
    site: Option<PathBuf>,
    /// Drives the card in the PC/SC reader with this in its name, and not an emulated one
    #[arg(long, value_name = "NAME", conflicts_with_all = ["image", "page"])]
    reader: Option<String>,
    #[arg(skip)]
    refused_codes: RefusedCodes,
    #[command(flatten)]
    pub trace: TraceOptions,
}

impl PhoneOptions {
    /// The phone, still switched off.
    pub(super) fn phone(&self, catalogue: &Catalogue, tracer: &Tracer) -> Result<Phone> {
        let mut builder =
            Phone::builder().card(self.card.card(catalogue)?).listener(tracer.listener());
        let sockets =
            self.allow_host.iter().map(String::as_str).fold(Sockets::new()?, Sockets::allow_host);
        let gateway = self.gateway(&sockets)?;
        builder = builder.sockets(sockets);
        if let Some(profile) = &self.profile {
            builder = builder.profile(profile.clone());
        }
        if let Some(class) = self.class {
            builder = builder.class(class);
        }
        if let Some(reader) = &self.reader {
            builder = builder.reader(Guarded::open(reader, self.refused_codes.clone())?);
        }
        let mut phone =
            catalogue.0.iter().cloned().fold(builder, crate::Builder::installable).assemble()?;
        let compiler = self.card.applets.pages.plugins.compiler();
        phone.set_gateway(gateway.compiler(compiler.clone()));
        phone.set_compiler(compiler);
        Ok(phone)
    }

    fn gateway(&self, sockets: &Sockets) -> Result<Gateway> {
        let Some(site) = &self.site else { return Ok(Gateway::new(Http::new(sockets))) };
        match site.to_string_lossy().parse() {
            Ok(server) => Ok(Gateway::new(Http::new(sockets).stand_in(server))),
            Err(_) if site.is_dir() => Ok(Gateway::new(Folder::new(site))),
            Err(_) => Err(Error::file(
                site,
                "it is neither a folder nor an address such as 127.0.0.1:8000",
            )),
        }
    }
}
