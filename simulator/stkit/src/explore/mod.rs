//! Walks the dialogues of applets, with all that can go wrong on the way.
//!
//! Each step of the [`Explorer`] is a scenario line, so that whatever it finds can be replayed.

mod finding;
mod graph;
mod leaks;
mod moves;
mod panics;
mod report;
mod results;
mod search;
mod shrink;
mod trial;
mod watch;

use std::fmt;

use stkit_api::wire::Hex;
use stkit_api::{AnyApplet, MeProfile};

use crate::{Builder, Error, ErrorKind, Phone, Preset, Result, scenario};
pub use finding::{Finding, FindingKind};
pub use report::{Coverage, Report};

/// Tries every path through the applets' dialogues, with each result that a terminal may give,
/// boundary inputs, events in mid-session and resets, on several kinds of phone.
///
/// ```
/// # use stkit::api::prelude::*;
/// # struct Ask;
/// # impl Applet for Ask {
/// #     const NAME: &str = "ask";
/// #     type State = ();
/// #     fn install(&self, cx: &mut Context<()>) -> Result<()> {
/// #         cx.registry().init_menu_entry("Ask").map(drop)
/// #     }
/// #     async fn process_toolkit(&self, _: Event, cx: &mut Context<()>) -> Result<()> {
/// #         cx.send(GetInput::new("PIN").digits().length(4..=4)).await.map(drop)
/// #     }
/// # }
/// stkit::Explorer::with_applet(Ask)
///     .input("4711")
///     .invariant("nothing is sent", |phone| phone.outbox().is_empty())
///     .check()?;
/// # Ok::<(), stkit::Error>(())
/// ```
#[must_use]
pub struct Explorer<'a> {
    phone: Box<dyn Fn() -> Result<Builder> + 'a>,
    /// The lines that make each kind of phone. None stands for the usual kinds.
    profiles: Vec<String>,
    setup: Vec<String>,
    inputs: Vec<String>,
    actions: Vec<String>,
    expectations: Vec<String>,
    invariants: Vec<(String, Box<Invariant<'a>>)>,
    seed: u64,
    budget: u64,
    progress: Box<dyn Fn(&Report) + 'a>,
}

type Invariant<'a> = dyn Fn(&Phone) -> bool + 'a;

impl<'a> Explorer<'a> {
    /// How many APDUs a run may exchange, unless it is given a [`budget`](Self::budget).
    pub const DEFAULT_BUDGET: u64 = 150_000;

    /// Explores this applet on the default card.
    pub fn with_applet(applet: impl Into<AnyApplet>) -> Self {
        let applet = applet.into();
        Self::new(move || Ok(Phone::builder().applet(applet.clone())))
    }

    /// Explores any card. Each path gets a new phone from `phone`, on a network in memory.
    pub fn new(phone: impl Fn() -> Result<Builder> + 'a) -> Self {
        Self {
            phone: Box::new(phone),
            profiles: Vec::new(),
            setup: Vec::new(),
            inputs: Vec::new(),
            actions: Vec::new(),
            expectations: Vec::new(),
            invariants: Vec::new(),
            seed: 0,
            budget: Self::DEFAULT_BUDGET,
            progress: Box::new(|_| {}),
        }
    }

    /// Uses this kind of phone, and not each [`Preset`]. It can be repeated.
    pub fn profile(mut self, profile: impl Into<MeProfile>) -> Self {
        let profile = profile.into();
        let preset = Preset::ALL.iter().find(|&&preset| MeProfile::from(preset) == profile);
        let name = preset
            .map_or_else(|| format!("{:X}", Hex(profile.bytes())), |preset| preset.name().into());
        self.profiles.push(format!("profile {name}"));
        self
    }

    /// Types this wherever it fits: a PIN, say, which the explorer could never guess.
    pub fn input(mut self, text: impl Into<String>) -> Self {
        self.inputs.push(text.into());
        self
    }

    /// Starts each path with these scenario lines.
    pub fn setup(mut self, lines: &str) -> Self {
        self.setup.extend(lines_of(lines));
        self
    }

    /// Tries each of these scenario lines at each screen: a packet that the applet understands, say.
    pub fn action(mut self, lines: &str) -> Self {
        self.actions.extend(lines_of(lines));
        self
    }

    /// Has these `expect` lines hold after each action.
    pub fn expect(mut self, lines: &str) -> Self {
        self.expectations.extend(lines_of(lines));
        self
    }

    /// Has `holds` be true after each action.
    pub fn invariant(
        mut self,
        name: impl Into<String>,
        holds: impl Fn(&Phone) -> bool + 'a,
    ) -> Self {
        self.invariants.push((name.into(), Box::new(holds)));
        self
    }

    /// Picks the random walks that follow the search. A seed always gives the same run.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// How many APDUs the run may exchange. Shrinking what it finds comes on top.
    pub fn budget(mut self, apdus: u64) -> Self {
        self.budget = apdus;
        self
    }

    /// Hands the report so far to `listener`, after each path.
    pub fn progress(mut self, listener: impl Fn(&Report) + 'a) -> Self {
        self.progress = Box::new(listener);
        self
    }

    /// Explores, and returns what it has covered and found. It fails only if it cannot start.
    pub fn run(&self) -> Result<Report> {
        self.check_lines()?;
        search::run(self)
    }

    /// Explores, and fails with the findings if there are any.
    pub fn check(&self) -> Result<()> {
        match self.run()? {
            report if report.findings.is_empty() => Ok(()),
            report => {
                Err(Error::new(ErrorKind::Finding, report.verdict()).after(&report.to_string()))
            }
        }
    }

    fn check_lines(&self) -> Result<()> {
        for line in self.setup.iter().chain(&self.actions) {
            if scenario::name_of(line)? == "network real" {
                return Err(Error::input("the explorer uses only the network in memory"));
            }
        }
        let is_expectation =
            |line: &&String| scenario::name_of(line).is_ok_and(|name| name.starts_with("expect"));
        match self.expectations.iter().find(|line| !is_expectation(line)) {
            Some(line) => Err(Error::input(format_args!("`{line}` is no expectation"))
                .help("write a line such as `expect no sms`")),
            None => Ok(()),
        }
    }

    /// The lines that each path starts with, for each kind of phone.
    fn starts(&self) -> Vec<Vec<String>> {
        let usual = ["", "class sim\nprofile minimal", "profile smartphone", "profile iot"]
            .map(String::from);
        let profiles = if self.profiles.is_empty() { &usual[..] } else { &self.profiles };
        profiles.iter().map(|profile| lines_of(profile).collect()).collect()
    }
}

fn lines_of(text: &str) -> impl Iterator<Item = String> {
    text.lines().filter(|line| !scenario::is_blank(line)).map(|line| line.trim().into())
}

impl fmt::Debug for Explorer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Explorer")
            .field("seed", &self.seed)
            .field("budget", &self.budget)
            .finish_non_exhaustive()
    }
}
