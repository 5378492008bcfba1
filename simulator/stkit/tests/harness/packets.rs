//! Secured packets between the network and the card.

use stkit::api::prelude::*;
use stkit::handset::{Activity, Packet};
use stkit::{Phone, Result};

use crate::support::{assert_has, probe};

const TAR: Tar = Tar([0xC0, 0x00, 0x07]);

fn granted() -> InstallParameters {
    InstallParameters::default().tar(TAR).key_set(4).minimum_security(0x12)
}

/// Keeps the data of each packet.
struct Sink;

impl Applet for Sink {
    const NAME: &str = "sink";
    type State = Vec<Vec<u8>>;

    fn parameters(&self) -> InstallParameters {
        granted()
    }

    fn install(&self, cx: &mut Context<Self::State>) -> stkit::api::Result<()> {
        let events = [Event::FormattedSmsPpEnv, Event::FormattedSmsPpUpd, Event::FormattedSmsCb];
        cx.registry().set_event_list(&events)
    }

    async fn process_toolkit(
        &self,
        _: Event,
        cx: &mut Context<Self::State>,
    ) -> stkit::api::Result<()> {
        let data = cx.envelope()?.secured_data()?.to_vec();
        cx.state_mut().push(data);
        Ok(())
    }
}

#[test]
fn a_packet_arrives_by_each_carrier_and_in_parts() -> Result<()> {
    let mut phone = Phone::with_applet(Sink)?;
    phone.play(
        "secured sms C00007 01
         expect receipt ok
         expect no sms
         secured text C00007 é
         secured record C00007 03
         secured broadcast C00007 04
         expect no receipt",
    )?;
    phone.receive_packet(Packet::new(TAR, [5; 1000]))?;
    assert_eq!(phone.receipt().map(|receipt| receipt.counter), Some(5));
    let expected = [vec![1], vec![0xC3, 0xA9], vec![3], vec![4], vec![5; 1000]];
    assert_eq!(phone.state::<Sink>()?, expected);
    assert!(phone.play("expect no receipt").is_err() && phone.play("expect receipt 01").is_err());
    Ok(())
}

#[test]
fn a_packet_that_fails_a_check_runs_nothing_and_moves_no_counter() -> Result<()> {
    let mut phone = Phone::with_applet(Sink)?;
    phone.play("set counter 9 \n secured sms C00007 01")?;
    let wrong_keys = format!("set keys 4 aes {0} {0}", "00".repeat(16));
    for (setting, cause, status) in [
        ("set counter 9", "its counter is 9", "counter-low"),
        ("set security 0001", "below the minimum", "0A"),
        ("set security 1619 3", "key set 3 is not granted", "06"),
        (&wrong_keys, "its checksum is wrong", "checksum-failed"),
    ] {
        phone.play(&format!(
            "{setting} \n secured sms C00007 02 \n expect failure {cause} \n expect receipt {status}"
        ))?;
    }
    assert_eq!((phone.state::<Sink>()?, phone.card().key_sets()[3].received), (vec![vec![1]], 9));
    Ok(())
}

#[test]
fn files_are_managed_under_both_tars_with_receipts_by_both_ways() -> Result<()> {
    let mut phone = Phone::builder().build()?;
    phone.play(
        "secured sms B00000 00A4000C022F05 00D60000026465
         expect receipt ok 02 9000
         set security 1639 2
         secured sms B00010 A0A40000022F05 A0B0000002
         expect sms 7000
         expect receipt ok 02 9000 6465",
    )?;
    assert!(phone.play("expect receipt ok 02 9000").is_err());

    // 255 bytes and their header fit no delivery report.
    let content = "5A".repeat(255);
    phone.play(&format!(
        "write file 2F10 {content}
         secured sms B00000 00A4000C022F10 00B00000FF
         expect receipt 0B
         expect receipt ok 02 9000 {content}"
    ))
}

#[test]
fn an_applet_sends_a_long_packet_with_its_own_keys() -> Result<()> {
    let sender = probe(async |cx| {
        for part in cx.secure(cx.key_set()?, "7000", &[0xA5; 300])? {
            cx.send(part).await?;
        }
        Ok(())
    });
    let mut phone = Phone::builder().applet_with(sender, granted()).build()?;
    phone.play(&format!("select Go \n expect secured 7000 {}", "A5".repeat(300)))?;
    assert_eq!(phone.outbox().len(), 3);
    assert!(
        phone.play("expect secured 7001").is_err() && phone.play("expect secured 7000 A5").is_err()
    );

    phone.play(&format!("set keys 4 aes {0} {0}", "00".repeat(16)))?;
    assert!(phone.select("Go").is_err());
    assert!(phone.activity().iter().any(|seen| matches!(seen, Activity::BadPacket(_))));
    Ok(())
}

#[test]
fn an_applet_gets_no_other_keys() -> Result<()> {
    for (number, tar) in [(1, TAR), (4, Tar([0xB0, 0x00, 0x00]))] {
        let asker = probe(async move |cx| cx.key_set_for(number, tar).map(drop));
        let mut phone = Phone::builder().applet_with(asker, granted()).build()?;
        assert_has(&phone.select("Go").unwrap_err().to_string(), "key set");
    }
    Ok(())
}
