//! TRG: how applets come by their events, and lose them.

use crate::support::*;

const CONTROLS: [Event; 2] = [Event::CallControl, Event::MoSmsControl];
const INDIRECT: [Event; 5] = [
    Event::MenuSelection,
    Event::MenuSelectionHelpRequest,
    Event::TimerExpiration,
    Event::StatusCommand,
    Event::LocalConnection,
];

/// The numbers of the indirect events that the applet has.
fn indirect_events(cx: &Cx) -> Vec<i8> {
    let set = INDIRECT.into_iter().filter(|&event| cx.registry().is_event_set(event));
    set.map(Event::number).collect()
}

#[test]
fn trg_2_a_new_applet_has_no_events() {
    let mut bench = Bench::new();
    bench.install(Probe::new(|_| Ok(()), async |event, _| panic!("triggered by {event}")));
    bench.assert_boots_with(&[]);
    bench.status("9000");
    for (_, envelope) in every_envelope() {
        bench.envelope(&envelope, "9000");
    }
    assert_eq!(bench.take_failures().len(), 2, "the two packets find no TAR");
    assert_eq!(bench.card.applets()[0].events, []);
}

#[test]
fn trg_2_triggering_follows_the_registration() {
    let mut bench = Bench::new();
    let a = bench.actor('a', [Event::LocationStatus]);
    bench.assert_delivers(MT_CALL, "");
    // Each call is made twice, which is no error and no second registration.
    for _ in 0..2 {
        bench.run(&a, async |cx| cx.registry().set_event(Event::MtCall), &[]);
        bench.assert_delivers(MT_CALL, "a:12");
    }
    for _ in 0..2 {
        bench.run(&a, async |cx| cx.registry().clear_event(Event::MtCall), &[]);
        bench.assert_delivers(MT_CALL, "");
    }
    bench.assert_delivers(LOCATION, "a:15");
}

#[test]
fn trg_6_a_control_event_has_one_applet() {
    for (event, envelope) in CONTROLS.into_iter().zip([CALL, MO_SMS]) {
        let mut bench = Bench::new();
        let (a, b) = (bench.actor('a', [event]), bench.actor('b', []));
        let set = async move |cx: &mut Cx| cx.registry().set_event(event);
        let taken = ToolkitError::EventAlreadyRegistered;
        bench.run(&b, async move |cx| fails_with(set(cx).await, taken), &[]);
        bench.run(&a, set, &[]);
        bench.assert_delivers(envelope, &format!("a:{}", event.number()));

        bench.run(&a, async move |cx| cx.registry().clear_event(event), &[]);
        bench.run(&b, set, &[]);
        bench.assert_delivers(envelope, &format!("b:{}", event.number()));
    }
}

#[test]
fn trg_6_the_two_control_events_may_have_different_applets() {
    let mut bench = Bench::new();
    bench.actor('a', [Event::CallControl]);
    bench.actor('b', [Event::MoSmsControl]);
    bench.assert_delivers(CALL, "a:9");
    bench.assert_delivers(MO_SMS, "b:10");
}

#[test]
fn trg_16_a_locked_applet_still_holds_the_control_events() {
    let mut bench = Bench::new();
    let (a, b) = (bench.actor('a', CONTROLS), bench.actor('b', []));
    bench.card.lock(&a.aid).unwrap();
    for event in CONTROLS {
        let taken = ToolkitError::EventAlreadyRegistered;
        bench.run(&b, async move |cx| fails_with(cx.registry().set_event(event), taken), &[]);
    }
}

#[test]
fn trg_17_deleting_frees_all_that_the_applet_held() {
    let mut bench = Bench::new();
    let a = bench.boot_with_listener_to_all();
    bench.card.delete(&a.aid).unwrap();
    bench.assert_announces(&[NO_MENU, &event_list(""), POLLING_OFF]);

    // Its successor in the card's memory inherits nothing.
    let heir = bench.install_with(installer(|_| Ok(())), defaults().aid(a.aid.clone())).unwrap();
    bench.observations.take();
    for (_, envelope) in every_envelope() {
        bench.envelope(&envelope, "9000");
        assert!(matches!(
            bench.observations.take()[..],
            [Observation::Unheard(_)] | [Observation::Unheard(_), Observation::Rejected { .. }]
        ));
    }
    assert_eq!(bench.take_failures().len(), 2, "the two packets find no TAR");
    let info = &bench.card.applets()[0];
    assert!(info.timers.is_empty() && info.channels.is_empty() && info.services.is_empty());

    // This needs the same item, timer, service and control events.
    bench.card.delete(&heir).unwrap();
    bench.boot_with_listener_to_all();
    bench.assert_delivers(&selection(0x80), "a:7");
    bench.assert_delivers(&expiration(1), "a:11");
}

