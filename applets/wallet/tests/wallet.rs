//! The applet's scenarios, and what only Rust can check.

use stkit::{Phone, Result};
use stkit_wallet::Wallet;

#[test]
fn back_and_help() -> Result<()> {
    Phone::with_applet(Wallet)?.play_file("scenarios/back-and-help.stk")
}

#[test]
fn pay() -> Result<()> {
    Phone::with_applet(Wallet)?.play_file("scenarios/pay.stk")
}

#[test]
fn reply() -> Result<()> {
    Phone::with_applet(Wallet)?.play_file("scenarios/reply.stk")
}

#[test]
fn poor_screens() -> Result<()> {
    Phone::with_applet(Wallet)?.play_file("scenarios/poor-screens.stk")
}

#[test]
fn pin() -> Result<()> {
    Phone::with_applet(Wallet)?.play_file("scenarios/pin.stk")
}

#[test]
fn the_pin_is_hidden() -> Result<()> {
    let mut phone = Phone::with_applet(Wallet)?;
    phone.select("Wallet")?;
    phone.select("Balance")?;
    assert!(matches!(&phone.screen().prompt, stkit::handset::Prompt::Input(rules) if rules.hidden));
    Ok(())
}
