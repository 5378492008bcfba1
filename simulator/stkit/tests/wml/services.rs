//! Annex B.5. The commands are coded after TS 31.111 §6.6 and §8, and messages after GSM 03.40 §9.2.2.2.

use crate::{assert_commands, bytes, card, commands, shown};

fn call(service: &str) -> String {
    let href = format!("efi://vnd.3gpp.interpreter/{}", service.replace('&', "&amp;\n    "));
    format!(r#"<do type="vnd.3gpp.org"><go href="{href}"/></do>"#)
}

/// Calls a service with constants, and again with a variable in place of each `{value}`.
#[track_caller]
fn assert_sends(service: &str, expected: &str) {
    let (mut setup, mut with_variables) = (String::new(), String::new());
    for (index, part) in service.split(['{', '}']).enumerate() {
        if index % 2 == 0 {
            with_variables += part;
        } else {
            setup += &format!(r#"<setvar name="v{index}" value="{part}"/>"#);
            with_variables += &format!("$(v{index})");
        }
    }
    for content in [call(&service.replace(['{', '}'], "")), setup + &call(&with_variables)] {
        let found = commands(card(&content), "");
        assert_eq!(format!("{:02X?}", found[0]), format!("{:02X?}", bytes(expected)), "{content}");
    }
}

#[test]
fn display_text() {
    assert_sends("atk/displayText?text={Hi}%26 you", "21 81 82 02 81 02 8D 08 04 'Hi& you'");
}

#[test]
fn launch_browser() {
    assert_sends(
        "atk/launchBrowser?URL={http://a.invalid/_}",
        "15 00 82 02 81 82 31 12 'http://a.invalid/_'",
    );
    assert_sends("atk/launchBrowser?qualifier=2&URL=x{@}", "15 02 82 02 81 82 31 02 'x@'");
}

#[test]
fn play_tone() {
    assert_sends(
        "atk/playTone?toneId={08}&timeUnit={02}&duration={25}",
        "20 00 82 02 81 03 8E 01 08 84 02 02 19",
    );
    assert_sends(
        "atk/playTone?text={Ring}&duration=1&timeUnit=01&toneId=1",
        "20 00 82 02 81 03 85 04 'Ring' 8E 01 01 84 02 01 01",
    );
}

#[test]
fn provide_local_information() {
    for qualifier in 0..=5 {
        let service = format!("atk/provideLocalInfo?qualifier=0{qualifier}&outputVar=v");
        assert_sends(&service, &format!("26 0{qualifier} 82 02 81 82"));
    }
    let calls =
        call("atk/provideLocalInfo?qualifier=04&outputVar=v") + &call("ssp/hex?a1=$v&outputVar=v");
    assert_commands(card(&(calls + "$v")), "", &["26 04 82 02 81 82", &shown("656E")]);
}

#[test]
fn refresh() {
    assert_sends("atk/refresh?qualifier=03", "01 03 82 02 81 82");
    assert_sends("atk/refresh?qualifier=00&numberOfFiles=0", "01 00 82 02 81 82");
    assert_sends(
        "atk/refresh?qualifier=01&numberOfFiles={2}&fileList={3F002FE23F007F206F07}",
        "01 01 82 02 81 82 92 0B 02 3F 00 2F E2 3F 00 7F 20 6F 07",
    );
}

#[test]
fn run_at_command() {
    assert_sends("atk/runATCommand?command={AT+CGMI}", "34 00 82 02 81 82 A8 07 'AT+CGMI'");
    assert_sends(
        "atk/runATCommand?command={ATI}&text={Who}&iconId={3}",
        "34 00 82 02 81 82 85 03 'Who' A8 03 'ATI' 1E 02 00 03",
    );
}

#[test]
fn send_ussd() {
    assert_sends(
        "atk/sendUSSD?text={Ask}&ussd={*100#}",
        "12 00 82 02 81 83 85 03 'Ask' 8A 06 0F AA 18 0C 36 02",
    );
}

#[test]
fn send_short_message() {
    assert_sends(
        "atk/sendSM?userData={hello}&bNumber={12345}",
        "13 00 82 02 81 83 8B 0F 01 00 05 81 21 43 F5 00 F2 05 E8 32 9B FD 06",
    );
    assert_sends(
        "atk/sendSM?userData={Hi}&pid={65}&dcs={4}&bNumber={+12}&smscAddress={+4477}",
        "13 00 82 02 81 83 86 03 91 44 77 8B 0A 01 00 02 91 21 41 04 02 'Hi'",
    );
    assert_sends("atk/sendSM?bNumber={12}", "13 00 82 02 81 83 8B 08 01 00 02 81 21 00 F2 00");
}

#[test]
fn set_up_call() {
    assert_sends("atk/setupCall?qualifier=04&bNumber={555}", "10 04 82 02 81 83 86 03 81 55 F5");
    assert_sends(
        "atk/setupCall?qualifier=01&text={Mum}&capability={01A0}&timeUnit={01}&duration={30}&bNumber={+4412}",
        "10 01 82 02 81 83 85 03 'Mum' 86 03 91 44 21 87 02 01 A0 84 02 01 1E",
    );
}

#[test]
fn set_idle_mode_text() {
    assert_sends("atk/setIdleModeText?text={Open}", "28 00 82 02 81 82 8D 05 04 'Open'");
    assert_sends("atk/setIdleModeText?text={}", "28 00 82 02 81 82 8D 00");
    assert_sends("atk/setIdleModeText", "28 00 82 02 81 82 8D 00");
}

#[test]
fn power_on_and_off() {
    assert_sends("atk/powerOnCard?card=0&outputVar=atr", "31 00 82 02 81 10");
    assert_sends("atk/powerOffCard?card=7", "32 00 82 02 81 17");
}

#[test]
fn get_interpreter_version() {
    let calls =
        call("ipi/getInterpreterVersion?outputVar=v") + &call("ssp/hex?data=$v&outputVar=v");
    assert_commands(card(&(calls + "$v")), "", &[&shown("050100000000")]);
}

#[test]
fn a_plugin_gets_its_arguments_by_their_numbers() {
    let call = call("cpi/join?key=last&a10=ten&outputVar=out&a2=$(v)!&a1=one");
    let deck = card(&format!(r#"<setvar name="v" value="two"/>{call}$(out)"#));
    assert_commands(deck, "", &[&shown("one/two!/ten/last")]);
}

#[test]
fn a_variable_that_does_not_suit_its_argument_stops_the_page() {
    let content =
        r#"<input name="v"/>"#.to_owned() + &call("atk/playTone?toneId=$v&timeUnit=1&duration=1");
    let found = commands(card(&content), "input loud;expect text containing 6F;ok;expect idle");
    assert_eq!(Vec::from_iter(found.iter().map(|command| command[0])), [0x23, 0x21]);
}
