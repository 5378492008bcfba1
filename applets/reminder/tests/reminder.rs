//! The applet's scenarios, and what only Rust can check.

use stkit::{Phone, Result};
use stkit_reminder::Reminder;

#[test]
fn long_and_cancelled() -> Result<()> {
    Phone::with_applet(Reminder)?.play_file("scenarios/long-and-cancelled.stk")
}

#[test]
fn remind() -> Result<()> {
    Phone::with_applet(Reminder)?.play_file("scenarios/remind.stk")
}

#[test]
fn the_longest_list_fits_in_one_command() -> Result<()> {
    let mut phone = Phone::with_applet(Reminder)?;
    // A euro sign takes two bytes.
    let text = "€".repeat(20);
    for _ in 0..5 {
        phone.play(&format!("select Reminder \n select New \n input {text} \n input 1 \n ok"))?;
    }
    phone.play("select Reminder \n select New \n expect text containing room \n ok")?;
    phone.play("select Reminder \n select Cancel one")?;
    assert_eq!(phone.items(), [&text; 5]);
    Ok(())
}
