//! What holds for any bytes and any text.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use stkit_api::wire::alphabet::Alphabet;
use stkit_api::wire::command::ProactiveCommand;
use stkit_api::wire::envelope::{Envelope, Verdict};
use stkit_api::wire::object::CommandType;
use stkit_api::wire::{Decode, Hex, Message, TerminalResponse};
use stkit_conformance::property_config;

use crate::framed;

/// Mostly small numbers and the forms of an alpha identifier, which lead deeper than noise does.
fn byte() -> impl Strategy<Value = u8> {
    prop_oneof![0..12_u8, 0x80..0x84_u8, Just(0x1B), Just(0xFF), any::<u8>()]
}

/// A message whose framing is sound, and whose objects hold anything.
fn message() -> impl Strategy<Value = Vec<u8>> {
    let object = (prop_oneof![1..0x7F_u8, 0x81..0xFF_u8, Just(0x8B)], vec(byte(), 0..20));
    let head = (select(CommandType::KNOWN), byte(), select(&[0x02, 0x03, 0x11, 0x21, 0x82, 0x83]));
    (0xCF..=0xD7_u8, head, vec(object, 0..8)).prop_map(
        |(tag, (command, qualifier, to), objects)| {
            let mut list = vec![0x81, 3, 1, command.0, qualifier, 0x82, 2, 0x81, to];
            for (tag, value) in objects {
                list.extend([tag, value.len() as u8].into_iter().chain(value));
            }
            // A response has no tag around it.
            if tag == 0xCF { list } else { framed(tag, &Hex(&list).to_string()) }
        },
    )
}

/// Runs every decoder, and returns what `Message` writes back if it takes the bytes.
fn decode_every_way(bytes: &[u8]) -> Option<Vec<u8>> {
    let _ = ProactiveCommand::decode(bytes).map(|read| ProactiveCommand::to_bytes(&read.command));
    let _ = TerminalResponse::decode(bytes).map(|read| read.to_bytes());
    let _ = Envelope::decode(bytes).map(|read| read.to_bytes());
    let _ = Verdict::decode(bytes);
    let message = Message::decode(bytes).ok()?;
    let shown =
        message.objects().iter().fold(message.name(), |all, object| format!("{all} {object}"));
    assert!(!shown.contains(char::is_control), "{shown:?}");
    Some(message.to_bytes().unwrap())
}

proptest! {
    #![proptest_config(property_config(3000))]

    #[test]
    fn a_well_framed_message_is_kept_exactly(bytes in message()) {
        prop_assert_eq!(decode_every_way(&bytes), Some(bytes));
    }

    #[test]
    fn other_bytes_are_refused_or_kept_exactly(
        mut bytes in prop_oneof![message(), vec(byte(), 1..300)],
        changes in vec((any::<prop::sample::Index>(), byte()), 1..4),
    ) {
        for (place, byte) in changes {
            *place.get_mut(&mut bytes) = byte;
        }
        prop_assert!(decode_every_way(&bytes).is_none_or(|encoded| encoded == bytes));
    }

    #[test]
    fn text_comes_back_from_each_alphabet(text in "[a-c@£€{ΔÄ \n]{0,40}") {
        for alphabet in [Alphabet::Packed, Alphabet::Unpacked, Alphabet::Ucs2] {
            prop_assert_eq!(&alphabet.decode(&alphabet.encode(&text).unwrap()), &text);
        }
    }
}
