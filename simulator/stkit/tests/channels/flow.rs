//! Buffers, back-pressure and datagrams (TS 102 223 §6.4.29, §6.4.30).

use stkit::api::prelude::*;
use stkit::handset::Activity;
use stkit::handset::network::Transport::{Tcp, Udp};

use crate::bench::{Bench, pattern};

on_both_networks!(
    a_megabyte_passes_each_way,
    the_send_buffer_is_enforced,
    a_far_end_that_does_not_read_stops_the_card,
    a_card_that_does_not_read_gets_one_buffer,
    datagrams_keep_their_boundaries,
    a_datagram_larger_than_the_buffer_is_dropped,
);

fn a_megabyte_passes_each_way(b: &mut Bench) -> stkit::Result<()> {
    let ((mut peer, at), data) = (b.server(Tcp), pattern(1 << 20));
    let channel = b.open(OpenChannel::tcp(at));
    for part in data.chunks(1 << 15) {
        b.write(channel, part);
        assert!(peer.receive(&mut b.phone, part.len())? == part);
    }
    let applet = b.applet();
    applet.sink.replace(Some(Vec::new()));
    peer.send(&mut b.phone, &data)?;
    b.until(|_| applet.sink.borrow().as_ref().unwrap().len() >= data.len());
    assert!(applet.sink.take() == Some(data));
    Ok(())
}

fn the_send_buffer_is_enforced(b: &mut Bench) -> stkit::Result<()> {
    let (mut peer, at) = b.server(Tcp);
    let id = b.open(OpenChannel::tcp(at).buffer_size(10)).id();
    assert_eq!(b.run(async move |cx| cx.send(SendData::new(id, *b"123456")).await), 4);
    b.answers(SendData::new(id, *b"xxxxx"), "3A 04");
    assert_eq!(b.run(async move |cx| cx.send(SendData::new(id, *b"7890").immediate()).await), 10);
    assert_eq!(peer.receive(&mut b.phone, 10)?, b"1234567890");
    Ok(())
}

fn a_far_end_that_does_not_read_stops_the_card(b: &mut Bench) -> stkit::Result<()> {
    let (mut peer, at) = b.server(Tcp);
    let channel = b.open(OpenChannel::tcp(at));
    let mut taken = Vec::new();
    loop {
        let sent = b.run(async move |cx| channel.write_some(cx, &pattern(1 << 20)).await);
        taken.extend(pattern(sent));
        if sent < 1 << 20 {
            break;
        }
        assert!(taken.len() < 64 << 20, "the queue has no bound");
    }
    b.phone.play("expect result 3A 04")?;
    assert!(peer.receive(&mut b.phone, taken.len())? == taken);
    b.write(channel, b"more");
    assert_eq!(peer.receive(&mut b.phone, 4)?, b"more");
    Ok(())
}

fn a_card_that_does_not_read_gets_one_buffer(b: &mut Bench) -> stkit::Result<()> {
    let ((mut peer, at), data) = (b.server(Tcp), pattern(700));
    let channel = b.open(OpenChannel::tcp(at).buffer_size(300));
    peer.send(&mut b.phone, &data)?;
    for (part, event) in data.chunks(300).zip(["1 has 255", "1 has 255", "1 has 100"]) {
        b.hears(&[event]);
        assert_eq!(b.read(channel), part);
    }
    b.answers(ReceiveData::new(channel.id(), 1), "02");
    Ok(())
}

fn datagrams_keep_their_boundaries(b: &mut Bench) -> stkit::Result<()> {
    let ((mut peer, at), datagrams) = (b.server(Udp), [pattern(600), vec![7; 3], vec![8; 1]]);
    let channel = b.open(OpenChannel::udp(at));
    for datagram in &datagrams {
        b.write(channel, datagram);
    }
    for datagram in &datagrams {
        assert_eq!(&peer.receive(&mut b.phone, 1)?, datagram);
        peer.send(&mut b.phone, datagram)?;
    }
    for (datagram, event) in datagrams.iter().zip(["1 has 255", "1 has 3", "1 has 1"]) {
        b.hears(&[event]);
        assert_eq!(&b.read(channel), datagram);
    }
    Ok(())
}

fn a_datagram_larger_than_the_buffer_is_dropped(b: &mut Bench) -> stkit::Result<()> {
    let (mut peer, at) = b.server(Udp);
    let channel = b.open(OpenChannel::udp(at).buffer_size(4));
    assert_eq!(b.run(async move |cx| channel.write_some(cx, b"12345").await), 0);
    b.write(channel, b"1234");
    assert_eq!(peer.receive(&mut b.phone, 1)?, b"1234");

    let is_noted = |phone: &mut stkit::Phone| {
        phone.activity().iter().any(|seen| matches!(seen, Activity::Withheld(_)))
    };
    peer.send(&mut b.phone, b"abcde")?;
    b.until(is_noted);
    assert!(is_noted(&mut b.phone));
    peer.send(&mut b.phone, b"fits")?;
    b.hears(&["1 has 4"]);
    assert_eq!(b.read(channel), b"fits");
    Ok(())
}
