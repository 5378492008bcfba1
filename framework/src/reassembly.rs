//! Joins the parts of concatenated short messages (SMS-9 to SMS-11).

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use stkit_api::wire::Value;
use stkit_api::wire::alphabet::Alphabet;
use stkit_api::wire::object::Address;
use stkit_api::wire::sms::{Content, Element, Part, Tpdu};

use crate::Dropped;

/// How many messages may be incomplete at once. The oldest gives way.
const MAX_MESSAGES: usize = 4;
/// With this, a whole message fits in the EnvelopeHandler.
const MAX_PARTS: u8 = 64;

/// The bit of the first byte that says that there is a user data header.
const HAS_HEADER: u8 = 0x40;

#[derive(Clone, Default)]
pub(crate) struct Reassembly(Vec<Message>);

#[derive(Clone)]
struct Message {
    key: Key,
    parts: BTreeMap<u8, Payload>,
}

/// GSM 03.40 §9.2.3.24.1: what the parts of one message have in common.
#[derive(Clone, PartialEq)]
struct Key {
    sender: Address,
    reference: u16,
    total: u8,
}

#[derive(Clone)]
struct Payload {
    /// Without the concatenation elements.
    header: Vec<Element>,
    data: Vec<u8>,
}

/// One part, as it has just come.
pub(crate) struct Segment<'a> {
    /// The TPDU up to TP-UDL.
    fields: &'a [u8],
    key: Key,
    number: u8,
    payload: Payload,
}

impl<'a> Segment<'a> {
    /// `None` for a message that is whole, and for packed text, which is delivered part by part.
    pub(crate) fn of(tpdu: &'a [u8]) -> Option<Self> {
        let Tpdu::Deliver(message) = Tpdu::from_bytes(tpdu)? else { return None };
        let Part { reference, total, number } = message.content.part()?;
        let Content { dcs, mut header, .. } = message.content;
        header.retain(|element| !element.is_concatenation());
        let (fields, rest) = tpdu.split_at(Tpdu::user_data_length_offset(tpdu)?);
        let [udl, header_len, ..] = *rest else { return None };
        let data = rest.get(2 + usize::from(header_len)..=udl.into())?.to_vec();
        let key = Key { sender: message.from, reference, total };
        let segment = Self { fields, key, number, payload: Payload { header, data } };
        (dcs.alphabet() != Alphabet::Packed && udl <= 140).then_some(segment)
    }
}

impl Reassembly {
    /// The whole TPDU, if this part is the last one missing. Nothing changes yet.
    pub(crate) fn complete(&self, segment: &Segment<'_>) -> Option<Vec<u8>> {
        let kept = self.0.iter().find(|message| message.key == segment.key);
        let part = |number| match number == segment.number {
            true => Some(&segment.payload),
            false => kept?.parts.get(&number),
        };
        let parts: Vec<_> = (1..=segment.key.total).map(part).collect::<Option<_>>()?;
        // The first part's header speaks for the message (GSM 03.48 §6.3).
        let header = parts.first()?.header.to_bytes().ok()?;
        let mut user_data: Vec<u8> =
            (!header.is_empty()).then_some(header.len() as u8).into_iter().collect();
        user_data.extend(&header);
        user_data.extend(parts.iter().flat_map(|part| &part.data));

        // SMS-10, SMS-11.
        let mut tpdu = [segment.fields, &[user_data.len() as u8], &user_data].concat();
        if header.is_empty() {
            tpdu[0] &= !HAS_HEADER;
        }
        Some(tpdu)
    }

    /// Lets go of the message that this part has completed.
    pub(crate) fn forget(&mut self, segment: &Segment<'_>) {
        self.0.retain(|message| message.key != segment.key);
    }

    /// Keeps a part for later, and says if anything had to go.
    pub(crate) fn keep(
        &mut self,
        Segment { key, number, payload, .. }: Segment<'_>,
    ) -> Option<Dropped> {
        if key.total > MAX_PARTS {
            return Some(Dropped::TooManyParts(key.total));
        }
        if let Some(message) = self.0.iter_mut().find(|message| message.key == key) {
            message.parts.insert(number, payload);
            return None;
        }
        self.0.push(Message { key, parts: [(number, payload)].into() });
        (self.0.len() > MAX_MESSAGES).then(|| Dropped::Incomplete(self.0.remove(0).key.reference))
    }
}
