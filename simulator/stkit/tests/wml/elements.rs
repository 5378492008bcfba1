//! Annex B.3 and B.4. The commands are coded after TS 31.111 §6.6 and §8.

use stkit::Phone;
use stkit::gateway::interpreter::{Interpreter, Reference};

use crate::{assert_commands, bytes, card, commands, go, shown};

#[test]
fn each_paragraph_is_a_text_and_br_breaks_a_line() {
    let deck = card("<p>\n  One\t two <br/>\n <b>three</b> </p><p> </p><!-- no --><p>Four</p>");
    let first = "21 81 82 02 81 02 8D 0E 04 'One two' 0A 'three'";
    assert_commands(deck, "ok;ok;expect idle", &[first, "21 81 82 02 81 02 8D 05 04 'Four'"]);
}

#[test]
fn entities_and_dollars() {
    let deck = card("<p>&amp;&apos;&lt;&gt;&quot;a&nbsp;b&shy;c&#65;&#xE9;$$@</p>");
    assert_commands(deck, "", &["21 81 82 02 81 02 8D 0E 04 26 27 3C 3E 22 'a bcA' 05 02 00"]);
}

#[test]
fn what_the_default_alphabet_lacks_makes_a_text_ucs2() {
    assert_commands(
        card("<p>Да 1</p>"),
        "",
        &["21 81 82 02 81 02 8D 09 08 04 14 04 30 00 20 00 31"],
    );
    let deck = card(r#"<setvar name="a" value="Я"/><setvar name="b" value="é"/><p>$(a)-$b</p>"#);
    assert_commands(deck, "", &["21 81 82 02 81 02 8D 07 08 04 2F 00 2D 00 E9"]);
}

#[test]
fn every_encoding_gives_the_same_text() {
    let deck = |encoding: &str| {
        let prologue =
            r#"<!DOCTYPE wml PUBLIC "-//3GPP//DTD USAT-WML 1.0//EN" "http://dtd.invalid/">"#;
        format!(
            "<?xml version=\"1.0\" encoding=\"{encoding}\"?>\r\n{prologue}{}",
            card("<p>Müß</p>")
        )
    };
    let latin = |text: String| text.chars().map(|c| c as u8).collect();
    let mut forms: Vec<Vec<u8>> =
        vec![latin(deck("ISO-8859-1")), latin(card("Müß")), card("Müß").into()];
    for mark in ["", "\u{FEFF}"] {
        forms.push(format!("{mark}{}", deck("UTF-8")).into());
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            forms
                .push(format!("{mark}{}", deck("UTF-16")).encode_utf16().flat_map(order).collect());
        }
    }
    for form in forms {
        assert_commands(form, "", &["21 81 82 02 81 02 8D 04 04 4D 7E 1E"]);
    }
}

#[test]
fn a_long_text_is_shown_in_several_and_split_between_words() {
    let found = commands(card(&"abcdefghi ".repeat(30)), "ok;ok;expect idle");
    let first = format!("21 81 82 02 81 02 8D 81 E7 04 '{}'", "abcdefghi ".repeat(23));
    assert_eq!(found, [bytes(&first), bytes(&shown("abcdefghi ".repeat(7).trim_end()))]);
}

