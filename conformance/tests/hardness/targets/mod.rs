//! What each fuzzer does with an input. The fuzzers and the tests share it.
//!
//! A finding is a panic, also one that the card hides, a hang, or a broken round trip.

mod card;
mod codec;
mod handset;
mod phone;

use stkit::api::AnyApplet;
use stkit::card::{Fault, Observation};
use stkit::gateway::interpreter::Interpreter;
use stkit::{Builder, Card, Phone};

pub use card::{apdus, images, install};
pub use codec::{messages, sdp};
pub use handset::replies;
pub use phone::{packets, pages, scenarios, wml};

fn applets() -> [AnyApplet; 9] {
    [
        stkit_hello::Hello.into(),
        stkit_wallet::Wallet.into(),
        stkit_reminder::Reminder.into(),
        stkit_call_guard::CallGuard.into(),
        stkit_multi_imsi::MultiImsi.into(),
        stkit_http_client::HttpClient.into(),
        stkit_web_server::WebServer.into(),
        stkit_nearby::Nearby.into(),
        Interpreter::new().into(),
    ]
}

fn full_card() -> Card {
    let mut card = Card::new();
    for applet in applets() {
        card.install(applet).unwrap();
    }
    card
}

fn assert_no_panic(observation: &Observation) {
    show(observation);
    let has_panicked = matches!(observation, Observation::Failed { fault: Fault::Panic(_), .. });
    assert!(!has_panicked, "{observation}");
}

/// A phone on the network in memory.
fn watched_phone() -> Builder {
    let builder = Phone::builder().step_limit(2000);
    builder.listener(|entry| entry.observations.iter().for_each(assert_no_panic))
}

/// Splits an input into steps: a byte that says what to do, a length, and that many bytes.
fn steps(mut input: &[u8]) -> impl Iterator<Item = (u8, &[u8])> {
    std::iter::from_fn(move || {
        let (&[kind, len], rest) = input.split_first_chunk()?;
        let data;
        (data, input) = rest.split_at(rest.len().min(len.into()));
        Some((kind, data))
    })
}

/// Puts a tag and a length in front of up to 255 bytes.
fn tagged(tag: u8, value: &[u8]) -> Vec<u8> {
    let long: &[u8] = if value.len() > 127 { &[0x81] } else { &[] };
    [&[tag], long, &[value.len() as u8], value].concat()
}

/// Formats a value, for the sake of the code that does so.
fn show(value: impl std::fmt::Display) {
    std::hint::black_box(value.to_string());
}
