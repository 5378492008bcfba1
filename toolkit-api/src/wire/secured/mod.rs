//! Secured packets (GSM 03.48, TS 102 225): commands, and their proofs of receipt.
//!
//! The card and the simulated network use this. An applet has no keys, and needs none of it but
//! the [`Header`].

mod header;
mod keys;
mod layout;
mod status;

use alloc::vec::Vec;

pub use header::{CounterMode, Header, Integrity, Spi};
pub use keys::{Algorithm, Keys};
use layout::{Fields, Layout};
pub use status::{MAX_COUNTER, PacketError, ReceiptStatus};

use super::Value;
use crate::wire::identifiers::Tar;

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
    pub const USER_DATA_HEADER: [u8; 3] = layout::RECEIPT_PREFIX;

    /// The packet from RPL on, secured as the header of its `command` asks.
    pub fn seal(&self, command: &Header, keys: Option<&Keys>) -> Result<Vec<u8>, PacketError> {
        let fields = Fields { counter: self.counter, status: Some(self.status), data: &self.data };
        Layout::of_response(command, keys).seal(&self.tar.0, fields)
    }

    /// The TAR of a packet that starts at RPL.
    #[doc(hidden)]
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
