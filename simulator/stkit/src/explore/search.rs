//! Which path comes next.
//!
//! A card that waits cannot be copied, so each path is played from the start. The search goes by
//! breadth, and puts off a state by how many like it have been seen. So each screen is reached before
//! any is seen with other data, and a budget that runs out has been spent on what is most new.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, HashSet};

use stkit_api::wire::object::CommandType;

use super::leaks::{self, Held};
use super::trial::{Halt, Outcome, Place, Step, Trial, digest};
use super::watch::Identity;
use super::{Explorer, Report, lines_of, moves, results, shrink};
use crate::Result;

/// The most moves on a path of the search, and on a random walk.
const MAX_DEPTH: usize = 40;
/// How often a dialogue that changes the card is held again, to fill what it adds to.
const REPEATS: usize = 20;
/// After so many, an author has enough to do.
const MAX_FINDINGS: usize = 50;

/// A path that is yet to be played.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Job {
    /// How much of it has been seen before.
    rank: u32,
    depth: usize,
    serial: usize,
    /// The lines that choose the kind of phone.
    start: usize,
    path: Vec<String>,
    /// The last move.
    lines: Vec<String>,
    role: Role,
}

impl Job {
    fn is_forced(&self) -> bool {
        self.lines.iter().any(|line| line.starts_with("force"))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    /// The way that a dialogue is meant to go.
    Plain,
    /// Something else has happened.
    Disturbed,
}

struct Search<'a> {
    explorer: &'a Explorer<'a>,
    starts: Vec<Vec<String>>,
    queue: BinaryHeap<Reverse<Job>>,
    serial: usize,
    /// How often each thing has been seen, by its digest.
    seen: HashMap<u64, u32>,
    known: HashSet<Identity>,
    report: Report,
}

pub(super) fn run(explorer: &Explorer<'_>) -> Result<Report> {
    let mut search = Search {
        explorer,
        starts: explorer.starts(),
        queue: BinaryHeap::new(),
        serial: 0,
        seen: HashMap::new(),
        known: HashSet::new(),
        report: Report::new(explorer),
    };
    for (start, lines) in search.starts.clone().into_iter().enumerate() {
        let job = Job {
            rank: 0,
            depth: 0,
            serial: start,
            start,
            path: Vec::new(),
            lines,
            role: Role::Plain,
        };
        search.queue.push(Reverse(job));
    }
    let for_walks = explorer.budget / 8;
    // A move that is new comes before the walks.
    while let Some(Reverse(next)) = search.queue.peek()
        && search.has_left(if next.rank == 0 { 0 } else { for_walks })
        && let Some(Reverse(job)) = search.queue.pop()
    {
        let outcome = Trial::run(explorer, |trial| search.follow(trial, &job))?;
        search.close(outcome)?;
    }
    search.report.untried = search.queue.len();
    search.report.untried_new = search.queue.iter().filter(|job| job.0.rank == 0).count();

    let mut random = fastrand::Rng::with_seed(explorer.seed);
    let left_over = explorer.budget.saturating_sub(search.report.apdus + for_walks);
    while search.has_left(left_over) {
        let start = search.starts[random.usize(..search.starts.len())].clone();
        let outcome = Trial::run(explorer, |trial| walk(trial, &start, &mut random))?;
        search.close(outcome)?;
    }
    Ok(search.report)
}

