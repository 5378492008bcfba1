//! The byte codes that make proactive commands (§8.9, §8.13, §8.14).

use crate::bench::{Bench, run};
use crate::notation::{probe, say};

#[test]
fn s8_9_2_simple_tlvs_are_sent_as_they_are() {
    Bench::unit("1C(20 00 03 85('Hi') 0E(01))").expect("20 00 03 85('Hi') 0E(01)");
}

#[test]
fn s8_9_3_s8_9_4_an_indicator_becomes_a_simple_tlv() {
    let long = "a".repeat(100);
    Bench::unit(&format!("14(80 0D(('{long}'))) 1C(21 80 02 00(8D (04) C180 C080) 2B())"))
        .expect(&format!("21 80 02 8D 81C9 04 '{long}{long}' 2B00"));
}

#[test]
fn s8_9_1_the_behaviour_says_which_results_reach_the_handler() {
    for (head, result, expected) in [
        ("00", "00", "after"),
        ("00", "20", "handled"),
        ("00", "30", "handled"),
        ("02 80", "10", "after"),
        ("02 80", "20", "after"),
        ("02 80", "30", "after"),
        ("04 80", "10", "handled"),
        ("04 80", "20", "after"),
        ("04 80", "30", "handled"),
    ] {
        let codes = format!("08(103F 0D(('handled')) 22(01)) 9C({head} 20 00 03) {}", say("after"));
        assert_eq!(Bench::unit(&codes).answer(result).finish(), expected, "{head}, {result}");
    }
}

#[test]
fn s8_9_5_1_the_whole_response() {
    let mut bench = Bench::unit(&format!(
        "9C(0B 80 81 26 04 82) 1F(82 03 0C(81)) 1F(83 2D 0C(81)) {}",
        probe("80 82 83")
    ));
    assert_eq!(bench.answer("06 AD('en')").finish(), "Binary:06|Binary:06|Binary:656E");
}

#[test]
fn s8_9_5_2_the_first_object_after_the_result() {
    for (objects, expected) in [
        ("AD('en') 8D(04 'a')", "Binary:656E"),
        ("8D(04 'a')", "Default:61"),
        ("0D(00 61)", "Packed:61"),
        ("8D(08 0416)", "Ucs2:0416"),
        ("", "Binary:"),
    ] {
        let mut bench = Bench::unit(&format!("9C(08 81 26 04 82) {}", probe("81")));
        assert_eq!(bench.answer(&format!("00 {objects}")).finish(), expected);
    }
}

#[test]
fn s8_9_errors() {
    assert_eq!(run("1C(20 00)"), "6F01");
    assert_eq!(run("9C(06 80 20 00 03)"), "6F01");
    assert_eq!(run("1C(20 00 03 00())"), "6F01");
    assert_eq!(run("1C(20 00 03 00(85 C080))"), "6F05");
    assert_eq!(run(&format!("1C(20 00 03 85({}))", "41".repeat(250))), "6F09");
}

#[test]
fn s8_9_a_refusal_by_the_framework_is_6f0a() {
    let mut bench = Bench::unit("1C(25 00 82 85('Menu') 8F(01 'x'))");
    assert_eq!(bench.finish(), "6F0A");
    assert_eq!(bench.failures().len(), 1);
}

#[test]
fn s8_13_the_dcs_is_that_of_the_inline_value() {
    for (kind, dcs) in [("00", "04"), ("01", "00"), ("02", "04"), ("03", "08")] {
        Bench::unit(&format!("20(8D({kind} (0041)))")).expect(&format!("21 81 02 8D({dcs} 0041)"));
    }
    assert_eq!(run("20(8D(04 ('a')))"), "6F01");
}

#[test]
fn s8_13_a_long_text_is_shown_in_parts() {
    let (full, word) = ("a".repeat(239), "b".repeat(200));
    assert_eq!(run(&say(&full)), full);
    assert_eq!(run(&say(&format!("{word} {word}"))), format!("{word} |{word}"));
    assert_eq!(Bench::unit(&say(&format!("{word} {word}"))).answer("10").finish(), "");
    Bench::unit(&format!("20(8D(03 ({})))", "0416".repeat(120)))
        .expect(&format!("21 81 02 8D(08 {})", "0416".repeat(119)))
        .answer("00")
        .expect("21 81 02 8D(08 0416)");
}

#[test]
fn s8_14_the_attributes_make_the_qualifier_and_the_least_length() {
    for (bits, qualifier, least) in [("00", "00", "00"), ("01", "02", "00"), ("3E", "01", "0F")] {
        Bench::unit(&format!("A1({bits} 80 0D(('?')))"))
            .expect(&format!("23 {qualifier} 82 8D(04 '?') 91({least} FF)"));
    }
}

#[test]
fn s8_14_s7_6_the_answer_has_the_type_of_its_dcs() {
    for (answer, expected) in
        [("04 '12'", "Default:3132"), ("08 0416", "Ucs2:0416"), ("", "Default:")]
    {
        let mut bench = Bench::unit(&format!("21(80 0D(('?')) 0E(('7'))) {}", probe("80")));
        bench.expect("23 00 82 8D(04 '?') 91(00FF) 17(04 '7')");
        assert_eq!(bench.answer(&format!("00 8D({answer})")).finish(), expected);
    }
}

#[test]
fn s8_14_a_default_text_that_does_not_fit_is_left_out() {
    let ask = |len| Bench::unit(&format!("21(80 0D(('?')) 0E(('{}')))", "a".repeat(len)));
    ask(232).expect(&format!("23 00 82 8D(04 '?') 91(00FF) 17(04 '{}')", "a".repeat(232)));
    ask(233).expect("23 00 82 8D(04 '?') 91(00FF)");
}
