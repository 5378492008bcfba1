//! Commands that the user sees, and the keys that answer them.

use stkit_handset::{Error, Handset, Prompt, Result};

use crate::bench::{Bench, command, seconds};

type Key = fn(&mut Handset) -> Result<()>;

const TEXT: &str = "21 80 02 8D03 044869";
const LIST: &str = "24 80 82 850154 8F02 0761 8F02 0962";
const PIN: &str = "23 04 82 8D02 043F 9102 0204";
const MENU: &str = "25 80 82 850154 8F02 8061 8F02 8162";

#[test]
#[rustfmt::skip]
fn each_key_gives_its_response() {
    let cases: &[(&str, Key, &str)] = &[
        (TEXT, Handset::ok, "830100"),
        (TEXT, Handset::quit, "830110"),
        (TEXT, Handset::back, "830111"),
        (TEXT, Handset::time_out, "830112"),
        ("21 00 02 8D03 044869", Handset::time_out, "830100"),
        ("22 00 82 8D02 043F", |phone| phone.input("+"), "830100 8D02 042B"),
        ("22 03 82 8D02 043F", |phone| phone.input("Я"), "830100 8D03 08042F"),
        ("22 04 82 8D02 043F", Handset::yes, "830100 8D02 0401"),
        ("22 04 82 8D02 043F", Handset::no, "830100 8D02 0400"),
        ("22 80 82 8D02 043F", Handset::help, "830113"),
        ("22 00 82 8D02 043F 8402 010A", Handset::time_out, "830112 8402 010A"),
        ("22 00 82 8D02 043F 8402 010A", |phone| phone.wait(seconds(4)).and(phone.input("1")), "830100 8402 0104 8D02 0431"),
        (PIN, |phone| phone.input("1#"), "830100 8D03 043123"),
        ("23 01 82 8D02 043F 9102 00FF", |phone| phone.input("@€"), "830100 8D04 04001B65"),
        ("23 01 82 8D02 043F 9102 00FF", |phone| phone.input(""), "830100 8D01 04"),
        ("23 09 82 8D02 043F 9102 00FF", |phone| phone.input("1234567"), "830100 8D08 00 31D98C56B3DD1A"),
        ("23 01 82 8D02 043F 9102 00FF 1702 0461", Handset::ok, "830100 8D02 0461"),
        (LIST, |phone| phone.select("B"), "830100 900109"),
        (LIST, |phone| phone.select("1"), "830100 900107"),
        (LIST, |phone| phone.help_with("b"), "830113 900109"),
        ("24 00 82 8F02 0761 8F02 0962 900109", Handset::ok, "830100 900109"),
        ("10 00 83 8602 8121", Handset::no, "830122"),
        ("10 00 83 8602 8121", Handset::time_out, "830122"),
        ("15 00 82 3100 850154", Handset::back, "830122"),
    ];
    for (command, key, response) in cases {
        let mut bench = Bench::new();
        bench.issue(command).hears(&[]);
        key(&mut bench).unwrap();
        assert!(bench.hears(&[&format!("TR {response}")]).is_idle());
    }
}

#[test]
#[rustfmt::skip]
fn a_key_that_does_not_suit_the_screen_changes_nothing() {
    let cases: &[(&str, Key, &str)] = &[
        (TEXT, Handset::yes, "cannot answer yes or no: the screen shows the text \"Hi\""),
        (TEXT, Handset::help, "none is on offer"),
        (TEXT, |phone| phone.input("1"), "cannot type"),
        (LIST, |phone| phone.select("3"), r#"the list "T", with ["a", "b"]"#),
        (LIST, Handset::help, "without naming an item"),
        ("24 00 82 8F02 0761 900109", Handset::ok, "cannot press OK"),
        (PIN, |phone| phone.input("1"), "2 to 4 digits, and not 1"),
        (PIN, |phone| phone.input("12345"), "and not 5"),
        (PIN, |phone| phone.input("1+"), "'+' cannot be typed"),
        ("22 01 82 8D02 043F", |phone| phone.input("Я"), "1 character of the GSM alphabet"),
        ("23 03 82 8D02 043F 9102 00FF", |phone| phone.input(&"Я".repeat(200)), "does not fit"),
    ];
    for (command, key, reason) in cases {
        let mut bench = Bench::new();
        let screen = bench.issue(command).screen().clone();
        let error = key(&mut bench).unwrap_err();
        assert!(error.to_string().contains(reason), "{error}");
        assert_eq!(*bench.hears(&[]).screen(), screen);
    }
}

#[test]
fn the_menu_is_set_up_used_and_removed() -> Result<()> {
    let mut bench = Bench::new();
    bench.issue(MENU).hears(&["TR 830100"]);
    assert_eq!((bench.text(), bench.items()), ("T", vec!["a", "b"]));
    bench.select("b")?;
    bench.help_with("a")?;
    bench.hears(&["D307 82020181 900181", "D309 82020181 900180 1500"]);

    assert!(bench.issue("25 00 82 8500 8F00").hears(&["TR 830100"]).items().is_empty());
    assert!(matches!(bench.select("a"), Err(Error::Impossible(_))));
    Ok(())
}

#[test]
fn a_sustained_text_is_answered_at_once_and_stays_for_its_time() -> Result<()> {
    let cases = [
        ("80 02 8D03044869 2B00", None),
        ("00 02 8D03044869 2B00", Some(3)),
        ("80 02 8D03044869 2B00 84020109", Some(9)),
    ];
    for (command, lifetime) in cases {
        let mut bench = Bench::new();
        bench.issue(&format!("21 {command}")).hears(&["TR 830100"]);
        bench.wait(seconds(lifetime.unwrap_or(3600) - 1))?;
        assert_eq!(bench.text(), "Hi");
        if lifetime.is_some() {
            bench.wait(seconds(1))?
        } else {
            bench.ok()?
        }
        assert_eq!(bench.hears(&[]).screen().prompt, Prompt::Menu);
    }
    Ok(())
}

#[test]
fn a_call_gives_way_only_to_an_urgent_text_or_one_that_the_user_asked_for() -> Result<()> {
    let mut bench = Bench::new();
    bench.issue(MENU).receive_call("12")?;
    bench.issue(TEXT).hears(&["TR 8302 2001"]);
    bench.issue("21 81 02 8D03 044869").ok()?;

    bench.card.0.borrow_mut().commands.push_back(command(TEXT));
    bench.select("a")?;
    assert_eq!(bench.text(), "Hi");
    Ok(())
}

#[test]
fn tones_and_the_idle_text() {
    let mut bench = Bench::new();
    bench.issue("20 00 03").hears(&["TR 830100"]);
    bench.issue("20 00 03 8502 4869 8E01 02").hears(&["TR 830100"]);
    assert_eq!(
        bench.noticed(),
        ["tone: general beep", "notice: Hi", "tone: called subscriber busy"]
    );

    assert_eq!(bench.issue("28 00 82 8D03 044869").hears(&["TR 830100"]).idle_text(), "Hi");
    assert_eq!(bench.issue("28 00 82 8D00").hears(&["TR 830100"]).idle_text(), "");
}
