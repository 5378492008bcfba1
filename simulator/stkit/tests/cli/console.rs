//! `stkit` and `stkit phone`, from a pipe.

use crate::{assert_harmless, assert_has, encodings, stkit};

const MENU: &str = "\
╭─ stkit ───────────────────────────────
│  1  Hello
╰─ a number or a name · help
";
const GREETING: &str = "\
╭───────────────────────────────────────
│ Hello, world
╰─ ok · back · quit
";

#[test]
fn the_default_card_says_hello() {
    assert!(stkit("", "select Hello\n").success().ends_with(GREETING));
}

#[test]
fn an_item_is_picked_by_its_text_or_its_number() {
    for arguments in ["--applet hello", "phone --applet hello --class sim --profile minimal"] {
        for line in ["select Hello", "SELECT \"Hello\"", "hello", "1", "select 1 # the first"] {
            let screens = [MENU, GREETING, MENU].concat();
            stkit(arguments, format!("{line}\n\n# Done.\nok\n")).assert(0, &screens, "");
        }
    }
}

#[test]
fn a_pipe_is_read_in_any_encoding() {
    for input in encodings("select Hello\nok\n") {
        stkit("--applet hello", input).assert(0, &[MENU, GREETING, MENU].concat(), "");
    }
}

#[test]
fn a_bad_line_gets_a_message_and_the_next_is_read() {
    let cases: [(&[u8], _); 5] = [
        (b"selct Hello", "error: unknown word `selct`\n |\n = help: did you mean `select`?\n"),
        (b"select", "error: ITEM is missing\n |\n = help: write: select ITEM\n"),
        (b"select \"Hello", "error: the closing quote is missing\n"),
        (b"wait soon", "error: expected a time such as 90s, 5m, 1h30m or 2d, found `soon`\n"),
        (b"caf\xE9", "error: line 1 is neither UTF-8 nor UTF-16\n"),
    ];
    for (line, message) in cases {
        let outcome = stkit("--applet hello", [line, b"\n1\n"].concat());
        outcome.assert(0, &[MENU, GREETING].concat(), message);
    }
}

#[test]
fn exit_ends_the_input() {
    stkit("--applet hello", "exit\nselect Hello\n").assert(0, MENU, "");
}

#[test]
fn help_lists_the_words_that_start_so() {
    let help = "Time and surroundings\n  wait TIME                          \
                Lets virtual time pass: 90s, 5m, 1h30m, 2d\n";
    stkit("--applet hello", "help wait\n").assert(0, &[MENU, help].concat(), "");
    assert_has(&stkit("--applet hello", "help\n").success(), "\n  save FILE ");
}

#[test]
fn the_registry_can_be_shown() {
    let registry = "\
hello (AID F073746BA430D84680AABD0B, priority 80)
  menu       80 \"Hello\"
  events     MENU_SELECTION
";
    stkit("--applet hello", "show registry\n").assert(0, &[MENU, registry].concat(), "");
}

#[test]
fn the_trace_goes_to_standard_error() {
    let outcome = stkit("--applet hello --class sim --trace", "1\n");
    assert_eq!((outcome.code, outcome.stdout), (0, [MENU, GREETING].concat()));
    assert_has(
        &outcome.stderr,
        "→ ENVELOPE: MENU SELECTION
      82 device identities: from keypad, to card
      90 item identifier: 128
      [A0 C2 00 00 09 D3 07 82 02 01 81 90 01 80]
  card: `hello` is triggered by MENU_SELECTION
← 91 1A (OK, a proactive command is waiting)
",
    );
}

#[test]
fn control_characters_never_come_out_raw() {
    let lines = "Reminder\nNew\ninput \"a\\rb\"\n1\nok\nwait 1m\n\
                 incoming sms 123 \"\\u{1B}[2J\\u{202E}\"\n\u{1B}[31m\nhelp \u{9B}\n";
    let outcome = stkit("--applet reminder --trace", lines);
    assert_has(&outcome.stdout, "│ a\\rb\n");
    assert_has(&outcome.stdout, r#"SMS from 123: "\u{1b}[2J\u{202e}""#);
    assert_has(&outcome.stderr, r"unknown word `\u{1b}[31m`");
    assert_harmless(&(outcome.stdout + &outcome.stderr));
}

#[test]
fn the_phones_state_has_its_service_and_its_radio() {
    let shown = stkit("--applet hello", "service none\ntechnology NR\nshow phone\n").success();
    assert_has(&shown, "service    no service\nradio      NR\n");
}
