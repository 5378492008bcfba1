//! Commands, responses and envelopes from the test sequences of TS 102 384.

use serde_json::{Value, json};
use stkit_api::wire::Object;
use stkit_api::wire::command::ProactiveCommand;
use stkit_api::wire::envelope::Envelope;
use stkit_api::wire::{Decode, Hex, Message, MessageKind, TerminalResponse};

use crate::{Verdict, bytes, ensure};

pub(crate) fn check(vector: &Value) -> Verdict {
    let bytes = bytes(vector, "hex")?;
    if vector["malformed"] == true {
        return ensure(ProactiveCommand::decode(&bytes).is_err(), "it is not refused");
    }

    let message = Message::decode(&bytes)?;
    for object in message.objects() {
        ensure(!matches!(object.value(), Object::Unknown(_)), format!("no type for {object}"))?;
        ensure(object.is_regular(), format!("the typed value writes other bytes: {object}"))?;
    }
    let encoded = message.to_bytes()?;
    ensure(encoded == bytes, format!("it encodes as {}", Hex(&encoded)))?;

    for (key, expected) in vector["expect"].as_object().ok_or("it has no `expect`")? {
        let actual = field(&message, key);
        ensure(actual == *expected, format!("`{key}` is {actual}, and not {expected}"))?;
    }

    let (kind, rebuilt) = through_named_fields(message.kind(), &bytes)?;
    ensure(vector["kind"] == kind, format!("it is read as a {kind}"))?;
    let (before, after) = (contents(&message), contents(&Message::decode(&rebuilt)?));
    ensure(before == after, format!("its named fields hold {after:?}, and not {before:?}"))
}

fn through_named_fields(kind: MessageKind, bytes: &[u8]) -> Verdict<(&'static str, Vec<u8>)> {
    Ok(match kind {
        MessageKind::Command => {
            ("command", ProactiveCommand::to_bytes(&ProactiveCommand::decode(bytes)?.command)?)
        }
        MessageKind::Response => ("response", TerminalResponse::decode(bytes)?.to_bytes()?),
        MessageKind::Envelope(_) => ("envelope", Envelope::decode(bytes)?.to_bytes()?),
    })
}

/// What named fields have to keep. Order, flags and the command's number are theirs to choose.
fn contents(message: &Message) -> Vec<String> {
    let values = message.objects().iter().map(|object| match object.value() {
        Object::CommandDetails(details) => format!("{:?}", (details.command, details.qualifier)),
        value => format!("{value:?}"),
    });
    let mut values: Vec<_> = values.collect();
    values.sort();
    values
}

/// The value that the vectors call `key`.
fn field(message: &Message, key: &str) -> Value {
    let mut values = message.objects().iter().filter_map(|object| {
        Some(match (key, object.value()) {
            ("qualifier", Object::CommandDetails(details)) => json!(details.qualifier),
            ("text", Object::Text(text)) | ("default_text", Object::DefaultText(text)) => {
                json!(**text)
            }
            ("alpha", Object::Alpha(alpha)) => json!(**alpha),
            ("min_len", Object::ResponseLength(length)) => json!(length.min),
            ("max_len", Object::ResponseLength(length)) => json!(length.max),
            ("items", Object::Item(Some(item))) => json!({ "id": item.id.0, "text": *item.text }),
            ("url", Object::Url(url)) => json!(url),
            ("result", Object::Result(result)) => json!(result.general.0),
            ("item", Object::ItemId(item)) => json!(item.0),
            _ => return None,
        })
    });
    if key == "items" { values.collect() } else { values.next().unwrap_or_default() }
}
