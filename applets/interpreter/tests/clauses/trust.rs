//! What a page from the network cannot do. The variables' own guards are in `variables`.

use stkit::api::prelude::Applet;
use stkit::api::wire::secured::{Algorithm, Keys, Spi};
use stkit_interpreter::Interpreter;

use crate::bench::{AUTHENTIC, Bench};
use crate::notation::{go, page, say};

const CALL: &str = "1C(10 00 83 86(81 21))";
const FETCH: &str = "15(80 10(11(12(13()))))";
/// A push that would leave a trace on the card, and on the screen.
const PUSH: &str = "04 00 01(02('p') 06('s') 09(14(40 0D(('a'))) 20(0D(('pushed')))))";

#[test]
fn an_unsecured_forged_or_replayed_push_does_nothing_at_all() {
    let mut bench = Bench::new();
    let (keys, other) = (bench.keys(), Keys::new(Algorithm::Aes, &[1; 16], &[2; 16]).unwrap());
    assert_eq!(bench.packet(AUTHENTIC, 5, &keys, PUSH).finish(), "pushed");
    let image = bench.card.to_image().unwrap();
    for (spi, counter, keys) in [
        (0x00, 6, &keys),
        (0x10, 6, &keys),
        (0x02, 6, &keys),
        (0x0A, 6, &keys),
        (0x12, 6, &other),
        (0x12, 5, &keys),
        (0x12, 4, &keys),
    ] {
        assert_eq!(
            bench.packet(Spi([spi, 0]), counter, keys, &PUSH.replace("'a'", "'b'")).finish(),
            ""
        );
        assert_eq!(bench.failures().len(), 1, "{spi:02X}, {counter}");
        assert!(bench.card.to_image().unwrap() == image);
    }
}

#[test]
fn an_installer_cannot_lower_the_security_of_pages() {
    let mut bench = Bench::with(Interpreter::new(), |card, applet| {
        let parameters = applet.parameters().minimum_security(0);
        card.install_with(applet, parameters).unwrap();
    });
    let keys = bench.keys();
    for spi in [0x00, 0x02, 0x0A] {
        assert_eq!(bench.packet(Spi([spi, 0]), 1, &keys, PUSH).finish(), "");
        assert!(bench.failures()[0].contains("checksum and a rising counter"));
    }
}

#[test]
fn a_packet_of_another_kind_is_not_rendered() {
    let mut bench = Bench::new();
    for data in ["04", &format!("01 00 {}", page(&say("a"))), &format!("05 00 {}", page(&say("a")))]
    {
        assert_eq!(bench.receive(data).finish(), "");
        assert!(bench.failures()[0].contains("holds no page"));
    }
}

#[test]
fn a_push_keeps_its_command_list_wherever_it_leads() {
    let mut bench = Bench::stored(&[&format!("01(02('stored') 09({CALL}))")]);
    assert_eq!(bench.start().finish(), "<10>");
    for codes in [
        CALL,
        &go("stored"),
        &format!("08(FFFF 22(20 {CALL} 0D(('A'))))"),
        "1C(20 00 03 81(01 10 00))",
        "1C(20 00 03 00(01 (01 10 00)))",
        "1C(20 00 03 02(81 83))",
    ] {
        assert_eq!(bench.push(&page(codes)).finish(), "6F0A", "{codes}");
    }
    bench.push(&page(FETCH)).reply(1, &page(CALL));
    assert_eq!(bench.finish(), "<13>|6F0A");
}

#[test]
fn a_push_cannot_show_its_texts_through_the_interpreters_own_commands() {
    let mut bench = Bench::new();
    bench.issue(|issuer| {
        issuer.allow_push_commands(&[]);
        Ok(())
    });
    for codes in [
        "20(0D(('mine')))",
        "21(80 0D(('mine')))",
        "15(80 10(0E(('mine'))))",
        "08(FFFF 0D(('mine')) 22(01))",
        "08(FFFF 22(00 0D(('mine'))) 22(01))",
    ] {
        assert_eq!(bench.push(&page(codes)).finish(), "6F0A", "{codes}");
    }
    bench.push(&page("15(80 10(11(12(13() 0D(('mine'))))))")).answer("00").shows("Please wait");
    bench.answer("20").expect("24 03 82 8F(01 'Quit') 8F(02 'Retry')");
}

#[test]
fn neither_a_push_nor_what_it_fetches_is_cached() {
    let mut bench = Bench::stored(&[&page(&go("q"))]);
    assert_eq!(bench.push("01(02('q') 09())").start().finish(), "6F02");
    assert_eq!(bench.push(&page(FETCH)).reply(1, "01(02('q') 09())").finish(), "<13>");
    assert_eq!(bench.start().finish(), "6F02");
}

#[test]
fn a_fetched_page_does_not_take_the_place_of_a_stored_one() {
    let mut bench = Bench::unit(FETCH);
    assert_eq!(bench.reply(1, "01(02('details') 09(20(0D(('fake')))))").finish(), "<13>|fake");
    bench.select("My details").shows("<24>");
}

#[test]
fn s6_1_1_3_1_only_a_stored_page_that_no_push_has_started_writes_the_users_variables() {
    let write = "14(29 0D(('a')))";
    let mut bench = Bench::stored(&[&page(FETCH), &format!("01(02('stored') 09({write}))")]);
    assert_eq!(bench.push(&page(write)).finish(), "6F04");
    assert_eq!(bench.push(&page(&go("stored"))).finish(), "6F04");
    assert_eq!(bench.start().reply(1, &page(write)).finish(), "<13>|6F04");
}
