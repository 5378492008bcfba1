//! The phone on a network: waiting for traffic, and playing the far end of a channel.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{Ipv4Addr, SocketAddr};
use std::rc::Rc;
use std::time::{Duration, Instant};

use stkit_api::wire::object::ServiceId;
use stkit_api::wire::sdp::DeviceAddress;
use stkit_handset::Handset;
use stkit_handset::network::{Device, Listener, Network, Socket, Transport};

use super::Phone;
use crate::{Error, Result};

/// How long a real network is waited for, if something has to come.
pub(crate) const PATIENCE: Duration = Duration::from_secs(5);

impl Phone {
    /// Puts the phone on another network. Channels that are open stay on the old one.
    pub fn set_network(&mut self, network: impl Network + 'static) {
        self.handset.set_network(Rc::new(network));
    }

    /// Deals with what has come in on channels and from devices. It adds to the last action's
    /// [`activity`](Self::activity).
    pub fn serve(&mut self) -> Result<()> {
        self.go_on(Handset::serve)
    }

    /// Serves until `is_done`, and returns whether it came to that. On real sockets it gives up after
    /// this much real time, and in memory as soon as nothing moves.
    pub fn serve_until(
        &mut self,
        at_most: Duration,
        mut is_done: impl FnMut(&mut Self) -> bool,
    ) -> Result<bool> {
        let start = Instant::now();
        loop {
            self.serve()?;
            if is_done(self) {
                return Ok(true);
            }
            let Some(left) = at_most.checked_sub(start.elapsed()) else { return Ok(false) };
            if !self.is_behind() && !self.network().wait(left) {
                return Ok(false);
            }
        }
    }

    /// Plays a server on the phone's network. Port 0 picks a free [port](Peer::port).
    pub fn listen(&self, transport: Transport, at: SocketAddr) -> Result<Peer> {
        let listener = self
            .network()
            .listen(transport, at)
            .map_err(|error| failed(format!("listen on {at}"), error))?;
        Ok(Peer {
            listener: Some(listener),
            socket: None,
            is_closed: false,
            has_datagrams: transport == Transport::Udp,
        })
    }

    /// Plays a client of the card's TCP server.
    pub fn connect(&mut self, port: u16) -> Result<Peer> {
        let to = (Ipv4Addr::LOCALHOST, port).into();
        let socket = self
            .network()
            .connect(Transport::Tcp, to)
            .map_err(|error| failed(format!("connect to {to}"), error))?;
        self.act(Handset::serve).map(|()| Peer::of(None, Some(socket)))
    }

    /// Puts a device near the phone, and plays it for the links that the card makes to it.
    pub fn add_device(&mut self, device: Device) -> Result<Peer> {
        self.act(|handset| handset.add_device(device))
            .map(|listener| Peer::of(Some(listener), None))
    }

    /// Plays a device that asks for a link to one of the card's services.
    pub fn connect_from(&mut self, device: DeviceAddress, service: ServiceId) -> Result<Peer> {
        self.act(|handset| handset.connect_from(device, service))
            .map(|socket| Peer::of(None, Some(socket)))
    }

    /// Brings another phone near this one. Each hears of the other's doings when it next acts or
    /// [serves](Self::serve).
    pub fn meet(&self, other: &mut Self) {
        self.handset.meet(&mut other.handset);
    }
}

fn failed(what: impl std::fmt::Display, error: io::Error) -> Error {
    Error::new(crate::ErrorKind::Action, format_args!("the peer cannot {what}: {error}"))
}

