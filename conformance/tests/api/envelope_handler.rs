use stkit_api::handler::EnvelopeHandler;
use stkit_api::prelude::*;
use stkit_api::wire::apdu::Class;
use stkit_conformance::{Probe, Terminal, hex};

use crate::support::{assert_fails, ber, with_envelope};

/// From TP-OA to TP-SCTS: the sender 1234, SIM data download, 8-bit data of class 2.
const DELIVER: &str = "04812143 7F F6 62101000000000";

/// From SPI to CNTR: no security, for the applet's TAR.
const UNSECURED: &str = "0000 0000 B20010 0000000000";

fn with_tpdu(tpdu: &str, check: impl Fn(&EnvelopeHandler) -> Result<()> + 'static) {
    with_envelope("D1", &format!("82028381 {}", ber("8B", tpdu)), check);
}

/// A page with this message identifier, filled up to its 88 bytes.
fn with_page(id: &str, content: &str, check: impl Fn(&EnvelopeHandler) -> Result<()> + 'static) {
    let filling = "00".repeat(82 - hex(content).len());
    with_envelope("D2", &format!("82028381 8C58 0001 {id} 56 11 {content} {filling}"), check);
}

#[test]
fn no_handler_is_available_during_install() {
    let applet = Probe::new(
        |cx| {
            assert_fails!(cx.envelope(), HandlerNotAvailable);
            assert_fails!(cx.envelope_response(), HandlerNotAvailable);
            assert_fails!(cx.proactive(), HandlerNotAvailable);
            assert_fails!(cx.proactive_response(), HandlerNotAvailable);
            Ok(())
        },
        async |_, _| Ok(()),
    );
    let mut terminal = Terminal::new(Class::Sim);
    terminal.boot();
    terminal.install(applet);
}

#[test]
fn envelope_tag_is_the_tag_around_the_list() {
    for (tag, list) in [(0xD6, "990100 82028381 9C0100"), (0xEE, "")] {
        with_envelope(&format!("{tag:X}"), list, move |envelope| {
            assert_eq!((envelope.envelope_tag().0, envelope.bytes()), (tag, &hex(list)[..]));
            Ok(())
        });
    }
}

#[test]
fn identifiers_come_from_the_first_object_which_is_then_selected() {
    with_envelope("EE", "100181 900102 B8024705 38028100", |envelope| {
        assert_eq!(envelope.item_identifier()?, ItemId(0x81));
        assert_eq!(envelope.value()?, [0x81]);
        assert_eq!(envelope.channel_identifier()?, ChannelId(7));
        assert_eq!(envelope.value()?, [0x47, 0x05]);
        Ok(())
    });
}

#[test]
fn a_missing_object_is_unavailable() {
    with_envelope("EE", "82028381", |envelope| {
        assert_fails!(envelope.item_identifier(), UnavailableElement);
        assert_fails!(envelope.channel_identifier(), UnavailableElement);
        assert_fails!(envelope.tp_udl_offset(), UnavailableElement);
        assert_fails!(envelope.user_data(), UnavailableElement);
        assert_fails!(envelope.secured_data(), UnavailableElement);
        assert_fails!(envelope.secured_data_offset(), UnavailableElement);
        Ok(())
    });
}

#[test]
fn an_empty_object_has_no_identifier() {
    with_envelope("EE", "9000 B800", |envelope| {
        assert_fails!(envelope.item_identifier(), OutOfTlvBoundaries);
        assert_fails!(envelope.channel_identifier(), OutOfTlvBoundaries);
        Ok(())
    });
}

#[test]
fn tp_udl_offset_allows_for_the_length_of_the_sender() {
    for (sender, offset) in [("0081", 12), ("04812143", 14), ("05812143F5", 15)] {
        with_tpdu(&format!("04 {sender} 7F F6 62101000000000 02 4869"), move |envelope| {
            assert_eq!(envelope.tp_udl_offset()?, offset);
            assert_eq!(envelope.value_byte(offset)?, 2);
            assert_eq!(envelope.user_data()?, b"Hi");
            Ok(())
        });
    }
}

