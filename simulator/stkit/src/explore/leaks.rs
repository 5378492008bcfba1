//! Timers and channels that an applet takes and never gives back.
//!
//! An applet may well keep one. So what it holds is a leak only if the same dialogue takes yet
//! another, or if it is a channel whose far end has gone.

use stkit_api::wire::object::Link;

use super::trial::{Halt, Step, Trial};
use super::watch::Symptom;
use super::{FindingKind, moves};

/// One for each timer of the card.
const MAX_EXPIRIES: usize = 8;

/// How many of each the applets have.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Held {
    timers: usize,
    channels: usize,
}

impl Held {
    pub(super) fn on(trial: &Trial<'_>) -> Self {
        Self { timers: trial.phone().timers_held(), channels: trial.phone().channels().len() }
    }
}

/// Looks for a leak at the end of a path, which has begun with this much held.
pub(super) fn check(trial: &mut Trial<'_>, at_start: Held) -> Step {
    let held = Held::on(trial);
    // An applet that the terminal does not let close a channel is not to blame.
    let is_hindered = trial.log.iter().any(|line| line.starts_with("force for close-channel"));
    if held.timers <= at_start.timers && held.channels <= at_start.channels || is_hindered {
        return Ok(());
    }
    let (dialogue, applet) = (repeatable(&trial.log), trial.watch().applet());
    let leak = |what: &str, why: &str, limit: usize| {
        let symptom =
            Symptom::new(FindingKind::Leak, applet, format!("`{applet}` leaks a {what}: {why}"));
        Err(Halt::Found(symptom.known_by(what).proven_by(format!("expect {what}s held {limit}"))))
    };
    let first = run_out(trial)?;
    let (proof_len, shortages) = (trial.log.len(), trial.watch().shortages);
    let again =
        trial.play_all(&dialogue).and_then(|()| trial.leave()).and_then(|()| run_out(trial));
    let is_refused =
        matches!(&again, Err(Halt::Found(found)) if found.identity.kind == FindingKind::Refusal);
    let (second, is_short) = (Held::on(trial), trial.watch().shortages > shortages);
    let are_all_still = trial.phone().timers().is_empty();
    let found = if first.timers > at_start.timers
        && are_all_still
        && (second.timers > first.timers || is_short)
    {
        leak(
            "timer",
            "it keeps one that no longer runs, and asks for another the next time",
            at_start.timers,
        )
    } else if first.channels > at_start.channels
        && (second.channels > first.channels || is_refused)
        && !has_server(trial)
    {
        leak("channel", "it leaves one open, and opens another the next time", at_start.channels)
    } else {
        again?;
        return match dead_channels(trial)? {
            0 => Ok(()),
            dead => leak(
                "channel",
                "it keeps one whose far end has gone",
                trial.phone().channels().len() - dead,
            ),
        };
    };
    trial.log.truncate(proof_len);
    found
}

/// The lines of a path that can be played a second time.
pub(super) fn repeatable(log: &[String]) -> Vec<String> {
    let prepares = |line: &&String| {
        ["profile", "class", "peer listen", "device add", "device offer"]
            .iter()
            .any(|word| line.starts_with(word))
    };
    log.iter().filter(|line| !prepares(line)).cloned().collect()
}

/// Lets the timers run out, since that is when an applet would tidy up.
fn run_out(trial: &mut Trial<'_>) -> Result<Held, Halt> {
    for _ in 0..MAX_EXPIRIES {
        let Some(wait) = moves::next_expiry(trial) else { break };
        trial.play(&wait).and_then(|()| trial.leave())?;
    }
    Ok(Held::on(trial))
}

/// A server may take a channel for each client that it is ready for.
fn has_server(trial: &Trial<'_>) -> bool {
    trial.channels_in(Link::LISTEN) > 0
}

/// Has the far end hang up, and counts the channels that are left without a link.
fn dead_channels(trial: &mut Trial<'_>) -> Result<usize, Halt> {
    if trial.channels_in(Link::ESTABLISHED) > 0 {
        trial.play("peer close").and_then(|()| trial.leave()).and_then(|()| run_out(trial))?;
    }
    let has_hung_up = trial.log.iter().any(|line| line == "peer close");
    Ok(if has_hung_up { trial.channels_in(Link::CLOSED) } else { 0 })
}
