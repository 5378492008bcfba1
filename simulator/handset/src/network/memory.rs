//! A network in memory, on which a run repeats byte for byte.

use std::cell::RefCell;
use std::collections::{BTreeMap, VecDeque};
use std::io::{self, ErrorKind, Read, Write};
use std::net::SocketAddr;
use std::rc::{Rc, Weak};

use super::{Listener, Network, Socket, Transport};

/// How many bytes may be on their way in one direction.
const WINDOW: usize = 64 << 10;
/// How many connections may wait to be accepted.
const BACKLOG: usize = 128;
/// RFC 6335 §6.
const FIRST_DYNAMIC_PORT: u16 = 49152;

type Backlog = RefCell<VecDeque<End>>;
type Listeners = BTreeMap<(Transport, SocketAddr), Weak<Backlog>>;

/// A network in memory. Any address can be listened on, and clones are the same network.
#[derive(Clone, Debug, Default)]
pub struct Memory(Rc<RefCell<Listeners>>);

impl Memory {
    fn backlog(&self, transport: Transport, at: SocketAddr) -> Option<Rc<Backlog>> {
        self.0.borrow().get(&(transport, at))?.upgrade()
    }
}

impl Network for Memory {
    fn connect(&self, transport: Transport, to: SocketAddr) -> io::Result<Box<dyn Socket>> {
        let (near, far) = End::pair(transport);
        match self.backlog(transport, to).filter(|backlog| backlog.borrow().len() < BACKLOG) {
            Some(backlog) => backlog.borrow_mut().push_back(far),
            None if transport == Transport::Tcp => return Err(ErrorKind::ConnectionRefused.into()),
            None => {}
        }
        Ok(Box::new(near))
    }

    fn listen(&self, transport: Transport, at: SocketAddr) -> io::Result<Box<dyn Listener>> {
        let ports =
            if at.port() == 0 { FIRST_DYNAMIC_PORT..=u16::MAX } else { at.port()..=at.port() };
        let mut addresses = ports.map(|port| SocketAddr::new(at.ip(), port));
        let at = addresses
            .find(|&at| self.backlog(transport, at).is_none())
            .ok_or(ErrorKind::AddrInUse)?;
        let backlog = Rc::default();
        self.0.borrow_mut().retain(|_, listener| listener.strong_count() > 0);
        self.0.borrow_mut().insert((transport, at), Rc::downgrade(&backlog));
        Ok(Box::new(Bound { port: at.port(), backlog }))
    }
}

struct Bound {
    port: u16,
    backlog: Rc<Backlog>,
}

impl Listener for Bound {
    fn accept(&mut self) -> Option<Box<dyn Socket>> {
        Some(Box::new(self.backlog.borrow_mut().pop_front()?))
    }

    fn port(&self) -> u16 {
        self.port
    }
}

/// One direction of a connection.
#[derive(Debug, Default)]
struct Pipe {
    bytes: VecDeque<u8>,
    /// Their lengths.
    datagrams: VecDeque<usize>,
}

#[derive(Debug)]
pub(crate) struct End {
    transport: Transport,
    incoming: Rc<RefCell<Pipe>>,
    outgoing: Rc<RefCell<Pipe>>,
}

impl End {
    pub(crate) fn pair(transport: Transport) -> (Self, Self) {
        let (there, back) = (Rc::default(), Rc::default());
        let near = Self { transport, incoming: Rc::clone(&back), outgoing: Rc::clone(&there) };
        (near, Self { transport, incoming: there, outgoing: back })
    }

    fn is_alone(&self) -> bool {
        Rc::strong_count(&self.incoming) == 1
    }
}

impl Read for End {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let Pipe { bytes, datagrams } = &mut *self.incoming.borrow_mut();
        let len = match self.transport {
            Transport::Udp => datagrams.pop_front().ok_or(ErrorKind::WouldBlock)?,
            Transport::Tcp if bytes.is_empty() && !self.is_alone() => {
                return Err(ErrorKind::WouldBlock.into());
            }
            Transport::Tcp => bytes.len().min(into.len()),
        };
        Ok(into.iter_mut().zip(bytes.drain(..len)).map(|(place, byte)| *place = byte).count())
    }
}

impl Write for End {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        let Pipe { bytes, datagrams } = &mut *self.outgoing.borrow_mut();
        let room = WINDOW - bytes.len();
        let len = match self.transport {
            // A datagram for which there is no room is lost, as on any network.
            Transport::Udp if data.len() > room || datagrams.len() == WINDOW => {
                return Ok(data.len());
            }
            Transport::Udp => {
                datagrams.push_back(data.len());
                data.len()
            }
            Transport::Tcp if self.is_alone() => return Err(ErrorKind::BrokenPipe.into()),
            Transport::Tcp if room == 0 => return Err(ErrorKind::WouldBlock.into()),
            Transport::Tcp => data.len().min(room),
        };
        bytes.extend(&data[..len]);
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
