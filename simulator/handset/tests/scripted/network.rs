//! Calls, supplementary services, USSD and short messages, and the card's control of them.

use stkit_api::wire::object::ServiceState;
use stkit_api::wire::sms::{Body, Content};
use stkit_handset::{CallState, Preset, Result};

use crate::bench::{Bench, hex};

const CALL_12: &str = "10 00 83 8602 8121";
const MAY_I_CALL_12: &str = "D411 82028281 86028121 9307 00F11000010001";
const TEXT_12: &str = "13 00 83 8B09 01 00 028121 0000 0161";
const MAY_I_TEXT_12: &str = "D51A 82028281 8607 91447700090000 86028121 9307 00F11000010001";

impl Bench {
    /// Has the card answer the next envelope with this data, as T=0 does.
    fn rules(&self, verdict: &str) {
        self.card.reply(0xC2, &format!("61 {:02X}", hex(verdict).len()));
        self.card.reply(0xC0, &format!("{verdict} 9000"));
    }

    fn parties(&self) -> Vec<(String, CallState)> {
        self.calls().iter().map(|call| (call.number.to_string(), call.state)).collect()
    }
}

#[test]
#[rustfmt::skip]
fn the_verdict_decides_what_becomes_of_the_cards_call() -> Result<()> {
    let cases: [(_, _, &[&str]); 5] = [
        ("0000", "830100", &["in a call with 12"]),
        ("0204 86029194", "830100", &["in a call with +49"]),
        ("0104 85024E6F", "8302 3901", &["notice: No", "the card bars 12"]),
        ("0205 8903812AB1", "8302 3902 A705 8903812AB1 830100", &["supplementary service *21#"]),
        ("0700", "8302 3900", &[]),
    ];
    for (verdict, response, effects) in cases {
        let mut bench = Bench::new();
        assert_eq!(bench.issue(CALL_12).text(), "Call 12?");
        bench.rules(verdict);
        bench.yes()?;
        let mut noticed = bench.hears(&[MAY_I_CALL_12, &format!("TR {response}")]).noticed();
        noticed.retain(|line| !line.starts_with("the phone rejects"));
        assert_eq!(noticed, effects);
    }
    Ok(())
}

#[test]
fn a_card_that_gives_no_verdict_still_gets_its_response() {
    for (status, response) in [("9300", "TR 830125"), ("6F00", "TR 8302 3900")] {
        let mut bench = Bench::new();
        bench.card.reply(0xC2, status);
        assert!(bench.issue(TEXT_12).hears(&[MAY_I_TEXT_12, response]).outbox().is_empty());
    }
}

#[test]
fn the_card_is_asked_about_what_the_user_dials() -> Result<()> {
    let mut bench = Bench::new();
    bench.rules("0100");
    for keys in ["12", "*21#", "*1#", "112"] {
        bench.dial(keys)?;
    }
    bench.hears(&[
        MAY_I_CALL_12,
        "D412 82028281 8903812AB1 9307 00F11000010001",
        "D413 82028281 8A040FAAD808 9307 00F11000010001",
    ]);
    assert_eq!(bench.parties(), [("112".into(), CallState::Active)]);

    for keys in ["", "+", "call me"] {
        assert!(bench.dial(keys).is_err(), "{keys:?}");
    }
    bench.hears(&[]);
    Ok(())
}

#[test]
fn a_phone_without_control_does_not_ask() -> Result<()> {
    let mut bench = Bench::with_profile(Preset::Minimal);
    bench.dial("12")?;
    bench.send_sms("12", "a")?;
    assert_eq!((bench.hears(&[]).calls().len(), bench.outbox().len()), (1, 1));
    Ok(())
}

#[test]
fn the_qualifier_says_what_happens_to_another_call() -> Result<()> {
    let mut bench = Bench::new();
    bench.dial("34")?;
    bench.issue(CALL_12).hears(&["TR 8302 2002"]);
    bench.issue("10 02 83 8602 8121").yes()?;
    assert_eq!(bench.parties(), [("34".into(), CallState::Held), ("12".into(), CallState::Active)]);
    bench.issue("10 04 83 8602 8165").yes()?;
    assert_eq!(bench.parties(), [("56".into(), CallState::Active)]);
    Ok(())
}

#[test]
fn dtmf_needs_a_call() -> Result<()> {
    let mut bench = Bench::new();
    bench.issue("14 00 83 AC02 C1FB").hears(&["TR 8302 2007"]).dial("12")?;
    let noticed = bench.issue("14 00 83 AC02 C1FB").hears(&["TR 830100"]).noticed();
    assert_eq!(noticed.last().unwrap(), "DTMF 1p#");
    Ok(())
}

#[test]
fn supplementary_services_and_ussd() {
    let mut bench = Bench::new();
    let ss = "D412 82028281 8903812AB1 9307 00F11000010001";
    bench.issue("11 00 83 8903812AB1").hears(&[ss, "TR 830100"]);

    let ussd = "D413 82028281 8A040FAAD808 9307 00F11000010001";
    bench.issue("12 00 83 8A040FAAD808").hears(&[ussd, "TR 8302 3700"]);
    for (answer, response) in [("Hi", "TR 830100 8D03 00C834"), ("Я", "TR 830100 8D03 08042F")] {
        bench.set_ussd_answer("*1#", answer);
        bench.issue("12 00 83 8A040FAAD808").hears(&[ussd, response]);
    }
}

#[test]
fn short_messages_are_sent_packed_redirected_or_barred() {
    let mut bench = Bench::new();
    bench.issue(TEXT_12).hears(&[MAY_I_TEXT_12, "TR 830100"]);
    bench.issue("13 01 83 8B0A 01 00 028121 0004 02 4869").hears(&[MAY_I_TEXT_12, "TR 830100"]);
    bench.rules("0208 86029194 86028143");
    bench.issue(TEXT_12).hears(&[MAY_I_TEXT_12, "TR 830100"]);
    bench.rules("0100");
    bench.issue(TEXT_12).hears(&[MAY_I_TEXT_12, "TR 8302 3901"]);

    let sent = bench.outbox().iter().map(|sms| (&*sms.to.digits, sms.content.body.clone()));
    let expected = [("12", "a"), ("12", "Hi"), ("34", "a")];
    assert_eq!(sent.collect::<Vec<_>>(), expected.map(|(to, text)| (to, Body::Text(text.into()))));
}

#[test]
fn only_a_message_for_the_card_reaches_it() -> Result<()> {
    let mut bench = Bench::new();
    bench.receive_sms("12", Content::text("Hi"))?;
    assert_eq!(bench.hears(&[]).inbox().len(), 1);

    bench.rules("CAFE");
    bench.receive_sms("12", Content::for_card([0xAB]))?;
    bench.hears(&["D11E 82028381 8607 91447700090000 8B0F 04 028121 7FF6 62101021000000 01AB"]);
    assert_eq!(bench.inbox().len(), 1);
    assert_eq!(bench.noticed().last().unwrap(), "the card accepts the SMS, and answers CA FE");
    Ok(())
}

#[test]
fn without_service_there_are_only_emergency_calls() -> Result<()> {
    let mut bench = Bench::new();
    bench.dial("12")?;
    bench.set_service(ServiceState::LIMITED)?;
    assert!(bench.dial("12").is_err() && bench.receive_call("12").is_err());
    assert!(bench.issue(TEXT_12).hears(&["TR 8302 2004"]).calls().is_empty());
    bench.dial("911")?;
    assert_eq!(bench.calls().len(), 1);
    Ok(())
}
