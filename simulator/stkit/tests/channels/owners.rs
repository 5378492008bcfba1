//! Two applets on one card.

use stkit::ErrorKind;
use stkit::api::prelude::*;
use stkit::api::wire::object::Technology;
use stkit::api::wire::sdp::{AttributeList, DeviceAddress, Uuid};
use stkit::handset::network::Transport::Tcp;

use crate::bench::Bench;

on_both_networks!(channels_are_their_owners_alone, services_are_their_owners_alone);

/// The card keeps the command from the terminal.
#[track_caller]
fn assert_refused(b: &mut Bench, command: impl stkit::api::Command + 'static) {
    let error = b.try_run(async move |cx| drop(cx.send(command).await)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Hidden);
    assert!(
        !b.phone
            .activity()
            .iter()
            .any(|seen| matches!(seen, stkit::handset::Activity::Answered(..)))
    );
}

fn channels_are_their_owners_alone(b: &mut Bench) -> stkit::Result<()> {
    let mut links = [0, 1].map(|actor| {
        let (peer, at) = b.server(Tcp);
        b.actor = actor;
        (b.open(OpenChannel::tcp(at)).id(), peer)
    });
    for (owner, (id, peer)) in links.iter_mut().enumerate() {
        peer.send(&mut b.phone, b"mine")?;
        peer.close(&mut b.phone)?;
        b.actor = owner;
        b.hears(&[&format!("{id} has 4"), &format!("{id} dropped")]);
        b.actor = 1 - owner;
        b.hears(&[]);
        assert_refused(b, ReceiveData::new(*id, 4));
        assert_refused(b, SendData::new(*id, [1]));
        assert_refused(b, CloseChannel::new(*id));
        b.actor = owner;
        assert_eq!(b.read((*id).into()), b"mine");
    }
    Ok(())
}

fn services_are_their_owners_alone(b: &mut Bench) -> stkit::Result<()> {
    let declare = |id| DeclareService::bluetooth(id, &AttributeList::new(Uuid::SERIAL_PORT));
    let ids = [0, 1].map(|actor| {
        b.actor = actor;
        let id = b.run(async |cx| cx.registry().allocate_service_identifier());
        b.answers(declare(id), "00");
        id
    });
    for (owner, id) in ids.into_iter().enumerate() {
        let _device = b.phone.connect_from(DeviceAddress([2, 0, 0, 0, 0, 9]), id)?;
        b.actor = 1 - owner;
        b.hears(&[]);
        assert_refused(b, declare(id));
        assert_refused(b, DeclareService::withdraw(Technology::BLUETOOTH, id));
        assert_refused(b, OpenChannel::accept(&declare(id).service));
        b.actor = owner;
        b.hears(&[&format!("call for {id}")]);
        b.answers(OpenChannel::accept(&declare(id).service), "00");
        b.run(async |cx| cx.send(CloseChannel::new(ChannelId(1))).await);
    }
    Ok(())
}
