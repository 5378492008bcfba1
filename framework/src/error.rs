use alloc::string::String;

use stkit_api::install::{Aid, ParameterError, Tar};
use stkit_api::wire::object::{FilePath, ItemId};
use thiserror::Error;

use crate::Fault;

/// Why the issuer cannot change the card so. The card is then as it was.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum CardError {
    /// An install parameter is invalid.
    #[error(transparent)]
    Parameter(#[from] ParameterError),
    /// Another applet has this AID.
    #[error("AID: {0} is in use; a second instance of an applet needs an AID of its own")]
    AidInUse(Aid),
    /// Another application has this TAR.
    #[error("TARs: {0} is in use")]
    TarInUse(Tar),
    /// Another menu entry has this item identifier.
    #[error("menu entries: item identifier {:02X} is in use", .0.0)]
    ItemInUse(ItemId),
    /// The applet's own `install` went wrong.
    #[error("the installation of `{applet}` {fault}")]
    #[non_exhaustive]
    Install {
        /// The applet's name.
        applet: &'static str,
        /// What happened.
        fault: Fault,
    },
    /// The issuer's code for this applet went wrong.
    #[error("configuring `{applet}` {fault}")]
    #[non_exhaustive]
    Configure {
        /// The applet's name.
        applet: &'static str,
        /// What happened.
        fault: Fault,
    },
    /// No applet of this name is installed and awake.
    #[error("`{0}` is not on the card")]
    NoSuchApplet(&'static str),
    /// No applet has this AID.
    #[error("no applet has the AID {0}")]
    NotInstalled(Aid),
    /// The applet is waiting for the terminal's response to a command.
    #[error("the applet {0} is in the middle of a proactive session")]
    InSession(Aid),
    /// The applet is to be granted a key set that the card does not have.
    #[error("key sets: the card has no key set {0}")]
    NoKeySet(u8),
    /// The card cannot hold this file there.
    #[error("file {path}: {problem}")]
    #[non_exhaustive]
    File {
        /// Where it was to go.
        path: FilePath,
        /// Why not.
        problem: &'static str,
    },
    /// The card's image cannot be made or written, for this reason.
    #[error("the card cannot be saved: {0}")]
    Save(String),
}

impl CardError {
    /// The status word that a physical card would give the INSTALL, SET STATUS or DELETE command.
    pub const fn status(&self) -> stkit_api::wire::apdu::Status {
        stkit_api::wire::apdu::Status(match self {
            Self::NotInstalled(_) | Self::NoSuchApplet(_) => 0x6A88,
            Self::InSession(_) => 0x6985,
            Self::Save(_) => 0x6581,
            _ => 0x6A80,
        })
    }
}
