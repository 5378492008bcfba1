//! The network's end of secured packets: it makes them, and checks what the card sends (GSM 03.48).

use std::collections::BTreeMap;

use stkit_api::wire::object::Address;
use stkit_api::wire::secured::{
    CommandPacket, CounterMode, Header, Keys, PacketError, ResponsePacket, Spi,
};
use stkit_api::wire::sms::{Body, Content, Element, ProtocolId, Submit};

use super::Handset;
use crate::{Activity, Carrier, Error, Packet, Result};

/// The short code that packets come from.
const OPERATOR: &str = "7000";
/// The first message identifier of formatted broadcast pages.
const CHANNEL: u16 = 0x1080;
/// How many messages of the card's may be incomplete at once. The oldest gives way.
const MAX_INCOMPLETE: usize = 16;
/// For how many TARs it remembers how the receipt is secured. The oldest gives way.
const MAX_AWAITED: usize = 256;

#[derive(Default)]
pub(super) struct Operator {
    key_sets: BTreeMap<u8, KeySet>,
    /// How the last packet for each TAR was secured, which is how its receipt is.
    awaited: Vec<(Header, Option<Keys>)>,
    incomplete: Vec<Incomplete>,
}

struct KeySet {
    keys: Keys,
    sent: u64,
    received: u64,
}

struct Incomplete {
    /// The receiver, the reference and the count of parts.
    key: (Address, u16, u8),
    parts: BTreeMap<u8, Content>,
}

impl Handset {
    /// Tells the network one of the card's key sets, and the last counter that the card accepted.
    pub fn set_key_set(&mut self, number: u8, keys: Keys, counter: u64) {
        let is_same =
            |known: &KeySet| (known.keys.kic(), known.keys.kid()) == (keys.kic(), keys.kid());
        let known = self.operator.key_sets.remove(&number).filter(is_same);
        let (sent, received) = known.map_or((0, 0), |known| (known.sent, known.received));
        self.operator.key_sets.insert(number, KeySet { keys, sent: sent.max(counter), received });
    }

    /// Has the network send a secured packet. The card's receipt is an [`Activity::Receipt`].
    pub fn receive_packet(&mut self, packet: Packet) -> Result<()> {
        let (number, carrier) = (packet.key_set.unwrap_or(0), packet.carrier);
        let known = self.operator.key_sets.get_mut(&number);
        let keys = packet.keys.or_else(|| known.as_ref().map(|known| known.keys.clone()));
        let spi = packet.spi.unwrap_or(if packet.key_set.is_some() {
            Spi::FULL
        } else {
            Spi([0x00, 0x01])
        });
        let header = match &keys {
            Some(keys) => Header::new(spi, packet.tar, number, keys),
            None => Header { spi, tar: packet.tar, kic: number << 4, kid: number << 4 },
        };
        let next =
            known.filter(|_| spi.counter() >= CounterMode::Higher && packet.counter.is_none());
        let counter = next.map_or(packet.counter.unwrap_or(0), |known| {
            known.sent += 1;
            known.sent
        });
        let sealed = CommandPacket { header, counter, data: packet.data }.seal(keys.as_ref());
        let sealed = sealed.map_err(|error| match error {
            PacketError::KeySet(_) => {
                Error::impossible("the packet needs keys, and the network has none for it")
            }
            PacketError::Malformed(why) => {
                Error::Limit(format!("the packet cannot be made: {why}"))
            }
            other => Error::impossible(format!("the packet cannot be made: {other}")),
        })?;
        let awaited = &mut self.operator.awaited;
        awaited.retain(|(earlier, _)| earlier.tar != header.tar);
        awaited.drain(..awaited.len().saturating_sub(MAX_AWAITED - 1));
        awaited.push((header, keys));

        let protocol = match carrier {
            Carrier::Broadcast => return self.receive_broadcast(CHANNEL, &sealed),
            Carrier::Download => ProtocolId::SIM_DOWNLOAD,
            Carrier::Record => ProtocolId::PLAIN,
        };
        let header = vec![Element::COMMAND_PACKET];
        self.receive_sms(OPERATOR, Content { protocol, header, ..Content::for_card(sealed) })
    }

    /// Looks for a receipt in the data of a delivery report.
    pub(super) fn inspect_report(&mut self, data: &[u8]) {
        if let Some(packet) = data.strip_prefix(&ResponsePacket::USER_DATA_HEADER) {
            let activity = self.operator.open_receipt(packet);
            self.link.note(activity.unwrap_or_else(Activity::BadPacket));
        }
    }

    /// Looks for a packet in a message that has gone out.
    pub(super) fn inspect_message(&mut self, message: &Submit) {
        let Some((header, mut data)) = self.operator.join(message) else { return };
        let activity = if header.contains(&Element::RESPONSE_PACKET) {
            self.operator.open_receipt(&data)
        } else if header.contains(&Element::COMMAND_PACKET) {
            self.operator
                .open_command(&mut data)
                .map(|packet| Activity::Packet(message.to.clone(), packet))
        } else {
            return;
        };
        self.link.note(activity.unwrap_or_else(Activity::BadPacket));
    }
}

impl Operator {
    /// The first header and all the data, once a message of data is whole.
    fn join(&mut self, Submit { to, content, .. }: &Submit) -> Option<(Vec<Element>, Vec<u8>)> {
        let parts = match content.part() {
            None => vec![content.clone()],
            Some(part) => {
                let key = (to.clone(), part.reference, part.total);
                let known = self.incomplete.iter().position(|message| message.key == key);
                let mut parts =
                    known.map(|index| self.incomplete.remove(index).parts).unwrap_or_default();
                parts.insert(part.number, content.clone());
                if parts.len() < part.total.into() {
                    self.incomplete
                        .drain(..self.incomplete.len().saturating_sub(MAX_INCOMPLETE - 1));
                    self.incomplete.push(Incomplete { key, parts });
                    return None;
                }
                parts.into_values().collect()
            }
        };
        let data = parts.iter().map(|part| match &part.body {
            Body::Data(data) => Some(&data[..]),
            Body::Text(_) => None,
        });
        Some((parts.first()?.header.clone(), data.collect::<Option<Vec<_>>>()?.concat()))
    }

    fn open_receipt(&self, packet: &[u8]) -> Result<Activity, PacketError> {
        let awaited = ResponsePacket::tar_of(packet)
            .and_then(|tar| self.awaited.iter().find(|(header, _)| header.tar == tar));
        // The answer to an envelope that a test made itself can be read if it has no security.
        let (header, keys) = awaited.cloned().unwrap_or_default();
        ResponsePacket::open(packet, &header, keys.as_ref()).map(Activity::Receipt)
    }

    fn open_command(&mut self, packet: &mut [u8]) -> Result<CommandPacket, PacketError> {
        let header = Header::of(packet)?;
        let number = header.key_set()?.filter(|_| header.spi.meets(CHECKSUM));
        let number = number.ok_or(PacketError::SecurityTooLow(CHECKSUM))?;
        let known = self.key_sets.get_mut(&number).ok_or(PacketError::KeySet(number))?;
        let packet = CommandPacket::open(packet, Some(&known.keys))?;
        if packet.counter <= known.received {
            return Err(PacketError::CounterLow(packet.counter, known.received));
        }
        known.received = packet.counter;
        Ok(packet)
    }
}

/// The least that the network takes from a card.
const CHECKSUM: u8 = 0x02;
