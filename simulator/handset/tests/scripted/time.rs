//! Timers, polls and timeouts, in virtual time.

use stkit_handset::Result;

use crate::bench::{Bench, seconds};

#[test]
fn a_timer_is_started_read_restarted_and_stopped() -> Result<()> {
    let mut bench = Bench::new();
    bench.issue("27 00 82 A40108 A503 001000").hears(&["TR 830100 A40108"]).wait(seconds(15))?;
    bench.issue("27 02 82 A40108").hears(&["TR 830100 A40108 A503 000054"]);
    bench.issue("27 00 82 A40108 A503 100000");
    bench.issue("27 01 82 A40108").hears(&["TR 830100 A40108 A503 100000"]);
    bench.issue("27 01 82 A40108").hears(&["TR 830124"]).wait(seconds(7200))?;
    bench.hears(&[]);
    Ok(())
}

#[test]
fn eight_timers_run_at_once_and_expire_in_order() -> Result<()> {
    let mut bench = Bench::new();
    for timer in 1..=8 {
        bench.issue(&format!("27 00 82 A4010{timer} A503 {}00000", 9 - timer));
    }
    bench.hears(&["TR 830100 A40108"]).wait(seconds(24 * 3600))?;
    let expiry = |hours| format!("D70C 82028281 A4010{} A503 {hours}00000", 9 - hours);
    bench.hears(&[1, 2, 3, 4, 5, 6, 7, 8].map(expiry).each_ref().map(String::as_str));
    assert_eq!((bench.now(), bench.timers()), (seconds(24 * 3600), vec![]));
    Ok(())
}

#[test]
fn timers_polls_and_timeouts_take_their_turns() -> Result<()> {
    let mut bench = Bench::new();
    bench.issue("03 00 82 8402 0119").hears(&["TR 830100 8402 0119"]);
    bench.issue("27 00 82 A40101 A503 000003");
    bench.issue("21 80 02 8D020441").wait(seconds(75))?;
    // At 25, 30, 50, 60 and 75 seconds.
    bench.hears(&["STATUS", "D70C 82028281 A40101 A503000003", "STATUS", "TR 830112", "STATUS"]);

    bench.issue("04 00 82").wait(seconds(3600))?;
    bench.hears(&["TR 830100"]);
    Ok(())
}

#[test]
fn a_timer_goes_on_counting_while_the_card_is_busy() -> Result<()> {
    let mut bench = Bench::new();
    bench.card.reply(0xC2, "9300");
    bench.issue("27 00 82 A40101 A503 000001").issue("21 80 02 8D020441").wait(seconds(25))?;
    bench.hears(&["D70C 82028281 A40101 A503 000001"]).ok()?;
    bench.hears(&["TR 830100", "D70C 82028281 A40101 A503 000052"]);
    Ok(())
}

#[test]
fn polls_and_waits_have_limits() {
    let mut bench = Bench::new();
    bench.issue("03 00 82 8402 0201").hears(&["TR 830100 8402 0101"]);
    assert!(bench.wait(seconds(367 * 24 * 3600)).is_err());
    assert_eq!(bench.now(), seconds(0));
}
