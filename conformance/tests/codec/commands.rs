//! Each proactive command, with its qualifiers and its optional objects.

use std::net::IpAddr;

use stkit_api::prelude::*;
use stkit_api::wire::object::*;
use stkit_api::wire::{Encode, Hex};

use crate::{assert_fully_typed, framed};

const ICON: Icon = Icon { shown: IconUse::WITH_TEXT, record: 7 };
const BOLD: [TextAttribute; 1] =
    [TextAttribute { start: 0, length: 2, style: TextStyle::BOLD, colours: Some(0xB4) }];

/// `head` is the type, the qualifier and the destination.
#[track_caller]
fn check(command: impl Encode, head: &str, objects: &str) {
    let (details, to) = head.split_once(" to ").unwrap();
    let bytes = framed(0xD0, &format!("8103 01 {details} 8202 81 {to} {objects}"));
    assert_eq!(Hex(&ProactiveCommand::to_bytes(&command).unwrap()), Hex(&bytes), "written");

    let fetched = ProactiveCommand::decode(&bytes).unwrap();
    assert!(!fetched.partly_understood, "an object has no field");
    assert_eq!(Hex(&ProactiveCommand::to_bytes(&fetched.command).unwrap()), Hex(&bytes), "read");
    assert_fully_typed(&bytes);
}

/// Most commands can have an alpha identifier, an icon, attributes and a frame.
macro_rules! dressed {
    ($command:expr) => {
        $command.alpha("Hi").icon(ICON).attributes(BOLD).frame(2)
    };
}

fn seconds(count: u64) -> Duration {
    Duration::from_secs(count)
}

#[test]
#[rustfmt::skip]
fn setting_the_terminal_up() {
    let imsi = [FileId::MF, FileId(0x7F20), FileId(0x6F07)];
    check(Refresh::new(RefreshMode::INIT_AND_ALL_FILES), "01 00 to 82", "");
    check(Refresh::new(RefreshMode::FILES).file(imsi).file([FileId::MF, FileId(0x2F05)]),
        "01 01 to 82", "920B 02 3F007F206F07 3F002F05");
    check(dressed!(Refresh::new(RefreshMode::APPLICATION_RESET).aid([0xA0, 0, 0, 0, 0x87])),
        "01 05 to 82", "2F05 A000000087 8502 4869 1E02 0107 5004 000210B4 6801 02");
    check(Refresh::new(RefreshMode::STEERING).networks([0x62, 0xF2, 0x10, 0x80, 0]), "01 07 to 82", "7205 62F210 8000");
    check(MoreTime::default(), "02 00 to 82", "");
    check(PollInterval::new(seconds(45)), "03 00 to 82", "8402 012D");
    check(PollingOff::default(), "04 00 to 82", "");
    check(SetUpEventList::new([EventCode::LOCATION_STATUS, EventCode::BROWSING_STATUS]), "05 00 to 82", "9902 030F");
    check(SetUpEventList::new([]), "05 00 to 82", "9900");
    check(LanguageNotification::new(Language(*b"fi")), "35 01 to 82", "AD02 6669");
    check(LanguageNotification::default(), "35 00 to 82", "");
}

#[test]
#[rustfmt::skip]
fn asking_the_terminal() {
    check(ProvideLocalInformation::location(), "26 00 to 82", "");
    check(ProvideLocalInformation::date_time(), "26 03 to 82", "");
    check(ProvideLocalInformation::new(LocalInformation::MEASUREMENTS).measurement(2), "26 02 to 82", "6901 02");
    check(TimerManagement::start(TimerId(3), seconds(12 * 3600 + 34 * 60 + 56)), "27 00 to 82", "A401 03 A503 214365");
    check(TimerManagement::stop(TimerId(8)), "27 01 to 82", "A401 08");
    check(TimerManagement::remaining(TimerId(1)), "27 02 to 82", "A401 01");
    check(dressed!(RunAtCommand::new("ATI")), "34 00 to 82", "8502 4869 A803 415449 1E02 0107 5004 000210B4 6801 02");
}

