//! The tutorial shows this crate, and what it says of the applet is so.

use parking_meter::ParkingMeter;
use stkit::{Phone, Result};

fn read(path: &str) -> String {
    std::fs::read_to_string(path).expect(path).replace("\r\n", "\n")
}

/// The page's blocks in this language, with a blank line between them.
fn blocks(language: &str) -> String {
    let page = read("../../docs/tutorial.md");
    let blocks = page.split("```").skip(1).step_by(2);
    let code = blocks.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'));
    code.collect::<Vec<_>>().join("\n")
}

#[test]
fn the_page_has_all_of_the_code_and_no_other() {
    assert_eq!(blocks("rust"), read("src/lib.rs") + "\n" + &read("tests/applet.rs"));
    assert_eq!(blocks("stk"), read("scenarios/park.stk"));
}

/// An error that the applet lets escape is a hidden failure, which fails `play`.
#[test]
fn no_result_of_any_command_escapes() -> Result<()> {
    let steps = ["select Park", "input AB 123", "select 30 min", "ok"];
    for result in 0..=u8::MAX {
        let result = format!("{result:02X} 01");
        for len in 1..steps.len() {
            let mut phone = Phone::with_applet(ParkingMeter)?;
            phone.play(&format!("{}\nrespond {result}", steps[..len].join("\n")))?;
        }
        for (command, lines) in [
            ("send-short-message", "select Park\ninput AB 123\nselect 30 min"),
            ("timer-management", "secured sms C00007 1E\nexpect text containing Paid for 30"),
            ("display-text", "secured sms C00007 1E\nexpect timers 1\nwait 1h"),
        ] {
            let mut phone = Phone::with_applet(ParkingMeter)?;
            phone.play(&format!("force for {command} {result}\n{lines}"))?;
        }
    }
    Ok(())
}

#[test]
fn only_one_byte_above_zero_is_a_ticket() -> Result<()> {
    for data in ["00", "1E1E"] {
        Phone::with_applet(ParkingMeter)?.play(&format!(
            "secured sms C00007 {data}\nexpect text No ticket was issued\nexpect timers 0"
        ))?;
    }
    Ok(())
}
