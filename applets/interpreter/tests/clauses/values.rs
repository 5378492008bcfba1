//! Types, conversions and substitution (§6.2, §6.3, §7.5, §7.6).

use crate::bench::{Bench, run};
use crate::notation::probe;

const TYPES: [&str; 4] = ["Default", "Packed", "Binary", "Ucs2"];

#[test]
fn s6_2_s6_3_an_indicator_has_to_name_the_type_of_the_variable() {
    for kind in 0..4 {
        for indicator in 0..8 {
            let codes =
                format!("14(80 8D(0{kind} (0041)) 81 8D(02 C{indicator}80)) {}", probe("81"));
            let expected = match indicator {
                5.. => "6F01",
                _ if indicator == 0 || indicator == kind + 1 => "Binary:0041",
                _ => "6F0C",
            };
            assert_eq!(run(&codes), expected, "type {kind}, C{indicator}");
        }
    }
}

#[test]
fn s7_5_s7_6_the_table_of_conversions() {
    // A row for each type that is converted to. `00` is the "@" of the default alphabet.
    let same = Some("0041");
    let table = [
        [same, None, same, None],
        [None, same, same, None],
        [same, same, same, same],
        [Some("00400041"), None, same, same],
    ];
    for (to, row) in table.into_iter().enumerate() {
        for (from, bytes) in row.into_iter().enumerate() {
            let expected = bytes.map_or("6F0C".into(), |bytes| format!("{}:{bytes}", TYPES[to]));
            for tag in ["8D", "8E"] {
                let codes =
                    format!("14(80 8D(0{from} (0041)) 81 {tag}(0{to} C080)) {}", probe("81"));
                assert_eq!(run(&codes), expected, "{from} to {to}");
            }
        }
    }
}

#[test]
fn s8_1_a_list_of_variables_is_joined_in_the_widest_type() {
    let codes = format!("14(80 0D(('a')) 81 8D(03 (0416)) 82 0C(80 81)) {}", probe("82"));
    assert_eq!(run(&codes), "Ucs2:00610416");
}

#[test]
fn s6_3_method_1_leaves_only_the_values() {
    assert_eq!(run("14(80 0D(('b'))) 20(0D(C080 ('a') ('-') C180 C080))"), "ba-bb");
    assert_eq!(run("20(0D(05 'ab'))"), "6F01");
    assert_eq!(run("20(0D(C0))"), "6F01");
}

#[test]
fn s6_3_a_value_is_not_scanned_again() {
    assert_eq!(run(&format!("14(80 0D((C081)) 81 0D(C080)) {}", probe("81"))), "Default:C081");
}

#[test]
fn s6_3_method_2_keeps_lengths_and_gives_the_actual_types() {
    let set = "14(80 0D(('ab')) 81 8D(03 (0416)) 82 8D(02))";
    Bench::unit(&format!("{set} 15(80 10(11(12(13(02 'x=' C080 C481 C082)))))"))
        .submits("01 01 12(13(02 'x=' C1 02 'ab' C4 02 0416 C3 00))");
    assert_eq!(run(&format!("{set} 15(80 10(11(12(13(C380)))))")), "6F0C");
}
