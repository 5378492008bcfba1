//! No page hangs the card, or crashes the interpreter.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::bench::{Bench, run};
use crate::notation::{bytes, go, hex, page};

#[test]
fn a_loop_of_byte_codes_gets_more_time_and_is_then_stopped() {
    for codes in ["99(01)", &go("p"), "14(80 0D()) 1A(80 10(0C(80) 11(0B('p'))))"] {
        assert_eq!(run(codes), format!("{}6F08", "<02>|".repeat(9)), "{codes}");
    }
}

#[test]
fn a_loop_of_commands_that_the_user_does_not_answer_is_stopped() {
    for (codes, result) in [
        ("1C(20 00 03) 99(01)", "00"),
        ("A0(01 0D(('a'))) 99(01)", "00"),
        ("1C(21 81 02 8D(04 'a') 2B()) 99(01)", "00"),
        ("15(80 10(11(92(02 13())))) 99(01)", "00"),
        ("08(00FF 22(03)) 20(0D(('a')))", "12"),
        ("08(00FF 22(03)) 20(0D(('a')))", "10"),
        ("08(00FF 22(03)) 15(80 10(11(12(13()))))", "00"),
    ] {
        let transcript = Bench::unit(codes).finish_with(|_| result.into());
        assert!(transcript.ends_with("6F08") || transcript.ends_with("6F0B"), "{codes}");
    }
}

#[test]
fn a_loop_that_the_user_answers_goes_on() {
    let mut bench = Bench::unit("20(0D(('a'))) 99(01)");
    (0..1000).for_each(|_| _ = bench.answer("00").shows("a"));
}

#[test]
fn loops_of_errors_and_of_handlers_end() {
    for (codes, last) in [
        ("08(FFFF 22(20 0B('p') 0D(('A'))))", "6F08"),
        ("08(FFFF 22(20 0B('p') 0D(('A')))) 19()", "6F0"),
        ("08(FFFF 22(20 0B('nowhere') 0D(('A'))))", "6F0"),
        ("08(FFFF 22(20 14() 0D(('A'))))", "6F01"),
        ("08(FFFF 0D(C080) 22(03))", "6F05"),
        ("08(1010 22(20 0B('p') 0D(('A')))) 1B()", "6F08"),
    ] {
        let transcript = Bench::unit(codes).finish_with(|_| "12".into());
        assert!(transcript.rsplit('|').next().unwrap().starts_with(last), "{codes}");
    }
}

#[test]
fn the_user_can_leave_a_loop_of_errors() {
    let mut bench = Bench::unit("08(FFFF 22(20 0B('p') 0D(('A')))) 19()");
    assert_eq!(bench.shows("6F02").answer("00").shows("6F02").answer("10").finish(), "");
}

#[test]
fn heavy_steps_use_up_the_budget_sooner() {
    let copies = format!("14(80 0D(('{}')) {})", "a".repeat(4000), "81 0C(80)".repeat(1000));
    let modifiers: String =
        (0..1000).map(|n| format!("08({:04X} 22(00))", 0x40FF - n % 150)).collect();
    let pairs = format!("14({})", "80 0D()".repeat(2500));
    for heavy in [copies, modifiers, pairs] {
        let transcript = run(&format!("{heavy} 1D(8000 0F(0D())) 99(01)"));
        assert!(transcript.ends_with("6F08") && transcript.matches("Default:").count() < 400);
    }
}

#[test]
fn a_value_that_keeps_doubling_runs_out_of_memory() {
    let doubling = "01(02('p') 89(04 14(80 0D(('a')))) 09(14(80 0C(80 80)) 99(01)))";
    assert_eq!(Bench::new().push(doubling).finish(), "6F03");
}

const PARTS: &[&str] = &[
    "14(80 0D(('ab')) 81 8D(03 (0416)) 82 0C(80 81))",
    "14(40 0C(C8 00))",
    "15(80 0D(('T')) 10(0E(C080) 0D(('v')) 11(0B('#b'))) 10(0E(('y'))))",
    "15(80 10(11(0B('p'))))",
    "15(80 10(11(92(01 13(('u') C080) 0D(('w'))))))",
    "16(81 80 01 01)",
    "19()",
    "99(01)",
    "1A(80 10(0C(81) 11(0C(C8))) 11(0B('details')))",
    "1B(0C(80))",
    "9C(0A 80 81 21 80 02 00(8D (04) C080))",
    "1D(FF08 0F(0C(80 81) 0D(('0')) 0D()) 0C(82))",
    "1D(FF05 0F(0C(80)) 0C(82))",
    "1E(81 0C(80 04))",
    "1F(81 0D 0C(80))",
    "20(8D(01 (C834) C0C8))",
    "A1(07 80 0D(('?')) 0E(C080))",
    "08(FFFF 0D(('n')) 22(20 0B('#b') 0D(('B'))) 22(03))",
    "88(01 103F A2(01 21 20(0D(('h'))) 0D(('H'))))",
    "88(03 000F 22(00))",
];

/// Sound pages, some with bytes changed, and byte codes with any content.
fn pages() -> impl Strategy<Value = Vec<u8>> {
    let random = (0x08..0x23_u8, prop::collection::vec(any::<u8>(), 0..12))
        .prop_map(|(tag, value)| format!("{tag:02X}({})", hex(&value)));
    let part = prop_oneof![9 => select(PARTS).prop_map(String::from), 1 => random];
    let unit = prop::collection::vec(part, 0..6).prop_map(|parts| parts.concat());
    let changes = prop::collection::vec(any::<(Index, u8)>(), 0..3);
    (0..8_u8, unit.clone(), unit, changes).prop_map(|(bits, first, second, changes)| {
        let mut page = bytes(&format!(
            "81(0{bits} 02('p') 06('s') 07(('#b'))
                89(04 14(80 0D(('1')) 81 0D(('2'))) {first}) 89(0{bits} 0A('b') {second}))"
        ));
        changes.into_iter().for_each(|(place, byte)| *place.get_mut(&mut page) = byte);
        page
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 512,
        rng_seed: RngSeed::Fixed(31113),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_page_ends_once_the_user_has_gone(
        fetched in pages(),
        results in prop::collection::vec(select(&["00", "00", "00", "10", "11", "13", "20", "30"][..]), 0..12),
    ) {
        let mut bench = Bench::stored(&["01(02('start') 09(15(80 10(11(12(13()))))))"]);
        let mut results = results.into_iter();
        bench.start().reply(1, &hex(&fetched)).answer("00");
        bench.finish_with(|_| format!("{} 8D(04 '12') 90(01)", results.next().unwrap_or("12")));
        // A changed byte can make a command that the framework keeps to itself.
        let failures = bench.failures();
        prop_assert!(failures.iter().all(|failure| failure.contains("refused")), "{failures:?}");
        prop_assert_eq!(bench.push(&page("20(0D(('alive')))")).finish(), "alive");
    }
}
