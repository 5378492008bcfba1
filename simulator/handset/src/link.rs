//! The way to a card, with the chores of T=0 (TS 102 221 §7.3.1.1).

use std::time::Duration;

use stkit_api::wire::EncodeError;
use stkit_api::wire::apdu::{Apdu, Class, Instruction, Status};

use crate::{Activity, Error, Exchange, Result};

/// A card, emulated or physical.
pub trait Port {
    /// Resets the card, and returns its answer to that.
    fn reset(&mut self) -> Result<Vec<u8>>;

    /// Sends a command APDU, and returns the response data and the status word.
    fn transmit(&mut self, apdu: &[u8]) -> Result<Vec<u8>>;
}

impl<P: Port + ?Sized> Port for Box<P> {
    fn reset(&mut self) -> Result<Vec<u8>> {
        P::reset(self)
    }

    fn transmit(&mut self, apdu: &[u8]) -> Result<Vec<u8>> {
        P::transmit(self, apdu)
    }
}

/// A response, once all its data has been collected.
pub(crate) struct Reply {
    pub data: Vec<u8>,
    pub status: Status,
    /// The data came with `9E xx` or a warning.
    pub is_negative: bool,
}

/// More than a card needs to hand over the longest response.
const MAX_GET_RESPONSES: usize = 16;

pub(crate) type Observer = Box<dyn FnMut(Duration, Activity)>;

pub(crate) struct Link {
    port: Box<dyn Port>,
    pub class: Class,
    /// The size of the command that the card has announced with `91 xx`.
    pub announced: Option<u8>,
    /// The virtual time since the handset was made.
    pub now: Duration,
    pub observer: Option<Observer>,
}

impl Link {
    pub(crate) fn new(port: Box<dyn Port>) -> Self {
        Self { port, class: Class::Uicc, announced: None, now: Duration::ZERO, observer: None }
    }

    pub(crate) fn note(&mut self, activity: Activity) {
        if let Some(observer) = &mut self.observer {
            observer(self.now, activity);
        }
    }

    pub(crate) fn reset(&mut self) -> Result<()> {
        self.announced = None;
        let atr = self.port.reset()?;
        self.note(Activity::Reset(atr));
        Ok(())
    }

    /// One APDU and its response, as they are.
    pub(crate) fn transmit(&mut self, command: &[u8]) -> Result<(Vec<u8>, Status)> {
        let response = self.port.transmit(command)?;
        let (data, status) = Status::split(&response)
            .ok_or_else(|| Error::Port("its response has no status word".into()))?;
        if let [0x91, len] = status.bytes() {
            self.announced = Some(len);
        }
        self.note(Activity::Exchange(Exchange::new(command, data, status)));
        Ok((data.to_vec(), status))
    }

    /// An APDU of the card's class, to be filled in.
    pub(crate) fn apdu(&self, instruction: Instruction) -> Apdu<'static> {
        Apdu::new(self.class, instruction)
    }

    /// Sends an instruction with data and no parameters.
    pub(crate) fn put(&mut self, instruction: Instruction, data: &[u8]) -> Result<Reply> {
        self.exchange(Apdu { data, ..self.apdu(instruction) })
    }

    /// Sends an APDU, and collects its response data.
    pub(crate) fn exchange(&mut self, apdu: Apdu<'_>) -> Result<Reply> {
        let (mut data, mut status) = self.with_right_length(apdu)?;
        let is_negative = match status.bytes() {
            [0x9E, _] => true,
            [0x62 | 0x63, _] => apdu.instruction == Instruction::ENVELOPE,
            _ => false,
        };
        for round in 0..MAX_GET_RESPONSES {
            let len = match status.bytes() {
                [0x61 | 0x9E | 0x9F, len] => len,
                _ if is_negative && round == 0 => 0,
                _ => break,
            };
            let get = Apdu { expected: Some(len), ..self.apdu(Instruction::GET_RESPONSE) };
            let (more, next) = self.with_right_length(get)?;
            data.extend(more);
            status = next;
        }
        Ok(Reply { data, status, is_negative })
    }

    fn with_right_length(&mut self, apdu: Apdu<'_>) -> Result<(Vec<u8>, Status)> {
        let bytes = |apdu: Apdu<'_>| apdu.to_bytes().ok_or(EncodeError::TooLong { limit: 255 });
        let (data, status) = self.transmit(&bytes(apdu)?)?;
        match status.bytes() {
            [0x6C, len] | [0x67, len @ 1..=0xFF] if apdu.data.is_empty() => {
                self.transmit(&bytes(Apdu { expected: Some(len), ..apdu })?)
            }
            _ => Ok((data, status)),
        }
    }
}

impl Reply {
    /// The data, unless the card refused the instruction.
    pub(crate) fn accepted(self, instruction: Instruction) -> Result<Vec<u8>> {
        if self.status.is_ok() || self.is_negative {
            Ok(self.data)
        } else {
            Err(Error::Status(instruction, self.status))
        }
    }
}
