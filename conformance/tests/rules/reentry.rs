//! REE: triggerings in the middle of a proactive session.

use crate::support::*;

/// A booted card with an applet that has call control.
fn controller(bench: &mut Bench) -> Actor {
    let actor = bench.actor('a', [Event::CallControl, Event::UnformattedSmsPpEnv]);
    bench.boot();
    actor
}

#[test]
fn ree_1_events_that_cannot_wait_are_delivered_during_a_session() {
    Bench::in_both_classes(|mut bench| {
        bench.boot_with_listener_to_all();
        let b = bench.actor('b', []);
        let interrupt = |bench: &mut Bench, status| {
            bench.envelope(CALL, status);
            bench.envelope(MO_SMS, status);
            bench.status(status);
            bench.profile("01", status);
            bench.assert_triggered("a:9 a:10 a:19 a:1");
        };
        bench.start(&b, MORE_TIME);
        interrupt(&mut bench, "910B");
        bench.fetch(MORE_TIME);
        interrupt(&mut bench, "9000");
        bench.answer(MORE_TIME, PERFORMED, "9000");
    });
}

#[test]
fn ree_2_the_suspended_applet_is_entered_again_with_the_same_state() {
    let mut bench = Bench::new();
    let a = controller(&mut bench);
    a.will(async |cx| {
        cx.state_mut().push(1);
        send(cx, MORE_TIME).await?;
        assert_eq!(cx.state(), &[1, 2]);
        Ok(())
    });
    a.will(async |cx| {
        cx.state_mut().push(2);
        Ok(())
    });
    bench.cue(&a, "910B");
    bench.fetch(MORE_TIME);
    bench.assert_delivers(CALL, "a:9");
    bench.answer(MORE_TIME, PERFORMED, "9000");
}

#[test]
fn ree_3_a_nested_triggering_cannot_send() {
    let mut bench = Bench::new();
    let a = controller(&mut bench);
    bench.start(&a, REFRESH);
    a.will(async |cx| {
        has_handlers(cx, "NYY")?;
        fails_with(cx.send(MoreTime::default()).await, ToolkitError::HandlerNotAvailable)
    });
    bench.envelope(CALL, "910B");
    bench.perform(REFRESH, "9000");
}

#[test]
fn ree_4_a_nested_control_envelope_has_its_own_response() {
    Bench::in_both_classes(|mut bench| {
        let a = controller(&mut bench);
        bench.start(&a, MORE_TIME);
        a.will(async |cx| {
            assert_eq!(cx.envelope()?.bytes(), list_of(CALL));
            cx.answer(Verdict::bar())
        });
        bench.envelope(CALL, bench.by_class("9F02", "6102"));
        bench.get_response("0100 910B");
        bench.perform(MORE_TIME, "9000");
    });
}

#[test]
fn ree_5_the_suspended_triggering_resumes_as_it_was() {
    let mut bench = Bench::new();
    let a = controller(&mut bench);
    a.will(async |cx| {
        cx.envelope()?.find_value(Tag::ADDRESS)?;
        send(cx, MORE_TIME).await?;
        assert_eq!(cx.envelope()?.envelope_tag().0, 0xD1);
        assert_eq!(cx.envelope()?.bytes(), list_of(SMS));
        assert_eq!(cx.envelope()?.value()?, hex("912143"));
        Ok(())
    });
    a.will(async |cx| cx.envelope()?.find_value(Tag::DEVICE_IDENTITIES).map(drop));
    bench.envelope(SMS, "910B");
    bench.envelope(CALL, "910B");
    bench.perform(MORE_TIME, "9000");
}

#[test]
fn ree_6_a_profile_during_refresh_does_not_end_the_session() {
    Bench::in_both_classes(|mut bench| {
        let a = bench.actor('a', [Event::ProfileDownload, Event::MtCall]);
        bench.boot();
        bench.start(&a, REFRESH);
        bench.fetch(REFRESH);
        bench.profile("FFFFFFFFFF", "9000");
        bench.assert_triggered("a:1 a:1");
        bench.answer(REFRESH, PERFORMED, "910E");
        bench.perform(&event_list("00"), "9000");
    });
}

#[test]
fn ree_7_a_nested_change_counts_at_once_but_is_announced_later() {
    let mut bench = Bench::new();
    let a = controller(&mut bench);
    bench.start(&a, MORE_TIME);
    bench.fetch(MORE_TIME);
    a.will(async |cx| cx.registry().request_poll_interval(Duration::from_secs(10)));
    bench.envelope(CALL, "9000");
    bench.status("9000");
    bench.assert_triggered("a:9 a:19");
    bench.answer(MORE_TIME, PERFORMED, "910F");
    bench.perform(&poll_interval("010A"), "9000");
}
