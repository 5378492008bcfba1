//! What the filter and the pools of identifiers remember, at boundaries that random runs seldom meet.

use stkit_api::prelude::*;
use stkit_api::wire::apdu::Class;
use stkit_conformance::hex;
use stkit_framework::Forbidden;

use crate::support::{Puppets, envelope};

const OPEN: &str = "8103014001 82028182 350103 39020578";

/// Puppets 1 and 2, which may each hold this many channels.
fn card(channels: u8) -> Puppets {
    let mut puppets = Puppets::new(Class::Sim);
    puppets.terminal.boot();
    for n in [1, 2] {
        puppets.install(n, InstallParameters::default().menu_entries(0).channels(channels));
    }
    puppets
}

fn open(puppets: &mut Puppets, n: u8, list: &str, channel: u8) -> Result<(), Forbidden> {
    puppets.send(n, &hex(list), &format!("830100 B8028{channel}00"))
}

fn channels(puppets: &Puppets) -> Vec<Vec<u8>> {
    let applets = puppets.terminal.card.applets().into_iter();
    applets.map(|applet| applet.channels.iter().map(|id| id.0).collect()).collect()
}

/// Whether this event download triggers anybody.
fn is_heard(puppets: &mut Puppets, list: &str) -> bool {
    assert_eq!(envelope(&mut puppets.terminal, 0xD6, list), [0x90, 0x00]);
    !puppets.triggered.take().is_empty()
}

#[test]
fn an_applet_opens_just_as_many_channels_as_its_quota() {
    for quota in 0..=7 {
        let mut puppets = card(quota);
        (1..=quota).for_each(|channel| open(&mut puppets, 1, OPEN, channel).unwrap());
        assert_eq!(open(&mut puppets, 1, OPEN, 1), Err(Forbidden::ChannelQuota(quota)));
        assert_eq!(channels(&puppets), [Vec::from_iter(1..=quota), vec![]]);
    }
}

#[test]
fn channel_0_is_none_and_a_channel_given_out_again_changes_hands() {
    let mut puppets = card(1);
    open(&mut puppets, 1, OPEN, 0).unwrap();
    open(&mut puppets, 1, OPEN, 7).unwrap();
    open(&mut puppets, 2, OPEN, 7).unwrap();
    assert_eq!(channels(&puppets), [vec![], vec![7]]);
}

/// CHN-9.
#[test]
fn only_a_server_channel_that_goes_on_listening_outlasts_close_channel() {
    let cases = [
        ("3C03 03 1F90", 0x01, true),
        ("3C03 03 1F90", 0x03, true),
        ("3C03 03 1F90", 0x00, false),
        ("3C03 03 1F90", 0x02, false),
        ("3C03 02 0303", 0x01, false),
        ("", 0x01, false),
    ];
    for (transport, qualifier, is_kept) in cases {
        let mut puppets = card(1);
        open(&mut puppets, 1, &format!("8103014000 82028182 39020578 {transport}"), 1).unwrap();
        puppets.send(1, &hex(&format!("81030141{qualifier:02X} 82028121")), "830100").unwrap();
        assert_eq!(channels(&puppets)[0] == [1], is_kept, "{transport}, {qualifier}");
    }
}

/// CHN-6.
#[test]
fn a_dropped_link_silences_its_own_channel_and_no_other() {
    let mut puppets = card(2);
    puppets.call(1, |registry| registry.set_event(Event::DataAvailable));
    [1, 7].into_iter().for_each(|channel| open(&mut puppets, 1, OPEN, channel).unwrap());
    assert!(!is_heard(&mut puppets, "99010A 82028281 B8020705"));
    assert!(!is_heard(&mut puppets, "990109 82028281 B8028700 B70101"));
    assert!(is_heard(&mut puppets, "990109 82028281 B8028100 B70101"));
}

/// SVC-3, SVC-4.
#[test]
fn a_service_is_declared_until_it_is_deleted_or_the_card_is_reset() {
    const CONNECTION: &str = "99010D 82028281 C103010000";
    let mut puppets = card(0);
    puppets.call(1, |registry| registry.allocate_service_identifier().map(drop));
    assert!(!is_heard(&mut puppets, CONNECTION));
    for (qualifier, is_declared) in [(0x00, true), (0x01, false), (0x02, true)] {
        let declare = hex(&format!("81030147{qualifier:02X} 82028182 C103010000"));
        puppets.send(1, &declare, "830100").unwrap();
        assert_eq!(is_heard(&mut puppets, CONNECTION), is_declared);
    }
    puppets.terminal.card.reset();
    puppets.terminal.boot();
    assert!(!is_heard(&mut puppets, CONNECTION));
}

/// TRG-17.
#[test]
fn an_applet_inherits_nothing_from_one_that_was_deleted() {
    let mut puppets = card(2);
    for (n, channel) in [(1, 1), (1, 7), (2, 4)] {
        open(&mut puppets, n, OPEN, channel).unwrap();
    }
    let first = puppets.terminal.card.applets().remove(0);
    puppets.terminal.card.delete(&first.aid).unwrap();
    puppets.install(3, InstallParameters::default().menu_entries(0));
    assert_eq!(channels(&puppets), [vec![4], vec![]]);
}
