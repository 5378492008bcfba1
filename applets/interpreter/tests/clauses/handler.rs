//! The terminal response handler and its modifiers (§4.3, §7.1.8, §7.2.3).

use crate::bench::{Bench, run};
use crate::notation::{go, say};

const TO_X: &str = "22(20 0B('#x') 0D(('X')))";
const TO_Y: &str = "22(21 11(0B('#y')) 0D(('Y')))";

/// Gives this result to the "ask" of a page with these modifiers. Before it was "before".
fn answered(of_page: &str, of_unit: &str, result: &str) -> Bench {
    let [before, ask, next, x, y] = ["before", "ask", "next", "x", "y"].map(say);
    let mut bench = Bench::stored(&[&format!(
        "01(02('p') {of_page} 89(04 {before}) 09({of_unit} {ask} {next})
            09(0A('x') {x}) 09(0A('y') {y}))"
    )]);
    bench.start().answer("00").shows("ask").answer(result);
    bench
}

/// The same, with the modifiers at the level of the page, and at that of the unit.
fn at_both_levels(modifiers: &str, result: &str) -> [Bench; 2] {
    [answered(modifiers, "", result), answered("", modifiers, result)]
}

#[track_caller]
fn check(modifiers: &str, result: &str, expected: &str) {
    for mut bench in at_both_levels(modifiers, result) {
        assert_eq!(bench.finish(), expected, "{result} with {modifiers}");
    }
}

#[track_caller]
fn check_menu(modifiers: &str, result: &str, items: &str) {
    for mut bench in at_both_levels(modifiers, result) {
        bench.expect(&format!("24 03 82 {items}"));
    }
}

#[test]
fn s4_3_the_default_configuration() {
    for result in ["00", "04", "0F"] {
        check("", result, "next");
    }
    for result in ["10", "12", "14", "15", "30", "3F", "40", "FF"] {
        check("", result, "");
    }
    check("", "11", "before|ask|next");
    check("", "13", "ask|next");
    for result in ["20", "2F"] {
        check_menu("", result, "8F(01 'Quit') 8F(02 'Retry')");
        assert_eq!(answered("", "", result).answer("00 90(01)").finish(), "");
        assert_eq!(answered("", "", result).answer("00 90(02)").finish(), "ask|next");
    }
}

#[test]
fn s4_3_ff_ff_is_for_the_end_of_a_unit_an_error_and_a_result_without_a_range() {
    let modifier = format!("08(FFFF {TO_X})");
    assert_eq!(answered("", &modifier, "00").finish(), "next|x");
    assert_eq!(answered("", &modifier, "15").finish(), "x");
    assert_eq!(answered("", &modifier, "10").finish(), "");
    let failing = format!("01(02('p') 09({modifier} 19() {}) 09(0A('x') {}))", say("no"), say("x"));
    assert_eq!(Bench::new().push(&failing).finish(), "6F02|x");
}

#[test]
fn s7_1_8_1_replace() {
    check(&format!("08(202F {TO_X})"), "21", "x");
    check(&format!("88(00 1010 {TO_X}) 08(1010 {TO_Y})"), "10", "y");
}

#[test]
fn s7_1_8_1_add() {
    check_menu(&format!("88(01 1010 {TO_X})"), "10", "8F(01 'Quit') 8F(02 'X')");
    check_menu("88(01 202F 22(01 0D(('End'))))", "20", "8F(01 'End') 8F(02 'Retry')");
    check(&format!("88(01 2121 {TO_X})"), "21", "x");
}

#[test]
fn s7_1_8_1_restore_keeps_the_actions_of_the_service() {
    check("08(1313 22(00)) 88(02 1313 22(01))", "13", "ask|next");
    check_menu(&format!("08(1010 {TO_X}) 88(02 1010)"), "10", "8F(01 'X') 8F(02 'Quit')");
}

