//! What decides a command's result: its own faults, the profile, and a test that forces one.

use stkit_api::wire::object::{CommandType, GeneralResult, ServiceState, TerminalProblem};
use stkit_api::{Facility as F, MeProfile};
use stkit_handset::{Preset, Result};

use crate::bench::{Bench, hex};

const MORE_TIME: &str = "02 00 82";
const TONE: &str = "20 00 03";

fn without(facility: F) -> Bench {
    Bench::with_profile(MeProfile::from(Preset::Full).with(facility, false))
}

#[test]
#[rustfmt::skip]
fn a_faulty_command_is_rejected_and_the_author_is_told_why() {
    let cases = [
        ("21 80 02", "36", "`text string` is missing"),
        ("13 00 83 850154", "36", "`SMS TPDU` is missing"),
        ("21 80 82 8D020441", "32", "to device 82"),
        ("13 00 82 8B09 01000281210000 0161", "32", "to device 82"),
        ("02 00 82 BD00", "32", "requires comprehension"),
        ("11 00 83 8902 81BA 1E020001", "32", "an icon needs a text"),
        ("10 06 83 8602 8121", "32", "reserved"),
        ("15 01 82 3100", "32", "reserved"),
        ("27 03 82 A40101", "32", "reserved"),
        ("27 00 82 A40101 A503000000", "32", "1 second to 24 hours"),
        ("7E 00 82", "31", "type 7E"),
        ("26 7E 82", "30", "does not know"),
        ("05 00 82 99017E", "30", "does not know"),
    ];
    for (command, result, reason) in cases {
        let noticed = Bench::new().issue(command).hears(&[&format!("TR 8301 {result}")]).noticed();
        assert!(matches!(&*noticed, [only] if only.contains(reason)), "{command}: {noticed:?}");
    }
}

#[test]
fn even_a_command_that_cannot_be_read_gets_a_response() {
    let mut bench = Bench::new();
    bench.issue_bytes(hex("D004 82028182")).hears(&["TR 8103000000 82028281 830136"]);
    bench.issue_bytes(hex("D009 8103010200 8205")).hears(&["TR 830132"]);
}

#[test]
fn what_was_ignored_shows_in_the_result() {
    let mut bench = Bench::new();
    bench.issue("02 00 82 3D00").hears(&["TR 830101"]);
    bench.issue("28 00 82 8D020441 1E020001").hears(&["TR 830104"]);
}

#[test]
#[rustfmt::skip]
fn each_command_needs_its_bit_of_the_profile() {
    let cases = [
        (F::REFRESH, "01 03 82"), (F::MORE_TIME, MORE_TIME), (F::POLL_INTERVAL, "03 00 82 84020105"),
        (F::POLLING_OFF, "04 00 82"), (F::SET_UP_EVENT_LIST, "05 00 82 9900"),
        (F::EVENT_LANGUAGE, "05 00 82 99020307"), (F::SET_UP_CALL, "10 00 83 86028121"),
        (F::SEND_SS, "11 00 83 890281BA"), (F::SEND_USSD, "12 00 83 8A020F2A"),
        (F::SEND_SHORT_MESSAGE, "13 00 83 8B09 010002812100000161"), (F::SEND_DTMF, "14 00 83 AC01F1"),
        (F::LAUNCH_BROWSER, "15 00 82 3100"), (F::PLAY_TONE, TONE), (F::DISPLAY_TEXT, "21 00 02 8D00"),
        (F::GET_INKEY, "22 00 82 8D00"), (F::YES_NO, "22 04 82 8D00"), (F::GET_INPUT, "23 00 82 8D00 91020001"),
        (F::UCS2_ENTRY, "23 03 82 8D00 91020001"), (F::SELECT_ITEM, "24 00 82 8F020161"),
        (F::SET_UP_MENU, "25 00 82 8500 8F00"), (F::LOCAL_LOCATION, "26 00 82"), (F::LOCAL_DATE_TIME, "26 03 82"),
        (F::TIMER_START_STOP, "27 01 82 A40101"), (F::TIMER_READ, "27 02 82 A40101"),
        (F::SET_UP_IDLE_MODE_TEXT, "28 00 82 8D00"), (F::PERFORM_CARD_APDU, "30 00 11 A20400B00000"),
        (F::POWER_ON_CARD, "31 00 11"), (F::POWER_OFF_CARD, "32 00 11"), (F::READER_STATUS, "33 00 82"),
        (F::READER_IDENTIFIER, "33 01 11"), (F::RUN_AT_COMMAND, "34 00 82 A8024154"),
        (F::LANGUAGE_NOTIFICATION, "35 00 82"), (F::OPEN_CHANNEL, "40 00 82 390205DC 3C03031F90"),
        (F::TCP_SERVER, "40 00 82 390205DC 3C03031F90"), (F::BLUETOOTH, "40 01 82 3503050300 390200FF"),
        (F::GPRS, "40 01 82 3507 02030403041F02 390200FF 3C03020050 3E05217F000001"),
        (F::CLOSE_CHANNEL, "41 00 21"), (F::RECEIVE_DATA, "42 00 21 B70101"), (F::SEND_DATA, "43 01 21 B60100"),
        (F::GET_CHANNEL_STATUS, "44 00 82"), (F::SERVICE_SEARCH, "45 00 82 C306 01 3503191101"),
        (F::GET_SERVICE_INFORMATION, "46 00 82 C403 01 0200"), (F::DECLARE_SERVICE, "47 01 82 C103 010300"),
        (F::EVENT_LOCAL_CONNECTION, "05 00 82 99010D"),
    ];
    for (facility, command) in cases {
        // TS 102 223 §6.8: a phone that knows OPEN CHANNEL repeats its bearer and its buffer size.
        let terms = command.split(" 3C").next().and_then(|head| head.get(9..)).filter(|_| command.starts_with("40") && facility != F::OPEN_CHANNEL);
        let response = format!("TR 830130 {}", terms.unwrap_or_default());
        let noticed = without(facility).issue(command).hears(&[&response]).noticed();
        assert!(noticed[0].ends_with(&format!("its profile lacks {facility}")), "{noticed:?}");
    }
}

