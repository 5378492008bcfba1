//! Values, and their types (§6.2, §7.5).

use alloc::{string::String, vec::Vec};

use serde::{Deserialize, Serialize};
use stkit_api::wire::alphabet::{Alphabet, Dcs};

use crate::error::{ErrorCode, Result};
use crate::limits;

/// The type of a value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ValueType {
    /// The SMS default alphabet, a byte for each character.
    #[default]
    Default,
    /// The same, packed.
    Packed,
    /// Any bytes.
    Binary,
    /// UCS2.
    Ucs2,
}

impl ValueType {
    pub(crate) fn of(code: u8) -> Result<Self> {
        [Self::Default, Self::Packed, Self::Binary, Self::Ucs2]
            .get(usize::from(code))
            .copied()
            .ok_or(ErrorCode::Syntax)
    }

    pub(crate) const fn dcs(self) -> Dcs {
        match self {
            Self::Packed => Dcs::PACKED,
            Self::Ucs2 => Dcs::UCS2,
            Self::Default | Self::Binary => Dcs::UNPACKED,
        }
    }
}

/// The value of a variable.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Value {
    /// Its type.
    pub kind: ValueType,
    /// Its bytes.
    #[serde(with = "serde_bytes")]
    pub bytes: Vec<u8>,
}

impl Value {
    /// Bytes.
    pub fn binary(bytes: impl Into<Vec<u8>>) -> Self {
        Self { kind: ValueType::Binary, bytes: bytes.into() }
    }

    /// A text: in the default alphabet if that can hold it, and else in UCS2.
    pub fn text(text: &str) -> Self {
        Alphabet::Unpacked
            .encode(text)
            .map_or_else(|_| Self::ucs2(text), |bytes| Self { kind: ValueType::Default, bytes })
    }

    /// A text in UCS2. What lies beyond that, as emoji do, becomes U+FFFD.
    pub fn ucs2(text: &str) -> Self {
        let units = text.chars().map(|c| u16::try_from(c).unwrap_or(0xFFFD));
        Self { kind: ValueType::Ucs2, bytes: units.flat_map(u16::to_be_bytes).collect() }
    }

    /// It as a text. Bytes are read as the default alphabet.
    pub fn to_text(&self) -> String {
        self.kind.dcs().alphabet().decode(&self.bytes)
    }

    /// The value of a text string object (§8.9.5.2).
    pub(crate) fn of_text_string(object: &[u8]) -> Self {
        let Some((&dcs, bytes)) = object.split_first() else { return Self::default() };
        let kind = match Dcs(dcs).alphabet() {
            Alphabet::Packed => ValueType::Packed,
            Alphabet::Unpacked => ValueType::Default,
            Alphabet::Ucs2 => ValueType::Ucs2,
        };
        Self { kind, bytes: bytes.into() }
    }

    pub(crate) fn to_text_string(&self) -> Vec<u8> {
        [&[self.kind.dcs().0], &self.bytes[..]].concat()
    }

    /// The table of §7.5.
    pub(crate) fn converted(self, to: ValueType) -> Result<Self> {
        match (self.kind, to) {
            (from, to) if from == to || from == ValueType::Binary || to == ValueType::Binary => {
                Ok(Self { kind: to, ..self })
            }
            (ValueType::Default, ValueType::Ucs2) => Ok(Self::ucs2(&self.to_text())),
            _ => Err(ErrorCode::TypeMismatch),
        }
    }

    /// Joins values, each converted to this type.
    pub(crate) fn joined(
        kind: ValueType,
        parts: impl IntoIterator<Item = Result<Self>>,
    ) -> Result<Self> {
        let mut bytes = Vec::new();
        for part in parts {
            bytes.extend(part?.converted(kind)?.bytes);
            if bytes.len() > limits::TEMPORARY {
                return Err(ErrorCode::Memory);
            }
        }
        Ok(Self { kind, bytes })
    }

    /// The type that can hold all these values, if any can.
    pub(crate) fn common_type<'a>(values: impl IntoIterator<Item = &'a Self>) -> ValueType {
        let breadth = |kind: &ValueType| match kind {
            ValueType::Binary => 0,
            ValueType::Default | ValueType::Packed => 1,
            ValueType::Ucs2 => 2,
        };
        values.into_iter().map(|value| value.kind).max_by_key(breadth).unwrap_or_default()
    }
}
