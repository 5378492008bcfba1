//! `stkit new`. That what it makes builds and passes is for `.ci/checks/new-crate`.

use crate::{Folder, assert_has};

#[test]
fn the_crate_is_named_after_its_folder_and_depends_on_this_source() {
    let folder = Folder::new();
    assert_has(&folder.stkit("new a/Tea-timer", "").success(), "made `tea-timer` in a/Tea-timer");
    assert_has(&folder.read("a/Tea-timer/src/main.rs"), "main([tea_timer::TeaTimer.into()])");
    assert_has(&folder.read("a/Tea-timer/src/lib.rs"), r#"NAME: &str = "tea-timer""#);
    let path = format!("stkit = {{ path = {:?}, optional", env!("CARGO_MANIFEST_DIR"));
    assert_has(&folder.read("a/Tea-timer/Cargo.toml"), &path);
}

#[test]
fn a_git_url_stays_one_string() {
    for (from, written) in [
        ("https://example.com/stkit", r#"stkit-api = { git = "https://example.com/stkit" }"#),
        ("git@example.com:a/stkit", r#"git = "ssh://git@example.com/a/stkit""#),
        (r#"file:///a"b\c"#, r#"git = "file:///a\"b\\c""#),
    ] {
        let folder = Folder::new();
        folder.stkit(&format!("new x --from {from}"), "").success();
        assert_has(&folder.read("x/Cargo.toml"), written);
    }
}

#[test]
fn it_overwrites_nothing_and_writes_no_half_of_a_crate() {
    let folder = Folder::new().with(".gitignore", "mine");
    std::fs::create_dir(folder.path("tests")).unwrap();
    let folder = folder.with("tests/applet.rs", "mine");
    let outcome = folder.stkit("new . --name x", "");
    assert_eq!((outcome.code, folder.read("tests/applet.rs")), (2, "mine".into()));
    assert_has(&outcome.stderr, "applet.rs: it exists already");
    assert!(!folder.path("Cargo.toml").exists());

    std::fs::remove_file(folder.path("tests/applet.rs")).unwrap();
    folder.stkit("new . --name x", "").success();
    assert_eq!(folder.read(".gitignore"), "mine");
}

#[test]
fn a_file_in_the_place_of_a_folder_stops_it_before_it_writes() {
    let folder = Folder::new().with("scenarios", "mine");
    let outcome = folder.stkit("new . --name x", "");
    assert_eq!((outcome.code, folder.0.path().read_dir().unwrap().count()), (2, 1));
    assert_has(&outcome.stderr, "scenarios: it exists already");
}

#[test]
fn a_type_does_not_take_a_name_that_the_crate_needs() {
    let folder = Folder::new();
    folder.stkit("new state", "").success();
    assert_has(&folder.read("state/src/lib.rs"), "pub struct StateApplet;");
    folder.stkit("new self_", "").success();
    assert_has(&folder.read("self_/src/lib.rs"), "pub struct SelfApplet;");
}

#[test]
fn what_cannot_work_is_refused() {
    for (arguments, message) in [
        ("new 3g", "starts with a small letter"),
        ("new café", "starts with a small letter"),
        ("new loop", "uses that name"),
        ("new stkit-hello", "uses that name"),
        ("new x --from .", "holds no source of stkit"),
        ("new x --from nowhere", "neither a folder nor a git URL"),
    ] {
        let folder = Folder::new();
        let outcome = folder.stkit(arguments, "");
        assert_eq!((outcome.code, folder.0.path().read_dir().unwrap().count()), (2, 0));
        assert_has(&outcome.stderr, message);
    }
}
