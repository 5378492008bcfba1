//! Keys, and the ciphers that they go with (TS 102 225 §5.1.2, §5.1.3).

use alloc::vec::Vec;
use core::fmt;

use aes::{Aes128, Aes192, Aes256};
use cbc::cipher::block_padding::NoPadding;
use cbc::cipher::{BlockModeDecrypt, BlockModeEncrypt, KeyInit, KeyIvInit};
use cmac::{Cmac, Mac};
use des::{Des, TdesEde2, TdesEde3};
use serde::{Deserialize, Serialize};

use super::PacketError;
use crate::wire::identifiers::ParameterError;

/// DES in ECB mode, as the low four bits of KIc name it.
const DES_ECB: u8 = 0x0D;

/// The cipher that a key set is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Algorithm {
    /// Single DES, with keys of 8 bytes. It is broken, and here only because old cards use it.
    #[serde(rename = "des")]
    Des,
    /// Triple DES, with keys of 16 or 24 bytes.
    #[serde(rename = "3des")]
    TripleDes,
    /// AES, with keys of 16, 24 or 32 bytes.
    #[serde(rename = "aes")]
    Aes,
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Des => "DES",
            Self::TripleDes => "3DES",
            Self::Aes => "AES",
        })
    }
}

/// The two keys of a key set. `{:?}` does not show them.
#[derive(Clone)]
pub struct Keys {
    algorithm: Algorithm,
    kic: heapless::Vec<u8, 32>,
    kid: heapless::Vec<u8, 32>,
}

/// Evaluates `$body` with `$cipher` as the block cipher of the keys.
macro_rules! with_cipher {
    ($keys:ident, $cipher:ident => $body:expr) => {
        with_cipher!($keys, $cipher => $body; Des 8 Des, TripleDes 16 TdesEde2, TripleDes 24 TdesEde3, Aes 16 Aes128, Aes 24 Aes192, Aes 32 Aes256)
    };
    ($keys:ident, $cipher:ident => $body:expr; $($algorithm:ident $len:literal $type:ty),*) => {
        match ($keys.algorithm, $keys.kic.len()) {
            $((Algorithm::$algorithm, $len) => {
                type $cipher = $type;
                $body
            })*
            _ => None,
        }
    };
}

impl Keys {
    /// Takes the key for ciphering and the one for checksums, which have to be of one length.
    pub fn new(algorithm: Algorithm, kic: &[u8], kid: &[u8]) -> Result<Self, ParameterError> {
        let (lengths, problem): (&[usize], _) = match algorithm {
            Algorithm::Des => (&[8], "for DES, both have 8 bytes"),
            Algorithm::TripleDes => (&[16, 24], "for triple DES, both have 16 bytes, or both 24"),
            Algorithm::Aes => (&[16, 24, 32], "for AES, both have 16 bytes, both 24, or both 32"),
        };
        let key = |key: &[u8]| {
            let fitting = heapless::Vec::from_slice(key).ok();
            let fitting =
                fitting.filter(|_| key.len() == kic.len() && lengths.contains(&key.len()));
            fitting.ok_or(ParameterError { field: "keys", problem })
        };
        Ok(Self { algorithm, kic: key(kic)?, kid: key(kid)? })
    }

    /// The cipher.
    pub fn algorithm(&self) -> Algorithm {
        self.algorithm
    }

    /// The key for ciphering.
    pub fn kic(&self) -> &[u8] {
        &self.kic
    }

    /// The key for checksums.
    pub fn kid(&self) -> &[u8] {
        &self.kid
    }

    /// Deciphers whole blocks in place, with the algorithm that `kic` names.
    pub fn decipher(&self, kic: u8, data: &mut [u8]) -> Result<(), PacketError> {
        self.cipher(kic, data, false)
    }

    /// The low four bits of KIc and KID.
    pub(super) fn code(&self) -> u8 {
        match (self.algorithm, self.kic.len()) {
            (Algorithm::Des, _) => 0x01,
            (Algorithm::TripleDes, 16) => 0x05,
            (Algorithm::TripleDes, _) => 0x09,
            (Algorithm::Aes, _) => 0x02,
        }
    }

    /// A packet may not pick another cipher: single DES with half of a triple key would give it away.
    fn check_code(&self, identifier: u8) -> Result<(), PacketError> {
        if [0, self.code()].contains(&(identifier & 0x0F)) {
            Ok(())
        } else {
            Err(PacketError::Algorithm)
        }
    }

    pub(super) fn block_len(&self) -> usize {
        if self.algorithm == Algorithm::Aes { 16 } else { 8 }
    }

    /// Ciphers or deciphers whole blocks.
    pub(super) fn cipher(
        &self,
        kic: u8,
        data: &mut [u8],
        forward: bool,
    ) -> Result<(), PacketError> {
        // ECB is CBC that starts anew with each block.
        let run = match (self.algorithm, kic & 0x0F) {
            (Algorithm::Des, DES_ECB) => 8,
            _ => self.check_code(kic).map(|()| data.len().max(1))?,
        };
        data.chunks_mut(run)
            .try_for_each(|run| self.cbc(&self.kic, run, forward).ok_or(PacketError::Ciphering))
    }

    fn cbc(&self, key: &[u8], data: &mut [u8], forward: bool) -> Option<()> {
        let (iv, len) = (&[0; 16][..self.block_len()], data.len());
        with_cipher!(self, Cipher => if forward {
            cbc::Encryptor::<Cipher>::new_from_slices(key, iv).ok()?.encrypt_padded::<NoPadding>(data, len).ok().map(drop)
        } else {
            cbc::Decryptor::<Cipher>::new_from_slices(key, iv).ok()?.decrypt_padded::<NoPadding>(data).ok().map(drop)
        })
    }

    /// The first eight bytes of the CMAC for AES, and the last block of CBC for the DES family.
    pub(super) fn checksum(&self, kid: u8, mut input: Vec<u8>) -> Result<Vec<u8>, PacketError> {
        self.check_code(kid)?;
        let sum = if self.algorithm == Algorithm::Aes {
            with_cipher!(self, Cipher => <Cmac<Cipher> as KeyInit>::new_from_slice(&self.kid).ok().map(|mac| {
                mac.chain_update(&input).finalize().into_bytes()[..8].to_vec()
            }); Aes 16 Aes128, Aes 24 Aes192, Aes 32 Aes256)
        } else {
            input.resize(input.len().next_multiple_of(8), 0);
            self.cbc(&self.kid, &mut input, true)
                .and_then(|()| Some(input.last_chunk::<8>()?.to_vec()))
        };
        sum.ok_or(PacketError::Algorithm)
    }
}

impl fmt::Debug for Keys {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Keys").field("algorithm", &self.algorithm).finish_non_exhaustive()
    }
}