impl Search<'_> {
    fn has_left(&self, apdus: u64) -> bool {
        self.report.apdus + apdus < self.explorer.budget && self.known.len() < MAX_FINDINGS
    }

    /// How often this was seen before.
    fn count(&mut self, what: impl std::hash::Hash) -> u32 {
        let count = self.seen.entry(digest(what)).or_default();
        *count += 1;
        *count - 1
    }

    fn close(&mut self, outcome: Outcome) -> Result<()> {
        self.report.add_path(&outcome.origins, outcome.apdus);
        match outcome.halt {
            Some(Halt::Found(symptom)) if self.known.insert(symptom.identity.clone()) => {
                self.report.findings.push(shrink::finding(self.explorer, outcome.log, symptom)?);
            }
            Some(Halt::Unreadable(error)) => return Err(error),
            _ => {}
        }
        (self.explorer.progress)(&self.report);
        Ok(())
    }

    /// Plays a job, queues what may follow, and brings the path to its end.
    fn follow(&mut self, trial: &mut Trial<'_>, job: &Job) -> Step {
        let at_start = Held::on(trial);
        trial.play_all(&job.path)?;
        let (from, commands, nested) =
            (trial.place(), trial.watch().commands.len(), trial.watch().nested);
        let played = trial.play_all(&job.lines);
        // Even a move that ends in a fault may go well with other results.
        self.vary(trial, job, &from, commands);
        played?;

        let (to, card) = (trial.place(), trial.card_digest());
        self.report.add_step(
            trial,
            &from,
            job.lines.last().filter(|_| job.role == Role::Plain),
            &to,
            commands,
        );
        let was_entered = trial.watch().nested > nested;
        let is_new = job.depth < MAX_DEPTH && self.expand(trial, job, &to, card, was_entered);

        let has_ended = trial.phone().is_idle();
        trial.leave()?;
        if Held::on(trial) != at_start {
            return leaks::check(trial, at_start);
        }
        let is_first = is_new
            && job.role == Role::Plain
            && has_ended
            && self.count(("repeat", &from, &job.lines)) == 0;
        if is_first { repeat(trial, card) } else { Ok(()) }
    }

    /// Queues the job's last move again, with each other outcome of the commands that it has led to.
    fn vary(&mut self, trial: &Trial<'_>, job: &Job, from: &Place, earlier: usize) {
        let (watch, origin) = (trial.watch(), trial.origin());
        let commands = &watch.commands[earlier..];
        let types: Vec<_> = commands.iter().take(8).map(|(command, _)| command).collect();
        let variants = moves::variants(commands);
        let before = |line: &str| lines_of(line).chain(job.lines.iter().cloned()).collect();
        for line in variants
            .partners
            .iter()
            .filter(|&line| !trial.log.iter().any(|known| line.starts_with(known)))
        {
            let rank = job.rank + self.count((line, from, job.start));
            self.push(job, rank, job.path.clone(), before(line), job.role);
        }
        // Two items may lead to the same commands, and yet through different code.
        let item = job.lines.last().filter(|line| line.starts_with("select"));
        let way = (&origin, &types, trial.place(), from, item.map(|line| trial.shape_of(line)));
        if job.is_forced() {
            self.fail_again(job, commands, &origin);
        } else if self.count(("way", way)) == 0 {
            let known = self.count(("vary", &origin, &types, trial.place())).min(1);
            for (line, is_rare) in &variants.results {
                // Each result is tried on each type of command before it is tried everywhere.
                let rank = if *is_rare { self.count((line, &origin)).min(2) } else { 0 };
                self.push(job, known + rank, job.path.clone(), before(line), Role::Disturbed);
            }
        }
    }

    /// Queues a move that has a failing command once more, so that the retry or fallback fails too.
    fn fail_again(&mut self, job: &Job, commands: &[(CommandType, Vec<u8>)], origin: &str) {
        let (forces, rest): (Vec<_>, Vec<_>) =
            job.lines.iter().cloned().partition(|line| line.starts_with("force"));
        let [force] = &forces[..] else { return };
        let is_failed =
            |command| moves::force(command).is_some_and(|start| force.starts_with(&start));
        let later = commands.iter().map(|&(command, _)| command).skip_while(|&c| !is_failed(c));
        if let [failed, next] = later.take(2).collect::<Vec<_>>()[..]
            && let Some(start) = moves::force(next)
            && force.ends_with(results::FAILURE)
            && self.count(("again", origin, failed, next)) == 0
        {
            let lines = [force.clone(), start + results::FAILURE].into_iter().chain(rest).collect();
            // Few applets can do more about a failure than to show it.
            let rank = results::is_dialogue(next).into();
            self.push(job, rank, job.path.clone(), lines, Role::Disturbed);
        }
    }

    /// Queues the moves from here. Returns whether the state is new.
    fn expand(
        &mut self,
        trial: &Trial<'_>,
        job: &Job,
        place: &Place,
        card: u64,
        was_entered: bool,
    ) -> bool {
        let (phone, applets) = (trial.phone(), trial.watch().applets.clone());
        let links: Vec<_> = phone.channels().iter().map(|state| state.link).collect();
        let surroundings = (
            links,
            phone.timers().len(),
            phone.calls().len(),
            phone.events(),
            phone.services().len(),
        );
        let situation = digest((job.start, place, &applets, surroundings));
        let items = phone.items();
        if self.count((situation, card, phone.text(), &items, &trial.memory)) > 0 {
            return false;
        }
        let mut shapes: Vec<_> = items.iter().map(|item| trial.shape_of(item)).collect();
        shapes.dedup();
        let mut rank = self.count((situation, shapes, was_entered));
        // A path that wanders from applet to applet, or keeps changing a list, must not hold up the rest.
        rank +=
            applets.len().saturating_sub(1) as u32 + self.count((job.start, place, &applets)) / 16;

        // A screen that tells of a failure may differ with each result.
        if job.is_forced() {
            rank += self.count(("after a failure", &place.origin, place.kind)).min(2);
        }

        // What can go wrong at a screen is tried on one kind of phone, and on one set of data.
        let repeats = self.count(("mishaps", place, phone.is_idle().then_some(situation)));
        let mut next = vec![(moves::answers(trial), rank, Role::Plain)];
        next.push((moves::detours(trial), rank + repeats.min(1), Role::Plain));
        next.push((moves::mishaps(trial), rank + repeats.min(2), Role::Disturbed));
        if phone.is_idle() {
            next.push((moves::events(trial, false), rank, Role::Plain));
        } else {
            let meets_all = self.count(("others", &place.origin)) == 0;
            next.push((moves::events(trial, meets_all), rank + repeats.min(2), Role::Disturbed));
        }
        for (moves, rank, role) in next {
            for lines in moves {
                self.push(job, rank, trial.log.clone(), lines_of(&lines).collect(), role);
            }
        }
        true
    }

    fn push(&mut self, parent: &Job, rank: u32, path: Vec<String>, lines: Vec<String>, role: Role) {
        self.serial += 1;
        let (depth, serial, start) = (parent.depth + 1, self.serial, parent.start);
        self.queue.push(Reverse(Job { rank, depth, serial, start, path, lines, role }));
    }
}

