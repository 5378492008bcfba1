use stkit_api::prelude::*;
use stkit_conformance::{Terminal, hex};

use crate::support::{ANY_ENVELOPE, MORE_TIME, assert_fails, dialogue, run};

const SHORT_MESSAGE: &str = "D1 17 82028381 8B11 04 04812143 7F F6 62101000000000 02 4869";
const CALL: &str = "D4 12 82028281 8603 812143 1307 00F11000010001";

/// Sends an envelope, and expects this status and then this data.
fn answered(envelope: &str, status: &str, data: &str) -> impl FnOnce(&mut Terminal) {
    move |terminal| {
        terminal.envelope(envelope, status);
        terminal.get_response(&format!("{data} 9000"));
    }
}

#[test]
fn post_returns_the_list_as_it_is() {
    for (acknowledgement, status) in
        [(Acknowledgement::Ack, "9F03"), (Acknowledgement::Error, "9E03")]
    {
        run(answered(SHORT_MESSAGE, status, "010203"), async move |cx| {
            let mut handler = cx.envelope_response()?;
            handler.append_array(&[1, 2, 3])?;
            handler.post(acknowledgement);
            Ok(())
        });
    }
}

#[test]
fn a_full_handler_can_be_posted() {
    run(answered(ANY_ENVELOPE, "9F00", &"5A".repeat(256)), async |cx| {
        let mut handler = cx.envelope_response()?;
        handler.append_array(&[0x5A; 256])?;
        handler.post(Acknowledgement::Ack);
        Ok(())
    });
}

#[test]
fn post_as_ber_tlv_adds_a_tag_and_a_length() {
    for (len, header, status) in
        [(0, "02 00", "9F02"), (127, "02 7F", "9F81"), (128, "02 8180", "9F83")]
    {
        run(answered(CALL, status, &format!("{header} {}", "5A".repeat(len))), async move |cx| {
            let mut handler = cx.envelope_response()?;
            handler.append_array(&vec![0x5A; len])?;
            handler.post_as_ber_tlv(Acknowledgement::Ack, 0x02)
        });
    }
}

#[test]
fn a_list_with_no_room_for_its_tag_is_not_posted() {
    run(answered(CALL, "9F00", &format!("02 81FD {}", "5A".repeat(253))), async |cx| {
        let mut handler = cx.envelope_response()?;
        handler.append_array(&[0x5A; 254])?;
        assert_fails!(handler.post_as_ber_tlv(Acknowledgement::Ack, 0x02), HandlerOverflow);

        let mut handler = cx.envelope_response()?;
        handler.clear();
        handler.append_array(&[0x5A; 253])?;
        handler.post_as_ber_tlv(Acknowledgement::Ack, 0x02)
    });
}

#[test]
fn the_list_lasts_until_it_is_posted_and_then_the_handler_is_gone() {
    run(answered(ANY_ENVELOPE, "9F02", "0102"), async |cx| {
        cx.envelope_response()?.append_array(&[1])?;
        cx.envelope_response()?.append_array(&[2])?;
        assert_eq!(cx.envelope_response()?.bytes(), hex("0102"));
        cx.envelope_response()?.post(Acknowledgement::Ack);
        assert_fails!(cx.envelope_response(), HandlerNotAvailable);
        Ok(())
    });
}

#[test]
fn the_handler_is_gone_after_a_command() {
    dialogue(&[(MORE_TIME, "830100")], async |cx| {
        cx.envelope_response()?.append_array(&[1])?;
        cx.send(MoreTime::default()).await?;
        assert_fails!(cx.envelope_response(), HandlerNotAvailable);
        Ok(())
    });
}

#[test]
fn answer_posts_a_verdict_in_place_of_the_list() {
    run(answered(CALL, "9F02", "0100"), async |cx| {
        cx.envelope_response()?.append_array(&[0x5A])?;
        cx.answer(Verdict::bar())?;
        assert_fails!(cx.answer(Verdict::bar()), HandlerNotAvailable);
        Ok(())
    });
}
