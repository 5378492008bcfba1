//! Pays for parking by secured SMS, and says when the time is up.

#![no_std]

extern crate alloc;

use alloc::{format, string::String};

use serde::{Deserialize, Serialize};
use stkit_api::prelude::*;

/// The address of the applet for secured packets.
pub const TAR: Tar = Tar([0xC0, 0x00, 0x07]);

/// The applet.
pub struct ParkingMeter;

/// What the card keeps for it, across resets.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct State {
    plate: String,
    timer: TimerId,
}

impl Applet for ParkingMeter {
    const NAME: &str = "parking-meter";
    type State = State;

    fn parameters(&self) -> InstallParameters {
        InstallParameters::default().tar(TAR).key_set(3).minimum_security(Spi::AUTHENTIC)
    }

    fn install(&self, cx: &mut Context<State>) -> Result<()> {
        cx.registry().init_menu_entry("Park")?;
        cx.state_mut().timer = cx.registry().allocate_timer()?;
        cx.registry().set_event(Event::FormattedSmsPpEnv)
    }

    async fn process_toolkit(&self, event: Event, cx: &mut Context<State>) -> Result<()> {
        let outcome = match event {
            Event::MenuSelection => order(cx).await,
            Event::FormattedSmsPpEnv => take_ticket(cx).await,
            Event::TimerExpiration => Ok("Your time is up".into()),
            _ => return Ok(()),
        };
        let text = match outcome {
            Err(Error::Terminal(_)) => "Not sent. Try again.".into(),
            Err(Error::Decode(_)) => "The phone gave no answer that can be read".into(),
            other => other?,
        };
        // If even this fails, there is no other way to tell the user.
        if cx.profile()?.check(Facility::DISPLAY_TEXT) {
            cx.send(DisplayText::new(text).high_priority()).await.ok();
        }
        Ok(())
    }
}

async fn order(cx: &mut Context<State>) -> Result<String> {
    if cx.state().plate.is_empty() {
        let plate = cx.send(GetInput::new("Number plate?").length(2..=10)).await?;
        cx.state_mut().plate = plate;
    }
    let minutes = match cx.send(SelectItem::new("How long?", ["30 min", "2 hours"])).await? {
        ItemId(1) => 30,
        ItemId(2) => 120,
        _ => return Ok("Nothing ordered".into()),
    };
    let order = format!("{minutes} {}", cx.state().plate);
    for part in cx.secure(cx.key_set()?, "7275", order.as_bytes())? {
        cx.send(part).await?;
    }
    Ok("Ordered. Wait for your ticket.".into())
}

async fn take_ticket(cx: &mut Context<State>) -> Result<String> {
    let &[minutes @ 1..=255] = cx.envelope()?.secured_data()? else {
        return Ok("No ticket was issued".into());
    };
    let time = Duration::from_secs(60 * u64::from(minutes));
    let is_set = cx.profile()?.check(Facility::TIMER_START_STOP)
        && cx.send(TimerManagement::start(cx.state().timer, time)).await.is_ok();
    Ok(match is_set {
        true => format!("Paid for {minutes} min"),
        false => format!("Paid for {minutes} min. Set an alarm yourself."),
    })
}
