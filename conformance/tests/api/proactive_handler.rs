use stkit_api::prelude::*;
use stkit_conformance::hex;

use crate::support::{ANY_ENVELOPE, MORE_TIME, assert_fails, dialogue, in_applet, play};
use crate::support::{run, run_unbooted};

#[test]
fn neither_proactive_handler_is_available_before_the_profile() {
    run_unbooted(
        |terminal| terminal.envelope(ANY_ENVELOPE, "9000"),
        async |cx| {
            assert_fails!(cx.proactive(), HandlerNotAvailable);
            assert_fails!(cx.proactive_response(), HandlerNotAvailable);
            assert_fails!(cx.send(MoreTime::default()).await, HandlerNotAvailable);
            Ok(())
        },
    );
}

#[test]
fn each_init_replaces_the_list_and_selects_nothing() {
    in_applet(async |cx| {
        let mut handler = cx.proactive()?;
        macro_rules! writes {
            ($init:expr, $list:literal) => {
                $init;
                assert_eq!(handler.bytes(), hex($list));
                assert_fails!(handler.value(), UnavailableElement);
                handler.find_value(Tag::DEVICE_IDENTITIES)?;
            };
        }
        writes!(
            handler.init_display_text(0x81, Dcs::UNPACKED, b"Hi")?,
            "8103012181 82028102 8D03044869"
        );
        writes!(handler.init(CommandType(0x7A), 0x55, Device(0x03)), "8103017A55 82028103");
        writes!(
            handler.init_get_inkey(0x01, Dcs::UCS2, &[0x04, 0x14])?,
            "8103012201 82028182 8D03080414"
        );
        writes!(
            handler.init_get_input(0x04, Dcs::PACKED, b"?", 4, 8)?,
            "8103012304 82028182 8D02003F 91020408"
        );
        writes!(handler.init_close_channel(ChannelId(7)), "8103014100 82028127");
        writes!(handler.init_command(&MoreTime::default())?, "8103010200 82028182");
        Ok(())
    });
}

#[test]
fn an_empty_text_has_no_coding_scheme() {
    in_applet(async |cx| {
        let mut handler = cx.proactive()?;
        handler.init_display_text(0, Dcs::UNPACKED, b"")?;
        assert_eq!(handler.bytes(), hex("8103012100 82028102 8D00"));
        handler.init_get_inkey(0, Dcs::UNPACKED, b"")?;
        assert_eq!(handler.bytes(), hex("8103012200 82028182 8D00"));
        handler.init_get_input(0, Dcs::UNPACKED, b"", 0, 255)?;
        assert_eq!(handler.bytes(), hex("8103012300 82028182 8D00 910200FF"));
        Ok(())
    });
}

#[test]
fn the_longest_text_fills_one_fetch() {
    let list = format!("8103012100 82028102 8D81F1 04 {}", "41".repeat(240));
    dialogue(&[(&list, "830100")], async |cx| {
        let mut handler = cx.proactive()?;
        handler.init_display_text(0, Dcs::UNPACKED, &[b'A'; 240])?;
        assert_eq!(handler.length(), 253);
        handler.send().await.map(drop)
    });
}

#[test]
fn a_text_that_does_not_fit_leaves_no_half_of_a_command() {
    in_applet(async |cx| {
        let (mut handler, dcs) = (cx.proactive()?, Dcs::UNPACKED);
        handler.init_get_input(0, dcs, &[b'A'; 236], 0, 1)?;
        assert_fails!(handler.init_get_input(0, dcs, &[b'A'; 237], 0, 1), HandlerOverflow);
        assert_eq!(handler.length(), 0);
        for len in [241, 255, 1000] {
            assert_fails!(handler.init_display_text(0, dcs, &vec![b'A'; len]), HandlerOverflow);
            assert_fails!(handler.init_get_inkey(0, dcs, &vec![b'A'; len]), HandlerOverflow);
            assert_eq!(handler.length(), 0);
        }
        Ok(())
    });
}

#[test]
fn objects_can_be_added_to_a_typed_command() {
    dialogue(&[("8103010200 82028182 680102", "830100")], async |cx| {
        let mut handler = cx.proactive()?;
        handler.init_command(&MoreTime::default())?;
        handler.append_tlv(Tag::FRAME_IDENTIFIER, &[2])?;
        handler.send().await.map(drop)
    });
}

#[test]
fn send_returns_the_first_general_result_good_or_bad() {
    let steps = [(MORE_TIME, "830100"), (MORE_TIME, "03022001 830100"), (MORE_TIME, "830111")];
    dialogue(&steps, async |cx| {
        let mut handler = cx.proactive()?;
        handler.init(CommandType::MORE_TIME, 0, Device::TERMINAL);
        for expected in [0x00, 0x20, 0x11] {
            assert_eq!(handler.send().await?, GeneralResult(expected));
        }
        Ok(())
    });
}

#[test]
fn send_fails_without_a_general_result() {
    dialogue(&[(MORE_TIME, ""), (MORE_TIME, "8300 830100")], async |cx| {
        let mut handler = cx.proactive()?;
        handler.init(CommandType::MORE_TIME, 0, Device::TERMINAL);
        assert_fails!(handler.send().await, UnavailableElement);
        assert_fails!(handler.send().await, OutOfTlvBoundaries);
        Ok(())
    });
}

#[test]
fn a_refused_send_leaves_the_handlers_as_they_were() {
    let drive = |terminal: &mut _| {
        play(terminal, &[(MORE_TIME, "830104")]);
        assert_eq!(terminal.take_failures().len(), 2);
    };
    run(drive, async |cx| {
        // The channel is not the applet's, which only `send` finds out.
        let mut handler = cx.proactive()?;
        handler.init_close_channel(ChannelId(1));
        assert_fails!(handler.send().await, CommandNotAllowed);
        assert_eq!(handler.bytes(), hex("8103014100 82028121"));
        cx.envelope_response()?;

        cx.send(MoreTime::default()).await?;
        cx.proactive_response()?.general_result()?;
        assert_fails!(cx.send(PollingOff::default()).await, CommandNotAllowed);
        assert_eq!(cx.proactive_response()?.value()?, [0x04]);
        Ok(())
    });
}
