//! APDUs in words.

use std::fmt::{self, Write};

use stkit_api::wire::apdu::{Apdu, Instruction};
use stkit_api::wire::envelope::{EnvelopeType, Verdict};
use stkit_api::wire::object::Object;
use stkit_api::wire::{DecodeError, Hex, Message, MessageKind, Tlvs, split_ber};
use stkit_api::{Facility, MeProfile};
use stkit_handset::{Activity, Exchange};

use crate::Entry;
use crate::text::printable;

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

/// Ends the current line with the name of a message, and adds a line for each of its objects.
fn write_message(out: &mut String, message: Result<Message, DecodeError>) -> fmt::Result {
    match message {
        Ok(message) => {
            write!(out, ": {}", message.name())?;
            message.objects().iter().try_for_each(|object| write!(out, "\n      {object}"))
        }
        Err(error) => write!(out, ": malformed, since {error}"),
    }
}

fn write_command(out: &mut String, command: &[u8]) -> fmt::Result {
    let Some(apdu) = Apdu::parse(command) else {
        return write!(out, "→ no APDU, since its lengths disagree\n      [{}]", Hex(command));
    };
    write!(out, "→ {}", apdu.instruction)?;
    if apdu.instruction == Instruction::TERMINAL_PROFILE {
        write!(out, ": {} facilities", facilities(apdu.data).len())?;
    }
    message_in(&apdu).map_or(Ok(()), |message| write_message(out, message))?;
    write!(out, "\n      [{}]", Hex(command))
}

fn write_response(
    out: &mut String,
    Exchange { command, data, status, .. }: &Exchange,
) -> fmt::Result {
    write!(out, "\n← {status}")?;
    if data.is_empty() {
        return Ok(());
    }
    match command.get(1).copied().map(Instruction) {
        Some(Instruction::FETCH) => {
            write_message(out, Message::decode_as(MessageKind::Command, data))?
        }
        // A response packet starts with 02 as well, but its second byte is no length.
        Some(Instruction::GET_RESPONSE | Instruction::ENVELOPE) => {
            if let (Ok(verdict), Ok((_, list))) = (Verdict::decode(data), split_ber(data)) {
                write!(out, ": {}", verdict.decision)?;
                for tlv in Tlvs::new(list).flatten() {
                    let name = tlv.tag.name().unwrap_or("unknown object");
                    write!(out, "\n      {name}: {}", Object::decode(tlv.tag, tlv.value))?;
                }
            }
        }
        _ => {}
    }
    write!(out, "\n      [{}]", Hex(data))
}

impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut out = String::new();
        match &self.activity {
            Activity::Exchange(exchange) => write_command(&mut out, &exchange.command)?,
            other => write!(out, "  phone: {other}")?,
        }
        for observation in &self.observations {
            let mark = if observation.is_failure() { "! " } else { "  " };
            write!(out, "\n{mark}card: {observation}")?;
        }
        if let Activity::Exchange(exchange) = &self.activity {
            write_response(&mut out, exchange)?;
        }
        f.write_str(&printable(&out))
    }
}
