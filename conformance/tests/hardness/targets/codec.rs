//! What is read has to be written again, and to read the same.

use stkit::api::wire::command::ProactiveCommand;
use stkit::api::wire::envelope::{Envelope, Verdict};
use stkit::api::wire::sdp::{AttributeList, Element, FoundService, Uuid};
use stkit::api::wire::{Decode, Message, TerminalResponse, Value};

use super::{show, tagged};

/// A message as it is, and with the length put in behind its first byte.
pub fn messages(input: &[u8]) {
    message(input);
    if let [tag, list @ ..] = input {
        message(&tagged(*tag, list));
    }
}

fn message(bytes: &[u8]) {
    match Message::decode(bytes) {
        Ok(message) => {
            show(message.name());
            message.objects().iter().for_each(show);
            assert_eq!(message.to_bytes().unwrap(), bytes);
        }
        Err(error) => show(error),
    }
    // The typed forms keep the meaning, and not the spelling.
    if let Ok(fetched) = ProactiveCommand::decode(bytes)
        && let Ok(written) = ProactiveCommand::to_bytes(&fetched.command)
    {
        ProactiveCommand::decode(&written).unwrap();
    }
    if let Ok(envelope) = Envelope::decode(bytes)
        && let Ok(written) = envelope.to_bytes()
    {
        Envelope::decode(&written).unwrap();
    }
    if let Ok(response) = TerminalResponse::decode(bytes)
        && let Ok(written) = response.to_bytes()
    {
        TerminalResponse::decode(&written).unwrap();
    }
    Verdict::decode(bytes).ok();
}

/// A data element, a service record, and the result of a search.
pub fn sdp(input: &[u8]) {
    if let Some(element) = Element::decode(input) {
        element.holds(Uuid::SERIAL_PORT);
        assert_eq!(Element::decode(&element.encode()), Some(element));
    }
    if let Some(record) = AttributeList::decode(input) {
        let classes = Vec::from_iter(record.classes());
        show(format_args!("{:?}", (record.handle(), record.name(), record.rfcomm_channel())));
        record.matches(classes);
        assert_eq!(AttributeList::decode(&record.encode()).as_ref(), Some(&record));
        record.with_rfcomm(1).with_name("x").encode();
    }
    if let Some(found) = FoundService::from_bytes(input)
        && let Ok(written) = found.to_bytes()
    {
        // Writing may cut the name, which grows when its bytes are no UTF-8.
        let again = FoundService::from_bytes(&written).unwrap();
        assert!(found.name.starts_with(&again.name));
        assert_eq!(
            (again.address, again.handle, again.class),
            (found.address, found.handle, found.class)
        );
    }
}
