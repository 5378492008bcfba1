//! The commands of the bearer independent protocol (TS 102 223 §6.4.27 to §6.4.31).

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::io::ErrorKind;
use std::net::{Ipv4Addr, SocketAddr};
use std::rc::Rc;
use std::time::Duration;

use stkit_api::Facility;
use stkit_api::wire::TerminalResponse;
use stkit_api::wire::command::{CloseChannel, OpenChannel, ReceiveData, SendData};
use stkit_api::wire::object::{
    BearerType, ChannelId, ChannelProblem as Problem, ChannelState, Device,
};
use stkit_api::wire::object::{CommandType, GeneralResult, Protocol, ServiceId};

use super::Handset;
use super::channel::{Attempt, Channel, Target};
use super::perform::{Outcome, Stop, performed, reject, response};
use crate::Activity;
use crate::network::{Socket, Transport};

/// The largest buffer that the handset grants.
const MAX_BUFFER: u16 = 4096;
/// The most channel data that fits in a TERMINAL RESPONSE.
const MAX_RECEIVED: usize = 237;
/// How long, and how often, a command waits for a real network to take data.
const PATIENCE: (Duration, usize) = (Duration::from_secs(2), 16);

#[derive(Default)]
pub(super) struct Channels {
    pub open: BTreeMap<ChannelId, Channel>,
    closed: BTreeSet<ChannelId>,
}

fn count(len: usize) -> u8 {
    len.min(0xFF) as u8
}

impl Handset {
    /// The channels that are open.
    pub fn channels(&self) -> Vec<ChannelState> {
        self.session.channels.open.values().map(Channel::state).collect()
    }

    pub(super) fn open_channel(&mut self, command: OpenChannel<'_>) -> Outcome {
        // TS 102 223 §6.8.20, §6.8.21: a refusal repeats these too.
        let buffer_size = command.buffer_size.min(MAX_BUFFER);
        let mut response = match self.new_channel(&command, buffer_size) {
            Err(Stop::Rejected(result, why)) => {
                self.refusal(CommandType::OPEN_CHANNEL, result, why)
            }
            other => other?,
        };
        (response.bearer, response.buffer_size) = (command.bearer, Some(buffer_size));
        Ok(response)
    }

    fn new_channel(&mut self, command: &OpenChannel<'_>, buffer_size: u16) -> Outcome {
        let is_server =
            command.transport.is_some_and(|level| level.protocol == Protocol::TCP_SERVER);
        let mut ids = (1..=self.settings.profile.channels()).map(ChannelId);
        let Some(id) = ids.find(|id| !self.session.channels.open.contains_key(id)) else {
            let why = format!("all its {} channels are in use", self.settings.profile.channels());
            return if is_server {
                reject(GeneralResult::BEYOND_CAPABILITIES, why)
            } else {
                reject(Problem::NO_CHANNEL, why)
            };
        };
        if buffer_size == 0 {
            return reject(Problem::BUFFER_SIZE, "a buffer has one byte at least");
        }
        let (target, socket) = self.target_of(command)?;
        let mut channel = Channel::new(id, target, buffer_size);
        (channel.bearer, channel.socket) = (command.bearer.clone(), socket);
        if !matches!(channel.target, Target::Port(_) | Target::Caller) {
            channel.reconnects = command.reconnect;
            if command.background {
                channel.attempt = Some(Attempt::Background);
            } else if command.immediate {
                channel.socket = Some(self.link_to(&channel.target)?);
            }
        }
        let is_modified = buffer_size < command.buffer_size;
        let mut response =
            if is_modified { response(GeneralResult::MODIFIED) } else { performed() };
        response.channels.push(channel.state());
        self.link.note(Activity::Channel(channel.state()));
        self.session.channels.open.insert(id, channel);
        Ok(response)
    }

