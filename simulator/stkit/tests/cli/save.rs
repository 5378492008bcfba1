//! The console's `save`.

use crate::{Folder, assert_has};

#[test]
fn what_took_effect_is_saved_in_full_and_runs() {
    let folder = Folder::new();
    let lines = "1\nnonsense\nexpect text Hello, world\nhelp ok\nok\nsave my walk.stk\n";
    let outcome = folder.stkit("--applet hello --class sim --profile FFFFFFFF", lines);
    assert!(outcome.stdout.ends_with("saved to my walk.stk\n"), "{outcome:?}");
    let saved = folder.read("my walk.stk");
    assert_eq!(
        saved,
        "# Run with: stkit run --applet hello FILE\nprofile FFFFFFFF\nclass sim\n\
         select \"Hello\"\nexpect text Hello, world\nok\n"
    );
    let outcome = folder.with("a.stk", saved).stkit("run --applet hello a.stk", "");
    outcome.assert(0, "ok     a.stk\n1 passed, 0 failed\n", "");
}

#[test]
fn a_free_answer_is_saved_with_its_word() {
    let folder = Folder::new();
    folder.stkit("--applet reminder", "1\nNew\nTea # \"green\"\n4\nsave a.stk\n").success();
    assert_has(&folder.read("a.stk"), "input \"Tea # \\\"green\\\"\"\ninput \"4\"\n");
    folder.stkit("run --applet reminder a.stk", "").success();
}

#[test]
fn it_overwrites_only_its_own_file() {
    let folder = Folder::new().with("old.stk", "# Mine.\n");
    let outcome =
        folder.stkit("--applet hello", "save old.stk\nsave new.stk\npoll\nsave new.stk\n");
    assert_eq!(outcome.code, 0);
    assert_eq!(
        outcome.stderr,
        "error: old.stk: it exists already\n |\n = help: choose another name\n"
    );
    assert_eq!(folder.read("old.stk"), "# Mine.\n");
    assert_eq!(folder.read("new.stk"), "# Run with: stkit run --applet hello FILE\npoll\n");
}

#[cfg(unix)]
#[test]
fn the_name_of_a_page_stays_in_the_comment() {
    let folder =
        Folder::new().with("a\nreset.wml", "<wml><card>Hi</card></wml>").with("in", "save s.stk\n");
    let input = std::fs::File::open(folder.path("in")).unwrap();
    crate::command("--page")
        .arg("a\nreset.wml")
        .current_dir(&folder.0)
        .stdin(input)
        .output()
        .unwrap();
    assert_eq!(folder.read("s.stk"), "# Run with: stkit run --page a\n# reset.wml FILE\n");
}
