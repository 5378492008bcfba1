//! Local services over Bluetooth, in both roles: it declares a serial port that takes messages, and
//! finds another device's to send one to.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

use alloc::{format, string::String};

use stkit_api::prelude::*;
use stkit_api::wire::object::{Link, Technology};
use stkit_api::wire::sdp::{AttributeList, Uuid};

/// How many characters of a message are shown.
const MAX_SHOWN: usize = 100;

/// The applet.
pub struct Nearby;

/// The phone forgets declarations and links at a reset, so the applet does too.
#[derive(Default)]
struct Links {
    is_visible: bool,
    /// The link that the applet made, and the one that it took.
    outgoing: Option<Channel>,
    incoming: Option<Channel>,
}

type Cx = Context<ServiceId>;

impl Applet for Nearby {
    const NAME: &str = "nearby";
    /// The identifier of its service.
    type State = ServiceId;

    fn parameters(&self) -> InstallParameters {
        InstallParameters::default().channels(2)
    }

    fn install(&self, cx: &mut Cx) -> Result<()> {
        *cx.state_mut() = cx.registry().allocate_service_identifier()?;
        cx.registry().init_menu_entry("Nearby").map(drop)
    }

    async fn process_toolkit(&self, event: Event, cx: &mut Cx) -> Result<()> {
        let done = match event {
            Event::MenuSelection => menu(cx).await,
            Event::LocalConnection => accept(cx).await,
            Event::DataAvailable => receive(cx).await,
            _ => {
                let status = cx.envelope()?.decode::<envelope::ChannelStatus>()?.status;
                if status.link == Link::CLOSED {
                    close(cx, Some(status.channel.into())).await
                } else {
                    Ok(())
                }
            }
        };
        match done {
            // If the screen fails too, there is no way to tell the user.
            Err(Error::Terminal(result)) => {
                show(cx, &format!("That did not work: {result}")).await.or(Ok(()))
            }
            other => other,
        }
    }
}

async fn menu(cx: &mut Cx) -> Result<()> {
    if !cx.profile()?.check(Facility::BLUETOOTH) {
        return show(cx, "This phone has no Bluetooth").await;
    }
    let was_visible = cx.transient::<Links>().is_visible;
    let items = [if was_visible { "Hide" } else { "Be visible" }, "Find a device"];
    if cx.send(SelectItem::new("Nearby", items)).await? == ItemId(2) {
        return find(cx).await;
    }
    let record = AttributeList::new(Uuid::SERIAL_PORT).with_rfcomm(0).with_name("SIM chat");
    let (command, text) = match was_visible {
        true => (DeclareService::withdraw(Technology::BLUETOOTH, *cx.state()), "Hidden"),
        false => (DeclareService::bluetooth(*cx.state(), &record), "Visible"),
    };
    cx.send(command).await?;
    cx.transient::<Links>().is_visible = !was_visible;
    show(cx, text).await
}

async fn find(cx: &mut Cx) -> Result<()> {
    let found = cx.send(ServiceSearch::bluetooth([Uuid::SERIAL_PORT])).await?;
    if found.is_empty() {
        return show(cx, "Nobody is near").await;
    }
    // Seven names have to fit in one command, even in UCS2.
    let names = found.iter().map(|service| shown(&service.name, 14));
    let chosen = cx.send(SelectItem::new("Devices", names)).await?;
    let Some(service) = found.get(chosen.index()) else { return Ok(()) };
    let record = cx.send(GetServiceInformation::of(service)).await?;
    let attributes = record.attributes().unwrap_or_default();
    let prompt = format!("Message to {}", shown(attributes.name().unwrap_or(&service.name), 40));
    let message = cx.send(GetInput::new(prompt).length(1..=100)).await?;

    let earlier = cx.transient::<Links>().outgoing;
    close(cx, earlier).await?;
    let channel = Channel::open(cx, OpenChannel::to_device(service.address, &record)).await?;
    cx.transient::<Links>().outgoing = Some(channel);
    channel.write(cx, message.as_bytes()).await
}

async fn accept(cx: &mut Cx) -> Result<()> {
    let request: envelope::LocalConnection = cx.envelope()?.decode()?;
    let earlier = cx.transient::<Links>().incoming;
    close(cx, earlier).await?;
    cx.transient::<Links>().incoming =
        Some(Channel::open(cx, OpenChannel::accept(&request.service)).await?);
    Ok(())
}

async fn receive(cx: &mut Cx) -> Result<()> {
    let channel = Channel::of_event(cx)?;
    let text = shown(&String::from_utf8_lossy(&channel.read(cx).await?), MAX_SHOWN);
    if cx.transient::<Links>().outgoing == Some(channel) {
        close(cx, Some(channel)).await?;
        return show(cx, &format!("Reply: {text}")).await;
    }
    // The message is shown even if its sender has gone.
    channel.write(cx, b"Got it").await.ok();
    show(cx, &format!("Message: {text}")).await
}

async fn close(cx: &mut Cx, channel: Option<Channel>) -> Result<()> {
    let Some(channel) = channel else { return Ok(()) };
    channel.close(cx).await?;
    let Links { outgoing, incoming, .. } = cx.transient();
    for link in [outgoing, incoming] {
        link.take_if(|link| *link == channel);
    }
    Ok(())
}

/// The start of another device's text, without what UCS2 cannot hold.
fn shown(text: &str, len: usize) -> String {
    text.chars().filter(|c| c.len_utf16() == 1).take(len).collect()
}

async fn show(cx: &mut Cx, text: &str) -> Result<()> {
    cx.send(DisplayText::new(text).high_priority()).await
}
