use std::cmp::Ordering::{Equal, Greater, Less};

use stkit_api::handler::{EnvelopeHandler, Found};
use stkit_api::prelude::*;
use stkit_api::wire::DecodeError;
use stkit_conformance::hex;

use crate::support::{assert_fails, in_applet, with_envelope};

/// Two texts, with and without the flag, around an empty object.
const LIST: &str = "8D03 044869  1500  0D02 0480";

const TEXT: Tag = Tag::TEXT_STRING;
const ABSENT: Tag = Tag::TONE;

fn with_list(check: impl Fn(&EnvelopeHandler) -> Result<()> + 'static) {
    with_envelope("EE", LIST, check);
}

#[test]
fn the_list_starts_at_its_first_tag() {
    with_list(|list| {
        assert_eq!(list.length(), 11);
        assert_eq!(list.bytes(), hex(LIST));
        Ok(())
    });
}

#[test]
fn each_handler_tells_its_capacity() {
    in_applet(async |cx| {
        assert_eq!(cx.proactive()?.capacity(), 253);
        assert_eq!(cx.proactive_response()?.capacity(), 255);
        assert_eq!(cx.envelope_response()?.capacity(), 256);
        assert_eq!(cx.envelope()?.capacity(), 9216);
        Ok(())
    });
}

#[test]
fn copy_takes_the_front_of_the_list() {
    with_list(|list| {
        let (mut front, mut all, mut more) = ([0; 3], [0; 11], [0xAA; 12]);
        list.copy(&mut front)?;
        list.copy(&mut all)?;
        assert_eq!((front, &all[..]), ([0x8D, 0x03, 0x04], &hex(LIST)[..]));
        assert_fails!(list.copy(&mut more), OutOfTlvBoundaries);
        assert_eq!(more, [0xAA; 12]);
        Ok(())
    });
}

#[test]
fn find_tlv_ignores_the_flag_and_reports_it() {
    with_list(|list| {
        for tag in [Tag(0x0D), Tag(0x8D)] {
            assert_eq!(list.find_tlv(tag, 2)?, Some(Found::Plain));
            assert_eq!(list.value()?, [0x04, 0x80]);
            assert_eq!(list.find_tlv(tag, 1)?, Some(Found::Required));
            assert_eq!(list.value()?, [0x04, 0x48, 0x69]);
        }
        Ok(())
    });
}

#[test]
fn find_tlv_does_not_look_inside_values() {
    with_list(|list| {
        assert_eq!(list.find_tlv(Tag(0x04), 1)?, None);
        Ok(())
    });
}

#[test]
fn occurrences_count_from_one() {
    with_list(|list| {
        assert_fails!(list.find_tlv(TEXT, 0), BadInputParameter);
        assert_fails!(list.find_and_copy_part(TEXT, 0, 0, &mut []), BadInputParameter);
        assert_fails!(list.find_and_compare_part(TEXT, 0, 0, &[]), BadInputParameter);
        Ok(())
    });
}

#[test]
fn nothing_is_selected_at_first() {
    with_list(|list| {
        assert_fails!(list.value_length(), UnavailableElement);
        assert_fails!(list.value_byte(0), UnavailableElement);
        assert_fails!(list.copy_value(0, &mut []), UnavailableElement);
        assert_fails!(list.compare_value(0, &[]), UnavailableElement);
        Ok(())
    });
}

#[test]
fn every_search_that_misses_clears_the_selection() {
    with_list(|list| {
        let misses: [&dyn Fn(); 6] = [
            &|| assert_eq!(list.find_tlv(ABSENT, 1), Ok(None)),
            &|| assert_eq!(list.find_tlv(TEXT, 3), Ok(None)),
            &|| assert_fails!(list.find_and_copy_value(ABSENT, &mut [0; 9]), UnavailableElement),
            &|| assert_fails!(list.find_and_copy_part(TEXT, 3, 0, &mut []), UnavailableElement),
            &|| assert_fails!(list.find_and_compare_value(ABSENT, &[0; 9]), UnavailableElement),
            &|| assert_fails!(list.find_and_compare_part(TEXT, 3, 0, &[]), UnavailableElement),
        ];
        for miss in misses {
            list.find_value(TEXT)?;
            miss();
            assert_fails!(list.value_length(), UnavailableElement);
        }
        Ok(())
    });
}

#[test]
fn value_length_and_value_byte_keep_within_the_value() {
    with_list(|list| {
        list.find_tlv(TEXT, 1)?;
        assert_eq!((list.value_length()?, list.value_byte(0)?, list.value_byte(2)?), (3, 4, 0x69));
        assert_fails!(list.value_byte(3), OutOfTlvBoundaries);
        assert_fails!(list.value_byte(usize::MAX), OutOfTlvBoundaries);

        list.find_tlv(Tag::HELP_REQUEST, 1)?;
        assert_eq!(list.value_length()?, 0);
        assert_fails!(list.value_byte(0), OutOfTlvBoundaries);
        Ok(())
    });
}

