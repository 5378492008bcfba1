//! A SIM toolkit applet. `cargo run` puts it in a phone, and `cargo test` checks it.

#![no_std]

extern crate alloc;

use alloc::{format, string::String};

use serde::{Deserialize, Serialize};
use stkit_api::prelude::*;

/// The applet.
pub struct MyApplet;

/// What the card keeps for it, across resets.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)] // so that a card image still opens when you add a field
pub struct State {
    name: String,
}

impl Applet for MyApplet {
    const NAME: &str = "my-applet";
    type State = State;

    fn install(&self, cx: &mut Context<State>) -> Result<()> {
        cx.registry().init_menu_entry("Greet me")?;
        Ok(())
    }

    async fn process_toolkit(&self, _: Event, cx: &mut Context<State>) -> Result<()> {
        if cx.state().name.is_empty() {
            let name = cx.send(GetInput::new("Your name?").length(1..=20)).await?;
            cx.state_mut().name = name;
        }
        let greeting = format!("Hello, {}", cx.state().name);
        cx.send(DisplayText::new(greeting)).await
    }
}
