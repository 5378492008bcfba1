//! The boundaries of the filter, byte by byte.

use stkit_api::prelude::*;
use stkit_conformance::hex;
use stkit_framework::Forbidden;

use super::filter;

#[track_caller]
fn check(lists: &[&str], expected: Result<(), Forbidden>) {
    let filter = filter();
    for list in lists {
        assert_eq!(filter(&hex(list)), expected, "{list}");
    }
}

#[test]
fn only_ten_types_of_command_are_guarded() {
    let filter = filter();
    for code in 0..=255 {
        let command = CommandType(code);
        let expected = match code {
            0x03 | 0x04 | 0x05 | 0x25 => Err(Forbidden::SystemCommand(command)),
            0x27 | 0x47 => Err(Forbidden::Unclear(command)),
            0x40 => Err(Forbidden::ChannelQuota(1)),
            0x41..=0x43 => Err(Forbidden::Channel(Device::TERMINAL)),
            _ => Ok(()),
        };
        assert_eq!(filter(&hex(&format!("810301{code:02X}00 82028182"))), expected);
    }
}

#[test]
fn of_all_identifiers_only_the_senders_own_pass() {
    let filter = filter();
    let unless = |is_own: bool, reason| if is_own { Ok(()) } else { Err(reason) };
    for id in 0..=255 {
        let timer = hex(&format!("8103012701 82028182 A401{id:02X}"));
        assert_eq!(filter(&timer), unless(id == 1, Forbidden::Timer(TimerId(id))));
        for qualifier in ["00", "01"] {
            let service = hex(&format!("81030147{qualifier} 82028182 C10301{id:02X}00"));
            assert_eq!(filter(&service), unless(id == 0, Forbidden::Service(ServiceId(id))));
        }
        for command in ["41", "42", "43"] {
            let channel = hex(&format!("810301{command}00 820281{id:02X}"));
            assert_eq!(filter(&channel), unless(id == 0x21, Forbidden::Channel(Device(id))));
        }
    }
}

#[test]
fn neither_the_flag_nor_the_order_hides_anything() {
    let menu = Err(Forbidden::SystemCommand(CommandType::SET_UP_MENU));
    check(&["0103012500 02028182", "82028182 8103012500", "8103012500"], menu);
    check(&["240102 82028182 0103012700"], Err(Forbidden::Timer(TimerId(2))));
    check(&["02028122 8103014300"], Err(Forbidden::Channel(Device::CHANNEL_2)));
    // The channel is the destination, not the source.
    check(&["8103014300 82022122"], Err(Forbidden::Channel(Device::CHANNEL_2)));
}

#[test]
fn details_in_an_odd_form_or_place_are_still_found() {
    let lists = [
        "81 8103 012500", // longer lengths
        "01 820003 012500",
        "81 8400000003 012500",
        "81 850000000003 012500",
        "81 82 012500", // to some terminals this length is 130
        "81 80 012500",
        "7F8001 03 012500", // a three-byte tag
        "8104 01250000",    // too long, too short, and cut short
        "8102 0125",
        "8100 0125",
        "8103 0125",
        "00 8103012500", // padding
        "FFFF 8103012500",
        "8103012500 FF",
        "0005 8103012500", // the value of what may be no object
        "8005 8103012500",
        "FF05 8103012500",
        "7F0000 05 8103012500",
        "8D8107 1500 8103012500",
        "8D7F 8103012500",
        "8103012100 8103012500", // two commands
        "8103012500 8103012100",
        "8103012500 8103012500",
    ];
    check(&lists, Err(Forbidden::Unclear(CommandType::SET_UP_MENU)));
}

#[test]
fn a_guarded_command_needs_one_reading_of_what_decides() {
    let timers = [
        "8103012701 A400",
        "8103012701 A400 A40101",
        "8103012701 A40101 A400",
        "8103012701 A40101 240102",
        "8103012701 A40102 A40101",
        "8103012701 A40101 A40101 A40102",
        "8103012701 A40101 A4810102",
        "8103012701 A40101 7F0024 0102",
        "8103012701 A40101 00 A40102",
        "8103012701 A40101 A40502",
    ];
    check(&timers, Err(Forbidden::Unclear(CommandType::TIMER_MANAGEMENT)));
    let channels = ["8103014300", "8103014300 820121", "8103014300 82028121 02028122"];
    check(&channels, Err(Forbidden::Unclear(CommandType::SEND_DATA)));
    let services = ["8103014700 C10100", "8103014700 C1020100 41020101"];
    check(&services, Err(Forbidden::Unclear(CommandType::DECLARE_SERVICE)));

    check(&["8103012701 A40101 240101", "8103014300 82028121 02028221"], Ok(()));
}

#[test]
fn data_may_look_like_a_forbidden_command() {
    let long = format!("8103014301 82028121 B68182 {}", "8103012500".repeat(26));
    check(&[&long, "8103012100 7E05 8103012500", "FE05 8103012500 8103012100"], Ok(()));
}

/// FLT-6: people who test terminals send these on purpose.
#[test]
fn a_malformed_command_passes_if_no_reading_of_it_is_guarded() {
    let lists = [
        "",
        "81",
        "8103 01",
        "81 8103 01",
        "81 8103 012100",
        "8103012100 8103012100",
        // In these, `81 02 8D 03` would be POLL INTERVAL if an object could start there.
        "8103012100 82028102 8D03044869 FFFF",
        "8103012100 82028102 8D03044869 7F0102 0100",
        "8103012100 82028102 8D03044869 8405 01",
        "82028102 8D03044869",
    ];
    check(&lists, Ok(()));
}
