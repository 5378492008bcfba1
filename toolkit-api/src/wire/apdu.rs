//! APDUs and status words, for a SIM (GSM 11.11 §9) and a UICC (TS 102 221 §10).

use alloc::vec::Vec;
use core::fmt;

/// Which of the two dialects an APDU is in. Each has its own status words.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Class {
    /// Class `A0`.
    Sim,
    /// Classes `00` and `80`.
    #[default]
    Uicc,
}

impl Class {
    /// The class byte that goes with an instruction (TS 102 221 §10.1.2).
    pub const fn byte(self, instruction: Instruction) -> u8 {
        use Instruction as I;
        match (self, instruction) {
            (Self::Sim, _) => 0xA0,
            (_, I::TERMINAL_PROFILE | I::FETCH | I::TERMINAL_RESPONSE | I::ENVELOPE) => 0x80,
            (_, I::STATUS | I::INCREASE | I::TERMINAL_CAPABILITY) => 0x80,
            _ => 0x00,
        }
    }
}

codes! {
    /// The instruction of an APDU (GSM 11.11 §9.2).
    Instruction {
        0x04 INVALIDATE "INVALIDATE",
        0x10 TERMINAL_PROFILE "TERMINAL PROFILE",
        0x12 FETCH "FETCH",
        0x14 TERMINAL_RESPONSE "TERMINAL RESPONSE",
        0x20 VERIFY_CHV "VERIFY CHV",
        0x24 CHANGE_CHV "CHANGE CHV",
        0x26 DISABLE_CHV "DISABLE CHV",
        0x28 ENABLE_CHV "ENABLE CHV",
        0x2C UNBLOCK_CHV "UNBLOCK CHV",
        0x32 INCREASE "INCREASE",
        0x44 REHABILITATE "REHABILITATE",
        0x88 AUTHENTICATE "AUTHENTICATE",
        0xA2 SEEK "SEEK",
        0xA4 SELECT "SELECT",
        0xAA TERMINAL_CAPABILITY "TERMINAL CAPABILITY",
        0xB0 READ_BINARY "READ BINARY",
        0xB2 READ_RECORD "READ RECORD",
        0xC0 GET_RESPONSE "GET RESPONSE",
        0xC2 ENVELOPE "ENVELOPE",
        0xD6 UPDATE_BINARY "UPDATE BINARY",
        0xDC UPDATE_RECORD "UPDATE RECORD",
        0xF2 STATUS "STATUS",
    }
}

/// A command APDU, with short lengths.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Apdu<'a> {
    /// The class byte.
    pub class: u8,
    /// The instruction.
    pub instruction: Instruction,
    /// The first parameter.
    pub p1: u8,
    /// The second parameter.
    pub p2: u8,
    /// The data that goes to the card: 255 bytes at most.
    pub data: &'a [u8],
    /// How many bytes are expected back; 0 stands for all there are, up to 256.
    pub expected: Option<u8>,
}

impl<'a> Apdu<'a> {
    /// An APDU with no data either way, and parameters of zero.
    pub const fn new(class: Class, instruction: Instruction) -> Self {
        Self {
            class: class.byte(instruction),
            instruction,
            p1: 0,
            p2: 0,
            data: &[],
            expected: None,
        }
    }

    /// Reads any of the four cases of ISO/IEC 7816-3. `None` means that the lengths disagree.
    #[inline(always)]
    pub fn parse(bytes: &'a [u8]) -> Option<Self> {
        let (&[class, instruction, p1, p2], body) = bytes.split_first_chunk()?;
        let (data, expected) = match body {
            [] => (body, None),
            [expected] => (&[][..], Some(*expected)),
            [0, ..] => return None,
            [len, rest @ ..] => match rest.split_at_checked(usize::from(*len))? {
                (data, []) => (data, None),
                (data, [expected]) => (data, Some(*expected)),
                _ => return None,
            },
        };
        Some(Self { class, instruction: Instruction(instruction), p1, p2, data, expected })
    }

    /// The bytes, with the fifth that T=0 always has. `None` means that the data is too long.
    pub fn to_bytes(&self) -> Option<Vec<u8>> {
        let mut bytes = alloc::vec![self.class, self.instruction.0, self.p1, self.p2];
        if self.data.is_empty() {
            bytes.push(self.expected.unwrap_or(0));
        } else {
            bytes.push(u8::try_from(self.data.len()).ok()?);
            bytes.extend(self.data.iter().copied().chain(self.expected));
        }
        Some(bytes)
    }
}

