use stkit_api::prelude::*;
use stkit_conformance::hex;

use crate::support::{assert_fails, in_applet};

/// Runs the same check on the ProactiveHandler and on the EnvelopeResponseHandler.
macro_rules! in_both_handlers {
    (|$handler:ident| $check:block) => {
        in_applet(async |cx| {
            let mut $handler = cx.proactive()?;
            $check
            let mut $handler = cx.envelope_response()?;
            $check
            Ok(())
        })
    };
}

#[test]
fn clear_empties_the_list_and_the_selection() {
    in_both_handlers!(|handler| {
        handler.append_tlv(Tag::TONE, &[0x10])?;
        handler.find_value(Tag::TONE)?;
        handler.clear();
        assert_eq!(handler.length(), 0);
        assert_fails!(handler.value_length(), UnavailableElement);
    });
}

#[test]
fn append_array_checks_nothing() {
    in_both_handlers!(|handler| {
        handler.append_array(&[0x8E, 0x02, 0x01])?;
        assert_eq!(handler.bytes(), hex("8E02 01"));
        handler.append_array(&[0x02])?;
        assert_eq!(handler.find_value(Tag::TONE)?, [0x01, 0x02]);
    });
}

#[test]
fn a_tag_is_written_as_it_is_given() {
    in_both_handlers!(|handler| {
        handler.append_tlv(Tag(0x15), &[])?;
        handler.append_tlv(Tag(0x0E), &[0x10])?;
        handler.append_tlv(Tag(0x84), &[0x01, 0x05])?;
        handler.append_prefixed_tlv(Tag(0x8D), 0x04, b"Hi")?;
        handler.append(Tag(0x24), &TimerId(3))?;
        assert_eq!(handler.bytes(), hex("1500 0E0110 84020105 8D03044869 240103"));
    });
}

#[test]
fn the_length_takes_two_bytes_from_128() {
    in_both_handlers!(|handler| {
        for (len, header) in [(127, "36 7F"), (128, "36 8180"), (250, "36 81FA")] {
            let expected = [hex(header), vec![0x55; len]].concat();
            handler.clear();
            handler.append_tlv(Tag(0x36), &vec![0x55; len])?;
            assert_eq!(handler.bytes(), expected);
            handler.clear();
            handler.append_prefixed_tlv(Tag(0x36), 0x55, &vec![0x55; len - 1])?;
            assert_eq!(handler.bytes(), expected);
        }
    });
}

#[test]
fn appending_leaves_the_selection_alone() {
    in_both_handlers!(|handler| {
        handler.append_tlv(Tag::TONE, &[0x10])?;
        assert_fails!(handler.value(), UnavailableElement);
        handler.find_value(Tag::TONE)?;
        handler.append_array(&[0x15, 0x00])?;
        handler.append_tlv(Tag::TONE, &[0x11; 128])?;
        handler.append_prefixed_tlv(Tag::TONE, 0x12, &[])?;
        assert_eq!(handler.value()?, [0x10]);
    });
}

#[test]
fn an_append_that_does_not_fit_changes_nothing() {
    in_both_handlers!(|handler| {
        let filling = vec![0x55; handler.capacity() - 3];
        handler.append_array(&filling)?;
        assert_fails!(handler.append_array(&[0; 4]), HandlerOverflow);
        assert_fails!(handler.append_tlv(Tag(0x0E), &[0; 2]), HandlerOverflow);
        assert_fails!(handler.append_prefixed_tlv(Tag(0x0E), 0, &[0]), HandlerOverflow);
        assert_fails!(handler.append(Tag(0x39), &1400_u16), HandlerOverflow);
        assert_eq!(handler.bytes(), filling);

        handler.append_tlv(Tag(0x0E), &[0])?;
        assert_eq!(handler.length(), handler.capacity());
    });
}

#[test]
fn the_second_byte_of_a_length_needs_room_too() {
    in_both_handlers!(|handler| {
        let one_too_many = vec![0; handler.capacity() - 2];
        assert_fails!(handler.append_tlv(Tag(0x36), &one_too_many), HandlerOverflow);
        assert_eq!(handler.length(), 0);
    });
}

#[test]
fn a_value_of_more_than_255_bytes_is_a_bad_parameter() {
    in_both_handlers!(|handler| {
        assert_fails!(handler.append_tlv(Tag(0x36), &[0; 255]), HandlerOverflow);
        assert_fails!(handler.append_tlv(Tag(0x36), &[0; 256]), BadInputParameter);
        assert_fails!(handler.append_prefixed_tlv(Tag(0x36), 0, &[0; 254]), HandlerOverflow);
        assert_fails!(handler.append_prefixed_tlv(Tag(0x36), 0, &[0; 255]), BadInputParameter);
    });
}
