//! What the user sees and hears, apart from the text itself.

use alloc::vec::Vec;
use core::fmt;

use serde::{Deserialize, Serialize};

use super::text::Alpha;
use crate::wire::{EncodeError, Value, Writer};

/// The identifier of a menu entry, or of an item in a list (TS 102 223 §8.10).
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct ItemId(pub u8);

impl ItemId {
    /// The place, from 0, of this item in a list that was numbered from 1.
    pub const fn index(self) -> usize {
        self.0.wrapping_sub(1) as usize
    }
}

impl fmt::Display for ItemId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
newtype_value!(ItemId);

/// One choice in a menu or a list (TS 102 223 §8.9).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Item<'a> {
    /// What the terminal answers when the user picks it.
    pub id: ItemId,
    /// What the user reads.
    pub text: Alpha<'a>,
}

impl Value for Item<'_> {
    fn read(bytes: &mut &[u8]) -> Option<Self> {
        Some(Self { id: Value::read(bytes)?, text: Value::read(bytes)? })
    }

    fn write(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        self.id.write(out)?;
        self.text.write(out)
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ", self.id)?;
        self.text.describe(f)
    }
}

record! {
    /// How many characters the user may enter (TS 102 223 §8.11).
    #[derive(Copy)]
    ResponseLength {
        /// The fewest.
        min: u8,
        /// The most; 255 sets no limit.
        max: u8,
    }
}

codes! {
    /// Whether an icon needs its text (TS 102 223 §8.31).
    IconUse {
        0x00 INSTEAD_OF_TEXT "instead of the text",
        0x01 WITH_TEXT "with the text",
    }
}

record! {
    /// An icon (TS 102 223 §8.31).
    #[derive(Copy, Serialize, Deserialize)]
    Icon {
        /// Whether it explains itself.
        shown: IconUse,
        /// Its record in EF_IMG.
        record: u8,
    }
}

record! {
    /// An icon for each item (TS 102 223 §8.32).
    ItemIcons {
        /// Whether they explain themselves.
        shown: IconUse,
        /// Their records in EF_IMG, in the order of the items.
        records: Vec<u8>,
    }
}

/// How a part of a text is set (TS 23.040 §9.2.3.24.10.1.1).
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct TextStyle(pub u8);

impl TextStyle {
    /// Aligned left, in the normal size.
    pub const LEFT: Self = Self(0x00);
    /// Centred.
    pub const CENTRE: Self = Self(0x01);
    /// Aligned right.
    pub const RIGHT: Self = Self(0x02);
    /// Large.
    pub const LARGE: Self = Self(0x04);
    /// Small.
    pub const SMALL: Self = Self(0x08);
    /// Bold.
    pub const BOLD: Self = Self(0x10);
    /// Italic.
    pub const ITALIC: Self = Self(0x20);
    /// Underlined.
    pub const UNDERLINED: Self = Self(0x40);
    /// Struck through.
    pub const STRUCK_THROUGH: Self = Self(0x80);
}

impl core::ops::BitOr for TextStyle {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl fmt::Display for TextStyle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["left", "centre", "right", "natural"][usize::from(self.0 & 3)])?;
        let names = ["large", "small", "bold", "italic", "underlined", "struck through"];
        let mut set = names.iter().zip(2..).filter(|(_, bit)| self.0 >> bit & 1 == 1);
        set.try_for_each(|(name, _)| write!(f, " {name}"))
    }
}

impl fmt::Debug for TextStyle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
newtype_value!(TextStyle);

record! {
    /// The look of a run of characters (TS 102 223 §8.72).
    #[derive(Copy)]
    TextAttribute {
        /// The first character, from 0.
        start: u8,
        /// How many characters.
        length: u8,
        /// Alignment, size and style.
        style: TextStyle,
        /// The background in the high four bits, the foreground in the low four.
        colours: Option<u8>,
    }
}

record! {
    /// The screen, coded as bytes 14 to 16 of the terminal profile (TS 102 223 §8.62).
    #[derive(Copy)]
    DisplayParameters {
        /// The rows, in the low five bits.
        height: u8,
        /// The columns, in the low seven bits.
        width: u8,
        /// Resizing, wrapping and scrolling.
        effects: u8,
    }
}

codes! {
    /// A tone (TS 102 223 §8.16).
    Tone {
        0x01 DIAL "dial tone",
        0x02 BUSY "called subscriber busy",
        0x03 CONGESTION "congestion",
        0x04 RADIO_PATH_ACKNOWLEDGE "radio path acknowledge",
        0x05 CALL_DROPPED "radio path not available",
        0x06 ERROR "error",
        0x07 CALL_WAITING "call waiting",
        0x08 RINGING "ringing tone",
        0x10 BEEP "general beep",
        0x11 POSITIVE "positive acknowledgement",
        0x12 NEGATIVE "negative acknowledgement",
        0x13 USER_RINGING "the user's ringing tone",
        0x14 USER_SMS "the user's SMS tone",
        0x15 CRITICAL_ALERT "critical alert",
        0x20 VIBRATE "vibration",
    }
}

/// A language, as the two letters of ISO 639 (TS 102 223 §8.45).
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Language(pub [u8; 2]);

impl Language {
    /// Reads two letters, in either case.
    pub fn new(code: &str) -> Option<Self> {
        let letters: [u8; 2] = code.as_bytes().try_into().ok()?;
        let valid = letters.iter().all(u8::is_ascii_alphabetic);
        valid.then(|| Self(letters.map(|letter| letter.to_ascii_lowercase())))
    }
}

/// English.
impl Default for Language {
    fn default() -> Self {
        Self(*b"en")
    }
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.escape_ascii().fmt(f)
    }
}

impl fmt::Debug for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
newtype_value!(Language);

codes! {
    /// Why the browser ended (TS 102 223 §8.51).
    BrowserCause {
        0x00 USER "ended by the user",
        0x01 ERROR "ended by an error",
    }
}
