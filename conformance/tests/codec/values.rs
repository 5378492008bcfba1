//! Numbers, times and places, hex as it is pasted, and how objects read in a trace.

use std::time::Duration;

use stkit_api::wire::object::*;
use stkit_api::wire::{EncodeError, HexError, Message, Value, parse_hex};
use stkit_conformance::hex;

use crate::{both_ways, framed};

#[test]
fn numbers() {
    both_ways(Address::from("+49 (30) 12-34"), "91 94032143");
    both_ways(Address::from("123"), "81 21F3");
    both_ways(Address::from("*#p?"), "81 BADC");
    both_ways(Address::from(""), "81");
    both_ways(Digits::from("90#"), "09FB");
    assert_eq!(Address::from("1+2").to_bytes(), Err(EncodeError::Digit('+')));
}

#[test]
fn places() {
    let cell = |network, extended_cell| {
        let mut place = Location::new(Plmn::new(network).unwrap(), 0xABCD, 7);
        place.extended_cell = extended_cell;
        place
    };
    both_ways(cell("234-15", None), "32F451 ABCD 0007");
    both_ways(cell("310260", Some(0x001F)), "130062 ABCD 0007 001F");
    // A leading zero makes another network.
    for name in ["310-026", "310-26", "001-01"] {
        assert_eq!(Plmn::new(name).unwrap().to_string(), name);
    }
    for name in ["", "310", "310-2", "310-2600", "31x-26", "31é-26"] {
        assert_eq!(Plmn::new(name), None);
    }
}

#[test]
fn a_duration_takes_the_unit_that_fits_and_is_rounded_up() {
    let written = |millis| Interval::from(Duration::from_millis(millis)).to_bytes().ok();
    let cases = [
        (1, "0201"),
        (1_500, "020F"),
        (25_600, "011A"),
        (255_000, "01FF"),
        (256_000, "0005"),
        (15_300_000, "00FF"),
    ];
    for (millis, bytes) in cases {
        assert_eq!(written(millis), Some(hex(bytes)), "{millis} ms");
    }
    assert_eq!((written(0), written(15_300_001)), (None, None));
    assert_eq!(Interval::from_bytes(&[3, 1]), None);
}

#[test]
fn timers_and_the_clock() {
    both_ways(TimerValue(Duration::from_secs(86_399)), "32 95 95");
    both_ways(TimerValue(TimerValue::MAX), "42 00 00");
    assert!(TimerValue(Duration::from_secs(86_401)).to_bytes().is_err());
    assert_eq!(TimerValue::from_bytes(&hex("00 0A 00")), None);

    let leap_day =
        |zone| DateTime { year: 28, month: 2, day: 29, hour: 23, minute: 45, second: 6, zone };
    both_ways(leap_day(Some(22)), "82 20 92 32 54 60 22");
    both_ways(leap_day(Some(-14)), "82 20 92 32 54 60 49");
    both_ways(leap_day(None), "82 20 92 32 54 60 FF");
    assert_eq!(leap_day(Some(-14)).to_string(), "28-02-29 23:45:06 -03:30");
    let in_gmt = DateTime::from_2000(leap_day(Some(-14)).since_2000());
    assert_eq!(in_gmt.to_string(), "28-03-01 03:15:06 +00:00");
}

#[test]
fn hex_as_people_paste_it() {
    let forms = [
        "a0F205",
        " A0 F2\t05\r\n",
        "A0:F2:05",
        "A0-F2-05",
        "0xA0F205",
        "{ 0xa0, 0XF2, 0x5 }",
        "[A0 F2 05]",
        "\u{FEFF}A0\u{A0}F2\u{200B}05",
    ];
    for form in forms {
        assert_eq!(parse_hex(form), Ok(vec![0xA0, 0xF2, 5]), "{form:?}");
    }
    assert_eq!(parse_hex("A0 F 2"), Err(HexError::HalfByte { column: 4 }));
    assert_eq!(parse_hex("A0 0x"), Err(HexError::HalfByte { column: 4 }));
    assert_eq!(parse_hex("A0 FO"), Err(HexError::Character { found: 'O', column: 5 }));
}

#[test]
fn objects_in_a_trace() {
    let cases = [
        ("8103 012384", "81 command details: number 1, GET INPUT, qualifier 84 (hidden, help)"),
        (
            "8302 2001",
            "83 result: 20 (terminal currently unable to process the command): screen is busy",
        ),
        ("0D04 08001B00", r#"0D text string: "\u{1b}" (UCS2), then 00"#),
        ("1307 62F21000010002", "13 location information: network 262-01, area 1, cell 2"),
        (
            "5004 000531B4",
            "50 text attribute: start 0, length 5, style centre bold italic, colours 180",
        ),
        ("9205 013F002FE2", "92 file list: 3F00/2FE2"),
        ("8401 01", "84 duration: malformed: 01"),
        ("3D02 CAFE", "3D unknown object: CA FE"),
        ("7F8123 01 AA", "7F8123 unknown object: AA"),
    ];
    for (object, shown) in cases {
        let bytes = framed(0xD0, object);
        let message = Message::decode(&bytes).unwrap();
        assert_eq!(message.objects()[0].to_string(), shown);
        assert_eq!(message.to_bytes(), Ok(bytes));
    }
}
