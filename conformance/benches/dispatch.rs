//! The benchmarks of `docs/performance.md`. Run them with `cargo bench -p stkit-conformance`.

#![allow(missing_docs, reason = "criterion's macros write undocumented functions")]

use std::future::poll_fn;
use std::hint::black_box;
use std::task::{Poll, Waker};

use criterion::{BatchSize, BenchmarkId, Criterion, criterion_group, criterion_main};
use stkit::Phone;
use stkit_api::AnyApplet;
use stkit_api::install::{Aid, MenuSlot};
use stkit_api::prelude::*;
use stkit_conformance::workloads::{self, exchange, switch_on};
use stkit_conformance::{Probe, hex};
use stkit_framework::Card;
use stkit_interpreter::{Interpreter, Issuer, Reference};
use stkit_wallet::Wallet;

const SELECTION: &[u8] = b"\x80\xC2\0\0\x09\xD3\x07\x82\x02\x01\x81\x90\x01\x80";

fn operations(criterion: &mut Criterion) {
    let mut card = workloads::teller();
    criterion.bench_function("floor", |bencher| bencher.iter(floor));
    criterion.bench_function("round", |bencher| bencher.iter(|| workloads::round(&mut card)));
    criterion.bench_function("status", |bencher| bencher.iter(|| workloads::status(&mut card)));
    criterion.bench_function("read", |bencher| bencher.iter(|| workloads::read(&mut card)));
    criterion.bench_function("create", |bencher| bencher.iter(workloads::create));
}

/// A bare boxed future that is suspended and resumed once.
fn floor() {
    let mut has_waited = false;
    let wait = poll_fn(move |_| {
        if std::mem::replace(&mut has_waited, true) { Poll::Ready(()) } else { Poll::Pending }
    });
    let mut task: std::pin::Pin<Box<dyn Future<Output = ()>>> = black_box(Box::pin(wait));
    let mut cx = std::task::Context::from_waker(Waker::noop());
    assert!(task.as_mut().poll(&mut cx).is_pending() && task.as_mut().poll(&mut cx).is_ready());
}

/// A card with this many applets that do nothing, each with an AID of its own.
fn crowd(
    count: u8,
    install: fn(&mut Context<Vec<u32>>) -> Result<()>,
    menu: fn(u8) -> Vec<MenuSlot>,
) -> Card {
    let (mut card, applet) =
        (Card::new(), AnyApplet::from(Probe::new(install, async |_, _| Ok(()))));
    for number in 0..count {
        let aid = Aid::new(&[0xF0, 0, 0, 0, number]).expect("it has five bytes");
        card.install_with(applet.clone(), InstallParameters::default().aid(aid).menu(menu(number)))
            .expect("it installs");
    }
    switch_on(&mut card);
    card
}

fn routing(criterion: &mut Criterion) {
    let no_service = hex("80 C2 0000 0C D6 0A 990103 82028281 9B0102");
    for count in [1, 8, 64] {
        let mut card =
            crowd(count, |cx| cx.registry().set_event(Event::LocationStatus), |_| Vec::new());
        criterion.bench_function(&format!("fan-out/{count}"), |bencher| {
            bencher.iter(|| exchange(&mut card, &no_service, 0, 0x9000))
        });
    }
    let mut group = criterion.benchmark_group("targeted");
    for count in [1, 20, 200] {
        // Only the first has a place in the menu, which could not hold 200.
        let install = |cx: &mut Context<_>| {
            cx.registry()
                .init_menu_entry("A")
                .map(drop)
                .or_else(|_| cx.registry().set_event(Event::LocationStatus))
        };
        let mut card =
            crowd(count, install, |number| vec![MenuSlot::default(); usize::from(number == 0)]);
        group.bench_function(BenchmarkId::from_parameter(count), |bencher| {
            bencher.iter(|| exchange(&mut card, SELECTION, 0, 0x9000))
        });
    }
}

/// The filter at its slowest: a guarded command, which it has to read closely, and refuses.
fn filter(criterion: &mut Criterion) {
    let install = |cx: &mut Context<_>| cx.registry().init_menu_entry("A").map(drop);
    let mut card = Card::new();
    let refused = async |_, cx: &mut Context<_>| {
        let sent = cx.send(TimerManagement::stop(TimerId(1))).await;
        assert_eq!(sent, Err(ToolkitError::CommandNotAllowed.into()));
        Ok(())
    };
    card.install(Probe::new(install, refused)).expect("it installs");
    card.observe(|seen| assert!(!matches!(seen, stkit_framework::Observation::Failed { .. })));
    switch_on(&mut card);
    criterion.bench_function("filter", |bencher| {
        bencher.iter(|| exchange(&mut card, SELECTION, 0, 0x9000))
    });
}

fn secured_packet(criterion: &mut Criterion) {
    let envelope = workloads::secured_envelope();
    criterion.bench_function("secured packet", |bencher| {
        bencher.iter_batched_ref(
            Card::new,
            |card| workloads::take_packet(card, &envelope),
            BatchSize::SmallInput,
        );
    });
}

/// 500 byte codes that each set a variable.
fn interpreter(criterion: &mut Criterion) {
    let page =
        [hex("01 82 0FA7 02 01 70 09 82 0FA0"), hex("14 06 80 0D 03 02 4869").repeat(500)].concat();
    let mut card = Card::new();
    card.install(Interpreter::new()).expect("it installs");
    let stored = card.configure::<Interpreter, _>(|cx| {
        let mut issuer = Issuer::new(cx);
        issuer
            .store_page(&page)
            .and_then(|id| issuer.link_menu("My details", Reference::anchor(id)))
    });
    stored.expect("the page is sound");
    switch_on(&mut card);
    criterion.bench_function("500 byte codes", |bencher| {
        bencher.iter(|| exchange(&mut card, SELECTION, 0, 0x9000))
    });
}

fn dialogue(criterion: &mut Criterion) {
    let pay = |phone: &mut Phone| -> stkit::Result<()> {
        phone.select("Wallet")?;
        phone.select("Send money")?;
        phone.input("5550100")?;
        phone.input("25")?;
        phone.select("Send")?;
        phone.input("1234")?;
        assert_eq!(phone.text(), "Sent. The bank will reply.");
        phone.ok()
    };
    criterion.bench_function("payment through the handset", |bencher| {
        let phone = || Phone::with_applet(Wallet).expect("it starts");
        bencher.iter_batched_ref(
            phone,
            |phone| pay(phone).expect("it pays"),
            BatchSize::SmallInput,
        );
    });
}

criterion_group!(benches, operations, routing, filter, secured_packet, interpreter, dialogue);
criterion_main!(benches);
