//! Capture files: each exchange as GSMTAP, in UDP, in IPv4.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Duration;

use pcap_file::DataLink;
use pcap_file::pcap::{PcapHeader, PcapPacket, PcapWriter};
use stkit_api::wire::apdu::{Apdu, Instruction};
use stkit_handset::{Activity, Exchange};

use crate::{Entry, Error, Result};

const GSMTAP_PORT: [u8; 2] = 4729u16.to_be_bytes();
/// Version 2, four words long, of type SIM.
const GSMTAP_HEADER: [u8; 16] = [2, 4, 4, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];
/// Where the handset's clock starts, counted from 1970.
const START: Duration = Duration::from_secs(1_767_268_800);

/// Clones write to one file.
#[derive(Clone)]
pub(super) struct Capture(Rc<RefCell<Target>>);

struct Target {
    path: PathBuf,
    writer: Writer<File>,
    failure: Option<Error>,
}

impl Capture {
    pub(super) fn create(path: &Path) -> Result<Self> {
        let writer =
            File::create(path).and_then(Writer::new).map_err(|error| Error::file(path, error))?;
        Ok(Self(Rc::new(RefCell::new(Target { path: path.into(), writer, failure: None }))))
    }

    pub(super) fn add(&self, entry: &Entry) {
        let Target { path, writer, failure } = &mut *self.0.borrow_mut();
        if let Err(error) = writer.add(entry) {
            failure.get_or_insert_with(|| Error::file(path, error));
        }
    }

    pub(super) fn check(&self) -> Result<()> {
        self.0.borrow().failure.clone().map_or(Ok(()), Err)
    }
}

/// The bytes of a file with these entries.
pub(super) fn of<'a>(entries: impl IntoIterator<Item = &'a Entry>) -> io::Result<Vec<u8>> {
    let mut writer = Writer::new(Vec::new())?;
    entries.into_iter().try_for_each(|entry| writer.add(entry))?;
    Ok(writer.pcap.into_inner())
}

struct Writer<W: Write> {
    pcap: PcapWriter<W>,
    /// Each scenario starts its clock anew, but the times in a capture have to rise.
    last: Duration,
}

impl<W: Write> Writer<W> {
    fn new(out: W) -> io::Result<Self> {
        let header = PcapHeader { datalink: DataLink::RAW, ..PcapHeader::default() };
        Ok(Self {
            pcap: PcapWriter::with_header(out, header).map_err(io::Error::other)?,
            last: START,
        })
    }

    fn add(&mut self, entry: &Entry) -> io::Result<()> {
        let Activity::Exchange(exchange) = &entry.activity else { return Ok(()) };
        let Some(packet) = as_t0(exchange).map(|bytes| datagram(&bytes)) else { return Ok(()) };
        self.last = (START + entry.time).max(self.last + Duration::from_millis(1));
        let packet =
            PcapPacket::new(self.last, packet.len() as u32, packet).map_err(io::Error::other)?;
        self.pcap.write_packet(&packet).map(drop).map_err(io::Error::other)
    }
}

/// The exchange as T=0 has it: P3 counts the data, which goes one way only.
///
/// Wireshark takes P3 at its word, so a read that was refused cannot be shown, nor can bytes that
/// are no APDU. Data that comes straight back to a command with data is left out.
fn as_t0(exchange: &Exchange) -> Option<Vec<u8>> {
    use Instruction as I;
    let apdu = Apdu::parse(&exchange.command)?;
    let data = if apdu.data.is_empty() { &exchange.data } else { apdu.data };
    if data.is_empty()
        && matches!(apdu.instruction, I::FETCH | I::GET_RESPONSE | I::READ_BINARY | I::READ_RECORD)
    {
        return None;
    }
    Some([&exchange.command[..4], &[data.len() as u8], data, &exchange.status.bytes()].concat())
}

fn datagram(exchange: &[u8]) -> Vec<u8> {
    let udp_len = (8 + GSMTAP_HEADER.len() + exchange.len()) as u16;
    let [high, low] = (20 + udp_len).to_be_bytes();
    let mut ip = [0x45, 0, high, low, 0, 0, 0x40, 0, 64, 17, 0, 0, 127, 0, 0, 1, 127, 0, 0, 1];
    // RFC 1071.
    let sum: u32 = ip.as_chunks().0.iter().map(|&word| u32::from(u16::from_be_bytes(word))).sum();
    ip[10..12].copy_from_slice(&(!((sum + (sum >> 16)) as u16)).to_be_bytes());
    [&ip[..], &GSMTAP_PORT, &GSMTAP_PORT, &udp_len.to_be_bytes(), &[0, 0], &GSMTAP_HEADER, exchange]
        .concat()
}
