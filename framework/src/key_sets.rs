//! The keys for secured packets, and their counters (TS 102 225 §5.1.4).

use alloc::vec::Vec;

use serde::{Deserialize, Serialize};
use stkit_api::install::{ParameterError, Tar};
use stkit_api::wire::secured::{
    Algorithm, CommandPacket, CounterMode, Header, Keys, MAX_COUNTER, PacketError, Spi,
};

/// SEC-7: checksum, ciphering, and a counter that does not pass for a rising one. So a packet of the
/// card's cannot be played back to an application that demands that.
const OUTGOING: Spi = Spi([0x0E, 0x00]);

/// A key set of the card, as its issuer knows it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct KeySetInfo {
    /// Its number, 1 to 15.
    pub number: u8,
    /// Its keys.
    pub keys: Keys,
    /// The counter of the last packet that the card accepted.
    pub received: u64,
    /// The counter of the last packet that an applet made.
    pub sent: u64,
}

/// A key set in a card image.
#[derive(Serialize, Deserialize)]
pub(crate) struct StoredKeySet {
    number: u8,
    algorithm: Algorithm,
    #[serde(with = "serde_bytes")]
    kic: Vec<u8>,
    #[serde(with = "serde_bytes")]
    kid: Vec<u8>,
    received: u64,
    sent: u64,
}

/// In the order of their numbers.
pub(crate) struct KeySets(Vec<KeySetInfo>);

impl Default for KeySets {
    /// Test values, public on purpose: the bytes from `00` to `7F`, in order.
    fn default() -> Self {
        let bytes: [u8; 128] = core::array::from_fn(|i| i as u8);
        let mut all = Vec::with_capacity(4);
        for (both, number) in bytes.chunks(32).zip(1..) {
            let algorithm = if number == 1 { Algorithm::TripleDes } else { Algorithm::Aes };
            let keys = Keys::new(algorithm, &both[..16], &both[16..]);
            all.extend(keys.map(|keys| KeySetInfo { number, keys, received: 0, sent: 0 }));
        }
        Self(all)
    }
}

impl KeySets {
    pub(crate) fn all(&self) -> &[KeySetInfo] {
        &self.0
    }

    pub(crate) fn get_mut(&mut self, number: u8) -> Option<&mut KeySetInfo> {
        self.0.iter_mut().find(|key_set| key_set.number == number)
    }

    /// New keys start with new counters.
    pub(crate) fn put(
        &mut self,
        number: u8,
        keys: Keys,
    ) -> Result<&mut KeySetInfo, ParameterError> {
        if !(1..=15).contains(&number) {
            return Err(ParameterError::new("key set", "its number is 1 to 15"));
        }
        self.0.retain(|other| other.number != number);
        let place = self.0.partition_point(|other| other.number < number);
        self.0.insert(place, KeySetInfo { number, keys, received: 0, sent: 0 });
        Ok(&mut self.0[place])
    }

    pub(crate) fn store(&self) -> Vec<StoredKeySet> {
        let stored = self.0.iter().map(|&KeySetInfo { number, ref keys, received, sent }| {
            let (algorithm, kic, kid) = (keys.algorithm(), keys.kic().into(), keys.kid().into());
            StoredKeySet { number, algorithm, kic, kid, received, sent }
        });
        stored.collect()
    }

    pub(crate) fn restore(stored: Vec<StoredKeySet>) -> Result<Self, ParameterError> {
        let mut all = Self(Vec::new());
        for StoredKeySet { number, algorithm, kic, kid, received, sent } in stored {
            let key_set = all.put(number, Keys::new(algorithm, &kic, &kid)?)?;
            (key_set.received, key_set.sent) = (received.min(MAX_COUNTER), sent.min(MAX_COUNTER));
        }
        Ok(all)
    }
}

impl KeySetInfo {
    /// SEC-2: checks a counter, and stores it if the packet `counts`.
    pub(crate) fn accept(
        &mut self,
        mode: CounterMode,
        counter: u64,
        counts: bool,
    ) -> Result<(), PacketError> {
        match self.received {
            _ if mode < CounterMode::Higher => return Ok(()),
            MAX_COUNTER => return Err(PacketError::CounterBlocked),
            last if counter <= last => return Err(PacketError::CounterLow(counter, last)),
            last if mode == CounterMode::Next && counter > last + 1 => {
                return Err(PacketError::CounterHigh(counter, last));
            }
            _ if counts => self.received = counter,
            _ => {}
        }
        Ok(())
    }

    /// Makes the next packet from the card.
    pub(crate) fn seal(&mut self, tar: Tar, data: &[u8]) -> Result<(Vec<u8>, u64), PacketError> {
        let header = Header::new(OUTGOING, tar, self.number, &self.keys);
        let packet = CommandPacket { header, counter: self.sent + 1, data: data.into() }
            .seal(Some(&self.keys))?;
        self.sent += 1;
        Ok((packet, self.sent))
    }
}
