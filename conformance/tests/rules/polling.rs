//! POL: POLL INTERVAL and POLLING OFF.

use crate::support::*;

fn request(polling: impl Into<Polling>) -> impl AsyncFnOnce(&mut Cx) -> Result<()> {
    async move |cx| cx.registry().request_poll_interval(polling)
}

fn seconds(count: u64) -> Duration {
    Duration::from_secs(count)
}

#[track_caller]
fn assert_in_force(bench: &mut Bench, actor: &Actor, expected: Option<Duration>) {
    let script = async move |cx: &mut Cx| {
        assert_eq!(cx.registry().poll_interval(), expected);
        Ok(())
    };
    bench.run(actor, script, &[]);
}

/// Boots a card whose applet asks for 10 seconds, and answers the request with these objects.
fn negotiate(objects: &str) -> (Bench, Actor) {
    let mut bench = Bench::new();
    let a = bench.polling_actor('a', 10);
    bench.profile("FFFFFF", "910F");
    bench.fetch(&poll_interval("010A"));
    bench.answer(&poll_interval("010A"), objects, "9000");
    (bench, a)
}

#[test]
fn pol_1_a_request_causes_poll_interval() {
    Bench::in_both_classes(|mut bench| {
        let a = bench.actor('a', []);
        bench.boot();
        bench.run(&a, request(seconds(45)), &["D00D 8103010300 82028182 8402012D"]);
        bench.run(&a, request(seconds(600)), &["D00D 8103010300 82028182 8402000A"]);
    });
}

#[test]
fn pol_2_the_shortest_request_wins() {
    let mut bench = Bench::new();
    let (a, b) = (bench.polling_actor('a', 20), bench.polling_actor('b', 50));
    bench.assert_boots_with(&[&poll_interval("0114")]);
    bench.run(&b, request(seconds(40)), &[]);
    bench.run(&b, request(seconds(10)), &[&poll_interval("010A")]);
    bench.run(&a, request(seconds(25)), &[]);
    bench.run(&b, request(Polling::Off), &[&poll_interval("0119")]);
}

#[test]
fn pol_2_a_request_is_rounded_down_to_what_the_command_can_say() {
    let mut bench = Bench::new();
    let a = bench.actor('a', []);
    bench.boot();
    for (millis, duration) in [
        (1, "0101"),
        (2_999, "0102"),
        (255_000, "01FF"),
        (256_000, "01F0"),
        (359_000, "0005"),
        (360_000, "0006"),
    ] {
        bench.run(&a, request(Duration::from_millis(millis)), &[&poll_interval(duration)]);
    }
}

#[test]
fn pol_3_polling_ends_with_the_last_applet() {
    let mut bench = Bench::new();
    let [a, b] = ['a', 'b'].map(|name| bench.polling_actor(name, 20));
    bench.boot();
    bench.run(&a, request(Polling::Off), &[]);
    bench.run(&b, request(Polling::Off), &["D009 8103010400 82028182"]);
    bench.run(&b, request(Polling::Off), &[]);
}

#[test]
fn pol_4_the_terminal_has_the_last_word() {
    for (objects, in_force) in [
        ("830100 84020119", seconds(25)),
        ("830100 04020002", seconds(120)),
        ("830100 84020296", seconds(15)),
        // It names none, or does not perform the command.
        ("830100", seconds(10)),
        ("83022000 84020119", seconds(10)),
    ] {
        let (mut bench, a) = negotiate(objects);
        assert_in_force(&mut bench, &a, Some(in_force));
    }
}

#[test]
fn pol_4_its_word_holds_until_the_framework_asks_for_something_else() {
    let (mut bench, a) = negotiate("830100 84020119");
    let b = bench.actor('b', []);
    assert_in_force(&mut bench, &b, None);
    bench.run(&b, request(seconds(60)), &[]);
    assert_in_force(&mut bench, &b, Some(seconds(25)));

    let hurry = async |cx: &mut Cx| {
        cx.registry().request_poll_interval(seconds(5))?;
        assert_eq!(cx.registry().poll_interval(), Some(seconds(5)));
        Ok(())
    };
    bench.run(&b, hurry, &[&poll_interval("0105")]);
    assert_in_force(&mut bench, &a, Some(seconds(5)));
}

#[test]
fn pol_4_an_applet_that_is_being_installed_counts_its_own_request() {
    let mut bench = Bench::new();
    for (name, wish, expected) in [('a', 20, 20), ('b', 50, 20), ('c', 10, 10)] {
        bench.actor_with(name, defaults(), move |registry| {
            registry.request_poll_interval(seconds(wish))?;
            assert_eq!(registry.poll_interval(), Some(seconds(expected)));
            Ok(())
        });
    }
}

#[test]
fn pol_5_a_request_runs_from_zero_to_255_minutes() {
    let mut bench = Bench::new();
    let a = bench.actor('a', []);
    bench.boot();
    bench.run(&a, request(seconds(15_300)), &[&poll_interval("00FF")]);
    let too_long = async |cx: &mut Cx| {
        fails_with(request(seconds(15_301))(cx).await, ToolkitError::RegistryError)
    };
    bench.run(&a, too_long, &[]);
    bench.run(&a, request(Duration::ZERO), &[POLLING_OFF]);
}

#[test]
fn pol_5_the_system_interval_is_30_seconds_unless_an_applet_has_a_wish() {
    let mut bench = Bench::new();
    let [a, b] = ['a', 'b'].map(|name| bench.actor(name, []));
    bench.boot();
    bench.run(&a, request(Polling::System), &[&poll_interval("011E")]);
    assert_in_force(&mut bench, &a, Some(seconds(30)));
    bench.run(&b, request(seconds(90)), &[&poll_interval("015A")]);
}
