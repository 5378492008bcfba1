//! The codec against literal bytes, in both directions. The cases are our own.

mod commands;
mod envelopes;
mod properties;
mod refusals;
mod responses;
mod sdp;
mod sms;
mod text;
mod values;

use std::fmt::Debug;

use stkit_api::wire::Object;
use stkit_api::wire::{Hex, Message, Value};
use stkit_conformance::hex;

/// Puts a tag and a length in front of a list, so that no case has to count its own bytes.
fn framed(tag: u8, list: &str) -> Vec<u8> {
    let list = hex(list);
    let long_form: &[u8] = if list.len() < 0x80 { &[] } else { &[0x81] };
    [&[tag], long_form, &[list.len() as u8], &list].concat()
}

/// Each object of the message has a type, which alone is enough to write it again.
#[track_caller]
fn assert_fully_typed(bytes: &[u8]) {
    let message = Message::decode(bytes).unwrap();
    for object in message.objects() {
        assert!(object.is_regular() && !matches!(object.value(), Object::Unknown(_)), "{object}");
    }
    assert_eq!(Hex(&message.to_bytes().unwrap()), Hex(bytes));
}

/// The value writes these bytes, and they are read as the value.
#[track_caller]
fn both_ways<T: Value + Debug + PartialEq>(value: T, bytes: &str) {
    let bytes = hex(bytes);
    assert_eq!(Hex(&value.to_bytes().unwrap()), Hex(&bytes), "{value:?}");
    assert_eq!(T::from_bytes(&bytes), Some(value));
}
