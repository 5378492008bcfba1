//! The three ways in which the toolkit carries text.

use alloc::{borrow::Cow, string::String};
use core::{fmt, mem::take};

use crate::wire::alphabet::{self, Alphabet, Dcs};
use crate::wire::{EncodeError, Value, Writer};

/// Lets a text be given as any kind of string, and used as a `&str`.
macro_rules! text_conversions {
    ($type:ident) => {
        text_conversions!($type from &'a str, &'a String, String, Cow<'a, str>);

        impl core::ops::Deref for $type<'_> {
            type Target = str;

            fn deref(&self) -> &str {
                &self.text
            }
        }
    };
    ($type:ident from $($source:ty),*) => {$(
        impl<'a> From<$source> for $type<'a> {
            #[inline]
            fn from(text: $source) -> Self {
                Self { text: text.into(), ..Self::default() }
            }
        }
    )*};
}

/// A text string (TS 102 223 §8.15).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Text<'a> {
    /// The characters.
    pub text: Cow<'a, str>,
    /// Their coding. `None` picks the default alphabet if that has every character, packed only
    /// if the command would not fit otherwise, and else UCS2. An empty text is then a null object.
    pub dcs: Option<Dcs>,
}
text_conversions!(Text);

impl<'a> Text<'a> {
    /// A text in a coding of your choice.
    pub fn coded(text: impl Into<Cow<'a, str>>, dcs: Dcs) -> Self {
        Self { text: text.into(), dcs: Some(dcs) }
    }

    #[inline(never)]
    fn transcode(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        let dcs = match self.dcs {
            Some(dcs) => dcs,
            None if self.text.is_empty() => return Ok(()),
            None if !alphabet::is_default(&self.text) => Dcs::UCS2,
            None if out.tight => Dcs::PACKED,
            None => Dcs::UNPACKED,
        };
        dcs.write(out)?;
        dcs.alphabet().write(&self.text, out)
    }
}

impl Value for Text<'_> {
    fn read(bytes: &mut &[u8]) -> Option<Self> {
        Some(match Dcs::read(bytes) {
            Some(dcs) => Self::coded(dcs.alphabet().decode(take(bytes)), dcs),
            None => Self::default(),
        })
    }

    #[inline(always)]
    fn write(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        let unpacked = self.dcs.is_none() && !out.tight && !self.text.is_empty();
        if unpacked && alphabet::codes_as_itself(&self.text) {
            Dcs::UNPACKED.write(out)?;
            return out.bytes(self.text.as_bytes());
        }
        self.transcode(out)
    }

    #[inline]
    fn seems_long(&self) -> bool {
        self.text.len() >= 0x7F
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.text)?;
        match self.dcs.map(Dcs::alphabet) {
            Some(Alphabet::Packed) => f.write_str(" (packed)"),
            Some(Alphabet::Ucs2) => f.write_str(" (UCS2)"),
            _ => Ok(()),
        }
    }
}

/// The coding of an alpha identifier (GSM 11.11 annex B).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AlphaCoding {
    /// The default alphabet, unpacked.
    Default,
    /// Form `80`: two bytes a character.
    Ucs2,
    /// Form `81`: the default alphabet, and the 128 characters from 128 times this number.
    HalfPage(u8),
    /// Form `82`: the default alphabet, and the 128 characters from this one.
    Offset(u16),
}

/// An alpha identifier: a title, a label or a notice (TS 102 223 §8.2).
///
/// In a command, an absent one lets the terminal say what it is doing, an empty one tells it to
/// say nothing, and any other is shown.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Alpha<'a> {
    /// The characters.
    pub text: Cow<'a, str>,
    /// Their coding. `None` picks the default alphabet if that has every character, else UCS2.
    pub coding: Option<AlphaCoding>,
}
text_conversions!(Alpha);

