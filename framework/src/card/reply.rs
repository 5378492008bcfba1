//! Response data, and how it gets to the terminal (APD-4 to APD-6).

use stkit_api::wire::apdu::{Class, Status};

use crate::refusal::Refusal;
use crate::request::{Expected, Manner};

/// How many bytes of the [`Outgoing`] data an APDU returns, and its status word. It is one number, so
/// that a `Result` of it and a [`Refusal`] is passed in registers.
#[derive(Clone, Copy)]
pub(super) struct Reply(u32);

impl Reply {
    pub(super) const EMPTY: Self = Self::of(0);

    /// With the normal ending, which becomes `91 xx` if a command waits.
    pub(super) const fn of(len: usize) -> Self {
        Self((len as u32) << 16).ending(Status::OK)
    }

    pub(super) const fn ending(self, status: Status) -> Self {
        Self(self.0 & !0xFFFF | status.0 as u32)
    }

    pub(super) const fn status(self) -> Status {
        Status(self.0 as u16)
    }
}

/// The response data of the last APDU.
#[derive(Default)]
pub(super) struct Outgoing {
    pub data: heapless::Vec<u8, 256>,
    /// Where the part of `data` starts that waits for GET RESPONSE.
    pub held: Option<u8>,
}

impl Outgoing {
    /// Returns as much of `data` as the terminal asks for.
    #[inline(always)]
    pub(super) fn give(&mut self, data: &[u8], expected: Expected) -> Result<Reply, Refusal> {
        let len = expected.of(data.len())?;
        self.set(&data[..len]);
        Ok(Reply::of(len))
    }

    /// Returns the data of a command that also had some: at once if the APDU has room for that,
    /// and else through GET RESPONSE.
    #[inline(always)]
    pub(super) fn offer(&mut self, data: &[u8], manner: Manner) -> Reply {
        self.set(data);
        if manner.direct || data.is_empty() {
            return Reply::of(self.data.len());
        }
        self.held = Some(0);
        let sw1 = if manner.class == Class::Sim { 0x9F } else { 0x61 };
        Reply::EMPTY.ending(Status::new(sw1, data.len() as u8))
    }

    /// `held` is what the APDU before this one left.
    pub(super) fn get_response(
        &mut self,
        held: Option<u8>,
        expected: Expected,
        class: Class,
    ) -> Result<Reply, Refusal> {
        let start = usize::from(held.ok_or(Refusal::NOTHING_TO_GET)?);
        let len = expected.of(self.data.len() - start)?;
        self.data.drain(..start);
        // ISO/IEC 7816-3 §12.2: a UICC offers the rest. A SIM lets it go.
        let rest = self.data.len() - len;
        self.held = (class == Class::Uicc && rest > 0).then_some(len as u8);
        Ok(Reply::of(len).ending(self.held.map_or(Status::OK, |_| Status::new(0x61, rest as u8))))
    }

    #[inline]
    pub(super) fn of(&self, reply: Reply) -> &[u8] {
        &self.data[..(reply.0 >> 16) as usize]
    }

    /// No caller has more than 256 bytes.
    #[inline(always)]
    pub(super) fn set(&mut self, data: &[u8]) {
        self.data.clear();
        self.data.extend_from_slice(data).ok();
    }
}
