//! The profiles of real terminals: the card has to offer its menu to each.

use serde_json::Value;
use stkit_api::prelude::*;
use stkit_api::wire::Hex;
use stkit_conformance::{Probe, hex};
use stkit_framework::Card;

use crate::{Verdict, bytes, ensure};

pub(crate) fn check(vector: &Value) -> Verdict {
    let profile = bytes(vector, "hex")?;
    [0xA0, 0x80].into_iter().try_for_each(|class| boot(class, &profile))
}

fn boot(class: u8, profile: &[u8]) -> Verdict {
    let mut card = Card::new();
    let install = |cx: &mut Context<_>| cx.registry().init_menu_entry("Probe").map(drop);
    card.install(Probe::new(install, async |_, _| Ok(())))?;
    let mut send = |instruction, len: u8, data: &[u8]| {
        card.transmit(&[&[class, instruction, 0, 0, len], data].concat()).to_vec()
    };

    let mut has_menu = false;
    let mut status = send(0x10, profile.len().try_into()?, profile);
    for _ in 0..8 {
        let [0x91, len] = *status else { break };
        let fetched = send(0x12, len, &[]);
        let details = fetched.get(2..7).ok_or("FETCH gives no command")?;
        has_menu |= details[3] == 0x25 && fetched.windows(5).any(|text| text == b"Probe");
        status = send(0x14, 12, &[details, &hex("82028281 830100")].concat());
    }
    ensure(status == [0x90, 0], format!("class {class:02X}: start-up ends in {}", Hex(&status)))?;
    ensure(has_menu, format!("class {class:02X}: no SET UP MENU has the applet's entry"))
}
