//! The format of a card image. `docs/card-images.md` describes it, and promises to keep reading it.

use alloc::string::{String, ToString};
use alloc::{format, vec::Vec};

use crc::{CRC_32_ISO_HDLC, Crc};
use serde::{Deserialize, Serialize};
use thiserror::Error;

use crate::files::{Codes, StoredFile};
use crate::key_sets::StoredKeySet;
use crate::registry::StoredRegistry;

const MAGIC: &[u8; 8] = b"STKCARD\x1A";
const VERSION: u16 = 1;
static CRC: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);

/// The most bytes in a card image.
pub const MAX_IMAGE_LEN: usize = 16 << 20;

/// Why bytes cannot be opened as a card image.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum ImageError {
    /// They do not start as an image does.
    #[error("it is no card image")]
    NotAnImage,
    /// A later release wrote them, in this version of the format.
    #[error("it is a card image of version {0}, and this program reads up to version {VERSION}")]
    Newer(u16),
    /// They have been changed or cut. The text says how that shows.
    #[error("the card image is damaged: {0}")]
    Damaged(String),
}

impl ImageError {
    pub(crate) fn damaged(how: impl ToString) -> Self {
        Self::Damaged(how.to_string())
    }
}

/// All that a card keeps without power.
#[derive(Serialize, Deserialize)]
pub(crate) struct Image {
    pub files: Vec<StoredFile>,
    pub codes: Codes,
    pub key_sets: Vec<StoredKeySet>,
    pub registry: StoredRegistry,
}

impl Image {
    pub(crate) fn encode(&self) -> Result<Vec<u8>, String> {
        let mut body = Vec::new();
        ciborium::into_writer(self, &mut body).map_err(|error| error.to_string())?;
        let len = (body.len() as u32).to_be_bytes();
        let mut bytes = [&MAGIC[..], &VERSION.to_be_bytes(), &len, &body].concat();
        bytes.extend(CRC.checksum(&bytes).to_be_bytes());
        if bytes.len() > MAX_IMAGE_LEN {
            return Err(format!("the image would have more than {} MiB", MAX_IMAGE_LEN >> 20));
        }
        Ok(bytes)
    }

    pub(crate) fn decode(bytes: &[u8]) -> Result<Self, ImageError> {
        let cut = || ImageError::damaged("it is cut short");
        let rest = bytes.strip_prefix(MAGIC).ok_or(ImageError::NotAnImage)?;
        // The version comes first: a later one may check itself in another way.
        let (version, rest) = rest.split_first_chunk().ok_or_else(cut)?;
        if let newer @ 2.. = u16::from_be_bytes(*version) {
            return Err(ImageError::Newer(newer));
        }
        let (len, rest) = rest.split_first_chunk().ok_or_else(cut)?;
        let (body, rest) =
            rest.split_at_checked(u32::from_be_bytes(*len) as usize).ok_or_else(cut)?;
        match rest.len() {
            ..=3 => Err(cut()),
            5.. => Err(ImageError::damaged("it goes on after its end")),
            _ if rest != CRC.checksum(&bytes[..bytes.len() - 4]).to_be_bytes() => {
                Err(ImageError::damaged("its checksum is wrong"))
            }
            _ => ciborium::from_reader(body).map_err(|error| match error {
                ciborium::de::Error::Semantic(_, why) => ImageError::Damaged(why),
                _ => ImageError::damaged("its content is no CBOR"),
            }),
        }
    }
}
