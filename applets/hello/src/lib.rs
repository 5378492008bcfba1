//! The smallest applet: one menu entry and one text.

#![no_std]
#![forbid(unsafe_code)]

use stkit_api::prelude::*;

/// Says hello.
pub struct Hello;

impl Applet for Hello {
    const NAME: &str = "hello";
    type State = ();

    fn install(&self, cx: &mut Context<()>) -> Result<()> {
        cx.registry().init_menu_entry("Hello")?;
        Ok(())
    }

    async fn process_toolkit(&self, _: Event, cx: &mut Context<()>) -> Result<()> {
        cx.send(DisplayText::new("Hello, world")).await
    }
}
