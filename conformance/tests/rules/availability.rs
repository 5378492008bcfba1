//! AVL: which handlers an applet has, and what is in them.

use crate::support::*;

#[test]
fn avl_1_each_event_has_the_handlers_of_table_1() {
    let mut bench = Bench::new();
    let a = bench.boot_with_listener_to_all();
    for (number, envelope) in every_envelope() {
        let row = if [2, 4, 9, 10, -1].contains(&number) { "YYY" } else { "YYN" };
        a.will(async move |cx| has_handlers(cx, row));
        bench.assert_delivers(&envelope, &format!("a:{number}"));
    }
    a.will(async |cx| has_handlers(cx, "YNN"));
    bench.status("9000");
    a.will(async |cx| has_handlers(cx, "YNN"));
    bench.boot();
    bench.assert_triggered("a:19 a:1");
}

#[test]
fn avl_2_the_frameworks_own_session_takes_the_proactive_handlers_too() {
    let mut bench = Bench::new();
    let a = bench.actor('a', [Event::CallControl, Event::MtCall]);
    bench.profile("FFFFFFFFFF", "910E");
    a.will(async |cx| has_handlers(cx, "NYY"));
    bench.envelope(CALL, "910E");
    bench.perform(&event_list("00"), "9000");
    a.will(async |cx| has_handlers(cx, "YYY"));
    bench.envelope(CALL, "9000");
}

#[test]
fn avl_3_the_first_command_has_no_handlers() {
    let mut bench = Bench::new();
    let a = bench.actor('a', [Event::FirstCommandAfterSelect]);
    // The first APDU is an envelope, which must not show through.
    a.will(async |cx| has_handlers(cx, "NNN"));
    bench.assert_delivers(CALL, "a:127");
}

#[test]
fn avl_4_there_are_no_proactive_handlers_before_the_profile() {
    let mut bench = Bench::new();
    let a = bench.actor('a', [Event::UnformattedSmsPpEnv]);
    a.will(async |cx| has_handlers(cx, "NYY"));
    bench.assert_delivers(SMS, "a:4");
    bench.profile("00", "9000");
    a.will(async |cx| has_handlers(cx, "YYY"));
    bench.assert_delivers(SMS, "a:4");
}

#[test]
fn avl_5_install_has_no_handlers() {
    let (mut bench, ..) = two_readers();
    bench.assert_delivers(SMS, "a:4 b:4");
    let installed = bench.card.install(installer(|cx| has_handlers(cx, "NNN")));
    assert_eq!(installed.err(), None);
}

#[test]
fn avl_6_the_proactive_handler_starts_empty() {
    let (mut bench, first, second) = two_readers();
    first.will_send(MORE_TIME);
    second.will(async |cx| {
        assert_eq!(cx.proactive()?.bytes(), []);
        Ok(())
    });
    bench.envelope(SMS, "910B");
    bench.perform(MORE_TIME, "9000");
}

#[test]
fn avl_7_a_second_send_repeats_the_command() {
    let (mut bench, a, _) = two_readers();
    let twice = async |cx: &mut Cx| {
        send(cx, MORE_TIME).await?;
        cx.proactive()?.send().await.map(drop)
    };
    bench.run(&a, twice, &[MORE_TIME, MORE_TIME]);
}

#[test]
fn avl_8_the_response_handler_starts_empty() {
    let (mut bench, first, second) = two_readers();
    first.will_send(MORE_TIME);
    second.will(async |cx| {
        assert_eq!(cx.proactive_response()?.bytes(), []);
        Ok(())
    });
    bench.envelope(SMS, "910B");
    bench.perform(MORE_TIME, "9000");
}

#[test]
fn avl_9_the_response_handler_keeps_the_latest_response() {
    let (mut bench, a, _) = two_readers();
    a.will(async |cx| {
        send(cx, MORE_TIME).await?;
        cx.proactive()?.clear();
        cx.proactive()?.append_array(&[0xAA])?;
        cx.proactive()?.init(CommandType::REFRESH, 0, Device::TERMINAL);
        assert_eq!(cx.proactive_response()?.bytes(), hex("8103010200 82028281 83022000"));
        cx.proactive()?.send().await?;
        assert_eq!(cx.proactive_response()?.bytes(), hex("8103010100 82028281 830100"));
        Ok(())
    });
    bench.cue(&a, "910B");
    bench.fetch(MORE_TIME);
    bench.answer(MORE_TIME, UNABLE, "910B");
    bench.perform(REFRESH, "9000");
}

