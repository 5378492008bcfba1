//! PRO: `91 xx`, FETCH and TERMINAL RESPONSE.

use crate::support::*;

#[test]
fn pro_1_send_returns_when_the_terminal_has_answered() {
    Bench::in_both_classes(|mut bench| {
        let a = bench.actor('a', []);
        bench.boot();
        let steps = Log::default();
        let its_steps = steps.clone();
        a.will(async move |cx| {
            its_steps.push(None);
            its_steps.push(Some(send(cx, MORE_TIME).await?));
            Ok(())
        });
        bench.cue(&a, "910B");
        bench.fetch("D009 8103010200 82028182");
        assert_eq!(steps.take(), [None]);
        assert!(!bench.card.is_idle());

        bench.respond("8103010200 82028281 830104", "9000");
        assert_eq!(steps.take(), [Some(GeneralResult(0x04))]);
        assert!(bench.card.is_idle());
    });
}

#[test]
fn pro_2_the_announced_size_counts_tag_and_length() {
    Bench::in_both_classes(|mut bench| {
        let a = bench.actor('a', []);
        bench.boot();
        for (start, text_len, status) in [
            ("D07F 8103012100 82028102 8D74 04", 115, "9181"),
            ("D08180 8103012100 82028102 8D75 04", 116, "9183"),
            ("D081FC 8103012100 82028102 8D81F0 04", 239, "91FF"),
            ("D081FD 8103012100 82028102 8D81F1 04", 240, "9100"),
        ] {
            let command = format!("{start} {}", "41".repeat(text_len));
            a.will_send(&command);
            bench.cue(&a, status);
            bench.perform(&command, "9000");
        }
    });
}

#[test]
fn pro_3_a_pending_command_is_announced_by_every_normal_ending() {
    Bench::in_both_classes(|mut bench| {
        let a = bench.actor('a', []);
        bench.boot();
        bench.start(&a, MORE_TIME);
        bench.status("910B");
        bench.profile("FF", "910B");
        bench.apdu(bench.by_class("A0FE0000", "00FE0000"), "6D00");
        bench.status("910B");
        bench.perform(MORE_TIME, "9000");
    });
}

#[test]
fn pro_4_an_outstanding_command_is_not_announced() {
    Bench::in_both_classes(|mut bench| {
        let a = bench.actor('a', []);
        bench.boot();
        bench.start(&a, MORE_TIME);
        bench.fetch(MORE_TIME);
        bench.status("9000");
        bench.envelope(CALL, "9000");
        bench.answer(MORE_TIME, PERFORMED, "9000");
    });
}

#[test]
fn pro_5_a_terminal_response_announces_the_next_command_whoever_has_it() {
    Bench::in_both_classes(|mut bench| {
        let [second, first] = ['b', 'a'].map(|name| bench.actor(name, [Event::MtCall]));
        bench.boot();
        first.will(async |cx| {
            send(cx, MORE_TIME).await?;
            send(cx, REFRESH).await?;
            cx.registry().set_event(Event::LocationStatus)
        });
        second.will_send(OPEN_CHANNEL);
        bench.envelope(MT_CALL, "910B");
        bench.perform(MORE_TIME, "910B");
        bench.perform(REFRESH, "9112");
        bench.perform(OPEN_CHANNEL, "910F");
        bench.perform(&event_list("0003"), "9000");
    });
}

#[test]
fn pro_6_a_response_without_a_result_fails_the_send() {
    Bench::in_both_classes(|mut bench| {
        let a = bench.actor('a', []);
        bench.boot();
        for (result, error) in
            [("", ToolkitError::UnavailableElement), ("8300", ToolkitError::OutOfTlvBoundaries)]
        {
            a.will(async move |cx| fails_with(send(cx, MORE_TIME).await, error));
            bench.cue(&a, "910B");
            bench.fetch(MORE_TIME);
            bench.answer(MORE_TIME, result, "9000");
        }
    });
}

#[test]
fn pro_6_the_echoed_details_need_not_match() {
    let mut bench = Bench::new();
    let a = bench.actor('a', []);
    bench.boot();
    a.will(async |cx| cx.send(MoreTime::default()).await);
    bench.cue(&a, "910B");
    bench.fetch(MORE_TIME);
    bench.respond("8103FE2180 82028281 830100", "9000");
}
