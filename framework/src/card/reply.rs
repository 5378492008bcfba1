//! Response data, and how it gets to the terminal (APD-4 to APD-6).

use stkit_api::wire::apdu::{Class, Status};

use crate::refusal::Refusal;
use crate::request::{Expected, Manner};

/// Which part of the [`Outgoing`] data an APDU returns, and how it ends.
pub(super) struct Reply {
    pub data: core::ops::Range<usize>,
    /// `None` is the normal ending: `90 00`, or `91 xx` if a command waits.
    pub status: Option<Status>,
}

impl Reply {
    pub(super) const EMPTY: Self = Self::of(0);

    pub(super) const fn of(len: usize) -> Self {
        Self { data: 0..len, status: None }
    }

    pub(super) const fn status(status: Status) -> Self {
        Self { data: 0..0, status: Some(status) }
    }
}

/// The response data of the last APDU.
#[derive(Default)]
pub(super) struct Outgoing {
    pub data: heapless::Vec<u8, 256>,
    /// Where the part of `data` starts that waits for GET RESPONSE.
    pub held: Option<usize>,
}

impl Outgoing {
    /// Returns as much of `data` as the terminal asks for.
    #[inline]
    pub(super) fn give(&mut self, data: &[u8], expected: Expected) -> Result<Reply, Refusal> {
        let len = expected.of(data.len())?;
        self.set(&data[..len]);
        Ok(Reply::of(len))
    }

    /// Returns the data of a command that also had some: at once if the APDU has room for that,
    /// and else through GET RESPONSE.
    #[inline]
    pub(super) fn offer(&mut self, data: &[u8], manner: Manner) -> Reply {
        self.set(data);
        if manner.direct || data.is_empty() {
            return Reply::of(self.data.len());
        }
        self.held = Some(0);
        let sw1 = if manner.class == Class::Sim { 0x9F } else { 0x61 };
        Reply::status(Status::new(sw1, data.len() as u8))
    }

    /// `held` is what the APDU before this one left.
    pub(super) fn get_response(
        &mut self,
        held: Option<usize>,
        expected: Expected,
        class: Class,
    ) -> Result<Reply, Refusal> {
        let start = held.ok_or(Refusal::NothingToGet)?;
        let end = start + expected.of(self.data.len() - start)?;
        // ISO/IEC 7816-3 §12.2: a UICC offers the rest. A SIM lets it go.
        let rest = self.data.len() - end;
        self.held = (class == Class::Uicc && rest > 0).then_some(end);
        Ok(Reply { data: start..end, status: self.held.map(|_| Status::new(0x61, rest as u8)) })
    }

    /// No caller has more than 256 bytes.
    #[inline]
    fn set(&mut self, data: &[u8]) {
        self.data.clear();
        self.data.extend_from_slice(data).ok();
    }
}
