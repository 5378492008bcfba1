//! What the conformance tests share: a terminal that speaks only literal bytes, and applets made of
//! closures.
//!
//! Card and handset use one codec, so their agreement proves little. Nothing here uses it: a test
//! writes out every byte that it sends and expects.

mod probe;
mod terminal;
pub mod workloads;

pub use probe::{Log, Probe};
pub use terminal::{Terminal, hex};

/// The settings of every property test: a fixed seed, and `cases` cases times `STKIT_LONG`.
///
/// `STKIT_LONG=100 cargo test` makes a long run, with the number as its seed.
pub fn property_config(cases: u32) -> proptest::test_runner::Config {
    let factor = std::env::var("STKIT_LONG")
        .map_or(1, |factor| factor.parse::<u32>().expect("STKIT_LONG is a number, such as 100"));
    proptest::test_runner::Config {
        cases: cases.saturating_mul(factor),
        rng_seed: proptest::test_runner::RngSeed::Fixed(factor.into()),
        failure_persistence: None,
        ..Default::default()
    }
}

/// The README's example runs as a test.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;

/// So do the ports of the Java applet.
#[cfg(doctest)]
#[doc = include_str!("../../docs/porting.md")]
struct Porting;

/// And the example of a secured packet.
#[cfg(doctest)]
#[doc = include_str!("../../docs/secured-packets.md")]
struct SecuredPackets;