#[test]
fn s7_1_8_1_remove() {
    check("88(03 202F 22(01) 22(55))", "20", "ask|next");
    check("88(03 1313 22(03))", "13", "");
    check_menu("88(03 2020 22(01))", "20", "8F(01 'Quit') 8F(02 'Retry')");
}

#[test]
fn s7_2_3_the_unit_modifies_what_the_page_has() {
    let of_page = format!("08(1010 {TO_X})");
    assert_eq!(answered(&of_page, &format!("08(1010 {TO_Y})"), "10").finish(), "y");
    answered(&of_page, &format!("88(01 1010 {TO_Y})"), "10")
        .expect("24 03 82 8F(01 'X') 8F(02 'Y')");
}

#[test]
fn s7_1_8_1_a_modifier_ends_with_its_unit_or_page() {
    let mut bench = answered("08(1212 22(03))", &format!("08(1212 {TO_X})"), "12");
    bench.shows("x").answer("12").shows("x");
    let first = format!("01(02('p') 08(1212 22(03)) 09({}))", go("q"));
    let mut bench = Bench::stored(&[&first, "01(02('q') 09(20(0D(('q')))))"]);
    assert_eq!(bench.start().shows("q").answer("12").finish(), "");
}

#[test]
fn s7_1_8_a_faulty_modifier_changes_nothing() {
    for faulty in [
        "08(13)",
        "08(1313)",
        "08(1413 22(00))",
        "08(1313 22(00) 22(04))",
        "08(1313 22(20 0B('#x')))",
        "08(1313 22(20 19() 0D(('X'))))",
    ] {
        check(faulty, "13", "ask|next");
    }
}

#[test]
fn s7_1_8_2_the_last_range_is_checked_first() {
    let (wide, narrow) = (format!("08(1113 {TO_X})"), format!("08(1212 {TO_Y})"));
    for (result, expected) in [("10", ""), ("11", "x"), ("12", "y"), ("13", "x"), ("14", "")] {
        check(&format!("{wide} {narrow}"), result, expected);
    }
    check(&format!("{narrow} {wide}"), "12", "x");
}

#[test]
fn s7_1_8_3_the_action_follows_the_notification_whatever_its_result() {
    for result in ["00", "10", "30"] {
        for mut bench in at_both_levels(&format!("08(1212 8D(03 (0416)) {TO_X})"), "12") {
            assert_eq!(bench.expect("21 81 02 8D(08 0416)").answer(result).finish(), "x");
        }
    }
}

#[test]
fn s7_1_8_4_a_byte_code_as_an_action_is_followed_by_the_next_or_by_a_retry() {
    for (code, seen) in [
        ("20(0D(('help')))", "help|"),
        ("21(80 0D(('?')))", "<23>|"),
        ("14(80 0D())", ""),
        ("1C(20 00 03)", "<20>|"),
        ("1D(8000 0F(0D(('a'))))", "Default:61|"),
    ] {
        check(&format!("08(1212 22(20 {code} 0D(('A'))))"), "12", &format!("{seen}next"));
        check(&format!("08(1212 A2(01 20 {code} 0D(('A'))))"), "12", &format!("{seen}ask|next"));
    }
}

#[test]
fn s7_1_8_3_2_with_no_history_back_goes_nowhere() {
    assert_eq!(Bench::unit(&(say("a") + &say("b"))).answer("11").finish(), "");
    assert_eq!(run("08(FFFF 22(02))"), "");
}

#[test]
fn s7_1_8_3_3_the_results_of_an_action_menu() {
    let chosen = [("00 90(01)", "x"), ("04 90(02)", "y"), ("11", "ask|next")];
    for (answer, expected) in chosen.into_iter().chain(["10", "12", "20", "30"].map(|a| (a, ""))) {
        let mut bench = answered("", &format!("08(1313 {TO_X} {TO_Y})"), "13");
        assert_eq!(bench.answer(answer).finish(), expected, "{answer}");
    }
}
