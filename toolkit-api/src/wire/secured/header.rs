//! The part of a command packet that is never ciphered.

use core::fmt;

use super::{Keys, PacketError};
use crate::wire::identifiers::Tar;
use crate::wire::{Hex, Value};

/// How a packet's content is checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Integrity {
    /// Not at all.
    None,
    /// By a CRC, which anybody can compute.
    Crc,
    /// By a cryptographic checksum.
    Checksum,
    /// By a digital signature, which is not supported.
    Signature,
}

impl Integrity {
    const fn from_bits(bits: u8) -> Self {
        [Self::None, Self::Crc, Self::Checksum, Self::Signature][bits as usize & 3]
    }
}

/// What a packet's counter has to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum CounterMode {
    /// It has none.
    None,
    /// Anything.
    Unchecked,
    /// Higher than the card's.
    Higher,
    /// One higher than the card's.
    Next,
}

/// The security parameters indicator (TS 102 225 §5.1.1).
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Spi(pub [u8; 2]);

impl Spi {
    /// `16 19`: checksum, ciphering and a rising counter, and always a receipt that has the first two.
    pub const FULL: Self = Self([0x16, 0x19]);
    /// `12`: the [minimum security](crate::install::InstallParameters::minimum_security) that keeps
    /// out forged and replayed packets, by a cryptographic checksum and a rising counter.
    pub const AUTHENTIC: u8 = 0x12;

    /// How the command is checked.
    pub const fn integrity(self) -> Integrity {
        Integrity::from_bits(self.0[0])
    }

    /// Whether the command is ciphered.
    pub const fn is_ciphered(self) -> bool {
        self.0[0] & 0x04 != 0
    }

    /// What its counter has to be.
    pub const fn counter(self) -> CounterMode {
        use CounterMode as C;
        [C::None, C::Unchecked, C::Higher, C::Next][self.0[0] as usize >> 3 & 3]
    }

    /// Whether each of those three reaches that of this first byte.
    pub fn meets(self, minimum: u8) -> bool {
        let minimum = Self([minimum, 0]);
        self.integrity() >= minimum.integrity()
            && self.is_ciphered() >= minimum.is_ciphered()
            && self.counter() >= minimum.counter()
    }

    /// Whether the sender wants a proof of receipt.
    pub const fn wants_receipt(self, is_refused: bool) -> bool {
        matches!((self.0[1] & 3, is_refused), (1, _) | (2, true))
    }

    /// How the receipt is checked.
    pub const fn receipt_integrity(self) -> Integrity {
        Integrity::from_bits(self.0[1] >> 2)
    }

    /// Whether the receipt is ciphered.
    pub const fn is_receipt_ciphered(self) -> bool {
        self.0[1] & 0x10 != 0
    }

    /// Whether the receipt is a message of its own, and not in the delivery report.
    pub const fn is_receipt_submitted(self) -> bool {
        self.0[1] & 0x20 != 0
    }

    /// Whether making the receipt takes keys.
    pub fn is_receipt_secured(self) -> bool {
        self.wants_receipt(true)
            && (self.is_receipt_ciphered() || self.receipt_integrity() >= Integrity::Checksum)
    }
}

impl fmt::Display for Spi {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", Hex(&self.0))
    }
}

impl fmt::Debug for Spi {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
newtype_value!(Spi);

record! {
    /// Whom a command packet is for, and how it is secured (TS 102 225 §5.1).
    #[derive(Copy)]
    Header {
        /// The security.
        spi: Spi,
        /// The key set in the high four bits, and the algorithm for ciphering in the low four.
        kic: u8,
        /// The same for the checksum.
        kid: u8,
        /// The receiving application.
        tar: Tar,
    }
}

impl Header {
    /// The header for a packet that is secured with these keys, which are the key set `number`.
    pub fn new(spi: Spi, tar: Tar, number: u8, keys: &Keys) -> Self {
        const CRC_32: u8 = 0x05;
        let kid = if spi.integrity() == Integrity::Crc { CRC_32 } else { keys.code() };
        Self { spi, kic: number << 4 | keys.code(), kid: number << 4 | kid, tar }
    }

    /// Reads that of a packet which starts at CPL.
    pub fn of(packet: &[u8]) -> Result<Self, PacketError> {
        packet
            .get(3..)
            .and_then(Self::from_bytes)
            .ok_or(PacketError::Malformed("it ends within its header"))
    }

    /// The key set whose keys or counter the packet and its receipt need, if any.
    pub fn key_set(&self) -> Result<Option<u8>, PacketError> {
        let Self { spi, kic, kid, .. } = *self;
        let has_receipt = spi.wants_receipt(true);
        let ciphers = spi.is_ciphered() || has_receipt && spi.is_receipt_ciphered();
        let signs = spi.integrity() >= Integrity::Checksum
            || has_receipt && spi.receipt_integrity() >= Integrity::Checksum;
        match (ciphers, signs) {
            (true, true) if kic >> 4 != kid >> 4 => Err(PacketError::MixedKeySets),
            (true, _) => Ok(Some(kic >> 4)),
            _ => Ok((signs || spi.counter() >= CounterMode::Higher).then_some(kid >> 4)),
        }
    }
}
