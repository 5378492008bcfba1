//! A line as words and quoted texts.

use std::ops::Range;

use crate::{Error, Result};

/// A word, or a text without its quotes.
#[derive(Clone)]
pub(super) struct Token {
    pub text: String,
    pub span: Range<usize>,
    pub is_quoted: bool,
}

pub(crate) fn is_blank(line: &str) -> bool {
    line.trim_start().chars().next().is_none_or(|first| first == '#')
}

/// A text as a line has to spell it.
pub(crate) fn quoted(text: &str) -> String {
    format!("{text:?}")
}

/// The other way.
pub(crate) fn unquoted(text: &str) -> String {
    unquote(text)
        .ok()
        .filter(|_| text.starts_with('"'))
        .map_or_else(|| text.into(), |(text, _)| text)
}

/// Splits a line, up to any comment.
pub(super) fn split(line: &str) -> Result<Vec<Token>> {
    let mut tokens = Vec::new();
    let mut rest = line.trim();
    let end = line.trim_end().len();
    // A `#` with nothing after it is a key, and so is one that touches other keys.
    while !rest.is_empty()
        && !rest.strip_prefix('#').is_some_and(|after| after.starts_with(char::is_whitespace))
    {
        let start = end - rest.len();
        let (text, len, is_quoted) = match rest.chars().next() {
            Some('"' | '“' | '„') => {
                let (text, len) = unquote(rest).map_err(|error| error.at(start..end))?;
                (text, len, true)
            }
            _ => {
                let len = rest.find(char::is_whitespace).unwrap_or(rest.len());
                (rest[..len].to_owned(), len, false)
            }
        };
        tokens.push(Token { text, span: start..start + len, is_quoted });
        rest = rest[len..].trim_start();
    }
    Ok(tokens)
}

/// Reads the quoted text that `rest` starts with, and returns it with its length in the line.
fn unquote(rest: &str) -> Result<(String, usize)> {
    let mut chars = rest.chars();
    // Word processors curl quotes.
    let closers: &[char] = if chars.next() == Some('"') { &['"'] } else { &['"', '”', '“'] };
    let mut text = String::new();
    loop {
        match chars.next().ok_or_else(|| Error::input("the closing quote is missing"))? {
            '\\' => text.push(unescape(&mut chars).ok_or_else(|| {
                Error::input("unknown escape")
                    .help(r#"the escapes are \" \\ \n \r \t \0 and \u{20AC}"#)
            })?),
            c if closers.contains(&c) => return Ok((text, rest.len() - chars.as_str().len())),
            c => text.push(c),
        }
    }
}

fn unescape(chars: &mut std::str::Chars<'_>) -> Option<char> {
    Some(match chars.next()? {
        c @ ('"' | '\'' | '\\') => c,
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        '0' => '\0',
        'u' => {
            let (digits, rest) = chars.as_str().strip_prefix('{')?.split_once('}')?;
            *chars = rest.chars();
            char::from_u32(u32::from_str_radix(digits, 16).ok()?)?
        }
        _ => return None,
    })
}

/// A text as lines that a scenario passes over.
#[cfg(feature = "cli")]
pub(crate) fn comment(text: &str) -> String {
    crate::text::printable(text).lines().map(|line| format!("# {line}\n")).collect()
}
