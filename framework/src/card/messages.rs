//! Short messages and broadcast pages on their way to applets (GSM 03.19 §6.2).

use alloc::vec::Vec;

use stkit_api::Event;
use stkit_api::wire::alphabet::Alphabet;
use stkit_api::wire::envelope::EnvelopeType;
use stkit_api::wire::sms::{BroadcastPage, Tpdu};
use stkit_api::wire::{Tag, Tlv, Tlvs, Value};

use super::Card;
use crate::Observation;
use crate::reassembly::Segment;
use crate::refusal::Refusal;
use crate::route::Subject;

/// How a message reached the card.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Way {
    Envelope,
    /// In a record of EF_SMS.
    Record,
    Broadcast,
}

impl Way {
    pub(super) const fn event(self, is_formatted: bool) -> Event {
        match (self, is_formatted) {
            (Self::Envelope, true) => Event::FormattedSmsPpEnv,
            (Self::Envelope, false) => Event::UnformattedSmsPpEnv,
            (Self::Record, true) => Event::FormattedSmsPpUpd,
            (Self::Record, false) => Event::UnformattedSmsPpUpd,
            (Self::Broadcast, true) => Event::FormattedSmsCb,
            (Self::Broadcast, false) => Event::UnformattedSmsCb,
        }
    }

    pub(super) const fn tag(self) -> EnvelopeType {
        match self {
            Self::Broadcast => EnvelopeType::CELL_BROADCAST_DOWNLOAD,
            _ => EnvelopeType::SMS_PP_DOWNLOAD,
        }
    }
}

impl Card {
    /// SMS-9: a part is always accepted, unless it is the last and the card is busy.
    pub(super) fn short_message(&mut self, list: &[u8], way: Way) -> Result<(), Refusal> {
        let tpdu = find(list, Tag::SMS_TPDU);
        let Some((tpdu, segment)) = tpdu.and_then(|tpdu| Some((tpdu, Segment::of(tpdu.value)?)))
        else {
            return self.whole_message(list, way);
        };
        let Some(whole) = self.parts.complete(&segment) else {
            if let Some(dropped) = self.parts.keep(segment) {
                self.runtime.observe(|| Observation::Dropped(dropped));
            }
            return Ok(());
        };
        let joined =
            [&list[..tpdu.offset], &long_tlv(list[tpdu.offset], &whole), &list[tpdu.end()..]];
        self.whole_message(&joined.concat(), way).inspect(|_| self.parts.forget(&segment))
    }

    /// SMS-1, SMS-5.
    fn whole_message(&mut self, list: &[u8], way: Way) -> Result<(), Refusal> {
        let packet = find(list, Tag::SMS_TPDU).and_then(|tpdu| {
            Some(
                tpdu.end() - tpdu.value.len() + Tpdu::command_packet_offset(tpdu.value)?
                    ..tpdu.end(),
            )
        });
        match packet {
            Some(packet) => self.secured_packet(list, packet, way),
            None => self.dispatch(Subject::Event(way.event(false)), way.tag(), list),
        }
    }

    /// SMS-14.
    pub(super) fn broadcast(&mut self, list: &[u8]) -> Result<(), Refusal> {
        let way = Way::Broadcast;
        let packet = find(list, Tag::BROADCAST_PAGE).and_then(|tlv| {
            let page = BroadcastPage::from_bytes(tlv.value)?;
            // What follows the packet only fills the page.
            let len = u16::from_bytes(&page.content).map_or(0, |len| 2 + usize::from(len));
            let start = tlv.end() - page.content.len();
            BroadcastPage::is_formatted(page.identifier).then(|| start..tlv.end().min(start + len))
        });
        match packet {
            Some(packet) => self.secured_packet(list, packet, way),
            None => self.dispatch(Subject::Event(way.event(false)), way.tag(), list),
        }
    }

    /// SMS-12: looks at the record that the terminal has just updated.
    #[cold]
    pub(super) fn notice_stored_message(&mut self, number: u8) {
        let list =
            self.runtime.files.borrow().short_messages(self.access.at).and_then(|file| {
                stored_message(number, file.records().nth(usize::from(number) - 1)?)
            });
        // Table 1 never has these events refused, and gives them no response.
        if let Some(list) = list {
            self.short_message(&list, Way::Record).ok();
        }
    }
}

fn find(list: &[u8], tag: Tag) -> Option<Tlv<'_>> {
    Tlvs::new(list).tagged(tag).next()
}

/// A TLV whose value may be longer than an APDU.
fn long_tlv(tag: u8, value: &[u8]) -> Vec<u8> {
    let head: &[u8] = match (value.len() as u16).to_be_bytes() {
        [0, len @ ..0x80] => &[tag, len],
        [0, len] => &[tag, 0x81, len],
        [high, low] => &[tag, 0x82, high, low],
    };
    [head, value].concat()
}

/// SMS-13: a record of EF_SMS (GSM 11.11 §10.5.3) as the objects of an envelope, unless it is free.
fn stored_message(number: u8, record: &[u8]) -> Option<Vec<u8>> {
    let [status, centre_len, rest @ ..] = record else { return None };
    let (centre, padded) =
        rest.split_at_checked(if *centre_len == 0xFF { 0 } else { (*centre_len).into() })?;
    let udl_at = Tpdu::user_data_length_offset(padded).filter(|_| status & 1 == 1)?;
    let udl = usize::from(padded[udl_at]);
    let is_packed = Tpdu::from_bytes(padded)?.content()?.dcs.alphabet() == Alphabet::Packed;
    let tpdu = padded.get(..=udl_at + if is_packed { (udl * 7).div_ceil(8) } else { udl })?;
    let identities = long_tlv(Tag::DEVICE_IDENTITIES.required().0, &[number, *status]);
    Some(
        [identities, long_tlv(Tag::ADDRESS.0, centre), long_tlv(Tag::SMS_TPDU.required().0, tpdu)]
            .concat(),
    )
}
