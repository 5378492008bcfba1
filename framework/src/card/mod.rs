//! The card: it decodes an APDU, carries it out, and chooses the status word.

mod access;
mod applets;
mod envelope;
mod issuer;
mod messages;
mod persistence;
mod proactive;
mod remote;
mod reply;
mod secured;

use alloc::{boxed::Box, rc::Rc, vec::Vec};
use core::fmt;

use stkit_api::files::SimViewError;
use stkit_api::host::RawEnvelope;
use stkit_api::wire::apdu::{Apdu, Class, Instruction, Status};
use stkit_api::{Event, MeProfile};

use crate::Observation;
use crate::reassembly::Reassembly;
use crate::refusal::Refusal;
use crate::request::{self, Expected, FileRequest, Manner, Request, StatusData};
use crate::runtime::Runtime;
use access::Access;
use persistence::Store;
use proactive::Session;
use reply::{Outgoing, Reply};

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
///
/// ```
/// use stkit_framework::Card;
///
/// let mut card = Card::new();
/// let response = card.transmit(&[0xA0, 0xA4, 0x00, 0x00, 0x02, 0x2F, 0xE2]); // SELECT EF_ICCID
/// assert_eq!(response.to_vec(), [0x9F, 0x0F]);
/// ```
pub struct Card {
    runtime: Rc<Runtime>,
    session: Session,
    /// Kept from one envelope to the next, to spare an allocation.
    envelope: Rc<RawEnvelope>,
    out: Outgoing,
    /// The terminal's place among the files.
    access: Access,
    parts: Reassembly,
    store: Option<Box<Store>>,
    /// No APDU has come since the last reset.
    is_fresh: bool,
    /// It is known to be neither fresh nor stored.
    is_plain: bool,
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

impl Card {
    /// The default card, with no applets.
    pub fn new() -> Self {
        Self {
            runtime: Rc::default(),
            session: Session::default(),
            envelope: Rc::new(RawEnvelope { tag: 0, list: Vec::with_capacity(32) }),
            out: Outgoing::default(),
            access: Access::default(),
            parts: Reassembly::default(),
            store: None,
            is_fresh: true,
            is_plain: false,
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
    /// Files, counters, and the applets' state and registrations are kept. The terminal's profile,
    /// verified codes, channels, declared services, transient data, the parts of messages and any
    /// proactive session are lost.
    pub fn reset(&mut self) -> &'static [u8] {
        self.end_session();
        self.runtime.profile.take();
        self.runtime.registry.borrow_mut().reset();
        self.clear_transient_data();
        (self.access, self.parts) = Default::default();
        (self.out.held, self.is_fresh, self.is_plain) = (None, true, false);
        self.atr()
    }

    /// Carries out a command APDU. One that is malformed or out of turn changes nothing.
    #[inline]
    pub fn transmit(&mut self, apdu: &[u8]) -> Response<'_> {
        // The instructions that a phone sends most each get their own copy of `answer`, from which
        // the compiler drops all that is about the others.
        use Instruction as I;
        match apdu.get(1).copied().map(I) {
            _ if !self.is_plain => self.reply_with_care(apdu),
            Some(I::ENVELOPE) => self.reply_to::<{ I::ENVELOPE.0 }>(apdu),
            Some(I::FETCH) => self.reply_to::<{ I::FETCH.0 }>(apdu),
            Some(I::TERMINAL_RESPONSE) => self.reply_to::<{ I::TERMINAL_RESPONSE.0 }>(apdu),
            Some(I::STATUS) => self.reply_to::<{ I::STATUS.0 }>(apdu),
            Some(I::SELECT) => self.reply_to::<{ I::SELECT.0 }>(apdu),
            Some(I::READ_BINARY) => self.reply_to::<{ I::READ_BINARY.0 }>(apdu),
            _ => self.reply_with_care(apdu),
        }
    }