#[test]
#[rustfmt::skip]
fn using_the_network() {
    check(SetUpCall::new("+4930123"), "10 00 to 83", "8605 91 940321F3");
    check(SetUpCall::new("12").redial().other_calls(OtherCalls::HOLD).capability([1, 0xA0]).subaddress([2, 0x80, 0x50]).duration(seconds(9)),
        "10 03 to 83", "8602 8121 8702 01A0 8803 028050 8402 0109");
    check(dressed!(SetUpCall::new("12").other_calls(OtherCalls::DISCONNECT).confirmation("Go").confirmation_icon(ICON).confirmation_attributes(BOLD)),
        "10 04 to 83", "8502 476F 8602 8121 1E02 0107 8502 4869 1E02 0107 5004 000210B4 5004 000210B4 6801 02");
    check(dressed!(SendSs::new("*#43#")), "11 00 to 83", "8502 4869 8904 81 BA34FB 1E02 0107 5004 000210B4 6801 02");
    check(dressed!(SendUssd::new("*1#")), "12 00 to 83", "8502 4869 8A04 0F AAD808 1E02 0107 5004 000210B4 6801 02");
    check(SendShortMessage::new("123", "Hi"), "13 00 to 83", "8B0B 01 00 038121F3 00 00 02 C834");
    check(dressed!(SendShortMessage::new("123", "Hi").centre("+49").packing_required()),
        "13 01 to 83", "8502 4869 8602 9194 8B0B 0100038121F3000002C834 1E02 0107 5004 000210B4 6801 02");
    check(dressed!(SendDtmf::new("1p#")), "14 00 to 83", "8502 4869 AC02 C1FB 1E02 0107 5004 000210B4 6801 02");
    check(LaunchBrowser::new(""), "15 00 to 82", "3100");

    let mut launch = LaunchBrowser::new("a.b").mode(BrowserMode::REPLACE).browser(0).bearers([3, 1]).proxy("p");
    launch.provisioning_files.push([FileId::MF, FileId(0x6F01)].into());
    check(dressed!(launch).access_name("x.yz").login("l").password("w"), "15 03 to 82",
        "3001 00 3103 612E62 3202 0301 3304 3F006F01 8D02 0470 8502 4869 1E02 0107 5004 000210B4 6801 02
         4705 0178 02797A 8D02 046C 8D02 0477");
}

#[test]
#[rustfmt::skip]
fn talking_to_the_user() {
    check(PlayTone::default(), "20 00 to 03", "");
    check(dressed!(PlayTone::new(Tone::BUSY).vibrate().duration(Duration::from_millis(500))),
        "20 01 to 03", "8502 4869 8E01 02 8402 0205 1E02 0107 5004 000210B4 6801 02");
    check(DisplayText::new("Hi"), "21 80 to 02", "8D03 04 4869");
    check(DisplayText::brief("Hi").high_priority().icon(ICON).immediate_response().duration(seconds(5)).attributes(BOLD).frame(2),
        "21 01 to 02", "8D03 044869 1E02 0107 2B00 8402 0105 5004 000210B4 6801 02");
    check(GetInkey::new("?").ucs2().immediate().help(), "22 8B to 82", "8D02 043F");
    check(GetInkey::new("?").icon(ICON).duration(seconds(5)).attributes(BOLD).frame(2).yes_no(),
        "22 04 to 82", "8D02 043F 1E02 0107 8402 0105 5004 000210B4 6801 02");
    check(GetInput::new("?").digits().hidden().length(4..=8), "23 04 to 82", "8D02 043F 9102 0408");
    check(GetInput::new("?").packed().help().default_text("a").icon(ICON).attributes(BOLD).frame(2).duration(seconds(5)),
        "23 89 to 82", "8D02 043F 9102 00FF 1702 0461 1E02 0107 5004 000210B4 6801 02 8402 0105");
    check(GetInput::new("Я").ucs2(), "23 03 to 82", "8D03 08 042F 9102 00FF");
    check(SetUpIdleModeText::new("Hi").icon(ICON).attributes(BOLD).frame(2), "28 00 to 82", "8D03 044869 1E02 0107 5004 000210B4 6801 02");
    check(SetUpIdleModeText::new(""), "28 00 to 82", "8D00");
}

#[test]
#[rustfmt::skip]
fn lists_and_menus() {
    let icons = ItemIcons { shown: IconUse::INSTEAD_OF_TEXT, records: vec![4] };
    check(SelectItem::new("T", ["a", "Я"]), "24 00 to 82", "8501 54 8F02 0161 8F04 02 80042F");
    check(SelectItem::default().item(ItemId(9), "a").presentation(Presentation::NAVIGATION).soft_keys().help(), "24 87 to 82", "8F02 0961");
    check(SelectItem::new("T", ["a"]).next_actions([CommandType::SET_UP_CALL]).default_item(ItemId(1)).icon(ICON)
            .item_icons(icons.clone()).attributes(BOLD).item_attributes(BOLD).frame(2),
        "24 00 to 82", "8501 54 8F02 0161 1801 10 9001 01 1E02 0107 1F02 0004 5004 000210B4 5104 000210B4 6801 02");

    let mut menu = SetUpMenu::default();
    menu.items.push(None);
    check(&menu, "25 00 to 82", "8500 8F00");
    (menu.title, menu.items) = ("T".into(), vec![Some(Item { id: ItemId(0x80), text: "a".into() })]);
    check(menu.soft_keys().help().next_actions([CommandType::SELECT_ITEM]).icon(ICON).item_icons(icons).attributes(BOLD).item_attributes(BOLD),
        "25 81 to 82", "8501 54 8F02 8061 1801 24 1E02 0107 1F02 0004 5004 000210B4 5104 000210B4");
}

#[test]
#[rustfmt::skip]
fn a_second_card() {
    check(PerformCardApdu::new(Device::READER_2, [0, 0xB0, 0, 0, 1]), "30 00 to 12", "A205 00B0000001");
    check(PowerOnCard::new(Device::READER_1), "31 00 to 11", "");
    check(PowerOffCard::new(Device::READER_7), "32 00 to 17", "");
    check(GetReaderStatus::default(), "33 00 to 82", "");
    let mut identify = GetReaderStatus::default().identifier();
    identify.destination = Device::READER_0;
    check(identify, "33 01 to 10", "");
}

#[test]
#[rustfmt::skip]
fn channels() {
    check(OpenChannel::tcp("192.0.2.1:80".parse().unwrap()), "40 01 to 82", "3501 03 3902 0578 3C03 020050 3E05 21C0000201");
    check(OpenChannel::udp("[2001:db8::1]:53".parse().unwrap()).on_demand().reconnect().background().dns_servers(),
        "40 0E to 82", "3501 03 3902 0578 3C03 010035 3E11 57 20010DB8 00000000 00000000 00000001");
    check(OpenChannel::server(443).buffer_size(256), "40 00 to 82", "3902 0100 3C03 0301BB");
    // The two addresses share a tag, and so do the two texts.
    let packet = Bearer { kind: BearerType::PACKET, parameters: vec![1, 2, 3, 4, 5, 2] };
    let open = OpenChannel::tcp("192.0.2.1:80".parse().unwrap()).bearer(packet).access_name("x");
    check(dressed!(open.local_address(IpAddr::from([10, 0, 0, 1])).login("l").password("w")), "40 01 to 82",
        "8502 4869 1E02 0107 3507 02010203040502 3902 0578 4702 0178 3E05 210A000001 8D02 046C 8D02 0477
         3C03 020050 3E05 21C0000201 5004 000210B4 6801 02");
    let remote = RemoteAddress { kind: RemoteAddressType::IRDA, address: vec![1, 2, 3, 4] };
    check(OpenChannel::on(BearerType::IRDA).retry_time(seconds(5)).idle_time(seconds(6)).remote(remote),
        "40 01 to 82", "8402 0105 8402 0106 3501 06 3902 0578 4905 0101020304");

    check(dressed!(CloseChannel::new(ChannelId(7)).keep_listening()), "41 01 to 27", "8502 4869 1E02 0107 5004 000210B4 6801 02");
    check(dressed!(ReceiveData::new(ChannelId(2), 200)), "42 00 to 22", "8502 4869 1E02 0107 B701 C8 5004 000210B4 6801 02");
    check(dressed!(SendData::new(ChannelId(1), *b"GET").immediate()), "43 01 to 21", "8502 4869 1E02 0107 B603 474554 5004 000210B4 6801 02");
    check(GetChannelStatus::default(), "44 00 to 82", "");
}

#[test]
#[rustfmt::skip]
fn local_services() {
    let technology = Technology::BLUETOOTH;
    let query = |byte| LocalQuery { technology, query: vec![byte] };
    check(dressed!(ServiceSearch::new(query(0xAA)).filter(query(0xBB))), "45 00 to 82", "8502 4869 1E02 0107 C302 01AA 4202 01BB 5004 000210B4 6801 02");
    check(GetServiceInformation::new(query(0xCC)), "46 00 to 82", "C402 01CC");
    let service = ServiceRecord { technology, service: ServiceId(5), record: vec![0x35, 0] };
    check(DeclareService::new(service).transport(Transport { protocol: Protocol::TCP, port: 7 }), "47 00 to 82", "C104 01053500 3C03 020007");
    check(DeclareService::withdraw(technology, ServiceId(5)), "47 01 to 82", "C103 010500");
}

#[test]
fn a_length_above_127_takes_two_bytes() {
    for (count, header) in [(126, "8D7F"), (127, "8D8180"), (240, "8D81F1")] {
        let objects = format!("{header} 04 {}", "61".repeat(count));
        check(DisplayText::new("a".repeat(count)), "21 80 to 02", &objects);
    }
}

#[test]
fn a_long_text_is_packed_and_a_longer_one_is_refused_whole() {
    let read_back = |text: &str| {
        let bytes = ProactiveCommand::to_bytes(&DisplayText::new(text)).ok()?;
        match ProactiveCommand::decode(&bytes).unwrap().command {
            ProactiveCommand::DisplayText(show) if *show.text == *text => show.text.dcs,
            other => panic!("{other:?}"),
        }
    };
    assert_eq!(read_back(&"a".repeat(273)), Some(Dcs::PACKED));
    assert_eq!(read_back(&"a".repeat(275)), None);
    assert_eq!(read_back(&"Я".repeat(119)), Some(Dcs::UCS2));
    assert_eq!(read_back(&"Я".repeat(121)), None);
}

#[test]
fn objects_that_share_a_tag_go_by_their_place() {
    let bytes = framed(0xD0, "8103011000 82028183 8602 8121 8502 4869");
    let ProactiveCommand::SetUpCall(call) = ProactiveCommand::decode(&bytes).unwrap().command
    else {
        panic!("it is no SET UP CALL");
    };
    assert_eq!((call.confirmation.as_deref(), call.alpha.as_deref()), (None, Some("Hi")));
}