#[test]
fn trg_17_deleting_frees_the_tars() {
    let mut bench = Bench::new();
    let parameters = defaults().tar(Tar([1, 2, 3])).tar(Tar([4, 5, 6]));
    let a = bench.actor_with('a', parameters.clone(), |_| Ok(()));
    bench.card.delete(&a.aid).unwrap();
    let b = bench.actor_with('b', parameters, |_| Ok(()));
    assert_eq!(bench.info(&b).parameters.tars, [Tar([1, 2, 3]), Tar([4, 5, 6])]);
}

#[test]
fn trg_20_indirect_events_follow_what_the_applet_holds() {
    let mut bench = Bench::new();
    // What another applet holds must not count.
    bench.menu_actor('b', [MenuEntry::new("B").help()]);
    let a = bench.actor('a', []);
    a.will(async |cx| {
        let registry = cx.registry();
        assert_eq!(indirect_events(cx), []);
        let item = registry.init_menu_entry("A")?;
        assert_eq!(indirect_events(cx), [7]);
        registry.change_menu_entry(item, MenuEntry::new("A").help())?;
        registry.disable_menu_entry(item)?;
        assert_eq!(indirect_events(cx), [7, 8]);
        let timer = registry.allocate_timer()?;
        assert_eq!(indirect_events(cx), [7, 8, 11]);
        registry.request_poll_interval(Polling::System)?;
        assert_eq!(indirect_events(cx), [7, 8, 11, 19]);
        let service = registry.allocate_service_identifier()?;
        assert_eq!(indirect_events(cx), [7, 8, 11, 19, 27]);

        registry.change_menu_entry(item, "A")?;
        assert_eq!(indirect_events(cx), [7, 11, 19, 27]);
        registry.release_timer(timer)?;
        assert_eq!(indirect_events(cx), [7, 19, 27]);
        registry.request_poll_interval(Polling::Off)?;
        assert_eq!(indirect_events(cx), [7, 27]);
        registry.release_service_identifier(service)?;
        assert_eq!(indirect_events(cx), [7]);
        Ok(())
    });
    bench.cue(&a, "9000");
}

#[test]
fn trg_20_indirect_events_cannot_be_set_or_cleared() {
    let mut bench = Bench::new();
    let a = bench.actor('a', []);
    for event in INDIRECT {
        a.will(async move |cx| {
            fails_with(cx.registry().set_event(event), ToolkitError::EventNotAllowed)?;
            fails_with(cx.registry().clear_event(event), ToolkitError::EventNotAllowed)
        });
        bench.cue(&a, "9000");
    }
}

#[test]
fn trg_21_formatted_messages_need_a_tar() {
    let mut bench = Bench::new();
    let without = bench.actor('a', []);
    let with = bench.actor_with('b', defaults().tar(Tar([1, 2, 3])), |_| Ok(()));
    for event in [Event::FormattedSmsPpEnv, Event::FormattedSmsPpUpd, Event::FormattedSmsCb] {
        let set = async move |cx: &mut Cx| cx.registry().set_event(event);
        let no_tar = ToolkitError::TarNotDefined;
        bench.run(&without, async move |cx| fails_with(set(cx).await, no_tar), &[]);
        bench.run(&with, set, &[]);
        assert!(bench.info(&with).events.contains(&event));
    }
}

#[test]
fn trg_21_a_list_that_fails_registers_nothing() {
    let mut bench = Bench::new();
    let a = bench.actor('a', []);
    bench.boot();
    a.will(async |cx| {
        let events = [Event::MtCall, Event::MenuSelection, Event::LocationStatus];
        fails_with(cx.registry().set_event_list(&events), ToolkitError::EventNotAllowed)
    });
    bench.cue(&a, "9000");
    bench.assert_delivers(MT_CALL, "");
    bench.assert_delivers(LOCATION, "");
}
