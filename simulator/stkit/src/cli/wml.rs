//! `stkit wml`: from WML to byte code, and from that to a listing.

use std::path::PathBuf;

use clap::Subcommand;

use super::options::PluginOptions;
use super::{Exit, image, print};
use crate::gateway::{PageFile, listing};
use crate::text::printable;
use crate::{Error, Result};

#[derive(Subcommand)]
pub(super) enum Command {
    /// Compiles a deck to a page, which is named by the file's stem
    #[command(after_help = "Example:\n  stkit wml compile bank.wml -o bank.page")]
    Compile {
        /// The deck
        file: PathBuf,
        /// The file for the byte code
        #[arg(short, long, value_name = "FILE")]
        output: PathBuf,
        #[command(flatten)]
        plugins: PluginOptions,
    },
    /// Lists the byte code of a page, or of a deck
    #[command(after_help = "Example:\n  stkit wml dump bank.page")]
    Dump {
        /// The page or the deck
        file: PathBuf,
        #[command(flatten)]
        plugins: PluginOptions,
    },
}

pub(super) fn main(command: &Command) -> Result<Exit> {
    let (Command::Compile { file, plugins, .. } | Command::Dump { file, plugins }) = command;
    let page = PageFile::read(file, &plugins.compiler())?;
    let listing = listing(&page.code).map_err(|error| Error::file(file, error))?;
    match command {
        Command::Compile { output, .. } => {
            image::check_is_no_image(output)?;
            if output
                .canonicalize()
                .is_ok_and(|output| file.canonicalize().is_ok_and(|file| file == output))
            {
                return Err(Error::file(output, "it is the deck itself, and would be overwritten"));
            }
            std::fs::write(output, page.code).map_err(|error| Error::file(output, error))?;
        }
        Command::Dump { .. } => print(&printable(&listing))?,
    }
    Ok(Exit::Success)
}
