//! What `docs/limits.md` promises: past a limit comes a short refusal, with exit code 2.

use crate::{Folder, Outcome, assert_has, stkit};

const RUN: &str = "run --applet hello input";
const NEW: &str = "card new my.card --applet hello --profile input";
const DUMP: &str = "wml dump input";
const MIB: usize = 1 << 20;

fn on_file(arguments: &str, content: impl AsRef<[u8]>) -> Outcome {
    Folder::new().with("input", content).stkit(arguments, "")
}

#[track_caller]
fn assert_refused(outcome: &Outcome, code: i32, why: &str) {
    assert!(outcome.stderr.len() < 5000, "{} bytes of errors", outcome.stderr.len());
    assert_has(&outcome.stderr, why);
    assert_eq!(outcome.code, code, "{}", outcome.stderr);
}

/// `input` makes an input of any size.
#[track_caller]
fn assert_limit(arguments: &str, limit: usize, input: impl Fn(usize) -> String, why: &str) {
    on_file(arguments, input(limit)).success();
    assert_refused(&on_file(arguments, input(limit + 1)), 2, why);
}

fn padded(text: &str, len: usize) -> String {
    text.to_owned() + &" ".repeat(len - text.len())
}

fn numbered(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

#[cfg(target_os = "linux")]
fn in_one_gigabyte(folder: &Folder, arguments: &str) -> Outcome {
    let output = std::process::Command::new("sh")
        .args(["-c", &format!("ulimit -v 1000000 && exec \"$0\" {arguments}")])
        .arg(env!("CARGO_BIN_EXE_stkit"))
        .current_dir(&folder.0)
        .output()
        .unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|b| String::from_utf8(b).unwrap());
    Outcome { code: output.status.code().expect("no signal"), stdout, stderr }
}