    /// Where a channel leads, and its link if that is there already.
    fn target_of(
        &mut self,
        command: &OpenChannel<'_>,
    ) -> Outcome<(Target, Option<Box<dyn Socket>>)> {
        let needed = match command.bearer.as_ref().map_or(BearerType::DEFAULT, |bearer| bearer.kind)
        {
            BearerType::DEFAULT => return Ok((self.ip_target(command)?, None)),
            BearerType::PACKET => {
                return Ok((
                    self.require(Facility::GPRS).and_then(|()| self.ip_target(command))?,
                    None,
                ));
            }
            BearerType::IRDA => Facility::IRDA,
            BearerType::RS232 => Facility::RS232,
            BearerType::BLUETOOTH | BearerType::LOCAL => Facility::BLUETOOTH,
            other => {
                return reject(
                    GeneralResult::BEYOND_CAPABILITIES,
                    format!("it has no bearer {other}"),
                );
            }
        };
        self.require(needed)?;
        match command.bearer.iter().flat_map(|bearer| bearer.parameters.split_first()).next() {
            Some((0xFF, record)) => {
                let password = command.login.as_deref().map(String::from);
                Ok((
                    Target::Device {
                        address: command.remote.clone(),
                        record: record.into(),
                        password,
                        reached: None.into(),
                    },
                    None,
                ))
            }
            Some((&service, _)) => {
                Ok((Target::Caller, Some(self.accept_caller(ServiceId(service))?)))
            }
            None => {
                reject(GeneralResult::VALUES_MISSING, "a local bearer needs a service identifier")
            }
        }
    }

    fn ip_target(&self, command: &OpenChannel<'_>) -> Outcome<Target> {
        let level = command.transport.unwrap_or_default();
        let loopback = SocketAddr::from((Ipv4Addr::LOCALHOST, level.port));
        let host =
            command.host.and_then(|host| host.0).map_or(loopback, |ip| (ip, level.port).into());
        let (needed, target) = match level.protocol {
            Protocol::TCP_SERVER => {
                return self.require(Facility::TCP_SERVER).and_then(|()| self.listen(loopback));
            }
            Protocol::TCP => (Facility::TCP, Target::Host(Transport::Tcp, host)),
            Protocol::UDP => (Facility::UDP, Target::Host(Transport::Udp, host)),
            Protocol::TCP_LOCAL => {
                (Facility::TCP_LOCAL, Target::Loopback(Transport::Tcp, loopback))
            }
            Protocol::UDP_LOCAL => {
                (Facility::UDP_LOCAL, Target::Loopback(Transport::Udp, loopback))
            }
            _ => return reject(Problem::TRANSPORT, "it carries TCP and UDP, and no bare packets"),
        };
        if self.offers(needed) {
            Ok(target)
        } else {
            reject(Problem::TRANSPORT, format!("its profile lacks {needed}"))
        }
    }

    fn listen(&self, at: SocketAddr) -> Outcome<Target> {
        let mut targets = self.session.channels.open.values().map(|channel| &channel.target);
        let shared = targets.find(|target| matches!(target, Target::Port(listener) if listener.borrow().port() == at.port()));
        match shared {
            Some(target) => Ok(target.clone()),
            None if at.port() == 0 => reject(Problem::PORT, "there is no port 0"),
            None => match self.network.listen(Transport::Tcp, at) {
                Ok(listener) => Ok(Target::Port(Rc::new(RefCell::new(listener)))),
                Err(error) => reject(Problem::PORT, format!("it cannot listen on {at}: {error}")),
            },
        }
    }

    pub(super) fn link_to(&self, target: &Target) -> Outcome<Box<dyn Socket>> {
        let (&transport, &to) = match target {
            Target::Host(transport, to) => self.check_service().map(|()| (transport, to))?,
            Target::Loopback(transport, to) => (transport, to),
            Target::Device { address, record, password, reached } => {
                let (device, link) =
                    self.call_device(address.as_ref(), record, password.as_deref())?;
                reached.set(Some(device));
                return Ok(link);
            }
            Target::Port(_) | Target::Caller => {
                return reject(Problem::CLOSED, "nobody is connected");
            }
        };
        self.network.connect(transport, to).or_else(|error| {
            let problem = if error.kind() == ErrorKind::PermissionDenied {
                Problem::SECURITY
            } else {
                Problem::UNREACHABLE
            };
            reject(problem, format!("it cannot connect to {to}: {error}"))
        })
    }

