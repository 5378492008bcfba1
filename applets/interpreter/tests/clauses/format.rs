//! TLVs, attribute bytes and the structure of a page (§5, §7.1, §7.2).

use crate::bench::{Bench, run, run_pages};
use crate::notation::say;

fn pushed(page: &str) -> String {
    Bench::new().push(page).finish()
}

#[test]
fn s5_a_length_has_one_to_three_bytes() {
    assert_eq!(pushed("01 0C 02 01 70 09 07 20 05 0D 03 02 48 69"), "Hi");
    assert_eq!(pushed("01 820011 02 8101 70 09 810A 20 820006 0D 04 8102 48 69"), "Hi");
    assert_eq!(pushed("01 8300000C 02 01 70 09 07 20 05 0D 03 02 48 69"), "6F01");
}

#[test]
fn s5_a_length_of_zero_is_allowed() {
    assert_eq!(run("14(80 0D00) 20(0D(('[') C080 00 (']')))"), "[]");
}

#[test]
fn s5_unsupported_tlvs_are_ignored() {
    assert_eq!(pushed("01(02('p') 7E(0102) 09(55() 20(0D(('a')) 60(FF))) F0(00 01))"), "a");
}

#[test]
fn s5_a_missing_tlv_is_an_error_that_the_user_sees() {
    Bench::unit("20()").expect("21 81 02 8D(04 'Error 6F01: Syntax error')");
}

#[test]
fn s5_1_b8_of_the_tag_announces_attributes() {
    Bench::unit("A0(01 0D(('a')))").expect("21 01 02 8D(04 'a')");
    assert_eq!(run("94(00 80 0D(('a'))) 20(0D(C080))"), "a");
    assert_eq!(pushed("01(02('p') 8900)"), "6F01");
}

#[test]
fn s5_2_attributes_are_zero_by_default_and_unknown_ones_are_ignored() {
    Bench::unit("20(0D(('a')))").expect("21 81 02 8D(04 'a')");
    Bench::unit("A0(7E 0D(('a')))").expect("21 81 02 8D(04 'a')");
}

#[test]
fn s5_3_the_follow_bit_announces_another_attribute_byte() {
    Bench::unit("A0(81 FF 7E 0D(('a')))").expect("21 01 02 8D(04 'a')");
    Bench::unit("A0(80 01 0D(('a')))").expect("21 81 02 8D(04 'a')");
    assert_eq!(pushed("01(02('p') 89(80 80))"), "6F01");
}

#[test]
fn s7_1_a_malformed_page_runs_no_byte_code() {
    let unit = format!("09({})", say("ran"));
    for page in [
        format!("01({unit})"),
        format!("02(02('p') {unit})"),
        format!("01(02('p') {unit}) 00"),
        format!("01(02('p') {unit} 09 05 00)"),
        "01(02('p'))".into(),
        // §7.1.2 to §7.1.7, and §7.2.2.
        format!("01(02('p#') {unit})"),
        format!("01(02('p') 03(00 '123456789') {unit})"),
        format!("01(02('p') 04('123456789') {unit})"),
        format!("01(02('p') 05(80 40) {unit})"),
        format!("01(02('p') 06('123456789') {unit})"),
        format!("01(02('p') 07(05 'ab') {unit})"),
        format!("01(02('p') {unit} 09(0A('#')))"),
    ] {
        assert_eq!(pushed(&page), "6F01", "{page}");
    }
}

#[test]
fn s7_1_a_page_has_8192_bytes_at_most() {
    let page = |padding| format!("01(02('p') 09(20(0D(('a')))) 7E({}))", "00".repeat(padding));
    assert_eq!(pushed(&page(8173)), "a");
    assert_eq!(pushed(&page(8174)), "6F03");
}

#[test]
fn s7_1_1_the_dcs_attribute_is_for_texts_without_a_type() {
    Bench::stored(&["81(04 02('p') 07((0416)) 09(20(0D((0041) C4C8)) 20(8D(00 ('a')))))"])
        .start()
        .expect("21 81 02 8D(08 0041 0416)")
        .answer("00")
        .expect("21 81 02 8D(04 'a')");
}

#[test]
fn s7_2_a_unit_may_be_empty() {
    assert_eq!(run_pages(&["01(02('p') 89(04) 09(20(0D(('a')))))"]), "a");
}

#[test]
fn s7_4_a_list_has_64_variables_at_most() {
    let codes = |count| format!("14(80 0D() 81 0C({})) {}", "80".repeat(count), say("set"));
    assert_eq!(run(&codes(64)), "set");
    assert_eq!(run(&codes(65)), "6F01");
}

#[test]
fn s8_4_s8_5_encrypt_and_decrypt_are_unsupported_tlvs() {
    assert_eq!(run("17(80) 18(80) 20(0D(('a')))"), "a");
}
