//! `stkit explore`.

use std::fs;

use crate::{Folder, assert_has, stkit};

/// The wallet does send a message, once it has the PIN.
const PROVOKED: &str = "explore --applet wallet --budget 3000 --profile full";

fn provoke(folder: &Folder) -> (Option<i32>, String) {
    let mut command = crate::command(PROVOKED);
    command.args(["--input", "1234", "--invariant", "expect no sms"]);
    let output = command.current_dir(&folder.0).output().unwrap();
    (output.status.code(), String::from_utf8(output.stdout).unwrap())
}

#[test]
fn the_bundled_applets_have_no_finding() {
    let folder = Folder::new();
    let outcome = folder.stkit("explore", "");
    assert_eq!((outcome.code, folder.0.path().read_dir().unwrap().count()), (0, 0), "{outcome:?}");
    for part in ["\nWallet ", "\nno findings, on ", "\nEach move was tried at each screen."] {
        assert_has(&outcome.stdout, part);
    }
    assert_has(&outcome.stderr, "exploring: 40% of the budget");
}

#[test]
fn a_finding_is_a_file_that_fails() {
    let (folder, file) = (Folder::new(), "findings/wallet-invariant-1.stk");
    let (code, stdout) = provoke(&folder);
    assert_eq!(code, Some(1), "{stdout}");
    let replay = format!("run --applet wallet {file}");
    assert_has(&stdout.replace('\\', "/"), &format!("  replay: stkit {replay}\n"));
    let lines =
        "network memory\nselect \"Wallet\"\nselect \"Balance\"\ninput \"1234\"\nexpect no sms\n";
    assert_has(&folder.read(file), &format!("# Run with: stkit run --applet wallet FILE\n{lines}"));

    let outcome = folder.stkit(&replay, "");
    assert_eq!(outcome.code, 1);
    assert_has(&outcome.stderr, "| expect no sms\n");
}

#[test]
fn no_file_is_overwritten_and_none_is_written_twice() {
    let folder = Folder::new();
    fs::create_dir(folder.path("findings")).unwrap();
    let folder = folder.with("findings/wallet-invariant-1.stk", "mine");
    for _ in 0..2 {
        assert_has(&provoke(&folder).1, "wallet-invariant-2.stk\n");
    }
    assert_eq!(folder.read("findings/wallet-invariant-1.stk"), "mine");
    assert_eq!(folder.path("findings").read_dir().unwrap().count(), 2);
}

#[test]
fn an_image_is_only_read() {
    let folder = Folder::new();
    folder.stkit("card new my.card --applet call-guard", "").success();
    let before = fs::read(folder.path("my.card")).unwrap();
    let outcome = folder.stkit("explore --card my.card --budget 3000", "");
    assert_eq!(outcome.code, 0, "{outcome:?}");
    assert_has(&outcome.stdout, "\nCall guard ");
    assert_eq!(folder.stkit("explore --budget 100 --graph my.card", "").code, 2);
    assert_eq!(fs::read(folder.path("my.card")).unwrap(), before);
}

#[test]
fn the_name_of_the_graph_picks_its_form() {
    let folder = Folder::new();
    for (name, start) in [
        ("a.dot", "digraph dialogues {\n"),
        ("a.mmd", "flowchart LR\n"),
        ("a.md", "```mermaid\nflowchart LR\n"),
    ] {
        let outcome =
            folder.stkit(&format!("explore --applet hello --budget 500 --graph {name}"), "");
        assert_eq!((outcome.code, folder.read(name).starts_with(start)), (0, true), "{name}");
        assert_has(&folder.read(name), "\"Hello, world\"");
    }
}

#[test]
fn bad_flags_are_refused() {
    for (flags, message) in [
        ("--budget 99", "99 is not in 100..="),
        ("--seed x", "invalid value 'x'"),
        ("--profile tablet", "invalid value 'tablet'"),
        ("--applet nothing", "nothing"),
        ("--card missing.card", "missing.card"),
        ("--site missing", "missing"),
        ("--reader Any", "unexpected argument '--reader'"),
        ("--invariant ok", "`ok` is no expectation"),
        ("--action dial", "NUMBER is missing"),
        ("--setup selct", "unknown word"),
    ] {
        let outcome = stkit(&format!("explore {flags}"), "");
        assert_eq!((outcome.code, &*outcome.stdout), (2, ""), "{flags}");
        assert_has(&outcome.stderr, message);
    }
}

#[test]
fn a_graph_is_not_written_over_a_scenario() {
    let folder = Folder::new().with("mine.stk", "ok\n");
    let outcome = folder.stkit("explore --applet hello --graph mine.stk", "");
    assert_eq!((outcome.code, folder.read("mine.stk")), (2, "ok\n".into()));
}
