//! The network of the operating system's sockets.

use std::cell::RefCell;
use std::io::{self, ErrorKind, Read, Write};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, Shutdown, SocketAddr, ToSocketAddrs};
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use mio::net::{TcpListener, TcpStream, UdpSocket};
use mio::{Events, Interest, Poll, Token, Waker};
use stkit_handset::network::{Listener, Network, Socket, Transport};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);
/// The handset looks at all its sockets whenever one is ready, so they need not be told apart.
const ANY: Token = Token(0);

/// The hosts that may be reached: the loopback, and those that the user has named.
#[derive(Clone, Debug, Default)]
pub(crate) struct AllowedHosts(Vec<String>);

impl AllowedHosts {
    /// Only names that the user gave are ever looked up.
    pub(crate) fn has_address(&self, ip: IpAddr) -> bool {
        let has = |host: &String| {
            let addresses = (host.as_str(), 0).to_socket_addrs();
            addresses.is_ok_and(|mut all| all.any(|at| at.ip().to_canonical() == ip.to_canonical()))
        };
        ip.to_canonical().is_loopback() || self.0.iter().any(has)
    }

    #[cfg(feature = "gateway")]
    pub(crate) fn has_name(&self, name: &str) -> bool {
        name == "localhost" || self.0.iter().any(|allowed| allowed.eq_ignore_ascii_case(name))
    }

    pub(crate) fn refusal(host: impl std::fmt::Display) -> io::Error {
        io::Error::new(
            ErrorKind::PermissionDenied,
            format!("only the loopback is reached without `--allow-host {host}`"),
        )
    }
}

/// The network of the operating system. It listens on the loopback only, and connects elsewhere only
/// to hosts that are [allowed](Self::allow_host).
#[derive(Clone, Debug)]
pub struct Sockets {
    poll: Rc<RefCell<Poll>>,
    waker: Arc<Waker>,
    pub(crate) allowed: AllowedHosts,
}

impl Sockets {
    /// A network that reaches the loopback.
    pub fn new() -> io::Result<Self> {
        let poll = Poll::new()?;
        let waker = Arc::new(Waker::new(poll.registry(), ANY)?);
        Ok(Self { poll: Rc::new(poll.into()), waker, allowed: AllowedHosts::default() })
    }

    /// Lets it reach this name or address too.
    #[must_use]
    pub fn allow_host(mut self, host: &str) -> Self {
        self.allowed.0.push(host.trim_matches(['[', ']']).to_lowercase());
        self
    }

    /// What another thread calls to end a [`wait`](Network::wait).
    pub fn waker(&self) -> impl Fn() + Clone + Send + Sync + use<> {
        let waker = self.waker.clone();
        move || drop(waker.wake())
    }

    fn watched<S: mio::event::Source>(&self, mut source: S) -> io::Result<S> {
        self.poll.borrow().registry().register(
            &mut source,
            ANY,
            Interest::READABLE | Interest::WRITABLE,
        )?;
        Ok(source)
    }

    fn stream(&self, stream: TcpStream) -> io::Result<Box<dyn Socket>> {
        stream.set_nodelay(true)?;
        Ok(Box::new(Stream(self.watched(stream)?)))
    }
}

impl Network for Sockets {
    fn connect(&self, transport: Transport, to: SocketAddr) -> io::Result<Box<dyn Socket>> {
        if !self.allowed.has_address(to.ip()) {
            return Err(AllowedHosts::refusal(to.ip()));
        }
        if transport == Transport::Tcp {
            let stream = std::net::TcpStream::connect_timeout(&to, CONNECT_TIMEOUT)?;
            stream.set_nonblocking(true)?;
            return self.stream(TcpStream::from_std(stream));
        }
        let from: IpAddr = match to.ip() {
            ip if ip.is_loopback() => {
                if ip.is_ipv4() {
                    Ipv4Addr::LOCALHOST.into()
                } else {
                    ip
                }
            }
            IpAddr::V4(_) => Ipv4Addr::UNSPECIFIED.into(),
            IpAddr::V6(_) => Ipv6Addr::UNSPECIFIED.into(),
        };
        let socket = self.watched(UdpSocket::bind((from, 0).into())?)?;
        socket.connect(to).map(|()| Box::new(Datagrams(socket)) as _)
    }

    fn listen(&self, transport: Transport, at: SocketAddr) -> io::Result<Box<dyn Listener>> {
        if !at.ip().is_loopback() {
            return Err(io::Error::new(
                ErrorKind::PermissionDenied,
                "only the loopback is listened on",
            ));
        }
        if transport == Transport::Tcp {
            let listener = self.watched(TcpListener::bind(at)?)?;
            return Ok(Box::new(StreamListener {
                port: listener.local_addr()?.port(),
                listener,
                network: self.clone(),
            }));
        }
        let socket = self.watched(UdpSocket::bind(at)?)?;
        Ok(Box::new(DatagramListener { port: socket.local_addr()?.port(), socket: Some(socket) }))
    }

    fn wait(&self, at_most: Duration) -> bool {
        let mut events = Events::with_capacity(32);
        // After a signal, looking again does no harm.
        self.poll
            .borrow_mut()
            .poll(&mut events, Some(at_most).filter(|&time| time != Duration::MAX))
            .is_err()
            || !events.is_empty()
    }
}

struct Stream(TcpStream);

impl Read for Stream {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        self.0.read(into)
    }
}

impl Write for Stream {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        self.0.write(data)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl Drop for Stream {
    /// Closing with unread data resets the connection, and the far end may then miss our last words.
    fn drop(&mut self) {
        self.0.shutdown(Shutdown::Write).ok();
        io::copy(&mut (&self.0).take(1 << 20), &mut io::sink()).ok();
    }
}

struct Datagrams(UdpSocket);

impl Read for Datagrams {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        match self.0.recv(into) {
            // That is about a datagram of ours, and another may wait behind it.
            Err(error) if error.kind() == ErrorKind::ConnectionRefused => self.0.recv(into),
            other => other,
        }
    }
}

impl Write for Datagrams {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        self.0.send(data)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct StreamListener {
    listener: TcpListener,
    port: u16,
    network: Sockets,
}

impl Listener for StreamListener {
    fn accept(&mut self) -> Option<Box<dyn Socket>> {
        // A client that has gone already must not hide the next one.
        loop {
            match self.listener.accept().map(|(stream, _)| self.network.stream(stream)) {
                Ok(Ok(stream)) => return Some(stream),
                Err(error) if error.kind() != ErrorKind::ConnectionAborted => return None,
                _ => {}
            }
        }
    }

    fn port(&self) -> u16 {
        self.port
    }
}

struct DatagramListener {
    socket: Option<UdpSocket>,
    port: u16,
}

impl Listener for DatagramListener {
    fn accept(&mut self) -> Option<Box<dyn Socket>> {
        let socket = self.socket.as_ref()?;
        socket.connect(socket.peek_from(&mut [0; 1]).ok()?.1).ok()?;
        Some(Box::new(Datagrams(self.socket.take()?)))
    }

    fn port(&self) -> u16 {
        self.port
    }
}
