//! `stkit serve`: the card in vpcd, the virtual reader of the vsmartcard project.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{SocketAddr, TcpStream, ToSocketAddrs};
use std::time::{Duration, Instant};

use clap::Args;

use super::bare::BareCard;
use super::interrupt::Interrupt;
use super::options::{CardOptions, TraceOptions};
use super::{Exit, warn};
use crate::phone::Catalogue;
use crate::text::printable;
use crate::{Error, Result};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(1);
/// A reader that takes no answer for this long counts as gone.
const WRITE_TIMEOUT: Duration = Duration::from_secs(5);

/// The frames of one byte. Any longer one is an APDU.
const POWER_OFF: u8 = 0;
const POWER_ON: u8 = 1;
const RESET: u8 = 2;
const GET_ATR: u8 = 4;

#[derive(Args)]
#[group(skip)]
pub(super) struct Options {
    /// Where the virtual reader waits for a card
    #[arg(long, value_name = "HOST:PORT", default_value = "127.0.0.1:35963")]
    vpcd: String,
    #[command(flatten)]
    card: CardOptions,
    #[command(flatten)]
    trace: TraceOptions,
}

pub(super) fn main(options: &Options, catalogue: &Catalogue) -> Result<Exit> {
    let name = printable(&options.vpcd);
    let addresses: Vec<_> =
        options.vpcd.to_socket_addrs().map(Iterator::collect).map_err(|error| {
            Error::input(format_args!("--vpcd {name}: {error}"))
                .help("write HOST:PORT, as in 127.0.0.1:35963")
        })?;
    let mut card = BareCard::open(&options.card, &options.trace, catalogue)?;
    let (interrupt, start) = (Interrupt::catch()?, Instant::now());
    while let Some(mut reader) = Reader::wait_for(&name, &addresses, &interrupt) {
        warn(&format!("the card is in the reader at {name}; Ctrl-C takes it out"));
        while let Some(frame) = reader.next_frame(&interrupt) {
            card.now = Duration::from_secs(start.elapsed().as_secs());
            let is_connected =
                answer(&mut card, &frame).is_none_or(|answer| reader.send(&answer).is_ok());
            card.report(format_args!("card"))?;
            if !is_connected {
                break;
            }
        }
        if !interrupt.has_come() {
            warn("the reader has gone");
            // A verified code must not outlast its session.
            card.reset();
            std::thread::sleep(Interrupt::LATENCY);
        }
    }
    Ok(Exit::Success)
}

fn answer(card: &mut BareCard, frame: &[u8]) -> Option<Vec<u8>> {
    match frame {
        [POWER_OFF | POWER_ON | RESET] => {
            card.reset();
            None
        }
        // That is how the reader sees that the card is still there, so it resets nothing.
        [GET_ATR] => Some(card.atr().into()),
        [] | [_] => None,
        apdu => Some(card.transmit(apdu)),
    }
}

/// A frame is a length of two bytes, and that many bytes.
struct Reader {
    stream: TcpStream,
    received: Vec<u8>,
}

impl Reader {
    fn wait_for(name: &str, addresses: &[SocketAddr], interrupt: &Interrupt) -> Option<Self> {
        let mut has_said_so = false;
        while !interrupt.has_come() {
            if let Some(reader) = addresses.iter().find_map(|address| Self::connect(address).ok()) {
                return Some(reader);
            }
            if !std::mem::replace(&mut has_said_so, true) {
                warn(&format!(
                    "waiting for the reader at {name}; it is there while pcscd runs with vpcd"
                ));
            }
            std::thread::sleep(Interrupt::LATENCY);
        }
        None
    }

    fn connect(address: &SocketAddr) -> io::Result<Self> {
        let stream = TcpStream::connect_timeout(address, CONNECT_TIMEOUT)?;
        // The reader's port is among those that the system hands out, so TCP can meet itself.
        if stream.local_addr()? == *address {
            return Err(ErrorKind::ConnectionRefused.into());
        }
        stream.set_nodelay(true)?;
        stream.set_read_timeout(Some(Interrupt::LATENCY))?;
        stream.set_write_timeout(Some(WRITE_TIMEOUT))?;
        Ok(Self { stream, received: Vec::new() })
    }

    /// `None` once the reader has gone, or the user has had enough.
    fn next_frame(&mut self, interrupt: &Interrupt) -> Option<Vec<u8>> {
        while !interrupt.has_come() {
            if let Some((&len, rest)) = self.received.split_first_chunk()
                && let Some(frame) = rest.get(..u16::from_be_bytes(len).into()).map(<[u8]>::to_vec)
            {
                self.received.drain(..len.len() + frame.len());
                return Some(frame);
            }
            // vpcd holds a frame's body back until its length is acknowledged, which would take 40 ms.
            #[cfg(target_os = "linux")]
            socket2::SockRef::from(&self.stream).set_tcp_quickack(true).ok();
            let mut buffer = [0; 1024];
            match self.stream.read(&mut buffer).map_err(|error| error.kind()) {
                Ok(len @ 1..) => self.received.extend(&buffer[..len]),
                Err(ErrorKind::WouldBlock | ErrorKind::TimedOut | ErrorKind::Interrupted) => {}
                _ => break,
            }
        }
        None
    }

    fn send(&mut self, frame: &[u8]) -> io::Result<()> {
        self.stream.write_all(&[&(frame.len() as u16).to_be_bytes(), frame].concat())
    }
}
