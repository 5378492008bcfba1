//! Data elements: the values that SDP is made of (Bluetooth Core, volume 3, part B, §3).

use alloc::vec::Vec;
use core::fmt;

use crate::wire::Hex;

/// How deep sequences may lie within each other.
const MAX_DEPTH: u8 = 16;

/// Names a kind of service, or a protocol.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Uuid(pub u128);

impl Uuid {
    /// The service class of a serial port.
    pub const SERIAL_PORT: Self = Self::short(0x1101);
    /// The protocol L2CAP.
    pub const L2CAP: Self = Self::short(0x0100);
    /// The protocol RFCOMM.
    pub const RFCOMM: Self = Self::short(0x0003);

    /// The UUID that one of 16 or 32 bits stands for (§2.5.1).
    pub const fn short(alias: u32) -> Self {
        Self((alias as u128) << 96 | 0x0000_1000_8000_0080_5F9B_34FB)
    }

    /// Reads 2, 4 or 16 bytes.
    pub fn new(bytes: &[u8]) -> Option<Self> {
        match bytes.len() {
            2 | 4 => Some(Self::short(number(bytes) as u32)),
            16 => Some(Self(number(bytes))),
            _ => None,
        }
    }

    /// As few bytes as can stand for it.
    fn shortest(self) -> Vec<u8> {
        let (bytes, alias) = (self.0.to_be_bytes(), (self.0 >> 96) as u32);
        match alias {
            _ if self != Self::short(alias) => bytes.into(),
            ..=0xFFFF => bytes[2..4].into(),
            _ => bytes[..4].into(),
        }
    }
}

impl fmt::Debug for Uuid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:X}", Hex(&self.shortest()))
    }
}

fn number(bytes: &[u8]) -> u128 {
    bytes.iter().fold(0, |sum, &byte| sum << 8 | u128::from(byte))
}

macro_rules! elements {
    ($($variant:ident $type:ident $kind:literal,)*) => {
        /// A data element.
        #[derive(Clone, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Element {
            /// Nothing.
            Nil,
            $(#[doc = concat!("A `", stringify!($type), "`.")] $variant($type),)*
            /// A UUID. It is written in its shortest form.
            Uuid(Uuid),
            /// A text, usually in UTF-8.
            Text(Vec<u8>),
            /// True or false.
            Bool(bool),
            /// All of these.
            Sequence(Vec<Element>),
            /// One of these.
            Alternative(Vec<Element>),
            /// A URL.
            Url(Vec<u8>),
        }

        impl Element {
            /// The type descriptor, and the data.
            fn split(&self) -> (u8, Vec<u8>) {
                let joined = |all: &[Self]| all.iter().flat_map(Self::encode).collect();
                match self {
                    Self::Nil => (0, Vec::new()),
                    $(Self::$variant(number) => ($kind, number.to_be_bytes().into()),)*
                    Self::Uuid(uuid) => (3, uuid.shortest()),
                    Self::Text(text) => (4, text.clone()),
                    Self::Bool(truth) => (5, [u8::from(*truth)].into()),
                    Self::Sequence(all) => (6, joined(all)),
                    Self::Alternative(all) => (7, joined(all)),
                    Self::Url(url) => (8, url.clone()),
                }
            }

            fn integer(kind: u8, data: &[u8]) -> Option<Self> {
                $(if let ($kind, Ok(bytes)) = (kind, data.try_into()) {
                    return Some(Self::$variant($type::from_be_bytes(bytes)));
                })*
                None
            }
        }
    };
}

elements! {
    U8 u8 1, U16 u16 1, U32 u32 1, U64 u64 1, U128 u128 1,
    I8 i8 2, I16 i16 2, I32 i32 2, I64 i64 2, I128 i128 2,
}

/// Whether elements of this type carry their length (§3.3).
const fn is_counted(kind: u8) -> bool {
    matches!(kind, 4 | 6 | 7 | 8)
}

impl Element {
    /// Its bytes.
    pub fn encode(&self) -> Vec<u8> {
        let (kind, data) = self.split();
        let len = (data.len() as u32).to_be_bytes();
        let (size, count): (u8, &[u8]) = match data.len() {
            size if !is_counted(kind) => (size.max(1).ilog2() as u8, &[]),
            ..=0xFF => (5, &len[3..]),
            0x100..=0xFFFF => (6, &len[2..]),
            _ => (7, &len),
        };
        [&[kind << 3 | size], count, &data].concat()
    }

    /// Reads bytes that are one element, nested 16 deep at most.
    pub fn decode(mut bytes: &[u8]) -> Option<Self> {
        Self::read(&mut bytes, 0).filter(|_| bytes.is_empty())
    }

    fn read(bytes: &mut &[u8], depth: u8) -> Option<Self> {
        let header = *bytes.split_off_first()?;
        let (kind, size) = (header >> 3, header & 7);
        let len = match size {
            _ if is_counted(kind) != (size >= 5) => return None,
            _ if header == 0 => 0,
            ..5 => 1 << size,
            _ => number(bytes.split_off(..1 << (size - 5))?) as usize,
        };
        let mut data = bytes.split_off(..len)?;
        Some(match (kind, data) {
            (0, []) => Self::Nil,
            (3, _) => Self::Uuid(Uuid::new(data)?),
            (4, _) => Self::Text(data.into()),
            (5, [truth]) => Self::Bool(*truth != 0),
            (6 | 7, _) if depth < MAX_DEPTH => {
                let mut all = Vec::new();
                while !data.is_empty() {
                    all.push(Self::read(&mut data, depth + 1)?);
                }
                if kind == 6 { Self::Sequence(all) } else { Self::Alternative(all) }
            }
            (8, _) => Self::Url(data.into()),
            _ => Self::integer(kind, data)?,
        })
    }

    /// The elements in a sequence or an alternative. Any other element has none.
    pub fn children(&self) -> &[Self] {
        match self {
            Self::Sequence(all) | Self::Alternative(all) => all,
            _ => &[],
        }
    }

    /// Whether it is this UUID, or has it somewhere inside.
    pub fn holds(&self, uuid: Uuid) -> bool {
        *self == Self::Uuid(uuid) || self.children().iter().any(|child| child.holds(uuid))
    }
}

impl From<Uuid> for Element {
    fn from(uuid: Uuid) -> Self {
        Self::Uuid(uuid)
    }
}

impl From<&str> for Element {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl<T: Into<Self>> FromIterator<T> for Element {
    fn from_iter<I: IntoIterator<Item = T>>(all: I) -> Self {
        Self::Sequence(all.into_iter().map(Into::into).collect())
    }
}
