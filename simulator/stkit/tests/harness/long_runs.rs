//! A run that goes on and on ends with a message, or stays the same size.

use std::time::Duration;

use stkit::api::prelude::*;
use stkit::api::wire::sms::{Body, Content};
use stkit::handset::Packet;
use stkit::{Phone, Result};

use crate::support::probe;

const TAR: Tar = Tar([0xC0, 0x00, 0x07]);

/// Answers each packet with one of its own.
struct Talker;

impl Applet for Talker {
    const NAME: &str = "talker";
    type State = ();

    fn parameters(&self) -> InstallParameters {
        InstallParameters::default().tar(TAR).key_set(4).minimum_security(0x12)
    }

    fn install(&self, cx: &mut Context<()>) -> stkit::api::Result<()> {
        cx.registry().set_event(Event::FormattedSmsPpEnv)
    }

    async fn process_toolkit(&self, _: Event, cx: &mut Context<()>) -> stkit::api::Result<()> {
        for part in cx.secure(cx.key_set()?, "7000", &[1])? {
            cx.send(part).await?;
        }
        Ok(())
    }
}

#[test]
fn an_applet_and_a_server_that_never_stop_answering_end_with_a_message() -> Result<()> {
    let mut phone = Phone::with_applet(Talker)?;
    phone.answer_packets(TAR, |_| Some(vec![2]));
    assert_eq!(
        phone.receive_packet(Packet::new(TAR, [0])).unwrap_err().to_string(),
        "the card is still sending commands after 1000; is an applet in a loop?"
    );
    Ok(())
}

#[test]
fn a_wait_ends_with_a_message_if_the_applet_never_rests() -> Result<()> {
    let nagger = probe(async |cx| {
        loop {
            cx.send(DisplayText::new("Still there?")).await.ok();
        }
    });
    let mut phone = Phone::builder().applet(nagger).step_limit(10).build()?;
    phone.select("Go")?;
    phone.wait(Duration::from_secs(600))?;
    assert_eq!(
        phone.wait(Duration::from_secs(366 * 24 * 3600)).unwrap_err().to_string(),
        "this wait has led to 1000 commands, envelopes and polls; wait in shorter parts"
    );
    Ok(())
}

#[test]
fn the_oldest_messages_give_way() -> Result<()> {
    let mut phone = Phone::builder().build()?;
    for number in 0..=20_000 {
        assert_eq!((phone.outbox().len(), phone.inbox().len()), (number, number));
        phone.send_sms("1", &number.to_string())?;
        phone.receive_sms("1", Content::text(number.to_string()))?;
    }
    assert_eq!((phone.outbox().len(), phone.inbox().len()), (10_001, 10_001));
    assert_eq!(phone.inbox()[0].content.body, Body::Text("10000".into()));
    phone.send_sms("1", "next")?;
    assert_eq!(phone.outbox().last().map(|sms| sms.reference), Some(0x21));
    Ok(())
}
