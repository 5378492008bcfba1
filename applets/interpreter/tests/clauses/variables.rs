//! The four variable areas (§6.1, §7.1.3 to §7.1.7).

use stkit::api::prelude::Applet;
use stkit::api::wire::secured::{Algorithm, Keys};
use stkit_interpreter::Interpreter;

use crate::bench::{Bench, run, run_pages};
use crate::notation::{bytes, go, hex, page, probe};

fn of_service(service: &str, codes: &str) -> String {
    format!("01(02('p') 06('{service}') 09({codes}))")
}

#[test]
fn s6_1_1_1_the_system_partition() {
    let mut card = stkit::Card::new();
    card.transmit(&bytes("00A4000C02 2FE2"));
    let iccid = hex(card.transmit(&bytes("00B000000A")).data);
    assert_eq!(run(&probe("00")), format!("Binary:{iccid}"));
    assert_eq!(run(&probe("01 02 06")), "Binary:050100000000|Binary:00|Binary:0040");
    assert_eq!(run(&probe("04")), format!("Binary:{}", "FF".repeat(20)));
    assert_eq!(run("20(0D(C103 (' ') C107))"), "stkit stkit.invalid");
    for undefined in ["08", "13", "14", "2B"] {
        assert_eq!(run(&probe(undefined)), "6F05");
    }
}

#[test]
fn s6_1_1_1_the_install_data_names_the_issuer() {
    let mut bench = Bench::with(Interpreter::new(), |card, applet| {
        let mut parameters = applet.parameters();
        parameters.data = b"Acme".into();
        card.install_with(applet, parameters).unwrap();
    });
    assert_eq!(bench.store(&[&page("20(0D(C103))")]).start().finish(), "Acme");
}

#[test]
fn s6_1_1_1_1_s6_1_1_2_1_no_page_writes_the_variables_of_system_or_issuer() {
    for id in ["00", "05", "13", "14", "28", "2B", "3F"] {
        assert_eq!(run(&format!("14({id} 0D(('a')))")), "6F04");
    }
}

#[test]
fn s6_1_1_3_the_user_edits_name_and_address_and_any_page_reads_them() {
    let (mut bench, read) = (Bench::new(), page(&probe("29 2A")));
    assert_eq!(bench.push(&read).finish(), "Default:|Default:");
    for (item, answer) in [("01", "04 'Al'"), ("03", "04 'a' 00 'b'")] {
        bench.select("My details").answer(&format!("00 90({item})"));
        assert_eq!(bench.answer(&format!("00 8D({answer})")).finish(), "Saved");
    }
    assert_eq!(bench.reset().push(&read).finish(), "Default:416C|Default:610062");
    bench.select("My details").answer("00 90(02)");
    bench.expect("23 03 82 8D(04 'Name, any script') 91(00FF) 17(08 0041 006C)");
    assert_eq!(bench.answer("00 8D(08 0416)").finish(), "Saved");
    assert_eq!(bench.push(&read).finish(), "Ucs2:0416|Default:610062");
}

#[test]
fn s6_1_1_3_the_longest_address_can_be_changed_again() {
    let mut bench = Bench::new();
    for address in ["a".repeat(239), "b".into()] {
        bench.select("My details").answer("00 90(03)").shows("<23>");
        assert_eq!(bench.answer(&format!("00 8D(04 '{address}')")).finish(), "Saved");
    }
}

#[test]
fn s6_1_2_a_permanent_variable_outlasts_a_reset_and_is_private_to_its_service() {
    let mut bench = Bench::new();
    bench.push(&of_service("one", "14(40 0D(('a')) 7F 8D(03 (0416)))")).reset();
    assert_eq!(bench.push(&of_service("two", &probe("40"))).finish(), "6F05");
    assert_eq!(bench.push(&of_service("on", &probe("40"))).finish(), "6F05");
    bench.push(&of_service("two", "14(40 0D(('b')))"));
    assert_eq!(bench.push(&of_service("one", &probe("40 7F"))).finish(), "Default:61|Ucs2:0416");
}

#[test]
fn s6_1_2_1_s6_1_2_2_a_page_without_a_service_id_has_none() {
    assert_eq!(run("14(40 0D(('a')))"), "6F04");
    let writer = of_service("one", &format!("14(40 0D(('a'))) {}", go("q")));
    assert_eq!(run_pages(&[&writer, "01(02('q') 09(20(0D(C040))))"]), "6F04");
}

#[test]
fn s6_1_2_the_oldest_entries_give_way() {
    let mut bench = Bench::new();
    let set = |id, len| of_service("s", &format!("14({id} 0D(('{}')))", "a".repeat(len)));
    for id in ["40", "41", "42", "40", "43"] {
        bench.push(&set(id, 300));
    }
    assert_eq!(bench.push(&set("44", 1013)).finish(), "6F03");
    for (id, expected) in [("40", ""), ("41", "6F05"), ("42", ""), ("43", "")] {
        assert_eq!(bench.push(&of_service("s", &format!("1E(80 0C({id}))"))).finish(), expected);
    }
}

