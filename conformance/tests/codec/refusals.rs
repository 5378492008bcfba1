//! What a terminal has to refuse, and what it has to put up with (TS 102 223 §6.10).

use stkit_api::wire::command::ProactiveCommand;
use stkit_api::wire::envelope::Envelope;
use stkit_api::wire::{Decode, DecodeError as E, Message, TerminalResponse};
use stkit_conformance::hex;

use crate::framed;

#[test]
fn broken_framing_is_named_with_its_offset() {
    let cases = [
        ("", E::Empty),
        ("42 00", E::Kind(0x42)),
        ("D0", E::Truncated { offset: 0 }),
        ("D0 05 8103 01", E::Truncated { offset: 0 }),
        ("D0 07 8103012100 8202", E::Truncated { offset: 7 }),
        ("D0 8105 8103012100", E::Length { offset: 0 }),
        ("D0 06 81 8103 012100", E::Length { offset: 2 }),
        ("D0 05 8103012100 00", E::Surplus { offset: 7 }),
    ];
    for (bytes, error) in cases {
        assert_eq!(Message::decode(&hex(bytes)), Err(error), "{bytes}");
        assert_eq!(ProactiveCommand::decode(&hex(bytes)), Err(error), "{bytes}");
    }
}

#[test]
#[rustfmt::skip]
fn a_faulty_command_is_refused_but_can_still_be_shown() {
    let cases = [
        ("82028102", 0x36, "`command details` is missing"),
        ("8103012100 8D020441", 0x36, "`device identities` is missing"),
        ("8103012100 82028102", 0x36, "`text string` is missing"),
        ("8103012400 82028182 850154", 0x36, "`item` is missing"),
        ("8103010101 82028182", 0x36, "`file list` is missing"),
        ("8103012700 82028182 A40101", 0x36, "`timer value` is missing"),
        ("8103013501 82028182", 0x36, "`language` is missing"),
        ("8103014000 82028182 39020100", 0x36, "`bearer description` is missing"),
        ("8103017E00 82028182", 0x31, "type 7E"),
        ("8103012100 82028182 8D020441", 0x32, "from device 81 to device 82"),
        ("8103010200 82028282", 0x32, "from device 82 to device 82"),
        ("8103014100 82028120", 0x32, "to device 20"),
        ("8103010200 82028182 BD00", 0x32, "requires comprehension"),
        ("8103010300 82028182 840101", 0x32, "`duration` is malformed"),
        ("8103012100 82028102 8D00 1E020001", 0x32, "an icon needs a text"),
        ("8103012300 82028182 8D00 91020504", 0x32, "least length"),
        ("8103012500 82028182 8500 8F020161 8F00", 0x32, "an empty item"),
        ("8103012701 82028182 A40109", 0x32, "1 to 8"),
    ];
    for (list, result, reason) in cases {
        let bytes = framed(0xD0, list);
        let error = ProactiveCommand::decode(&bytes).expect_err(list);
        assert_eq!(error.general_result().0, result, "{list}");
        assert!(error.to_string().contains(reason), "{list}: {error}");
        assert_eq!(Message::decode(&bytes).unwrap().to_bytes(), Ok(bytes));
    }
}

#[test]
fn harmless_oddities_are_put_up_with() {
    let cases = [
        ("0103010300 02028182 04020105", false), // no comprehension flags
        ("8103010300 82028182 8403010500", false), // a byte that a later release added
        ("81030103FF 82028182 84020105", false), // reserved bits
        ("8103010300 82028182 84020105 3D00", true), // an unknown object that may be ignored
        ("8103010300 82028182 84020105 04020109", true), // a second duration
    ];
    for (list, partly_understood) in cases {
        let fetched = ProactiveCommand::decode(&framed(0xD0, list)).expect(list);
        assert_eq!(fetched.partly_understood, partly_understood, "{list}");
        let usual = framed(0xD0, "8103010300 82028182 84020105");
        assert_eq!(ProactiveCommand::to_bytes(&fetched.command), Ok(usual));
    }
}

#[test]
fn responses_and_envelopes_need_their_mandatory_objects() {
    assert_eq!(TerminalResponse::decode(&hex("8103012100 82028281")), Err(E::Missing("result")));
    let cases = [
        (0xD3, "82020181", E::Missing("item identifier")),
        (0xD3, "900101", E::Missing("device identities")),
        (0xD6, "82028281", E::Missing("event list")),
        (0xD6, "99017E 82028281", E::UnknownType(0x7E)),
        (0xDD, "82028281", E::UnknownType(0xDD)),
    ];
    for (tag, list, error) in cases {
        assert_eq!(Envelope::decode(&framed(tag, list)), Err(error));
    }
}
