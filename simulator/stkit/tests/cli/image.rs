//! `--card`: an image on disk, through damage, rivals, failed writes and kills.

use std::fs;
use std::io::{BufRead, BufReader, Lines, Write};
use std::process::{Child, ChildStdout, Stdio};

use crate::{Folder, assert_has, command};

/// Made by release 0.1.0. It is never made anew: every later release has to open these bytes.
const VERSION_1: &[u8] = include_bytes!("../fixtures/version-1.card");
const SELECT_EF_PL: &str = "00A4000C022F05";

/// A running `stkit apdu`, with EF_PL selected.
struct Session(Child, Lines<BufReader<ChildStdout>>);

impl Session {
    fn start(folder: &Folder, image: &str) -> Self {
        let mut command = command(&format!("apdu --card {image}"));
        command.current_dir(&folder.0).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
        let answers = BufReader::new(child.stdout.take().unwrap()).lines();
        let mut session = Self(child, answers);
        assert_eq!(session.ask(SELECT_EF_PL), "9000");
        session
    }

    fn ask(&mut self, apdus: &str) -> String {
        self.0.stdin.as_ref().unwrap().write_all(format!("{apdus}\n").as_bytes()).unwrap();
        self.1.next().unwrap().unwrap()
    }

    /// Returns standard error.
    fn end(self) -> String {
        String::from_utf8(self.0.wait_with_output().unwrap().stderr).unwrap()
    }
}

#[test]
fn phone_run_and_apdu_share_an_image() {
    let folder = Folder::new().with("s", "expect file EF_PL 64 65\nwrite file EF_PL 66 72");
    folder.stkit("phone --card c", "write file EF_PL 64 65").success();
    folder.stkit("run s --card c", "").success();
    folder.stkit("apdu --card c", "00A4000C022F05\n00B0000002").assert(0, "9000\n66729000\n", "");
}

#[test]
fn an_applet_that_is_left_out_is_reported_and_kept() {
    let folder = Folder::new().with("c", VERSION_1);
    let outcome = folder.stkit("apdu --card c --applet hello", "");
    assert_has(&outcome.stderr, "warning: c: `wallet` is kept, but does not run");
    assert_eq!((outcome.code, &*fs::read(folder.path("c")).unwrap()), (0, VERSION_1));
}

#[test]
fn what_cannot_be_opened_is_named_and_left_alone() {
    let changed = |place: usize| {
        let mut image = VERSION_1.to_vec();
        image[place] ^= 2;
        image
    };
    for (image, cause) in [
        (changed(100), "the card image is damaged: its checksum is wrong"),
        (VERSION_1[..100].into(), "the card image is damaged: it is cut short"),
        (changed(9), "it is a card image of version 3, and this program reads up to version 1"),
        (Vec::new(), "it is no card image"),
    ] {
        let folder = Folder::new().with("c", &image).with("s", "poll");
        for arguments in [
            "phone --card c",
            "run s --card c",
            "apdu --card c",
            "card show c",
            "card delete c hello",
        ] {
            folder.stkit(arguments, "").assert(2, "", &format!("error: c: {cause}\n"));
            assert_eq!(fs::read(folder.path("c")).unwrap(), image);
        }
    }
}

#[test]
fn a_second_process_is_refused() {
    let folder = Folder::new();
    let mut first = Session::start(&folder, "c");
    assert_eq!(first.ask("00D60000026465"), "9000");
    let image = fs::read(folder.path("c")).unwrap();
    for arguments in ["apdu --card c", "card delete c hello"] {
        folder.stkit(arguments, "").assert(
            2,
            "",
            "error: c: another process is using this card image\n",
        );
    }
    assert_eq!(fs::read(folder.path("c")).unwrap(), image);
    first.end();
    folder.stkit("card delete c hello", "").success();
}

#[cfg(unix)]
#[test]
fn a_write_that_cannot_be_saved_is_undone() {
    let folder = Folder::new();
    fs::create_dir(folder.path("here")).unwrap();
    let mut session = Session::start(&folder, "here/c");
    fs::rename(folder.path("here"), folder.path("away")).unwrap();
    assert_eq!(session.ask("00D60000026465"), "6581");
    assert_eq!(session.ask("00B0000002"), "656E9000");
    fs::rename(folder.path("away"), folder.path("here")).unwrap();
    assert_eq!(session.ask("00D60000026465"), "9000");
    assert_has(&session.end(), "line 2: the card cannot be saved: here/c: ");
}

#[test]
fn two_hundred_kills_lose_no_answered_write() {
    const QUEUED: u32 = 40;
    let (folder, mut answered, mut interrupted) = (Folder::new(), 0x656E_FFFF, 0);
    for round in 0..=200 {
        let mut session = Session::start(&folder, "c");
        let stored = u32::from_str_radix(&session.ask("00B0000004")[..8], 16).unwrap();
        // One more may have been written, and not yet answered.
        assert!((answered..=answered + 1).contains(&stored), "{stored:X} after {answered:X}");

        let writes: Vec<_> =
            (1..=QUEUED).map(|n| format!("00D6000004{:08X}", stored + n)).collect();
        let first = session.ask(&writes.join("\n"));
        // Work of varying length spreads the kills over the steps of a write.
        (0..round % 50 * 4).for_each(|_| drop(fs::read(folder.path("c")).unwrap()));
        let Session(mut child, rest) = session;
        child.kill().and_then(|()| child.wait()).unwrap();
        let answers: Vec<_> = [first].into_iter().chain(rest.map(Result::unwrap)).collect();
        assert!(answers.iter().all(|answer| answer == "9000"), "{answers:?}");
        answered = stored + answers.len() as u32;
        interrupted += u32::from(answered < stored + QUEUED);
    }
    assert!(interrupted > 0, "every kill came after the last write");
}

#[test]
fn an_image_of_version_1_opens_with_all_that_it_holds() {
    let folder =
        Folder::new().with("c", VERSION_1).with("s", include_str!("../fixtures/version-1.stk"));
    let shown = folder.stkit("card show c --keys", "").success();
    assert_has(&shown, "CHV1 is enabled. Attempts left: CHV1 3, CHV2 2, PUK1 10");
    assert_has(&shown, "counters 41 in and 0 out, KIc A0A1A2A3A4A5A6A7A8A9AAABACADAEAF, KID B0B1");
    folder.stkit("run s --card c", "").success();
}
