//! EVL: the content of SET UP EVENT LIST.

use crate::support::*;

fn set(event: Event) -> impl AsyncFnOnce(&mut Cx) -> Result<()> {
    async move |cx| cx.registry().set_event(event)
}

fn clear(event: Event) -> impl AsyncFnOnce(&mut Cx) -> Result<()> {
    async move |cx| cx.registry().clear_event(event)
}

#[test]
fn evl_1_a_change_sends_the_complete_list() {
    let mut bench = Bench::new();
    let a = bench.actor('a', [Event::MtCall]);
    bench.boot();
    bench.run(&a, set(Event::LocationStatus), &[&event_list("0003")]);
    bench.run(&a, clear(Event::MtCall), &[&event_list("03")]);
    // Neither changes what the terminal has to report.
    bench.run(&a, set(Event::LocationStatus), &[]);
    bench.run(&a, set(Event::CallControl), &[]);
}

#[test]
fn evl_2_the_list_holds_the_terminals_codes() {
    Bench::in_both_classes(|mut bench| {
        bench.actor('a', [Event::LocationStatus, Event::MtCall]);
        bench.assert_boots_with(&["D00D 8103010500 82028182 99020003"]);
    });
}

#[test]
fn evl_2_each_download_has_its_code() {
    let numbers = [12, 13, 14, 15, 16, 17, 18, 20, 21, 22, 23, 25, 26];
    for (code, number) in numbers.into_iter().enumerate() {
        let mut bench = Bench::new();
        bench.actor('a', [Event::try_from(number).unwrap()]);
        bench.assert_boots_with(&[&event_list(&format!("{code:02X}"))]);
    }
}

#[test]
fn evl_3_the_list_is_the_union_in_ascending_order() {
    let mut bench = Bench::new();
    let a = bench.actor('a', [Event::LanguageSelection, Event::MtCall]);
    let b = bench.actor('b', [Event::LocationStatus, Event::MtCall]);
    bench.assert_boots_with(&[&event_list("000307")]);
    bench.run(&a, clear(Event::MtCall), &[]);
    bench.card.lock(&b.aid).unwrap();
    bench.assert_announces(&[&event_list("07")]);
    bench.run(&a, clear(Event::LanguageSelection), &["D00B 8103010500 82028182 9900"]);
}

#[test]
fn evl_4_channel_events_are_listed_before_a_channel_opens() {
    let mut bench = Bench::new();
    let a = bench.actor('a', []);
    bench.boot();
    bench.run(&a, set(Event::ChannelStatus), &[&event_list("0A")]);
    bench.run(&a, set(Event::DataAvailable), &[&event_list("090A")]);
}

#[test]
fn evl_5_setting_a_reported_one_shot_event_sends_the_list_again() {
    let events = [Event::UserActivity, Event::IdleScreenAvailable];
    for (index, envelope) in [USER_ACTIVITY, IDLE_SCREEN].into_iter().enumerate() {
        let (reported, other) = (events[index], events[1 - index]);
        let mut bench = Bench::new();
        let a = bench.actor('a', events);
        bench.boot();
        bench.run(&a, set(reported), &[]);
        bench.envelope(envelope, "9000");
        bench.run(&a, set(other), &[]);
        bench.run(&a, set(reported), &[&event_list("0405")]);
        bench.run(&a, set(reported), &[]);

        // The usual way is to set it again at once.
        a.will(set(reported));
        bench.envelope(envelope, "910F");
        bench.perform(&event_list("0405"), "9000");
    }
}

#[test]
fn evl_5_other_events_need_no_second_list() {
    let mut bench = Bench::new();
    let a = bench.actor('a', [Event::MtCall]);
    bench.boot();
    a.will(set(Event::MtCall));
    bench.assert_delivers(MT_CALL, "a:12");
}

#[test]
fn evl_5_an_applet_asks_again_when_it_becomes_active() {
    let mut bench = Bench::new();
    bench.actor('a', [Event::UserActivity]);
    bench.boot();
    let b = bench.actor('b', [Event::UserActivity]);
    bench.assert_announces(&[]);
    bench.assert_delivers(USER_ACTIVITY, "b:16 a:16");
    bench.card.lock(&b.aid).unwrap();
    bench.assert_announces(&[]);
    bench.card.unlock(&b.aid).unwrap();
    bench.assert_announces(&[&event_list("04")]);
}

#[test]
fn evl_5_an_inactive_applet_does_not_ask() {
    let mut bench = Bench::new();
    bench.actor('a', [Event::UserActivity]);
    bench.boot();
    bench.assert_delivers(USER_ACTIVITY, "a:16");
    let b = bench.actor_with('b', defaults().selectable(false), |registry| {
        registry.set_event(Event::UserActivity)
    });
    bench.assert_announces(&[]);
    bench.card.make_selectable(&b.aid).unwrap();
    bench.assert_announces(&[&event_list("04")]);
}
