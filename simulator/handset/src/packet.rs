use stkit_api::install::Tar;
use stkit_api::wire::secured::{Keys, Spi};

/// How a secured packet travels to the card.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Carrier {
    /// In short messages that the phone hands straight to the card.
    #[default]
    Download,
    /// In short messages that the phone stores in EF_SMS.
    Record,
    /// In one cell broadcast page.
    Broadcast,
}

/// A secured packet for the network to send. What is left unsaid is done right.
///
/// ```
/// # use stkit_api::{install::Tar, wire::secured::Spi};
/// # use stkit_handset::Packet;
/// let replayed = Packet::new(Tar([0xC0, 0x00, 0x01]), "Hello").counter(1);
/// let unsecured = Packet::new(Tar([0xC0, 0x00, 0x01]), "Hello").spi(Spi([0x00, 0x01]));
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Packet {
    /// The application that it is for.
    pub tar: Tar,
    /// The application's data.
    pub data: Vec<u8>,
    /// Its security. By default that is [`Spi::FULL`] with a key set, and else none but a receipt.
    pub spi: Option<Spi>,
    /// The number of its key set.
    pub key_set: Option<u8>,
    /// Keys other than those that the network has for that key set.
    pub keys: Option<Keys>,
    /// A counter other than the next.
    pub counter: Option<u64>,
    /// How it travels.
    pub carrier: Carrier,
}

impl Packet {
    /// A packet with this data for this TAR.
    pub fn new(tar: Tar, data: impl Into<Vec<u8>>) -> Self {
        let (spi, key_set, keys, counter, carrier) = Default::default();
        Self { tar, data: data.into(), spi, key_set, keys, counter, carrier }
    }

    /// Secures it so.
    #[must_use]
    pub fn spi(self, spi: Spi) -> Self {
        Self { spi: Some(spi), ..self }
    }

    /// Uses this key set.
    #[must_use]
    pub fn key_set(self, key_set: u8) -> Self {
        Self { key_set: Some(key_set), ..self }
    }

    /// Uses these keys, and not the network's.
    #[must_use]
    pub fn keys(self, keys: Keys) -> Self {
        Self { keys: Some(keys), ..self }
    }

    /// Uses this counter, and not the next.
    #[must_use]
    pub fn counter(self, counter: u64) -> Self {
        Self { counter: Some(counter), ..self }
    }

    /// Sends it this way.
    #[must_use]
    pub fn carrier(self, carrier: Carrier) -> Self {
        Self { carrier, ..self }
    }
}
