use stkit_api::prelude::*;
use stkit_conformance::hex;

use crate::support::{MORE_TIME, assert_fails, dialogue, in_applet, with_response};

#[test]
fn it_is_empty_before_the_first_command() {
    in_applet(async |cx| {
        assert_eq!(cx.proactive_response()?.length(), 0);
        assert_fails!(cx.proactive_response()?.general_result(), UnavailableElement);
        Ok(())
    });
}

#[test]
fn it_holds_the_whole_of_the_latest_response() {
    dialogue(&[(MORE_TIME, "830100 900107"), (MORE_TIME, "830101")], async |cx| {
        cx.send(MoreTime::default()).await?;
        cx.proactive_response()?.item_identifier()?;
        cx.send(MoreTime::default()).await?;
        assert_eq!(cx.proactive_response()?.bytes(), hex("8103010200 82028281 830101"));
        assert_fails!(cx.proactive_response()?.value(), UnavailableElement);
        Ok(())
    });
}

#[test]
fn each_getter_selects_the_first_object_of_its_kind() {
    let objects = "83023A02 030100  100107 900108  8D03044869 0D0108  B8028500 38028100";
    with_response(objects, |response| {
        assert_eq!(response.general_result()?, GeneralResult::CHANNEL_ERROR);
        assert_eq!(response.value()?, hex("3A02"));
        assert_eq!(response.item_identifier()?, ItemId(7));
        assert_eq!(response.value()?, hex("07"));
        assert_eq!(response.text_string_coding_scheme()?, Dcs::UNPACKED);
        assert_eq!(response.value()?, hex("044869"));
        assert_eq!(response.additional_information()?, [0x02]);
        assert_eq!(response.value()?, hex("3A02"));
        assert_eq!(response.text_string()?, b"Hi");
        assert_eq!(response.value()?, hex("044869"));
        assert_eq!(response.channel_identifier()?, ChannelId(5));
        assert_eq!(response.value()?, hex("8500"));
        Ok(())
    });
}

#[test]
fn a_missing_object_is_unavailable_and_clears_the_selection() {
    with_response("", |response| {
        response.find_value(Tag::COMMAND_DETAILS)?;
        assert_fails!(response.general_result(), UnavailableElement);
        assert_fails!(response.value(), UnavailableElement);
        assert_fails!(response.additional_information(), UnavailableElement);
        assert_fails!(response.copy_additional_information(&mut []), UnavailableElement);
        assert_fails!(response.item_identifier(), UnavailableElement);
        assert_fails!(response.text_string(), UnavailableElement);
        assert_fails!(response.text_string_coding_scheme(), UnavailableElement);
        assert_fails!(response.copy_text_string(&mut []), UnavailableElement);
        assert_fails!(response.channel_identifier(), UnavailableElement);
        assert_fails!(response.copy_channel_data(&mut []), UnavailableElement);
        Ok(())
    });
}

#[test]
fn an_empty_object_has_no_first_byte() {
    with_response("8300 9000 8D00 B800", |response| {
        assert_fails!(response.general_result(), OutOfTlvBoundaries);
        assert_fails!(response.item_identifier(), OutOfTlvBoundaries);
        assert_fails!(response.text_string_coding_scheme(), OutOfTlvBoundaries);
        assert_fails!(response.channel_identifier(), OutOfTlvBoundaries);
        assert_eq!(response.text_string()?.len(), 0);
        assert_eq!(response.copy_text_string(&mut [])?, 0);
        Ok(())
    });
}

#[test]
fn copy_additional_information_starts_after_the_general_result() {
    with_response("8304 34 010203", |response| {
        let (mut two, mut three) = ([0; 2], [0; 3]);
        response.copy_additional_information(&mut two)?;
        response.copy_additional_information(&mut three)?;
        assert_eq!((two, three), ([1, 2], [1, 2, 3]));
        assert_fails!(response.copy_additional_information(&mut [0; 4]), OutOfTlvBoundaries);
        Ok(())
    });
}

#[test]
fn copy_text_string_copies_all_and_decodes_nothing() {
    with_response("830100 8D05 08 04140430", |response| {
        let mut roomy = [0xAA; 5];
        assert_eq!(response.copy_text_string(&mut roomy)?, 4);
        assert_eq!(roomy[..], hex("04140430 AA"));
        assert_eq!(response.copy_text_string(&mut [0; 3]), Err(Error::Bounds));
        assert_eq!(response.text()?, "Да");
        Ok(())
    });
}

#[test]
fn copy_channel_data_takes_the_front_of_the_first_object() {
    with_response("830100 B603 010203 3604 09090909 B70100", |response| {
        let (mut two, mut three) = ([0; 2], [0; 3]);
        response.copy_channel_data(&mut two)?;
        assert_eq!(response.value_length()?, 3);
        response.copy_channel_data(&mut three)?;
        assert_eq!((two, three), ([1, 2], [1, 2, 3]));
        assert_fails!(response.copy_channel_data(&mut [0; 4]), OutOfTlvBoundaries);
        Ok(())
    });
}

#[test]
fn the_longest_response_fits() {
    with_response(&format!("830100 B681F0 {}", "5A".repeat(240)), |response| {
        assert_eq!(response.length(), 255);
        assert_eq!(response.find_value(Tag::CHANNEL_DATA)?, [0x5A; 240]);
        Ok(())
    });
}
