//! A file, as its issuer describes it.

use alloc::{borrow::Cow, vec::Vec};

use serde::{Deserialize, Deserializer, Serialize};
use stkit_api::install::AccessDomain;

/// How a file is organised (GSM 11.11 §6.4).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Structure {
    /// It holds other files.
    Directory,
    /// A string of bytes.
    Transparent,
    /// Records of this length.
    Linear(u8),
    /// Records of this length, of which a new one replaces the oldest.
    Cyclic(u8),
}

impl Structure {
    /// The length of a record, if it has records.
    pub const fn record_len(self) -> Option<usize> {
        match self {
            Self::Linear(len) | Self::Cyclic(len) => Some(len as usize),
            _ => None,
        }
    }
}

/// What has to be presented before a file is used (GSM 11.11 §9.3).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Condition {
    /// Nothing.
    Always = 0,
    /// CHV1, unless it is disabled.
    Chv1 = 1,
    /// CHV2.
    Chv2 = 2,
    /// The issuer's code.
    Adm = 4,
    /// Nobody may.
    Never = 15,
}

/// The conditions that somebody has met: a bit for each.
#[derive(Clone, Copy, Default)]
pub(crate) struct Rights(u16);

impl Rights {
    pub(crate) const FULL: Self = Self(u16::MAX);

    #[inline]
    pub(crate) const fn with(self, condition: Condition) -> Self {
        Self(self.0 | 1 << condition as u8)
    }

    pub(crate) const fn without(self, condition: Condition) -> Self {
        Self(self.0 & !(1 << condition as u8))
    }

    /// INS-11.
    #[inline]
    pub(crate) fn meet(self, condition: Condition) -> bool {
        condition != Condition::Never && self.0 >> condition as u8 & 1 == 1
    }
}

impl From<AccessDomain> for Rights {
    /// INS-11, INS-12.
    fn from(domain: AccessDomain) -> Self {
        match domain {
            AccessDomain::Full => Self::FULL,
            AccessDomain::Conditions(map) => Self(map),
            _ => Self::default(),
        }
    }
}

/// A file of the card.
///
/// ```
/// use stkit_framework::files::{Condition, File};
///
/// let mut notes = File::linear(16, [0xFF; 64]);
/// notes.update = Condition::Chv2;
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct File {
    /// How it is organised.
    pub structure: Structure,
    /// Its bytes; its records one after another, and in a cyclic file the newest first.
    #[serde(serialize_with = "serde_bytes::serialize", deserialize_with = "owned_bytes")]
    pub content: Cow<'static, [u8]>,
    /// The condition for reading and seeking.
    pub read: Condition,
    /// The condition for updating.
    pub update: Condition,
    /// The condition for INCREASE.
    pub increase: Condition,
    /// The condition for INVALIDATE and REHABILITATE.
    pub invalidate: Condition,
    /// Whether it is invalidated.
    pub invalidated: bool,
    /// The short identifier by which a UICC also knows it, 1 to 30.
    pub short_id: Option<u8>,
}

fn owned_bytes<'de, D: Deserializer<'de>>(source: D) -> Result<Cow<'static, [u8]>, D::Error> {
    serde_bytes::deserialize::<Vec<u8>, D>(source).map(Cow::Owned)
}

impl File {
    pub(super) const fn new(structure: Structure, content: Cow<'static, [u8]>) -> Self {
        use Condition::*;
        let increase = if matches!(structure, Structure::Cyclic(_)) { Chv1 } else { Never };
        let (read, update, invalidate, invalidated, short_id) = (Chv1, Chv1, Adm, false, None);
        Self { structure, content, read, update, increase, invalidate, invalidated, short_id }
    }

    /// An empty directory.
    pub const fn directory() -> Self {
        Self::new(Structure::Directory, Cow::Borrowed(&[]))
    }

    /// A transparent file, under CHV1.
    pub fn transparent(content: impl Into<Vec<u8>>) -> Self {
        Self::new(Structure::Transparent, content.into().into())
    }

    /// A linear fixed file, under CHV1.
    pub fn linear(record_len: u8, content: impl Into<Vec<u8>>) -> Self {
        Self::new(Structure::Linear(record_len), content.into().into())
    }

    /// A cyclic file, under CHV1.
    pub fn cyclic(record_len: u8, content: impl Into<Vec<u8>>) -> Self {
        Self::new(Structure::Cyclic(record_len), content.into().into())
    }

    /// Its records. A transparent file is one.
    pub fn records(&self) -> core::slice::Chunks<'_, u8> {
        self.content.chunks(self.structure.record_len().unwrap_or(usize::MAX).max(1))
    }

    #[inline]
    pub(crate) fn is_directory(&self) -> bool {
        self.structure == Structure::Directory
    }

    /// Says what a card could not hold.
    pub(super) fn check(&self) -> Result<(), &'static str> {
        let len = self.content.len();
        Err(match self.structure.record_len() {
            _ if self.is_directory() && len > 0 => "a directory has no content",
            _ if len > u16::MAX.into() => "a file has 65,535 bytes at most",
            _ if self.short_id.is_some_and(|id| !(1..=30).contains(&id)) => {
                "a short identifier is 1 to 30"
            }
            Some(0) => "a record has 1 byte at least",
            Some(record) if !len.is_multiple_of(record) => {
                "its content is no whole number of records"
            }
            Some(_) if !(1..=254).contains(&self.records().len()) => "a file has 1 to 254 records",
            _ => return Ok(()),
        })
    }
}
