//! SMS-SUBMIT and SMS-DELIVER.

use stkit_api::wire::Value;
use stkit_api::wire::object::{Address, DateTime, NumberType};
use stkit_api::wire::sms::{Content, Deliver, Element, Submit, Tpdu, Validity};
use stkit_conformance::hex;

use crate::both_ways;

#[test]
fn what_a_message_carries() {
    let second_of_three = vec![Element { id: 0, data: vec![9, 3, 2] }];
    let cases = [
        (Content::text(""), "01", "00 00 00"),
        // TP-UDL counts the characters, so no CR has to fill the last byte.
        (Content::text("1234567"), "01", "00 00 07 31D98C56B3DD00"),
        (Content::text("€"), "01", "00 00 02 9B32"),
        (Content::text("Я"), "01", "00 08 02 042F"),
        (Content::data([0xCA, 0xFE]), "01", "00 04 02 CAFE"),
        // A bit of fill brings the text after six bytes of header to the edge of a septet.
        (
            Content { header: second_of_three, ..Content::text("Hi") },
            "41",
            "00 00 09 050003090302 9069",
        ),
        (
            Content { header: vec![Element::COMMAND_PACKET], ..Content::for_card([1]) },
            "41",
            "7F F6 04 027000 01",
        ),
    ];
    for (content, first, rest) in cases {
        both_ways(
            Tpdu::Submit(Submit::new("+123", content)),
            &format!("{first} 00 039121F3 {rest}"),
        );
    }
}

#[test]
fn the_options_of_a_submit() {
    let cases = [
        (Validity::Relative(0xA7), "B5", "A7"),
        (Validity::Absolute(DateTime::default()), "BD", "00101000000000"),
        (Validity::Enhanced([1, 2, 0, 0, 0, 0, 0]), "AD", "01020000000000"),
    ];
    for (validity, first, period) in cases {
        let mut sms = Submit::new("12", Content::text("a"));
        (sms.reference, sms.validity) = (0x2A, Some(validity));
        (sms.reject_duplicates, sms.status_report, sms.reply_path) = (true, true, true);
        both_ways(Tpdu::Submit(sms), &format!("{first} 2A 028121 0000 {period} 0161"));
    }
}

#[test]
fn a_deliver_from_a_name() {
    let from = Address { kind: NumberType::ALPHANUMERIC, digits: "Hi".into() };
    let mut sms = Deliver::new(from, Content::text("a"));
    sms.time =
        DateTime { year: 26, month: 12, day: 24, hour: 18, minute: 30, second: 0, zone: Some(4) };
    (sms.last, sms.status_report) = (false, true);
    both_ways(Tpdu::Deliver(sms), "20 04D0C834 0000 62214281030040 0161");
}

#[test]
fn other_kinds_are_kept_and_broken_ones_are_refused() {
    both_ways(Tpdu::Other(hex("02 00 00 01")), "02000001");
    for cut_short in ["01 00 0481 21", "01 00 028121 0004 03 CAFE", "41 00 028121 0004 02 0500"] {
        assert_eq!(Tpdu::from_bytes(&hex(cut_short)), None, "{cut_short}");
    }
}

#[test]
fn a_text_fits_whole_or_not_at_all() {
    let fits =
        |text: String| Tpdu::Submit(Submit::new("12", Content::text(text))).to_bytes().is_ok();
    for (c, most) in [("a", 160), ("€", 80), ("Я", 70)] {
        assert!(fits(c.repeat(most)) && !fits(c.repeat(most + 1)), "{c}");
    }
}
