//! SYS: when the framework sends commands of its own.

use crate::support::*;

/// An applet that needs a command of each kind: [`MENU`], [`EVENTS`] and [`POLLING`].
fn demanding(bench: &mut Bench, parameters: InstallParameters) -> Actor {
    bench.actor_with('a', parameters, |registry| {
        registry.init_menu_entry("A")?;
        registry.set_event(Event::MtCall)?;
        registry.request_poll_interval(Duration::from_secs(10))
    })
}

const MENU: &str = "D014 8103012500 82028182 8505 73746B6974 8F028041";
const EVENTS: &str = "D00C 8103010500 82028182 990100";
const POLLING: &str = "D00D 8103010300 82028182 8402010A";
const ALL: &[&str] = &[MENU, EVENTS, POLLING];
const WITHDRAWALS: &[&str] = &[NO_MENU, "D00B 8103010500 82028182 9900", POLLING_OFF];

#[test]
fn sys_1_the_framework_speaks_for_the_active_applets() {
    Bench::in_both_classes(|mut bench| {
        demanding(&mut bench, defaults());
        bench.actor_with('b', defaults().selectable(false), |registry| {
            registry.init_menu_entry("B")?;
            registry.set_event(Event::LocationStatus)?;
            registry.request_poll_interval(Duration::from_secs(1))
        });
        bench.profile("FFFFFFFFFF", "9116");
        bench.perform(MENU, "910E");
        bench.perform(EVENTS, "910F");
        bench.perform(POLLING, "9000");
        bench.status("9000");
    });
}

#[test]
fn sys_2_system_commands_come_after_those_of_all_applets() {
    let mut bench = Bench::new();
    let [second, first] = ['b', 'a'].map(|name| bench.actor(name, [Event::ProfileDownload]));
    first.will(async |cx| {
        cx.registry().set_event(Event::MtCall)?;
        send(cx, MORE_TIME).await.map(drop)
    });
    second.will_send(REFRESH);
    bench.assert_boots_with(&[MORE_TIME, REFRESH, EVENTS]);
}

#[test]
fn sys_3_many_changes_give_one_command_of_each_kind() {
    let mut bench = Bench::new();
    let a = bench.actor('a', []);
    bench.boot();
    let dither = async |cx: &mut Cx| {
        let registry = cx.registry();
        registry.request_poll_interval(Duration::from_secs(5))?;
        registry.request_poll_interval(Duration::from_secs(10))?;
        registry.set_event_list(&[Event::MtCall, Event::LocationStatus])?;
        registry.clear_event(Event::LocationStatus)?;
        let item = registry.init_menu_entry("Z")?;
        registry.change_menu_entry(item, "A")
    };
    bench.run(&a, dither, ALL);
}

#[test]
fn sys_4_each_profile_is_followed_by_all_there_is_to_announce() {
    let mut bench = Bench::new();
    bench.assert_boots_with(&[]);
    demanding(&mut bench, defaults());
    bench.assert_boots_with(ALL);
    bench.assert_boots_with(ALL);
}

#[test]
fn sys_4_a_second_profile_does_not_lose_a_withdrawal() {
    let mut bench = Bench::new();
    let a = demanding(&mut bench, defaults());
    bench.boot();
    bench.card.lock(&a.aid).unwrap();
    bench.assert_boots_with(WITHDRAWALS);
    bench.assert_boots_with(&[]);
}

#[test]
fn sys_4_after_a_reset_there_is_nothing_to_withdraw() {
    let mut bench = Bench::new();
    let a = demanding(&mut bench, defaults());
    bench.boot();
    bench.card.lock(&a.aid).unwrap();
    bench.card.reset();
    bench.assert_boots_with(&[]);
}

#[test]
fn sys_5_each_command_needs_its_bit_in_the_profile() {
    for (profile, status, command) in
        [("00000020", "9116", MENU), ("0000000001", "910E", EVENTS), ("000020", "910F", POLLING)]
    {
        let mut bench = Bench::new();
        let a = demanding(&mut bench, defaults());
        bench.status("9000");
        bench.profile("FFFF9FDFFEFF", "9000");
        bench.profile(profile, status);
        bench.perform(command, "9000");
        if command == POLLING {
            // POLLING OFF has a bit of its own.
            bench.run(&a, async |cx| cx.registry().request_poll_interval(Polling::Off), &[]);
        }
    }
}

#[test]
fn sys_5_polling_off_needs_only_its_own_bit() {
    let mut bench = Bench::new();
    let a = demanding(&mut bench, defaults());
    bench.profile("000060", "910F");
    bench.perform(POLLING, "9000");
    bench.card.lock(&a.aid).unwrap();
    bench.assert_announces(&[POLLING_OFF]);
}

#[test]
fn sys_6_the_life_cycle_of_an_applet_is_announced() {
    let mut bench = Bench::new();
    bench.boot();
    let a = demanding(&mut bench, defaults().selectable(false));
    bench.assert_announces(&[]);
    bench.card.make_selectable(&a.aid).unwrap();
    bench.assert_announces(ALL);
    bench.card.lock(&a.aid).unwrap();
    bench.assert_announces(WITHDRAWALS);
    bench.card.unlock(&a.aid).unwrap();
    bench.assert_announces(ALL);
    bench.card.delete(&a.aid).unwrap();
    bench.assert_announces(WITHDRAWALS);
}

#[test]
fn sys_6_only_what_is_affected_is_sent_again() {
    let mut bench = Bench::new();
    let a = demanding(&mut bench, defaults());
    let hidden = bench.actor_with('b', defaults(), |registry| {
        registry.set_event(Event::LocationStatus)?;
        registry.disable_menu_entry(registry.init_menu_entry("B")?)
    });
    bench.boot();
    bench.card.lock(&hidden.aid).unwrap();
    bench.assert_announces(&[EVENTS]);

    // Neither changes who is active.
    bench.card.unlock(&a.aid).unwrap();
    bench.card.delete(&hidden.aid).unwrap();
    bench.assert_announces(&[]);
}

#[test]
fn sys_7_a_failed_system_command_is_not_repeated() {
    let mut bench = Bench::new();
    demanding(&mut bench, defaults());
    bench.profile("FFFFFFFFFF", "9116");
    for (command, status) in [(MENU, "910E"), (EVENTS, "910F"), (POLLING, "9000")] {
        bench.fetch(command);
        bench.answer(command, UNABLE, status);
    }
    bench.assert_announces(&[]);
    bench.assert_triggered("");
}