/// Which of `80` and `81` reach the next page, if the two pages start with these TLVs.
fn shared(bench: &mut Bench, attributes: &str, first: &str, second: &str) -> String {
    let first =
        format!("81({attributes} 02('p') {first} 09(14(80 0D(('a')) 81 0D(('b'))) {}))", go("q"));
    let second = format!("01(02('q') {second} 09(08(FFFF 22(00)) 20(0D(C080)) 20(0D(C081))))");
    bench.store(&[&first, &second]).start().finish().replace("6F05", "-")
}

#[test]
fn s6_1_3_1_the_eight_rows_of_the_keep_all_table() {
    let mut bench = Bench::new();
    for (keep_all, tlvs, unlocked, locked) in [
        ("01", "04('otp') 05(81)", "-|b", "-|-"),
        ("01", "04('otp')", "a|b", "-|-"),
        ("01", "05(81)", "-|b", "-|b"),
        ("01", "", "a|b", "a|b"),
        ("00", "04('otp') 05(81)", "-|b", "-|-"),
        ("00", "04('otp')", "-|-", "-|-"),
        ("00", "05(81)", "-|b", "-|b"),
        ("00", "", "-|-", "-|-"),
    ] {
        assert_eq!(shared(&mut bench, keep_all, tlvs, "03(00 'otp')"), unlocked, "{tlvs}");
        for wrong in ["", "03(00)", "03(00 'ot')", "03(00 'otq')", "03(02 'otp')", "03(03 'otp')"] {
            assert_eq!(shared(&mut bench, keep_all, tlvs, wrong), locked, "{tlvs}, {wrong}");
        }
    }
}

#[test]
fn s6_1_3_2_a_page_in_between_does_not_carry_protected_variables_on() {
    let first = format!("81(01 02('p') 04('otp') 09(14(80 0D(('a'))) {}))", go("q"));
    let between = |code| format!("81(01 02('q') {code} 09({}))", go("r"));
    let last = "01(02('r') 03(00 'otp') 09(20(0D(C080))))";
    assert_eq!(run_pages(&[&first, &between(""), last]), "6F05");
    assert_eq!(run_pages(&[&first, &between("03(00 'otp')"), last]), "a");
}

#[test]
fn s6_1_3_3_no_temporary_variable_outlasts_its_dialogue() {
    let mut bench = Bench::stored(&["81(01 02('p') 09(14(80 0D(('a')))))"]);
    assert_eq!(bench.start().push(&page(&probe("80"))).finish(), "6F05");
}

#[test]
fn s6_1_3_1_the_temporary_area_has_8192_bytes() {
    let fill = format!("14(80 0D(('{}')) 81 0C(80 80 80 80 80 80 80))", "a".repeat(1024));
    assert_eq!(run(&format!("{fill} 14(80 0C(80))")), "");
    assert_eq!(run(&format!("{fill} 14(82 0D(('a')))")), "6F03");
}

/// The first text is that of FIPS 81. The others are from `openssl enc -nopad` with an IV of zero.
#[test]
fn s7_1_3_ciphered_unlock_codes() {
    let (one, two, three) = ("0123456789ABCDEF", "FEDCBA9876543210", "89ABCDEF01234567");
    for (algorithm, key, kic, whole, padded) in [
        (Algorithm::Des, one.into(), "51", "3FA40E8A984D4815", "A8B7A6D12D8C4624"),
        (Algorithm::Des, one.into(), "5D", "3FA40E8A984D4815", "A8B7A6D12D8C4624"),
        (Algorithm::TripleDes, [one, two].concat(), "55", "D80A0D8B2BAE5E4E", "83FC1A92AF67E9EA"),
        (
            Algorithm::TripleDes,
            [one, two, three].concat(),
            "59",
            "FBE62B683922941E",
            "AED87EDC7AB55C01",
        ),
    ] {
        for (granted, expected) in [(5, "a|b"), (1, "-|-")] {
            let mut bench = Bench::with(Interpreter::new(), |card, applet| {
                let key = bytes(&key);
                card.put_key_set(5, Keys::new(algorithm, &key, &key).unwrap()).unwrap();
                let parameters = applet.parameters().cipher_key_set(granted);
                card.install_with(applet, parameters).unwrap();
            });
            let mut unlock = |password, code| {
                shared(&mut bench, "01", &format!("04('{password}')"), &format!("03({kic} {code})"))
            };
            assert_eq!(unlock("Now is t", whole), expected, "{kic}");
            assert_eq!(unlock("abc", padded), expected, "{kic}");
            for wrong in [padded, "'Now is t'", "3FA4", ""] {
                assert_eq!(unlock("Now is t", wrong), "-|-", "{kic} {wrong}");
            }
        }
    }
}

#[test]
fn s6_1_4_s7_1_7_the_string_pool_starts_at_c8_and_is_the_pages_to_read() {
    let other = "01(02('q') 09(20(0D(C0C8))))";
    for (code, expected) in [
        ("20(0D(C1C9 C0C8))", "ba"),
        ("20(0D(C0CA))", "6F05"),
        ("20(0D(C0C0))", "6F05"),
        ("14(C8 0D(('c')))", "6F01"),
        (&go("q"), "6F05"),
    ] {
        let pooled = format!("81(01 02('p') 07(('a') ('b')) 09({code}))");
        assert_eq!(run_pages(&[&pooled, other]), expected, "{code}");
    }
}
