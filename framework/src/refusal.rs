//! Why an APDU is refused, with the status word for that in each class.

use stkit_api::files::SimViewError;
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
    File(SimViewError),
    UnknownCode,
    /// This many attempts are left.
    WrongCode(u8),
    CodeBlocked,
    CodeDisabled,
    CodeIsSoAlready,
}

impl From<SimViewError> for Refusal {
    fn from(error: SimViewError) -> Self {
        Self::File(error)
    }
}

impl Refusal {
    /// GSM 11.11 §9.4 and TS 102 221 §10.2.1.
    pub(crate) const fn status(self, class: Class) -> Status {
        use SimViewError as E;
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
            Self::UnknownCode        => (0x6B00, 0x6A88),
            Self::WrongCode(0)       => (0x9840, 0x63C0),
            Self::WrongCode(left)    => (0x9804, 0x63C0 | left as u16),
            Self::CodeBlocked        => (0x9840, 0x6983),
            Self::CodeDisabled       => (0x9808, 0x6984),
            Self::CodeIsSoAlready    => (0x9808, 0x6985),
            Self::File(error) => match error {
                E::NoEfSelected                    => (0x9400, 0x6986),
                E::FileInconsistent                => (0x9408, 0x6981),
                E::AcNotFulfilled                  => (0x9804, 0x6982),
                E::FileNotFound                    => (0x9404, 0x6A82),
                E::InvalidationStatusContradiction => (0x9810, 0x6984),
                E::OutOfFileBoundaries             => (0x9402, 0x6B00),
                E::OutOfRecordBoundaries           => (0x6700, 0x6700),
                E::RecordNumberNotAvailable        => (0x9402, 0x6A83),
                E::InvalidMode                     => (0x6B00, 0x6A86),
                E::PatternNotFound                 => (0x9404, 0x6282),
                E::MaxValueReached                 => (0x9850, 0x9850),
                E::MemoryProblem                   => (0x9240, 0x6581),
                _                                  => (0x6F00, 0x6F00),
            },
        };
        Status(match class {
            Class::Sim => sim,
            Class::Uicc => uicc,
        })
    }
}
