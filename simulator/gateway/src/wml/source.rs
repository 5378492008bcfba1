//! From the bytes of a deck to its XML (annex B.3.1.2, B.4.1, B.4.2).

use std::ops::Range;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use roxmltree::{Document, ParsingOptions};

use super::error::{CompileError, Result};

/// The most bytes in a deck.
pub const MAX_DECK: usize = 256 << 10;

/// It takes the place of the deck's own prologue, so no DTD and no other entity is ever read.
const PROLOGUE: &str = "<!DOCTYPE wml [<!ENTITY nbsp \"&#160;\"><!ENTITY shy \"&#173;\">]>\n";
const MAX_DEPTH: usize = 32;
/// Of one element.
const MAX_ATTRIBUTES: usize = 32;
/// Of one deck.
const MAX_NAMESPACES: usize = 32;

pub(super) struct Source {
    text: String,
    /// What is parsed: [`PROLOGUE`], and the text with its own blanked out. Spans count from its start.
    pub xml: String,
    /// Its declaration names an encoding of Unicode (annex B.4.3.5).
    pub is_unicode: bool,
}

/// The encoding that the XML declaration names.
fn declared(text: &str) -> Option<&str> {
    let declaration = text.trim_start().strip_prefix("<?xml")?.split_once("?>")?.0;
    declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)
}

impl Source {
    pub(super) fn decode(bytes: &[u8], charset: Option<&str>) -> Result<Self> {
        if bytes.len() > MAX_DECK {
            return Err(CompileError::new(
                0..0,
                format_args!("a deck has {} KiB at most", MAX_DECK >> 10),
            ));
        }
        let start = String::from_utf8_lossy(&bytes[..bytes.len().min(256)]);
        let (encoding, mark) = match (Encoding::for_bom(bytes), bytes, charset.or(declared(&start)))
        {
            (Some(marked), ..) => marked,
            (_, [1..=0xFF, 0, ..], _) => (UTF_16LE, 0),
            (_, [0, 1..=0xFF, ..], _) => (UTF_16BE, 0),
            // The label was read as ASCII, so it is wrong if it says UTF-16.
            (_, _, Some(label)) => match Encoding::for_label_no_replacement(label.as_bytes()) {
                Some(encoding) => (encoding.output_encoding(), 0),
                None => {
                    return Err(CompileError::new(
                        0..0,
                        format_args!("unknown encoding `{label:.40}`"),
                    )
                    .help("use UTF-8"));
                }
            },
            _ => (if str::from_utf8(bytes).is_ok() { UTF_8 } else { WINDOWS_1252 }, 0),
        };
        let (text, is_faulty) = encoding.decode_without_bom_handling(&bytes[mark..]);
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        if let Some(at) = text.find(char::REPLACEMENT_CHARACTER).filter(|_| is_faulty) {
            let error =
                CompileError::new(at..at + 3, format_args!("this is not {}", encoding.name()));
            return Err(CompileError {
                deck: text,
                ..error.help("save the deck in the encoding that it declares")
            });
        }
        let is_unicode =
            declared(&text).is_some_and(|label| label.to_lowercase().starts_with("utf"));
        let (prologue, rest) = text.split_at(prologue_len(&text));
        let blank = prologue.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' });
        let xml = PROLOGUE.chars().chain(blank).chain(rest.chars()).collect();
        Ok(Self { text, xml, is_unicode })
    }

    pub(super) fn parse(&self) -> Result<Document<'_>> {
        self.check_shape()?;
        let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
        Document::parse_with_options(&self.xml, options).map_err(|error| {
            use roxmltree::Error as E;
            let (position, text) = (error.pos(), error.to_string());
            let lines = self
                .xml
                .split_inclusive('\n')
                .take(position.row as usize - 1)
                .map(str::len)
                .sum::<usize>();
            let at = lines
                + self.xml[lines..]
                    .chars()
                    .take(position.col as usize - 1)
                    .map(char::len_utf8)
                    .sum::<usize>();
            // These come with no position.
            let at = if at == 0 { self.xml.trim_end().len() } else { at };
            let fault = CompileError::new(at..at, text.replace(&format!(" at {position}"), ""));
            match error {
                E::MalformedEntityReference(_) | E::UnknownEntityReference(..) => fault.help(
                    "write `&` as `&amp;`; the other entities are apos, gt, lt, nbsp, quot and shy",
                ),
                E::NoRootNode => fault.help("a deck is like <wml><card><p>Hello</p></card></wml>"),
                _ => fault,
            }
        })
    }

    /// The parser recurses, and compares each attribute and namespace with all others, so this
    /// comes first.
    fn check_shape(&self) -> Result<()> {
        let (mut depth, mut namespaces, mut at) = (0usize, 0, PROLOGUE.len());
        while let Some(start) = self.xml[at..].find('<').map(|found| at + found) {
            at = start + markup_len(&self.xml[start..]);
            let tag = &self.xml[start..at];
            match tag.as_bytes() {
                [_, b'!' | b'?', ..] => continue,
                [_, b'/', ..] => depth = depth.saturating_sub(1),
                [.., b'/', b'>'] => {}
                _ => depth += 1,
            }
            namespaces += attribute_names(tag).filter(|name| name.contains("xmlns")).count();
            let excess = if depth > MAX_DEPTH {
                format!("elements lie more than {MAX_DEPTH} deep")
            } else if attribute_names(tag).count() > MAX_ATTRIBUTES {
                format!("an element has {MAX_ATTRIBUTES} attributes at most")
            } else if namespaces > MAX_NAMESPACES {
                format!("a deck declares {MAX_NAMESPACES} namespaces at most")
            } else {
                continue;
            };
            return Err(CompileError::new(start..at, excess));
        }
        Ok(())
    }

    /// Makes an error's span one of the deck's own text.
    pub(super) fn place(&self, error: CompileError) -> CompileError {
        let own = |at: usize| {
            (0..=at.saturating_sub(PROLOGUE.len()))
                .rfind(|&at| self.text.is_char_boundary(at))
                .unwrap_or(0)
        };
        let span: Range<usize> = own(error.span.start)..own(error.span.end);
        CompileError { deck: self.text.clone(), span, ..error }
    }
}

/// What stands before each quoted value in a tag.
fn attribute_names(mut tag: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let (name, rest) = tag.split_at(tag.find(['"', '\''])?);
        let (quote, rest) = rest.split_at(1);
        tag = rest.split_once(quote)?.1;
        Some(name)
    })
}

/// The length of the tag, comment or declaration that `text` starts with.
fn markup_len(text: &str) -> usize {
    for (open, close) in [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")] {
        if let Some(rest) = text.strip_prefix(open) {
            return rest.find(close).map_or(text.len(), |len| open.len() + len + close.len());
        }
    }
    let mut closer = None;
    let end = text.find(|c| {
        match (closer, c) {
            (None, '"' | '\'') => closer = Some(c),
            (None, '[') if text.starts_with("<!") => closer = Some(']'),
            (Some(wanted), _) if c == wanted => closer = None,
            _ => return closer.is_none() && c == '>',
        }
        false
    });
    end.map_or(text.len(), |end| end + 1)
}

/// How much of the text is declarations and comments.
fn prologue_len(text: &str) -> usize {
    let mut rest = text.trim_start();
    while rest.starts_with("<?") || rest.starts_with("<!") {
        rest = rest[markup_len(rest)..].trim_start();
    }
    text.len() - rest.len()
}
