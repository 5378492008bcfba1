//! The other end of the USAT Interpreter: a compiler for the WML of annex B of the draft of
//! TS 31.113, and a gateway that answers the card's requests with pages from the web.
//!
//! ```
//! let deck = b"<wml><card><p>Hi</p></card></wml>";
//! let page = stkit_gateway::Compiler::new().compile("hi", deck)?;
//! assert_eq!(page, b"\x01\x0D\x02\x02hi\x09\x07\x20\x05\x0D\x03\x02Hi");
//! # Ok::<(), stkit_gateway::CompileError>(())
//! ```
//!
//! It opens no socket: the web is a [`Web`] that the caller brings.

#![forbid(unsafe_code)]
#![warn(missing_debug_implementations)]

mod gateway;
mod listing;
mod submission;
mod web;
mod wml;

pub use gateway::Gateway;
pub use listing::{ListingError, listing};
pub use submission::link;
pub use url::Url;
pub use web::{Request, Response, Web};
pub use wml::{CompileError, Compiler, MAX_DECK};
