//! The screens of a run, and the moves that lead from one to another.

use std::collections::{BTreeMap, BTreeSet};

use super::trial::Place;
use crate::scenario::unquoted;
use crate::text::{printable, truncated};

/// The most characters of a label, and the most moves in an arrow's.
const MAX_LABEL: usize = 40;
const MAX_MOVES: usize = 3;

#[derive(Clone, Debug, Default)]
pub(super) struct Graph {
    places: Vec<Place>,
    /// The text of each, as it was first seen.
    texts: Vec<String>,
    arrows: BTreeMap<(usize, usize), BTreeSet<String>>,
}

impl Graph {
    /// A move without a line is a mishap, which is drawn only where it finds a new screen.
    pub(super) fn add(&mut self, from: &Place, line: Option<&str>, to: &Place, text: &str) {
        // An event that has waited for the session to end is not where the move leads.
        if !from.origin.is_empty() && !to.origin.is_empty() && from.origin != to.origin {
            return self.add(from, line, &Place::default(), "");
        }
        let label = match line.map(|line| line.split_once(' ').unwrap_or((line, ""))) {
            // Each dialogue can be left, and an arrow for each would hide the rest.
            Some(("back", _)) if *to == Place::default() => return,
            _ if from == to && *to == Place::default() => return,
            None if self.places.contains(to) => return,
            None => "(mishap)".into(),
            Some(("select", item)) => unquoted(item),
            Some(("ask", _)) => "help".into(),
            Some((word @ ("input" | "wait"), _)) => word.into(),
            Some(_) => line.unwrap_or_default().split(' ').take(2).collect::<Vec<_>>().join(" "),
        };
        let arrow = (self.number(from, &from.text), self.number(to, text));
        self.arrows.entry(arrow).or_default().insert(label);
    }

    fn number(&mut self, place: &Place, text: &str) -> usize {
        self.places.iter().position(|known| known == place).unwrap_or_else(|| {
            self.places.push(place.clone());
            self.texts.push(if place.kind.is_empty() { "Menu".into() } else { short(text) });
            self.places.len() - 1
        })
    }

    /// Each screen's number, kind and label.
    fn nodes(&self) -> impl Iterator<Item = (usize, &str, String)> {
        self.places
            .iter()
            .zip(&self.texts)
            .enumerate()
            .map(|(number, (place, text))| (number, place.kind, text.clone()))
    }

    fn edges(&self) -> impl Iterator<Item = (usize, usize, String)> {
        self.arrows.iter().map(|(&(from, to), moves)| {
            let labels = moves.iter().take(MAX_MOVES).map(|label| short(label));
            let more = (moves.len() > MAX_MOVES).then(|| "…".into());
            (from, to, labels.chain(more).collect::<Vec<_>>().join(", "))
        })
    }

    pub(super) fn to_mermaid(&self) -> String {
        // Mermaid reads markup and Markdown even inside quotes.
        let escaped = |text: String| -> String {
            let keeps = |c: char| c.is_alphanumeric() || " ,.?!…".contains(c);
            text.chars()
                .map(|c| if keeps(c) { c.into() } else { format!("#{};", u32::from(c)) })
                .collect()
        };
        let nodes = self.nodes().map(|(number, kind, label)| {
            let (open, close) = match kind {
                "" => ("([", "])"),
                "list" => ("[[", "]]"),
                "text" => ("[", "]"),
                _ => ("[/", "/]"),
            };
            format!("    n{number}{open}\"{}\"{close}\n", escaped(label))
        });
        let edges = self
            .edges()
            .map(|(from, to, label)| format!("    n{from} -->|\"{}\"| n{to}\n", escaped(label)));
        ["flowchart LR\n".into()].into_iter().chain(nodes).chain(edges).collect()
    }

    pub(super) fn to_dot(&self) -> String {
        let escaped =
            |text: String| text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
        let nodes = self.nodes().map(|(number, kind, label)| {
            let shape = match kind {
                "" => "oval",
                "list" => "component",
                "text" => "box",
                _ => "note",
            };
            format!("    n{number} [shape={shape}, label=\"{}\"];\n", escaped(label))
        });
        let edges = self.edges().map(|(from, to, label)| {
            format!("    n{from} -> n{to} [label=\"{}\"];\n", escaped(label))
        });
        let body: String = nodes.chain(edges).collect();
        format!("digraph dialogues {{\n    rankdir=LR;\n{body}}}\n")
    }
}

fn short(text: &str) -> String {
    let text = printable(text).replace('\n', " ");
    if text.trim().is_empty() { "(no text)".into() } else { truncated(&text, MAX_LABEL) }
}
