//! `stkit run`: scenario files.

use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::Args;

use super::junit::{self, Case};
use super::options::{PhoneOptions, Tracer};
use super::{Exit, print, warn};
use crate::phone::Catalogue;
use crate::scenario::Player;
use crate::text::printable;
use crate::{Error, Result};

#[derive(Args)]
#[group(skip)]
pub(super) struct Options {
    /// The scenarios
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Writes a report in JUnit's XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    #[command(flatten)]
    phone: PhoneOptions,
}

pub(super) fn main(options: &Options, catalogue: &Catalogue) -> Result<Exit> {
    let mut outputs = options.junit.iter().chain(&options.phone.trace.pcap);
    outputs.try_for_each(|output| check_is_no_scenario(output, &options.files))?;
    options.junit.as_deref().map_or(Ok(()), super::image::check_is_no_image)?;
    let tracer = options.phone.trace.open()?;
    let mut cases = Vec::new();
    for file in &options.files {
        let start = Instant::now();
        let error = play(file, &options.phone, catalogue, &tracer)?.err();
        let name = printable(&file.display().to_string());
        print(&format!("{} {name}\n", if error.is_none() { "ok    " } else { "FAILED" }))?;
        error.iter().for_each(|error| warn(&(error.report() + "\n")));
        cases.push(Case { name, time: start.elapsed(), error });
    }
    let errors: Vec<_> = cases.iter().filter_map(|case| case.error.as_ref()).collect();
    print(&format!("{} passed, {} failed\n", cases.len() - errors.len(), errors.len()))?;
    if let Some(path) = &options.junit {
        std::fs::write(path, junit::report(&cases)).map_err(|error| Error::file(path, error))?;
    }
    tracer.check()?;
    Ok(errors.into_iter().map(Exit::from).max().unwrap_or(Exit::Success))
}

/// `stkit run --junit *.stk` would otherwise write its report over the first scenario.
pub(super) fn check_is_no_scenario(output: &Path, scenarios: &[PathBuf]) -> Result<()> {
    let Ok(existing) = output.canonicalize() else { return Ok(()) };
    let is_it = |scenario: &PathBuf| scenario.canonicalize().is_ok_and(|path| path == existing);
    if output.extension().is_some_and(|extension| extension == "stk") || scenarios.iter().any(is_it)
    {
        let error = Error::file(output, "it is a scenario, and would be overwritten");
        return Err(error.help("--junit and --pcap are followed by the file to write"));
    }
    Ok(())
}

/// The outer error is of the flags, and would be the same for every file.
fn play(
    file: &Path,
    options: &PhoneOptions,
    catalogue: &Catalogue,
    tracer: &Tracer,
) -> Result<Result<()>> {
    let mut phone = options.phone(catalogue, tracer)?;
    Ok(phone.restart().and_then(|()| Player::new(&mut phone).play_file(file, warn)))
}
