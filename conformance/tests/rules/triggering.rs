//! TRG: whom an event reaches, and in which order.

use crate::support::*;

fn caller_with_priority(bench: &mut Bench, name: char, priority: u8) -> Actor {
    let parameters = defaults().priority(priority);
    bench.actor_with(name, parameters, |registry| registry.set_event(Event::MtCall))
}

#[test]
fn trg_1_each_event_arrives_under_its_number() {
    Bench::in_both_classes(|mut bench| {
        bench.boot_with_listener_to_all();
        for (number, envelope) in every_envelope() {
            bench.assert_delivers(&envelope, &format!("a:{number}"));
        }
        bench.status("9000");
        bench.assert_triggered("a:19");
    });
}

#[test]
fn trg_3_each_profile_is_stored_before_the_event() {
    Bench::in_both_classes(|mut bench| {
        let a = bench.actor('a', [Event::ProfileDownload]);
        for profile in ["010203", "80"] {
            a.will(async move |cx| {
                assert_eq!(cx.profile()?.bytes(), hex(profile));
                Ok(())
            });
            bench.profile(profile, "9000");
            bench.assert_triggered("a:1");
        }
    });
}

#[test]
fn trg_4_a_selection_goes_to_the_owner_of_the_item() {
    let mut bench = Bench::new();
    bench.menu_actor('a', ["A", "B"]);
    bench.menu_actor('b', ["C"]);
    bench.boot();
    bench.assert_delivers(&selection(0x80), "a:7");
    bench.assert_delivers(&selection(0x81), "a:7");
    bench.assert_delivers(&selection(0x82), "b:7");
}

#[test]
fn trg_5_help_needs_that_very_entry_to_offer_it() {
    let mut bench = Bench::new();
    bench.menu_actor('a', [MenuEntry::new("A").help(), MenuEntry::new("B")]);
    bench.boot();
    bench.assert_delivers(&help_request(0x80), "a:8");
    bench.assert_delivers(&selection(0x80), "a:7");
    bench.assert_unheard(&help_request(0x81), Unheard::NoHelp(ItemId(0x81)));
}

#[test]
fn trg_5_the_help_request_counts_wherever_and_however_often_it_stands() {
    let mut bench = Bench::new();
    bench.menu_actor('a', [MenuEntry::new("A").help()]);
    bench.boot();
    bench.assert_delivers("D309 82020181 9500 900180", "a:8");
    bench.assert_delivers("D30B 82020181 900180 1500 1500", "a:8");
    bench.assert_delivers("D307 900180 82020181", "a:7");
}

#[test]
fn trg_7_a_download_reaches_all_the_applets_of_its_event() {
    let mut bench = Bench::new();
    bench.actor('a', [Event::MtCall]);
    bench.actor('b', [Event::LocationStatus]);
    bench.actor('c', [Event::MtCall, Event::LocationStatus]);
    bench.boot();
    bench.assert_delivers(MT_CALL, "c:12 a:12");
    bench.assert_delivers(LOCATION, "c:15 b:15");
}

#[test]
fn trg_8_status_reaches_every_polling_applet() {
    Bench::in_both_classes(|mut bench| {
        bench.polling_actor('a', 1);
        bench.actor('b', []);
        bench.polling_actor('c', 3600);
        bench.boot();
        for _ in 0..2 {
            bench.status("9000");
            bench.assert_triggered("c:19 a:19");
        }
    });
}

#[test]
fn trg_9_an_unknown_tag_is_an_unrecognized_envelope() {
    let mut bench = Bench::new();
    bench.actor('a', [Event::UnrecognizedEnvelope]);
    bench.actor('b', [Event::UnrecognizedEnvelope]);
    // The neighbours of the known tags, and content that is no list of TLVs.
    for envelope in ["D000", "D800", "0102 FFFF"] {
        bench.assert_delivers(envelope, "b:-1 a:-1");
    }
}

#[test]
fn trg_9_a_known_tag_does_not_fall_back() {
    let mut bench = Bench::new();
    bench.actor('a', [Event::UnrecognizedEnvelope]);
    for (_, envelope) in every_envelope().iter().filter(|(number, _)| *number != -1) {
        bench.assert_delivers(envelope, "");
    }
    assert_eq!(bench.take_failures().len(), 2, "the two packets find no TAR");
    bench.assert_delivers(SEARCH_MODE, "");
}

#[test]
fn trg_10_the_first_apdu_of_each_card_session_is_an_event() {
    Bench::in_both_classes(|mut bench| {
        bench.actor('a', [Event::FirstCommandAfterSelect]);
        bench.actor('b', [Event::ProfileDownload]);
        for _ in 0..2 {
            bench.apdu("FF000000", "6E00");
            bench.assert_triggered("");
            bench.boot();
            bench.assert_triggered("a:127 b:1");
            bench.boot();
            bench.assert_triggered("b:1");
            bench.card.reset();
        }
    });
}

#[test]
fn trg_11_an_envelope_for_nobody_ends_normally() {
    Bench::in_both_classes(|mut bench| {
        let a = bench.actor('a', []);
        bench.boot();
        bench.assert_delivers(CALL, "");
        bench.start(&a, MORE_TIME);
        bench.envelope(CALL, "910B");
        bench.perform(MORE_TIME, "9000");
    });
}

