//! Short messages (GSM 03.40) and cell broadcast pages (GSM 03.41).

use alloc::{string::String, vec::Vec};
use core::{fmt, mem::take};

use super::alphabet::{self, Alphabet, Dcs};
use super::object::{Address, DateTime, NumberType, read_digits, write_digits};
use super::{EncodeError, Hex, Value, Writer};

/// The most user data that one message carries, in bytes.
pub const MAX_USER_DATA: usize = 140;
/// The same in packed characters.
const MAX_SEPTETS: usize = 160;

codes! {
    /// The protocol identifier of a short message (GSM 03.40 §9.2.3.9).
    ProtocolId {
        0x00 PLAIN "plain",
        0x40 SILENT "type 0",
        0x7F SIM_DOWNLOAD "SIM data download",
    }
}

/// An element of a user data header (GSM 03.40 §9.2.3.24).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Element {
    /// What the element is.
    pub id: u8,
    /// Its content.
    pub data: Vec<u8>,
}

impl Element {
    /// Marks a GSM 03.48 command packet.
    pub const COMMAND_PACKET: Self = Self { id: 0x70, data: Vec::new() };
    /// Marks a GSM 03.48 response packet.
    pub const RESPONSE_PACKET: Self = Self { id: 0x71, data: Vec::new() };

    /// Whether it is a concatenation element, valid or not.
    pub fn is_concatenation(&self) -> bool {
        matches!(self.id, 0x00 | 0x08)
    }

    fn part(&self) -> Option<Part> {
        let (reference, total, number) = match (self.id, &*self.data) {
            (0x00, &[reference, total, number]) => (reference.into(), total, number),
            (0x08, &[high, low, total, number]) => (u16::from_be_bytes([high, low]), total, number),
            _ => return None,
        };
        // GSM 03.40 §9.2.3.24.1: an element with an impossible count or number is ignored.
        (1..=total).contains(&number).then_some(Part { reference, total, number })
    }
}

impl Value for Element {
    fn read(bytes: &mut &[u8]) -> Option<Self> {
        let [id, len] = Value::read(bytes)?;
        Some(Self { id, data: bytes.split_off(..usize::from(len))?.to_vec() })
    }

    fn write(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        out.bytes(&[self.id, self.data.len() as u8])?;
        out.bytes(&self.data)
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.part() {
            Some(Part { reference, total, number }) => {
                write!(f, "part {number} of {total}, reference {reference}")
            }
            None if *self == Self::COMMAND_PACKET => f.write_str("command packet"),
            None if *self == Self::RESPONSE_PACKET => f.write_str("response packet"),
            None => write!(f, "element {:02X} {:?}", self.id, Hex(&self.data)),
        }
    }
}

/// The place of a message in a concatenated one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Part {
    /// The same in every part.
    pub reference: u16,
    /// How many parts there are.
    pub total: u8,
    /// Which one this is, from 1.
    pub number: u8,
}

/// What a short message says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Body {
    /// Text, packed or in UCS2.
    Text(String),
    /// Eight-bit data.
    Data(Vec<u8>),
}

/// What a short message carries, whichever way it goes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Content {
    /// What the receiver is to do with it.
    pub protocol: ProtocolId,
    /// The coding of the body, and the class of the message.
    pub dcs: Dcs,
    /// The user data header; empty if there is none.
    pub header: Vec<Element>,
    /// The rest of the user data.
    pub body: Body,
}

impl Content {
    /// A text: up to 160 characters of the default alphabet, or else up to 70 of UCS2.
    pub fn text(text: impl Into<String>) -> Self {
        let text = text.into();
        let dcs = if alphabet::is_default(&text) { Dcs::PACKED } else { Dcs::UCS2 };
        Self { protocol: ProtocolId::PLAIN, dcs, header: Vec::new(), body: Body::Text(text) }
    }

    /// Eight-bit data.
    pub fn data(data: impl Into<Vec<u8>>) -> Self {
        Self { dcs: Dcs::UNPACKED, body: Body::Data(data.into()), ..Self::text("") }
    }

    /// Eight-bit data that a terminal hands to the card and does not show.
    pub fn for_card(data: impl Into<Vec<u8>>) -> Self {
        Self { protocol: ProtocolId::SIM_DOWNLOAD, dcs: Dcs::SIM_DATA, ..Self::data(data) }
    }

    /// Its place in a concatenated message, if it has one.
    pub fn part(&self) -> Option<Part> {
        // GSM 03.40 §9.2.3.24: of repeated elements, the last one counts.
        self.header.iter().rev().find_map(Element::part)
    }

