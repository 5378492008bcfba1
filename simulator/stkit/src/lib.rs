//! Test SIM toolkit applets with `cargo test`, on an emulated card in a virtual phone.
//!
//! Write an applet against [`stkit_api`], put it in a [`Phone`], and press keys:
//!
//! ```
//! # use stkit::api::prelude::*;
//! # struct Hello;
//! # impl Applet for Hello {
//! #     const NAME: &str = "hello";
//! #     type State = ();
//! #     fn install(&self, cx: &mut Context<()>) -> Result<()> {
//! #         cx.registry().init_menu_entry("Hello").map(drop)
//! #     }
//! #     async fn process_toolkit(&self, _: Event, cx: &mut Context<()>) -> Result<()> {
//! #         cx.send(DisplayText::new("Hello, world")).await
//! #     }
//! # }
//! let mut phone = stkit::Phone::with_applet(Hello)?;
//! phone.select("Hello")?;
//! assert_eq!(phone.text(), "Hello, world");
//! phone.play("ok \n expect idle")?;
//! # Ok::<(), stkit::Error>(())
//! ```
//!
//! The feature `cli`, which is on by default, adds the command line. Tests do not need it.

#![forbid(unsafe_code)]
#![warn(missing_debug_implementations)]

#[cfg(feature = "cli")]
pub mod cli;
mod error;
pub mod explore;
#[cfg(feature = "gateway")]
pub mod gateway;
mod input;
mod journal;
mod paths;
mod phone;
mod scenario;
mod sockets;
mod text;
mod trace;
mod view;

pub use error::{Error, ErrorKind, Result};
pub use explore::Explorer;
pub use journal::Entry;
pub use phone::{Builder, Peer, Phone};
pub use sockets::Sockets;
pub use stkit_api as api;
pub use stkit_framework::{self as card, Card};
pub use stkit_handset::{self as handset, Preset};
