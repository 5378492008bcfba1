//! The scenarios that ship with the interpreter.

use stkit::{Phone, Result};
use stkit_interpreter::Interpreter;

fn play(name: &str) -> Result<()> {
    Phone::with_applet(Interpreter::new())?.play_file(format!("scenarios/{name}.stk"))
}

#[test]
fn details() -> Result<()> {
    play("details")
}

#[test]
fn push() -> Result<()> {
    play("push")
}

#[test]
fn shop() -> Result<()> {
    play("shop")
}
