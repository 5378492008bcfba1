//! What can be wrong with a packet, and how a receipt says so.

use thiserror::Error;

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
