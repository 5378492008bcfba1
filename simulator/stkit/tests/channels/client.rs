//! Links that the card makes (TS 102 223 §6.4.27).

use std::net::{Ipv6Addr, SocketAddr};

use stkit::api::prelude::*;
use stkit::api::wire::object::{BearerType, Link};
use stkit::handset::network::Transport::{Tcp, Udp};

use crate::bench::Bench;

on_both_networks!(
    both_protocols_over_both_ip_versions,
    seven_channels_and_no_eighth,
    on_demand_links_wait_for_data_to_send,
    background_links_report_how_they_went,
    a_dropped_link_keeps_its_identifier,
    links_reconnect_and_pause_between_attempts,
    large_buffers_are_cut_down,
    refusals_have_their_causes,
);

fn both_protocols_over_both_ip_versions(b: &mut Bench) -> stkit::Result<()> {
    for host in [[127, 0, 0, 1].into(), Ipv6Addr::LOCALHOST.into()] {
        for transport in [Tcp, Udp] {
            let mut peer = match b.phone.listen(transport, SocketAddr::new(host, 0)) {
                Err(error) if host.is_ipv6() => {
                    // Unlike `eprintln!`, this is shown for a test that passes.
                    let note = format!("IPv6 is not tested, as the machine has no ::1: {error}\n");
                    return Ok(std::io::Write::write_all(&mut std::io::stderr(), note.as_bytes())?);
                }
                peer => peer?,
            };
            let to = SocketAddr::new(host, peer.port());
            let channel =
                b.open(if transport == Tcp { OpenChannel::tcp(to) } else { OpenChannel::udp(to) });
            b.write(channel, b"ping");
            assert_eq!(peer.receive(&mut b.phone, 4)?, b"ping");
            peer.send(&mut b.phone, b"pong!")?;
            b.hears(&["1 has 5"]);
            assert_eq!(b.read(channel), b"pong!");
            b.run(async move |cx| channel.close(cx).await);
            assert_eq!(b.phone.channels(), []);
        }
    }
    Ok(())
}

fn seven_channels_and_no_eighth(b: &mut Bench) -> stkit::Result<()> {
    let mut links = Vec::new();
    for id in 1..=7 {
        let (peer, at) = b.server(Tcp);
        let channel = b.open(OpenChannel::tcp(at));
        assert_eq!(channel.id(), ChannelId(id));
        b.write(channel, &[id]);
        links.push((id, peer));
    }
    for (id, peer) in &mut links {
        assert_eq!(peer.receive(&mut b.phone, 1)?, [*id]);
    }
    let states = b.run(async |cx| cx.send(GetChannelStatus::default()).await);
    assert_eq!(states.iter().map(|state| state.link).collect::<Vec<_>>(), [Link::ESTABLISHED; 7]);

    b.actor = 1;
    b.answers(OpenChannel::tcp(b.vacant()), "3A 01");
    b.answers(OpenChannel::server(b.vacant().port()), "30");
    Ok(())
}

fn on_demand_links_wait_for_data_to_send(b: &mut Bench) -> stkit::Result<()> {
    let (mut peer, at) = b.server(Tcp);
    let channel = b.open(OpenChannel::tcp(at).on_demand());
    b.answers(SendData::new(channel.id(), *b"kept "), "00");
    assert_eq!(b.phone.channels()[0].link, Link::CLOSED);
    b.write(channel, b"sent");
    assert_eq!(peer.receive(&mut b.phone, 9)?, b"kept sent");

    let channel = b.open(OpenChannel::tcp(b.vacant()).on_demand());
    b.answers(SendData::new(channel.id(), [1]).immediate(), "3A 07");
    Ok(())
}

fn background_links_report_how_they_went(b: &mut Bench) -> stkit::Result<()> {
    let (_peer, at) = b.server(Tcp);
    let opened = b.run(async move |cx| cx.send(OpenChannel::tcp(at).background()).await);
    assert_eq!(opened.link, Link::CLOSED);
    b.hears(&["1 established"]);
    b.open(OpenChannel::tcp(b.vacant()).background());
    b.hears(&["2 dropped"]);
    Ok(())
}

fn a_dropped_link_keeps_its_identifier(b: &mut Bench) -> stkit::Result<()> {
    let (mut peer, at) = b.server(Tcp);
    let channel = b.open(OpenChannel::tcp(at));
    peer.send(&mut b.phone, b"bye")?;
    peer.close(&mut b.phone)?;
    b.hears(&["1 has 3", "1 dropped"]);
    b.answers(SendData::new(channel.id(), [1]).immediate(), "3A 02");
    assert_eq!(b.read(channel), b"bye");
    b.answers(ReceiveData::new(channel.id(), 1), "3A 02");
    assert_eq!(b.open(OpenChannel::tcp(at)).id(), ChannelId(2));

    b.phone.play("service none")?;
    b.hears(&["2 dropped"]);
    Ok(())
}

fn links_reconnect_and_pause_between_attempts(b: &mut Bench) -> stkit::Result<()> {
    let (mut peer, at) = b.server(Tcp);
    let channel = b.open(OpenChannel::tcp(at).reconnect());
    peer.close(&mut b.phone)?;
    b.hears(&["1 dropped", "1 established"]);
    peer.close(&mut b.phone)?;
    b.hears(&["1 dropped"]);
    b.phone.wait(Duration::from_secs(4))?;
    b.hears(&[]);
    b.phone.wait(Duration::from_secs(1))?;
    b.hears(&["1 established"]);
    b.write(channel, b"back");
    assert_eq!(peer.receive(&mut b.phone, 4)?, b"back");
    peer.send(&mut b.phone, b"hi")?;
    b.hears(&["1 has 2"]);
    Ok(())
}

fn large_buffers_are_cut_down(b: &mut Bench) -> stkit::Result<()> {
    let (_peer, at) = b.server(Tcp);
    b.answers(OpenChannel::tcp(at).buffer_size(4096), "00");
    let opened = b.run(async move |cx| cx.send(OpenChannel::tcp(at).buffer_size(4097)).await);
    assert_eq!(opened.buffer_size, 4096);
    b.phone.play("expect result 07")
}

fn refusals_have_their_causes(b: &mut Bench) -> stkit::Result<()> {
    let (_peer, at) = b.server(Tcp);
    b.answers(OpenChannel::tcp(b.vacant()), "3A 07");
    b.answers(OpenChannel::tcp(at).buffer_size(0), "3A 04");
    b.answers(OpenChannel::on(BearerType::DEFAULT), "3A 06");
    b.answers(OpenChannel::on(BearerType::USB), "30");
    b.phone.play("service none")?;
    b.answers(OpenChannel::tcp(at), "20 04");
    assert_eq!(b.phone.channels(), []);
    Ok(())
}

/// The address is one for documentation (RFC 5737), and is refused before a socket is made.
#[test]
fn sockets_reach_no_host_that_is_not_allowed() -> stkit::Result<()> {
    let (mut b, to) = (Bench::on_sockets()?, ([192, 0, 2, 1], 9).into());
    b.answers(OpenChannel::tcp(to), "3A 05");
    b.answers(OpenChannel::udp(to), "3A 05");
    let refusal = b.phone.listen(Tcp, to).unwrap_err().to_string();
    assert!(refusal.contains("only the loopback is listened on"), "{refusal}");
    Ok(())
}
