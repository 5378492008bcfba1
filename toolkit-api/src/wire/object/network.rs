//! Where the terminal is, and what it is.

use alloc::string::String;
use core::{fmt, mem::take};

use serde::{Deserialize, Serialize};

use super::dialling::{read_digits, write_digits};
use crate::wire::{EncodeError, Value, Writer};

/// A mobile network: its country code and its network code (GSM 04.08 §10.5.1.3).
///
/// ```
/// # use stkit_api::wire::object::Plmn;
/// let plmn = Plmn::new("262-01").unwrap();
/// assert_eq!((plmn.0, plmn.mcc(), plmn.mnc()), ([0x62, 0xF2, 0x10], 262, 1));
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Plmn(pub [u8; 3]);

impl Plmn {
    /// Reads three digits of country, then two or three of network. A hyphen may stand between.
    pub fn new(text: &str) -> Option<Self> {
        let (mcc, mnc) = text.split_at_checked(3)?;
        let digits = mcc.chars().chain(mnc.strip_prefix('-').unwrap_or(mnc).chars());
        let digits: Option<alloc::vec::Vec<_>> = digits.map(|c| c.to_digit(10)).collect();
        let [c1, c2, c3, n1, n2, n3] = match *digits? {
            [c1, c2, c3, n1, n2] => [c1, c2, c3, n1, n2, 0xF],
            [c1, c2, c3, n1, n2, n3] => [c1, c2, c3, n1, n2, n3],
            _ => return None,
        };
        Some(Self([c2 << 4 | c1, n3 << 4 | c3, n2 << 4 | n1].map(|byte| byte as u8)))
    }

    /// The mobile country code.
    pub fn mcc(self) -> u16 {
        number(self.digits().0)
    }

    /// The mobile network code.
    pub fn mnc(self) -> u16 {
        number(self.digits().1)
    }

    fn digits(self) -> ([u8; 3], [u8; 3]) {
        let [a, b, c] = self.0;
        ([a & 0xF, a >> 4, b & 0xF], [c & 0xF, c >> 4, b >> 4])
    }
}

fn number(digits: [u8; 3]) -> u16 {
    digits.iter().filter(|&&digit| digit < 10).fold(0, |sum, &digit| sum * 10 + u16::from(digit))
}

/// The test network, 001-01.
impl Default for Plmn {
    fn default() -> Self {
        Self([0x00, 0xF1, 0x10])
    }
}

impl fmt::Display for Plmn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = if self.digits().1[2] == 0xF { 2 } else { 3 };
        write!(f, "{:03}-{:0width$}", self.mcc(), self.mnc())
    }
}

impl fmt::Debug for Plmn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
newtype_value!(Plmn);

record! {
    /// The cell that the terminal is in (TS 31.111 §8.19).
    #[derive(Copy, Serialize, Deserialize)]
    #[non_exhaustive]
    Location {
        /// The network.
        network: Plmn,
        /// The location area, or the tracking area.
        area: u16,
        /// The cell.
        cell: u16,
        /// The rest of the cell identity, on UTRAN and later.
        extended_cell: Option<u16>,
    }
}

impl Location {
    /// A cell whose identity has no extension.
    pub const fn new(network: Plmn, area: u16, cell: u16) -> Self {
        Self { network, area, cell, extended_cell: None }
    }
}

codes! {
    /// The service that the terminal has (TS 102 223 §8.27).
    ServiceState {
        0x00 NORMAL "normal service",
        0x01 LIMITED "limited service",
        0x02 NONE "no service",
    }
}

codes! {
    /// A radio technology (TS 102 223 §8.61).
    AccessTechnology {
        0x00 GSM "GSM",
        0x01 TIA_553 "TIA/EIA-553",
        0x02 TIA_136 "TIA/EIA-136",
        0x03 UTRAN "UTRAN",
        0x04 TETRA "TETRA",
        0x05 TIA_95 "TIA/EIA-95",
        0x06 CDMA2000_1X "cdma2000 1x",
        0x07 CDMA2000_HRPD "cdma2000 HRPD",
        0x08 E_UTRAN "E-UTRAN",
        0x09 EHRPD "eHRPD",
        0x0A NR "NR",
    }
}

codes! {
    /// Who picks the network (TS 102 223 §8.75).
    SearchMode {
        0x00 MANUAL "manual",
        0x01 AUTOMATIC "automatic",
    }
}

record! {
    /// The timing advance (TS 31.111 §8.46).
    #[derive(Copy)]
    TimingAdvance {
        /// 0 if the terminal is idle, else 1.
        status: u8,
        /// As in GSM 04.08.
        advance: u8,
    }
}

/// The 15 digits of a terminal's IMEI, or the 16 of its IMEISV (GSM 04.08 §10.5.1.4).
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Imei(pub String);

impl Value for Imei {
    fn read(bytes: &mut &[u8]) -> Option<Self> {
        // The first half-byte is the type of identity, and no digit.
        Some(Self(read_digits(take(bytes)).get(1..)?.into()))
    }

    fn write(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        // Type A is an IMEI with an odd number of digits, type 3 an IMEISV with an even number.
        let kind = if self.0.len() == 16 { '3' } else { '*' };
        write_digits(&alloc::format!("{kind}{}", self.0), out)
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0.escape_debug())
    }
}

/// The 6 to 15 digits of a subscriber's identity, as EF_IMSI holds them (GSM 11.11 §10.3.2).
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Imsi(pub String);

impl Value for Imsi {
    fn read(bytes: &mut &[u8]) -> Option<Self> {
        let len = u8::read(bytes)?;
        Imei::from_bytes(take(bytes).get(..len.into())?).map(|identity| Self(identity.0))
    }

    fn write(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        let count = self.0.len();
        if !(6..=15).contains(&count) || !self.0.bytes().all(|digit| digit.is_ascii_digit()) {
            return Err(EncodeError::Range("an IMSI has 6 to 15 digits"));
        }
        // Type 9 is an IMSI with an odd number of digits, type 1 with an even number.
        let (kind, len) = (if count % 2 == 1 { '9' } else { '1' }, count / 2 + 1);
        out.byte(len as u8)?;
        write_digits(&alloc::format!("{kind}{}", self.0), out)?;
        out.bytes(&[0xFF; 8][len..])
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0.escape_debug())
    }
}
