//! Finds a line's word in the tables, and makes the manual from them.

use super::arguments::Arguments;
use super::tokens::{self, Token};
use super::word::Word;
use super::{card, channels, expectations, phone};
use crate::{Error, Result, text};

const GROUPS: &[(&str, &[Word])] = &[
    ("Keys", phone::KEYS),
    ("Calls and messages", phone::TRAFFIC),
    ("Time and surroundings", phone::SURROUNDINGS),
    ("The card", phone::CARD),
    ("Files", card::FILES),
    ("Secured packets", card::PACKETS),
    ("Channels", channels::CHANNELS),
    ("Devices nearby", channels::DEVICES),
    #[cfg(feature = "gateway")]
    ("Pages", super::pages::WORDS),
    ("Looking", phone::LOOKING),
    ("Expectations", expectations::WORDS),
];

fn all() -> impl Iterator<Item = &'static Word> {
    GROUPS.iter().flat_map(|group| group.1)
}

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    all().map(|word| word.name)
}

/// Each word with its parameters, and what it does.
#[cfg(feature = "cli")]
pub(crate) fn usages() -> impl Iterator<Item = (&'static str, &'static str, &'static str)> {
    all().map(|word| (word.name, word.usage, word.help))
}

pub(super) fn is_name(text: &str) -> bool {
    names().any(|name| name.eq_ignore_ascii_case(text))
}

pub(super) fn starts_with_name(line: &str) -> bool {
    let first = line.split_whitespace().next().unwrap_or_default();
    names().filter_map(|name| name.split(' ').next()).any(|start| start.eq_ignore_ascii_case(first))
}

/// The word that a line starts with, if it has as many arguments as that takes.
pub(crate) fn name_of(line: &str) -> Result<&'static str> {
    let (word, rest) = look_up(line)?;
    Arguments::new(word.usage, line, rest).map(|_| word.name)
}

pub(super) fn expects_failure(line: &str) -> bool {
    look_up(line).is_ok_and(|(word, _)| word.name == "expect failure")
}

/// The word with the longest name that the line starts with, and the tokens after that.
pub(super) fn look_up(line: &str) -> Result<(&'static Word, Vec<Token>)> {
    let mut tokens = tokens::split(line)?;
    let plain = tokens.iter().take_while(|token| !token.is_quoted).count();
    let initial = tokens.first().and_then(|token| token.text.to_ascii_lowercase().bytes().next());
    let likely = all().filter(|word| Some(word.name.as_bytes()[0]) == initial);
    let found = likely.filter_map(|word| Some((word.matches(&tokens[..plain])?, word)));
    match found.max_by_key(|(len, _)| *len) {
        Some((len, word)) => Ok((word, tokens.split_off(len))),
        None => Err(unknown(&tokens)),
    }
}

fn unknown(tokens: &[Token]) -> Error {
    let start = |len: usize| {
        tokens.iter().take(len).map(|token| &*token.text).collect::<Vec<_>>().join(" ")
    };
    let prefix = start(1).to_lowercase() + " ";
    let siblings: Vec<_> = names().filter(|name| name.starts_with(&prefix)).collect();
    let len = if siblings.is_empty() { 1 } else { 2 };
    let help = match (1..=3).rev().find_map(|len| text::closest(&start(len), names())) {
        Some(close) => format!("did you mean `{close}`?"),
        None if siblings.is_empty() => {
            "expected an item's number or text, or a word such as `select`, `ok`, `input` or `expect`; \
             the console's `help` lists them"
                .into()
        }
        None => format!("expected one of: {}", siblings.join(", ")),
    };
    let error = Error::input(format_args!("unknown word `{:.60}`", start(len))).help(help);
    match &tokens[..len.min(tokens.len())] {
        [only] => error.at(only.span.clone()),
        [first, last] => error.at(first.span.start..last.span.end),
        _ => error,
    }
}

/// The words that start with `prefix`, each with what it does.
#[cfg(feature = "cli")]
pub(crate) fn manual(prefix: &str) -> String {
    let groups = GROUPS.iter().map(|(title, words)| {
        let words = words.iter().filter(|word| word.usage.starts_with(prefix));
        let rows: String =
            words.map(|word| format!("  {:<34} {}\n", word.usage, word.help)).collect();
        if rows.is_empty() { rows } else { format!("{title}\n{rows}") }
    });
    groups.collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_manual_page_has_every_word() {
        let page = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/scenarios.md");
        let page = std::fs::read_to_string(page).unwrap();
        let rows = super::all().map(|word| format!("| `{}` | {} |", word.usage, word.help));
        let missing: Vec<_> = rows.filter(|row| !page.contains(row)).collect();
        assert!(missing.is_empty(), "docs/scenarios.md lacks:\n{}", missing.join("\n"));
    }
}
