//! The lines for channels and local services. A scenario plays one far end at a time: the peer.

use std::collections::BTreeMap;
use std::time::Duration;

use stkit_api::wire::Hex;
use stkit_api::wire::object::{CommandType, Link, ServiceId};
use stkit_api::wire::sdp::{AttributeList, DeviceAddress};
use stkit_handset::Activity;
use stkit_handset::network::{Device, Memory};

use super::Player;
use super::arguments::Arguments;
use super::word::{Word, word};
use crate::{Error, Peer, Phone, Result, Sockets};

/// How long a pipe's next line waits for a real server to say something, and then to say more.
const FIRST_BYTE: Duration = Duration::from_secs(2);
const NEXT_BYTE: Duration = Duration::from_millis(200);
/// How many bytes the peer takes that no line has expected yet.
const MAX_RECEIVED: usize = 1 << 20;
const MAX_DEVICES: usize = 64;
/// How many lines may describe one device, and the bytes of the arguments of each.
const MAX_DEVICE_LINES: usize = 64;
const MAX_DEVICE_LINE: usize = 4096;

#[derive(Default)]
pub(super) struct FarEnd {
    peer: Option<Peer>,
    /// What the peer has got, and no line has yet expected.
    received: Vec<u8>,
    /// Each with the count of the lines that have described it.
    devices: BTreeMap<DeviceAddress, (Device, usize)>,
}

#[rustfmt::skip]
pub(super) const CHANNELS: &[Word] = &[
    word("network memory", "Puts the phone on a network in memory, so that the run repeats", |p, _| {
        p.phone.set_network(Memory::default());
        Ok(())
    }),
    word("network real", "Puts it on the operating system's sockets", |p, _| {
        let sockets = p.phone.sockets.clone().map_or_else(Sockets::new, Ok)?;
        p.phone.set_network(sockets);
        Ok(())
    }),
    word("peer listen PROTOCOL ADDRESS", "Plays a server: tcp 127.0.0.1:8000", |p, a| {
        p.far.peer = None;
        p.phone.listen(a.get(0)?, a.get(1)?).map(|peer| p.far.play(peer))
    }),
    word("peer connect PORT", "Plays a client of the card's server", |p, a| p.phone.connect(a.get(0)?).map(|peer| p.far.play(peer))),
    word("peer send TEXT", "Has the peer send a text", |p, a| p.far.peer()?.send(p.phone, a.text(0).as_bytes())),
    word("peer send hex HEX", "Has it send bytes", |p, a| p.far.peer()?.send(p.phone, &a.hex(0)?)),
    word("peer close", "Has it close its connection", |p, _| p.far.peer()?.close(p.phone)),
    word("expect peer text TEXT", "The peer has got this text, after what was expected before", |p, a| p.expect_received(a.text(0).as_bytes())),
    word("expect peer hex HEX", "The same for bytes", |p, a| p.expect_received(&a.hex(0)?)),
    word("expect peer closed", "The card has closed the peer's connection", |p, _| {
        let is_closed = p.far.drain()?.is_closed();
        p.check(is_closed, "the peer's connection to be closed", "it open")
    }),
    word("expect channels [STATE]...", "The open channels are so, in order: listening, established, closed", |p, a| {
        let wanted = (0..a.texts().len()).map(|index| a.get(index)).collect::<Result<Vec<Link>>>()?;
        p.same("the channels", wanted, p.phone.channels().iter().map(|state| state.link).collect())
    }),
];

#[rustfmt::skip]
pub(super) const DEVICES: &[Word] = &[
    word("device add ADDRESS NAME [CLASS]", "Puts a device nearby, and plays it: 02:00:00:00:00:09 Printer", |p, a| {
        let (address, class) = (a.get(0)?, a.optional(2)?);
        let device = class.into_iter().fold(Device::new(address, a.text(1)), Device::class);
        if p.far.devices.len() == MAX_DEVICES && !p.far.devices.contains_key(&address) {
            return Err(Error::input(format_args!("{MAX_DEVICES} devices are nearby already")));
        }
        p.place_device(a, device, 1)
    }),
    word("device offer ADDRESS UUID [NAME]", "Gives it a Bluetooth service over RFCOMM: 1101 for a serial port", |p, a| {
        let record = AttributeList::new(a.get(1)?).with_rfcomm(0);
        let record = a.texts().get(2).into_iter().fold(record, |record, name| record.with_name(name));
        p.change_device(a, |device| device.service(record))
    }),
    word("device record ADDRESS TECHNOLOGY HEX", "Gives it a service with this record: Bluetooth, IrDA or RS232", |p, a| {
        let (technology, record) = (a.get(1)?, a.hex(2)?);
        p.change_device(a, |device| device.opaque_service(technology, record))
    }),
    word("device password ADDRESS TEXT", "Has it ask for a password", |p, a| p.change_device(a, |device| device.password(a.text(1)))),
    word("device connect ADDRESS SERVICE", "Plays a device that asks for the card's service 0 to 7", |p, a| {
        p.phone.connect_from(a.get(0)?, ServiceId(a.get(1)?)).map(|peer| p.far.play(peer))
    }),
    word("device remove ADDRESS", "Takes it out of reach", |p, a| {
        p.far.devices.remove(&a.get(0)?);
        p.phone.remove_device(a.get(0)?)
    }),
    word("expect services COUNT", "The card has declared this many services", |p, a| {
        p.same("the count of services", usize::from(a.get::<u8>(0)?), p.phone.services().len())
    }),
];

