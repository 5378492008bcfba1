//! The "administrative means" (§4.2, §4.3, §4.4, §6.1.1.2).

use stkit::Card;
use stkit::api::prelude::{CommandType, Event, Result};
use stkit_interpreter::{Interpreter, Issuer, Reference, SystemAction, Value};

use crate::activation::USER_ACTIVITY;
use crate::bench::Bench;
use crate::notation::{bytes, page, say};

fn reopen(bench: &Bench) -> Bench {
    let image = bench.card.to_image().unwrap();
    Bench::with(Interpreter::new(), |card, applet| {
        *card = Card::from_image(&image, &[applet.into()]).unwrap();
    })
}

/// Stores a page and makes a change: on a new card, before it is saved, and after it is reopened.
fn changed(codes: &str, change: impl Fn(&mut Issuer) -> Result<()>) -> [Bench; 3] {
    let mut fresh = Bench::stored(&[&page(codes)]);
    let mut after = reopen(&fresh);
    after.issue(&change);
    let before = reopen(fresh.issue(&change));
    [fresh, before, after]
}

#[test]
fn store_page_replaces_one_with_its_identification() {
    let store = |issuer: &mut Issuer| issuer.store_page(&bytes(&page(&say("new")))).map(drop);
    for mut bench in changed(&say("old"), store) {
        assert_eq!(bench.start().finish(), "new");
    }
}

#[test]
fn remove_page_takes_its_links_with_it() {
    for mut bench in changed(&say("a"), |issuer| {
        issuer.link_event(Event::UserActivity, Reference::anchor("p#a"))?;
        issuer.link_menu("Other", Reference::anchor("pp"))?;
        issuer.remove_page("p")
    }) {
        assert_eq!(bench.menu(), ["My details", "Other"]);
        assert_eq!(bench.envelope(USER_ACTIVITY).finish(), "");
        assert_eq!(bench.push("01(02('q') 09(15(80 10(11(0B('p'))))))").finish(), "6F02");
    }
}

#[test]
fn s4_4_the_menu_has_16_places_which_can_be_used_again() {
    for mut bench in changed(&say("a"), |issuer| {
        (0..14).try_for_each(|n| issuer.link_menu(&n.to_string(), Reference::anchor("none")))?;
        assert!(issuer.link_menu("Last", Reference::anchor("p")).is_err());
        issuer.unlink_menu("3")?;
        issuer.link_menu("Last", Reference::anchor("p"))
    }) {
        assert_eq!(bench.menu().len(), 16);
        assert!(!bench.menu().contains(&"3".into()));
        assert_eq!(bench.select("Last").finish(), "a");
    }
}

#[test]
fn s4_4_link_and_unlink_an_event() {
    let link = |issuer: &mut Issuer| issuer.link_event(Event::UserActivity, Reference::anchor("p"));
    for mut bench in changed(&say("a"), link) {
        assert_eq!(bench.envelope(USER_ACTIVITY).finish(), "a");
        bench.issue(|issuer| issuer.unlink_event(Event::UserActivity));
        assert_eq!(bench.envelope(USER_ACTIVITY).finish(), "");
    }
}

#[test]
fn s4_3_the_default_handler_is_what_a_page_restores() {
    let codes = format!("08(1212 22(01)) 88(02 1212) {}", say("a"));
    for mut bench in changed(&codes, |issuer| {
        issuer.set_default_actions(0x12..=0x12, &[SystemAction::Retry], Some("Hello?"))?;
        issuer.modify_default_handler(&bytes("88(03 202F 22(01))"))
    }) {
        bench.start().answer("12").shows("Hello?").answer("00").shows("a").answer("20").shows("a");
    }
}

#[test]
fn s4_2_the_wait_text_and_the_gateway() {
    for mut bench in changed("15(80 10(11(12(13()))))", |issuer| {
        issuer.set_wait_text("Hold on")?;
        issuer.set_gateway("1234")
    }) {
        assert_eq!(bench.start().recipient(), "2143");
        bench.answer("00").shows("Hold on");
    }
}

#[test]
fn s6_1_1_2_the_issuers_variables() {
    for mut bench in changed("20(0D(C114 C328))", |issuer| {
        issuer.set_variable(0x14, Value::text("a"))?;
        issuer.set_variable(0x28, Value::binary(*b"b"))
    }) {
        assert_eq!(bench.start().finish(), "ab");
    }
}

#[test]
fn s8_9_a_pushed_page_needs_a_command_to_be_in_both_lists() {
    let codes = "08(FFFF 22(00)) 1C(20 00 03) 1C(26 00 82) 1C(10 00 83)";
    for mut bench in changed(codes, |issuer| {
        issuer.allow_commands(&[CommandType(0x20), CommandType(0x26)]);
        issuer.allow_push_commands(&[CommandType(0x26), CommandType(0x10)]);
        Ok(())
    }) {
        assert_eq!(bench.start().finish(), "<20>|<26>|6F0A");
        assert_eq!(bench.push(&page(codes)).finish(), "6F0A|<26>|6F0A");
    }
}

#[test]
fn s6_1_2_permanent_variables_are_in_the_image() {
    let mut bench = Bench::stored(&["01(02('p') 06('s') 09(20(0D(C040))))"]);
    bench.push("01(02('q') 06('s') 09(14(40 0D(('kept')))))");
    assert_eq!(reopen(&bench).start().finish(), "kept");
}

#[test]
fn a_call_that_fails_changes_nothing() {
    let big = |id: u8, len| bytes(&format!("01(02({id:02X}) 09() 7E({}))", "00".repeat(len)));
    let mut bench = Bench::new();
    bench.issue(|issuer| (0..16).try_for_each(|id| issuer.store_page(&big(id, 8000)).map(drop)));
    let image = bench.card.to_image().unwrap();
    bench.issue(|issuer| {
        let target = || Reference::anchor("p");
        let results = [
            issuer.store_page(&bytes("01(02('p'))")).map(drop),
            issuer.store_page(&big(0, 8192)).map(drop),
            issuer.store_page(&big(16, 8000)).map(drop),
            issuer.remove_page("p"),
            issuer.link_menu(&"a".repeat(300), target()),
            issuer.unlink_menu("Start"),
            issuer.link_event(Event::FormattedSmsPpEnv, target()),
            issuer.link_event(Event::MenuSelection, target()),
            issuer.unlink_event(Event::UserActivity),
            issuer.set_default_actions(0x10..=0x10, &[], None),
            issuer.modify_default_handler(&bytes("09(1010 22(00))")),
            issuer.set_wait_text(""),
            issuer.set_gateway("no number"),
            issuer.set_gateway(""),
            issuer.set_variable(0x13, Value::text("a")),
            issuer.set_variable(0x29, Value::text("a")),
            issuer.set_variable(0x14, Value::binary([0; 256])),
        ];
        assert_eq!(results.iter().position(Result::is_ok), None);
        Ok(())
    });
    assert!(bench.card.to_image().unwrap() == image);
}

#[test]
fn a_dialogue_goes_on_while_the_issuer_removes_its_page() {
    let mut bench = Bench::unit(&(say("a") + &say("b")));
    assert_eq!(bench.issue(|issuer| issuer.remove_page("p")).finish(), "a|b");
    assert_eq!(bench.menu(), ["My details"]);
}
