//! The user data of a short message, and its coding.

use alloc::{string::String, vec::Vec};
use core::{fmt, mem::take};

use super::header::{Element, Part};
use crate::wire::alphabet::{self, Alphabet, Dcs};
use crate::wire::{EncodeError, Hex, Value, Writer};

/// The most user data that one message carries, in bytes.
pub(crate) const MAX_USER_DATA: usize = 140;
/// The same in packed characters.
const MAX_SEPTETS: usize = 160;
/// TP-UDHI, in the first byte of a message.
pub(super) const HAS_HEADER: u8 = 0x40;

codes! {
    /// The protocol identifier of a short message (GSM 03.40 §9.2.3.9).
    ProtocolId {
        0x00 PLAIN "plain",
        0x40 SILENT "type 0",
        0x7F SIM_DOWNLOAD "SIM data download",
    }
}

/// What a short message says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Body {
    /// Text, packed or in UCS2.
    Text(String),
    /// Eight-bit data.
    Data(Vec<u8>),
}

/// What a short message carries, whichever way it goes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Content {
    /// What the receiver is to do with it.
    pub protocol: ProtocolId,
    /// The coding of the body, and the class of the message.
    pub dcs: Dcs,
    /// The user data header; empty if there is none.
    pub header: Vec<Element>,
    /// The rest of the user data.
    pub body: Body,
}

impl Content {
    /// A text: up to 160 characters of the default alphabet, or else up to 70 of UCS2.
    pub fn text(text: impl Into<String>) -> Self {
        let text = text.into();
        let dcs = if alphabet::is_default(&text) { Dcs::PACKED } else { Dcs::UCS2 };
        Self { protocol: ProtocolId::PLAIN, dcs, header: Vec::new(), body: Body::Text(text) }
    }

    /// Eight-bit data.
    pub fn data(data: impl Into<Vec<u8>>) -> Self {
        Self { dcs: Dcs::UNPACKED, body: Body::Data(data.into()), ..Self::text("") }
    }

    /// Eight-bit data that a terminal hands to the card and does not show.
    pub fn for_card(data: impl Into<Vec<u8>>) -> Self {
        Self { protocol: ProtocolId::SIM_DOWNLOAD, dcs: Dcs::SIM_DATA, ..Self::data(data) }
    }

    /// Its place in a concatenated message, if it has one.
    pub fn part(&self) -> Option<Part> {
        // GSM 03.40 §9.2.3.24: of repeated elements, the last one counts.
        self.header.iter().rev().find_map(Element::part)
    }

    /// Cuts data that is too long for one message into parts; the first keeps the header.
    /// Text, and data that fits, come back whole.
    pub fn split(self, reference: u8) -> Result<Vec<Self>, EncodeError> {
        const CONCATENATION: usize = 6;
        let header_len = self.header.to_bytes()?.len();
        let whole = header_len + usize::from(header_len > 0);
        let data = match &self.body {
            Body::Data(data) if whole + data.len() > MAX_USER_DATA => data,
            _ => return Ok(alloc::vec![self]),
        };
        let room = MAX_USER_DATA - CONCATENATION;
        let (first, rest) = data.split_at(room.saturating_sub(header_len));
        let total = u8::try_from(1 + rest.len().div_ceil(room));
        let total = total.map_err(|_| EncodeError::TooLong { limit: 255 * room - header_len })?;
        let chunks = [first].into_iter().chain(rest.chunks(room));
        let parts = chunks.zip(1..=total).map(|(chunk, number)| {
            let mut header =
                alloc::vec![Element { id: 0, data: [reference, total, number].into() }];
            header.extend(self.header.iter().filter(|_| number == 1).cloned());
            Self { protocol: self.protocol, dcs: self.dcs, header, body: Body::Data(chunk.into()) }
        });
        Ok(parts.collect())
    }

    pub(super) fn header_flag(&self) -> u8 {
        if self.header.is_empty() { 0 } else { HAS_HEADER }
    }

    /// Reads TP-UDL and TP-UD.
    pub(super) fn read(
        first: u8,
        protocol: ProtocolId,
        dcs: Dcs,
        bytes: &mut &[u8],
    ) -> Option<Self> {
        let (udl, all) = (usize::from(u8::read(bytes)?), take(bytes));
        let header_len = if first & HAS_HEADER == 0 { 0 } else { 1 + usize::from(*all.first()?) };
        let (header, rest) = all.split_at_checked(header_len)?;
        // TP-UDL has one byte, so it wraps in a message that the card has reassembled.
        let len = if all.len() % 256 == udl { all.len() } else { udl };
        let body = match dcs.alphabet() {
            Alphabet::Packed => {
                let (skipped, fill) = header_in_septets(header_len);
                all.get(..(udl * 7).div_ceil(8))?;
                let septets = alphabet::unpack(rest, fill, udl.checked_sub(skipped)?);
                Body::Text(Alphabet::Unpacked.decode(&septets))
            }
            Alphabet::Ucs2 => Body::Text(Alphabet::Ucs2.decode(all.get(header_len..len)?)),
            Alphabet::Unpacked => Body::Data(all.get(header_len..len)?.to_vec()),
        };
        let header = Value::from_bytes(header.get(1..).unwrap_or_default())?;
        Some(Self { protocol, dcs, header, body })
    }

    /// Writes TP-UDL and TP-UD.
    pub(super) fn write(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        let mut header = self.header.to_bytes()?;
        if !header.is_empty() {
            header.insert(0, header.len() as u8);
        }
        let octets = |body: Vec<u8>, limit| (header.len() + body.len(), limit, body);
        let (udl, limit, body) = match (&self.body, self.dcs.alphabet()) {
            (Body::Text(text), Alphabet::Packed) => {
                let (skipped, fill) = header_in_septets(header.len());
                let septets = Alphabet::Unpacked.encode(text)?;
                (skipped + septets.len(), MAX_SEPTETS, alphabet::pack(&septets, fill))
            }
            (Body::Text(text), Alphabet::Ucs2) => {
                octets(Alphabet::Ucs2.encode(text)?, MAX_USER_DATA)
            }
            // A terminal can be asked to pack these (TS 31.111 §6.4.10), so they may be longer.
            (Body::Text(text), other) => octets(other.encode(text)?, MAX_SEPTETS),
            (Body::Data(data), _) => octets(data.clone(), MAX_SEPTETS),
        };
        if udl > limit {
            return Err(EncodeError::Range(
                "a short message holds 160 characters, 70 in UCS2, or 140 bytes",
            ));
        }
        out.byte(udl as u8)?;
        out.bytes(&header)?;
        out.bytes(&body)
    }
}

/// How many septets a header takes, and how many bits fill the last of them.
fn header_in_septets(len: usize) -> (usize, usize) {
    let septets = (len * 8).div_ceil(7);
    (septets, septets * 7 - len * 8)
}

impl fmt::Display for Content {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "PID {:02X}, DCS {}", self.protocol.0, self.dcs)?;
        self.header.iter().try_for_each(|element| f.write_str(", ").and(element.describe(f)))?;
        match &self.body {
            Body::Text(text) => write!(f, ": {text:?}"),
            Body::Data(data) => write!(f, ": {}", Hex(data)),
        }
    }
}