#[test]
fn an_object_that_the_profile_lacks_goes_by_its_comprehension_bit() -> Result<()> {
    without(F::UCS2_DISPLAY).issue("21 80 02 8D03 08042F").hears(&["TR 830132"]);
    without(F::DISPLAY_TEXT_TIMEOUT).issue("21 80 02 8D020441 84020105").hears(&["TR 830132"]);
    without(F::TEXT_ATTRIBUTES).issue("28 00 82 8D020441 5004000110B4").hears(&["TR 830101"]);

    // This phone does not know "immediate response", so it waits for the user after all.
    let mut bench = without(F::SUSTAINED_TEXT);
    bench.issue("21 80 02 8D020441 2B00").hears(&[]).ok()?;
    bench.hears(&["TR 830101"]);
    Ok(())
}

#[test]
fn the_presets_differ_as_their_names_say() {
    let facilities =
        [F::SEND_SHORT_MESSAGE, F::DISPLAY_TEXT, F::TCP, F::RUN_AT_COMMAND, F::POWER_ON_CARD];
    let cases = [
        (Preset::Full, [true, true, true, true, true]),
        (Preset::Minimal, [true, true, false, false, false]),
        (Preset::Smartphone, [true, true, true, false, false]),
        (Preset::Iot, [true, false, true, true, false]),
    ];
    for (preset, offered) in cases {
        assert_eq!(facilities.map(|it| MeProfile::from(preset).check(it)), offered, "{preset:?}");
    }
}

#[test]
fn forced_results_are_used_once_each_and_in_turn() {
    let mut bench = Bench::new();
    bench.force_for(CommandType::PLAY_TONE, GeneralResult::BEYOND_CAPABILITIES);
    bench.force(TerminalProblem::SCREEN_BUSY);
    bench.force(GeneralResult(0x7E));
    bench.issue(MORE_TIME).hears(&["TR 8302 2001"]);
    bench.issue(MORE_TIME).hears(&["TR 8301 7E"]);
    bench.issue(MORE_TIME).hears(&["TR 8301 00"]);
    assert!(bench.issue(TONE).hears(&["TR 8301 30"]).noticed().is_empty());
    bench.issue(TONE).hears(&["TR 8301 00"]);
}

#[test]
fn a_forced_success_beats_all_but_the_user() -> Result<()> {
    let mut bench = without(F::PLAY_TONE);
    bench.set_service(ServiceState::NONE)?;
    let cases = [(TONE, ""), ("26 00 82", ""), ("26 04 82", "AD02656E")];
    for (command, answer) in cases {
        bench.force(GeneralResult::MODIFIED);
        bench.issue(command).hears(&[&format!("TR 830107 {answer}")]);
    }

    bench.force(GeneralResult::MODIFIED);
    bench.issue("21 80 02 8D020441").back()?;
    bench.hears(&["TR 830111"]);
    bench.issue("21 80 02 8D020441").respond(TerminalProblem::SCREEN_BUSY)?;
    bench.hears(&["TR 8302 2001"]);
    Ok(())
}

#[test]
fn no_preset_announces_soft_keys() {
    for &preset in Preset::ALL {
        assert_eq!(stkit_api::MeProfile::from(preset).bytes().get(9).copied().unwrap_or(0), 0);
    }
}
