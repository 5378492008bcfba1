//! Channels without the chunking.

use alloc::vec::Vec;
use core::net::SocketAddr;

use crate::wire::command::{CloseChannel, OpenChannel, ReceiveData, SendData};
use crate::wire::object::{ChannelId, ChannelProblem, Protocol};
use crate::{Context, Error, Event, Result};

/// The most that one SEND DATA carries, and one response to RECEIVE DATA.
const SEND_LEN: usize = 241;
const RECEIVE_LEN: u8 = 237;

/// A channel that the applet has opened.
///
/// An applet cannot wait for data. It returns, and is triggered by [`Event::DataAvailable`] or
/// [`Event::ChannelStatus`], for which opening registers it.
///
/// ```
/// # use stkit_api::prelude::*;
/// async fn echo(event: Event, cx: &mut Context<()>) -> Result<()> {
///     match event {
///         Event::MenuSelection => Channel::listen(cx, 7007).await.map(drop),
///         Event::DataAvailable => {
///             let channel = Channel::of_event(cx)?;
///             let data = channel.read(cx).await?;
///             channel.write(cx, &data).await
///         }
///         _ => Ok(()),
///     }
/// }
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Channel(ChannelId);

/// What the terminal granted for each channel. A reset ends channels and transient data alike.
#[derive(Default)]
struct Terms([Option<Granted>; 8]);

#[derive(Clone, Copy)]
struct Granted {
    buffer_size: u16,
    has_datagrams: bool,
}

impl Channel {
    /// Connects to a TCP server.
    pub async fn connect<S>(cx: &mut Context<S>, server: SocketAddr) -> Result<Self> {
        Self::open(cx, OpenChannel::tcp(server)).await
    }

    /// Listens on a TCP port of the phone's loopback, for one connection at a time.
    pub async fn listen<S>(cx: &mut Context<S>, port: u16) -> Result<Self> {
        Self::open(cx, OpenChannel::server(port)).await
    }

    /// Opens any kind of channel.
    pub async fn open<S>(cx: &mut Context<S>, command: OpenChannel<'_>) -> Result<Self> {
        let protocol = command.transport.map(|transport| transport.protocol);
        let has_datagrams = matches!(protocol, Some(Protocol::UDP | Protocol::UDP_LOCAL));
        let opened = cx.send(command).await?;
        let channel = Self(opened.channel);
        *channel.terms(cx) = Some(Granted { buffer_size: opened.buffer_size, has_datagrams });
        cx.registry().set_event_list(&[Event::DataAvailable, Event::ChannelStatus])?;
        Ok(channel)
    }

    /// The channel that the event in hand is about.
    pub fn of_event<S>(cx: &Context<S>) -> Result<Self> {
        cx.envelope()?.channel_identifier().map(Self)
    }

    /// Its identifier.
    pub fn id(self) -> ChannelId {
        self.0
    }

    fn terms<S>(self, cx: &mut Context<S>) -> &mut Option<Granted> {
        &mut cx.transient::<Terms>().0[usize::from(self.0.0 & 7)]
    }

    /// Takes all that waits in the terminal's buffer, which may be nothing. On UDP that is a datagram.
    pub async fn read<S>(self, cx: &mut Context<S>) -> Result<Vec<u8>> {
        let (mut data, mut wanted) = (Vec::new(), RECEIVE_LEN);
        // No buffer is larger, so a terminal that goes on is filling it as fast as we empty it.
        while wanted > 0 && data.len() < u16::MAX.into() {
            match cx.send(ReceiveData::new(self.0, wanted)).await {
                Ok(part) if part.data.is_empty() => break,
                Ok(part) => {
                    data.extend(part.data);
                    wanted = part.remaining.min(RECEIVE_LEN);
                }
                Err(error) if is(&error, ChannelProblem::CLOSED) => break,
                Err(error) => return Err(error),
            }
        }
        Ok(data)
    }

    /// Sends all of `data`; on UDP, as one datagram. It fails if the far end does not keep up.
    pub async fn write<S>(self, cx: &mut Context<S>, data: &[u8]) -> Result<()> {
        match self.write_some(cx, data).await? {
            sent if sent == data.len() => Ok(()),
            _ => Err(Error::Terminal(ChannelProblem::BUFFER_SIZE.into())),
        }
    }

    /// Sends as much of `data` as the terminal has room for, and returns how much that is. A datagram
    /// goes whole or not at all.
    pub async fn write_some<S>(self, cx: &mut Context<S>, data: &[u8]) -> Result<usize> {
        let unknown = Granted { buffer_size: u16::MAX, has_datagrams: false };
        let Granted { buffer_size, has_datagrams } = self.terms(cx).unwrap_or(unknown);
        if has_datagrams && data.len() > buffer_size.into() {
            return Ok(0);
        }
        let mut sent = 0;
        for chunk in data.chunks(usize::from(buffer_size).clamp(1, SEND_LEN)) {
            let mut command = SendData::new(self.0, chunk);
            command.immediate = !has_datagrams || sent + chunk.len() == data.len();
            match cx.send(command).await {
                Ok(_) => sent += chunk.len(),
                Err(error) if is(&error, ChannelProblem::BUFFER_SIZE) && !has_datagrams => break,
                Err(error) => return Err(error),
            }
        }
        Ok(sent)
    }

    /// Ends the connection of a server channel, empties its buffers, and listens for the next.
    pub async fn hang_up<S>(self, cx: &mut Context<S>) -> Result<()> {
        cx.send(CloseChannel::new(self.0).keep_listening()).await
    }

    /// Closes it.
    pub async fn close<S>(self, cx: &mut Context<S>) -> Result<()> {
        cx.send(CloseChannel::new(self.0)).await.inspect(|()| *self.terms(cx) = None)
    }
}

impl From<ChannelId> for Channel {
    fn from(id: ChannelId) -> Self {
        Self(id)
    }
}

fn is(error: &Error, problem: ChannelProblem) -> bool {
    *error == Error::Terminal(problem.into())
}
