//! The applet's scenarios.

use stkit::{Phone, Result};
use stkit_http_client::HttpClient;

#[test]
fn fetch() -> Result<()> {
    Phone::with_applet(HttpClient)?.play_file("scenarios/fetch.stk")
}

#[test]
fn trouble() -> Result<()> {
    Phone::with_applet(HttpClient)?.play_file("scenarios/trouble.stk")
}
