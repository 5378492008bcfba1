//! `stkit card`, and profiles.

use crate::{Folder, assert_has, encodings};

const PROFILE: &str = include_str!("../fixtures/issuer.toml");

#[test]
fn applets_are_installed_shown_and_deleted() {
    let folder = Folder::new();
    folder.stkit("card new c --applet reminder", "").assert(0, "", "");
    folder.stkit("card install c hello --aid F001020304", "").assert(0, "", "");
    let shown = folder.stkit("card show c", "").success();
    for part in ["hello (AID F001020304", "80 \"Reminder\"", "timers", "events", "EF_IMSI"] {
        assert_has(&shown, part);
    }
    folder.stkit("card delete c reminder", "").assert(0, "", "");
    assert!(!folder.stkit("card show c", "").success().contains("reminder"));

    let before = std::fs::read(folder.path("c")).unwrap();
    for (arguments, cause) in [
        ("card new c", "c: it exists already"),
        ("card delete c reminder", "no applet `reminder` is installed"),
        ("card install c helo", "did you mean `hello`?"),
        ("card install c wallet --aid F001020304", "F001020304 is in use"),
        ("apdu --card c --pcap c", "c: it is a card image, and would be overwritten"),
        ("card show absent", "absent: "),
    ] {
        let outcome = folder.stkit(arguments, "");
        assert_eq!(outcome.code, 2, "{arguments}");
        assert_has(&outcome.stderr, cause);
    }
    assert_eq!(std::fs::read(folder.path("c")).unwrap(), before);
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[test]
fn keys_are_hidden_unless_asked_for() {
    let folder = Folder::new().with("p", PROFILE);
    folder.stkit("card new c --profile p", "").success();
    let shown = folder.stkit("card show c", "").success();
    assert!(shown.contains("keys hidden") && !shown.contains("A0A1") && !shown.contains("2468"));
    assert_has(&folder.stkit("card show c --keys", "").success(), "KIc A0A1A2A3A4A5A6A7A8A9");
}

#[cfg(unix)]
#[test]
fn only_the_owner_may_read_an_image() {
    use std::os::unix::fs::PermissionsExt;
    let folder = Folder::new();
    let mode = || std::fs::metadata(folder.path("c")).unwrap().permissions().mode() & 0o777;
    folder.stkit("card new c", "").success();
    assert_eq!(mode(), 0o600);
    std::fs::set_permissions(folder.path("c"), PermissionsExt::from_mode(0o644)).unwrap();
    folder.stkit("card delete c hello", "").success();
    assert_eq!(mode(), 0o600);
}

#[test]
fn a_profile_in_any_encoding_personalises_the_card() {
    let checks = "expect file EF_ICCID 98 00 01 00 00 00 00 00 10 F7
        expect file 2F10 CA FE FF FF
        expect file 7F10/6F90 01 02 03 FF FF FF
        pin 2468
        expect imsi 001019876543210";
    for profile in encodings(PROFILE) {
        let folder = Folder::new().with("p", profile).with("s", checks);
        folder.stkit("card new c --profile p", "").success();
        folder.stkit("run s --card c", "").success();
    }
}

#[test]
fn a_mistake_in_a_profile_has_its_line_and_column_and_makes_no_image() {
    for (profile, place, cause) in [
        ("\niccid = \"12\"", "p:2:9", "18 to 20 digits"),
        ("imsi = \"00101x\"", "p:1:8", "error: "),
        ("# Nothing\n", "p: ", "the profile sets nothing"),
        ("imsy = \"1\"", "p:1:1", "unknown field `imsy`"),
        ("[codes]\nchv1 = 1234", "p:2:8", "expected a string"),
        ("[codes]\npuk1 = \"1234\"", "p:2:8", "8 digits"),
        ("[[files]]\npath = \"EF_IMSY\"", "p:2:8", "did you mean `EF_IMSI`?"),
        ("[[files]]\npath = \"7F99/6F01\"", "p:2:8", "its directory does not exist"),
        ("[[files]]\npath = \"2F10\"\ncontent = \"0102\"\nlength = 1", "p:2:8", "more content"),
        (
            "[[key_sets]]\nnumber = 1\nalgorithm = \"des\"\nkic = \"00\"\nkid = \"00\"",
            "p:1:1",
            "8 bytes",
        ),
    ] {
        let folder = Folder::new().with("p", profile);
        let outcome = folder.stkit("card new c --profile p", "");
        assert_has(&outcome.stderr, place);
        assert_has(&outcome.stderr, cause);
        assert_eq!((outcome.code, folder.path("c").exists()), (2, false));
    }
}
