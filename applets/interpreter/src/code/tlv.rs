//! TLVs with attribute bytes (§5).

use alloc::vec::Vec;

use crate::error::{ErrorCode, Result};

/// In a tag: attribute bytes come first. In an attribute byte: another follows.
const HIGH_BIT: u8 = 0x80;

/// A tag, without the bit for attributes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tag(pub u8);

macro_rules! tags {
    ($($code:literal $name:ident $text:literal,)*) => {
        impl Tag {
            $(#[doc = concat!("`", stringify!($code), "`: ", $text, ".")] pub const $name: Self = Self($code);)*

            /// What the draft calls it.
            pub const fn name(self) -> Option<&'static str> {
                match self.0 {
                    $($code => Some($text),)*
                    _ => None,
                }
            }
        }
    };
}

tags! {
    0x01 PAGE "Page",
    0x02 PAGE_ID "Page Identification",
    0x03 UNLOCK_CODE "Page Unlock Code",
    0x04 ONE_TIME_PASSWORD "One Time Password",
    0x05 KEEP_ALIVE "Keep Alive List",
    0x06 SERVICE_ID "Service ID",
    0x07 STRING_POOL "String Pool",
    0x08 MODIFIER "Terminal Response Handler Modifier",
    0x09 UNIT "Navigation Unit",
    0x0A ANCHOR "Anchor",
    0x0B ANCHOR_REFERENCE "Anchor Reference",
    0x0C VARIABLES "Variable Identifier List",
    0x0D INLINE "Inline Value",
    0x0E INLINE_2 "Inline Value 2",
    0x0F INPUTS "Input List",
    0x10 ORDERED "Ordered TLV List",
    0x11 PAGE_REFERENCE "Page Reference",
    0x12 SUBMIT "Submit",
    0x13 SUBMIT_PARAMETER "Submit Parameter",
    0x14 SET_VARIABLE "Set Variable",
    0x15 ASSIGN_AND_BRANCH "Assign and Branch",
    0x16 EXTRACT "Extract",
    0x19 GO_BACK "Go Back",
    0x1A BRANCH_ON_VALUE "Branch on Variable Value",
    0x1B EXIT "Exit",
    0x1C USAT_COMMAND "Execute USAT Command",
    0x1D NATIVE_COMMAND "Execute Native Command",
    0x1E GET_LENGTH "Get Length",
    0x1F GET_TLV_VALUE "Get TLV Value",
    0x20 DISPLAY_TEXT "Display Text",
    0x21 GET_INPUT "Get Input",
    0x22 ACTION "Action",
}

/// A TLV.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tlv {
    /// Its tag.
    pub tag: Tag,
    /// Its first attribute byte, if it has one. The draft gives later ones no meaning.
    pub attributes: Option<u8>,
    /// What follows the attribute bytes.
    pub value: Vec<u8>,
}

impl Tlv {
    /// One without attributes.
    pub fn new(tag: Tag, value: impl Into<Vec<u8>>) -> Self {
        Self { tag, attributes: None, value: value.into() }
    }

    /// One that holds these bytes, and then these TLVs.
    pub fn of(tag: Tag, head: &[u8], inner: impl IntoIterator<Item = Self>) -> Self {
        Self::new(
            tag,
            Vec::from_iter(
                head.iter().copied().chain(inner.into_iter().flat_map(|tlv| tlv.encode())),
            ),
        )
    }

    /// Gives it an attribute byte, unless that says no more than having none does.
    #[must_use]
    pub fn with(self, attributes: u8) -> Self {
        Self { attributes: Some(attributes).filter(|&bits| bits != 0), ..self }
    }

    /// Whether these attribute bits are set.
    pub fn has(&self, bits: u8) -> bool {
        self.attributes.unwrap_or(0) & bits == bits
    }

    /// Its bytes.
    pub fn encode(&self) -> Vec<u8> {
        let tag = self.tag.0 | if self.attributes.is_some() { HIGH_BIT } else { 0 };
        [[tag].into(), counted(&[self.attributes.as_slice(), &self.value].concat())].concat()
    }

    /// Takes one off the front of `bytes`.
    pub fn read(bytes: &mut &[u8]) -> Result<Self> {
        let (tag, mut value) = (take(bytes)?, take_counted(bytes)?);
        let (mut attributes, mut follows) = (None, tag & HIGH_BIT != 0);
        while follows {
            let byte = take(&mut value)?;
            (attributes, follows) = (attributes.or(Some(byte & !HIGH_BIT)), byte & HIGH_BIT != 0);
        }
        Ok(Self { tag: Tag(tag & !HIGH_BIT), attributes, value: value.into() })
    }

    /// The first `N` bytes of its value, and the TLVs after them.
    pub(crate) fn split<const N: usize>(&self) -> Result<([u8; N], List)> {
        let (head, rest) = self.value.split_first_chunk().ok_or(ErrorCode::Syntax)?;
        Ok((*head, List::read(rest)?))
    }

    pub(crate) fn list(&self) -> Result<List> {
        List::read(&self.value)
    }
}

/// TLVs that are looked up by tag, so that one that is not supported is ignored.
pub(crate) struct List(pub Vec<Tlv>);

impl List {
    pub(crate) fn read(mut bytes: &[u8]) -> Result<Self> {
        core::iter::from_fn(|| (!bytes.is_empty()).then(|| Tlv::read(&mut bytes)))
            .collect::<Result<_>>()
            .map(Self)
    }

    pub(crate) fn all(&self, tag: Tag) -> impl Iterator<Item = &Tlv> {
        self.0.iter().filter(move |tlv| tlv.tag == tag)
    }

    pub(crate) fn find(&self, tag: Tag) -> Option<&Tlv> {
        self.all(tag).next()
    }

    pub(crate) fn need(&self, tag: Tag) -> Result<&Tlv> {
        self.find(tag).ok_or(ErrorCode::Syntax)
    }
}

pub(crate) fn take(bytes: &mut &[u8]) -> Result<u8> {
    bytes.split_off_first().copied().ok_or(ErrorCode::Syntax)
}

/// Takes a length, and that many bytes.
pub(crate) fn take_counted<'a>(bytes: &mut &'a [u8]) -> Result<&'a [u8]> {
    let len = match take(bytes)? {
        len @ ..=0x7F => len.into(),
        0x81 => take(bytes)?.into(),
        0x82 => u16::from_be_bytes([take(bytes)?, take(bytes)?]).into(),
        _ => return Err(ErrorCode::Syntax),
    };
    bytes.split_off(..len).ok_or(ErrorCode::Syntax)
}

/// A length as BER codes it. The interpreter reads those of up to three bytes.
pub fn ber_length(len: usize) -> Vec<u8> {
    let digits: Vec<u8> = len.to_be_bytes().into_iter().skip_while(|&byte| byte == 0).collect();
    if len < 0x80 {
        [len as u8].into()
    } else {
        [&[0x80 + digits.len() as u8][..], &digits].concat()
    }
}

/// A length, and the bytes.
pub fn counted(bytes: &[u8]) -> Vec<u8> {
    [&ber_length(bytes.len()), bytes].concat()
}
