//! The user data header.

use alloc::vec::Vec;
use core::fmt;

use crate::wire::{EncodeError, Hex, Value, Writer};

/// An element of a user data header (GSM 03.40 §9.2.3.24).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Element {
    /// What the element is.
    pub id: u8,
    /// Its content.
    pub data: Vec<u8>,
}

impl Element {
    /// Marks a GSM 03.48 command packet.
    pub const COMMAND_PACKET: Self = Self { id: 0x70, data: Vec::new() };
    /// Marks a GSM 03.48 response packet.
    pub const RESPONSE_PACKET: Self = Self { id: 0x71, data: Vec::new() };

    /// Whether it is a concatenation element, valid or not.
    #[doc(hidden)]
    pub fn is_concatenation(&self) -> bool {
        matches!(self.id, 0x00 | 0x08)
    }

    pub(super) fn part(&self) -> Option<Part> {
        let (reference, total, number) = match (self.id, &*self.data) {
            (0x00, &[reference, total, number]) => (reference.into(), total, number),
            (0x08, &[high, low, total, number]) => (u16::from_be_bytes([high, low]), total, number),
            _ => return None,
        };
        // GSM 03.40 §9.2.3.24.1: an element with an impossible count or number is ignored.
        (1..=total).contains(&number).then_some(Part { reference, total, number })
    }
}

impl Value for Element {
    fn read(bytes: &mut &[u8]) -> Option<Self> {
        let [id, len] = Value::read(bytes)?;
        Some(Self { id, data: bytes.split_off(..usize::from(len))?.to_vec() })
    }

    fn write(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        out.bytes(&[self.id, self.data.len() as u8])?;
        out.bytes(&self.data)
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.part() {
            Some(Part { reference, total, number }) => {
                write!(f, "part {number} of {total}, reference {reference}")
            }
            None if *self == Self::COMMAND_PACKET => f.write_str("command packet"),
            None if *self == Self::RESPONSE_PACKET => f.write_str("response packet"),
            None => write!(f, "element {:02X} {:?}", self.id, Hex(&self.data)),
        }
    }
}

/// The place of a message in a concatenated one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Part {
    /// The same in every part.
    pub reference: u16,
    /// How many parts there are.
    pub total: u8,
    /// Which one this is, from 1.
    pub number: u8,
}
