//! Cuts a path down to the lines that its fault needs.

use super::leaks::{self, Held};
use super::trial::{Halt, Trial};
use super::watch::Symptom;
use super::{Explorer, Finding, FindingKind};
use crate::Result;

/// The most APDUs that one finding is worth.
const BUDGET: u64 = 50_000;
/// Any run of up to so many lines is left out on trial: a detour and its way back, or a whole session.
const LONGEST_RUN: usize = 8;

pub(super) fn finding(
    explorer: &Explorer<'_>,
    mut lines: Vec<String>,
    mut symptom: Symptom,
) -> Result<Finding> {
    let (mut log, mut spent, mut has_shrunk) = (lines.clone(), 0, true);
    while std::mem::take(&mut has_shrunk) {
        for len in (1..=LONGEST_RUN).chain([lines.len() / 2]).rev().filter(|&len| len > 0) {
            let mut start = 0;
            while start + len <= lines.len() && spent < BUDGET {
                let shorter = [&lines[..start], &lines[start + len..]].concat();
                let outcome = Trial::run(explorer, |trial| {
                    let at_start = Held::on(trial);
                    trial.play_all(&shorter)?;
                    match symptom.identity.kind {
                        FindingKind::Leak => {
                            trial.leave().and_then(|()| leaks::check(trial, at_start))
                        }
                        _ => Ok(()),
                    }
                })?;
                spent += outcome.apdus;
                match outcome.halt {
                    Some(Halt::Found(found))
                        if found.identity == symptom.identity && outcome.log.len() <= log.len() =>
                    {
                        (lines, log, symptom, has_shrunk) = (shorter, outcome.log, found, true);
                    }
                    _ => start += 1,
                }
            }
        }
    }
    let Symptom { identity, message, proof } = symptom;
    // A replay on the command line would otherwise use real sockets.
    let start = ["network memory".into()].into_iter().chain(explorer.setup.iter().cloned());
    let scenario = start.chain(log).chain(proof).map(|line| line + "\n").collect();
    Ok(Finding { kind: identity.kind, applet: identity.applet, message, scenario })
}
