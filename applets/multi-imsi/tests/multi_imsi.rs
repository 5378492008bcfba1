//! The applet's scenarios.

use stkit::{Phone, Result};
use stkit_multi_imsi::MultiImsi;

#[test]
fn roaming() -> Result<()> {
    Phone::with_applet(MultiImsi)?.play_file("scenarios/roaming.stk")
}

#[test]
fn by_hand() -> Result<()> {
    Phone::with_applet(MultiImsi)?.play_file("scenarios/by-hand.stk")
}
