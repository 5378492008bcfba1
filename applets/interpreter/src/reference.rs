use alloc::vec::Vec;

use serde::{Deserialize, Serialize};

use crate::code::{Tag, Tlv};

/// Where a link leads: the content of a Page Reference (§7.9).
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reference(#[serde(with = "serde_bytes")] pub(crate) Vec<u8>);

impl Reference {
    /// To a page on the card, as `page` or `page#anchor`.
    pub fn anchor(name: impl AsRef<[u8]>) -> Self {
        Self(Tlv::new(Tag::ANCHOR_REFERENCE, name.as_ref()).encode())
    }

    /// To the page that the gateway answers this Submit Parameter with. That is
    /// [running text](crate::code::Piece).
    pub fn submit(parameter: &[u8]) -> Self {
        Self(Tlv::of(Tag::SUBMIT, &[], [Tlv::new(Tag::SUBMIT_PARAMETER, parameter)]).encode())
    }

    pub(crate) fn leads_to(&self, page: &[u8]) -> bool {
        let is_page = |tlv: Tlv| {
            tlv.tag == Tag::ANCHOR_REFERENCE
                && tlv.value.split(|&byte| byte == b'#').next() == Some(page)
        };
        Tlv::read(&mut &self.0[..]).is_ok_and(is_page)
    }
}
