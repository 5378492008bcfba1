//! SELECT and STATUS.

use crate::*;

const USIM: &str = "A0000000871002FFFFFFFF8900000100";

#[test]
fn a_sim_describes_files_and_directories() {
    let t = &mut in_class(Class::Sim);
    for (id, header) in [
        ("2FE2", "0000 000A 2FE2 04 00 0FFF44 01 02 00 00"),
        ("2F11", "0000 0006 2F11 04 00 11FF44 01 02 01 02"),
        ("2F12", "0000 0009 2F12 04 40 111F44 01 02 03 03"),
    ] {
        t.apdu(&format!("A0A4 0000 02 {id}"), "9F0F");
        t.get_response(&format!("{header} 9000"));
    }
    let telecom = "0000 FFFF 7F10 02 0000000000 09 B3 00 08 05 00 838A838A 9000";
    t.apdu("A0A4 0000 02 7F10", "9F16");
    t.get_response(telecom);
    t.select("7F10 6F3A");
    t.apdu("A0F2 0000 16", telecom);
}

#[test]
fn a_uicc_describes_them_in_a_template() {
    let t = &mut in_class(Class::Uicc);
    let rules = "800101 9000 800102 9700 800118 A406 83010A 950108";
    let iccid = format!("6229 82024121 83022FE2 8A0105 AB15 {rules} 8002000A 880110");
    t.apdu("00A4 0004 02 2FE2", "612B");
    t.get_response(&format!("{iccid} 9000"));
    t.apdu("00A4 0004 02 2FE2 00", &format!("{iccid} 9000"));
    let codes = "C60C 900160 830101 830181 83010A";
    let root = format!("6225 82027821 83023F00 A503800171 8A0105 AB05 80017F9700 {codes} 9000");
    t.apdu("80F2 0000 00", &root);
}

#[test]
fn an_identifier_reaches_children_parents_and_neighbouring_directories() {
    with_files(|t| {
        t.select("7F10 6F3A 7F20 7F20 6F07");
        for unreachable in ["6F3A", "2FE2", "1234"] {
            differs(t, &format!("A4 0000 02 {unreachable}"), "9404", "6A82");
        }
        t.file_command("B0 0000 02", "0809 9000");
        t.file_command("A4 0000 01 3F", "6700");
        differs(t, "A4 0200 02 3F00", "6B00", "6A86");
    });
}

#[test]
fn a_uicc_selects_by_path_child_and_parent() {
    let t = &mut in_class(Class::Uicc);
    t.apdu("00A4 080C 04 7F206FAE", "9000");
    t.apdu("00B0 0000 01", "03 9000");
    t.apdu("00A4 090C 02 6F31", "9000");
    t.apdu("00A4 080C 04 2FE22F00", "6A82");
    t.apdu("00A4 080C 03 7F206F", "6700");
    t.apdu("00B0 0000 01", "05 9000");
    t.apdu("00A4 030C", "9000");
    t.apdu("00A4 030C", "6A82");
    t.apdu("00A4 010C 02 2FE2", "6A82");
    t.apdu("00A4 010C 02 7F10", "9000");
    t.apdu("A0A4 0800 04 7F206FAE", "6B00");
}

#[test]
fn a_uicc_selects_the_application_of_ef_dir() {
    let t = &mut in_class(Class::Uicc);
    t.apdu("00B2 01F4 26", &format!("6118 4F10 {USIM} 5004 5553494D {} 9000", "FF".repeat(12)));
    t.apdu("80F2 0001 00", "6985");
    t.apdu("00A4 040C 07 A0000000871004", "6A82");
    t.apdu("00A4 040C 07 A0000000871002", "9000");
    t.apdu("80F2 0001 00", &format!("8410 {USIM} 9000"));
    t.apdu(&format!("00A4 044C 10 {USIM}"), "9000");
    t.apdu("80F2 0001 00", "6985");
}

#[test]
fn a_short_identifier_selects_and_keeps_the_record_pointer() {
    let t = &mut in_class(Class::Uicc);
    t.apdu("00D6 9001 01 EE", "9000");
    t.apdu("00B0 0000 00", "00EE2233 9000");
    t.apdu("00B2 008A 02", "AA01 9000");
    t.apdu("00B2 008A 02", "BB02 9000");
    t.apdu("00B0 9300 01", "6A82");
    t.apdu("00B0 9F00 01", "6A86");
    t.apdu("8032 9200 01 01 00", "000100 01 9000");
}

#[test]
fn both_applications_share_a_linked_file() {
    with_files(|t| {
        t.select("7FFF 6F7B");
        t.file_command("D6 0000 03 00F110", "9000");
        t.select("7F20 6F7B");
        t.file_command("B0 0000 04", "00F110FF 9000");
    });
}

#[test]
fn authentication_is_not_supported() {
    with_files(|t| t.file_command(&format!("88 0000 10 {}", "00".repeat(16)), "6D00"));
}