#[test]
fn trg_12_lower_priority_runs_first() {
    let mut bench = Bench::new();
    for (name, priority) in [('d', 0x80), ('a', 0x01), ('e', 0xFF), ('c', 0x7F), ('b', 0x02)] {
        caller_with_priority(&mut bench, name, priority);
    }
    bench.assert_delivers(MT_CALL, "a:12 b:12 c:12 d:12 e:12");
}

#[test]
fn trg_13_the_latest_installed_runs_first_among_equals() {
    let mut bench = Bench::new();
    let [_, b, _] = ['a', 'b', 'c'].map(|name| bench.actor(name, [Event::MtCall]));
    bench.assert_delivers(MT_CALL, "c:12 b:12 a:12");
    bench.card.delete(&b.aid).unwrap();
    bench.assert_delivers(MT_CALL, "c:12 a:12");
    // It takes the place that `b` had in the card's memory, but not in the order.
    bench.actor('d', [Event::MtCall]);
    bench.assert_delivers(MT_CALL, "d:12 c:12 a:12");
}

#[test]
fn trg_13_the_order_of_registering_does_not_count() {
    let mut bench = Bench::new();
    let a = bench.actor('a', []);
    bench.actor('b', [Event::MtCall]);
    bench.run(&a, async |cx| cx.registry().set_event(Event::MtCall), &[]);
    bench.assert_delivers(MT_CALL, "b:12 a:12");
}

#[test]
fn trg_14_the_next_applet_waits_for_all_commands_of_the_previous() {
    let mut bench = Bench::new();
    let a = caller_with_priority(&mut bench, 'a', 1);
    caller_with_priority(&mut bench, 'b', 2);
    bench.boot();
    a.will(async |cx| {
        send(cx, MORE_TIME).await?;
        send(cx, REFRESH).await.map(drop)
    });
    bench.envelope(MT_CALL, "910B");
    bench.perform(MORE_TIME, "910B");
    bench.assert_triggered("a:12");
    bench.perform(REFRESH, "9000");
    bench.assert_triggered("b:12");
}

#[test]
fn trg_15_an_applet_is_triggered_only_while_it_is_active() {
    let mut bench = Bench::new();
    bench.actor('a', [Event::MtCall]);
    let b = bench.actor_with('b', defaults().selectable(false), |registry| {
        registry.set_event(Event::MtCall)?;
        registry.allocate_timer()
    });
    let assert_active = |bench: &mut Bench, is_active| {
        bench.assert_delivers(MT_CALL, if is_active { "b:12 a:12" } else { "a:12" });
        bench.assert_delivers(&expiration(1), if is_active { "b:11" } else { "" });
    };
    assert_active(&mut bench, false);
    bench.card.unlock(&b.aid).unwrap();
    assert_active(&mut bench, false);
    bench.card.make_selectable(&b.aid).unwrap();
    assert_active(&mut bench, true);
    bench.card.lock(&b.aid).unwrap();
    assert_active(&mut bench, false);
    bench.card.unlock(&b.aid).unwrap();
    assert_active(&mut bench, true);
}

#[test]
fn trg_18_a_hidden_or_unknown_item_triggers_nobody() {
    let mut bench = Bench::new();
    let a = bench.actor_with('a', defaults().menu_entries(2), |registry| {
        registry.init_menu_entry(MenuEntry::new("A").help())
    });
    bench.run(&a, async |cx| cx.registry().disable_menu_entry(ItemId(0x80)), &[]);
    // Disabled, reserved but not filled, and free.
    for item in [0x80, 0x81, 0x82, 0x00, 0xFF] {
        bench.assert_unheard(&selection(item), Unheard::NoSuchItem(ItemId(item)));
        bench.assert_unheard(&help_request(item), Unheard::NoSuchItem(ItemId(item)));
    }
}

#[test]
fn trg_19_an_applet_that_leaves_while_it_waits_is_passed_over() {
    let mut bench = Bench::new();
    let [_, deleted, locked, deaf, first] =
        ['e', 'd', 'c', 'b', 'a'].map(|name| bench.actor(name, [Event::MtCall]));
    bench.run(&deaf, async |cx| cx.registry().set_event(Event::CallControl), &[]);
    bench.boot();
    first.will_send(MORE_TIME);
    bench.envelope(MT_CALL, "910B");

    deaf.will(async |cx| cx.registry().clear_event(Event::MtCall));
    bench.envelope(CALL, "910B");
    bench.card.lock(&locked.aid).unwrap();
    bench.card.delete(&deleted.aid).unwrap();
    bench.actor('f', [Event::MtCall]);
    bench.assert_triggered("a:12 b:9");

    bench.perform(MORE_TIME, "9000");
    bench.assert_triggered("e:12");
}

#[test]
fn trg_19_a_triggering_outlasts_a_lock() {
    let mut bench = Bench::new();
    let a = bench.actor('a', []);
    bench.boot();
    a.will(async |cx| {
        send(cx, MORE_TIME).await?;
        send(cx, REFRESH).await.map(drop)
    });
    bench.cue(&a, "910B");
    bench.card.lock(&a.aid).unwrap();
    bench.perform(MORE_TIME, "910B");
    bench.perform(REFRESH, "9000");
}
