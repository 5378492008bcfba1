//! From a link on the card to a server's deck on the screen. One server stands for every host.

use std::sync::mpsc::Receiver;

use stkit::gateway::interpreter::Interpreter;
use stkit::gateway::{Gateway, Web};
use stkit::handset::Activity;
use stkit::{Phone, Result};

use crate::web::{http, ok, reply, serve};
use crate::{card, go};

/// A phone that has opened a stored card.
pub(crate) fn open(web: impl Web + 'static, content: &str) -> Phone {
    let mut phone = Phone::with_applet(Interpreter::new()).unwrap();
    phone.set_gateway(Gateway::new(web));
    phone.store_page("deck", card(content).as_bytes()).unwrap();
    phone.select("deck").unwrap();
    phone
}

fn browse(content: &str, replies: Vec<Vec<u8>>) -> (Phone, Receiver<String>) {
    let (server, requests) = serve(replies);
    (open(http().stand_in(server), content), requests)
}

fn text_after(replies: Vec<Vec<u8>>) -> String {
    browse(&go("http://a.invalid/"), replies).0.text().into()
}

fn redirect(status: u16, location: &str) -> Vec<u8> {
    reply(&format!("{status} Moved\nLocation: {location}"), "")
}

#[test]
fn variables_are_percent_encoded_in_the_path_and_the_query() -> Result<()> {
    let variables =
        r#"<input name="t" class="UCS2"/><setvar name="b" class="binary.base64" value="AP9B"/>"#;
    let link = go("http://a.invalid:81/$(t)/x?\n   t=$(t)&amp;b=$(b)&amp;c=d e");
    let (mut phone, requests) = browse(&(variables.to_owned() + &link), vec![ok("Done")]);
    phone.input("Я &=/?#%+~")?;
    let t = "%D0%AF%20%26%3D%2F%3F%23%25%2B~";
    assert_eq!(
        requests.try_recv().unwrap(),
        format!("GET a.invalid:81/{t}/x?t={t}&b=%00%FFA&c=d%20e")
    );
    phone.play("expect text Done \n ok \n expect idle")
}

#[test]
fn a_variable_cannot_climb_the_path() -> Result<()> {
    let content = r#"<input name="v"/>"#.to_owned() + &go("http://a.invalid/shop/$(v)/list");
    let (mut phone, requests) = browse(&content, vec![ok("Done")]);
    phone.play("input .. \n expect text containing Cannot load the page")?;
    assert!(requests.try_recv().is_err());
    Ok(())
}

const POST: &str = r#"<setvar name="v" value="a&amp;b"/><do type="accept">
    <go method="post" href="http://a.invalid/x/in?q=$(v)"><postfield name="f g" value="$(v)=1"/></go></do>"#;
const FORM: &str = "q=a%26b&f+g=a%26b%3D1";

#[test]
fn a_post_has_the_query_and_the_fields_as_its_form() {
    let (phone, requests) = browse(POST, vec![ok("Got $v")]);
    assert_eq!(requests.try_recv().unwrap(), format!("POST a.invalid/x/in {FORM}"));
    assert_eq!(phone.text(), "Got a&b");
}

#[test]
fn only_307_and_308_repeat_a_post_and_links_start_from_where_they_lead() {
    for status in [301, 302, 303, 307, 308] {
        let (phone, requests) =
            browse(POST, vec![redirect(status, "../y/in"), ok(&go("on")), ok("End")]);
        let second = if status < 307 {
            "GET a.invalid/y/in".into()
        } else {
            format!("POST a.invalid/y/in {FORM}")
        };
        assert_eq!(Vec::from_iter(requests.try_iter().skip(1)), [&second, "GET a.invalid/y/on"]);
        assert_eq!(phone.text(), "End");
    }
}

#[test]
fn redirects_are_limited() {
    let chain = |count| [vec![redirect(302, "/again"); count], vec![ok("End")]].concat();
    assert_eq!(text_after(chain(5)), "End");
    assert_eq!(text_after(chain(6)), "Cannot load the page: there are more than 5 redirects");
    let (phone, _) = browse(&go("https://a.invalid/"), vec![redirect(302, "http://a.invalid/")]);
    assert_eq!(phone.text(), "Cannot load the page: a redirect leads from HTTPS to HTTP");
}

