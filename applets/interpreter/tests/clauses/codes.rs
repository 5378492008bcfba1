//! The byte codes that need no terminal, and Assign and Branch (§8.1 to §8.12), and the errors (§9).

use stkit::api::prelude::{CommandType, Context, Device};
use stkit_interpreter::{ErrorCode, Interpreter, Memory, Outputs, Plugin, Value};

use crate::bench::{Bench, run};
use crate::notation::{page, probe, say};

/// Starts a page whose variable `80` is "old". After the code it shows "next", and `#b` shows "b".
fn branching(code: &str) -> Bench {
    let mut bench = Bench::stored(&[&format!(
        "01(02('p') 09(14(80 0D(('old'))) {code} 20(0D(('next ') C080)))
                    09(0A('b') 20(0D(('b ') C080))))"
    )]);
    bench.start();
    bench
}

#[test]
fn s8_1_set_variable_takes_pairs_of_either_kind() {
    assert_eq!(run("14(80 0D(('a')) 81 0D(('b') C080) 82 0C(81 80 81)) 20(0D(C082))"), "baaba");
}

#[test]
fn s8_1_errors() {
    for (code, error) in
        [("14()", "6F01"), ("14(80)", "6F01"), ("14(80 0B())", "6F01"), ("14(80 0C(81))", "6F05")]
    {
        assert_eq!(run(code), error, "{code}");
    }
}

#[test]
fn s8_2_3_the_four_cases_with_an_item() {
    for (case, expected) in [
        ("0D(('new')) 11(0B('#b'))", "b new"),
        ("0D(('new'))", "next new"),
        ("11(0B('#b'))", "b old"),
        ("", "next old"),
    ] {
        let code = format!("15(80 0D(('T')) 10(0E(('x')) 0D(('wrong'))) 10(0E(('y')) {case}))");
        let mut bench = branching(&code);
        bench.expect("24 00 82 85('T') 8F(01 'x') 8F(02 'y')");
        assert_eq!(bench.answer("00 90(02)").finish(), expected);
    }
}

#[test]
fn s8_2_3_the_four_cases_without_an_item() {
    for (case, expected) in [
        ("0D(('new')) 11(0B('#b'))", "b new"),
        ("0D(('new'))", "next new"),
        ("11(0B('#b'))", "b old"),
        ("", "6F01"),
    ] {
        assert_eq!(branching(&format!("15(80 10({case}))")).finish(), expected);
    }
}

#[test]
fn s8_2_2_the_title_is_optional_and_texts_are_substituted() {
    branching("15(80 10(0E(C080 ('er'))))").expect("24 00 82 8F(01 'older')");
}

#[test]
fn s8_2_errors() {
    assert_eq!(run("15(80)"), "6F01");
    assert_eq!(run("15(80 10(0E(C081)))"), "6F05");
    assert_eq!(run(&format!("15(80 {})", "10(0E(('0123456789')))".repeat(30))), "6F09");
    assert_eq!(branching("15(80 10(0E(('x'))))").answer("00 90(02)").finish(), "6F09");
}

#[test]
fn s8_3_extract() {
    for (range, expected) in
        [("01 02", "bc"), ("02 00", "cde"), ("03 09", "de"), ("05 01", "6F06"), ("01", "6F01")]
    {
        assert_eq!(run(&format!("14(80 0D(('abcde'))) 16(81 80 {range}) 20(0D(C181))")), expected);
    }
    assert_eq!(run("16(81 80 00 00)"), "6F05");
}

#[test]
fn s8_7_branch_on_variable_value() {
    let (same, other) = ("10(0C(81 BF) 11(0B('#b')))", "10(0C(82) 11(0B('#nowhere')))");
    for (cases, expected) in [
        (format!("{other} {same} 11(0B('#nowhere'))"), "b old"),
        (format!("{other} 11(0B('#b'))"), "b old"),
        (other.into(), "next old"),
        ("10(0C(83) 11(0B('#b')))".into(), "b old"),
        ("10(0C(81) 11(0B('#nowhere')))".into(), "6F02"),
        ("10(0C(BF) 11(0B('#b')))".into(), "6F05"),
        ("11(0B('#b'))".into(), "6F01"),
    ] {
        let set = "14(81 0D(('old')) 82 0D(('ol')) 83 8D(03 (006F 006C 0064)))";
        assert_eq!(branching(&format!("{set} 1A(80 {cases})")).finish(), expected, "{cases}");
    }
}

#[test]
fn s8_8_exit_goes_to_the_handler_unless_it_terminates() {
    let (to_b, after) = ("08(1010 22(20 0B('#b') 0D(('B'))))", say("after"));
    assert_eq!(run(&format!("1B() {after}")), "");
    assert_eq!(branching(&format!("{to_b} 1B()")).finish(), "b old");
    assert_eq!(branching(&format!("{to_b} 9B(01)")).finish(), "");
    assert_eq!(run("9B(01 0C(80))"), "6F05");
}

