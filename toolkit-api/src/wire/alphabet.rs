//! The alphabets of GSM 03.38: the default one with its extension table, packed or not, and UCS2.

use alloc::{string::String, vec::Vec};

use super::{EncodeError, Writer};

const ESCAPE: u8 = 0x1B;
const CR: u8 = 0x0D;

/// GSM 03.38 §6.2.1. An escape that nothing follows shows as a space.
#[rustfmt::skip]
const DEFAULT: [char; 128] = [
    '@', '£', '$', '¥', 'è', 'é', 'ù', 'ì', 'ò', 'Ç', '\n', 'Ø', 'ø', '\r', 'Å', 'å',
    'Δ', '_', 'Φ', 'Γ', 'Λ', 'Ω', 'Π', 'Ψ', 'Σ', 'Θ', 'Ξ', ' ', 'Æ', 'æ', 'ß', 'É',
    ' ', '!', '"', '#', '¤', '%', '&', '\'', '(', ')', '*', '+', ',', '-', '.', '/',
    '0', '1', '2', '3', '4', '5', '6', '7', '8', '9', ':', ';', '<', '=', '>', '?',
    '¡', 'A', 'B', 'C', 'D', 'E', 'F', 'G', 'H', 'I', 'J', 'K', 'L', 'M', 'N', 'O',
    'P', 'Q', 'R', 'S', 'T', 'U', 'V', 'W', 'X', 'Y', 'Z', 'Ä', 'Ö', 'Ñ', 'Ü', '§',
    '¿', 'a', 'b', 'c', 'd', 'e', 'f', 'g', 'h', 'i', 'j', 'k', 'l', 'm', 'n', 'o',
    'p', 'q', 'r', 's', 't', 'u', 'v', 'w', 'x', 'y', 'z', 'ä', 'ö', 'ñ', 'ü', 'à',
];

/// GSM 03.38 §6.2.1.1: what a code means after an escape.
#[rustfmt::skip]
const EXTENSION: [(u8, char); 10] = [
    (0x0A, '\u{C}'), (0x14, '^'), (0x28, '{'), (0x29, '}'), (0x2F, '\\'),
    (0x3C, '['), (0x3D, '~'), (0x3E, ']'), (0x40, '|'), (0x65, '€'),
];

/// How the characters of a text are coded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alphabet {
    /// The default alphabet, seven bits a character.
    Packed,
    /// The default alphabet, a byte a character. In a short message it means binary data.
    Unpacked,
    /// Two bytes a character.
    Ucs2,
}

/// A data coding scheme (GSM 03.38 §4).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Dcs(pub u8);

impl Dcs {
    /// The default alphabet, packed.
    pub const PACKED: Self = Self(0x00);
    /// The default alphabet unpacked, or binary data.
    pub const UNPACKED: Self = Self(0x04);
    /// UCS2.
    pub const UCS2: Self = Self(0x08);
    /// Binary data of class 2, which a terminal hands to the card.
    pub const SIM_DATA: Self = Self(0xF6);

    /// The alphabet, in a text string or a short message. Reserved codings mean the default one.
    pub const fn alphabet(self) -> Alphabet {
        match (self.0 >> 4, self.0 >> 2 & 3) {
            (0..=7, 1) | (0xF, 1 | 3) => Alphabet::Unpacked,
            (0..=7, 2) | (0xE, _) => Alphabet::Ucs2,
            _ => Alphabet::Packed,
        }
    }

    /// The alphabet, in a USSD string or a broadcast page (GSM 03.38 §5).
    pub const fn broadcast_alphabet(self) -> Alphabet {
        match self.0 {
            0x11 => Alphabet::Ucs2,
            0x40..=0x7F | 0xF0.. => self.alphabet(),
            0x90..=0x9F => Self(self.0 & 0x0F).alphabet(),
            _ => Alphabet::Packed,
        }
    }

    /// The class of a short message, 0 to 3, if it has one. Class 2 is for the card.
    pub const fn class(self) -> Option<u8> {
        match self.0 >> 4 {
            1 | 3 | 5 | 7 | 0xF => Some(self.0 & 3),
            _ => None,
        }
    }
}

impl core::fmt::Display for Dcs {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "{:02X}", self.0)
    }
}
newtype_value!(Dcs);

impl Alphabet {
    /// Decodes text. A byte that is no character gives U+FFFD.
    pub fn decode(self, bytes: &[u8]) -> String {
        match self {
            Self::Packed => {
                let mut septets = unpack(bytes, 0, bytes.len() * 8 / 7);
                // GSM 03.38 §6.1.2.3.1: a CR fills seven spare bits, and a CR that is meant to be
                // in that place is doubled.
                let doubled = septets.len() % 8 == 1 && septets.ends_with(&[CR, CR]);
                if doubled || septets.len().is_multiple_of(8) && septets.ends_with(&[CR]) {
                    septets.pop();
                }
                Self::Unpacked.decode(&septets)
            }
            Self::Unpacked => {
                let mut bytes = bytes;
                core::iter::from_fn(|| next_char(&mut bytes)).collect()
            }
            Self::Ucs2 => {
                let units = bytes.as_chunks().0.iter().map(|&pair| u16::from_be_bytes(pair));
                let chars = char::decode_utf16(units);
                chars.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
            }
        }
    }

