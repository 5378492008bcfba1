//! The envelopes and commands that the tests use, in hex. Only a length is ever computed.

use stkit_conformance::hex;

/// A tag and a length around `value`.
pub(crate) fn tlv(tag: &str, value: &str) -> String {
    match hex(value).len() {
        len @ ..0x80 => format!("{tag} {len:02X} {value}"),
        len => format!("{tag} 81{len:02X} {value}"),
    }
}

/// The list inside a command or an envelope.
pub(crate) fn list_of(message: &str) -> Vec<u8> {
    let mut bytes = hex(message);
    bytes.split_off(if bytes[1] == 0x81 { 3 } else { 2 })
}

// Envelopes.

pub(crate) const SMS: &str = "D11C 82028381 8603912143 8B11 04 04812143 7FF6 62211270000000 024869";
pub(crate) const CALL: &str = "D412 82028281 8603812143 930700F11000010001";
pub(crate) const MO_SMS: &str = "D517 82028281 8603912143 8603812143 930700F11000010001";
pub(crate) const MT_CALL: &str = "D60A 990100 82028381 9C0100";
pub(crate) const LOCATION: &str = "D60A 990103 82028281 9B0102";
pub(crate) const USER_ACTIVITY: &str = "D607 990104 82028281";
pub(crate) const IDLE_SCREEN: &str = "D607 990105 82020281";
/// A change of network search mode, for which the API has no event.
pub(crate) const SEARCH_MODE: &str = "D60A 99010E 82028281 E50100";
pub(crate) const UNRECOGNIZED: &str = "D804 82028281";

pub(crate) fn selection(item: u8) -> String {
    format!("D307 82020181 9001{item:02X}")
}

pub(crate) fn help_request(item: u8) -> String {
    format!("D309 82020181 9001{item:02X} 1500")
}

pub(crate) fn expiration(timer: u8) -> String {
    format!("D70C 82028281 A401{timer:02X} A503001000")
}

pub(crate) fn data_available(channel: u8) -> String {
    format!("D60E 990109 82028281 B802 8{channel}00 B70110")
}

pub(crate) fn channel_status(status: &str) -> String {
    format!("D60B 99010A 82028281 B802{status}")
}

pub(crate) fn local_connection(service: u8) -> String {
    format!("D60C 99010D 82028281 C103 01{service:02X}00")
}

/// An SMS-DELIVER with this first byte and user data.
pub(crate) fn deliver(first: &str, user_data: &str) -> String {
    format!("{first} 04812143 7FF6 62211270000000 {:02X} {user_data}", hex(user_data).len())
}

/// The envelope of a message whose user data starts with a header.
pub(crate) fn sms(user_data: &str) -> String {
    tlv("D1", &format!("82028381 8603912143 {}", tlv("8B", &deliver("44", user_data))))
}

pub(crate) fn secured(packet: &str) -> String {
    sms(&format!("027000 {packet}"))
}

/// A command packet with no checksum.
pub(crate) fn plain_packet(spi: &str, tar: &str, data: &str) -> String {
    format!("{:04X} 0D {spi} 00 00 {tar} 0000000000 00 {data}", 14 + hex(data).len())
}

pub(crate) fn page(identifier: &str, content: &str) -> String {
    let fill = "00".repeat(82 - hex(content).len());
    format!("D25E 82028381 8C58 C011 {identifier} F4 11 {content} {fill}")
}

/// An envelope for each event that comes in one, by event number. They are addressed to
/// TAR B20001, item 80, timer 1, channel 1 and service 0.
pub(crate) fn every_envelope() -> Vec<(i8, String)> {
    vec![
        (2, secured(&plain_packet("0000", "B20001", "4869"))),
        (4, SMS.into()),
        (6, format!("D25E 82028381 8C58 C011 1001 F4 11 {}", "20".repeat(82))),
        (7, selection(0x80)),
        (8, help_request(0x80)),
        (9, CALL.into()),
        (10, MO_SMS.into()),
        (11, expiration(1)),
        (12, MT_CALL.into()),
        (13, "D60A 990101 82028381 9C0180".into()),
        (14, "D60A 990102 82028381 9C0180".into()),
        (15, LOCATION.into()),
        (16, USER_ACTIVITY.into()),
        (17, IDLE_SCREEN.into()),
        (18, "D60A 990106 82028281 A00197".into()),
        (20, "D60B 990107 82028281 AD02656E".into()),
        (21, "D60A 990108 82028281 B40100".into()),
        (22, data_available(1)),
        (23, channel_status("8100")),
        (24, page("1080", &plain_packet("0000", "B20001", "4869"))),
        (25, "D60A 99010B 82028281 BF0100".into()),
        (26, "D60C 99010C 82028281 C6030A1400".into()),
        (27, local_connection(0)),
        (-1, UNRECOGNIZED.into()),
    ]
}

// Applets' commands.

/// Announced by `91 0B`, as [`REFRESH`] is.
pub(crate) const MORE_TIME: &str = "D009 8103010200 82028182";
pub(crate) const REFRESH: &str = "D009 8103010100 82028182";
pub(crate) const OPEN_CHANNEL: &str = "D010 8103014001 82028182 350103 39020578";
pub(crate) const OPEN_SERVER: &str = "D012 8103014000 82028182 39020578 3C03031F90";

pub(crate) fn close_channel(channel: u8) -> String {
    format!("D009 8103014100 820281 2{channel}")
}

pub(crate) fn receive_data(channel: u8) -> String {
    format!("D00C 8103014200 820281 2{channel} B70110")
}

pub(crate) fn add_service(service: u8) -> String {
    format!("D00E 8103014700 82028182 C103 01{service:02X}00")
}

pub(crate) fn delete_service(service: u8) -> String {
    format!("D00E 8103014701 82028182 C103 01{service:02X}00")
}

// The framework's commands.

pub(crate) const NO_MENU: &str = "D012 8103012500 82028182 8505 73746B6974 8F00";
pub(crate) const POLLING_OFF: &str = "D009 8103010400 82028182";

/// SET UP MENU without help, with these objects after the title.
pub(crate) fn menu(objects: &str) -> String {
    tlv("D0", &format!("8103012500 82028182 8505 73746B6974 {objects}"))
}

pub(crate) fn event_list(codes: &str) -> String {
    tlv("D0", &format!("8103010500 82028182 {}", tlv("99", codes)))
}

pub(crate) fn poll_interval(unit_and_count: &str) -> String {
    format!("D00D 8103010300 82028182 8402 {unit_and_count}")
}

// The objects of a terminal response that follow its details and devices.

pub(crate) const PERFORMED: &str = "830100";
pub(crate) const UNABLE: &str = "83022000";