fn with_plugin(plugin: impl Plugin + 'static, codes: &str) -> String {
    let interpreter = Interpreter::new().plugin(0x8001, plugin);
    let mut bench = Bench::with(interpreter, |card, applet| drop(card.install(applet).unwrap()));
    bench.store(&[&page(codes)]).start().finish()
}

fn reverse(arguments: &[Value]) -> Result<Vec<Value>, ErrorCode> {
    Ok(arguments.iter().rev().cloned().collect())
}

#[test]
fn s8_10_s7_7_a_plug_in_gets_the_input_list_and_fills_the_output_list() {
    let codes = "14(80 0D(('a')) 81 0D(('b'))) 1D(8001 0F(0C(80 81) 0D(('c'))) 0C(82 83 84))
                 20(0D(C082 C083 C084))";
    assert_eq!(with_plugin(reverse, codes), "cba");
}

#[test]
fn s8_10_1_with_the_exit_flag_it_does_not_return() {
    let codes = format!("9D(01 8000 0F(0D(('a')))) {}", say("after"));
    assert_eq!(run(&codes), "Default:61");
}

#[test]
fn s8_10_a_plug_in_may_send_commands() {
    struct Beep;
    impl Plugin for Beep {
        fn call<'a>(&'a self, cx: &'a mut Context<Memory>, _: &'a [Value]) -> Outputs<'a> {
            Box::pin(async {
                let mut handler = cx.proactive().unwrap();
                handler.init(CommandType::PLAY_TONE, 0, Device(0x03));
                Ok(vec![Value::binary([handler.send().await.unwrap().0])])
            })
        }
    }
    assert_eq!(with_plugin(Beep, &format!("1D(8001 0C(80)) {}", probe("80"))), "<20>|Binary:00");
}

#[test]
fn s8_10_s9_errors() {
    assert_eq!(run("1D(8001)"), "6F02");
    assert_eq!(run("1D(80)"), "6F01");
    assert_eq!(run("1D(8000 0F(0C(80)))"), "6F05");
    assert_eq!(with_plugin(reverse, "1D(8001 0C(80))"), "6F01");
    for (error, code) in [
        (ErrorCode::UserAbort, "6F07"),
        (ErrorCode::Execution, "6F08"),
        (ErrorCode::General, "6FFF"),
    ] {
        assert_eq!(with_plugin(move |_: &[Value]| Err(error), "1D(8001) 20(0D(('after')))"), code);
    }
}

#[test]
fn s8_10_the_built_in_conversions() {
    for (identifier, arguments, expected) in [
        ("FF00", &["1", "255"][..], "Binary:01FF"),
        ("FF00", &["256"], "6F01"),
        ("FF01", &["0aFF"], "Binary:0AFF"),
        ("FF02", &["AT"], "Binary:4154"),
        ("FF03", &["Hi"], "Binary:4869"),
        ("FF04", &["Hi"], "Binary:044869"),
        ("FF05", &["+123"], "Binary:9121F3"),
        ("FF05", &[""], "6F01"),
        ("FF06", &["*1#"], "Binary:0FAAD808"),
        ("FF07", &["3F002FE2", ""], "Binary:013F002FE2"),
        ("FF07", &["3F002FE2", "2"], "6F01"),
        ("FF08", &["12", "A", "0", "0"], "Binary:010002812100000141"),
        ("FF08", &["12"], "6F01"),
    ] {
        let inputs: String = arguments.iter().map(|text| format!("0D(('{text}'))")).collect();
        let codes = format!("1D({identifier} 0F({inputs}) 0C(80)) {}", probe("80"));
        assert_eq!(run(&codes), expected, "{identifier}");
    }
}

#[test]
fn s8_11_get_length_is_ber_coded() {
    let set = format!("14(80 0D(('{}')) 81 0D())", "a".repeat(127));
    for (list, expected) in [("81", "00"), ("80", "7F"), ("80 80", "81FE"), ("808080", "82017D")] {
        let codes = format!("{set} 1E(82 0C({list})) {}", probe("82"));
        assert_eq!(run(&codes), format!("Binary:{expected}"));
    }
    assert_eq!(run("1E(82 0C(80))"), "6F05");
}

#[test]
fn s8_12_get_tlv_value_ignores_b8_of_the_tags() {
    let set = "14(80 8D(02 (83(00) 0D(0102))) 81 8D(02 (0D(03) 93(04))))";
    for (tag, expected) in [("03", "00"), ("8D", "0102"), ("13", "04"), ("14", "")] {
        let codes = format!("{set} 1F(82 {tag} 0C(80 81)) {}", probe("82"));
        assert_eq!(run(&codes), format!("Binary:{expected}"));
    }
    assert_eq!(run("1F(82 03 0C(80))"), "6F05");
}

#[test]
fn s9_variable_05_has_the_error_of_the_last_byte_code() {
    let read = probe("05");
    let codes = format!("08(FFFF 22(00)) {read} 20(0D(C080)) {read} {read}");
    assert_eq!(run(&codes), "Binary:0000|6F05|Binary:6F05|Binary:0000");
}
