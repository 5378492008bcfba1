//! APDUs in words.

use std::fmt;
use std::ops::Range;

use stkit_api::wire::Object;
use stkit_api::wire::apdu::{Apdu, Instruction};
use stkit_api::wire::envelope::{EnvelopeType, Verdict};
use stkit_api::wire::{DataObject, DecodeError, Hex, Message, MessageKind, Tlvs, split_ber};
use stkit_api::{Facility, MeProfile};
use stkit_handset::{Activity, Exchange};

use crate::Entry;
use crate::text::printable;

/// The class, the instruction, P1, P2 and the length.
pub(crate) const HEADER_LEN: usize = 5;

/// The toolkit message in the data of a command APDU, if its instruction has one.
pub(crate) fn message_in(apdu: &Apdu<'_>) -> Option<Result<Message, DecodeError>> {
    let kind = match (apdu.instruction, apdu.data.first()?) {
        (Instruction::TERMINAL_RESPONSE, _) => MessageKind::Response,
        (Instruction::ENVELOPE, &tag) => MessageKind::Envelope(EnvelopeType(tag)),
        _ => return None,
    };
    Some(Message::decode_as(kind, apdu.data))
}

/// The facilities that the data of TERMINAL PROFILE offers.
pub(crate) fn facilities(profile: &[u8]) -> Vec<Facility> {
    let profile = MeProfile::new(profile).unwrap_or_default();
    Facility::KNOWN.iter().copied().filter(|&facility| profile.check(facility)).collect()
}

/// A command APDU or its response, decoded.
pub(crate) struct Decoded {
    pub title: String,
    /// Each data object, and where it is in the bytes.
    pub objects: Vec<(String, Range<usize>)>,
}

impl Decoded {
    fn plain(title: impl ToString) -> Self {
        Self { title: title.to_string(), objects: Vec::new() }
    }

    /// Adds a message that starts at `offset`.
    fn with(mut self, message: Result<Message, DecodeError>, offset: usize) -> Self {
        match message {
            Ok(message) => {
                self.title += &format!(": {}", message.name());
                let placed = |object: &DataObject| {
                    (object.to_string(), offset + object.span().start..offset + object.span().end)
                };
                self.objects = message.objects().iter().map(placed).collect();
            }
            Err(error) => self.title += &format!(": malformed, since {error}"),
        }
        self
    }

    pub(crate) fn command(bytes: &[u8]) -> Self {
        let Some(apdu) = Apdu::parse(bytes) else {
            return Self::plain("no APDU, since its lengths disagree");
        };
        match (apdu.instruction, message_in(&apdu)) {
            (name @ Instruction::TERMINAL_PROFILE, _) => {
                Self::plain(format_args!("{name}: {} facilities", facilities(apdu.data).len()))
            }
            (name, Some(message)) => Self::plain(name).with(message, HEADER_LEN),
            (name, None) => Self::plain(name),
        }
    }

    pub(crate) fn response(Exchange { command, data, status, .. }: &Exchange) -> Self {
        let mut decoded = Self::plain(status);
        match command.get(1).copied().map(Instruction).filter(|_| !data.is_empty()) {
            Some(Instruction::FETCH) => {
                return decoded.with(Message::decode_as(MessageKind::Command, data), 0);
            }
            // A response packet starts with 02 as well, but its second byte is no length.
            Some(Instruction::GET_RESPONSE | Instruction::ENVELOPE) => {
                if let (Ok(verdict), Ok((_, list))) = (Verdict::decode(data), split_ber(data)) {
                    decoded.title += &format!(": {}", verdict.decision);
                    let offset = data.len() - list.len();
                    decoded.objects.extend(Tlvs::new(list).flatten().map(|tlv| {
                        let name = tlv.tag.name().unwrap_or("unknown object");
                        (
                            format!("{name}: {}", Object::decode(tlv.tag, tlv.value)),
                            offset + tlv.offset..offset + tlv.end(),
                        )
                    }));
                }
            }
            _ => {}
        }
        decoded
    }

    fn lines(&self, arrow: char, bytes: &[u8]) -> Vec<String> {
        let objects = self.objects.iter().map(|(object, _)| format!("      {object}"));
        let bytes = (!bytes.is_empty()).then(|| format!("      [{}]", Hex(bytes)));
        [format!("{arrow} {}", self.title)].into_iter().chain(objects).chain(bytes).collect()
    }
}

impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = match &self.activity {
            Activity::Exchange(exchange) => {
                Decoded::command(&exchange.command).lines('→', &exchange.command)
            }
            other => vec![format!("  phone: {other}")],
        };
        for observation in &self.observations {
            let mark = if observation.is_failure() { "! " } else { "  " };
            lines.push(format!("{mark}card: {observation}"));
        }
        if let Activity::Exchange(exchange) = &self.activity {
            lines.extend(Decoded::response(exchange).lines('←', &exchange.data));
        }
        f.write_str(&printable(&lines.join("\n")))
    }
}