#[test]
fn the_attributes_of_input() {
    for (attributes, qualifier, objects) in [
        ("", "01", "8D 02 04 'v' 91 02 01 FF"),
        (r#"title="Age" format="*N""#, "00", "8D 04 04 'Age' 91 02 01 FF"),
        (r#"format="*M" emptyok="true""#, "01", "8D 02 04 'v' 91 02 00 FF"),
        (r#"value="no" emptyok="false""#, "01", "8D 02 04 'v' 91 02 01 FF 17 03 04 'no'"),
        (r#"maxlength="12" value="no""#, "01", "8D 02 04 'v' 91 02 01 0C 17 03 04 'no'"),
        (r#"class="UCS2""#, "03", "8D 02 04 'v' 91 02 01 FF"),
        (r#"type="password" maxlength="4""#, "04", "8D 02 04 'v' 91 02 01 04"),
    ] {
        let deck = card(&format!(r#"<input name="v" {attributes}/>"#));
        assert_commands(deck, "", &[&format!("23 {qualifier} 82 02 81 82 {objects}")]);
    }
}

#[test]
fn the_declared_encoding_gives_an_input_its_class() {
    for (encoding, class, qualifier) in
        [("UTF-8", "", 3), ("ISO-8859-1", "", 1), ("UTF-8", r#"class="SMSDefault""#, 1)]
    {
        let deck = card(&format!(r#"<input name="v" {class}/>"#));
        let deck = format!(r#"<?xml version="1.0" encoding="{encoding}"?>{deck}"#);
        assert_eq!(commands(deck, "")[0][..2], [0x23, qualifier]);
    }
}

#[test]
fn an_answer_goes_into_later_titles_and_defaults() {
    let deck =
        card(r#"<input name="år"/><input name="b" title="$(år)?" value="$år" maxlength="9"/>$b!"#);
    let first = "23 01 82 02 81 82 8D 03 04 0F 'r' 91 02 01 FF";
    let second = "23 01 82 02 81 82 8D 04 04 'Jo?' 91 02 01 09 17 03 04 'Jo'";
    assert_commands(deck, "input Jo;input Al", &[first, second, &shown("Al!")]);
}

#[test]
fn select_sets_the_value_the_text_or_the_index() {
    let list = "24 00 82 02 81 82 85 03 'Cup' 8F 04 01 'Tea' 8F 05 02 'Milk'";
    for (variable, item, value) in
        [("name", 1, "t"), ("name", 2, "Milk"), ("iname", 1, "1"), ("iname", 2, "2")]
    {
        let options = r#"<option value="t">Tea</option><option> Milk </option>"#;
        let deck = card(&format!(r#"<select title="Cup" {variable}="v">{options}</select>$(v)"#));
        assert_commands(deck, &format!("select {item}"), &[list, &shown(value)]);
    }
}

#[test]
fn onpick_sets_the_variable_and_then_goes() {
    let deck = r##"<wml><card><select name="v"><option onpick="#far">A</option><option>B</option>
        </select>near $v</card><card id="far">far $v</card></wml>"##;
    let list = "24 00 82 02 81 82 8F 02 01 'A' 8F 02 02 'B'";
    assert_commands(deck, "select A;back", &[list, &shown("far A"), list]);
    assert_commands(deck, "select B;ok;expect idle", &[list, &shown("near B")]);
}

#[test]
fn a_select_of_one_option_is_still_shown() {
    let deck = card(r#"<select name="v"><option>A</option></select>$v"#);
    assert_commands(deck, "select A", &["24 00 82 02 81 82 8F 02 01 'A'", &shown("A")]);
}

#[test]
fn tasks_run_at_once_and_in_order() {
    let deck = r##"<wml><card><do type="accept"><noop/></do>
        <do type="accept"><refresh><setvar name="v" value="1"/></refresh></do>a$v
        <do type="accept"><go href="#b"><setvar name="v" value="2"/></go></do>never</card>
        <card id="b">b$v<do type="accept"><prev/></do></card></wml>"##;
    assert_commands(deck, "ok;ok", &[&shown("a1"), &shown("b2"), &shown("a1")]);
}

#[test]
fn newcontext_empties_the_variables() {
    for (flag, text) in [("true", "(.)"), ("false", "(1.)")] {
        let first = format!(r#"<setvar name="v" value="1"/>{}"#, go("#b"));
        let deck = format!(
            r#"<wml><card>{first}</card><card id="b" newcontext="{flag}">($v.)</card></wml>"#
        );
        assert_commands(deck, "", &[&shown(text)]);
    }
}

#[test]
fn the_classes_of_setvar() {
    for (class, value, hex) in [
        ("SMSDefault", "a@", "6100"),
        ("SMSDefault.packed", "hello", "E8329BFD06"),
        ("UCS2", "a@", "00610040"),
        ("binary.base64", "AMj/gA==", "00C8FF80"),
    ] {
        let call = go("efi://vnd.3gpp.interpreter/ssp/hex?a1=$(v)&amp;outputVar=out");
        let deck =
            card(&format!(r#"<setvar name="v" class="{class}" value="{value}"/>{call}$out"#));
        assert_commands(deck, "", &[&shown(hex)]);
    }
}

#[test]
fn a_link_to_the_web_sends_a_short_message() {
    let found = commands(card(&go("http://shop.invalid/")), "");
    assert_eq!(found[0][..9], bytes("13 00 82 02 81 83 85 00 8B"));
    // The number 7002, after the first byte and the reference.
    assert_eq!(found[0][12..16], bytes("04 81 07 20"));
}

#[test]
fn a_stored_deck_can_be_entered_at_any_card_and_starts_with_empty_variables() -> stkit::Result<()> {
    let mut phone = Phone::with_applet(Interpreter::new())?;
    let second = r#"<wml><card><input name="w"/></card><card id="end">End($w)</card></wml>"#;
    let first = card(&format!(r#"<setvar name="v" value="1"/>Start{}"#, go("second.wml#end")));
    phone.store_page("first", first.as_bytes())?;
    phone.store_page("second", second.as_bytes())?;
    phone.issue(|issuer| issuer.link_menu("Last", Reference::anchor("second#end")))?;
    phone.play("select Last \n expect text End() \n ok \n expect idle")?;
    phone.play("select first \n ok \n expect text End() \n back \n expect text Start")
}
