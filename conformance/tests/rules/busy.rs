//! BSY: envelopes that come in the middle of a proactive session.

use crate::support::*;

fn nested_listener(bench: &mut Bench, name: char) -> Actor {
    bench.actor_with(name, defaults(), |registry| {
        registry.allow_nested(Event::MtCall, true);
        registry.set_event_list(&[Event::MtCall, Event::LocationStatus])
    })
}

#[test]
fn bsy_1_all_but_the_control_envelopes_are_refused_during_a_session() {
    Bench::in_both_classes(|mut bench| {
        let a = bench.boot_with_listener_to_all();
        let mut envelopes = every_envelope();
        envelopes.retain(|(number, _)| ![9, 10].contains(number));
        bench.start(&a, MORE_TIME);
        envelopes.iter().for_each(|(_, envelope)| bench.envelope(envelope, "9300"));
        bench.fetch(MORE_TIME);
        envelopes.iter().for_each(|(_, envelope)| bench.envelope(envelope, "9300"));
        bench.answer(MORE_TIME, PERFORMED, "9000");
        bench.assert_triggered("");
    });
}

#[test]
fn bsy_1_a_system_command_makes_the_card_busy_too() {
    let mut bench = Bench::new();
    bench.actor('a', [Event::MtCall]);
    bench.profile("FFFFFFFFFF", "910E");
    bench.envelope(MT_CALL, "9300");
    bench.perform(&event_list("00"), "9000");
    bench.assert_delivers(MT_CALL, "a:12");
}

#[test]
fn bsy_1_a_refused_report_is_not_taken_note_of() {
    let mut bench = Bench::new();
    let a = bench.boot_with_listener_to_all();
    bench.start(&a, MORE_TIME);
    bench.envelope(&channel_status("0105"), "9300");
    bench.envelope(USER_ACTIVITY, "9300");
    bench.perform(MORE_TIME, "9000");
    // Otherwise CHN-6 would swallow the repeated report, and EVL-5 would send the list.
    bench.assert_delivers(&channel_status("0105"), "a:23");
    bench.run(&a, async |cx| cx.registry().set_event(Event::UserActivity), &[]);
}

#[test]
fn bsy_2_control_status_and_profile_are_never_refused() {
    Bench::in_both_classes(|mut bench| {
        let a = bench.actor('a', []);
        bench.boot();
        bench.start(&a, MORE_TIME);
        bench.envelope(CALL, "910B");
        bench.envelope(MO_SMS, "910B");
        bench.status("910B");
        bench.profile("FF", "910B");
        bench.perform(MORE_TIME, "9000");
    });
}

#[test]
fn bsy_3_the_repeated_envelope_comes_with_all_its_handlers() {
    let mut bench = Bench::new();
    let (a, b) = (bench.actor('a', []), bench.actor('b', [Event::UnformattedSmsPpEnv]));
    bench.boot();
    b.will(async |cx| has_handlers(cx, "YYY"));
    bench.start(&a, MORE_TIME);
    bench.envelope(SMS, "9300");
    bench.perform(MORE_TIME, "9000");
    bench.assert_delivers(SMS, "b:4");
}

#[test]
fn bsy_4_an_applet_opts_in_to_nested_delivery_per_event() {
    Bench::in_both_classes(|mut bench| {
        let a = nested_listener(&mut bench, 'a');
        bench.boot();
        bench.start(&a, MORE_TIME);
        bench.envelope(LOCATION, "9300");
        a.will(async |cx| {
            cx.registry().allow_nested(Event::MtCall, false);
            has_handlers(cx, "NYN")
        });
        bench.envelope(MT_CALL, "910B");
        bench.envelope(MT_CALL, "9300");
        bench.perform(MORE_TIME, "9000");
        bench.assert_triggered("a:12");
    });
}

#[test]
fn bsy_4_every_receiver_has_to_opt_in() {
    for priority_of_objector in [0x01, 0xFF] {
        let mut bench = Bench::new();
        let [a, _] = ['a', 'b'].map(|name| nested_listener(&mut bench, name));
        let objector =
            bench.actor_with('c', defaults().priority(priority_of_objector), |registry| {
                registry.set_event(Event::MtCall)
            });
        bench.boot();
        bench.start(&a, MORE_TIME);
        bench.envelope(MT_CALL, "9300");
        bench.assert_triggered("");

        // A locked applet is no receiver.
        bench.card.lock(&objector.aid).unwrap();
        bench.envelope(MT_CALL, "910B");
        bench.assert_triggered("b:12 a:12");
        bench.perform(MORE_TIME, "9000");
    }
}

#[test]
fn bsy_5_an_envelope_for_nobody_is_refused_too() {
    let mut bench = Bench::new();
    let a = bench.actor('a', []);
    bench.boot();
    bench.start(&a, MORE_TIME);
    for envelope in [MT_CALL, SEARCH_MODE, &selection(0x01), &expiration(1)] {
        bench.envelope(envelope, "9300");
    }
    bench.perform(MORE_TIME, "9000");
}
