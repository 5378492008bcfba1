use alloc::vec::Vec;
use core::fmt;

use thiserror::Error;

/// Shows bytes as hex: `{}` gives `D0 09`, `{:X}` gives `D009` and `{:x}` gives `d009`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Hex<'a>(pub &'a [u8]);

impl fmt::Display for Hex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().enumerate().try_for_each(|(i, byte)| {
            let gap = if i == 0 { "" } else { " " };
            write!(f, "{gap}{byte:02X}")
        })
    }
}

impl fmt::Debug for Hex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{self}]")
    }
}

impl fmt::UpperHex for Hex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|byte| write!(f, "{byte:02X}"))
    }
}

impl fmt::LowerHex for Hex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|byte| write!(f, "{byte:02x}"))
    }
}

/// Why text is not hex. Columns count characters from 1.
#[derive(Clone, Copy, Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum HexError {
    /// A character is neither a digit nor a separator.
    #[error("expected a hex digit at column {column}, found {found:?}")]
    Character {
        /// The character.
        found: char,
        /// Where it is.
        column: usize,
    },
    /// A byte has only one digit.
    #[error("expected two hex digits for each byte, but the one at column {column} is alone")]
    HalfByte {
        /// Where the digit is.
        column: usize,
    },
}

/// What may stand between bytes, beside white space. Web pages and editors leave the last two.
const SEPARATORS: &str = ":,-[]{}\u{200B}\u{FEFF}";

/// Reads hex as people paste it: in either case, with spaces, colons, commas, hyphens or `0x`, and
/// in the brackets of a trace or of an array.
///
/// ```
/// # use stkit_api::wire::parse_hex;
/// assert_eq!(parse_hex("0xA0, 0xf2 00:00"), Ok(vec![0xA0, 0xF2, 0, 0]));
/// ```
pub fn parse_hex(text: &str) -> Result<Vec<u8>, HexError> {
    let is_separator = |c: char| c.is_whitespace() || SEPARATORS.contains(c);
    let mut bytes = Vec::new();
    let mut chars = text.chars().zip(1..).peekable();
    while let Some((first, column)) = chars.next() {
        if is_separator(first) {
            continue;
        }
        let prefixed = first == '0' && chars.next_if(|(c, _)| matches!(c, 'x' | 'X')).is_some();
        let high = if prefixed { chars.next() } else { Some((first, column)) };
        let high = digit(high.ok_or(HexError::HalfByte { column })?)?;
        bytes.push(match chars.next_if(|&(c, _)| !is_separator(c)) {
            Some(low) => high << 4 | digit(low)?,
            // `0x5` is a whole byte, as in C.
            None if prefixed => high,
            None => return Err(HexError::HalfByte { column }),
        });
    }
    Ok(bytes)
}

fn digit((found, column): (char, usize)) -> Result<u8, HexError> {
    found.to_digit(16).map(|digit| digit as u8).ok_or(HexError::Character { found, column })
}
