//! Envelopes, events, and the card's verdict on a call.

use std::time::Duration;

use stkit_api::wire::alphabet::Dcs;
use stkit_api::wire::envelope::*;
use stkit_api::wire::object::*;
use stkit_api::wire::sms::{BroadcastPage, Content, Deliver, Tpdu};
use stkit_api::wire::{Encode, Hex, Writer};
use stkit_conformance::hex;

use crate::{assert_fully_typed, framed};

const CELL: Location = Location::new(Plmn([0x62, 0xF2, 0x10]), 1, 2);

/// Envelopes may gain fields, so they have no struct literal.
macro_rules! envelope {
    ($type:ident $($field:ident: $value:expr),*) => {{
        let mut envelope = $type::default();
        $(envelope.$field = $value;)*
        Envelope::from(envelope)
    }};
}

#[track_caller]
fn check(envelope: Envelope, bytes: &[u8]) {
    assert_eq!(Hex(&envelope.to_bytes().unwrap()), Hex(bytes));
    assert_eq!(Envelope::decode(bytes), Ok(envelope));
    assert_fully_typed(bytes);
}

#[test]
#[rustfmt::skip]
fn envelopes() {
    let tpdu = Tpdu::Deliver(Deliver::new("12", Content::for_card([0xAB])));
    let page = BroadcastPage { serial: 0x0102, identifier: 0x1080, dcs: Dcs(0xF6), page: 0x11, content: vec![0xAB] };
    let cases = [
        (envelope!(SmsPpDownload centre: Some("+49".into()), tpdu: tpdu), 0xD1, "82028381 86029194 8B0F 04 028121 7FF6 00101000000000 01AB"),
        (envelope!(CellBroadcastDownload page: page), 0xD2, "82028381 8C07 0102 1080 F6 11 AB"),
        (envelope!(MenuSelection item: ItemId(5)), 0xD3, "82020181 900105"),
        (envelope!(MenuSelection item: ItemId(5), help: true), 0xD3, "82020181 900105 1500"),
        (CallControl::default().address("12").capability([1]).subaddress([2]).location(CELL).second_capability([3]).into(),
            0xD4, "82028281 86028121 870101 880102 9307 62F21000010002 870103"),
        (CallControl::default().ss("*21#").into(), 0xD4, "82028281 8903 812AB1"),
        (CallControl::default().ussd("*1#").into(), 0xD4, "82028281 8A04 0FAAD808"),
        (CallControl::default().pdp_context([0x0A, 0x41]).into(), 0xD4, "82028281 5202 0A41"),
        (CallControl::default().pdn_connection([2, 1]).into(), 0xD4, "82028281 7C02 0201"),
        (envelope!(MoSmsControl centre: "+49".into(), to: "12".into(), location: Some(CELL)), 0xD5, "82028281 86029194 86028121 9307 62F21000010002"),
        (envelope!(TimerExpiration timer: TimerId(4), elapsed: Duration::from_secs(90).into()), 0xD7, "82028281 A40104 A503 001003"),
    ];
    for (envelope, tag, list) in cases {
        check(envelope, &framed(tag, list));
    }
}

#[test]
#[rustfmt::skip]
fn events() {
    let up = ChannelState::new(ChannelId(3), Link::ESTABLISHED, false);
    let reader = ReaderStatus { reader: 1, present: true, full_size: true, ..Default::default() };
    let service = ServiceRecord { technology: Technology::BLUETOOTH, service: ServiceId(2), record: vec![0] };
    let remote = RemoteAddress { kind: RemoteAddressType::IEEE_802, address: vec![1, 2, 3, 4, 5, 6] };
    let cases = [
        (envelope!(MtCall transaction: vec![0x10], address: Some("12".into()), subaddress: Some(vec![7])), "00 82028381 9C0110 86028121 880107"),
        (envelope!(CallConnected source: Device::TERMINAL, transaction: vec![0x90]), "01 82028281 9C0190"),
        (envelope!(CallDisconnected transaction: vec![0, 0x10], cause: Some(vec![])), "02 82028381 9C020010 9A00"),
        (envelope!(LocationStatus location: Some(CELL)), "03 82028281 9B0100 9307 62F21000010002"),
        (envelope!(LocationStatus service: ServiceState::LIMITED), "03 82028281 9B0101"),
        (UserActivity::default().into(), "04 82028281"),
        (IdleScreenAvailable::default().into(), "05 82020281"),
        (envelope!(CardReaderStatus status: reader), "06 82028281 A00131"),
        (envelope!(LanguageSelection language: Language(*b"nl")), "07 82028281 AD026E6C"),
        (envelope!(BrowserTermination cause: BrowserCause::ERROR), "08 82028281 B40101"),
        (envelope!(DataAvailable status: up, length: 17), "09 82028281 B8028300 B70111"),
        (envelope!(ChannelStatus status: up, bearer: Some(BearerType::DEFAULT.into())), "0A 82028281 B8028300 350103"),
        (envelope!(AccessTechnologyChange technology: AccessTechnology::UTRAN), "0B 82028281 3F0103"),
        (envelope!(DisplayParametersChanged parameters: DisplayParameters { height: 5, width: 20, effects: 2 }), "0C 82028281 C003051402"),
        (envelope!(LocalConnection service: service, remote: Some(remote)), "0D 82028381 C103010200 4907 00010203040506"),
        (envelope!(NetworkSearchModeChange mode: SearchMode::AUTOMATIC), "0E 82028281 E50101"),
        (envelope!(BrowsingStatus status: vec![1, 0x94]), "0F 82028281 E4020194"),
        (envelope!(NetworkRejection routing_area: Some(vec![0x62, 0xF2, 0x10, 0, 1, 2]), request: 3, cause: 7),
            "12 82028381 7306 62F210000102 3F0100 740103 750107"),
    ];
    for (event, rest) in cases {
        check(event, &framed(0xD6, &format!("9901 {rest}")));
    }
}

#[test]
fn verdicts() {
    let alpha = Alpha { text: "No".into(), coding: Some(AlphaCoding::Default) };
    let cases = [
        (Verdict::allow(), "00 00"),
        (Verdict::bar().alpha(alpha), "01 04 85024E6F"),
        (Verdict::modify().address("+49").sms_to("12"), "02 08 86029194 86028121"),
        (Verdict::modify().ss("*21#"), "02 05 8903812AB1"),
    ];
    for (verdict, bytes) in cases {
        let bytes = hex(bytes);
        assert_eq!(Writer::collect::<255>(|out| verdict.encode(out)).unwrap(), bytes[2..]);
        assert_eq!(Verdict::decode(&bytes), Ok(verdict));
    }
    assert_eq!(Verdict::decode(&[]), Ok(Verdict::allow()));
    assert!(Verdict::decode(&[3, 0]).is_err());
}
