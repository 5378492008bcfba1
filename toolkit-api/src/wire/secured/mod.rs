//! Secured packets (GSM 03.48, TS 102 225): commands, and their proofs of receipt.
//!
//! The card and the simulated network use this. An applet has no keys, and needs none of it but
//! the [`Header`].

mod header;
mod keys;
mod layout;

use alloc::vec::Vec;

pub use header::{CounterMode, Header, Integrity, Spi};
pub use keys::{Algorithm, Keys};
use layout::{Fields, Layout};
use thiserror::Error;

use super::Value;
use crate::install::Tar;

/// The highest counter. One that has reached it is blocked.
pub const MAX_COUNTER: u64 = (1 << 40) - 1;

codes! {
    /// What became of a command packet (TS 102 225 §5.2.2).
    ReceiptStatus {
        0x00 OK "OK",
        0x01 CHECKSUM_FAILED "checksum failed",
        0x02 COUNTER_LOW "counter low",
        0x03 COUNTER_HIGH "counter high",
        0x04 COUNTER_BLOCKED "counter blocked",
        0x05 CIPHERING_ERROR "ciphering error",
        0x06 SECURITY_ERROR "unidentified security error",
        0x07 NO_MEMORY "not enough memory",
        0x08 MORE_TIME "more time needed",
        0x09 UNKNOWN_TAR "TAR unknown",
        0x0A SECURITY_TOO_LOW "security level too low",
        0x0B FOLLOWS "the response follows by SMS-SUBMIT",
    }
}

/// Which check a packet fails, or why it cannot be made.
#[derive(Clone, Copy, Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum PacketError {
    /// Its lengths do not add up. The text says which.
    #[error("it is malformed: {0}")]
    Malformed(&'static str),
    /// No active application has its TAR.
    #[error("no active application takes packets for its TAR")]
    UnknownTar,
    /// It asks for less than the application's minimum security level, which is this.
    #[error("its security is below the minimum, which is a first SPI byte of {0:02X}")]
    SecurityTooLow(u8),
    /// Anybody could have sent it, so the card will not put its keys to the answer.
    #[error("it asks for a secured receipt, but has no cryptographic checksum itself")]
    ReceiptWithoutChecksum,
    /// It needs this key set, which is not granted for its TAR.
    #[error("key set {0} is not granted for its TAR")]
    KeySet(u8),
    /// Its KIc and KID name different key sets.
    #[error("its KIc and KID name different key sets")]
    MixedKeySets,
    /// It names an algorithm that is not supported, or is not that of its key set.
    #[error("its algorithm is not that of its key set")]
    Algorithm,
    /// Its ciphered part is no whole number of blocks, or its padding is longer than its data.
    #[error("it cannot be deciphered")]
    Ciphering,
    /// Its checksum is wrong.
    #[error("its checksum is wrong")]
    Checksum,
    /// Its counter, the first number, is not above the receiver's.
    #[error("its counter is {0}, and {1} has been accepted already")]
    CounterLow(u64, u64),
    /// Its counter, the first number, is more than one above the card's.
    #[error("its counter is {0}, and has to be one above the card's {1}")]
    CounterHigh(u64, u64),
    /// The card's counter has reached [`MAX_COUNTER`].
    #[error("the counter of its key set is used up")]
    CounterBlocked,
}

impl PacketError {
    /// What a proof of receipt says of it.
    pub const fn status(self) -> ReceiptStatus {
        match self {
            Self::Checksum => ReceiptStatus::CHECKSUM_FAILED,
            Self::CounterLow(..) => ReceiptStatus::COUNTER_LOW,
            Self::CounterHigh(..) => ReceiptStatus::COUNTER_HIGH,
            Self::CounterBlocked => ReceiptStatus::COUNTER_BLOCKED,
            Self::Ciphering => ReceiptStatus::CIPHERING_ERROR,
            Self::UnknownTar => ReceiptStatus::UNKNOWN_TAR,
            Self::SecurityTooLow(_) | Self::ReceiptWithoutChecksum => {
                ReceiptStatus::SECURITY_TOO_LOW
            }
            _ => ReceiptStatus::SECURITY_ERROR,
        }
    }
}

/// A command packet, in the clear (TS 102 225 §5.1).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CommandPacket {
    /// Whom it is for, and how it is secured.
    pub header: Header,
    /// Guards against replay.
    pub counter: u64,
    /// The application's data.
    pub data: Vec<u8>,
}

impl CommandPacket {
    /// The packet from CPL on, secured as its header says.
    pub fn seal(&self, keys: Option<&Keys>) -> Result<Vec<u8>, PacketError> {
        let Header { spi: Spi([first, second]), kic, kid, tar: Tar([a, b, c]) } = self.header;
        let fields = Fields { counter: self.counter, status: None, data: &self.data };
        Layout::of_command(&self.header, keys).seal(&[first, second, kic, kid, a, b, c], fields)
    }

    /// Deciphers a packet in place, and verifies its checksum. The counter is the caller's to check.
    pub fn open(packet: &mut [u8], keys: Option<&Keys>) -> Result<Self, PacketError> {
        let header = Header::of(packet)?;
        let Fields { counter, data, .. } = Layout::of_command(&header, keys).open(packet)?;
        Ok(Self { header, counter, data: data.to_vec() })
    }
}

/// A response packet, or proof of receipt, in the clear (TS 102 225 §5.2).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ResponsePacket {
    /// That of the command.
    pub tar: Tar,
    /// That of the command.
    pub counter: u64,
    /// What became of the command.
    pub status: ReceiptStatus,
    /// The application's answer.
    pub data: Vec<u8>,
}

impl ResponsePacket {
    /// The user data header in front of it, which its checksum covers.
    pub const USER_DATA_HEADER: [u8; 3] = [0x02, 0x71, 0x00];

    /// The packet from RPL on, secured as the header of its `command` asks.
    pub fn seal(&self, command: &Header, keys: Option<&Keys>) -> Result<Vec<u8>, PacketError> {
        let fields = Fields { counter: self.counter, status: Some(self.status), data: &self.data };
        Layout::of_response(command, keys).seal(&self.tar.0, fields)
    }

    /// The TAR of a packet that starts at RPL.
    pub fn tar_of(packet: &[u8]) -> Option<Tar> {
        Tar::from_bytes(packet.get(3..)?)
    }

    /// Deciphers and verifies a packet that starts at RPL.
    ///
    /// A refusal may come with no security, whatever the command asked for: the card could not
    /// tell who sent that. Anybody can forge such a refusal, but no success.
    pub fn open(packet: &[u8], command: &Header, keys: Option<&Keys>) -> Result<Self, PacketError> {
        let is_bare_refusal = matches!(packet, [0, 11, 10, _, _, _, _, _, _, _, _, _, 0x01..=0x0A]);
        let command = if is_bare_refusal { &Header::default() } else { command };
        let (tar, mut plain) = (Self::tar_of(packet).unwrap_or_default(), packet.to_vec());
        let Fields { counter, status, data } =
            Layout::of_response(command, keys).open(&mut plain)?;
        Ok(Self { tar, counter, status: status.unwrap_or_default(), data: data.to_vec() })
    }
}
