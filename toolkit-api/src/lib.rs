//! Write SIM toolkit applets in Rust.
//!
//! This crate is all that an applet sees. Implement [`Applet`], and do everything else through the
//! [`Context`] that the card hands you:
//!
//! ```
//! use stkit_api::prelude::*;
//!
//! pub struct Greeter;
//!
//! impl Applet for Greeter {
//!     const NAME: &str = "greeter";
//!     type State = ();
//!
//!     fn install(&self, cx: &mut Context<()>) -> Result<()> {
//!         cx.registry().init_menu_entry("Greet")?;
//!         Ok(())
//!     }
//!
//!     async fn process_toolkit(&self, _: Event, cx: &mut Context<()>) -> Result<()> {
//!         let name = cx.send(GetInput::new("Your name?").length(1..=20)).await?;
//!         cx.send(DisplayText::new(format!("Hello, {name}"))).await
//!     }
//! }
//! ```
//!
//! There are two layers. Above are the typed [commands](wire::command) that [`Context::send`]
//! takes. Below are the classes of GSM 03.19 under their own names: [`ToolkitRegistry`],
//! [`MeProfile`], [`SimView`](files::SimView) and the [handlers](handler). Each of their methods can be searched for by its
//! Java name. The card's command filter reads the final bytes, so it treats both layers alike.

#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_debug_implementations)]

extern crate alloc;

#[macro_use]
pub mod wire;

mod applet;
mod channel;
mod command;
mod context;
mod error;
mod event;
pub mod files;
pub mod handler;
#[doc(hidden)]
pub mod host;
pub mod install;
mod key_set;
mod memory;
mod modes;
mod profile;
mod registry;
mod stored;

pub use applet::{AnyApplet, Applet};
pub use channel::Channel;
pub use command::{Command, Expecting, Opened, Question, Received};
pub use context::Context;
pub use error::{Error, OrBack, Result, ToolkitError};
pub use event::Event;
pub use key_set::KeySet;
pub use modes::Polling;
pub use profile::{Facility, MeProfile};
pub use registry::{MenuEntry, ToolkitRegistry};

/// What most applets use.
pub mod prelude {
    pub use core::time::Duration;

    pub use crate::files::{Record, SimViewError};
    pub use crate::handler::{Acknowledgement, EditHandler, ViewHandler};
    pub use crate::install::{InstallParameters, Tar};
    pub use crate::wire::envelope::{self, Verdict};
    pub use crate::wire::object::{
        Address, ChannelId, CommandType, Device, FileId, GeneralResult, ItemId, ServiceId, TimerId,
        Tone,
    };
    pub use crate::wire::secured::Spi;
    pub use crate::wire::{Tag, alphabet::Dcs, command::*};
    pub use crate::{Applet, Channel, Context, Error, Event, Facility, MenuEntry, OrBack, Polling};
    pub use crate::{Result, ToolkitError};
}