    #[inline(never)]
    fn reply_to<const INSTRUCTION: u8>(&mut self, apdu: &[u8]) -> Response<'_> {
        let answer = self.answer(Instruction(INSTRUCTION), apdu);
        self.finish(answer, apdu)
    }

    #[inline(never)]
    fn reply_with_care(&mut self, apdu: &[u8]) -> Response<'_> {
        let answer = self.answer_with_care(apdu);
        self.finish(answer, apdu)
    }

    #[inline(always)]
    fn finish(&mut self, answer: Result<Reply, Refusal>, apdu: &[u8]) -> Response<'_> {
        let reply = match answer {
            Ok(reply) if reply.status() == Status::OK => reply.ending(self.normal_ending()),
            Ok(reply) => reply,
            Err(refusal) => Reply::EMPTY.ending(refusal.status(request::class_of(apdu))),
        };
        Response { data: self.out.of(reply), status: reply.status() }
    }

    /// Any APDU: also the first after a reset (TRG-10), and one that has to be saved (IMG-1, IMG-2).
    fn answer_with_care(&mut self, apdu: &[u8]) -> Result<Reply, Refusal> {
        if self.is_fresh {
            request::check(apdu)?;
            self.is_fresh = false;
            self.announce(Event::FirstCommandAfterSelect);
        }
        self.is_plain = self.store.is_none();
        let before = self.store.is_some().then(|| (self.access, self.parts.clone()));
        let reply = self.answer(request::instruction_of(apdu)?, apdu);
        self.save().map_err(|_| {
            ((self.access, self.parts), self.out.held) = (before.unwrap_or_default(), None);
            SimViewError::MemoryProblem
        })?;
        reply
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn answer(&mut self, instruction: Instruction, apdu: &[u8]) -> Result<Reply, Refusal> {
        let (request, manner) = request::decode_as(instruction, apdu)?;
        let held = self.out.held.take();
        let reply = match request {
            Request::Envelope(envelope) => self.envelope(envelope, manner),
            Request::Fetch(expected) => self.fetch(expected),
            Request::TerminalResponse(list) => self.terminal_response(list),
            Request::TerminalProfile(profile) => Ok(self.terminal_profile(profile)),
            Request::TerminalCapability => Ok(Reply::EMPTY),
            Request::Status(wanted, expected) => self.status(wanted, expected, manner.class),
            Request::File(apdu) => self.file_command(apdu, held, manner),
        };
        // A refused command has not touched the data.
        reply.inspect_err(|_| self.out.held = held)
    }

    /// TRG-8.
    #[inline(always)]
    fn status(
        &mut self,
        wanted: StatusData,
        expected: Expected,
        class: Class,
    ) -> Result<Reply, Refusal> {
        let reply = self.access.status(&self.runtime, &mut self.out, wanted, expected, class)?;
        self.announce(Event::StatusCommand);
        Ok(reply)
    }

    #[inline(always)]
    fn file_command(
        &mut self,
        apdu: Apdu<'_>,
        held: Option<u8>,
        manner: Manner,
    ) -> Result<Reply, Refusal> {
        let request = request::decode_file(&apdu, manner.class)?;
        let reply = self.access.execute(&self.runtime, &mut self.out, held, request, manner)?;
        if let FileRequest::Act(..) = request
            && let Some(record) = self.access.updated.take()
        {
            self.notice_stored_message(record);
        }
        Ok(reply)
    }

    /// TRG-3.
    #[cold]
    fn terminal_profile(&mut self, profile: &[u8]) -> Reply {
        self.runtime.profile.replace(MeProfile::new(profile));
        self.runtime.registry.borrow_mut().announce_anew();
        self.announce(Event::ProfileDownload);
        Reply::EMPTY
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
        self.runtime.registry.borrow().drop_frames();
    }
}

impl fmt::Debug for Card {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Card").field("applets", &self.applets()).finish_non_exhaustive()
    }
}
