//! Submit, and the wait state (§4.2, §7.9.2).

use crate::bench::{Bench, run};
use crate::notation::{page, say};

const WAIT: &str = "Please wait";

fn answer(text: &str) -> String {
    format!("01(02('q') 09({}))", say(text))
}

fn submitting(submit: &str) -> Bench {
    Bench::unit(&format!("15(80 10(11({submit}))) {}", say("after")))
}

fn waiting() -> Bench {
    let mut bench = submitting("12(13(('u')))");
    bench.submits("01 01 12(13(('u')))");
    bench
}

#[test]
fn s4_2_the_wait_text_is_repeated_until_the_page_comes() {
    let mut bench = waiting();
    bench.expect("21 01 02 8D(04 'Please wait')").answer("00").shows(WAIT).answer("12");
    assert_eq!(bench.reply(1, &answer("page")).finish(), "Please wait|page");
}

#[test]
fn s4_2_a_page_may_come_before_the_wait_text() {
    assert_eq!(submitting("12(13())").reply(1, &answer("page")).finish(), "<13>|page");
}

#[test]
fn s4_2_the_request_id_rises_across_resets_and_starts_again_at_0() {
    let mut bench = waiting();
    for request in (2..=255).chain(0..2) {
        bench.reset().start().submits(&format!("01 {request:02X} 12(13(('u')))"));
    }
}

#[test]
fn s4_2_a_page_with_another_request_id_is_discarded() {
    let mut bench = waiting();
    bench.reply(0, &answer("stale")).reply(2, &answer("early")).answer("00").shows(WAIT);
    bench.reply(1, &answer("page")).reply(1, &answer("twice"));
    assert_eq!(bench.finish(), "Please wait|page");
}

#[test]
fn s4_2_after_cancelling_the_page_is_discarded() {
    for result in ["10", "11", "30"] {
        let mut bench = waiting();
        assert_eq!(bench.answer(result).reply(1, &answer("late")).finish(), "");
        bench.start().answer("00").reply(1, &answer("late")).answer("00").shows(WAIT);
    }
}

#[test]
fn s4_2_after_a_reset_the_page_is_discarded() {
    let mut bench = waiting();
    assert_eq!(bench.reset().reply(1, &answer("late")).finish(), "");
    // The card is busy in a dialogue again, so the push is not taken.
    assert_eq!(bench.select("My details").push(&answer("pushed")).answer("10").finish(), "");
}

#[test]
fn s4_2_s7_1_8_3_3_the_handler_can_return_to_the_wait_state() {
    for choice in ["00 90(02)", "11"] {
        let mut bench = waiting();
        bench.answer("20").shows("<24>").answer(choice).shows(WAIT);
        assert_eq!(bench.reply(1, &answer("page")).finish(), "Please wait|page");
    }
}

#[test]
fn s4_2_the_handler_is_the_current_one_and_a_branch_ends_the_wait() {
    let mut bench =
        Bench::unit(&format!("08(1010 22(00)) 15(80 10(11(12(13())))) {}", say("after")));
    bench.answer("00").answer("10").shows("after");
    assert_eq!(bench.reply(1, &answer("late")).finish(), "after");
}

#[test]
fn s4_2_a_push_waits_for_the_end_of_the_dialogue() {
    let mut bench = waiting();
    for text in ["1", "2", "3", "4", "5"] {
        bench.push(&answer(text));
    }
    assert!(matches!(&bench.failures()[..], [only] if only.contains("too many pushed pages")));
    bench.answer("00").reply(1, &answer("page"));
    assert_eq!(bench.finish(), "Please wait|page|1|2|3|4");
}

#[test]
fn s4_2_a_page_that_never_comes_is_a_transmission_error() {
    let mut bench = waiting();
    assert_eq!(bench.finish(), format!("{}6F0B", "Please wait|".repeat(40)));
    assert_eq!(bench.reply(1, &answer("late")).finish(), "");
}

#[test]
fn s4_2_a_malformed_page_ends_the_wait() {
    assert_eq!(waiting().reply(1, "01 05").finish(), "Please wait|6F01");
}

#[test]
fn s7_9_a_message_that_cannot_be_sent_is_a_transmission_error() {
    let mut bench = submitting("12(13())");
    assert_eq!(bench.answer("21").reply(1, &answer("late")).finish(), "6F0B");
}

#[test]
fn s7_9_1_the_wait_text_of_a_submit_is_shown_and_not_sent() {
    submitting("12(13() 0D(('Soon')))").submits("01 01 12(13())").expect("21 01 02 8D(04 'Soon')");
}

#[test]
fn s7_9_2_1_send_referer() {
    submitting("92(01 13())").submits("01 01 92(01 13() 02('p'))");
    submitting("12(13() 02('forged'))").submits("01 01 12(13())");
}

#[test]
fn s7_9_2_1_processing_behaviour() {
    assert_eq!(submitting("92(02 13())").submits("02 00 92(02 13())").finish(), "after");
}

#[test]
fn s7_9_2_a_submit_needs_a_parameter_of_up_to_2048_bytes() {
    assert_eq!(submitting("12()").finish(), "6F01");
    let post = |len| run(&format!("15(80 10(11(92(02 13(({}))))))", "00".repeat(len)));
    assert_eq!(post(2045), ["<13>"; 16].join("|"));
    assert_eq!(post(2046), "6F03");
}

#[test]
fn s6_1_3_the_page_that_comes_gets_the_variables_that_are_kept() {
    let first = "01(02('o') 04('otp') 05(80) 09(14(80 0D(('a'))) 15(80 10(11(12(13()))))))";
    let with_code = "01(02('q') 03(00 'otp') 09(20(0D(C080))))";
    for (next, expected) in [(with_code, "a"), (&page("20(0D(C080))"), "6F05")] {
        Bench::stored(&[first]).start().reply(1, next).answer("00").shows(expected);
    }
}
