//! The applet's scenarios.

use stkit::{Phone, Result};
use stkit_nearby::Nearby;

#[test]
fn client() -> Result<()> {
    Phone::with_applet(Nearby)?.play_file("scenarios/client.stk")
}

#[test]
fn server() -> Result<()> {
    Phone::with_applet(Nearby)?.play_file("scenarios/server.stk")
}
