//! The command line as a user sees it: standard output, standard error and the exit code.

mod apdu;
mod capture;
mod card;
mod channels;
mod console;
mod decode;
mod explore;
mod image;
mod limits;
mod new;
mod run;
mod save;
mod serve;
mod usage;
mod web;
mod wml;

use std::io::{Seek, Write};
use std::path::PathBuf;
use std::process::Command;

/// What a run of the program left behind.
#[derive(Debug)]
struct Outcome {
    code: i32,
    stdout: String,
    stderr: String,
}

impl Outcome {
    #[track_caller]
    fn assert(&self, code: i32, stdout: &str, stderr: &str) {
        assert_eq!((self.code, &*self.stdout, &*self.stderr), (code, stdout, stderr));
    }

    /// Standard output, of a run that has to succeed without a word on standard error.
    #[track_caller]
    fn success(self) -> String {
        assert_eq!((self.code, &*self.stderr), (0, ""), "{}", self.stdout);
        self.stdout
    }
}

/// A folder to run the program in, so that messages have short paths.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// `arguments` is split at spaces.
    fn stkit(&self, arguments: &str, input: impl AsRef<[u8]>) -> Outcome {
        // Unlike a pipe, a file can neither fill up nor break.
        let mut stdin = tempfile::tempfile().unwrap();
        stdin.write_all(input.as_ref()).and_then(|()| stdin.rewind()).unwrap();
        let output = command(arguments).current_dir(&self.0).stdin(stdin).output().unwrap();
        Outcome {
            code: output.status.code().unwrap(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

fn command(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_stkit"));
    command.args(arguments.split_whitespace()).env("NO_COLOR", "1");
    command
}

/// Runs the program in an empty folder.
fn stkit(arguments: &str, input: impl AsRef<[u8]>) -> Outcome {
    Folder::new().stkit(arguments, input)
}

/// A text in each form that editors and shells give it.
fn encodings(text: &str) -> Vec<Vec<u8>> {
    let windows = text.replace('\n', "\r\n");
    let marked = format!("\u{FEFF}{windows}");
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    vec![
        text.into(),
        text.trim_end().into(),
        text.replace('\n', "\r").into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        windows.into(),
        marked.into(),
    ]
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "expected\n{part}\nin\n{text}");
}

/// Fails if the text could steer a terminal.
#[track_caller]
fn assert_harmless(text: &str) {
    let steers = |c: char| c.is_control() && c != '\n' || c == '\u{202E}';
    assert!(!text.contains(steers), "{text:?}");
}
