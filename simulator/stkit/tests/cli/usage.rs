//! Flags that cannot be used.

use crate::{assert_has, stkit};

#[test]
fn bad_usage_says_what_was_expected() {
    let cases = [
        ("--profile tiny", "expected one of full, minimal, smartphone, iot, found `tiny`"),
        ("phone --class usim", "expected one of sim, uicc, found `usim`"),
        ("apdu --applet helo", "did you mean `hello`?"),
        ("run", "<FILE>"),
        ("decod", "'decode'"),
        ("--pcap missing/out.pcap", "error: missing/out.pcap: "),
    ];
    for (arguments, message) in cases {
        let outcome = stkit(arguments, "");
        assert_eq!((outcome.code, &*outcome.stdout), (2, ""), "{arguments}");
        assert_has(&outcome.stderr, message);
    }
}

#[test]
fn each_command_has_help_with_an_example() {
    for command in ["", "phone", "run", "apdu", "decode"] {
        assert_has(&stkit(&format!("{command} --help"), "").success(), "Example:\n");
    }
}