    /// Cuts data that is too long for one message into parts; the first keeps the header.
    /// Text, and data that fits, come back whole.
    pub fn split(self, reference: u8) -> Result<Vec<Self>, EncodeError> {
        const CONCATENATION: usize = 6;
        let header_len = self.header.to_bytes()?.len();
        let whole = header_len + usize::from(header_len > 0);
        let data = match &self.body {
            Body::Data(data) if whole + data.len() > MAX_USER_DATA => data,
            _ => return Ok(alloc::vec![self]),
        };
        let room = MAX_USER_DATA - CONCATENATION;
        let (first, rest) = data.split_at(room.saturating_sub(header_len));
        let total = u8::try_from(1 + rest.len().div_ceil(room));
        let total = total.map_err(|_| EncodeError::TooLong { limit: 255 * room - header_len })?;
        let chunks = [first].into_iter().chain(rest.chunks(room));
        let parts = chunks.zip(1..=total).map(|(chunk, number)| {
            let mut header =
                alloc::vec![Element { id: 0, data: [reference, total, number].into() }];
            header.extend(self.header.iter().filter(|_| number == 1).cloned());
            Self { protocol: self.protocol, dcs: self.dcs, header, body: Body::Data(chunk.into()) }
        });
        Ok(parts.collect())
    }

    fn header_flag(&self) -> u8 {
        if self.header.is_empty() { 0 } else { HAS_HEADER }
    }

    /// Reads TP-UDL and TP-UD.
    fn read(first: u8, protocol: ProtocolId, dcs: Dcs, bytes: &mut &[u8]) -> Option<Self> {
        let (udl, all) = (usize::from(u8::read(bytes)?), take(bytes));
        let header_len = if first & HAS_HEADER == 0 { 0 } else { 1 + usize::from(*all.first()?) };
        let (header, rest) = all.split_at_checked(header_len)?;
        // TP-UDL has one byte, so it wraps in a message that the card has reassembled.
        let len = if all.len() % 256 == udl { all.len() } else { udl };
        let body = match dcs.alphabet() {
            Alphabet::Packed => {
                let (skipped, fill) = header_in_septets(header_len);
                all.get(..(udl * 7).div_ceil(8))?;
                let septets = alphabet::unpack(rest, fill, udl.checked_sub(skipped)?);
                Body::Text(Alphabet::Unpacked.decode(&septets))
            }
            Alphabet::Ucs2 => Body::Text(Alphabet::Ucs2.decode(all.get(header_len..len)?)),
            Alphabet::Unpacked => Body::Data(all.get(header_len..len)?.to_vec()),
        };
        let header = Value::from_bytes(header.get(1..).unwrap_or_default())?;
        Some(Self { protocol, dcs, header, body })
    }

    /// Writes TP-UDL and TP-UD.
    fn write(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        let mut header = self.header.to_bytes()?;
        if !header.is_empty() {
            header.insert(0, header.len() as u8);
        }
        let octets = |body: Vec<u8>, limit| (header.len() + body.len(), limit, body);
        let (udl, limit, body) = match (&self.body, self.dcs.alphabet()) {
            (Body::Text(text), Alphabet::Packed) => {
                let (skipped, fill) = header_in_septets(header.len());
                let septets = Alphabet::Unpacked.encode(text)?;
                (skipped + septets.len(), MAX_SEPTETS, alphabet::pack(&septets, fill))
            }
            (Body::Text(text), Alphabet::Ucs2) => {
                octets(Alphabet::Ucs2.encode(text)?, MAX_USER_DATA)
            }
            // A terminal can be asked to pack these (TS 31.111 §6.4.10), so they may be longer.
            (Body::Text(text), other) => octets(other.encode(text)?, MAX_SEPTETS),
            (Body::Data(data), _) => octets(data.clone(), MAX_SEPTETS),
        };
        if udl > limit {
            return Err(EncodeError::Range(
                "a short message holds 160 characters, 70 in UCS2, or 140 bytes",
            ));
        }
        out.byte(udl as u8)?;
        out.bytes(&header)?;
        out.bytes(&body)
    }
}

/// How many septets a header takes, and how many bits fill the last of them.
fn header_in_septets(len: usize) -> (usize, usize) {
    let septets = (len * 8).div_ceil(7);
    (septets, septets * 7 - len * 8)
}

impl fmt::Display for Content {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "PID {:02X}, DCS {}", self.protocol.0, self.dcs)?;
        self.header.iter().try_for_each(|element| f.write_str(", ").and(element.describe(f)))?;
        match &self.body {
            Body::Text(text) => write!(f, ": {text:?}"),
            Body::Data(data) => write!(f, ": {}", Hex(data)),
        }
    }
}

const TYPE: u8 = 0x03;
const SUBMIT: u8 = 0x01;
const VALIDITY_FORMAT: u8 = 0x18;
const HAS_HEADER: u8 = 0x40;

