//! The CHV commands.

use stkit_framework::files::Code;

use crate::*;

const PIN: &str = "31323334FFFFFFFF";
const OTHER: &str = "39393939FFFFFFFF";

#[test]
fn chv1_guards_files_while_it_is_enabled() {
    with_files(|t| {
        differs(t, &format!("20 0001 08 {PIN}"), "9808", "6984");
        differs(t, &format!("26 0001 08 {PIN}"), "9808", "6985");
        differs(t, &format!("28 0001 08 {OTHER}"), "9804", "63C2");
        t.file_command(&format!("28 0001 08 {PIN}"), "9000");
        t.card.reset();
        t.select("2F10");
        differs(t, "B0 0000 01", "9804", "6982");
        t.file_command(&format!("24 0001 10 {PIN} {OTHER}"), "9000");
        differs(t, &format!("26 0001 08 {PIN}"), "9804", "63C2");
        t.file_command(&format!("26 0001 08 {OTHER}"), "9000");
        t.card.reset();
        t.select("2F10");
        t.file_command("B0 0000 01", "00 9000");
    });
}

#[test]
fn three_wrong_codes_block_chv2_until_it_is_unblocked() {
    with_files(|t| {
        let p2 = if t.class == Class::Sim { "02" } else { "81" };
        let [right, wrong] = ["35363738FFFFFFFF", OTHER].map(|code| format!("20 00{p2} 08 {code}"));
        t.select("7F20 6F37");
        differs(t, &wrong, "9804", "63C2");
        t.file_command(&right, "9000");
        t.file_command("D6 0000 01 01", "9000");
        for (sim, uicc) in [("9804", "63C2"), ("9804", "63C1"), ("9840", "63C0")] {
            differs(t, &wrong, sim, uicc);
        }
        differs(t, &right, "9840", "6983");
        differs(t, "D6 0000 01 02", "9804", "6982");
        differs(t, &format!("2C 00{p2} 10 3132333435363738 {OTHER}"), "9804", "63C9");
        t.file_command(&format!("2C 00{p2} 10 3837363534333231 {OTHER}"), "9000");
        t.file_command("D6 0000 01 02", "9000");
        assert_eq!([Code::Chv2, Code::Unblock2].map(|code| t.card.attempts_left(code)), [3, 10]);
        t.file_command(&wrong, "9000");
    });
}

#[test]
fn unblocking_enables_chv1_and_ten_wrong_tries_end_it() {
    with_files(|t| {
        let p2 = if t.class == Class::Sim { "00" } else { "01" };
        let right = format!("2C 00{p2} 10 3132333435363738 {PIN}");
        t.file_command(&right, "9000");
        assert!(t.card.is_chv1_enabled());
        for left in (0..10).rev() {
            let sim = if left == 0 { "9840" } else { "9804" };
            differs(t, &format!("2C 00{p2} 10 {OTHER} {PIN}"), sim, &format!("63C{left}"));
        }
        differs(t, &right, "9840", "6983");
    });
}

#[test]
fn a_question_or_a_malformed_command_costs_no_attempt() {
    with_files(|t| {
        differs(t, "20 000A 00", "6700", "63C3");
        differs(t, "2C 0001 00", "6700", "63CA");
        t.file_command("20 000A 04 31323334", "6700");
        differs(t, &format!("20 0005 08 {PIN}"), "6B00", "6A88");
        differs(t, &format!("26 000A 08 {PIN}"), "6B00", "6A88");
        assert_eq!(t.card.attempts_left(Code::Adm), 3);
    });
}
