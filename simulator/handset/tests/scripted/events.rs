//! The event list, and envelopes that meet a busy card.

use stkit_api::wire::apdu::{Instruction, Status};
use stkit_api::wire::object::{AccessTechnology, Language, Location, SearchMode, ServiceState};
use stkit_handset::{Error, Handset, Result};

use crate::bench::{Bench, Card, command};

type Action = fn(&mut Handset) -> Result<()>;

const TEXT: &str = "21 81 02 8D020441";
const USER_ACTIVITY: &str = "D607 990104 82028281";
const IDLE_SCREEN: &str = "D607 990105 82020281";
const GERMAN: &str = "D60B 990107 82028281 AD026465";

fn choose_german(phone: &mut Handset) -> Result<()> {
    phone.set_language(Language(*b"de"))
}

fn listening_for(event: &str) -> Bench {
    let mut bench = Bench::new();
    bench.issue(&format!("05 00 82 9901 {event}")).hears(&["TR 830100"]);
    bench
}

#[test]
#[rustfmt::skip]
fn an_event_is_reported_only_while_it_is_in_the_list() -> Result<()> {
    let cases: &[(&str, Action, &str)] = &[
        ("00", |phone| phone.receive_call("12"), "D60E 990100 82028381 9C0100 86028121"),
        ("01", |phone| phone.receive_call("12").and(phone.answer_call()), "D60A 990101 82028281 9C0180"),
        ("01", |phone| phone.dial("112"), "D60A 990101 82028381 9C0180"),
        ("02", |phone| phone.dial("112").and(phone.hang_up()), "D60A 990102 82028281 9C0100"),
        ("02", |phone| phone.dial("112").and(phone.drop_call()), "D60A 990102 82028381 9C0180"),
        ("03", |phone| phone.move_to(Location::new(phone.location().network, 1, 9)), "D613 990103 82028281 9B0100 9307 00F11000010009"),
        ("03", |phone| phone.set_service(ServiceState::NONE), "D60A 990103 82028281 9B0102"),
        ("04", Handset::touch, USER_ACTIVITY),
        ("06", |phone| phone.insert_card(Card::default()), "D60A 990106 82028281 A00171"),
        ("07", choose_german, GERMAN),
        ("0B", |phone| phone.set_technology(AccessTechnology::UTRAN), "D60A 99010B 82028281 3F0103"),
        ("0E", |phone| phone.set_search_mode(SearchMode::MANUAL), "D60A 99010E 82028281 E50100"),
    ];
    for (event, action, envelope) in cases {
        let mut bench = listening_for(event);
        action(&mut bench)?;
        bench.hears(&[envelope]);

        // A new list replaces the old one.
        let mut bench = listening_for(event);
        action(bench.issue("05 00 82 9901 0F"))?;
        bench.hears(&["TR 830100"]);
    }
    Ok(())
}

#[test]
fn user_activity_is_reported_once_for_each_time_that_it_is_asked_for() -> Result<()> {
    let mut bench = listening_for("04");
    bench.touch().and(bench.touch())?;
    assert!(bench.hears(&[USER_ACTIVITY]).events().is_empty());

    bench.issue("05 00 82 9901 04").issue(TEXT).ok()?;
    bench.hears(&["TR 830100", USER_ACTIVITY]);
    Ok(())
}

#[test]
fn the_idle_screen_is_reported_once_when_it_is_free() -> Result<()> {
    let mut bench = Bench::new();
    bench.dial("112")?;
    bench.issue("05 00 82 9901 05").hears(&["TR 830100"]).hang_up()?;
    bench.hears(&[IDLE_SCREEN]).issue(TEXT).ok()?;
    bench.hears(&["TR 830100"]);
    Ok(())
}

#[test]
fn a_busy_card_gets_the_envelope_again_when_its_session_has_ended() -> Result<()> {
    let mut bench = listening_for("07");
    bench.card.reply(0xC2, "9300");
    choose_german(bench.issue(TEXT))?;
    bench.card.0.borrow_mut().commands.push_back(command("02 00 82"));
    bench.hears(&[GERMAN]).ok()?;
    bench.hears(&["TR 830100", "TR 830100", GERMAN]);
    Ok(())
}

#[test]
fn a_card_that_is_busy_with_an_unannounced_command_is_polled_for_it() -> Result<()> {
    let mut bench = listening_for("07");
    bench.card.reply(0xC2, "9300");
    bench.card.0.borrow_mut().commands.push_back(command("02 00 82"));
    choose_german(&mut bench)?;
    bench.hears(&[GERMAN, "STATUS", "TR 830100", GERMAN]);
    Ok(())
}

#[test]
fn a_card_that_stays_busy_for_no_reason_is_an_error() {
    let mut bench = listening_for("07");
    (0..9).for_each(|_| bench.card.reply(0xC2, "9300"));
    assert_eq!(choose_german(&mut bench), Err(Error::Status(Instruction::ENVELOPE, Status::BUSY)));
    bench.hears(&[GERMAN, "STATUS"].repeat(3));
}
