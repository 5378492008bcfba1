//! What a run has covered and found.

use std::collections::BTreeSet;
use std::fmt;

use stkit_api::wire::object::CommandType;

use super::graph::Graph;
use super::trial::{Place, Trial};
use super::{Explorer, Finding};
use crate::text::printable;

/// What a run of the [`Explorer`] has covered and found. `{}` shows all of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// Each fault once, in the order that they were found.
    pub findings: Vec<Finding>,
    /// By menu entry, and by applet for what events have led to.
    pub coverage: Vec<Coverage>,
    /// How many paths were played.
    pub paths: u64,
    /// How many APDUs they took.
    pub apdus: u64,
    /// How many paths the search had in view when the budget ran out.
    pub untried: usize,
    /// How many of those were no mere variants of one that was played.
    pub untried_new: usize,
    seed: u64,
    graph: Graph,
}

/// What was reached from one menu entry.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coverage {
    /// The entry's text, or `(events of APPLET)`.
    pub entry: String,
    /// How many paths went there.
    pub paths: u64,
    /// The texts of its screens, with `#` for a number and `…` for what was typed.
    pub screens: BTreeSet<String>,
    /// The commands that it sent.
    pub commands: BTreeSet<CommandType>,
}

impl Report {
    pub(super) fn new(explorer: &Explorer<'_>) -> Self {
        let (findings, coverage, graph) = Default::default();
        Self {
            findings,
            coverage,
            paths: 0,
            apdus: 0,
            untried: 0,
            untried_new: 0,
            seed: explorer.seed,
            graph,
        }
    }

    fn coverage_of(&mut self, entry: &str) -> Option<&mut Coverage> {
        if !entry.is_empty() && self.coverage.iter().all(|known| known.entry != entry) {
            self.coverage.push(Coverage { entry: entry.into(), ..Coverage::default() });
        }
        self.coverage.iter_mut().find(|known| known.entry == entry)
    }

    pub(super) fn add_path(&mut self, origins: &BTreeSet<String>, apdus: u64) {
        (self.paths, self.apdus) = (self.paths + 1, self.apdus + apdus);
        for origin in origins {
            self.coverage_of(origin).into_iter().for_each(|coverage| coverage.paths += 1);
        }
    }

    /// Notes a move, which has led to the trial's commands from `earlier` on.
    pub(super) fn add_step(
        &mut self,
        trial: &Trial<'_>,
        from: &Place,
        line: Option<&String>,
        to: &Place,
        earlier: usize,
    ) {
        if let Some(coverage) = self.coverage_of(&trial.origin()) {
            coverage
                .commands
                .extend(trial.watch().commands[earlier..].iter().map(|&(command, _)| command));
            coverage.screens.extend((*to != Place::default()).then(|| to.text.clone()));
        }
        self.graph.add(from, line.map(String::as_str), to, trial.phone().text());
    }

    /// The dialogues as a flowchart in Mermaid.
    pub fn to_mermaid(&self) -> String {
        self.graph.to_mermaid()
    }

    /// The same in the DOT language of Graphviz.
    pub fn to_dot(&self) -> String {
        self.graph.to_dot()
    }

    pub(crate) fn verdict(&self) -> String {
        match self.findings.len() {
            0 => "no findings".into(),
            1 => "1 finding".into(),
            count => format!("{count} findings"),
        }
    }

    /// The table of what was covered, and the totals.
    pub(crate) fn summary(&self) -> String {
        let name = |row: &Coverage| printable(&row.entry).replace('\n', " ");
        let width = self.coverage.iter().map(|row| name(row).chars().count()).fold(10, usize::max);
        let mut text = format!("{:width$}  Paths  Screens  Commands\n", "Menu entry");
        for row in &self.coverage {
            let commands: Vec<_> = row.commands.iter().map(ToString::to_string).collect();
            let line = format!(
                "{:width$}  {:>5}  {:>7}  {}",
                name(row),
                row.paths,
                row.screens.len(),
                commands.join(", ")
            );
            text += &format!("{}\n", line.trim_end());
        }
        let Self { paths, apdus, seed, untried, untried_new, .. } = self;
        text +=
            &format!("\n{}, on {paths} paths of {apdus} APDUs with seed {seed}\n", self.verdict());
        text + &match (untried_new, untried) {
            (0, 0) => "The search is complete.\n".into(),
            (0, _) => format!(
                "Each move was tried at each screen. A larger budget would try {untried} more paths, with other data.\n"
            ),
            _ => format!(
                "The run has ended early: {untried_new} moves were never tried. Raise the budget, or explore fewer applets.\n"
            ),
        }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.findings.iter().try_for_each(|finding| writeln!(f, "{finding}\n"))?;
        f.write_str(&self.summary())
    }
}
