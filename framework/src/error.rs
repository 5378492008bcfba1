use stkit_api::install::{Aid, ParameterError, Tar};
use stkit_api::wire::object::ItemId;
use thiserror::Error;

use crate::Fault;

/// Why an applet cannot be installed, locked or deleted. The card is then as it was.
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
    Install {
        /// The applet's name.
        applet: &'static str,
        /// What happened.
        fault: Fault,
    },
    /// No applet has this AID.
    #[error("no applet has the AID {0}")]
    NotInstalled(Aid),
    /// The applet is waiting for the terminal's response to a command.
    #[error("the applet {0} is in the middle of a proactive session")]
    InSession(Aid),
}

impl CardError {
    /// The status word that a physical card would give the INSTALL, SET STATUS or DELETE command.
    pub const fn status(&self) -> stkit_api::wire::apdu::Status {
        stkit_api::wire::apdu::Status(match self {
            Self::NotInstalled(_) => 0x6A88,
            Self::InSession(_) => 0x6985,
            _ => 0x6A80,
        })
    }
}
