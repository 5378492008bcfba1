//! `stkit apdu`.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;
use std::time::Duration;

use crate::{command, encodings, stkit};

const APDU: &str = "apdu --applet hello";
const PROFILE: &str = "8010000004FFFFFFFF";

#[test]
fn a_dialogue_in_either_class() {
    let responses = "\
911A
D018810301250082028182850573746B69748F068048656C6C6F9000
9000
911A
D0188103012180820281028D0D0448656C6C6F2C20776F726C649000
9000
";
    for class in ["80", "A0"] {
        let lines = format!(
            "# Start-up.
            {class} 10 00 00 04 FFFFFFFF
            {class} 12 00 00 1A # FETCH
            {class} 14 00 00 0C 810301250082028281830100

            {class} C2 00 00 09 D30782020181900180
            {class} 12 00 00 1A
            {class} 14 00 00 0C 810301218082028281830100
            "
        );
        for input in encodings(&lines) {
            stkit(APDU, input).assert(0, responses, "");
        }
    }
}

#[test]
fn reset_prints_the_atr_and_starts_anew() {
    let responses = "911A\n3B9D96801FC78031E073FE21006573746B6974BA\n911A\n";
    stkit(APDU, format!("{PROFILE}\nRESET\n{PROFILE}\n")).assert(0, responses, "");
}

#[test]
fn hex_is_read_as_people_paste_it() {
    for line in
        ["80:10:00:00:04:ff:ff:ff:ff", "{0x80, 0x10, 0x0, 0x0, 0x4, 0xFF, 0xFF, 0xFF, 0xFF}"]
    {
        stkit(APDU, line).assert(0, "911A\n", "");
    }
}

#[test]
fn a_malformed_apdu_is_for_the_card_to_refuse() {
    stkit(APDU, "80\n8010000004FF\n80FE000000\n").assert(0, "6700\n6700\n6D00\n", "");
}

#[test]
fn a_line_that_is_not_hex_gets_a_message_and_the_next_is_read() {
    let message = "error: line 2: expected a hex digit at column 4, found '\\u{1b}'; \
                   a line is an APDU in hex, or `reset`\n";
    stkit(APDU, format!("\n80 \u{1B}\n{PROFILE}\n")).assert(2, "911A\n", message);
}

#[test]
fn a_response_comes_before_the_input_ends() {
    let mut child = command(APDU).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (sender, receiver) = std::sync::mpsc::channel();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    std::thread::spawn(move || sender.send(lines.next().unwrap().unwrap()));

    writeln!(child.stdin.as_ref().unwrap(), "{PROFILE}").unwrap();
    let response = receiver.recv_timeout(Duration::from_secs(60));
    assert!(child.wait().unwrap().success());
    assert_eq!(response.as_deref(), Ok("911A"));
}
