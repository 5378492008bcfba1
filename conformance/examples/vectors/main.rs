//! Checks stkit against byte strings that other people produced.
//!
//! ```text
//! cargo run -p stkit-conformance --example vectors -- DIRECTORY
//! ```
//!
//! The vectors are not ours, so they are not in the repository and `cargo test` does not need them.

mod ota;
mod profiles;
mod toolkit;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use serde_json::Value;

/// A vector passes, or says what is wrong with it.
type Verdict<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// A file of JSON lines.
struct Suite {
    file: &'static str,
    /// The field that names a vector.
    label: &'static str,
    /// A file with fewer vectors has been cut short.
    at_least: usize,
    check: fn(&Value) -> Verdict,
}

const SUITES: &[Suite] = &[
    Suite { file: "toolkit.jsonl", label: "name", at_least: 497, check: toolkit::check },
    Suite { file: "profiles.jsonl", label: "device", at_least: 11, check: profiles::check },
    Suite { file: "ota.jsonl", label: "name", at_least: 9, check: ota::check },
];

fn main() -> ExitCode {
    let Some(directory) = std::env::args_os().nth(1).map(PathBuf::from) else {
        eprintln!("usage: vectors DIRECTORY");
        return ExitCode::from(2);
    };
    let mut exit = ExitCode::SUCCESS;
    for suite in SUITES {
        match suite.run(&directory) {
            Ok(count) => println!("{}: all {count} vectors pass", suite.file),
            Err(error) => {
                eprintln!("{}: FAILED: {error}", suite.file);
                exit = ExitCode::FAILURE;
            }
        }
    }
    exit
}

impl Suite {
    fn run(&self, directory: &Path) -> Verdict<usize> {
        let lines = std::fs::read_to_string(directory.join(self.file))?;
        let (mut count, mut failed) = (0, 0);
        for line in lines.lines() {
            let vector: Value = serde_json::from_str(line)?;
            count += 1;
            if let Err(error) = (self.check)(&vector) {
                eprintln!("{}:{count}: {}: {error}", self.file, vector[self.label]);
                failed += 1;
            }
        }
        ensure(failed == 0, format!("{failed} of {count} vectors"))?;
        ensure(count >= self.at_least, format!("{count} vectors, and not {}", self.at_least))?;
        Ok(count)
    }
}

fn ensure(holds: bool, or_else: impl Into<String>) -> Verdict {
    if holds { Ok(()) } else { Err(or_else.into().into()) }
}

/// A field of a vector that holds hex.
fn bytes(vector: &Value, field: &str) -> Verdict<Vec<u8>> {
    let hex = vector[field].as_str().ok_or_else(|| format!("it has no `{field}`"))?;
    Ok(stkit_api::wire::parse_hex(hex)?)
}
