//! What real phones and modems need. SMS-9 has their ways with concatenated messages.

use stkit_framework::files::Code;

use crate::*;

#[test]
fn the_card_runs_on_low_voltages() {
    let t = &mut in_class(Class::Sim);
    assert_eq!(t.card.transmit(&hex("A0F2000016")).data[13], 0xB3);
}

#[test]
fn read_binary_returns_its_data_at_once() {
    with_files(|t| {
        t.select("2FE2");
        t.file_command("B0 0000 0A", "980001000000000000F2 9000");
    });
}

#[test]
fn status_without_a_length_returns_everything() {
    with_files(|t| {
        let (class, len) = if t.class == Class::Sim { (0xA0, 0x16) } else { (0x80, 0x27) };
        let whole = t.card.transmit(&[class, 0xF2, 0, 0, len]).to_vec();
        assert_eq!(whole[len.into()..], [0x90, 0x00]);
        assert_eq!(t.card.transmit(&[class, 0xF2, 0, 0]).to_vec(), whole);
        assert_eq!(t.card.transmit(&[class, 0xF2, 0, 0, 0]).to_vec(), whole);
    });
}

#[test]
fn the_files_that_a_phone_writes_at_start_up_are_there() {
    with_files(|t| {
        for (id, len) in [("6F20", 9), ("6F7E", 11), ("6F74", 16)] {
            t.select(&format!("7F20 {id}"));
            t.file_command(&format!("D6 0000 {len:02X} {}", "5A".repeat(len)), "9000");
            t.file_command("B0 0000 00", &format!("{} 9000", "5A".repeat(len)));
        }
    });
}

#[test]
fn reset_clears_verification_and_keeps_the_counters() {
    with_files(|t| {
        t.file_command(VERIFY_ADM, "9000");
        differs(t, "20 000A 08 3030303030303030", "9804", "63C2");
        t.card.reset();
        differs(t, "B0 0000 01", "9400", "6986");
        t.select("7F20 6F54");
        differs(t, "B0 0000 01", "9804", "6982");
        assert_eq!(t.card.attempts_left(Code::Adm), 2);
    });
}
