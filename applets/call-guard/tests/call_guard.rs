//! The applet's scenarios, and what only Rust can check.

use stkit::{Phone, Result};
use stkit_call_guard::CallGuard;

#[test]
fn control() -> Result<()> {
    Phone::with_applet(CallGuard)?.play_file("scenarios/control.stk")
}

#[test]
fn own_call() -> Result<()> {
    Phone::with_applet(CallGuard)?.play_file("scenarios/own-call.stk")
}

#[test]
fn the_longest_list_fits_in_one_command() -> Result<()> {
    let mut phone = Phone::with_applet(CallGuard)?;
    phone.play("select Call guard \n select Lift a bar \n select 900 \n ok")?;
    for n in 10..22 {
        phone.play(&format!(
            "select Call guard \n select Bar numbers \n input 1234567890{n} \n ok"
        ))?;
    }
    phone.play("select Call guard \n select Bar numbers \n expect text containing room \n ok")?;
    phone.play("select Call guard \n select Lift a bar")?;
    assert_eq!(phone.items().len(), 12);
    Ok(())
}
