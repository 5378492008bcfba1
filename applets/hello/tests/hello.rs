//! The applet's scenarios, and what only Rust can check.

use stkit::{Phone, Result};
use stkit_hello::Hello;

#[test]
fn hello() -> Result<()> {
    Phone::with_applet(Hello)?.play_file("scenarios/hello.stk")
}

#[test]
fn greets() -> Result<()> {
    let mut phone = Phone::with_applet(Hello)?;
    assert_eq!(phone.items(), ["Hello"]);
    phone.select("Hello")?;
    assert_eq!(phone.text(), "Hello, world");
    Ok(())
}
