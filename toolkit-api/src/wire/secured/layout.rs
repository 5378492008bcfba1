//! What command and response packets share:
//!
//! ```text
//! length (2), header length, clear fields | counter (5), padding count, [status], checksum, data, padding
//! ```
//!
//! What follows the bar is ciphered. The checksum covers all but itself.

use alloc::vec::Vec;

use crc::{CRC_16_IBM_SDLC, CRC_32_ISO_HDLC, Crc};
use subtle::ConstantTimeEq;

use super::{Algorithm, Header, Integrity, Keys, MAX_COUNTER, PacketError, ReceiptStatus};

/// The user data header of a response packet, which its checksum covers.
pub(super) const RECEIPT_PREFIX: [u8; 3] = [0x02, 0x71, 0x00];

/// Both are those of ISO/IEC 13239 (TS 102 225 §5.1.3.2).
static CRC_16: Crc<u16> = Crc::<u16>::new(&CRC_16_IBM_SDLC);
static CRC_32: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);

pub(super) struct Layout<'a> {
    /// Bytes in front of the packet that its checksum covers.
    prefix: &'static [u8],
    /// Where the ciphered part starts.
    counter_at: usize,
    checksum_at: usize,
    integrity: Integrity,
    is_ciphered: bool,
    header: &'a Header,
    keys: Option<&'a Keys>,
}

/// What is in the ciphered part.
pub(super) struct Fields<'a> {
    pub counter: u64,
    pub status: Option<ReceiptStatus>,
    pub data: &'a [u8],
}

impl<'a> Layout<'a> {
    pub(super) fn of_command(header: &'a Header, keys: Option<&'a Keys>) -> Self {
        let (integrity, is_ciphered) = (header.spi.integrity(), header.spi.is_ciphered());
        Self { prefix: &[], counter_at: 10, checksum_at: 16, integrity, is_ciphered, header, keys }
    }

    pub(super) fn of_response(header: &'a Header, keys: Option<&'a Keys>) -> Self {
        let (integrity, is_ciphered) =
            (header.spi.receipt_integrity(), header.spi.is_receipt_ciphered());
        let prefix = &RECEIPT_PREFIX;
        Self { prefix, counter_at: 6, checksum_at: 13, integrity, is_ciphered, header, keys }
    }

    pub(super) fn seal(&self, clear: &[u8], fields: Fields<'_>) -> Result<Vec<u8>, PacketError> {
        let data_at = self.checksum_at + self.checksum_len()?;
        let block = if self.is_ciphered { self.keys(self.header.kic)?.block_len() } else { 1 };
        let ciphered_len = data_at - self.counter_at + fields.data.len();
        let padding = ciphered_len.next_multiple_of(block) - ciphered_len;
        let end = data_at + fields.data.len() + padding;
        let len = u16::try_from(end - 2)
            .map_err(|_| PacketError::Malformed("it has over 65,535 bytes"))?;
        if fields.counter > MAX_COUNTER {
            return Err(PacketError::CounterBlocked);
        }

        let counter = &fields.counter.to_be_bytes()[3..];
        let mut packet =
            [&len.to_be_bytes()[..], &[data_at as u8 - 3], clear, counter, &[padding as u8]]
                .concat();
        packet.extend(fields.status.map(|status| status.0));
        packet.resize(data_at, 0);
        packet.extend(fields.data);
        packet.resize(end, 0);
        let checksum = self.checksum(&packet, data_at)?;
        packet[self.checksum_at..data_at].copy_from_slice(&checksum);
        self.cipher(&mut packet, true).map(|()| packet)
    }

    pub(super) fn open<'p>(&self, packet: &'p mut [u8]) -> Result<Fields<'p>, PacketError> {
        let data_at = match *packet {
            [high, low, header, ..]
                if usize::from(u16::from_be_bytes([high, low])) + 2 == packet.len() =>
            {
                3 + usize::from(header)
            }
            _ => return Err(PacketError::Malformed("its length is not that of the message")),
        };
        // TS 102 225 §5.1.3.1: a CMAC may be cut to four bytes.
        let is_cmac = self.integrity == Integrity::Checksum
            && self.keys(self.header.kid)?.algorithm() == Algorithm::Aes;
        let checksum_len =
            data_at.checked_sub(self.checksum_at).filter(|_| data_at <= packet.len());
        if checksum_len != Some(self.checksum_len()?) && !(is_cmac && checksum_len == Some(4)) {
            return Err(PacketError::Malformed(
                "the length of its header does not suit its checksum",
            ));
        }
        self.cipher(packet, false)?;
        let given = &packet[self.checksum_at..data_at];
        if !bool::from(self.checksum(packet, data_at)?[..given.len()].ct_eq(given)) {
            return Err(PacketError::Checksum);
        }
        // The padding is looked at only now, so that it tells a forger nothing.
        let (counter, rest) = packet[self.counter_at..self.checksum_at].split_at(5);
        let data =
            packet.len().checked_sub(rest[0].into()).and_then(|end| packet.get(data_at..end));
        Ok(Fields {
            counter: counter.iter().fold(0, |sum, &byte| sum << 8 | u64::from(byte)),
            status: rest.get(1).copied().map(ReceiptStatus),
            data: data.ok_or(PacketError::Ciphering)?,
        })
    }

    fn keys(&self, identifier: u8) -> Result<&'a Keys, PacketError> {
        self.keys.ok_or(PacketError::KeySet(identifier >> 4))
    }

    fn cipher(&self, packet: &mut [u8], forward: bool) -> Result<(), PacketError> {
        if !self.is_ciphered {
            return Ok(());
        }
        self.keys(self.header.kic)?.cipher(self.header.kic, &mut packet[self.counter_at..], forward)
    }

    fn checksum_len(&self) -> Result<usize, PacketError> {
        match (self.integrity, self.header.kid & 0x0F) {
            (Integrity::None, _) => Ok(0),
            (Integrity::Crc, 0x01) => Ok(2),
            (Integrity::Crc, _) => Ok(4),
            (Integrity::Checksum, _) => Ok(8),
            (Integrity::Signature, _) => Err(PacketError::Algorithm),
        }
    }

    fn checksum(&self, packet: &[u8], data_at: usize) -> Result<Vec<u8>, PacketError> {
        let input = [self.prefix, &packet[..self.checksum_at], &packet[data_at..]].concat();
        match self.checksum_len()? {
            0 => Ok(Vec::new()),
            2 => Ok(CRC_16.checksum(&input).to_be_bytes().into()),
            4 => Ok(CRC_32.checksum(&input).to_be_bytes().into()),
            _ => self.keys(self.header.kid)?.checksum(self.header.kid, input),
        }
    }
}
