//! Scenarios, played from a test.

use stkit::{ErrorKind, Phone};

use crate::support::{Counter, assert_has, probe};

#[test]
fn a_failure_shows_place_expected_actual_and_the_last_exchanges() -> stkit::Result<()> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("count.stk");
    std::fs::write(&path, "# Once.\nselect Count\n\nexpect text \"Visit 2\"\nok\n")?;
    let mut phone = Phone::with_applet(Counter)?;

    let error = phone.play_file(&path).unwrap_err();
    let (report, path) = (format!("{error:?}"), path.display());
    let message = r#"expected the text "Visit 2", but found the text "Visit 1""#;
    assert_eq!(error.kind(), ErrorKind::Expectation);
    assert_eq!(error.to_string(), format!("{path}:4: {message}"));
    assert_has(&report, &format!("{message}\n --> {path}:4:1\n  |\n4 | expect text \"Visit 2\"\n"));
    assert_has(&report, "card: `counter` is triggered by MENU_SELECTION\n");
    assert_has(
        &report,
        r#"← 90 00 (OK): DISPLAY TEXT
      81 command details: number 1, DISPLAY TEXT, qualifier 80 (wait for user)
      82 device identities: from card, to display
      8D text string: "Visit 1"
      [D0 13 81 03 01 21 80 82 02 81 02 8D 08 04 56 69 73 69 74 20 31]"#,
    );
    assert!(!phone.is_idle(), "the line after the failure has run");
    Ok(())
}

#[test]
fn a_hidden_failure_has_to_be_expected_by_the_next_line() -> stkit::Result<()> {
    let mut phone = Phone::with_applet(probe(async |_| panic!("no luck")))?;
    phone.play("select Go \n # As it should. \n expect failure no luck \n expect idle")?;

    for lines in ["select Go", "select Go \n expect idle \n expect failure"] {
        let error = phone.play(lines).unwrap_err();
        assert_eq!(error.to_string(), "scenario:1: `probe` panicked: no luck");
    }
    for lines in ["select Go \n expect failure another", "touch \n expect failure"] {
        assert_eq!(phone.play(lines).unwrap_err().kind(), ErrorKind::Expectation, "{lines}");
    }
    Ok(())
}

#[test]
fn each_expectation_can_fail() -> stkit::Result<()> {
    let cases = [
        ("Count", "text Visit"),
        ("Count", "text containing visit"),
        ("touch", "item Coun"),
        ("touch", "no item Count"),
        ("touch", "items Count Count"),
        ("Count", "idle"),
        ("touch", "idle text Hi"),
        ("dial 123", "call 124"),
        ("dial 123", "no call"),
        ("touch", "browser about:home"),
        ("touch", "imsi 1"),
        ("touch", "timers 1"),
        ("touch", "notice Hi"),
        ("send sms 123 Hi", "sms 124"),
        ("send sms 123 Hi", "sms 123 Ho"),
        ("send sms 123 Hi", "no sms"),
        ("incoming sms 123 Hi", "inbox Ho"),
        ("download sms 00", "acknowledgement 01"),
        ("dial *100#", "ussd *101#"),
        ("dial 123", "barred 123"),
        ("Count \n ok", "command get-input"),
        ("Count \n back", "result 00"),
        ("Count \n respond 00 01", "result 00 02"),
        ("apdu 80 FE 00 00 00", "response 90 00"),
    ];
    for (actions, expectation) in cases {
        let mut phone = Phone::with_applet(Counter)?;
        let result = phone.play(&format!("{actions}\nexpect {expectation}"));
        assert_eq!(
            result.map_err(|error| error.kind()),
            Err(ErrorKind::Expectation),
            "{expectation}"
        );
    }
    Ok(())
}
