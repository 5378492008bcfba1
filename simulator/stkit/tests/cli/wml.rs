//! Decks on the command line, and the interpreter's part of a profile.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;

use crate::{Folder, assert_has, encodings};

const HI: &str = "<wml>\n<card><p>Hi</p></card>\n</wml>\n";
const HI_PAGE: &[u8] = b"\x01\x0D\x02\x02hi\x09\x07\x20\x05\x0D\x03\x02Hi";

fn link(href: &str) -> String {
    format!(r#"<wml><card><do type="accept"><go href="{href}"/></do></card></wml>"#)
}

#[test]
fn a_deck_in_any_encoding_compiles_to_a_page_that_runs() {
    for deck in encodings(HI) {
        let folder = Folder::new().with("hi.wml", deck);
        folder.stkit("wml compile hi.wml -o hi.page", "").assert(0, "", "");
        assert_eq!(std::fs::read(folder.path("hi.page")).unwrap(), HI_PAGE);
    }
    let folder = Folder::new()
        .with("Greeting.page", HI_PAGE)
        .with("s.stk", "select Greeting\nexpect text Hi");
    folder.stkit("run s.stk --applet hello --page Greeting.page", "").success();
}

#[test]
fn dump_lists_a_page_or_a_deck() {
    let folder =
        Folder::new().with("hi.wml", HI).with("hi.page", HI_PAGE).with("cut.page", &HI_PAGE[..9]);
    let listing = folder.stkit("wml dump hi.page", "").success();
    assert_eq!(
        Vec::from_iter(listing.lines().map(|line| &line[..4])),
        ["0000", "0002", "0006", "0008", "000A"]
    );
    assert_has(&listing, "Inline Value \"Hi\"");
    assert_eq!(folder.stkit("wml dump hi.wml", "").success(), listing);
    folder.stkit("wml dump cut.page", "").assert(
        2,
        "",
        "error: cut.page: a TLV is cut short at byte 0\n",
    );
}

#[test]
fn a_fault_is_shown_in_its_line_and_nothing_is_written() {
    let folder = Folder::new().with("a.wml", "<wml>\n<crad/>\n</wml>").with("hi.wml", HI);
    let message =
        "error: `<wml>` cannot hold `<crad>`\n --> a.wml:2:2\n  |\n2 | <crad/>\n  |  ^^^^\n";
    for command in ["wml compile a.wml -o a.page", "phone --page a.wml"] {
        let outcome = folder.stkit(command, "");
        assert_eq!((outcome.code, folder.path("a.page").exists()), (2, false));
        assert_has(&outcome.stderr, message);
        assert_has(&outcome.stderr, "= help: did you mean `card`?");
    }
    assert_eq!(folder.stkit("wml compile hi.wml -o ./hi.wml", "").code, 2);
    assert_eq!(folder.read("hi.wml"), HI);
}

#[test]
fn a_plugin_has_to_be_named() {
    let folder = Folder::new().with("a.wml", link("efi://vnd.3gpp.interpreter/cpi/sign?a1=x"));
    assert_has(
        &folder.stkit("wml dump a.wml --plugin cpi/sign=80AB", "").success(),
        "Native Command 80AB",
    );
    assert_has(&folder.stkit("wml dump a.wml", "").stderr, "unknown service `cpi/sign`");
    assert_has(
        &folder.stkit("wml dump a.wml --plugin sign=1", "").stderr,
        "expected cpi/NAME or ssp/NAME",
    );
}

#[test]
fn a_folder_is_the_site_and_a_transfer_takes_one_line() {
    let long = format!("<wml><card>Hi</card><card>{}</card></wml>", "x".repeat(2000));
    let href = format!("http://a.invalid/long.wml?{}", "q".repeat(400));
    let folder = Folder::new().with("a.wml", link(&href)).with("long.wml", long);
    let screen = folder.stkit("--page a.wml --site .", "select a").success();
    let notices: Vec<_> = screen.lines().filter(|line| line.starts_with('·')).collect();
    assert_eq!(notices, ["· request to the gateway at 7002"]);
    assert_has(&screen, "│ Hi\n");
    assert_has(&folder.stkit("--page a.wml", "select a").success(), "--allow-host a.invalid");
    assert_has(&folder.stkit("--site nowhere", "").stderr, "it is neither a folder nor an address");
}

#[test]
fn a_server_is_the_site() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let command = format!("--page a.wml --site {}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        let stream = listener.accept().unwrap().0;
        BufReader::new(&stream).lines().find(|line| line.as_ref().unwrap().is_empty());
        write!(&stream, "HTTP/1.0 200 OK\r\n\r\n{HI}").unwrap();
    });
    let folder = Folder::new().with("a.wml", link("https://a.invalid/"));
    assert_has(&folder.stkit(&command, "select a").success(), "│ Hi\n");
}

