//! A SIM card that runs toolkit applets as GSM 03.19 lays down: APDU in, APDU out.
//!
//! The card reads no clock and touches no disk or socket. It answers both class `A0` (SIM) and
//! classes `00` and `80` (UICC).
//!
//! ```
//! use stkit_framework::Card;
//!
//! let mut card = Card::new();
//! let response = card.transmit(&[0x80, 0xF2, 0x00, 0x0C]); // STATUS
//! assert_eq!(response.to_vec(), [0x90, 0x00]);
//! ```
//!
//! Comments such as `TRG-12` name a rule in the project's `docs/framework.md`.

#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_debug_implementations)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod availability;
mod card;
mod dispatch;
mod error;
pub mod files;
mod filter;
mod image;
mod isolate;
mod key_sets;
mod observation;
mod reassembly;
mod refusal;
mod registry;
mod request;
mod route;
mod runtime;

pub use card::{Card, Response};
pub use error::CardError;
pub use image::{ImageError, MAX_IMAGE_LEN};
pub use key_sets::KeySetInfo;
pub use observation::{Dropped, Fault, Forbidden, Observation, Unheard};
pub use registry::{AppletInfo, Dormancy, MenuEntryInfo};