impl Alpha<'_> {
    /// Whether the terminal needs UCS2 to show it.
    pub fn is_ucs2(&self) -> bool {
        self.chosen_coding() != AlphaCoding::Default
    }

    fn chosen_coding(&self) -> AlphaCoding {
        match self.coding {
            Some(coding) => coding,
            None if alphabet::is_default(&self.text) => AlphaCoding::Default,
            None => AlphaCoding::Ucs2,
        }
    }

    /// Writes form `81` or `82`: the form, a count, the base as `pointer`, and the characters.
    fn write_relative(
        &self,
        form: u8,
        pointer: &[u8],
        base: u32,
        out: &mut Writer<'_>,
    ) -> Result<(), EncodeError> {
        let characters = Writer::collect::<255>(|out| {
            self.text.chars().try_for_each(|c| {
                match (alphabet::septets_of(c), u32::from(c).wrapping_sub(base)) {
                    (Some(mut septets), _) => septets.try_for_each(|septet| out.byte(septet)),
                    (None, offset @ ..0x80) => out.byte(0x80 | offset as u8),
                    (None, _) => Err(EncodeError::Character(c)),
                }
            })
        })?;
        out.bytes(&[form, characters.len() as u8])?;
        out.bytes(pointer)?;
        out.bytes(&characters)
    }
}

fn read_relative(mut bytes: &[u8], base: u32) -> String {
    core::iter::from_fn(|| match bytes {
        [byte @ 0x80..=0xFF, rest @ ..] => {
            bytes = rest;
            let c = char::from_u32(base + u32::from(byte & 0x7F));
            Some(c.unwrap_or(char::REPLACEMENT_CHARACTER))
        }
        _ => alphabet::next_char(&mut bytes),
    })
    .collect()
}

impl Value for Alpha<'_> {
    fn read(bytes: &mut &[u8]) -> Option<Self> {
        // Whatever is not used is filled with FF.
        let (coding, text) = match take(bytes) {
            [0x80, rest @ ..] => {
                let units = rest.as_chunks::<2>().0.iter().take_while(|&&unit| unit != [0xFF; 2]);
                (AlphaCoding::Ucs2, Alphabet::Ucs2.decode(&rest[..units.count() * 2]))
            }
            [0x81, count, page, rest @ ..] => {
                let characters = rest.get(..usize::from(*count))?;
                (AlphaCoding::HalfPage(*page), read_relative(characters, u32::from(*page) << 7))
            }
            [0x82, count, high, low, rest @ ..] => {
                let characters = rest.get(..usize::from(*count))?;
                let base = u16::from_be_bytes([*high, *low]);
                (AlphaCoding::Offset(base), read_relative(characters, base.into()))
            }
            [0x81 | 0x82, ..] => return None,
            all => {
                let used = all.split(|&byte| byte == 0xFF).next()?;
                (AlphaCoding::Default, Alphabet::Unpacked.decode(used))
            }
        };
        Some(Self { text: text.into(), coding: Some(coding) })
    }

    fn write(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        if self.coding.is_none() && alphabet::codes_as_itself(&self.text) {
            return out.bytes(self.text.as_bytes());
        }
        match self.chosen_coding() {
            AlphaCoding::Default => Alphabet::Unpacked.write(&self.text, out),
            AlphaCoding::Ucs2 => {
                out.byte(0x80)?;
                Alphabet::Ucs2.write(&self.text, out)
            }
            AlphaCoding::HalfPage(page) => {
                self.write_relative(0x81, &[page], u32::from(page) << 7, out)
            }
            AlphaCoding::Offset(base) => {
                self.write_relative(0x82, &base.to_be_bytes(), base.into(), out)
            }
        }
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}{}", self.text, if self.is_ucs2() { " (UCS2)" } else { "" })
    }
}

/// A USSD string (TS 31.111 §8.17).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct UssdString {
    /// The coding, as for cell broadcast.
    pub dcs: Dcs,
    /// The characters.
    pub text: String,
}

/// Packs the text if the default alphabet has every character, and else uses UCS2.
impl From<&str> for UssdString {
    fn from(text: &str) -> Self {
        Self { dcs: Dcs(if alphabet::is_default(text) { 0x0F } else { 0x48 }), text: text.into() }
    }
}

impl Value for UssdString {
    fn read(bytes: &mut &[u8]) -> Option<Self> {
        let dcs = Dcs::read(bytes)?;
        Some(Self { dcs, text: dcs.broadcast_alphabet().decode(take(bytes)) })
    }

    fn write(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        self.dcs.write(out)?;
        self.dcs.broadcast_alphabet().write(&self.text, out)
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} (DCS {})", self.text, self.dcs)
    }
}
