//! What the interpreter and its gateway put in their secured packets.
//!
//! The draft leaves this to TS 31.114. This framing is our own: a byte for the [`Kind`], a byte for
//! the RequestID, and one TLV.

use alloc::vec::Vec;

/// The short code of the gateway, unless the issuer sets another.
pub const GATEWAY: &str = "7002";

/// What a message is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A Submit for which the card awaits a page.
    Request = 1,
    /// A Submit that needs no answer.
    Post = 2,
    /// The page for the request with the same RequestID.
    Reply = 3,
    /// A page that nobody has asked for. Its RequestID means nothing.
    Push = 4,
}

/// The data of a packet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    /// What it is.
    pub kind: Kind,
    /// The RequestID (§4.2).
    pub request: u8,
    /// A Submit, or a page.
    pub tlv: Vec<u8>,
}

impl Message {
    /// Its bytes.
    pub fn encode(&self) -> Vec<u8> {
        [&[self.kind as u8, self.request], &self.tlv[..]].concat()
    }

    /// Reads those.
    pub fn decode(bytes: &[u8]) -> Option<Self> {
        let (&[kind, request], tlv) = bytes.split_first_chunk()?;
        let kind = [Kind::Request, Kind::Post, Kind::Reply, Kind::Push]
            .into_iter()
            .find(|&known| known as u8 == kind)?;
        Some(Self { kind, request, tlv: tlv.into() })
    }
}