/// Holds the path's dialogue again, for as long as that changes the card.
fn repeat(trial: &mut Trial<'_>, mut card: u64) -> Step {
    let dialogue = leaks::repeatable(&trial.log);
    for _ in 0..REPEATS {
        trial.play_all(&dialogue).and_then(|()| trial.leave())?;
        if std::mem::replace(&mut card, trial.card_digest()) == card {
            break;
        }
    }
    Ok(())
}

/// A long path by chance, on which faults and applets meet that the search keeps apart.
fn walk(trial: &mut Trial<'_>, start: &[String], random: &mut fastrand::Rng) -> Step {
    trial.play_all(start)?;
    for _ in 0..MAX_DEPTH {
        if trial.phone().is_idle() && random.u8(..3) == 0 {
            trial.forget_applets();
        }
        let moves = match random.u8(..20) {
            0..13 => moves::answers(trial),
            13..15 => moves::detours(trial),
            15..18 => moves::events(trial, true),
            18 => moves::mishaps(trial),
            _ => moves::variants(&trial.watch().commands)
                .results
                .into_iter()
                .map(|(line, _)| line)
                .collect(),
        };
        for line in random.choice(moves).iter().flat_map(|lines| lines_of(lines)) {
            if let found @ Err(Halt::Found(_)) = trial.play(&line) {
                return found;
            }
        }
    }
    trial.leave()
}
