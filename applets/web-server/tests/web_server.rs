//! The applet's scenarios.

use stkit::{Phone, Result};
use stkit_web_server::WebServer;

#[test]
fn serve() -> Result<()> {
    Phone::with_applet(WebServer)?.play_file("scenarios/serve.stk")
}

#[test]
fn port_in_use() -> Result<()> {
    Phone::with_applet(WebServer)?.play_file("scenarios/port-in-use.stk")
}
