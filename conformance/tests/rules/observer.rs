//! OBS: what the card tells the author.

use stkit_api::wire::object::EventCode;

use crate::support::*;

#[track_caller]
fn assert_trace(bench: &Bench, expected: &[&str]) {
    let trace: Vec<_> = bench.observations.take().iter().map(Observation::to_string).collect();
    assert_eq!(trace, expected);
}

#[test]
fn obs_1_triggerings_and_failures_are_reported_in_order() {
    let mut bench = Bench::new();
    let a = bench.actor('a', [Event::CallControl, Event::MtCall]);
    bench.boot();
    a.will(async |cx| {
        send(cx, MORE_TIME).await?;
        send(cx, POLLING_OFF).await.map(drop)
    });
    bench.envelope(MT_CALL, "910B");
    bench.envelope(CALL, "910B");
    bench.perform(MORE_TIME, "9000");
    assert_eq!(bench.take_failures().len(), 2);
    assert_trace(
        &bench,
        &[
            "`probe` is triggered by MT_CALL",
            "`probe` is triggered by CALL_CONTROL_BY_SIM, in the middle of a proactive session",
            "the filter refused a command of `probe`: POLLING OFF is the framework's own; change the registry instead",
            "`probe` failed: COMMAND_NOT_ALLOWED: the framework refused the command",
        ],
    );
}

#[test]
fn obs_1_a_system_command_that_comes_to_nothing_is_reported() {
    let mut bench = Bench::new();
    bench.menu_actor('a', ["A"]);
    bench.profile("00", "9000");
    let unsupported = Observation::SystemCommandUnsupported(CommandType::SET_UP_MENU);
    assert_eq!(bench.observations.take(), [unsupported]);

    for (objects, expected) in [(UNABLE, Some(GeneralResult(0x20))), ("", None)] {
        bench.profile("00000020", "9116");
        bench.fetch(&menu("8F028041"));
        bench.answer(&menu("8F028041"), objects, "9000");
        assert!(matches!(
            bench.observations.take()[..],
            [Observation::SystemCommandFailed { command: CommandType::SET_UP_MENU, result, .. }]
                if result == expected
        ));
    }
    bench.boot();
    assert_trace(&bench, &[]);
}

/// The reasons that have to do with an item, a timer, a channel or a service are tested with those.
#[test]
fn obs_2_the_author_learns_why_nobody_was_triggered() {
    let mut bench = Bench::new();
    let a = bench.menu_actor('a', ["A"]);
    let b = bench.actor('b', [Event::LocationStatus]);
    let c = bench.actor('c', []);
    bench.card.lock(&a.aid).unwrap();
    bench.card.lock(&b.aid).unwrap();
    bench.boot();
    bench.assert_unheard(MT_CALL, Unheard::NotRegistered(Event::MtCall));
    bench.assert_unheard(LOCATION, Unheard::Inactive("probe".into()));
    bench.assert_unheard(&selection(0x80), Unheard::Inactive("probe".into()));
    bench.assert_unheard(SEARCH_MODE, Unheard::UnknownEvent(EventCode(0x0E)));

    bench.start(&c, MORE_TIME);
    bench.observations.take();
    bench.envelope(MT_CALL, "9300");
    assert_trace(&bench, &["nobody is triggered: the card is busy with a proactive session"]);
    bench.perform(MORE_TIME, "9000");
}

#[test]
fn obs_3_the_registry_shows_what_each_applet_holds() {
    let mut bench = Bench::new();
    bench.menu_actor('b', ["Other"]);
    let a = bench.actor_with('a', defaults().menu_entries(3), |registry| {
        registry.init_menu_entry(MenuEntry::new("Tea").help())?;
        registry.disable_menu_entry(registry.init_menu_entry("Coffee")?)?;
        registry.allocate_timer()?;
        registry.allocate_service_identifier()?;
        registry.request_poll_interval(Polling::System)
    });
    bench.boot();
    bench.open(&a, 3);
    bench.card.lock(&a.aid).unwrap();

    let info = bench.info(&a);
    assert_eq!((info.name.as_str(), info.locked, info.polling), ("probe", true, Polling::System));
    let events: Vec<_> = info.events.iter().map(|event| event.number()).collect();
    assert_eq!(events, [7, 8, 11, 19, 27, -1]);
    let menu: Vec<_> = info
        .menu
        .iter()
        .map(|entry| (entry.id.0, &*entry.text, entry.enabled, entry.help))
        .collect();
    assert_eq!(menu, [(0x81, "Tea", true, true), (0x82, "Coffee", false, false)]);
    assert_eq!(info.timers, [TimerId(1)]);
    assert_eq!(info.channels, [ChannelId(3)]);
    assert_eq!(info.services, [ServiceId(0)]);
}

#[test]
fn obs_3_applets_are_listed_in_the_order_of_installation() {
    let mut bench = Bench::new();
    let [a, b] = ['a', 'b'].map(|name| bench.actor(name, []));
    bench.card.delete(&a.aid).unwrap();
    let c = bench.actor('c', []);
    let listed: Vec<_> = bench.card.applets().into_iter().map(|info| info.aid).collect();
    assert_eq!(listed, [b.aid.clone(), c.aid.clone()]);
}