#[cfg(target_os = "linux")]
#[test]
fn an_endless_input_is_refused_in_little_memory() {
    let folder = Folder::new().with("page.stk", "page /dev/zero");
    for (arguments, why) in [
        ("apdu </dev/zero", "line 1 is longer than 1 MiB"),
        ("decode </dev/zero", "line 1 is longer than 1 MiB"),
        ("phone --applet hello </dev/zero", "line 1 is longer than 1 MiB"),
        ("run --applet hello /dev/zero", "/dev/zero: it has more than 16 MiB"),
        ("run --applet interpreter page.stk", "/dev/zero: it has more than 256 KiB"),
        ("apdu --page /dev/zero", "/dev/zero: it has more than 256 KiB"),
        ("wml dump /dev/zero", "/dev/zero: it has more than 256 KiB"),
        ("card new my.card --profile /dev/zero", "/dev/zero: it has more than 512 KiB"),
        ("card show /dev/zero", "/dev/zero: it is no regular file"),
    ] {
        assert_refused(&in_one_gigabyte(&folder, arguments), 2, why);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_costliest_inputs_below_a_limit_fit_in_little_memory() {
    let tables = numbered(3500, |n| format!("k{n}{}=1\n", ".a".repeat(70)));
    assert_refused(&in_one_gigabyte(&Folder::new().with("input", tables), NEW), 2, "unknown field");
    let tokens = "ok".to_owned() + &" a".repeat(MIB / 2 - 1);
    assert_refused(&in_one_gigabyte(&Folder::new().with("input", tokens), RUN), 2, "ended here");
}

#[test]
fn a_line_has_one_mebibyte() {
    assert_eq!(stkit("apdu", padded("80F2000C00", MIB)).success(), "9000\n");
    stkit("apdu", padded("80F2000C00", MIB + 1)).assert(
        2,
        "",
        "error: line 1 is longer than 1 MiB\n",
    );
    assert_limit(RUN, MIB, |len| padded("poll", len), "input: line 1 is longer than 1 MiB");
}

#[test]
fn each_kind_of_file_has_a_size() {
    let scenario = |len: usize| "poll\n".to_owned() + &padded("#", len - 5);
    assert_refused(&on_file(RUN, scenario(16 * MIB + 1)), 2, "input: it has more than 16 MiB");
    assert_refused(&on_file("card show input", vec![0; 16 * MIB + 1]), 2, "more than 16 MiB");
    assert_limit(NEW, 512 << 10, |len| padded("[codes]", len), "more than 512 KiB");
    let deck = |len| padded("<wml><card>Hi</card></wml>", len);
    assert_limit(DUMP, 256 << 10, deck, "more than 256 KiB");
    assert_refused(&on_file(DUMP, [1; 8193]), 2, "input: a page has 8192 bytes at most");
}

#[test]
fn nesting_has_a_depth() {
    for profile in ["a = ".to_owned() + &"[".repeat(100_000), "a.".repeat(100_000) + "a = 1"] {
        assert_refused(&on_file(NEW, profile), 2, "max recursion depth");
    }
    assert_refused(&on_file(DUMP, "<p>".repeat(33)), 2, "elements lie more than 32 deep");
    let page = (0..17).fold(Vec::new(), |inner, _| [vec![1, inner.len() as u8], inner].concat());
    assert_refused(&on_file(DUMP, page), 2, "TLVs lie more than 16 deep");
}

#[test]
fn a_deck_has_few_attributes_and_namespaces() {
    let attributes = |count| format!("<wml{}/>", numbered(count, |n| format!(" a{n}='\"'")));
    assert_refused(&on_file(DUMP, attributes(32)), 2, "`<wml>` has no attribute `a0`");
    assert_refused(&on_file(DUMP, attributes(33)), 2, "an element has 32 attributes at most");
    let deck = |count| format!("<wml><card>{}</card></wml>", "<br xmlns:a='b'/>".repeat(count));
    assert_limit(DUMP, 32, deck, "a deck declares 32 namespaces at most");
}

#[test]
fn an_argument_has_a_size() {
    assert_limit(RUN, 366, |days| format!("wait {days}d"), "one wait is 366 days at most");
    let write = |len| format!("write file 2F99 {}", "00".repeat(len));
    assert_limit(RUN, 65_535, write, "a file has 65,535 bytes at most");
    for (word, why) in [
        ("wait", "expected a time"),
        ("dial", "does not fit in 255 bytes"),
        ("send sms 1", "a short message holds 160 characters"),
        ("download sms", "does not fit in 34170 bytes"),
        ("broadcast 1", "does not fit in 82 bytes"),
        ("secured sms B00000", "it has over 65,535 bytes"),
    ] {
        assert_refused(&on_file(RUN, format!("{word} {}", "11".repeat(70_000))), 2, why);
    }
}

#[test]
fn what_lines_pile_up_has_a_limit() {
    assert_limit(RUN, 1000, |count| "force 30\n".repeat(count), "1000 forced results wait already");
    let waiting =
        |count| "select Hello\n".to_owned() + &"envelope D30782020181900101\n".repeat(count);
    assert_limit(RUN, 1000, waiting, "1000 envelopes wait for the dialogue to end");
    let answers = |count| format!("set at A {}\n", "b".repeat(65_535)).repeat(count);
    assert_limit(RUN, 16, answers, "`set ussd` and `set at` have 1 MiB in all");

    let devices = |count| numbered(count, |n| format!("device add 0200000001{n:02X} A\n"));
    assert_limit(RUN, 64, devices, "64 devices are nearby already");
    let why = "a device is described by 64 lines of 4096 bytes at most";
    let offers = |count| devices(1) + &"device offer 020000000100 1101\n".repeat(count);
    assert_limit(RUN, 63, offers, why);
    assert_limit(RUN, 4084, |len| format!("device add 020000000100 {}", "a".repeat(len)), why);
}

#[test]
fn a_report_stays_short_whatever_it_quotes() {
    let long = "00".repeat(50_000);
    assert_refused(&on_file(RUN, format!("select {long}")), 1, "00…00");
    assert_refused(&on_file(RUN, format!("apdu {long}\nexpect text Hi")), 1, "00…00");
    let unseen = format!("move to \"{}\" x", "\u{200B}".repeat(50_000));
    assert_refused(&on_file(RUN, unseen), 2, "found `x`");
}

#[test]
fn the_console_saves_no_more_than_a_scenario_can_have() {
    let folder = Folder::new();
    let line = padded("poll", MIB) + "\n";
    let lines = line.repeat(15) + "save fits.stk\n" + &line + "save over.stk\nselect Hello\n";
    let outcome = folder.stkit("--applet hello", lines);
    assert_eq!(outcome.stderr, "error: the lines so far are more than the 16 MiB of a scenario\n");
    assert_has(&outcome.stdout, "Hello, world");
    assert!(folder.path("fits.stk").exists() && !folder.path("over.stk").exists());
}
