//! The two readings of P3: the data that comes, or how much is to go back.

use stkit_api::wire::apdu::Apdu;

use crate::refusal::Refusal;

/// How many bytes the terminal asks for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Expected {
    /// P3 is zero or absent.
    All,
    Exactly(u8),
}

impl Expected {
    /// How many bytes to return, of `available`.
    #[inline]
    pub(crate) fn of(self, available: usize) -> Result<usize, Refusal> {
        match self {
            Self::All => Ok(available.min(256)),
            Self::Exactly(len) if usize::from(len) <= available => Ok(len.into()),
            Self::Exactly(_) => Err(Refusal::wrong_expected(available as u8)),
        }
    }

    /// Refuses to return a part of what comes only as a whole.
    #[inline]
    pub(crate) fn whole(self, len: usize) -> Result<Self, Refusal> {
        if self.of(len)? == len { Ok(self) } else { Err(Refusal::wrong_expected(len as u8)) }
    }
}

/// The data of a command that has to have some.
#[inline]
pub(super) fn data<'a>(apdu: &Apdu<'a>) -> Result<&'a [u8], Refusal> {
    if apdu.data.is_empty() { Err(Refusal::WRONG_LENGTH) } else { Ok(apdu.data) }
}

/// The P3 of a command that has no data.
#[inline]
pub(super) fn expected(apdu: &Apdu<'_>) -> Result<Expected, Refusal> {
    match (apdu.data, apdu.expected) {
        ([], None | Some(0)) => Ok(Expected::All),
        ([], Some(len)) => Ok(Expected::Exactly(len)),
        _ => Err(Refusal::WRONG_LENGTH),
    }
}
