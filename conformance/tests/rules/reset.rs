//! RST: what a reset keeps, and what it drops.

use crate::support::*;

#[test]
fn rst_1_applets_keep_their_state_and_their_registrations() {
    let mut bench = Bench::new();
    let a = bench.actor_with('a', defaults().menu_entries(2), |registry| {
        registry.init_menu_entry("A")?;
        registry.disable_menu_entry(registry.init_menu_entry("B")?)?;
        registry.set_event(Event::MtCall)?;
        registry.allocate_timer()?;
        registry.request_poll_interval(Duration::from_secs(10))
    });
    bench.boot();
    a.will(async |cx| {
        cx.state_mut().push(7);
        Ok(())
    });
    bench.cue(&a, "9000");

    bench.card.reset();
    bench.assert_boots_with(&[&menu("8F028041"), &event_list("00"), &poll_interval("010A")]);
    a.will(async |cx| {
        assert_eq!(cx.state(), &[7]);
        Ok(())
    });
    bench.assert_delivers(MT_CALL, "a:12");
    bench.assert_delivers(&selection(0x80), "a:7");
    bench.assert_delivers(&expiration(1), "a:11");
}

#[test]
fn rst_2_the_profile_channels_and_declared_services_are_forgotten() {
    let mut bench = Bench::new();
    let a = bench.boot_with_listener_to_all();
    bench.card.reset();
    a.will(async |cx| {
        fails_with(cx.profile(), ToolkitError::MeProfileNotAvailable)?;
        has_handlers(cx, "NYN")
    });
    bench.assert_delivers(MT_CALL, "a:12");
    bench.assert_unheard(&data_available(1), Unheard::FreeChannel(ChannelId(1)));
    bench.assert_unheard(&local_connection(0), Unheard::UndeclaredService(ServiceId(0)));
}

#[test]
fn rst_3_a_session_is_dropped_with_all_who_wait_for_it() {
    for is_fetched in [false, true] {
        Bench::in_both_classes(|mut bench| {
            let [_, first] = ['b', 'a'].map(|name| bench.actor(name, [Event::UnformattedSmsPpEnv]));
            bench.boot();
            first.will_send(MORE_TIME);
            bench.envelope(SMS, "910B");
            if is_fetched {
                bench.fetch(MORE_TIME);
            }

            bench.card.reset();
            let out_of_turn = bench.by_class("6F00", "6985");
            bench.apdu(bench.by_class("A01200000B", "801200000B"), out_of_turn);
            bench.answer(MORE_TIME, PERFORMED, out_of_turn);
            bench.assert_boots_with(&[]);
            bench.assert_triggered("a:4");
            first.assert_cut_short();
            bench.assert_delivers(SMS, "a:4 b:4");
        });
    }
}

#[test]
fn rst_3_an_unread_response_is_dropped() {
    Bench::in_both_classes(|mut bench| {
        let a = bench.actor('a', []);
        a.will(async |cx| post(cx, Acknowledgement::Ack, "AA"));
        bench.cue(&a, bench.by_class("9F01", "6101"));
        bench.card.reset();
        bench.get_response("6F00");
    });
}

#[test]
fn rst_4_transient_data_lasts_until_the_reset() {
    let mut bench = Bench::new();
    let [a, b] = ['a', 'b'].map(|name| bench.actor(name, []));
    let counts_to = |expected: u8| {
        async move |cx: &mut Cx| {
            *cx.transient::<u8>() += 1;
            assert_eq!(*cx.transient::<u8>(), expected);
            assert_eq!(*cx.transient::<u16>(), 0, "each type has a value of its own");
            Ok(())
        }
    };
    for _ in 0..2 {
        bench.run(&a, counts_to(1), &[]);
        bench.run(&a, counts_to(2), &[]);
        bench.run(&b, counts_to(1), &[]);
        bench.card.reset();
    }
}

#[test]
fn rst_5_the_answer_to_reset_is_fixed_and_asking_for_it_resets_nothing() {
    let atr = hex("3B 9D 96 80 1F C7 80 31 E0 73 FE 21 00 65 73 74 6B 69 74 BA");
    assert_eq!(atr[1..].iter().fold(0, |sum, byte| sum ^ byte), 0, "the check byte");

    let mut bench = Bench::new();
    let a = bench.actor('a', []);
    bench.boot();
    bench.start(&a, MORE_TIME);
    assert_eq!(bench.card.atr(), atr);
    bench.perform(MORE_TIME, "9000");
    assert_eq!(bench.card.reset(), atr);
}
