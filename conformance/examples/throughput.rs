//! How fast a channel is through a TCP socket on the loopback. Run it with `--release`.

use std::io::{Read, Write};
use std::net::{Ipv4Addr, TcpListener};
use std::thread;
use std::time::Instant;

use stkit::{Phone, Sockets};
use stkit_api::prelude::*;
use stkit_conformance::Probe;

const MEGABYTE: usize = 1_000_000;
const ROUNDS: usize = 20;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
    let server = listener.local_addr()?;
    let received = std::rc::Rc::new(std::cell::Cell::new(0));
    let count = received.clone();
    let applet = Probe::new(
        |cx| cx.registry().init_menu_entry("Go").map(drop),
        async move |event, cx: &mut Context<Vec<u32>>| {
            match (event, *cx.transient::<Option<Channel>>()) {
                (Event::MenuSelection, None) => {
                    *cx.transient() = Some(Channel::connect(cx, server).await?)
                }
                (Event::MenuSelection, Some(channel)) => {
                    channel.write(cx, &vec![0x5A; MEGABYTE]).await?
                }
                (Event::DataAvailable, Some(channel)) => {
                    count.set(count.get() + channel.read(cx).await?.len())
                }
                _ => {}
            }
            Ok(())
        },
    );
    let far_end = thread::spawn(move || {
        let (mut stream, mut data) = (listener.accept()?.0, vec![0; ROUNDS * MEGABYTE]);
        stream.read_exact(&mut data)?;
        let turned = Instant::now();
        stream.write_all(&data).map(|()| turned)
    });

    let mut phone = Phone::builder().applet(applet).sockets(Sockets::new()?).build()?;
    let start = Instant::now();
    for _ in 0..=ROUNDS {
        phone.select("Go")?;
    }
    if !phone.serve_until(Duration::from_secs(60), |_| received.get() == ROUNDS * MEGABYTE)? {
        return Err("the data has not come back".into());
    }
    let (end, turned) = (Instant::now(), far_end.join().map_err(|_| "the server has failed")??);
    for (direction, time) in [("from", turned - start), ("to", end - turned)] {
        println!("{direction} the card: {:.1} MB/s", ROUNDS as f64 / time.as_secs_f64());
    }
    Ok(())
}
