//! UICC server mode (TS 102 223 §6.4.27, §7.5.11).

use stkit::api::prelude::*;
use stkit::handset::network::Transport::Tcp;

use crate::bench::Bench;

on_both_networks!(
    states_follow_the_connection,
    channels_share_a_port_and_further_clients_wait,
    a_port_in_use_is_not_available,
    buffers_last_until_close_channel_succeeds,
);

fn states_follow_the_connection(b: &mut Bench) -> stkit::Result<()> {
    let at = b.vacant();
    let channel = b.open(OpenChannel::server(at.port()));
    b.phone.play("expect channels listening")?;
    b.answers(SendData::new(channel.id(), [1]).immediate(), "3A 02");
    for _ in 0..2 {
        let mut client = b.phone.connect(at.port())?;
        b.hears(&["1 established"]);
        b.write(channel, b"hi");
        assert_eq!(client.receive(&mut b.phone, 2)?, b"hi");
        client.close(&mut b.phone)?;
        b.hears(&["1 listening"]);
    }
    b.run(async move |cx| channel.close(cx).await);
    b.hears(&[]);
    b.phone.listen(Tcp, at).map(drop)
}

fn channels_share_a_port_and_further_clients_wait(b: &mut Bench) -> stkit::Result<()> {
    let port = b.vacant().port();
    let [first, second] = [(); 2].map(|()| b.open(OpenChannel::server(port)));
    let mut clients = [(); 3].map(|()| b.phone.connect(port).unwrap());
    b.hears(&["1 established", "2 established"]);
    clients[2].send(&mut b.phone, b"third")?;
    b.hears(&[]);

    b.run(async move |cx| first.close(cx).await);
    b.run(async move |cx| second.hang_up(cx).await);
    b.hears(&["2 established", "2 has 5"]);
    assert_eq!(b.read(second), b"third");
    for client in &mut clients[..2] {
        assert!(client.receive(&mut b.phone, 1)?.is_empty() && client.is_closed());
    }
    Ok(())
}

fn a_port_in_use_is_not_available(b: &mut Bench) -> stkit::Result<()> {
    let (_other, at) = b.server(Tcp);
    b.answers(OpenChannel::server(at.port()), "3A 10");
    b.answers(OpenChannel::server(0), "3A 10");
    b.phone.play("profile smartphone")?;
    b.answers(OpenChannel::server(b.vacant().port()), "30");
    Ok(())
}

fn buffers_last_until_close_channel_succeeds(b: &mut Bench) -> stkit::Result<()> {
    let port = b.vacant().port();
    let channel = b.open(OpenChannel::server(port));
    let mut client = b.phone.connect(port)?;
    client.send(&mut b.phone, b"unread")?;
    b.hears(&["1 established", "1 has 6"]);
    b.answers(SendData::new(channel.id(), *b"unsent"), "00");
    client.close(&mut b.phone)?;
    b.hears(&["1 listening"]);
    b.phone.play("force for close-channel 20 00")?;
    b.answers(CloseChannel::new(channel.id()), "20 00");

    assert_eq!(b.read(channel), b"unread");
    let mut client = b.phone.connect(port)?;
    b.hears(&["1 established"]);
    b.write(channel, b"!");
    assert_eq!(client.receive(&mut b.phone, 7)?, b"unsent!");
    Ok(())
}
