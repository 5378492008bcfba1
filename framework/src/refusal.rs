//! Why an APDU is refused, with the status word for that in each class.

use stkit_api::wire::apdu::{Class, Status};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Refusal {
    UnknownClass,
    LogicalChannel,
    UnknownInstruction,
    WrongParameters,
    WrongLength,
    /// P3 does not ask for this many bytes, which is what there is.
    WrongExpected(u8),
    Malformed,
    OutOfTurn,
    NothingToGet,
    Busy,
}

impl Refusal {
    /// GSM 11.11 §9.4 and TS 102 221 §10.2.1.
    pub(crate) const fn status(self, class: Class) -> Status {
        #[rustfmt::skip]
        let (sim, uicc) = match self {
            Self::UnknownClass       => (0x6E00, 0x6E00),
            Self::LogicalChannel     => (0x6E00, 0x6881),
            Self::UnknownInstruction => (0x6D00, 0x6D00),
            Self::WrongParameters    => (0x6B00, 0x6A86),
            Self::WrongLength        => (0x6700, 0x6700),
            Self::WrongExpected(len) => (0x6700 | len as u16, 0x6C00 | len as u16),
            Self::Malformed          => (0x6F00, 0x6A80),
            Self::OutOfTurn          => (0x6F00, 0x6985),
            Self::NothingToGet       => (0x6F00, 0x6F00),
            Self::Busy               => (0x9300, 0x9300),
        };
        Status(match class {
            Class::Sim => sim,
            Class::Uicc => uicc,
        })
    }
}