#[test]
fn avl_10_every_applet_sees_the_envelope_throughout() {
    let (mut bench, first, second) = two_readers();
    for actor in [&first, &second] {
        actor.will(async |cx| {
            assert_eq!(cx.envelope()?.bytes(), list_of(SMS));
            send(cx, MORE_TIME).await?;
            assert_eq!(cx.envelope()?.bytes(), list_of(SMS));
            assert_eq!(cx.envelope()?.envelope_tag().0, 0xD1);
            Ok(())
        });
    }
    bench.envelope(SMS, "910B");
    bench.perform(MORE_TIME, "910B");
    bench.perform(MORE_TIME, "9000");
}

#[test]
fn avl_11_each_applet_starts_with_nothing_selected() {
    let (mut bench, first, second) = two_readers();
    first.will(async |cx| {
        cx.envelope()?.find_value(Tag::SMS_TPDU)?;
        cx.proactive()?.init(CommandType::MORE_TIME, 0, Device::TERMINAL);
        cx.proactive()?.find_value(Tag::COMMAND_DETAILS)?;
        cx.envelope_response()?.append_tlv(Tag::TONE, &[1])?;
        cx.envelope_response()?.find_value(Tag::TONE).map(drop)
    });
    second.will(async |cx| {
        let unselected = ToolkitError::UnavailableElement;
        fails_with(cx.envelope()?.value(), unselected)?;
        fails_with(cx.proactive()?.value(), unselected)?;
        fails_with(cx.proactive_response()?.value(), unselected)?;
        fails_with(cx.envelope_response()?.value(), unselected)
    });
    bench.envelope(SMS, "9000");
}

#[test]
fn avl_12_what_is_not_posted_is_not_passed_on() {
    let (mut bench, first, second) = two_readers();
    first.will(async |cx| cx.envelope_response()?.append_array(&[0xAA]));
    second.will(async |cx| post(cx, Acknowledgement::Ack, "BB"));
    bench.envelope(SMS, "6101");
    bench.get_response("BB 9000");
}

#[test]
fn avl_13_a_post_or_a_send_uses_up_the_envelope_response() {
    let (mut bench, a, _) = two_readers();
    let after_post = async |cx: &mut Cx| {
        post(cx, Acknowledgement::Ack, "")?;
        has_handlers(cx, "YYN")
    };
    let after_send = async |cx: &mut Cx| {
        send(cx, MORE_TIME).await?;
        has_handlers(cx, "YYN")
    };
    bench.run(&a, after_post, &[]);
    bench.run(&a, after_send, &[MORE_TIME]);
}

#[test]
fn avl_14_it_is_used_up_for_the_later_applets_too() {
    let (mut bench, first, second) = two_readers();
    first.will(async |cx| post(cx, Acknowledgement::Ack, ""));
    second.will(async |cx| has_handlers(cx, "YYN"));
    bench.envelope(SMS, "9000");

    first.will_send(MORE_TIME);
    second.will(async |cx| has_handlers(cx, "YYN"));
    bench.envelope(SMS, "910B");
    bench.perform(MORE_TIME, "9000");

    second.will(async |cx| has_handlers(cx, "YYY"));
    bench.envelope(SMS, "9000");
}

#[test]
fn avl_15_the_handlers_have_their_capacities() {
    let (mut bench, a, _) = two_readers();
    a.will(async |cx| {
        assert_eq!(cx.proactive()?.capacity(), 253);
        assert_eq!(cx.proactive_response()?.capacity(), 255);
        assert_eq!(cx.envelope_response()?.capacity(), 256);
        assert!(cx.envelope()?.capacity() > 255);
        fails_with(cx.proactive()?.append_array(&[0; 254]), ToolkitError::HandlerOverflow)?;
        fails_with(cx.envelope_response()?.append_array(&[0; 257]), ToolkitError::HandlerOverflow)
    });
    bench.cue(&a, "9000");
}

#[test]
fn avl_15_the_longest_terminal_response_arrives_whole() {
    let (mut bench, a, _) = two_readers();
    let response = format!("8103010200 82028281 830100 0D81F0 {}", "04".repeat(240));
    let expected = hex(&response);
    a.will(async move |cx| {
        send(cx, MORE_TIME).await?;
        assert_eq!(cx.proactive_response()?.length(), 255);
        assert_eq!(cx.proactive_response()?.bytes(), expected);
        Ok(())
    });
    bench.cue(&a, "910B");
    bench.fetch(MORE_TIME);
    bench.respond(&response, "9000");
}
