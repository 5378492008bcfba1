//! `stkit decode`.

use serde_json::{Value, json};

use crate::{assert_harmless, assert_has, encodings, stkit};

const HI: &str = "D00E8103012180820281028D03044869";
const TREE: &str = "\
proactive command: DISPLAY TEXT
├ 81 command details: number 1, DISPLAY TEXT, qualifier 80 (wait for user)
├ 82 device identities: from card, to display
└ 8D text string: \"Hi\"
";
/// The same to the terminal, where no text may go.
const MISDIRECTED: &str = "D00E8103012180820281828D03044869";

fn objects(lines: &str) -> Vec<Value> {
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn hex_is_read_as_people_paste_it() {
    for hex in [
        HI,
        "d0 0e 81 03 01 21 80 82 02 81 02 8d 03 04 48 69",
        "D0:0E:81:03:01:21:80:82:02:81:02:8D:03:04:48:69",
        "[D00E 8103012180 82028102 8D03044869]",
        "0xD0, 0xE, 0x81, 0x3, 0x1, 0x21, 0x80, 0x82, 0x2, 0x81, 0x2, 0x8D, 0x3, 0x4, 0x48, 0x69",
    ] {
        stkit(&format!("decode {hex}"), "").assert(0, TREE, "");
        stkit("decode", hex).assert(0, TREE, "");
    }
}

#[test]
fn each_argument_or_line_is_a_message() {
    stkit(&format!("decode {HI} {HI}"), "").assert(0, &TREE.repeat(2), "");
    for input in encodings(&format!("{HI}\n\n# Again.\n{HI} # The same.\n")) {
        stkit("decode", input).assert(0, &TREE.repeat(2), "");
    }
}

#[test]
fn whole_apdus() {
    let fetch = format!("APDU: FETCH, class A0, P1 00, P2 00\n{TREE}status: 90 00 (OK)\n");
    stkit("decode", format!("A012000010 {HI} 9000")).assert(0, &fetch, "");
    let envelope = "\
APDU: ENVELOPE, class 80, P1 00, P2 00
envelope: MENU SELECTION
├ 82 device identities: from keypad, to card
└ 90 item identifier: 128
";
    stkit("decode", "80C2000009 D30782020181900180").assert(0, envelope, "");
}

#[test]
fn json_has_the_fields_of_each_kind() {
    let cases = [
        (
            "d00e8103012180820281028d03044869",
            json!({"kind": "command", "name": "DISPLAY TEXT", "number": 1, "type": 33, "qualifier": 128, "text": "Hi"}),
        ),
        (
            "d0148103012400820281828501548f0201418f020742",
            json!({"alpha": "T", "items": [{"id": 1, "text": "A"}, {"id": 7, "text": "B"}]}),
        ),
        (
            "8103012204820282818301008d020401",
            json!({"kind": "response", "name": "GET INKEY", "result": 0, "yes": true}),
        ),
        ("d30782020181900180", json!({"kind": "envelope", "name": "MENU SELECTION", "item": 128})),
        ("80f2000c00", json!({"kind": "apdu", "name": "STATUS"})),
    ];
    for (hex, fields) in cases {
        let [object] = &objects(&stkit("decode --json", hex).success())[..] else {
            panic!("{hex} does not give one line")
        };
        assert_eq!(object["encoded"], hex);
        for (name, value) in fields.as_object().unwrap() {
            assert_eq!(&object[name], value, "{name} of {hex}");
        }
    }
}

#[test]
fn a_command_that_a_terminal_refuses_is_shown_and_is_a_finding() {
    let tree = TREE.replace("to display", "to terminal")
        + "error: a terminal answers 32 (command data not understood), \
           since the command cannot go from device 81 to device 82\n";
    stkit("decode", MISDIRECTED).assert(1, &tree, "");
}

#[test]
fn unreadable_input_gets_a_message_and_the_next_line_is_read() {
    let input = format!("D0 0E 81\nD0 E\n{MISDIRECTED}\n{HI}\n");
    let outcome = stkit("decode --json", input);
    assert_eq!(outcome.code, 2);
    assert_eq!(
        outcome.stderr,
        "error: line 1: the TLV at offset 0 runs past the end\n\
         error: line 2: expected two hex digits for each byte, but the one at column 4 is alone\n"
    );
    let objects = objects(&outcome.stdout);
    let has_error: Vec<_> = objects.iter().map(|object| object["error"].is_string()).collect();
    assert_eq!(has_error, [true, true, true, false]);
}

#[test]
fn control_characters_never_come_out_raw() {
    let hex = "D0 14 8103012180 82028102 8D 09 08 001B 009B 202E 000A";
    let tree = stkit("decode", hex).success();
    assert_has(&tree, r#"text string: "\u{1b}\u{9b}\u{202e}\n""#);
    let json = stkit("decode --json", hex).success();
    assert_eq!(objects(&json)[0]["text"], "\u{1B}\u{9B}\u{202E}\n");
    assert_harmless(&(tree + &json));
}
