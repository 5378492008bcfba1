//! An applet that goes wrong fails its test, and harms nothing else.

use stkit::api::prelude::*;
use stkit::{ErrorKind, Phone};

use crate::support::{Counter, assert_has, probe};

#[test]
fn a_panic_fails_the_test_with_its_own_message_and_the_phone_goes_on() -> stkit::Result<()> {
    let applet = probe(async |cx| {
        cx.send(DisplayText::new("So far")).await?;
        panic!("the ledger is off by {}", 3)
    });
    let mut phone = Phone::builder().applet(applet).applet(Counter).build()?;
    for visit in ["Visit 1", "Visit 2"] {
        phone.select("Go")?;
        let error = phone.ok().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Hidden);
        assert_eq!(error.to_string(), "`probe` panicked: the ledger is off by 3");
        assert_has(&format!("{error:?}"), "off by 3\n← 90 00 (OK)");

        assert_eq!(phone.items(), ["Go", "Count"]);
        phone.select("Count")?;
        assert_eq!(phone.text(), visit);
        phone.ok()?;
    }
    Ok(())
}

#[test]
fn a_refusal_by_the_filter_fails_the_test_even_if_the_applet_ignores_it() -> stkit::Result<()> {
    let mut phone =
        Phone::with_applet(probe(async |cx| cx.send(PollingOff::default()).await.or(Ok(()))))?;
    let error = phone.select("Go").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Hidden);
    assert_has(&error.to_string(), "the filter refused a command of `probe`: POLLING OFF");
    Ok(())
}

#[test]
fn an_applet_that_never_stops_sending_ends_with_a_message() -> stkit::Result<()> {
    let mut phone = Phone::with_applet(probe(async |cx| {
        loop {
            cx.send(MoreTime::default()).await?;
        }
    }))?;
    let error = phone.select("Go").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Action);
    assert_eq!(
        error.to_string(),
        "the card is still sending commands after 20000; is an applet in a loop?"
    );
    assert_has(&format!("{error:?}"), "→ TERMINAL RESPONSE: MORE TIME");

    phone.restart()?;
    assert_eq!(phone.items(), ["Go"]);
    Ok(())
}

#[test]
fn an_applet_that_awaits_anything_else_is_stopped() -> stkit::Result<()> {
    let mut phone = Phone::with_applet(probe(async |_| std::future::pending().await))?;
    assert_has(&phone.select("Go").unwrap_err().to_string(), "`probe` was stopped");
    assert!(phone.is_idle());
    Ok(())
}

#[test]
fn control_characters_in_a_report_are_escaped() -> stkit::Result<()> {
    let mut phone = Phone::with_applet(probe(async |cx| {
        cx.send(DisplayText::new("\u{1B}[2J")).await?;
        std::panic::resume_unwind(Box::new("\u{1B}[31m"))
    }))?;
    phone.select("Go")?;
    let report = format!("{:?}", phone.ok().unwrap_err());
    assert_has(&report, r"panicked: \u{1b}[31m");
    assert_has(&report, r#"text string: "\u{1b}[2J""#);
    assert!(!report.contains('\u{1B}'));
    Ok(())
}
