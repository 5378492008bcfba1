//! Anchors, the history and the cache (§4, §4.1, §7.2, §7.3, §7.9, §8.6).

use crate::bench::{Bench, run, run_pages};
use crate::notation::{go, page, say};

const FETCH: &str = "15(80 10(11(12(13()))))";

/// A unit that shows its anchor, and then does this.
fn unit(attributes: &str, anchor: &str, then: &str) -> String {
    format!("89({attributes} 0A('{anchor}') {} {then})", say(anchor))
}

fn started(units: &[String]) -> Bench {
    let mut bench = Bench::stored(&[&format!("01(02('p') {})", units.concat())]);
    bench.start();
    bench
}

/// Has the stored page `p` fetch this one, with this RequestID.
fn pull<'a>(bench: &'a mut Bench, request: u8, fetched: &str) -> &'a mut Bench {
    bench.store(&[&page(FETCH)]).start().answer("00").reply(request, fetched).answer("00")
}

#[test]
fn s4_1_a_page_starts_at_its_first_unit_and_ends_with_it() {
    assert_eq!(started(&[unit("00", "a", ""), unit("00", "b", "")]).finish(), "a");
}

#[test]
fn s7_2_1_chain_next_nu() {
    assert_eq!(started(&[unit("04", "a", ""), unit("04", "b", "")]).finish(), "a|b");
}

#[test]
fn s7_2_1_reset_var() {
    let page = |bits| format!("01(02('p') 89(04 14(80 0D(('a')))) 89({bits} 20(0D(C080))))");
    assert_eq!(run_pages(&[&page("00")]), "a");
    assert_eq!(run_pages(&[&page("01")]), "6F05");
}

#[test]
fn s7_2_1_do_not_historize() {
    let mut bench = started(&[unit("04", "a", ""), unit("06", "b", ""), unit("00", "c", "")]);
    bench.answer("00").shows("b").answer("11").shows("a");
    bench.answer("00").answer("00").shows("c").answer("11").shows("a");
}

#[test]
fn s7_3_either_part_of_a_reference_may_be_left_out() {
    let other = format!("01(02('q') {} {})", unit("00", "x", ""), unit("00", "y", ""));
    let cases = [("#b", "b"), ("p#b", "b"), ("q", "x"), ("q#", "x"), ("q#y", "y")];
    let faults = [("#y", "6F02"), ("r", "6F02"), ("q#b", "6F02"), ("#", "6F01"), ("", "6F01")];
    for (name, expected) in cases.into_iter().chain(faults) {
        let first = format!("01(02('p') 09({}) {})", go(name), unit("00", "b", ""));
        assert_eq!(run_pages(&[&first, &other]), expected, "{name}");
    }
}

#[test]
fn s7_9_the_first_variable_of_a_list_holds_the_reference() {
    let first = unit("00", "a", "14(81 0D(('#b'))) 15(80 10(11(0C(81 BF))))");
    assert_eq!(started(&[first, unit("00", "b", "")]).finish(), "a|b");
    assert_eq!(run("15(80 10(11(0C(81))))"), "6F05");
    assert_eq!(run("15(80 10(11()))"), "6F01");
}

#[test]
fn s4_the_history_holds_the_last_32_units() {
    let units: Vec<_> = (0..40).map(|n| unit("04", &n.to_string(), "")).collect();
    let mut bench = started(&units);
    (0..39).for_each(|_| _ = bench.answer("00"));
    let expected: Vec<_> = (8..40).rev().map(|n| n.to_string()).collect();
    assert_eq!(bench.finish_with(|_| "11".into()), expected.join("|"));
}

#[test]
fn s8_6_go_back() {
    let mut bench = started(&[unit("04", "a", ""), unit("00", "b", "19()")]);
    assert_eq!(bench.answer("00").shows("b").answer("00").shows("a").answer("11").finish(), "");
    assert_eq!(run("19()"), "6F02");
}

#[test]
fn s8_6_restart_current_nu() {
    let mut bench = started(&[unit("04", "a", ""), unit("00", "b", "99(01)")]);
    bench.answer("00").answer("00").shows("b").answer("00").shows("b").answer("11").shows("a");
}

#[test]
fn s7_1_1_a_static_page_is_cached_until_a_reset() {
    let mut bench = Bench::new();
    assert_eq!(pull(&mut bench, 1, "01(02('q') 09(20(0D(('q')))))").finish(), "q");
    assert_eq!(bench.store(&[&page(&go("q"))]).start().finish(), "q");
    assert_eq!(bench.reset().start().finish(), "6F02");
}

#[test]
fn s7_1_1_a_dynamic_page_is_not_cached_and_outdates_a_copy() {
    let mut bench = Bench::new();
    assert_eq!(pull(&mut bench, 1, "01(02('q') 09(20(0D(('old')))))").finish(), "old");
    assert_eq!(pull(&mut bench, 2, "81(02 02('q') 09(20(0D(('new')))))").finish(), "new");
    assert_eq!(bench.store(&[&page(&go("q"))]).start().finish(), "6F02");
}

#[test]
fn s7_1_1_the_oldest_page_leaves_a_full_cache() {
    let mut bench = Bench::new();
    for n in 1..=5 {
        let big = format!("01(02('{n}') 09({}) 7E({}))", say("big"), "00".repeat(8000));
        assert_eq!(pull(&mut bench, n, &big).finish(), "big");
    }
    assert_eq!(bench.store(&[&page(&go("1"))]).start().finish(), "6F02");
    assert_eq!(bench.store(&[&page(&go("2"))]).start().finish(), "big");
}

#[test]
fn s4_going_back_skips_a_dynamic_page() {
    for (attributes, previous) in [("00", "q"), ("02", "p")] {
        let mut bench = started(&[unit("00", "p", FETCH)]);
        let second = format!("81({attributes} 02('q') {})", unit("00", "q", FETCH));
        bench.answer("00").answer("00").reply(1, &second).answer("00").shows("q");
        bench.answer("00").answer("00").reply(2, "01(02('r') 09(20(0D(('r')))))").answer("00");
        bench.shows("r").answer("11").shows(previous);
    }
}

#[test]
fn s4_going_back_leads_to_the_page_that_was_visited_and_not_to_its_namesake() {
    let namesake = format!("01(02('p') {} {})", unit("04", "a", ""), unit("00", "b", ""));
    let mut bench = started(&[unit("00", "stored", FETCH)]);
    bench.answer("00").answer("00").reply(1, &namesake).answer("00").shows("a").answer("00");
    bench.shows("b").answer("11").shows("a").answer("11").shows("stored");
}

#[test]
fn s4_going_back_leads_to_a_pushed_page() {
    let mut bench = Bench::stored(&[&page(&say("stored"))]);
    bench.push(&format!("01(02('q') {})", unit("00", "pushed", &go("p"))));
    bench.answer("00").shows("stored").answer("11").shows("pushed");
}
