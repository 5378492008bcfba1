//! How applets are addressed. These types are public in [`install`](crate::install).

use alloc::vec::Vec;
use core::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};
use thiserror::Error;

use super::{Hex, Value, parse_hex};

/// An install parameter that the card cannot take. A physical card says only `6A 80`.
#[derive(Clone, Copy, Debug, Error, PartialEq, Eq)]
#[error("{field}: {problem}")]
#[non_exhaustive]
pub struct ParameterError {
    /// The field.
    pub field: &'static str,
    /// What is wrong with it.
    pub problem: &'static str,
}

impl ParameterError {
    #[doc(hidden)]
    pub const fn new(field: &'static str, problem: &'static str) -> Self {
        Self { field, problem }
    }
}

/// The identifier of an installed applet: 5 to 16 bytes (ISO/IEC 7816-5).
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(into = "Vec<u8>", try_from = "Vec<u8>")]
pub struct Aid(heapless::Vec<u8, 16>);

impl Aid {
    const MALFORMED: ParameterError =
        ParameterError { field: "AID", problem: "it has to be 5 to 16 bytes" };

    /// Takes 5 to 16 bytes.
    pub fn new(bytes: &[u8]) -> Result<Self, ParameterError> {
        let aid = heapless::Vec::from_slice(bytes).ok().filter(|aid| aid.len() >= 5);
        aid.map(Self).ok_or(Self::MALFORMED)
    }

    /// The AID of an applet that is given none: the proprietary `F0 73 74 6B`, then the 64-bit
    /// FNV-1a hash of its name.
    pub fn of_name(name: &str) -> Self {
        let step = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3);
        let hash = name.bytes().fold(0xCBF2_9CE4_8422_2325, step);
        Self(b"\xF0stk".iter().copied().chain(hash.to_be_bytes()).collect())
    }

    /// The bytes.
    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    /// Bytes 13 to 15, which are the applet's TAR if it is given no other (TS 101 220 §4).
    pub fn tar(&self) -> Option<Tar> {
        Tar::from_bytes(self.0.get(12..)?)
    }
}

impl TryFrom<Vec<u8>> for Aid {
    type Error = ParameterError;

    fn try_from(bytes: Vec<u8>) -> Result<Self, ParameterError> {
        Self::new(&bytes)
    }
}

impl From<Aid> for Vec<u8> {
    fn from(aid: Aid) -> Self {
        aid.0.to_vec()
    }
}

/// A toolkit application reference: the address of an applet for secured packets (GSM 03.48 §5.1).
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Tar(pub [u8; 3]);
newtype_value!(Tar);

impl TryFrom<Vec<u8>> for Tar {
    type Error = ParameterError;

    fn try_from(bytes: Vec<u8>) -> Result<Self, ParameterError> {
        let malformed = ParameterError { field: "TAR", problem: "it has to be 3 bytes" };
        bytes.try_into().map(Self).map_err(|_| malformed)
    }
}

macro_rules! written_in_hex {
    ($($type:ident $field:literal),*) => {$(
        impl FromStr for $type {
            type Err = ParameterError;

            fn from_str(hex: &str) -> Result<Self, ParameterError> {
                let not_hex = ParameterError { field: $field, problem: "it has to be hex" };
                parse_hex(hex).map_err(|_| not_hex)?.try_into()
            }
        }

        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{:X}", Hex(&self.0))
            }
        }

        impl fmt::Debug for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }
    )*};
}
written_in_hex!(Aid "AID", Tar "TAR");
