//! What it costs to take an event through the card.

#![allow(missing_docs, reason = "criterion's macros write undocumented functions")]

use std::hint::black_box;

use criterion::{Criterion, criterion_group, criterion_main};
use stkit_api::prelude::*;
use stkit_api::wire::apdu::Status;
use stkit_conformance::hex;
use stkit_framework::Card;

/// Makes a DISPLAY TEXT of 149 bytes.
const TEXT: &str = "A text of some length, to give the card about as much to do as a real applet would \
                    when it tells its user the state of their accounts";

struct Teller;

impl Applet for Teller {
    const NAME: &str = "teller";
    type State = ();

    fn install(&self, cx: &mut Context<()>) -> Result<()> {
        cx.registry().init_menu_entry("Tell").map(drop)
    }

    async fn process_toolkit(&self, _: Event, cx: &mut Context<()>) -> Result<()> {
        cx.send(DisplayText::new(black_box(TEXT))).await
    }
}

fn round(criterion: &mut Criterion) {
    let mut card = Card::new();
    card.install(Teller).expect("the applet installs");
    card.transmit(&hex("80 10 0000 04 FFFFFFFF"));
    card.transmit(&hex("80 12 0000 00"));
    card.transmit(&hex("80 14 0000 0C 8103012500 82028281 830100"));

    let exchanges = [
        (hex("80 C2 0000 09 D3 07 82020181 900180"), Status(0x9195)),
        (hex("80 12 0000 95"), Status::OK),
        (hex("80 14 0000 0C 8103012180 82028281 830100"), Status::OK),
    ];
    criterion.bench_function("round: ENVELOPE, FETCH, TERMINAL RESPONSE", |bencher| {
        bencher.iter(|| {
            for (apdu, status) in &exchanges {
                assert_eq!(card.transmit(black_box(apdu)).status, *status);
            }
        });
    });
}

criterion_group!(benches, round);
criterion_main!(benches);
