//! ERP: how an envelope is answered.

use Acknowledgement::{Ack, Error as Nack};

use crate::support::*;

/// Installs an applet that can answer each kind of envelope, and boots the card.
fn responder(bench: &mut Bench) -> Actor {
    let events = [Event::UnformattedSmsPpEnv, Event::CallControl, Event::MoSmsControl];
    let actor = bench.actor('a', events);
    bench.boot();
    actor
}

fn posts(how: Acknowledgement) -> impl AsyncFnOnce(&mut Cx) -> Result<()> {
    async move |cx| post(cx, how, "AABBCC")
}

fn posts_and_sends(how: Acknowledgement) -> impl AsyncFnOnce(&mut Cx) -> Result<()> {
    async move |cx| {
        post(cx, how, "AABBCC")?;
        send(cx, MORE_TIME).await.map(drop)
    }
}

#[test]
fn erp_1_the_first_post_wins_and_the_applet_runs_on() {
    Bench::in_both_classes(|mut bench| {
        let second = bench.actor('b', [Event::UnformattedSmsPpEnv]);
        let first = responder(&mut bench);
        let too_late =
            |cx: &mut Cx| fails_with(post(cx, Ack, "02"), ToolkitError::HandlerNotAvailable);
        first.will(async move |cx| post(cx, Ack, "01").and_then(|()| too_late(cx)));
        second.will(async move |cx| too_late(cx));
        bench.envelope(SMS, bench.by_class("9F01", "6101"));
        bench.get_response("01 9000");
        bench.assert_triggered("a:4 b:4");
        // The response belonged to that envelope alone.
        bench.envelope(SMS, "9000");
    });
}

#[test]
fn erp_2_posted_data_comes_before_any_command() {
    Bench::in_both_classes(|mut bench| {
        let second = bench.actor('b', [Event::UnformattedSmsPpEnv]);
        let first = responder(&mut bench);
        first.will(posts(Ack));
        second.will_send(MORE_TIME);
        bench.envelope(SMS, bench.by_class("9F03", "6103"));
        bench.get_response("AABBCC 910B");
        bench.perform(MORE_TIME, "9000");

        first.will(posts(Ack));
        second.will(async |cx| cx.registry().set_event(Event::MtCall));
        bench.envelope(SMS, bench.by_class("9F03", "6103"));
        bench.get_response("AABBCC 910E");
        bench.perform(&event_list("00"), "9000");
    });
}

#[test]
fn erp_3_a_sim_announces_data_with_9f() {
    let mut bench = Bench::in_class(Class::Sim);
    let a = responder(&mut bench);
    a.will(posts(Ack));
    bench.envelope(SMS, "9F03");
    bench.apdu("A0C0000003", "AABBCC 9000");

    a.will(posts_and_sends(Ack));
    bench.envelope(SMS, "9F03");
    bench.apdu("A0C0000003", "AABBCC 910B");
    bench.perform(MORE_TIME, "9000");
}

#[test]
fn erp_4_a_sim_announces_an_error_with_9e() {
    let mut bench = Bench::in_class(Class::Sim);
    let a = responder(&mut bench);
    a.will(posts_and_sends(Nack));
    bench.envelope(SMS, "9E03");
    bench.get_response("AABBCC 910B");
    bench.perform(MORE_TIME, "9000");
}

#[test]
fn erp_5_without_data_the_envelope_ends_normally() {
    Bench::in_both_classes(|mut bench| {
        let a = responder(&mut bench);
        for envelope in [SMS, CALL, MO_SMS] {
            bench.envelope(envelope, "9000");
            a.will(async |cx| post(cx, Ack, ""));
            bench.envelope(envelope, "9000");
            a.will(async |cx| {
                post(cx, Ack, "")?;
                send(cx, MORE_TIME).await.map(drop)
            });
            bench.envelope(envelope, "910B");
            bench.perform(MORE_TIME, "9000");
        }
    });
}

#[test]
fn erp_6_a_uicc_returns_data_with_the_normal_ending_or_a_warning() {
    let mut bench = Bench::in_class(Class::Uicc);
    let a = responder(&mut bench);
    let with_le = format!("80C20000 1E {SMS} 00");
    a.will(posts(Ack));
    bench.apdu(&with_le, "AABBCC 9000");
    a.will(posts_and_sends(Ack));
    bench.apdu(&with_le, "AABBCC 910B");
    bench.perform(MORE_TIME, "9000");

    a.will(posts_and_sends(Nack));
    bench.apdu(&with_le, "AABBCC 6200");
    bench.status("910B");
    bench.perform(MORE_TIME, "9000");
}

#[test]
fn erp_6_over_t0_the_data_of_a_warning_waits_for_get_response() {
    let mut bench = Bench::in_class(Class::Uicc);
    let a = responder(&mut bench);
    for envelope in [SMS, UNRECOGNIZED] {
        a.will(posts(Nack));
        bench.envelope(envelope, "6200");
        bench.apdu("00C0000000", "AABBCC 9000");
    }
}

#[test]
fn erp_7_a_control_envelope_cannot_fail() {
    Bench::in_both_classes(|mut bench| {
        let a = responder(&mut bench);
        for envelope in [CALL, MO_SMS] {
            a.will(async |cx| cx.envelope_response()?.post_as_ber_tlv(Nack, 0x01));
            bench.envelope(envelope, bench.by_class("9F02", "6102"));
            bench.get_response("0100 9000");
        }
    });
}

#[test]
fn erp_7_on_a_sim_only_a_short_message_can_fail() {
    let mut bench = Bench::in_class(Class::Sim);
    let a = responder(&mut bench);
    a.will(posts(Nack));
    bench.envelope(UNRECOGNIZED, "9F03");
}

#[test]
fn erp_8_only_a_terminal_that_knows_9e_gets_it() {
    let mut bench = Bench::in_class(Class::Sim);
    let a = bench.actor('a', [Event::UnformattedSmsPpEnv]);
    a.will(posts(Nack));
    bench.envelope(SMS, "9F03");
    for (profile, status) in [("EF", "9F03"), ("10", "9E03")] {
        bench.profile(profile, "9000");
        a.will(posts(Nack));
        bench.envelope(SMS, status);
    }
}
