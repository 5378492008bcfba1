//! The alphabets, and the three objects that carry text.

use stkit_api::wire::alphabet::{Alphabet, Dcs};
use stkit_api::wire::object::{Alpha, AlphaCoding, Text, UssdString};
use stkit_api::wire::{EncodeError, Hex, Value};
use stkit_conformance::hex;

use crate::both_ways;

#[test]
fn alphabets() {
    let cases = [
        (Alphabet::Unpacked, "@£$_Ä§¿à", "00 01 02 11 5B 5F 60 7F"),
        (
            Alphabet::Unpacked,
            "\u{C}^{}\\[~]|€",
            "1B0A 1B14 1B28 1B29 1B2F 1B3C 1B3D 1B3E 1B40 1B65",
        ),
        (Alphabet::Packed, "", ""),
        (Alphabet::Packed, "€", "9B32"),
        (Alphabet::Packed, "12345678", "31D98C56B3DD70"),
        // Seven spare bits would read as `@`, so a CR fills them.
        (Alphabet::Packed, "1234567", "31D98C56B3DD1A"),
        (Alphabet::Packed, "1234567@", "31D98C56B3DD00"),
        // A CR that is meant to be in that place is doubled.
        (Alphabet::Packed, "1234567\r", "31D98C56B3DD1A0D"),
        (Alphabet::Ucs2, "aЯ中", "0061 042F 4E2D"),
    ];
    for (alphabet, text, bytes) in cases {
        assert_eq!(Hex(&alphabet.encode(text).unwrap()), Hex(&hex(bytes)), "{text:?}");
        assert_eq!(alphabet.decode(&hex(bytes)), text);
    }
}

#[test]
fn a_character_that_the_alphabet_lacks_is_an_error() {
    for (alphabet, c) in
        [(Alphabet::Unpacked, '`'), (Alphabet::Packed, 'Я'), (Alphabet::Ucs2, '🙂')]
    {
        assert_eq!(alphabet.encode(&format!("a{c}")), Err(EncodeError::Character(c)));
    }
}

#[test]
fn bytes_that_are_no_character_are_still_shown() {
    assert_eq!(Alphabet::Unpacked.decode(&hex("1B41 80 1B")), "A\u{FFFD} ");
    assert_eq!(Alphabet::Ucs2.decode(&hex("D800 0041")), "\u{FFFD}A");
}

#[test]
fn coding_schemes() {
    use Alphabet::{Packed, Ucs2, Unpacked};
    let cases = [
        // In a short message, in a broadcast or USSD, and the class.
        (0x00, Packed, Packed, None),
        (0x04, Unpacked, Packed, None),
        (0x08, Ucs2, Packed, None),
        (0x11, Packed, Ucs2, Some(1)),
        (0x16, Unpacked, Packed, Some(2)),
        (0x48, Ucs2, Ucs2, None),
        (0xE0, Ucs2, Packed, None),
        (0xF0, Packed, Packed, Some(0)),
        (0xF6, Unpacked, Unpacked, Some(2)),
    ];
    for (byte, sms, broadcast, class) in cases {
        let dcs = Dcs(byte);
        assert_eq!(
            (dcs.alphabet(), dcs.broadcast_alphabet(), dcs.class()),
            (sms, broadcast, class),
            "{dcs}"
        );
    }
}

#[test]
fn text_strings_and_ussd() {
    both_ways(Text::default(), "");
    both_ways(Text::coded("", Dcs::UNPACKED), "04");
    both_ways(Text::coded("Hi", Dcs::PACKED), "00 C834");
    both_ways(Text::coded("Hi", Dcs(0xF4)), "F4 4869");
    both_ways(Text::coded("Hi", Dcs::UCS2), "08 00480069");
    both_ways(UssdString::from("*1#"), "0F AAD808");
    both_ways(UssdString::from("Я"), "48 042F");
}

#[test]
fn the_alphabet_is_picked_to_suit_the_text() {
    // ASCII is copied as it is where the two agree, which they do not for these signs.
    let cases = [
        ("a$", "04 6102", "6102"),
        ("@_", "04 0011", "0011"),
        ("[", "04 1B3C", "1B3C"),
        ("`", "08 0060", "80 0060"),
    ];
    for (text, as_text, as_alpha) in cases {
        assert_eq!(Text::from(text).to_bytes(), Ok(hex(as_text)));
        assert_eq!(Alpha::from(text).to_bytes(), Ok(hex(as_alpha)));
    }
}

#[test]
fn alpha_identifiers_in_each_form() {
    let cases = [
        (AlphaCoding::Default, "é1", "05 31"),
        (AlphaCoding::Ucs2, "Да1", "80 0414 0430 0031"),
        (AlphaCoding::HalfPage(8), "Да1", "81 03 08 94 B0 31"),
        (AlphaCoding::Offset(0x0410), "Да1", "82 03 0410 84 A0 31"),
    ];
    for (coding, text, bytes) in cases {
        let alpha = Alpha { text: text.into(), coding: Some(coding) };
        assert_eq!(
            Alpha::from_bytes(&hex(&format!("{bytes} FFFFFF"))).as_ref(),
            Some(&alpha),
            "padded"
        );
        both_ways(alpha, bytes);
    }

    let off_the_page = Alpha { text: "中".into(), coding: Some(AlphaCoding::HalfPage(8)) };
    assert_eq!(off_the_page.to_bytes(), Err(EncodeError::Character('中')));
    for cut_short in ["81 03 08 94", "82 01 04", "81"] {
        assert_eq!(Alpha::from_bytes(&hex(cut_short)), None);
    }
}
