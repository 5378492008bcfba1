//! The values of data objects (TS 102 223 §8).

mod basic;
mod channel;
mod dialling;
mod display;
mod network;
mod text;
mod time;

pub use basic::*;
pub use channel::*;
pub use dialling::*;
pub use display::*;
pub use network::*;
pub use text::*;
pub use time::*;
