//! `stkit run`.

use std::path::{Path, PathBuf};

use crate::{Folder, assert_harmless, assert_has, command, encodings};

const PASSES: &str = "select Hello\nexpect text \"Hello, world\"\n";
const FAILS: &str = "select Hello\nexpect text \"<Bye> & all\"\n";

fn run(scenario: impl AsRef<[u8]>) -> crate::Outcome {
    Folder::new().with("a.stk", scenario).stkit("run --applet hello a.stk", "")
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    folder.read_dir().into_iter().flatten().map(|entry| entry.unwrap().path()).collect()
}

#[test]
fn every_bundled_applet_has_scenarios_that_pass_in_both_classes() {
    let applets = entries(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../../applets"));
    assert!(!applets.is_empty());
    for applet in applets.iter().filter(|path| path.is_dir()) {
        let mut scenarios = entries(&applet.join("scenarios"));
        scenarios.retain(|path| path.extension().is_some_and(|extension| extension == "stk"));
        assert!(!scenarios.is_empty(), "{} has no scenario", applet.display());
        for class in ["sim", "uicc"] {
            let output = command("run --class").arg(class).args(&scenarios).output().unwrap();
            assert!(
                output.status.success(),
                "{class}: {}",
                String::from_utf8_lossy(&output.stderr)
            );
            let count = format!("\n{} passed, 0 failed\n", scenarios.len());
            assert_has(&String::from_utf8_lossy(&output.stdout), &count);
        }
    }
}

#[test]
fn a_failure_is_explained_and_the_next_file_gets_a_new_phone() {
    let folder = Folder::new().with("a.stk", FAILS).with("b.stk", PASSES);
    let outcome = folder.stkit("run --applet hello a.stk b.stk", "");
    assert_eq!(outcome.code, 1);
    assert_eq!(outcome.stdout, "FAILED a.stk\nok     b.stk\n1 passed, 1 failed\n");
    let (diagnostic, trail) = outcome.stderr.split_once("\n\n").unwrap();
    assert_eq!(
        diagnostic,
        r#"error: expected the text "<Bye> & all", but found the text "Hello, world"
 --> a.stk:2:1
  |
2 | expect text "<Bye> & all"
  | ^^^^^^^^^^^^^^^^^^^^^^^^^"#
    );
    assert!(trail.starts_with("The last exchanges with the card:\n"), "{trail}");
    assert_has(trail, "8D text string: \"Hello, world\"\n");
}

#[test]
fn a_line_that_cannot_be_read_has_another_exit_code() {
    let message = "\
error: unknown word `expect txet`
 --> a.stk:2:3
  |
2 |   expect txet Hi
  |   ^^^^^^^^^^^
  |
  = help: did you mean `expect text`?

";
    run("Hello\n  expect txet Hi\n").assert(2, "FAILED a.stk\n0 passed, 1 failed\n", message);
}

#[test]
fn files_are_read_as_editors_save_them() {
    let lines = "INCOMING Sms 123 “Grüße €”\n\nexpect inbox \"Gr\\u{FC}\\u{DF}e \\u{20AC}\"\n";
    for scenario in encodings(lines) {
        run(scenario).assert(0, "ok     a.stk\n1 passed, 0 failed\n", "");
    }
    // Each kind of line ending counts as one.
    for scenario in encodings("# Wrong.\n\nexpect text Hi\n") {
        assert_has(&run(scenario).stderr, " --> a.stk:3:1\n");
    }
}

#[test]
fn other_encodings_are_refused_with_the_cause() {
    let cases: [(&[u8], _); 3] = [
        (b"ok\ninput caf\xE9\n", "line 2 is neither UTF-8 nor UTF-16"),
        (b"\xFF\xFEo\0k", "it starts as UTF-16, but ends in the middle of a character"),
        (b"\xFF\xFE\0\0o\0\0\0", "it holds a NUL character, so it is no text in UTF-8 or UTF-16"),
    ];
    for (scenario, cause) in cases {
        let message = format!("error: a.stk: {cause}\n |\n = help: save the file as UTF-8\n\n");
        run(scenario).assert(2, "FAILED a.stk\n0 passed, 1 failed\n", &message);
    }
}

#[test]
fn a_file_with_nothing_to_run_does_not_pass() {
    for scenario in ["", "\u{FEFF}\r\n# To do.\r\n"] {
        let message = "error: a.stk: it has no line to run\n\n";
        run(scenario).assert(2, "FAILED a.stk\n0 passed, 1 failed\n", message);
    }
}

#[test]
fn the_junit_report_tells_failures_from_errors() {
    let folder = Folder::new().with("a.stk", PASSES).with("b&c.stk", FAILS);
    let outcome = folder.stkit("run --applet hello a.stk b&c.stk gone.stk --junit out.xml", "");
    assert_eq!(outcome.code, 2);
    let report = folder.read("out.xml");
    for part in [
        r#"<testsuite name="stkit" tests="3" failures="1" errors="1">"#,
        r#"<testcase classname="stkit" name="a.stk" time=""#,
        r#"<failure message="b&amp;c.stk:2: expected the text &quot;&lt;Bye&gt; &amp; all&quot;, "#,
        "The last exchanges with the card:",
        r#"<error message="gone.stk: "#,
        "</error>\n    </testcase>\n  </testsuite>\n</testsuites>\n",
    ] {
        assert_has(&report, part);
    }
}

#[test]
fn no_output_overwrites_a_scenario() {
    let folder = Folder::new().with("a.stk", PASSES).with("b.stk", PASSES);
    let message = "error: a.stk: it is a scenario, and would be overwritten\n |\n \
                   = help: --junit and --pcap are followed by the file to write\n";
    for flag in ["--junit", "--pcap"] {
        folder.stkit(&format!("run {flag} a.stk b.stk"), "").assert(2, "", message);
        assert_eq!(folder.read("a.stk"), PASSES);
    }
}

#[test]
fn control_characters_in_a_file_never_come_out_raw() {
    let folder = Folder::new().with("a.stk", "expect text \u{1B}[2J\u{9B}\u{202E}\n");
    let outcome = folder.stkit("run --applet hello a.stk --junit out.xml", "");
    assert_eq!(outcome.code, 1);
    assert_has(&outcome.stderr, r#"expected the text "\u{1b}[2J\u{9b}\u{202e}""#);
    assert_harmless(&(outcome.stderr + &folder.read("out.xml")));
}
