//! A phone for SIM toolkit cards, and as strict as a real one.
//!
//! It knows a card only as a [`Port`]: APDU in, APDU out. It reads no clock and opens no socket, so
//! a run repeats byte for byte. Most authors use it through `stkit::Phone`.
//!
//! Each action of a [`Handset`] returns once the card has no more to say, or has a question on the
//! [`Screen`].

#![forbid(unsafe_code)]
#![warn(missing_debug_implementations)]

mod activity;
mod capability;
mod error;
mod handset;
mod link;
pub mod network;
mod packet;
mod preset;
mod screen;

pub use activity::{Activity, Exchange};
pub use error::{Error, Result};
pub use handset::{Call, CallState, Handset, Settings};
pub use link::Port;
pub use packet::{Carrier, Packet};
pub use preset::Preset;
pub use screen::{Characters, Choice, InputRules, Prompt, Screen};
