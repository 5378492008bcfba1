//! Text with variables in it (annex B.3.1.5).

use percent_encoding::percent_decode_str;
use stkit_interpreter::code::{Piece, Tag, Tlv, variable};
use stkit_interpreter::{Value, ValueType};

use super::elements::Located;
use super::error::{CompileError, Result};
use crate::submission::Scope;

#[derive(Clone, PartialEq)]
pub(super) enum Part {
    Text(String),
    /// Its place in the scope.
    Variable(usize),
}

#[derive(Clone, Default)]
pub(super) struct Template(pub Vec<Part>);

pub(super) fn id_of(place: usize) -> u8 {
    variable::TEMPORARY + place as u8
}

fn is_in_name(c: char) -> bool {
    c == '_' || c.is_alphanumeric() && c <= '\u{FF}'
}

impl Scope {
    pub(super) fn place(&self, name: &str) -> Option<usize> {
        self.variables.iter().position(|known| known.0 == name)
    }

    /// Makes a variable known, and returns its identifier.
    pub(super) fn define(&mut self, name: &Located, is_ucs2: bool) -> Result<u8> {
        if name.text.is_empty()
            || name.text.chars().count() > 32
            || !name.text.chars().all(is_in_name)
        {
            return Err(name
                .error(format_args!("`{:.40}` is no name for a variable", name.text))
                .help("a name has up to 32 letters, digits and `_`"));
        }
        let place = self.place(&name.text).unwrap_or(self.variables.len());
        if place == Self::MAX_VARIABLES {
            return Err(name.error(format_args!(
                "a deck, with those that led to it, has {place} variables at most"
            )));
        }
        self.variables.resize(self.variables.len().max(place + 1), (name.text.clone(), false));
        self.variables[place].1 |= is_ucs2;
        Ok(id_of(place))
    }
}

impl Template {
    /// `xml` is the whole deck, to point into.
    pub(super) fn parse(text: &Located, scope: &Scope, xml: &str) -> Result<Self> {
        let at = |part: &str| {
            let found = xml.get(text.span.clone()).and_then(|raw| raw.find(part));
            found.map_or(text.span.clone(), |start| {
                text.span.start + start..text.span.start + start + part.len()
            })
        };
        let (mut template, mut rest) = (Self::default(), text.text.as_str());
        while let Some((before, after)) = rest.split_once('$') {
            template.push(before);
            let (name, len) = match after.strip_prefix('(').and_then(|inner| inner.split_once(')'))
            {
                // The gateway escapes what goes into a URL, whatever `:escape` or `:noesc` may say.
                Some((inner, _)) => (inner.split(':').next().unwrap_or(inner), inner.len() + 2),
                None if after.starts_with('$') => {
                    template.push("$");
                    rest = &after[1..];
                    continue;
                }
                None => after
                    .split(|c| !is_in_name(c))
                    .next()
                    .map_or(("", 0), |name| (name, name.len())),
            };
            let whole = &rest[before.len()..][..1 + len];
            let Some(place) = scope.place(name) else {
                return Err(match name.starts_with(|c: char| !c.is_ascii_digit()) {
                    true => CompileError::new(
                        at(whole),
                        format_args!("nothing sets the variable `{name:.40}`"),
                    )
                    .help("`setvar`, `input` and `select` set one; a dollar sign is `$$`")
                    .suggest(name, scope.variables.iter().map(|known| &known.0)),
                    false => CompileError::new(at(whole), "a `$` starts no variable here")
                        .help("write `$$` for a dollar sign, or `$(name)`"),
                });
            };
            template.0.push(Part::Variable(place));
            rest = &after[len..];
        }
        template.push(rest);
        Ok(template)
    }

    pub(super) fn push(&mut self, text: &str) {
        match self.0.last_mut() {
            Some(Part::Text(last)) => last.push_str(text),
            _ if text.is_empty() => {}
            _ => self.0.push(Part::Text(text.into())),
        }
    }

    pub(super) fn append(&mut self, other: Self) {
        for part in other.0 {
            match part {
                Part::Text(text) => self.push(&text),
                variable => self.0.push(variable),
            }
        }
    }

    pub(super) fn map_text(self, change: impl Fn(&str) -> String) -> Self {
        let parts = self.0.into_iter().map(|part| match part {
            Part::Text(text) => Part::Text(change(&text)),
            variable => variable,
        });
        Self(parts.collect())
    }

    /// Without runs of spaces, and without spaces at either end or around a line break.
    pub(super) fn tidied(self) -> Self {
        let squeezed = |text: &str| {
            let mut chars: Vec<char> = text.chars().collect();
            chars.dedup_by(|next, last| *next == ' ' && matches!(*last, ' ' | '\n'));
            String::from_iter(chars).replace(" \n", "\n")
        };
        let Self(mut parts) = self.map_text(squeezed);
        if let Some(Part::Text(first)) = parts.first_mut() {
            *first = first.trim_start_matches([' ', '\n']).into();
        }
        if let Some(Part::Text(last)) = parts.last_mut() {
            last.truncate(last.trim_end_matches([' ', '\n']).len());
        }
        parts.retain(|part| *part != Part::Text(String::new()));
        Self(parts)
    }

    /// Its text, if it has no variable.
    pub(super) fn constant(&self) -> Option<&str> {
        match &self.0[..] {
            [] => Some(""),
            [Part::Text(text)] => Some(text),
            _ => None,
        }
    }

    pub(super) fn needs_ucs2(&self, scope: &Scope) -> bool {
        self.0.iter().any(|part| match part {
            Part::Text(text) => Value::text(&plain(text)).kind == ValueType::Ucs2,
            Part::Variable(place) => scope.variables[*place].1,
        })
    }

    pub(super) fn inline(&self, tag: Tag, scope: &Scope) -> Tlv {
        let (kind, coded): (_, fn(&str) -> Value) = match self.needs_ucs2(scope) {
            true => (ValueType::Ucs2, Value::ucs2),
            false => (ValueType::Default, Value::text),
        };
        let pieces = self.0.iter().map(|part| match part {
            Part::Text(text) => Piece::Constant(coded(&plain(text)).bytes),
            Part::Variable(place) => Piece::Variable(id_of(*place), None),
        });
        Tlv::inline(tag, kind, pieces)
    }
}

impl From<&str> for Template {
    fn from(text: &str) -> Self {
        let mut template = Self::default();
        template.push(text);
        template
    }
}

/// The phone breaks lines as it likes, and the default alphabet has neither of these.
pub(super) fn plain(text: &str) -> String {
    text.replace('\u{A0}', " ").replace('\u{AD}', "")
}

pub(super) fn unescaped(text: &str) -> String {
    percent_decode_str(text).decode_utf8_lossy().into()
}
