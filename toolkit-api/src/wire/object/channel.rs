//! Bearer independent channels and local services.

use alloc::{string::String, vec::Vec};
use core::{fmt, net::IpAddr};

use serde::{Deserialize, Serialize};

use super::basic::Device;
use crate::wire::{EncodeError, Value, Writer};

/// One of the terminal's channels, 1 to 7 (TS 102 223 §8.56).
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct ChannelId(pub u8);

impl ChannelId {
    /// The channel in the first byte of a channel status.
    #[doc(hidden)]
    pub const fn in_status(byte: u8) -> Self {
        Self(byte & 7)
    }

    /// The channel that a destination device stands for, if it is one.
    pub fn of(device: Device) -> Option<Self> {
        (Device::CHANNEL_1..=Device::CHANNEL_7).contains(&device).then_some(Self(device.0 & 7))
    }
}

impl From<ChannelId> for Device {
    fn from(channel: ChannelId) -> Self {
        Self(channel.0.wrapping_add(0x20))
    }
}

impl fmt::Display for ChannelId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

codes! {
    /// The state of a channel's link, or of its TCP connection in server mode (TS 102 223 §8.56).
    Link {
        0x00 CLOSED "closed",
        0x40 LISTEN "listening",
        0x80 ESTABLISHED "established",
    }
}

/// The status of a channel (TS 102 223 §8.56).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ChannelState {
    /// The channel; 0 means that there is none.
    pub channel: ChannelId,
    /// Its link.
    pub link: Link,
    /// The network or the user dropped the link.
    pub dropped: bool,
}

impl ChannelState {
    /// The status of a channel whose link is so, and was or was not dropped.
    pub const fn new(channel: ChannelId, link: Link, dropped: bool) -> Self {
        Self { channel, link, dropped }
    }
}

impl Value for ChannelState {
    fn read(bytes: &mut &[u8]) -> Option<Self> {
        let [first, cause] = Value::read(bytes)?;
        Some(Self {
            channel: ChannelId::in_status(first),
            link: Link(first & 0xC0),
            dropped: cause == 5,
        })
    }

    fn write(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        out.bytes(&[self.link.0 | self.channel.0, if self.dropped { 5 } else { 0 }])
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let dropped = if self.dropped { ", link dropped" } else { "" };
        write!(f, "channel {} {}{dropped}", self.channel, self.link)
    }
}

codes! {
    /// What carries a channel (TS 102 223 §8.52).
    BearerType {
        0x01 CSD "CSD",
        0x02 PACKET "packet service",
        0x03 DEFAULT "default",
        0x04 LOCAL "local link",
        0x05 BLUETOOTH "Bluetooth",
        0x06 IRDA "IrDA",
        0x07 RS232 "RS232",
        0x10 USB "USB",
    }
}

record! {
    /// A bearer description (TS 102 223 §8.52).
    Bearer {
        /// What carries the channel.
        kind: BearerType,
        /// For a local link, a service identifier and a service record. For a packet service, the
        /// quality of service and the PDP type.
        parameters: Vec<u8>,
    }
}

impl From<BearerType> for Bearer {
    fn from(kind: BearerType) -> Self {
        Self { kind, parameters: Vec::new() }
    }
}

codes! {
    /// The transport protocol that the terminal runs for the card (TS 102 223 §8.59).
    Protocol {
        0x01 UDP "UDP client",
        0x02 TCP "TCP client",
        0x03 TCP_SERVER "TCP server",
        0x04 UDP_LOCAL "UDP client, local",
        0x05 TCP_LOCAL "TCP client, local",
        0x06 DIRECT "direct channel",
    }
}

record! {
    /// The transport level of a channel (TS 102 223 §8.59).
    #[derive(Copy)]
    Transport {
        /// The protocol.
        protocol: Protocol,
        /// The far end's port, or in server mode the one to listen on.
        port: u16,
    }
}

/// An IP address (TS 102 223 §8.58). `None` asks for a dynamic one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct OtherAddress(pub Option<IpAddr>);

impl From<IpAddr> for OtherAddress {
    fn from(address: IpAddr) -> Self {
        Self(Some(address))
    }
}

impl Value for OtherAddress {
    fn read(bytes: &mut &[u8]) -> Option<Self> {
        Some(Self(match u8::read(bytes) {
            None => None,
            Some(0x21) => Some(<[u8; 4]>::read(bytes)?.into()),
            Some(0x57) => Some(<[u8; 16]>::read(bytes)?.into()),
            Some(_) => return None,
        }))
    }

    fn write(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        match self.0 {
            None => Ok(()),
            Some(IpAddr::V4(ip)) => out.byte(0x21).and_then(|()| out.bytes(&ip.octets())),
            Some(IpAddr::V6(ip)) => out.byte(0x57).and_then(|()| out.bytes(&ip.octets())),
        }
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Some(ip) => write!(f, "{ip}"),
            None => f.write_str("dynamic"),
        }
    }
}

/// The name of an access point, such as `internet.example` (TS 102 223 §8.70).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct AccessName(pub String);

impl From<&str> for AccessName {
    fn from(name: &str) -> Self {
        Self(name.into())
    }
}

impl Value for AccessName {
    fn read(bytes: &mut &[u8]) -> Option<Self> {
        let mut labels = Vec::new();
        while let Some(len) = u8::read(bytes) {
            labels.push(str::from_utf8(bytes.split_off(..usize::from(len))?).ok()?);
        }
        Some(Self(labels.join(".")))
    }

    fn write(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        self.0.split_terminator('.').try_for_each(|label| match label.len() {
            len @ ..64 => out.byte(len as u8).and_then(|()| out.bytes(label.as_bytes())),
            _ => Err(EncodeError::Range("a label of an access name has 63 bytes at most")),
        })
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.describe(f)
    }
}

/// One of the card's local services, 0 to 7 (TS 102 223 §8.63).
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct ServiceId(pub u8);

impl ServiceId {
    /// Stands for a service of another device.
    pub const REMOTE: Self = Self(0xFF);
}

impl fmt::Display for ServiceId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self == Self::REMOTE { f.write_str("remote") } else { self.0.fmt(f) }
    }
}
newtype_value!(ServiceId);

codes! {
    /// The technology of a local bearer (TS 102 223 §8.63). The codes differ from [`BearerType`]'s.
    Technology {
        0x00 INDEPENDENT "independent",
        0x01 BLUETOOTH "Bluetooth",
        0x02 IRDA "IrDA",
        0x03 RS232 "RS232",
        0x04 USB "USB",
    }
}

record! {
    /// A local service (TS 102 223 §8.63).
    ServiceRecord {
        /// How the record is coded.
        technology: Technology,
        /// Whose service it is.
        service: ServiceId,
        /// For Bluetooth, an SDP attribute list. A single `00` stands for no record.
        record: Vec<u8>,
    }
}

record! {
    /// A device filter, a search pattern or an attribute request (TS 102 223 §8.64 to §8.66).
    LocalQuery {
        /// How the query is coded.
        technology: Technology,
        /// The query.
        query: Vec<u8>,
    }
}

codes! {
    /// The kind of a [`RemoteAddress`].
    RemoteAddressType {
        0x00 IEEE_802 "IEEE 802",
        0x01 IRDA "IrDA",
    }
}

record! {
    /// The address of a device on a local bearer (TS 102 223 §8.68).
    RemoteAddress {
        /// IEEE 802, which Bluetooth uses, has six bytes. IrDA has four.
        kind: RemoteAddressType,
        /// The address.
        address: Vec<u8>,
    }
}
