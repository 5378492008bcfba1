//! Tests of the applet, in a virtual phone.

use stkit::{Explorer, Phone, Result};

use parking_meter::{ParkingMeter, TAR};

#[test]
fn scenario() -> Result<()> {
    Phone::with_applet(ParkingMeter)?.play_file("scenarios/park.stk")
}

#[test]
fn the_server_gets_the_order() -> Result<()> {
    let mut phone = Phone::with_applet(ParkingMeter)?;
    phone.answer_packets(TAR, |order| {
        assert_eq!(order, b"120 AB 123");
        Some(vec![120])
    });
    phone.select("Park")?;
    phone.input("AB 123")?;
    phone.select("2 hours")?;
    phone.ok()?; // the card is busy until the user clears the text
    assert_eq!(phone.text(), "Paid for 120 min");
    Ok(())
}

#[test]
fn no_network() -> Result<()> {
    let mut phone = Phone::with_applet(ParkingMeter)?;
    phone.play("service none \n select Park \n input AB 123 \n select 30 min")?;
    assert_eq!(phone.text(), "Not sent. Try again.");
    Ok(())
}

#[test]
fn nothing_goes_wrong() -> Result<()> {
    Explorer::with_applet(ParkingMeter).action("secured sms C00007 1E").budget(20_000).check()
}
