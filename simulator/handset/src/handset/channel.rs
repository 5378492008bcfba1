//! One channel: its link, and its two buffers.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::io::ErrorKind;
use std::net::SocketAddr;
use std::rc::Rc;
use std::time::Duration;

use stkit_api::wire::object::{Bearer, ChannelId, ChannelState, Link, RemoteAddress};
use stkit_api::wire::sdp::DeviceAddress;

use crate::network::{Listener, Socket, Transport};

/// Where a channel's link goes.
#[derive(Clone)]
pub(super) enum Target {
    Host(Transport, SocketAddr),
    /// A program on the phone, which needs no network service.
    Loopback(Transport, SocketAddr),
    /// UICC server mode. The channels on one port share its listener.
    Port(Rc<RefCell<Box<dyn Listener>>>),
    Device {
        address: Option<RemoteAddress>,
        record: Vec<u8>,
        password: Option<String>,
        /// Who answered last. `address` may have only a part of that, or nothing.
        reached: Cell<Option<DeviceAddress>>,
    },
    /// The device that asked for one of the card's services.
    Caller,
}

/// Why the link is to be made at some time without a command.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Attempt {
    Background,
    Reconnect(Duration),
}

pub(super) struct Channel {
    pub id: ChannelId,
    pub target: Target,
    pub bearer: Option<Bearer>,
    pub buffer_size: usize,
    pub reconnects: bool,
    pub socket: Option<Box<dyn Socket>>,
    pub is_dropped: bool,
    pub attempt: Option<Attempt>,
    /// When it last reconnected, unless the card has sent something since.
    pub reconnected_at: Option<Duration>,
    pub received: VecDeque<u8>,
    /// The card has been told of what is in `received`.
    pub is_announced: bool,
    pub to_send: Vec<u8>,
    /// How much of `to_send` the card has said to send.
    pub released: usize,
}

/// What came of reading.
#[derive(PartialEq)]
pub(super) enum Intake {
    Nothing,
    Data,
    Oversized,
    Ended,
}

impl Channel {
    pub(super) fn new(id: ChannelId, target: Target, buffer_size: u16) -> Self {
        let (bearer, reconnects, socket, is_dropped, attempt, reconnected_at) = Default::default();
        let (received, is_announced, to_send, released) = Default::default();
        let buffer_size = buffer_size.into();
        Self {
            id,
            target,
            bearer,
            buffer_size,
            reconnects,
            socket,
            is_dropped,
            attempt,
            reconnected_at,
            received,
            is_announced,
            to_send,
            released,
        }
    }

    pub(super) fn is_server(&self) -> bool {
        matches!(self.target, Target::Port(_))
    }

    fn has_datagrams(&self) -> bool {
        matches!(self.target, Target::Host(Transport::Udp, _) | Target::Loopback(Transport::Udp, _))
    }

    pub(super) fn state(&self) -> ChannelState {
        let link = match self.socket {
            Some(_) => Link::ESTABLISHED,
            None if self.is_server() => Link::LISTEN,
            None => Link::CLOSED,
        };
        ChannelState::new(self.id, link, self.is_dropped)
    }

    pub(super) fn establish(&mut self, socket: Box<dyn Socket>) {
        (self.socket, self.attempt) = (Some(socket), None);
        (self.is_dropped, self.is_announced) = (false, false);
    }

    pub(super) fn room(&self) -> usize {
        self.buffer_size - self.to_send.len()
    }

    /// Hands the network what it takes of the released data. Returns whether the link is still sound.
    pub(super) fn flush(&mut self) -> bool {
        let has_datagrams = self.has_datagrams();
        while let Some(socket) = self.socket.as_mut().filter(|_| self.released > 0) {
            let sent = match socket.write(&self.to_send[..self.released]) {
                // A refusal is news of the datagram before, and this one has yet to go.
                Err(error) if has_datagrams && error.kind() == ErrorKind::ConnectionRefused => {
                    continue;
                }
                _ if has_datagrams => self.released,
                Ok(sent @ 1..) => sent,
                Err(error) if error.kind() == ErrorKind::WouldBlock => break,
                _ => return false,
            };
            self.to_send.drain(..sent);
            self.released -= sent;
        }
        true
    }

    /// Reads no more than there is room for, and a datagram only into an empty buffer.
    pub(super) fn fill(&mut self) -> Intake {
        let has_datagrams = self.has_datagrams();
        let room = self.buffer_size - self.received.len();
        let may_read = if has_datagrams { self.received.is_empty() } else { room > 0 };
        let Some(socket) = self.socket.as_mut().filter(|_| may_read) else {
            return Intake::Nothing;
        };
        // One byte more shows a datagram that does not fit.
        let mut data = vec![0; room + usize::from(has_datagrams)];
        match socket.read(&mut data) {
            Ok(len) if len > room => Intake::Oversized,
            Ok(0) if !has_datagrams => Intake::Ended,
            Ok(len) => {
                self.received.extend(&data[..len]);
                Intake::Data
            }
            Err(error) if has_datagrams || error.kind() == ErrorKind::WouldBlock => Intake::Nothing,
            Err(_) => Intake::Ended,
        }
    }
}