/// A status word.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Status(pub u16);

/// A status word, the bits of it that matter, and what it means.
const MEANINGS: &[(u16, u16, &str)] = &[
    (0x9000, 0xFFFF, "OK"),
    (0x9100, 0xFF00, "OK, a proactive command is waiting"),
    (0x9240, 0xFFFF, "memory problem"),
    (0x9300, 0xFFFF, "toolkit is busy"),
    (0x9400, 0xFFFF, "no EF selected"),
    (0x9402, 0xFFFF, "out of range"),
    (0x9404, 0xFFFF, "file or pattern not found"),
    (0x9408, 0xFFFF, "file is inconsistent with the command"),
    (0x9802, 0xFFFF, "no CHV initialised"),
    (0x9804, 0xFFFF, "access condition not fulfilled, or wrong CHV"),
    (0x9808, 0xFFFF, "in contradiction with the CHV status"),
    (0x9810, 0xFFFF, "in contradiction with the invalidation status"),
    (0x9840, 0xFFFF, "CHV blocked"),
    (0x9850, 0xFFFF, "maximum value reached"),
    (0x9E00, 0xFF00, "data download error, response data is waiting"),
    (0x9F00, 0xFF00, "OK, response data is waiting"),
    (0x6100, 0xFF00, "OK, response data is waiting"),
    (0x6200, 0xFFFF, "warning"),
    (0x6282, 0xFFFF, "end of file reached, or pattern not found"),
    (0x6283, 0xFFFF, "file is invalidated"),
    (0x63C0, 0xFFF0, "wrong PIN; the last digit counts the attempts left"),
    (0x6581, 0xFFFF, "memory problem"),
    (0x6700, 0xFF00, "wrong length"),
    (0x6881, 0xFFFF, "logical channel not supported"),
    (0x6882, 0xFFFF, "secure messaging not supported"),
    (0x6981, 0xFFFF, "command incompatible with the file's structure"),
    (0x6982, 0xFFFF, "security status not satisfied"),
    (0x6983, 0xFFFF, "PIN blocked"),
    (0x6984, 0xFFFF, "referenced data invalidated"),
    (0x6985, 0xFFFF, "conditions of use not satisfied"),
    (0x6986, 0xFFFF, "no EF selected"),
    (0x6A80, 0xFFFF, "incorrect data"),
    (0x6A81, 0xFFFF, "function not supported"),
    (0x6A82, 0xFFFF, "file not found"),
    (0x6A83, 0xFFFF, "record not found"),
    (0x6A86, 0xFFFF, "incorrect P1 or P2"),
    (0x6A88, 0xFFFF, "referenced data not found"),
    (0x6B00, 0xFF00, "wrong P1 or P2"),
    (0x6C00, 0xFF00, "wrong Le; the second byte is the right one"),
    (0x6D00, 0xFF00, "instruction not supported"),
    (0x6E00, 0xFF00, "class not supported"),
    (0x6F00, 0xFF00, "technical problem"),
];

impl Status {
    /// `90 00`.
    pub const OK: Self = Self(0x9000);
    /// `93 00`: the terminal has to try again when the proactive session has ended.
    pub const BUSY: Self = Self(0x9300);

    /// Joins the two bytes.
    pub const fn new(sw1: u8, sw2: u8) -> Self {
        Self(u16::from_be_bytes([sw1, sw2]))
    }

    /// The two bytes.
    pub const fn bytes(self) -> [u8; 2] {
        self.0.to_be_bytes()
    }

    /// Whether it is `90 00` or `91 xx`.
    pub const fn is_ok(self) -> bool {
        matches!(self.0, 0x9000 | 0x9100..=0x91FF)
    }

    /// What the standards say that it means.
    pub fn meaning(self) -> Option<&'static str> {
        MEANINGS.iter().find(|(word, mask, _)| self.0 & mask == *word).map(|entry| entry.2)
    }

    /// Splits a response APDU into its data and its status word.
    pub fn split(response: &[u8]) -> Option<(&[u8], Self)> {
        response.split_last_chunk().map(|(data, &[sw1, sw2])| (data, Self::new(sw1, sw2)))
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [sw1, sw2] = self.bytes();
        write!(f, "{sw1:02X} {sw2:02X} ({})", self.meaning().unwrap_or("unknown"))
    }
}

impl fmt::Debug for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
