//! What has to hold for any applets and any order of events.
//!
//! The runs are seeded. `STKIT_LONG=100` makes them a hundred times as long, with another seed.

mod availability;
mod filter;
mod machine;
mod ownership;
mod support;
