//! Tests of the applet, in a virtual phone.

use stkit::{Explorer, Phone, Result};

use my_applet::MyApplet;

#[test]
fn greets_by_name() -> Result<()> {
    let mut phone = Phone::with_applet(MyApplet)?;
    phone.select("Greet me")?;
    phone.input("Ada")?;
    assert_eq!(phone.text(), "Hello, Ada");
    Ok(())
}

#[test]
fn scenario() -> Result<()> {
    Phone::with_applet(MyApplet)?.play_file("scenarios/greet.stk")
}

/// Tries back, timeouts, odd inputs, failing commands and resets, on four kinds of phone.
#[test]
fn nothing_goes_wrong() -> Result<()> {
    Explorer::with_applet(MyApplet).budget(20_000).check()
}
