//! SMS-SUBMIT and SMS-DELIVER.

use alloc::vec::Vec;
use core::fmt;

use super::address::{read_address, write_address};
use super::content::{Content, HAS_HEADER};
use super::header::Element;
use crate::wire::object::{Address, DateTime};
use crate::wire::{EncodeError, Value, Writer};

const TYPE: u8 = 0x03;
const SUBMIT: u8 = 0x01;
const VALIDITY_FORMAT: u8 = 0x18;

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
    #[doc(hidden)]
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
    #[doc(hidden)]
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
