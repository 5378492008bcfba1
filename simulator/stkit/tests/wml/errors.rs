//! What the compiler says of a faulty deck.

use stkit::gateway::{Compiler, MAX_DECK};

use crate::{card, go};

fn fault(deck: impl AsRef<[u8]>) -> String {
    let error = Compiler::new().compile("deck", deck.as_ref()).unwrap_err();
    format!("{error} | {}", error.help.as_deref().unwrap_or("-"))
}

/// The content starts at 2:1.
#[track_caller]
fn assert_fault(content: &str, expected: &str) {
    assert_eq!(fault(card(&format!("\n{content}"))), expected);
}

#[test]
fn elements_and_attributes() {
    assert_fault("é<inptu/>", "2:3: `<card>` cannot hold `<inptu>` | did you mean `input`?");
    assert_fault("<input/>", "2:2: `<input>` needs the attribute `name` | add name=\"...\"");
    assert_fault(
        r#"<input titel="a"/>"#,
        "2:8: `<input>` has no attribute `titel` | did you mean `title`?",
    );
    assert_fault(
        r#"<input name="a" format="N"/>"#,
        "2:25: `format` cannot be `N` | expected one of: *M, *N",
    );
    assert_fault(
        r#"<input name="a" maxlength="0"/>"#,
        "2:28: `maxlength` is a number from 1 to 255 | -",
    );
    assert_fault("<select/>", "2:2: a `<select>` needs an `<option>` | -");
    assert_fault("<select><option/></select>", "2:10: an `<option>` needs a text | -");
    assert_fault(
        r#"<do type="acept"/>"#,
        "2:11: `type` cannot be `acept` | did you mean `accept`?",
    );
    assert_fault(
        r#"<do type="accept"><go method="put" href="next.wml"/></do>"#,
        "2:31: `method` cannot be `put` | expected one of: get, post",
    );
}

#[test]
fn variables() {
    assert_fault(
        r#"<input name="town"/>$(twon)"#,
        "2:21: nothing sets the variable `twon` | did you mean `town`?",
    );
    assert_fault(
        "5 $",
        "2:3: a `$` starts no variable here | write `$$` for a dollar sign, or `$(name)`",
    );
    assert_fault(
        r#"<setvar name="a" value="$b"/>"#,
        "2:25: the value of a `<setvar>` is fixed text | write `$$` for a dollar sign",
    );
    assert_fault(
        r#"<setvar name="a" value="!" class="binary.base64"/>"#,
        "2:25: this is not base64 | -",
    );
}

#[test]
fn links_and_services() {
    let deck = format!("<wml><card id=\"balance\">\n{}</card></wml>", go("#balanse"));
    assert_eq!(
        fault(deck),
        "2:29: no card named `balanse` in this deck | did you mean `#balance`?"
    );
    assert_fault(
        &go("efi://vnd.3gp.interpreter/atk/refresh"),
        "2:35: unknown class `vnd.3gp.interpreter` | did you mean `vnd.3gpp.interpreter`?",
    );
    for (service, expected) in [
        ("atk/sendSms", "2:56: unknown service `atk/sendSms` | did you mean `atk/sendSM`?"),
        ("atk/sendUSSD?usd=1", "2:69: the service has no argument `usd` | did you mean `ussd`?"),
        (
            "atk/sendUSSD",
            "2:29: the service needs the argument `ussd` | add `ussd=...` to the query",
        ),
        ("atk/powerOffCard?card=8", "2:73: `card` is a fixed decimal number up to 7 | -"),
        (
            "cpi/sign",
            "2:56: unknown service `cpi/sign` | give its native code identifier, as in `--plugin cpi/sign=8001`",
        ),
    ] {
        assert_fault(&go(&format!("efi://vnd.3gpp.interpreter/{service}")), expected);
    }
}

#[test]
fn a_form_can_only_go_to_the_web() {
    assert_fault(
        r#"<do type="accept"><go href="next.wml"><postfield name="a" value="b"/></go></do>"#,
        "2:40: only a link to the web takes a `<postfield>` | a link to the web starts with http:// or https://",
    );
}

#[test]
fn no_entity_of_the_decks_own_is_read() {
    let deck = format!("<!DOCTYPE wml [<!ENTITY own \"text\">]>\n{}", card("&own;"));
    assert!(fault(deck).starts_with("2:12: unknown entity reference 'own' | write `&` as `&amp;`"));
}

#[test]
fn encodings_and_limits() {
    let deck = b"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<wml><card>\xE9</card></wml>";
    assert_eq!(
        fault(deck),
        "2:12: this is not UTF-8 | save the deck in the encoding that it declares"
    );
    assert_eq!(fault(" ".repeat(MAX_DECK + 1)), "1:1: a deck has 256 KiB at most | -");
    assert_eq!(fault(card(&"<b>".repeat(50_000))), "1:102: elements lie more than 32 deep | -");
    assert!(fault(card(&"a".repeat(9000))).ends_with("and 8192 is the most | split the deck"));
    let many: String = (0..61).map(|n| format!("\n<input name=\"v{n}\"/>")).collect();
    assert!(
        fault(card(&many))
            .starts_with("62:14: a deck, with those that led to it, has 60 variables")
    );
}

#[test]
fn a_deck_that_is_cut_short_anywhere_is_an_error_with_a_place_in_it() {
    let deck =
        format!("<?xml version=\"1.0\"?><!-- é -->{}", card(&format!("é&lt;{}", go("a.wml"))));
    for len in 0..deck.len() {
        let error = Compiler::new().compile("deck", &deck.as_bytes()[..len]).unwrap_err();
        assert!(error.deck.get(error.span.clone()).is_some(), "{error:?}");
    }
}
