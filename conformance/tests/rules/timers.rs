//! TMR: who holds which timer.

use crate::support::*;

/// Installs an actor that may hold `quota` timers, and takes `count`.
fn holder(bench: &mut Bench, name: char, quota: u8, count: u8) -> Actor {
    bench.actor_with(name, defaults().timers(quota), move |registry| {
        (0..count).try_for_each(|_| registry.allocate_timer().map(drop))
    })
}

async fn finds_none(cx: &mut Cx) -> Result<()> {
    fails_with(cx.registry().allocate_timer(), ToolkitError::NoTimerAvailable)
}

#[test]
fn tmr_1_the_card_has_timers_1_to_8() {
    let mut bench = Bench::new();
    let (a, b) = (holder(&mut bench, 'a', 8, 3), holder(&mut bench, 'b', 8, 5));
    assert_eq!(bench.info(&a).timers, [1, 2, 3].map(TimerId));
    assert_eq!(bench.info(&b).timers, [4, 5, 6, 7, 8].map(TimerId));
}

#[test]
fn tmr_1_only_its_owner_releases_a_timer() {
    let mut bench = Bench::new();
    let [a, _] = ['a', 'b'].map(|name| holder(&mut bench, name, 1, 1));
    for timer in [2, 3, 0, 9].map(TimerId) {
        let invalid = ToolkitError::InvalidTimerId;
        bench.run(&a, async move |cx| fails_with(cx.registry().release_timer(timer), invalid), &[]);
    }
    bench.assert_delivers(&expiration(2), "b:11");
}

#[test]
fn tmr_2_an_applet_keeps_to_its_quota() {
    for quota in [0, 1, 2, 8] {
        let mut bench = Bench::new();
        let a = holder(&mut bench, 'a', quota, quota);
        bench.run(&a, finds_none, &[]);
    }
}

#[test]
fn tmr_2_a_quota_reserves_nothing() {
    let mut bench = Bench::new();
    let (a, b) = (holder(&mut bench, 'a', 8, 0), holder(&mut bench, 'b', 8, 8));
    bench.run(&a, finds_none, &[]);
    bench.run(&b, async |cx| cx.registry().release_timer(TimerId(5)), &[]);
    a.will(async |cx| {
        assert_eq!(cx.registry().allocate_timer()?, TimerId(5));
        Ok(())
    });
    bench.cue(&a, "9000");
}

#[test]
fn tmr_3_an_expiration_goes_to_the_owner() {
    let mut bench = Bench::new();
    let (a, _) = (holder(&mut bench, 'a', 8, 7), holder(&mut bench, 'b', 1, 1));
    bench.run(&a, async |cx| cx.registry().release_timer(TimerId(2)), &[]);
    bench.assert_delivers(&expiration(1), "a:11");
    bench.assert_delivers(&expiration(7), "a:11");
    bench.assert_delivers(&expiration(8), "b:11");
    for timer in [2, 0, 9] {
        bench.assert_unheard(&expiration(timer), Unheard::FreeTimer(TimerId(timer)));
    }
}

#[test]
fn tmr_4_a_timer_outlasts_expiry_and_reset() {
    let mut bench = Bench::new();
    holder(&mut bench, 'a', 1, 1);
    bench.assert_delivers(&expiration(1), "a:11");
    bench.assert_delivers(&expiration(1), "a:11");
    bench.card.reset();
    bench.assert_delivers(&expiration(1), "a:11");
}

#[test]
fn tmr_5_allocating_and_releasing_send_nothing() {
    let mut bench = Bench::new();
    let a = bench.actor('a', []);
    bench.boot();
    bench.run(&a, async |cx| cx.registry().allocate_timer().map(drop), &[]);
    bench.exchange(&a, "D011 8103012700 82028182 A40101 A503001000", PERFORMED);
    bench.run(&a, async |cx| cx.registry().release_timer(TimerId(1)), &[]);
}