#[test]
fn a_fragment_names_the_card_even_after_a_redirect() {
    let deck = reply("200 OK", r#"<wml><card>One</card><card id="two">Two</card></wml>"#);
    let (phone, requests) = browse(&go("http://a.invalid/#two"), vec![redirect(301, "/new"), deck]);
    assert_eq!(phone.text(), "Two");
    assert_eq!(Vec::from_iter(requests.try_iter()), ["GET a.invalid/", "GET a.invalid/new"]);
}

#[test]
fn the_replys_charset_beats_the_declaration() {
    let deck = b"<?xml version=\"1.0\" encoding=\"UTF-8\"?><wml><card>\xC4\xE0</card></wml>";
    for (charset, text) in [("ISO-8859-1", "Äà"), ("\"windows-1251\"", "Да")] {
        let head = format!("200 OK\nContent-Type: text/vnd.wap.wml; Charset={charset}");
        assert_eq!(text_after(vec![reply(&head, deck)]), text);
    }
}

#[test]
fn a_failure_is_a_page_from_which_the_user_can_go_back() -> Result<()> {
    for (answer, cause) in [
        (reply("500 Oops", card("No")), "the server answered 500"),
        (reply("302 Found", ""), "a redirect leads nowhere"),
        (redirect(302, "ftp://a.invalid/"), "'ftp:' is neither HTTP nor HTTPS"),
        (ok("\n<table/>"), "the deck has a fault at 2:2: '<card>' cannot hold '<table>'"),
    ] {
        let content = r#"<input name="v" title="Was ($v)"/>"#.to_owned() + &go("http://a.invalid/");
        let (mut phone, _) = browse(&content, vec![answer]);
        phone.input("kept")?;
        assert_eq!(phone.text(), format!("Cannot load the page: {cause}"));
        phone.play("back \n expect text Was (kept)")?;
    }
    Ok(())
}

#[test]
fn a_large_request_and_a_large_page_come_in_many_parts() -> Result<()> {
    let texts = Vec::from_iter((0..38).map(|number| format!("{number:0>200}")));
    let deck: String = texts.iter().map(|text| format!("<p>{text}</p>")).collect();
    let query = "q".repeat(1000);
    let (mut phone, requests) = browse(&go(&format!("http://a.invalid/?{query}")), vec![ok(&deck)]);
    assert_eq!(requests.try_recv().unwrap(), format!("GET a.invalid/?{query}"));
    let parts =
        phone.activity().iter().filter(|seen| matches!(seen, Activity::SmsAcknowledged { .. }));
    assert!(parts.count() > 7600 / 140);
    for text in texts {
        assert_eq!(phone.text(), text);
        phone.ok()?;
    }
    phone.play("expect idle")
}

#[test]
fn decks_of_one_server_share_their_variables() -> Result<()> {
    let content = r#"<setvar name="år" value="Я"/>"#.to_owned() + &go("http://a.invalid/");
    let second = r#"<input name="b" title="$(år)"/>"#.to_owned() + &go("third");
    let (mut phone, _) = browse(&content, vec![ok(&second), ok(&go("fourth")), ok("$(år)+$b")]);
    phone.play("expect text Я \n input two \n expect text Я+two")
}

#[test]
fn another_server_gets_none_of_them_by_a_link_or_by_a_redirect() {
    let start = r#"<setvar name="pin" value="1234"/>"#.to_owned() + &go("http://a.invalid/");
    for other in ["http://b.invalid/", "http://a.invalid:81/"] {
        for away in [ok(&go(other)), redirect(302, other)] {
            let (phone, _) = browse(&start, vec![away.clone(), ok("$(pin)")]);
            assert!(phone.text().ends_with("nothing sets the variable 'pin'"), "{}", phone.text());
            let (phone, _) = browse(&start, vec![away, ok(r#"($pin)<input name="pin"/>"#)]);
            assert_eq!(phone.text(), "()");
        }
    }
}
