//! Numbers, two digits to a byte with the first in the low half (GSM 11.11 §10.5.1).

use alloc::string::String;
use core::{fmt, mem::take};

use serde::{Deserialize, Serialize};

use crate::wire::{EncodeError, Value, Writer};

/// The characters for the half-bytes `0` to `E`. `F` fills.
const DIGITS: &[u8; 15] = b"0123456789*#p?e";

/// Keys to dial: `0`-`9`, `*`, `#`, `p` for a pause and `?` for a wild digit.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Digits(pub String);

impl From<&str> for Digits {
    fn from(digits: &str) -> Self {
        Self(digits.into())
    }
}

pub(crate) fn read_digits(bytes: &[u8]) -> String {
    let halves = bytes.iter().flat_map(|byte| [byte & 0xF, byte >> 4]);
    halves.map_while(|half| DIGITS.get(usize::from(half)).copied().map(char::from)).collect()
}

pub(crate) fn write_digits(digits: &str, out: &mut Writer<'_>) -> Result<(), EncodeError> {
    let mut halves = digits.chars().map(|c| {
        let half = DIGITS.iter().position(|&digit| char::from(digit) == c);
        half.map(|half| half as u8).ok_or(EncodeError::Digit(c))
    });
    while let Some(low) = halves.next() {
        out.byte(low? | halves.next().unwrap_or(Ok(0xF))? << 4)?;
    }
    Ok(())
}

impl Value for Digits {
    fn read(bytes: &mut &[u8]) -> Option<Self> {
        Some(Self(read_digits(take(bytes))))
    }

    fn write(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        write_digits(&self.0, out)
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0.escape_debug())
    }
}

codes! {
    /// The type of a number and its numbering plan (GSM 04.08 §10.5.4.7).
    NumberType {
        0x81 UNKNOWN "as dialled",
        0x91 INTERNATIONAL "international",
        0xA1 NATIONAL "national",
        0xD0 ALPHANUMERIC "alphanumeric",
        0xFF NONE "not a number",
    }
}

/// A telephone number, or a supplementary service string (TS 102 223 §8.1, TS 31.111 §8.14).
///
/// ```
/// # use stkit_api::wire::{Value, object::Address};
/// let address = Address::from("+44 7700 900123");
/// assert_eq!(address.to_string(), "+447700900123");
/// assert_eq!(address.to_bytes(), Ok(vec![0x91, 0x44, 0x77, 0x00, 0x09, 0x10, 0x32]));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Address {
    /// How to read the digits.
    pub kind: NumberType,
    /// As in [`Digits`], without any `+`. An alphanumeric sender of a short message is its name.
    pub digits: String,
}

impl Default for Address {
    fn default() -> Self {
        Self::from("")
    }
}

/// A leading `+` makes it international. Spaces, hyphens and brackets are dropped; any other
/// character that cannot be dialled is an error when the address is sent.
impl From<&str> for Address {
    fn from(number: &str) -> Self {
        let is_spacing = |c: char| c.is_whitespace() || matches!(c, '-' | '(' | ')');
        let digits = number.replace(is_spacing, "");
        match digits.strip_prefix('+') {
            Some(digits) => Self { kind: NumberType::INTERNATIONAL, digits: digits.into() },
            None => Self { kind: NumberType::UNKNOWN, digits },
        }
    }
}

impl From<&String> for Address {
    fn from(number: &String) -> Self {
        Self::from(number.as_str())
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_international = self.kind.0 & 0x70 == 0x10;
        write!(f, "{}{}", if is_international { "+" } else { "" }, self.digits)
    }
}

impl Value for Address {
    fn read(bytes: &mut &[u8]) -> Option<Self> {
        Some(Self { kind: Value::read(bytes)?, digits: read_digits(take(bytes)) })
    }

    fn write(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        self.kind.write(out)?;
        write_digits(&self.digits, out)
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", alloc::format!("{self}").escape_debug())
    }
}