    /// Lends out a channel, so that the rest of the handset can be used beside it.
    pub(super) fn with_channel<T>(
        &mut self,
        id: ChannelId,
        act: impl FnOnce(&mut Self, &mut Channel) -> T,
    ) -> Option<T> {
        let mut channel = self.session.channels.open.remove(&id)?;
        let value = act(self, &mut channel);
        self.session.channels.open.insert(id, channel);
        Some(value)
    }

    fn on_channel(
        &mut self,
        device: Device,
        act: impl FnOnce(&mut Self, &mut Channel) -> Outcome,
    ) -> Outcome {
        let id = ChannelId::of(device).unwrap_or_default();
        self.with_channel(id, act).unwrap_or_else(|| {
            match self.session.channels.closed.contains(&id) {
                true => reject(Problem::CLOSED, format!("channel {id} has been closed")),
                false => reject(Problem::INVALID_CHANNEL, format!("channel {id} was never opened")),
            }
        })
    }

    pub(super) fn close_channel(&mut self, command: &CloseChannel<'_>) -> Outcome {
        let mut ended = None;
        let response = self.on_channel(command.destination, |handset, channel| {
            handset.flush_until(channel, |channel| channel.released == 0);
            handset.session.reports.withdraw(channel.id);
            (channel.socket, channel.is_dropped) = (None, false);
            (channel.received, channel.to_send, channel.released) = Default::default();
            ended = Some(channel.id).filter(|_| !(command.keep_listening && channel.is_server()));
            Ok(performed())
        })?;
        if let Some(id) = ended {
            self.session.channels.open.remove(&id);
            self.session.channels.closed.insert(id);
        }
        Ok(response)
    }

    pub(super) fn receive_data(&mut self, command: &ReceiveData<'_>) -> Outcome {
        self.on_channel(command.destination, |_, channel| {
            if channel.received.is_empty() && channel.is_dropped {
                return reject(Problem::CLOSED, "the link has dropped, and no data is left");
            }
            let wanted = usize::from(command.length).min(MAX_RECEIVED);
            let data: Vec<u8> =
                channel.received.drain(..wanted.min(channel.received.len())).collect();
            // TS 102 223 §7.5.10.1: the next event is for data that comes into an empty buffer.
            channel.is_announced &= !channel.received.is_empty();
            let response = if data.len() < wanted {
                response(GeneralResult::MISSING_INFORMATION)
            } else {
                performed()
            };
            Ok(response.channel_data(data).channel_data_length(count(channel.received.len())))
        })
    }

    pub(super) fn send_data(&mut self, command: &SendData<'_>) -> Outcome {
        self.on_channel(command.destination, |handset, channel| {
            if channel.socket.is_none() && (channel.is_dropped || channel.is_server()) {
                return reject(Problem::CLOSED, "the channel has no link");
            }
            let has_room = |channel: &Channel| channel.room() >= command.data.len();
            if !handset.flush_until(channel, has_room) {
                return reject(Problem::CLOSED, "the far end has gone");
            }
            if !has_room(channel) {
                return reject(
                    Problem::BUFFER_SIZE,
                    format!("the buffer has room for only {} bytes", channel.room()),
                );
            }
            if command.immediate && channel.socket.is_none() {
                channel.establish(handset.link_to(&channel.target)?);
            }
            channel.to_send.extend(&command.data);
            if command.immediate {
                (channel.released, channel.reconnected_at) = (channel.to_send.len(), None);
            }
            // The loss of the link is reported as an event, too.
            if !channel.flush() {
                return reject(Problem::CLOSED, "the far end has gone");
            }
            Ok(performed().channel_data_length(count(channel.room())))
        })
    }

    /// Returns whether the link is still sound.
    fn flush_until(&self, channel: &mut Channel, is_done: impl Fn(&Channel) -> bool) -> bool {
        for _ in 0..PATIENCE.1 {
            if !channel.flush() {
                return false;
            }
            if is_done(channel)
                || channel.released == 0
                || channel.socket.is_none()
                || !self.network.wait(PATIENCE.0)
            {
                break;
            }
        }
        true
    }

    pub(super) fn channel_status(&self) -> TerminalResponse {
        let mut response = performed();
        response.channels = self.channels();
        if response.channels.is_empty() {
            response.channels.push(ChannelState::default());
        }
        response
    }
}