#[test]
fn a_length_may_have_two_bytes() {
    with_envelope("EE", &format!("3681 80 {} 7F  370105", "00".repeat(127)), |list| {
        list.find_tlv(Tag::CHANNEL_DATA, 1)?;
        assert_eq!((list.value_length()?, list.value_byte(127)?), (128, 0x7F));
        assert_eq!(list.find_value(Tag::CHANNEL_DATA_LENGTH)?, [0x05]);
        Ok(())
    });
}

#[test]
fn an_object_that_runs_past_the_end_is_not_found() {
    with_envelope("EE", "1500 8D05 0448", |list| {
        assert_eq!(list.find_tlv(Tag::HELP_REQUEST, 1)?, Some(Found::Plain));
        assert_eq!(list.find_tlv(TEXT, 1)?, None);
        Ok(())
    });
}

#[test]
fn copy_value_takes_a_part() {
    with_list(|list| {
        let mut part = [0; 2];
        list.find_tlv(TEXT, 1)?;
        list.copy_value(1, &mut part)?;
        list.copy_value(3, &mut [])?;
        assert_fails!(list.copy_value(2, &mut part), OutOfTlvBoundaries);
        assert_fails!(list.copy_value(4, &mut []), OutOfTlvBoundaries);
        assert_eq!(&part, b"Hi");
        Ok(())
    });
}

#[test]
fn compare_value_is_decided_by_the_first_difference() {
    with_list(|list| {
        list.find_tlv(TEXT, 1)?;
        assert_eq!(list.compare_value(1, b"Hi")?, Equal);
        assert_eq!(list.compare_value(1, b"H")?, Equal);
        assert_eq!(list.compare_value(1, b"Ia")?, Less);
        assert_eq!(list.compare_value(1, b"Gz")?, Greater);
        assert_fails!(list.compare_value(1, b"Hi!"), OutOfTlvBoundaries);
        Ok(())
    });
}

#[test]
fn bytes_compare_as_unsigned() {
    with_list(|list| {
        assert_eq!(list.find_and_compare_part(TEXT, 2, 1, &[0x7F])?, Greater);
        Ok(())
    });
}

#[test]
fn find_and_copy_value_needs_room_for_the_whole_value() {
    with_list(|list| {
        let (mut roomy, mut short) = ([0xAA; 4], [0xAA; 2]);
        assert_eq!(list.find_and_copy_value(TEXT, &mut roomy)?, 3);
        assert_eq!((roomy, list.value_length()?), ([0x04, 0x48, 0x69, 0xAA], 3));
        assert_eq!(list.find_and_copy_value(TEXT, &mut short), Err(Error::Bounds));
        assert_eq!(short, [0xAA; 2]);
        Ok(())
    });
}

#[test]
fn find_and_copy_part_reaches_a_later_occurrence() {
    with_list(|list| {
        let mut byte = [0];
        list.find_and_copy_part(TEXT, 2, 1, &mut byte)?;
        assert_eq!((byte, list.value_length()?), ([0x80], 2));
        assert_fails!(list.find_and_copy_part(TEXT, 2, 2, &mut byte), OutOfTlvBoundaries);
        Ok(())
    });
}

#[test]
fn find_and_compare_value_goes_by_the_length_of_the_value() {
    with_list(|list| {
        assert_eq!(list.find_and_compare_value(TEXT, b"\x04Hi there")?, Equal);
        assert_eq!(list.value_length()?, 3);
        assert_eq!(list.find_and_compare_value(TEXT, b"\x04Ho")?, Less);
        assert_eq!(list.find_and_compare_value(TEXT, b"\x04Ha")?, Greater);
        assert_eq!(list.find_and_compare_value(TEXT, b"\x04H"), Err(Error::Bounds));
        Ok(())
    });
}

#[test]
fn find_and_compare_part_reaches_a_later_occurrence() {
    with_list(|list| {
        assert_eq!(list.find_and_compare_part(TEXT, 2, 1, &[0x80])?, Equal);
        assert_eq!(list.value_length()?, 2);
        assert_fails!(list.find_and_compare_part(TEXT, 2, 1, &[0x80, 0]), OutOfTlvBoundaries);
        Ok(())
    });
}

#[test]
fn get_reads_a_typed_value() {
    with_envelope("EE", "A40105 9000", |list| {
        assert_eq!(list.get(Tag::TIMER_IDENTIFIER), Ok(TimerId(5)));
        let malformed = DecodeError::Malformed("item identifier");
        assert_eq!(list.get::<ItemId>(Tag::ITEM_IDENTIFIER), Err(malformed.into()));
        assert_fails!(list.get::<Tone>(ABSENT), UnavailableElement);
        Ok(())
    });
}