/// How long the service centre keeps trying (GSM 03.40 §9.2.3.12).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Validity {
    /// A coded period from submission: `A7` is a day.
    Relative(u8),
    /// Until this time.
    Absolute(DateTime),
    /// The enhanced format, as it is.
    Enhanced([u8; 7]),
}

/// A message from the terminal: SMS-SUBMIT (GSM 03.40 §9.2.2.2).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Submit {
    /// The receiver.
    pub to: Address,
    /// What it carries.
    pub content: Content,
    /// TP-MR. The terminal replaces it with its own count.
    pub reference: u8,
    /// TP-VP.
    pub validity: Option<Validity>,
    /// TP-RD.
    pub reject_duplicates: bool,
    /// TP-SRR.
    pub status_report: bool,
    /// TP-RP.
    pub reply_path: bool,
}

impl Submit {
    /// A message with no options.
    pub fn new(to: impl Into<Address>, content: Content) -> Self {
        let (reject_duplicates, status_report, reply_path) = Default::default();
        let (to, reference, validity) = (to.into(), 0, None);
        Self { to, content, reference, validity, reject_duplicates, status_report, reply_path }
    }

    fn read(bytes: &mut &[u8]) -> Option<Self> {
        let [first, reference] = Value::read(bytes)?;
        let (to, protocol, dcs) = (read_address(bytes)?, Value::read(bytes)?, Value::read(bytes)?);
        let validity = match first & VALIDITY_FORMAT {
            0x00 => None,
            0x08 => Some(Validity::Enhanced(Value::read(bytes)?)),
            0x10 => Some(Validity::Relative(Value::read(bytes)?)),
            _ => Some(Validity::Absolute(Value::read(bytes)?)),
        };
        let content = Content::read(first, protocol, dcs, bytes)?;
        let [reject_duplicates, status_report, reply_path] = read_flags(first);
        Some(Self {
            to,
            content,
            reference,
            validity,
            reject_duplicates,
            status_report,
            reply_path,
        })
    }

    fn write(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        let (format, validity) = match self.validity {
            None => (0x00, Vec::new()),
            Some(Validity::Enhanced(bytes)) => (0x08, bytes.into()),
            Some(Validity::Relative(period)) => (0x10, [period].into()),
            Some(Validity::Absolute(time)) => (0x18, time.to_bytes()?),
        };
        let flags = flags([self.reject_duplicates, self.status_report, self.reply_path]);
        out.bytes(&[SUBMIT | format | flags | self.content.header_flag(), self.reference])?;
        write_address(&self.to, out)?;
        out.bytes(&[self.content.protocol.0, self.content.dcs.0])?;
        out.bytes(&validity)?;
        self.content.write(out)
    }
}

/// A message to the terminal: SMS-DELIVER (GSM 03.40 §9.2.2.1).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Deliver {
    /// The sender.
    pub from: Address,
    /// What it carries.
    pub content: Content,
    /// When the service centre got it.
    pub time: DateTime,
    /// TP-MMS: no more messages are waiting.
    pub last: bool,
    /// TP-SRI.
    pub status_report: bool,
    /// TP-RP.
    pub reply_path: bool,
}

impl Deliver {
    /// A message with no options, stamped at the start of 2000.
    pub fn new(from: impl Into<Address>, content: Content) -> Self {
        let (from, time) = (from.into(), DateTime::default());
        Self { from, content, time, last: true, status_report: false, reply_path: false }
    }

    fn read(bytes: &mut &[u8]) -> Option<Self> {
        let (first, from) = (u8::read(bytes)?, read_address(bytes)?);
        let (protocol, dcs, time) = (Value::read(bytes)?, Value::read(bytes)?, Value::read(bytes)?);
        let content = Content::read(first, protocol, dcs, bytes)?;
        let [last, status_report, reply_path] = read_flags(first);
        Some(Self { from, content, time, last, status_report, reply_path })
    }

    fn write(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        out.byte(
            flags([self.last, self.status_report, self.reply_path]) | self.content.header_flag(),
        )?;
        write_address(&self.from, out)?;
        out.bytes(&[self.content.protocol.0, self.content.dcs.0])?;
        self.time.write(out)?;
        self.content.write(out)
    }
}

/// The bits of the first byte that both kinds of message use as plain flags.
const FLAGS: [u8; 3] = [0x04, 0x20, 0x80];

fn read_flags(first: u8) -> [bool; 3] {
    FLAGS.map(|flag| first & flag != 0)
}

fn flags(set: [bool; 3]) -> u8 {
    FLAGS.iter().zip(set).filter_map(|(flag, set)| set.then_some(flag)).sum()
}

fn is_alphanumeric(kind: NumberType) -> bool {
    kind.0 & 0x70 == 0x50
}

