//! Terminal responses, with each object that one can carry.

use std::time::Duration;

use stkit_api::wire::alphabet::Dcs;
use stkit_api::wire::object::*;
use stkit_api::wire::{Decode, Hex, TerminalResponse};
use stkit_conformance::hex;

use crate::assert_fully_typed;

fn with(result: impl Into<CommandResult>) -> TerminalResponse {
    let details = CommandDetails { number: 7, command: CommandType(0x26), qualifier: 3 };
    TerminalResponse::new(details, result)
}

#[track_caller]
fn check(response: TerminalResponse, objects: &str) {
    let bytes = hex(&format!("8103 072603 8202 8281 {objects}"));
    assert_eq!(Hex(&response.to_bytes().unwrap()), Hex(&bytes));
    assert_eq!(TerminalResponse::decode(&bytes), Ok(response));
    assert_fully_typed(&bytes);
}

#[test]
fn results_get_the_cause_that_they_need() {
    check(with(GeneralResult::BACK), "8301 11");
    check(with(GeneralResult::BEYOND_CAPABILITIES), "8301 30");
    check(with(GeneralResult::NETWORK_UNABLE), "8302 2100");
    check(with(TerminalProblem::NO_SERVICE), "8302 2004");
    check(with(BrowserProblem::UNAVAILABLE), "8302 2602");
    check(with(ReaderProblem::MUTE), "8302 3806");
    check(with(ControlProblem::NOT_ALLOWED), "8302 3901");
    check(with(ChannelProblem::PORT), "8302 3A10");
}

#[test]
#[rustfmt::skip]
fn answers() {
    let ok = || with(GeneralResult::OK);
    let minutes = Interval { duration: Duration::from_secs(120), unit: Some(TimeUnit::Minutes) };
    let cell = Location::new(Plmn::new("262-01").unwrap(), 0x0102, 0x0304);
    let service = ServiceRecord { technology: Technology::IRDA, service: ServiceId::REMOTE, record: vec![0] };
    let cases = [
        (ok().duration(minutes), "8402 0002"),
        (ok().text(Text::coded("42", Dcs::UNPACKED)), "8D03 043432"),
        (ok().text(""), "8D00"),
        (ok().item(ItemId(0xFE)), "9001 FE"),
        (ok().location(cell), "9307 62F210 0102 0304"),
        (ok().imei(Imei("123456789012345".into())), "9408 1A32547698103254"),
        (ok().imeisv(Imei("1234567890123456".into())), "E209 1332547698103254F6"),
        (ok().measurements([1, 2]).bcch_channels([3]), "9602 0102 9D01 03"),
        (ok().date_time(DateTime::default()), "A607 00101000000000"),
        (ok().language(Language(*b"sv")), "AD02 7376"),
        (ok().timing_advance(TimingAdvance { status: 1, advance: 9 }), "AE02 0109"),
        (ok().access_technology([AccessTechnology::E_UTRAN]), "3F01 08"),
        (ok().esn([1, 2, 3, 4]), "C604 01020304"),
        (ok().meid([1; 8]), "ED08 0101010101010101"),
        (ok().search_mode(SearchMode::MANUAL), "E501 00"),
        (ok().battery(3), "E301 03"),
        (ok().reader_identifier(*b"r"), "BA01 72"),
        (ok().atr([0x3B, 0]), "A102 3B00"),
        (ok().response_apdu([0x6A, 0x82]), "A302 6A82"),
        (ok().timer(TimerId(2)).timer_value(Duration::from_secs(61)), "A401 02 A503 001010"),
        (ok().at_response("OK"), "A902 4F4B"),
        (ok().channel_data([9]).channel_data_length(255), "B601 09 B701 FF"),
        (ok().bearer(BearerType::DEFAULT).buffer_size(512_u16), "3501 03 3902 0200"),
        (ok().services([1, 2]), "C502 0102"),
        (ok().service_record(service), "C103 02FF00"),
        (ok().frames([1, 5, 20]), "E703 010514"),
    ];
    for (response, objects) in cases {
        check(response, &format!("830100 {objects}"));
    }
}

#[test]
fn objects_that_come_more_than_once() {
    let mut response = with(GeneralResult::OK);
    let reader =
        ReaderStatus { reader: 1, present: true, card_present: true, ..Default::default() };
    response.readers =
        vec![reader, ReaderStatus { reader: 2, removable: true, ..Default::default() }];
    response.channels = vec![
        ChannelState::new(ChannelId(1), Link::LISTEN, false),
        ChannelState::new(ChannelId(2), Link::CLOSED, true),
    ];
    check(response, "830100 A00151 A0010A B8024100 B8020205");

    // Call control made USSD of a call: the second result and the text are those of the USSD.
    let mut response = with(ControlProblem::TYPE_CHANGED).control_action([0x8A, 1, 0x0F]);
    response = response.second_result(GeneralResult::OK).second_text(Text::coded("a", Dcs::PACKED));
    check(response, "83023902 A703 8A010F 830100 8D02 0061");
}