    /// Encodes text of any length.
    pub fn encode(self, text: &str) -> Result<Vec<u8>, EncodeError> {
        let mut bytes = Vec::with_capacity(text.len());
        self.each_byte(text, |byte| {
            bytes.push(byte);
            Ok(())
        })?;
        Ok(bytes)
    }

    pub(crate) fn write(self, text: &str, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        self.each_byte(text, |byte| out.byte(byte))
    }

    fn each_byte(
        self,
        text: &str,
        mut put: impl FnMut(u8) -> Result<(), EncodeError>,
    ) -> Result<(), EncodeError> {
        match self {
            Self::Packed => {
                let mut septets = Self::Unpacked.encode(text)?;
                let ends_on_cr = septets.len().is_multiple_of(8) && septets.ends_with(&[CR]);
                if ends_on_cr || septets.len() % 8 == 7 {
                    septets.push(CR);
                }
                pack(&septets, 0).into_iter().try_for_each(put)
            }
            Self::Unpacked => text.chars().try_for_each(|c| {
                septets_of(c).ok_or(EncodeError::Character(c))?.try_for_each(&mut put)
            }),
            Self::Ucs2 => text.chars().try_for_each(|c| {
                let unit = u16::try_from(c).map_err(|_| EncodeError::Character(c))?;
                unit.to_be_bytes().into_iter().try_for_each(&mut put)
            }),
        }
    }
}

/// Whether the default alphabet, with its extension table, has every character of `text`.
pub fn is_default(text: &str) -> bool {
    text.chars().all(|c| septets_of(c).is_some())
}

/// Whether the UTF-8 of `text` is also its coding in the default alphabet, as most English is.
#[inline(never)]
pub(crate) fn codes_as_itself(text: &str) -> bool {
    let bytes = text.as_bytes();
    let Some(last) = bytes.last_chunk() else { return bytes.iter().all(|&byte| is_shared(byte)) };
    let mut odd = [0; 16];
    mark_odd(&mut odd, last);
    for block in bytes.as_chunks().0 {
        mark_odd(&mut odd, block);
    }
    u128::from_ne_bytes(odd) == 0
}

/// A fixed size and no early exit let the compiler check sixteen bytes at once.
#[inline]
fn mark_odd(odd: &mut [u8; 16], block: &[u8; 16]) {
    for (odd, &byte) in odd.iter_mut().zip(block) {
        *odd |= distance_from_shared(byte);
    }
}

/// The printable characters that have the same code in ASCII and in the default alphabet.
#[inline]
fn is_shared(byte: u8) -> bool {
    distance_from_shared(byte) == 0
}

/// Zero for a letter, and for a digit or sign from the space to `?` other than `$`.
#[inline]
fn distance_from_shared(byte: u8) -> u8 {
    let from_letters = (byte | 0x20).wrapping_sub(b'a').saturating_sub(25);
    // This moves `$` to the end of its range.
    let from_signs = (byte ^ (b'$' ^ 0x1F)).saturating_sub(0x1E);
    from_letters.min(from_signs)
}

/// The one or two codes of a character.
pub(crate) fn septets_of(c: char) -> Option<impl Iterator<Item = u8>> {
    let (escape, code) = match u8::try_from(c) {
        Ok(byte) if is_shared(byte) => (None, byte),
        _ => match DEFAULT.iter().position(|&known| known == c) {
            Some(code) => (None, code as u8),
            None => (Some(ESCAPE), EXTENSION.iter().find(|entry| entry.1 == c)?.0),
        },
    };
    Some(escape.into_iter().chain([code]))
}

/// Takes one character off the front of unpacked text.
pub(crate) fn next_char(bytes: &mut &[u8]) -> Option<char> {
    let mut code = *bytes.split_off_first()?;
    if let (ESCAPE, [next @ ..0x80, rest @ ..]) = (code, *bytes) {
        (code, *bytes) = (*next, rest);
        // GSM 03.38 §6.2.1.1: an unknown extension shows as the character of the main table.
        if let Some(&(_, c)) = EXTENSION.iter().find(|entry| entry.0 == code) {
            return Some(c);
        }
    }
    Some(DEFAULT.get(usize::from(code)).copied().unwrap_or(char::REPLACEMENT_CHARACTER))
}

/// Packs septets behind `fill` zero bits (GSM 03.38 §6.1.2.1).
pub(crate) fn pack(septets: &[u8], fill: usize) -> Vec<u8> {
    let mut bytes = alloc::vec![0; (fill + septets.len() * 7).div_ceil(8)];
    for (i, &septet) in septets.iter().enumerate() {
        let bit = fill + i * 7;
        let [low, high] = (u16::from(septet & 0x7F) << (bit % 8)).to_le_bytes();
        bytes[bit / 8] |= low;
        if let Some(next) = bytes.get_mut(bit / 8 + 1) {
            *next |= high;
        }
    }
    bytes
}

/// The inverse of [`pack`]. Bits past the end read as zero.
pub(crate) fn unpack(bytes: &[u8], fill: usize, count: usize) -> Vec<u8> {
    let at = |i: usize| bytes.get(i).copied().unwrap_or(0);
    let septet = |bit: usize| u16::from_le_bytes([at(bit / 8), at(bit / 8 + 1)]) >> (bit % 8);
    (0..count).map(|i| septet(fill + i * 7) as u8 & 0x7F).collect()
}