impl FarEnd {
    fn play(&mut self, peer: Peer) {
        (self.peer, self.received) = (Some(peer), Vec::new());
    }

    fn peer(&mut self) -> Result<&mut Peer> {
        self.peer.as_mut().ok_or_else(no_peer)
    }

    fn drain(&mut self) -> Result<&Peer> {
        let peer = self.peer.as_mut().ok_or_else(no_peer)?;
        while peer.read(&mut self.received) && !peer.is_closed() {
            if self.received.len() > MAX_RECEIVED {
                self.received.clear();
                return Err(Error::input(
                    "the peer has got more than 1 MiB that no line has expected",
                ));
            }
        }
        Ok(peer)
    }

    /// Whether an expectation that fails may yet come true.
    pub(super) fn may_hear(&self, phone: &Phone) -> bool {
        self.peer.is_some() || !phone.channels().is_empty()
    }
}

fn no_peer() -> Error {
    Error::input("no peer is played")
        .help("start one with `peer listen`, `peer connect`, `device add` or `device connect`")
}

impl Player<'_> {
    fn expect_received(&mut self, wanted: &[u8]) -> Result<()> {
        self.far.drain()?;
        let received = &mut self.far.received;
        let Some(start) = (0..=received.len()).find(|&start| received[start..].starts_with(wanted))
        else {
            return self.check(
                false,
                format_args!("the peer to get {}", shown(wanted)),
                shown(&self.far.received),
            );
        };
        received.drain(..start + wanted.len());
        Ok(())
    }

    fn change_device(
        &mut self,
        arguments: &Arguments,
        change: impl FnOnce(Device) -> Device,
    ) -> Result<()> {
        let address = arguments.get(0)?;
        let unknown = || {
            arguments.blame(
                0,
                Error::input(format_args!("no device {address} is nearby"))
                    .help("`device add` puts one there"),
            )
        };
        let (device, lines) = self.far.devices.get(&address).cloned().ok_or_else(unknown)?;
        self.place_device(arguments, change(device), lines + 1)
    }

    fn place_device(&mut self, arguments: &Arguments, device: Device, lines: usize) -> Result<()> {
        if lines > MAX_DEVICE_LINES || arguments.texts().concat().len() > MAX_DEVICE_LINE {
            return Err(Error::input(format_args!(
                "a device is described by {MAX_DEVICE_LINES} lines of {MAX_DEVICE_LINE} bytes at most"
            )));
        }
        self.far.devices.insert(arguments.get(0)?, (device.clone(), lines));
        self.phone.add_device(device).map(|peer| self.far.play(peer))
    }

    /// Gives a real server time to answer, so that the next line does not overtake it.
    pub(super) fn linger(&mut self) -> Result<()> {
        let has_sent = |phone: &Phone| {
            phone.activity().iter().any(|seen| {
                matches!(
                    seen,
                    Activity::Answered(CommandType::SEND_DATA | CommandType::OPEN_CHANNEL, _)
                )
            })
        };
        let is_over = |phone: &mut Phone| !phone.is_idle() || !phone.has_client_link();
        if self.far.peer.is_some() || !has_sent(self.phone) {
            return Ok(());
        }
        // Twenty rounds at most: a server may never stop.
        for patience in [FIRST_BYTE].into_iter().chain([NEXT_BYTE; 19]) {
            let before = self.phone.activity().len();
            if !self
                .phone
                .serve_until(patience, |phone| is_over(phone) || phone.activity().len() != before)?
                || is_over(self.phone)
            {
                break;
            }
        }
        Ok(())
    }
}

fn shown(bytes: &[u8]) -> String {
    let start = &bytes[..bytes.len().min(200)];
    match str::from_utf8(start) {
        Ok("") => "nothing".into(),
        Ok(text) => format!("{text:?}"),
        Err(_) => Hex(start).to_string(),
    }
}
