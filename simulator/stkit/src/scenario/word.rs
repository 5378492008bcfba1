//! A row of the tables that make up the language.

use super::arguments::Arguments;
use super::tokens::Token;
use super::{Effect, Player};
use crate::Result;

/// A kind of line.
pub(super) struct Word {
    /// Its name in lower case, then its parameters in upper case. One in brackets may be left out.
    pub usage: &'static str,
    pub name: &'static str,
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the console has help"))]
    pub help: &'static str,
    pub run: fn(&mut Player<'_>, &Arguments) -> Result<()>,
}

pub(super) const fn word(
    usage: &'static str,
    help: &'static str,
    run: fn(&mut Player<'_>, &Arguments) -> Result<()>,
) -> Word {
    let mut len = 0;
    while len < usage.len() && !matches!(usage.as_bytes()[len], b'A'..=b'Z' | b'[') {
        len += 1;
    }
    Word { usage, name: usage.split_at(len).0.trim_ascii_end(), help, run }
}

impl Word {
    pub(super) fn effect(&self) -> Effect {
        match self.usage.split(' ').next() {
            _ if self.usage.starts_with("peer listen") => Effect::Looked,
            Some("expect" | "show" | "force" | "set" | "network") => Effect::Looked,
            _ => Effect::Acted,
        }
    }

    /// How many tokens its name takes, if the line starts with that.
    pub(super) fn matches(&self, tokens: &[Token]) -> Option<usize> {
        let mut tokens = tokens.iter().filter(|token| !token.is_quoted);
        let is_next =
            |part: &str| tokens.next().is_some_and(|token| token.text.eq_ignore_ascii_case(part));
        self.name.split(' ').all(is_next).then(|| self.name.split(' ').count())
    }
}
