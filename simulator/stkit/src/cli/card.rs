//! `stkit card`: card images.

use std::path::{Path, PathBuf};

use clap::Subcommand;
use stkit_api::install::Aid;
use stkit_api::wire::Hex;
use stkit_framework::Card;
use stkit_framework::files::Code;

use super::image::ImageFile;
use super::options::{AppletOptions, PageOptions, report_dormant};
use super::profile::Profile;
use super::{Exit, print};
use crate::phone::{Catalogue, aid_of};
use crate::scenario::Argument;
use crate::{Error, Result, view};

#[derive(Subcommand)]
pub(super) enum Command {
    /// Makes an image. It never overwrites one
    #[command(
        after_help = "Example:\n  stkit card new my.card --applet wallet --profile issuer.toml"
    )]
    New {
        /// The image
        file: PathBuf,
        /// The ICCID, IMSI, codes, keys and files that differ from the default card's
        #[arg(long, value_name = "TOML")]
        profile: Option<PathBuf>,
        #[command(flatten)]
        applets: AppletOptions,
    },
    /// Applies a profile to an image, or stores pages in it
    #[command(
        after_help = "Example:\n  stkit card update my.card --profile changes.toml --page news.wml"
    )]
    Update {
        /// The image
        file: PathBuf,
        /// What is to change
        #[arg(long, value_name = "TOML", required_unless_present = "page")]
        profile: Option<PathBuf>,
        #[command(flatten)]
        pages: PageOptions,
    },
    /// Lists the applets, codes, key sets and files of an image
    #[command(after_help = "Example:\n  stkit card show my.card --keys")]
    Show {
        /// The image
        file: PathBuf,
        /// Shows the keys too
        #[arg(long)]
        keys: bool,
    },
    /// Installs an applet on an image
    #[command(after_help = "Example:\n  stkit card install my.card hello --aid F001020304")]
    Install {
        /// The image
        file: PathBuf,
        /// The applet's name
        applet: String,
        /// An AID other than the applet's own
        #[arg(long, value_name = "HEX")]
        aid: Option<Aid>,
        /// The parameters of an INSTALL command
        #[arg(long, value_name = "HEX")]
        parameters: Option<String>,
    },
    /// Deletes an applet from an image, with its state
    #[command(after_help = "Example:\n  stkit card delete my.card hello")]
    Delete {
        /// The image
        file: PathBuf,
        /// The applet's name or AID
        applet: String,
    },
}

pub(super) fn main(command: &Command, catalogue: &Catalogue) -> Result<Exit> {
    match command {
        Command::New { file, profile, applets } => {
            let image = ImageFile::lock(file)?;
            if image.exists() {
                return Err(Error::file(file, "it exists already")
                    .help("choose another name, or remove it"));
            }
            let (mut card, profile) =
                (Card::new(), profile.as_deref().map(Profile::read).transpose()?);
            profile.iter().try_for_each(|profile| profile.personalise(&mut card))?;
            applets.install(&mut card, catalogue, |applet| {
                profile.as_ref().map_or(applet.parameters(), |profile| profile.parameters(applet))
            })?;
            profile.iter().try_for_each(|profile| {
                profile.configure(&mut card, &applets.pages.plugins.compiler())
            })?;
            applets.pages.store(&mut card)?;
            image.save(&card)
        }
        Command::Update { file, profile, pages } => change(file, catalogue, |card| {
            if let Some(profile) = profile.as_deref().map(Profile::read).transpose()? {
                profile.check_is_update()?;
                profile.personalise(card)?;
                profile.configure(card, &pages.plugins.compiler())?;
            }
            pages.store(card)
        }),
        Command::Show { file, keys } => {
            print(&describe(&ImageFile::lock(file)?.read(&catalogue.0)?, *keys))
        }
        Command::Install { file, applet, aid, parameters } => change(file, catalogue, |card| {
            let applet = catalogue.find(applet)?;
            let mut given = applet.parameters();
            if let Some(hex) = parameters {
                given = given.with_bytes(&Vec::parse(hex)?)?;
            }
            given.aid = aid.clone().or(given.aid);
            Ok(card.install_with(applet, given).map(drop)?)
        }),
        Command::Delete { file, applet } => {
            change(file, catalogue, |card| Ok(card.delete(&aid_of(card, applet)?)?))
        }
    }
    .map(|()| Exit::Success)
}

fn change(
    file: &Path,
    catalogue: &Catalogue,
    change: impl FnOnce(&mut Card) -> Result<()>,
) -> Result<()> {
    let image = ImageFile::lock(file)?;
    let mut card = image.read(&catalogue.0)?;
    change(&mut card).map_err(Error::of_input)?;
    report_dormant(file, &card);
    image.save(&card)
}

fn describe(card: &Card, shows_keys: bool) -> String {
    let attempts = [
        ("CHV1", Code::Chv1),
        ("CHV2", Code::Chv2),
        ("PUK1", Code::Unblock1),
        ("PUK2", Code::Unblock2),
        ("ADM", Code::Adm),
    ];
    let attempts =
        attempts.map(|(name, code)| format!("{name} {}", card.attempts_left(code))).join(", ");
    let chv1 = if card.is_chv1_enabled() { "enabled" } else { "disabled" };
    let key_sets = card.key_sets().into_iter().map(|set| {
        let keys = match shows_keys {
            true => format!("KIc {:X}, KID {:X}", Hex(set.keys.kic()), Hex(set.keys.kid())),
            false => "keys hidden".into(),
        };
        format!(
            "{:<2} {}, counters {} in and {} out, {keys}\n",
            set.number,
            set.keys.algorithm(),
            set.received,
            set.sent
        )
    });
    format!(
        "# Applets\n{}\n# Codes\nCHV1 is {chv1}. Attempts left: {attempts}\n\n# Key sets\n{}\n# Files\n{}",
        view::registry(&card.applets()),
        key_sets.collect::<String>(),
        view::files(&card.files()),
    )
}
