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
    let (mut commands, mut seen) = (vec![String::new()], 0);
    while let Some(command) = commands.pop() {
        let help = stkit(&format!("{command} --help"), "").success();
        assert_has(&help, "Example:\n");
        let list = help.lines().skip_while(|&line| line != "Commands:").skip(1);
        let names =
            list.map_while(|line| line.split_whitespace().next()).filter(|&name| name != "help");
        commands.extend(names.map(|name| format!("{command} {name}")));
        seen += 1;
    }
    assert!(seen >= 17, "{seen}");
}

#[test]
fn each_shell_gets_completions() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert_has(&stkit(&format!("completions {shell}"), "").success(), "allow-host");
    }
}

#[test]
fn a_reader_takes_no_image() {
    let outcome = stkit("--reader any --card my.card", "");
    assert_eq!(outcome.code, 2);
    assert_has(&outcome.stderr, "cannot be used with");
}

#[cfg(not(feature = "pcsc"))]
#[test]
fn without_the_feature_the_reader_says_how_to_get_it() {
    let outcome = stkit("--reader any", "");
    assert_eq!(outcome.code, 2);
    assert_has(&outcome.stderr, "build it with `--features pcsc`");
}