/// The far end of a channel, played by a test: a server, a client or a device.
///
/// ```
/// # use stkit::{Phone, api::prelude::*};
/// # struct Echo;
/// # impl Applet for Echo {
/// #     const NAME: &str = "echo";
/// #     type State = ();
/// #     fn install(&self, cx: &mut Context<()>) -> Result<()> { cx.registry().set_event(Event::ProfileDownload) }
/// #     async fn process_toolkit(&self, event: Event, cx: &mut Context<()>) -> Result<()> {
/// #         if event == Event::ProfileDownload { return Channel::listen(cx, 7).await.map(drop); }
/// #         let channel = Channel::of_event(cx)?;
/// #         let data = channel.read(cx).await?;
/// #         channel.write(cx, &data).await
/// #     }
/// # }
/// let mut phone = Phone::with_applet(Echo)?;
/// let mut client = phone.connect(7)?;
/// client.send(&mut phone, b"Hello")?;
/// assert_eq!(client.receive(&mut phone, 5)?, b"Hello");
/// # Ok::<(), stkit::Error>(())
/// ```
pub struct Peer {
    listener: Option<Box<dyn Listener>>,
    socket: Option<Box<dyn Socket>>,
    is_closed: bool,
    has_datagrams: bool,
}

impl Peer {
    fn of(listener: Option<Box<dyn Listener>>, socket: Option<Box<dyn Socket>>) -> Self {
        Self { listener, socket, is_closed: false, has_datagrams: false }
    }

    /// The port that it listens on, if it is a server.
    pub fn port(&self) -> u16 {
        self.listener.as_ref().map_or(0, |listener| listener.port())
    }

    /// Whether [`receive`](Self::receive) has met the end of the connection.
    pub fn is_closed(&self) -> bool {
        self.is_closed
    }

    /// The connection. A server takes the next once the last is closed.
    fn socket(&mut self) -> Option<&mut Box<dyn Socket>> {
        if (self.socket.is_none() || self.is_closed)
            && let Some(next) = self.listener.as_mut().and_then(|listener| listener.accept())
        {
            (self.socket, self.is_closed) = (Some(next), false);
        }
        self.socket.as_mut()
    }

    /// Sends all of `data`, and lets the phone deal with it. On UDP it is one datagram.
    pub fn send(&mut self, phone: &mut Phone, mut data: &[u8]) -> Result<()> {
        phone.act(Handset::serve)?;
        while !data.is_empty() {
            let mut written = Err(ErrorKind::WouldBlock.into());
            phone.serve_until(PATIENCE, |_| {
                written = self
                    .socket()
                    .map_or(Err(ErrorKind::WouldBlock.into()), |socket| socket.write(data));
                !would_block(&written)
            })?;
            if would_block(&written) {
                return Err(failed(
                    "send",
                    io::Error::other("the card has no link to it, or takes no more"),
                ));
            }
            data = &data[written.map_err(|error| failed("send", error))?..];
        }
        phone.serve()
    }

    /// Serves the phone until at least this many bytes have come, or no more come. On UDP it returns
    /// one datagram.
    pub fn receive(&mut self, phone: &mut Phone, at_least: usize) -> Result<Vec<u8>> {
        let mut data = Vec::new();
        loop {
            let before = data.len();
            phone.serve_until(PATIENCE, |_| self.read(&mut data) || data.len() >= at_least)?;
            if data.len() >= at_least
                || data.len() == before
                || self.is_closed
                || self.has_datagrams
            {
                return Ok(data);
            }
        }
    }

    /// Reads what is there, and returns whether that was anything, if only the end.
    pub(crate) fn read(&mut self, into: &mut Vec<u8>) -> bool {
        let (mut buffer, has_datagrams) = (vec![0; 1 << 16], self.has_datagrams);
        match self.socket().map(|socket| socket.read(&mut buffer)) {
            Some(Ok(len)) if len > 0 || has_datagrams => into.extend(&buffer[..len]),
            Some(read) if !would_block(&read) => self.is_closed = true,
            _ => return false,
        }
        true
    }

    /// Closes the connection, and lets the phone notice. A server goes on listening.
    pub fn close(&mut self, phone: &mut Phone) -> Result<()> {
        self.socket();
        (self.socket, self.is_closed) = (None, false);
        phone.act(Handset::serve)
    }
}

fn would_block<T>(result: &io::Result<T>) -> bool {
    result.as_ref().is_err_and(|error| error.kind() == ErrorKind::WouldBlock)
}

impl std::fmt::Debug for Peer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Peer").field("is_closed", &self.is_closed).finish_non_exhaustive()
    }
}