/// GSM 03.40 §9.1.2.5: the length counts half-bytes.
fn read_address(bytes: &mut &[u8]) -> Option<Address> {
    let (halves, kind) = (usize::from(u8::read(bytes)?), NumberType::read(bytes)?);
    let value = bytes.split_off(..halves.div_ceil(2))?;
    let digits = if is_alphanumeric(kind) {
        Alphabet::Unpacked.decode(&alphabet::unpack(value, 0, halves * 4 / 7))
    } else {
        read_digits(value).chars().take(halves).collect()
    };
    Some(Address { kind, digits })
}

fn write_address(address: &Address, out: &mut Writer<'_>) -> Result<(), EncodeError> {
    let (halves, value) = if is_alphanumeric(address.kind) {
        let septets = Alphabet::Unpacked.encode(&address.digits)?;
        ((septets.len() * 7).div_ceil(4), alphabet::pack(&septets, 0))
    } else {
        (address.digits.len(), Writer::collect::<255>(|out| write_digits(&address.digits, out))?)
    };
    if halves > 20 {
        return Err(EncodeError::Range("the address of a short message has 20 digits at most"));
    }
    out.bytes(&[halves as u8, address.kind.0])?;
    out.bytes(&value)
}

/// The value of an SMS TPDU object (TS 31.111 §8.13).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tpdu {
    /// From the terminal.
    Submit(Submit),
    /// To the terminal.
    Deliver(Deliver),
    /// A command or a report, as it is.
    Other(Vec<u8>),
}

impl Tpdu {
    /// Where TP-UDL is in an SMS-SUBMIT or an SMS-DELIVER.
    pub fn user_data_length_offset(tpdu: &[u8]) -> Option<usize> {
        let first = *tpdu.first()?;
        let (address, time) = match (first & TYPE, first & VALIDITY_FORMAT) {
            (0, _) => (1, 7),
            (SUBMIT, 0x00) => (2, 0),
            (SUBMIT, 0x10) => (2, 1),
            (SUBMIT, _) => (2, 7),
            _ => return None,
        };
        let after_address = address + 2 + usize::from(*tpdu.get(address)?).div_ceil(2);
        Some(after_address + 2 + time).filter(|&offset| offset < tpdu.len())
    }

    /// Where the GSM 03.48 command packet starts, if the user data header says that there is one.
    pub fn command_packet_offset(tpdu: &[u8]) -> Option<usize> {
        let header = Self::user_data_length_offset(tpdu).filter(|_| tpdu[0] & HAS_HEADER != 0)? + 1;
        let end = header + 1 + usize::from(*tpdu.get(header)?);
        let elements = Vec::<Element>::from_bytes(tpdu.get(header + 1..end)?)?;
        elements.contains(&Element::COMMAND_PACKET).then_some(end)
    }

    /// What an SMS-SUBMIT or an SMS-DELIVER carries.
    pub fn content(&self) -> Option<&Content> {
        match self {
            Self::Submit(Submit { content, .. }) | Self::Deliver(Deliver { content, .. }) => {
                Some(content)
            }
            Self::Other(_) => None,
        }
    }
}

impl Default for Tpdu {
    fn default() -> Self {
        Self::Other(Vec::new())
    }
}

impl Value for Tpdu {
    fn read(bytes: &mut &[u8]) -> Option<Self> {
        match bytes.first()? & TYPE {
            0 => Deliver::read(bytes).map(Self::Deliver),
            SUBMIT => Submit::read(bytes).map(Self::Submit),
            _ => Value::read(bytes).map(Self::Other),
        }
    }

    fn write(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        match self {
            Self::Submit(message) => message.write(out),
            Self::Deliver(message) => message.write(out),
            Self::Other(bytes) => out.bytes(bytes),
        }
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (kind, address, content) = match self {
            Self::Submit(message) => ("SMS-SUBMIT to ", &message.to, &message.content),
            Self::Deliver(message) => ("SMS-DELIVER from ", &message.from, &message.content),
            Self::Other(bytes) => return bytes.describe(f),
        };
        f.write_str(kind)?;
        address.describe(f)?;
        write!(f, ", {content}")
    }
}

record! {
    /// A cell broadcast page (GSM 03.41 §9.3).
    BroadcastPage {
        /// Tells the versions of a message apart.
        serial: u16,
        /// The message identifier, which users know as the channel.
        identifier: u16,
        /// The coding of the content.
        dcs: Dcs,
        /// The number of this page in the high four bits, the count of pages in the low four.
        page: u8,
        /// [`Self::CONTENT_LEN`] bytes.
        content: Vec<u8>,
    }
}

impl BroadcastPage {
    /// The size of a page's content.
    pub const CONTENT_LEN: usize = 82;
    /// The size of the fields before the content.
    pub const HEADER_LEN: usize = 6;

    /// Whether pages with this identifier carry a GSM 03.48 command packet.
    pub const fn is_formatted(identifier: u16) -> bool {
        matches!(identifier, 0x1080..=0x109F)
    }
}
