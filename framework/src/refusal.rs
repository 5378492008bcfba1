//! Why an APDU is refused, with the status word for that in each class.

use stkit_api::files::SimViewError;
use stkit_api::wire::apdu::{Class, Status};

/// A SIM's status word (GSM 11.11 §9.4), and a UICC's (TS 102 221 §10.2.1).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Refusal(u32);

#[rustfmt::skip]
impl Refusal {
    pub(crate) const UNKNOWN_CLASS: Self       = Self::of(0x6E00, 0x6E00);
    pub(crate) const LOGICAL_CHANNEL: Self     = Self::of(0x6E00, 0x6881);
    pub(crate) const UNKNOWN_INSTRUCTION: Self = Self::of(0x6D00, 0x6D00);
    pub(crate) const WRONG_PARAMETERS: Self    = Self::of(0x6B00, 0x6A86);
    pub(crate) const WRONG_LENGTH: Self        = Self::of(0x6700, 0x6700);
    pub(crate) const MALFORMED: Self           = Self::of(0x6F00, 0x6A80);
    pub(crate) const OUT_OF_TURN: Self         = Self::of(0x6F00, 0x6985);
    pub(crate) const NOTHING_TO_GET: Self      = Self::of(0x6F00, 0x6F00);
    pub(crate) const BUSY: Self                = Self::of(0x9300, 0x9300);
    pub(crate) const UNKNOWN_CODE: Self        = Self::of(0x6B00, 0x6A88);
    pub(crate) const CODE_BLOCKED: Self        = Self::of(0x9840, 0x6983);
    pub(crate) const CODE_DISABLED: Self       = Self::of(0x9808, 0x6984);
    pub(crate) const CODE_IS_SO_ALREADY: Self  = Self::of(0x9808, 0x6985);
}

impl Refusal {
    const fn of(sim: u16, uicc: u16) -> Self {
        Self((sim as u32) << 16 | uicc as u32)
    }

    /// P3 does not ask for this many bytes, which is what there is.
    pub(crate) const fn wrong_expected(len: u8) -> Self {
        Self::of(0x6700 | len as u16, 0x6C00 | len as u16)
    }

    pub(crate) const fn wrong_code(attempts_left: u8) -> Self {
        Self::of(if attempts_left == 0 { 0x9840 } else { 0x9804 }, 0x63C0 | attempts_left as u16)
    }

    #[cold]
    pub(crate) const fn status(self, class: Class) -> Status {
        Status(match class {
            Class::Sim => (self.0 >> 16) as u16,
            Class::Uicc => self.0 as u16,
        })
    }
}

impl From<SimViewError> for Refusal {
    #[cold]
    #[rustfmt::skip]
    fn from(error: SimViewError) -> Self {
        use SimViewError as E;
        match error {
            E::NoEfSelected                    => Self::of(0x9400, 0x6986),
            E::FileInconsistent                => Self::of(0x9408, 0x6981),
            E::AcNotFulfilled                  => Self::of(0x9804, 0x6982),
            E::FileNotFound                    => Self::of(0x9404, 0x6A82),
            E::InvalidationStatusContradiction => Self::of(0x9810, 0x6984),
            E::OutOfFileBoundaries             => Self::of(0x9402, 0x6B00),
            E::OutOfRecordBoundaries           => Self::WRONG_LENGTH,
            E::RecordNumberNotAvailable        => Self::of(0x9402, 0x6A83),
            E::InvalidMode                     => Self::WRONG_PARAMETERS,
            E::PatternNotFound                 => Self::of(0x9404, 0x6282),
            E::MaxValueReached                 => Self::of(0x9850, 0x9850),
            E::MemoryProblem                   => Self::of(0x9240, 0x6581),
            _                                  => Self::of(0x6F00, 0x6F00),
        }
    }
}
