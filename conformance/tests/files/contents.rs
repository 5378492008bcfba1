//! Reading, updating, searching, increasing and invalidating.

use crate::*;

#[test]
fn a_transparent_file_is_used_within_its_bounds() {
    with_files(|t| {
        differs(t, "B0 0000 01", "9400", "6986");
        t.select("2F10");
        t.file_command("D6 0002 02 AABB", "9000");
        differs(t, "D6 0003 02 CCDD", "9402", "6B00");
        t.file_command("B0 0001 03", "11AABB 9000");
        differs(t, "B0 0001 04", "6703", "6C03");
        differs(t, "B0 0004 01", "9402", "6B00");
        differs(t, "B2 0104 04", "9408", "6981");
    });
}

#[test]
fn only_next_and_previous_move_the_record_pointer() {
    with_files(|t| {
        t.select("2F11");
        differs(t, "B2 0004 02", "9402", "6A83");
        t.file_command("B2 0003 02", "AA03 9000");
        differs(t, "B2 0002 02", "9402", "6A83");
        t.file_command("B2 0104 02", "AA01 9000");
        differs(t, "B2 0003 01", "6702", "6C02");
        t.file_command("DC 0003 02 CC04", "9000");
        t.file_command("DC 0104 02 DD05", "9000");
        t.file_command("DC 0002 01 EE", "6700");
        t.file_command("B2 0004 02", "CC04 9000");
        t.file_command("B2 0003 02", "DD05 9000");
        differs(t, "B2 0003 02", "9402", "6A83");
        differs(t, "B2 0404 02", "9402", "6A83");
        differs(t, "B2 0105 02", "6B00", "6A86");
        differs(t, "B0 0000 01", "9408", "6981");
    });
}

#[test]
fn a_cyclic_file_wraps_and_overwrites_its_oldest_record() {
    with_files(|t| {
        t.select("2F12");
        t.file_command("B2 0003 03", "000001 9000");
        t.file_command("B2 0002 03", "0000FF 9000");
        differs(t, "DC 0104 03 ABCDEF", "6B00", "6A86");
        t.file_command("DC 0003 03 ABCDEF", "9000");
        t.file_command("B2 0004 03", "ABCDEF 9000");
        t.file_command("B2 0304 03", "000002 9000");
    });
}

#[test]
fn increase_carries_and_stops_at_the_maximum() {
    with_files(|t| {
        t.select("2F12");
        differs(t, "32 0000 03 000002", "9F06", "6106");
        t.get_response("000101 000002 9000");
        t.file_command("32 0000 03 FFFEFF", "9850");
        t.file_command("B2 0204 03", "0000FF 9000");
        differs(t, "32 0000 03 FFFEFE", "9F06", "6106");
        t.get_response("FFFFFF FFFEFE 9000");
        t.select("2F11");
        differs(t, "32 0000 03 000001", "9408", "6981");
    });
}

#[test]
fn seek_goes_four_ways_and_only_a_hit_moves_the_pointer() {
    let t = &mut in_class(Class::Sim);
    t.select("2F11");
    for (mode, number) in [("10", "01"), ("12", "03"), ("13", "01"), ("11", "03")] {
        t.apdu(&format!("A0A2 00{mode} 01 AA"), "9F01");
        t.get_response(&format!("{number} 9000"));
    }
    t.apdu("A0A2 0000 01 BB", "9000");
    t.apdu("A0A2 0000 01 03", "9404");
    t.apdu("A0A2 0000 03 AA0100", "6700");
    t.apdu("A0B2 0004 02", "BB02 9000");
}

#[test]
fn search_lists_the_records_that_hold_a_pattern() {
    let t = &mut in_class(Class::Uicc);
    t.apdu("00A2 018C 01 AA 00", "0103 9000");
    t.apdu("00A2 0305 01 AA 00", "0301 9000");
    t.apdu("00A2 0104 01 02 00", "02 9000");
    t.apdu("00A2 0304 01 BB 00", "6282");
    t.apdu("00B2 0004 02", "BB02 9000");
    t.apdu("00A2 0106 03 0400AA", "6A86");
}

#[test]
fn an_invalidated_file_is_of_no_use_until_it_is_rehabilitated() {
    with_files(|t| {
        t.select("2F10");
        differs(t, "04 0000 00", "9804", "6982");
        t.file_command(VERIFY_ADM, "9000");
        t.file_command("04 0000 00", "9000");
        for command in ["04 0000 00", "B0 0000 01", "D6 0000 01 FF"] {
            differs(t, command, "9810", "6984");
        }
        differs(t, "A4 0000 02 2F10", "9F0F", "6283");
        t.file_command("44 0000 00", "9000");
        t.file_command("B0 0000 01", "00 9000");
    });
}