#[test]
fn a_tpdu_that_ends_before_tp_udl_has_no_user_data() {
    for tpdu in ["", "04", &format!("04 {DELIVER}")] {
        with_envelope("EE", &ber("8B", tpdu), |envelope| {
            assert_fails!(envelope.tp_udl_offset(), UnavailableElement);
            assert_fails!(envelope.user_data(), UnavailableElement);
            Ok(())
        });
    }
}

#[test]
fn user_data_includes_the_header() {
    with_tpdu(&format!("44 {DELIVER} 07 04 0402F0F0 4869"), |envelope| {
        assert_eq!(envelope.user_data()?, hex("04 0402F0F0 4869"));
        assert_fails!(envelope.secured_data(), UnavailableElement);
        assert_fails!(envelope.secured_data_offset(), UnavailableElement);
        Ok(())
    });
}

#[test]
fn secured_data_follows_the_header_of_the_packet() {
    with_tpdu(&format!("44 {DELIVER} 15 027000 0010 0D {UNSECURED} 00 4869"), |envelope| {
        assert_eq!(envelope.secured_data()?, b"Hi");
        assert_eq!(envelope.secured_data_offset()?, 34);
        assert_eq!(envelope.value_byte(34)?, b'H');
        Ok(())
    });
}

#[test]
fn secured_data_leaves_out_checksum_and_padding() {
    // The card checks no security in an envelope that it does not know.
    let tpdu = format!("44 {DELIVER} 1C 027000 0017 11 {UNSECURED} 03 C1C2C3C4 4869 000000");
    with_envelope("EE", &ber("8B", &tpdu), |envelope| {
        assert_eq!((envelope.secured_data()?, envelope.secured_data_offset()?), (&b"Hi"[..], 38));
        Ok(())
    });
}

#[test]
fn without_secured_data_the_offset_is_the_length_of_the_value() {
    let tpdu = format!("44 {DELIVER} 15 027000 0010 0D {UNSECURED} 02 0000");
    with_envelope("EE", &ber("8B", &tpdu), |envelope| {
        assert_eq!((envelope.secured_data()?.len(), envelope.secured_data_offset()?), (0, 36));
        Ok(())
    });
}

#[test]
fn a_packet_whose_lengths_disagree_has_no_secured_data() {
    let packets = [
        format!("0011 0D {UNSECURED} 00 4869"), // longer than the message
        format!("0010 10 {UNSECURED} 00 4869"), // a header longer than the packet
        format!("0010 0C {UNSECURED} 00 4869"), // a header too short for its fields
        format!("0010 0D {UNSECURED} 03 4869"), // more padding than data
        format!("0012 0D {UNSECURED} 02 4869"), // padding that is not there
    ];
    for packet in packets {
        with_envelope("EE", &ber("8B", &format!("44 {DELIVER} 15 027000 {packet}")), |envelope| {
            assert_fails!(envelope.secured_data(), UnavailableElement);
            Ok(())
        });
    }
}

#[test]
fn a_broadcast_page_has_secured_data_if_it_is_formatted() {
    let packet = format!("0010 0D {UNSECURED} 00 4869");
    with_page("1080", &packet, |envelope| {
        assert_eq!((envelope.secured_data()?, envelope.secured_data_offset()?), (&b"Hi"[..], 22));
        assert_eq!(envelope.value_length()?, 88);
        Ok(())
    });
    with_page("1000", &packet, |envelope| {
        assert_fails!(envelope.secured_data(), UnavailableElement);
        Ok(())
    });
}

#[test]
fn decode_reads_the_whole_envelope() {
    with_envelope("D4", "82028281 8603 812143 1307 00F11000010001", |envelope| {
        let call: envelope::CallControl = envelope.decode()?;
        assert_eq!(call.address.unwrap().to_string(), "1234");
        Ok(())
    });
}