const PROFILE: &str = r#"[interpreter]
gateway = "7555"
pages = ["hi.wml", "tone.wml"]
commands = ["display-text"]
push_commands = []
menu = { Web = "http://a.invalid/hi.wml", Greeting = "hi", Tone = "tone" }
events = { user-activity = "hi" }
handler = [{ results = "12", actions = ["retry"] }]
"#;

const CHECKS: &str = "expect items \"My details\" Web Greeting Tone
touch \n expect text Hi \n ok
select Web \n expect secured 7555 \n expect text Hi \n ok
select Greeting \n timeout \n expect text Hi \n ok
select Tone \n expect text containing 6F0A \n ok
push hi.wml \n expect text containing 6F0A";

fn issued() -> Folder {
    let tone =
        link("efi://vnd.3gpp.interpreter/atk/playTone?toneId=1&amp;timeUnit=1&amp;duration=1");
    let folder = Folder::new().with("hi.wml", HI).with("tone.wml", tone).with("p.toml", PROFILE);
    folder.stkit("card new my.card --applet interpreter --profile p.toml", "").success();
    folder
}

#[test]
fn a_profile_sets_the_interpreter_up() {
    issued().with("s.stk", CHECKS).stkit("run s.stk --card my.card --site .", "").success();
}

#[test]
fn a_profile_sets_the_issuers_texts() {
    // A unit that displays the variables 03 and 14.
    let page = b"\x01\x0D\x02\x01v\x09\x08\x20\x06\x0D\x04\xC0\x03\xC0\x14";
    let profile =
        "[interpreter]\nissuer = 'Acme'\nvariables = { 14 = 'Gold' }\nwait_text = 'Hold on'";
    let folder = Folder::new()
        .with("v.page", page)
        .with("a.wml", link("http://a.invalid/"))
        .with("p.toml", profile);
    folder.stkit("card new my.card --profile p.toml --page v.page --page a.wml", "").success();
    let outcome = folder.stkit("--card my.card --site . --trace", "select v\nok\nselect a");
    assert_has(&outcome.stdout, "│ AcmeGold\n");
    assert_has(&outcome.stderr, "text string: \"Hold on\"");
}

#[test]
fn update_adds_and_removes_pages_and_links() {
    let folder = issued()
        .with("u.toml", "[interpreter]\nremove_pages = ['hi']\nmenu = { Web = '' }")
        .with("news.wml", HI.replace("Hi", "Rain"))
        .with("s.stk", "expect no item Web\nexpect no item Greeting\ntouch\nexpect idle\nselect news\nexpect text Rain");
    folder.stkit("card update my.card --profile u.toml --page news.wml", "").assert(0, "", "");
    folder.stkit("run s.stk --card my.card", "").success();
}

#[test]
fn a_faulty_update_is_placed_and_changes_nothing() {
    let folder = issued();
    let before = std::fs::read(folder.path("my.card")).unwrap();
    for (line, message) in [
        ("issuer = 'Late'", "this is set when the interpreter is installed"),
        ("remove_pages = ['hi', 'gone']", "no page `gone` is stored"),
        ("variables = { 05 = 'x' }", "the issuer's variables are 14 to 28"),
        ("handler = [{ results = '12', actions = ['qiut'] }]", "quit"),
        ("pages = ['missing.wml']", "missing.wml"),
    ] {
        std::fs::write(folder.path("u.toml"), format!("[interpreter]\nwait_text = 'Wait'\n{line}"))
            .unwrap();
        let outcome = folder.stkit("card update my.card --profile u.toml", "");
        assert_eq!(outcome.code, 2);
        assert_has(&outcome.stderr, message);
        assert_has(&outcome.stderr, "u.toml:3:");
        assert_eq!(std::fs::read(folder.path("my.card")).unwrap(), before);
    }
    assert_has(&folder.stkit("card update my.card", "").stderr, "--profile");
}
