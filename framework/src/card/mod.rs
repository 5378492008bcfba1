//! The card: it decodes an APDU, carries it out, and chooses the status word.

mod applets;
mod envelope;
mod proactive;

use alloc::{boxed::Box, rc::Rc, vec::Vec};
use core::fmt;

use stkit_api::host::RawEnvelope;
use stkit_api::wire::apdu::{Class, Status};
use stkit_api::{Event, MeProfile};

use crate::Observation;
use crate::refusal::Refusal;
use crate::request::{self, Expected, Manner, Request, StatusData};
use crate::runtime::Runtime;
use proactive::Session;

/// T=0 only; classes A, B and C (5, 3 and 1.8 V); and "stkit" in the historical bytes.
const ATR: [u8; 20] = {
    let mut atr = *b"\x3B\x9D\x96\x80\x1F\xC7\x80\x31\xE0\x73\xFE\x21\x00\x65stkit\x00";
    let mut i = 1;
    while i < 19 {
        atr[19] ^= atr[i];
        i += 1;
    }
    atr
};

/// An emulated card. It is powered from the start.
///
/// A card stays on the thread that made it, so that applets need not be `Send`.
pub struct Card {
    runtime: Rc<Runtime>,
    session: Session,
    /// Kept from one envelope to the next, to spare an allocation.
    envelope: Rc<RawEnvelope>,
    /// The response data of the last APDU.
    data: heapless::Vec<u8, 256>,
    /// Where the part of `data` starts that waits for GET RESPONSE.
    held: Option<usize>,
    /// No APDU has come since the last reset.
    is_fresh: bool,
}

/// A response APDU.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Response<'a> {
    /// The data.
    pub data: &'a [u8],
    /// The status word.
    pub status: Status,
}

impl Response<'_> {
    /// The data and then the status word.
    pub fn to_vec(self) -> Vec<u8> {
        [self.data, &self.status.bytes()].concat()
    }
}

/// Which part of the card's `data` an APDU returns, and how it ends.
struct Reply {
    data: core::ops::Range<usize>,
    /// `None` is the normal ending: `90 00`, or `91 xx` if a command waits.
    status: Option<Status>,
}

impl Reply {
    const EMPTY: Self = Self::of(0);

    const fn of(len: usize) -> Self {
        Self { data: 0..len, status: None }
    }

    const fn status(status: Status) -> Self {
        Self { data: 0..0, status: Some(status) }
    }
}

impl Card {
    /// The default card, with no applets.
    pub fn new() -> Self {
        Self {
            runtime: Rc::default(),
            session: Session::default(),
            envelope: Rc::new(RawEnvelope { tag: 0, list: Vec::with_capacity(255) }),
            data: heapless::Vec::new(),
            held: None,
            is_fresh: true,
        }
    }

    /// Has the card tell `observer` what it hides from the terminal. Without an observer, none of
    /// that costs anything.
    pub fn observe(&mut self, observer: impl FnMut(Observation) + 'static) {
        self.runtime.observer.replace(Some(Box::new(observer)));
    }

    /// The answer to reset. Asking for it resets nothing.
    pub fn atr(&self) -> &'static [u8] {
        &ATR
    }

    /// Resets the card, and returns the answer to that.
    ///
    /// Applets keep their state and their registrations. The terminal's profile, channels, declared
    /// services, transient data and any proactive session are lost.
    pub fn reset(&mut self) -> &'static [u8] {
        self.end_session();
        self.runtime.profile.take();
        self.runtime.registry.borrow_mut().reset();
        self.clear_transient_data();
        (self.held, self.is_fresh) = (None, true);
        self.atr()
    }

    /// Carries out a command APDU. One that is malformed or out of turn changes nothing.
    pub fn transmit(&mut self, apdu: &[u8]) -> Response<'_> {
        let reply =
            request::decode(apdu).and_then(|(request, manner)| self.execute(request, manner));
        let Reply { data, status } =
            reply.unwrap_or_else(|refusal| Reply::status(refusal.status(request::class_of(apdu))));
        let status = status.unwrap_or_else(|| self.normal_ending());
        Response { data: &self.data[data], status }
    }

    #[inline]
    fn execute(&mut self, request: Request<'_>, manner: Manner) -> Result<Reply, Refusal> {
        // TRG-10.
        if self.is_fresh {
            self.is_fresh = false;
            self.announce(Event::FirstCommandAfterSelect);
        }
        let held = self.held.take();
        let reply = match request {
            Request::Envelope(envelope) => self.envelope(envelope, manner),
            Request::Fetch(expected) => self.fetch(expected),
            Request::TerminalResponse(list) => self.terminal_response(list),
            Request::TerminalProfile(profile) => Ok(self.terminal_profile(profile)),
            Request::GetResponse(expected) => self.get_response(held, expected, manner.class),
            Request::Status(wanted, expected) => self.status(wanted, expected, manner.class),
        };
        // A refused command has not touched the data.
        reply.inspect_err(|_| self.held = held)
    }

    /// TRG-3.
    fn terminal_profile(&mut self, profile: &[u8]) -> Reply {
        self.runtime.profile.replace(MeProfile::new(profile));
        self.runtime.registry.borrow_mut().announce_anew();
        self.announce(Event::ProfileDownload);
        Reply::EMPTY
    }

    /// TRG-8.
    #[inline]
    fn status(
        &mut self,
        wanted: StatusData,
        expected: Expected,
        class: Class,
    ) -> Result<Reply, Refusal> {
        let header: &[u8] = match (wanted, class) {
            (StatusData::Nothing, _) => &[],
            (StatusData::ApplicationName, _) => return Err(Refusal::OutOfTurn),
            (_, Class::Sim) => {
                &[0, 0, 0, 0, 0x3F, 0, 1, 0, 0, 0, 0, 0, 9, 0xB3, 0, 0, 0, 0, 0, 0, 0, 0]
            }
            (_, Class::Uicc) => &[0x62, 0x08, 0x82, 0x02, 0x78, 0x21, 0x83, 0x02, 0x3F, 0x00],
        };
        let len = expected.of(header.len())?;
        self.set_data(header);
        self.announce(Event::StatusCommand);
        Ok(Reply::of(len))
    }

    /// All response data comes from a buffer that is no larger than the card's.
    #[inline]
    fn set_data(&mut self, data: &[u8]) {
        self.data.clear();
        self.data.extend_from_slice(data).ok();
    }

    /// Returns the data of a command that also had some: at once if the APDU has room for that,
    /// and else through GET RESPONSE.
    #[inline]
    fn offer_data(&mut self, manner: Manner) -> Reply {
        if manner.direct || self.data.is_empty() {
            return Reply::of(self.data.len());
        }
        self.held = Some(0);
        let sw1 = if manner.class == Class::Sim { 0x9F } else { 0x61 };
        Reply::status(Status::new(sw1, self.data.len() as u8))
    }

    fn get_response(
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
}

impl Default for Card {
    fn default() -> Self {
        Self::new()
    }
}

impl Drop for Card {
    fn drop(&mut self) {
        self.end_session();
    }
}

impl fmt::Debug for Card {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Card").field("applets", &self.applets()).finish_non_exhaustive()
    }
}
