//! What channels run on. The handset opens no socket itself: it asks a [`Network`].

mod memory;
mod nearby;

use std::io::{self, Read, Write};
use std::net::SocketAddr;
use std::time::Duration;

pub use memory::Memory;
pub use nearby::Device;
pub(crate) use nearby::{Air, Request, Service};

/// How data travels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Transport {
    /// As a stream.
    Tcp,
    /// In datagrams. Each read and each write is one.
    Udp,
}

/// An IP network.
pub trait Network {
    /// Makes a connection. A host that may not be reached is [`io::ErrorKind::PermissionDenied`].
    fn connect(&self, transport: Transport, to: SocketAddr) -> io::Result<Box<dyn Socket>>;

    /// Listens until the listener is dropped.
    fn listen(&self, transport: Transport, at: SocketAddr) -> io::Result<Box<dyn Listener>>;

    /// Waits in real time until a socket may be ready, and returns whether one may be. Where nothing
    /// happens by itself, that is never.
    fn wait(&self, _at_most: Duration) -> bool {
        false
    }
}

/// One end of a connection, which dropping closes. It never blocks, but gives
/// [`io::ErrorKind::WouldBlock`].
pub trait Socket: Read + Write {}

impl<T: Read + Write> Socket for T {}

/// Hands out the connections that come in.
pub trait Listener {
    /// The next one, if one waits. For UDP that is the first sender.
    fn accept(&mut self) -> Option<Box<dyn Socket>>;

    /// The port, which the network has chosen if it was asked for 0.
    fn port(&self) -> u16;
}
