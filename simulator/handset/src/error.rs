use stkit_api::wire::apdu::{Instruction, Status};
use stkit_api::wire::{DecodeError, EncodeError};
use thiserror::Error;

/// The result of an action of the handset.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why the handset could not do as it was asked.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The action does not suit the screen or the state of the phone. Nothing has changed.
    #[error("{0}")]
    Impossible(String),
    /// What the user or the network wants to send cannot be coded. Nothing has changed.
    #[error(transparent)]
    Encode(#[from] EncodeError),
    /// It is more than the handset holds, or does at once.
    #[error("{0}")]
    Limit(String),
    /// The card cannot be reached.
    #[error("the card cannot be reached: {0}")]
    Port(String),
    /// The card refused an APDU that it has to accept.
    #[error("the card answered {0} with {1}")]
    Status(Instruction, Status),
    /// The card's response data cannot be read.
    #[error("the card's answer cannot be read: {0}")]
    Decode(#[from] DecodeError),
    /// The card kept the handset at work for this many steps without waiting for anything.
    #[error("the card is still sending commands after {0}; is an applet in a loop?")]
    Endless(u32),
}

impl Error {
    pub(crate) fn impossible(why: impl Into<String>) -> Self {
        Self::Impossible(why.into())
    }
}
