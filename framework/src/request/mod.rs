//! An APDU, decoded. Whatever can be checked without the card's state is checked here.

mod files;
mod length;

use stkit_api::wire::apdu::{Apdu, Class, Instruction};

use crate::refusal::Refusal;
pub(crate) use files::{FileAction, FileRequest, decode_file};
pub(crate) use length::Expected;
use length::{data, expected};

/// What STATUS returns (TS 102 221 §11.1.2.2).
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum StatusData {
    Directory,
    ApplicationName,
    Nothing,
}

#[derive(Clone, Copy)]
pub(crate) enum Request<'a> {
    TerminalProfile(&'a [u8]),
    Envelope(&'a [u8]),
    Fetch(Expected),
    TerminalResponse(&'a [u8]),
    TerminalCapability,
    Status(StatusData, Expected),
    /// Any other, for [`decode_file`].
    File(Apdu<'a>),
}

/// How the answer to an APDU has to be given.
#[derive(Clone, Copy)]
pub(crate) struct Manner {
    pub class: Class,
    /// The APDU has both data and Le, so response data need not wait for GET RESPONSE.
    pub direct: bool,
}

#[inline]
pub(crate) fn class_of(apdu: &[u8]) -> Class {
    if apdu.first() == Some(&0xA0) { Class::Sim } else { Class::Uicc }
}

pub(crate) fn decode(bytes: &[u8]) -> Result<(Request<'_>, Manner), Refusal> {
    decode_as(instruction_of(bytes)?, bytes)
}

pub(crate) fn instruction_of(apdu: &[u8]) -> Result<Instruction, Refusal> {
    apdu.get(1).copied().map(Instruction).ok_or(Refusal::WRONG_LENGTH)
}

/// `instruction` is the APDU's own, which the caller may know as a constant.
#[inline(always)]
pub(crate) fn decode_as(
    instruction: Instruction,
    bytes: &[u8],
) -> Result<(Request<'_>, Manner), Refusal> {
    use Instruction as I;

    let class = class_of(bytes);
    let apdu = Apdu { instruction, ..Apdu::parse(bytes).ok_or(Refusal::WRONG_LENGTH)? };
    if apdu.class != class.byte(apdu.instruction) {
        return Err(wrong_class(apdu.class, apdu.instruction));
    }
    let request = match (apdu.instruction, apdu.p1, apdu.p2) {
        (I::ENVELOPE, 0, 0) => Request::Envelope(data(&apdu)?),
        (I::FETCH, 0, 0) => Request::Fetch(expected(&apdu)?),
        (I::TERMINAL_RESPONSE, 0, 0) => Request::TerminalResponse(data(&apdu)?),
        (I::TERMINAL_PROFILE, 0, 0) => Request::TerminalProfile(data(&apdu)?),
        (I::TERMINAL_CAPABILITY, 0, 0) if class == Class::Uicc => {
            data(&apdu).map(|_| Request::TerminalCapability)?
        }
        (I::STATUS, p1, p2) => Request::Status(status_data(class, p1, p2)?, expected(&apdu)?),
        (I::ENVELOPE | I::FETCH | I::TERMINAL_RESPONSE | I::TERMINAL_PROFILE, ..) => {
            return Err(Refusal::WRONG_PARAMETERS);
        }
        _ => Request::File(apdu),
    };
    Ok((request, Manner { class, direct: class == Class::Uicc && apdu.expected.is_some() }))
}

/// APD-1: whether the card would refuse it in any state.
pub(crate) fn check(bytes: &[u8]) -> Result<(), Refusal> {
    match decode(bytes)? {
        (Request::File(apdu), manner) => decode_file(&apdu, manner.class).map(drop),
        _ => Ok(()),
    }
}

#[cold]
fn wrong_class(class: u8, instruction: Instruction) -> Refusal {
    match class & 0x7F {
        0x00 if instruction.name().is_none() => Refusal::UNKNOWN_INSTRUCTION,
        0x01..=0x03 | 0x40..=0x4F => Refusal::LOGICAL_CHANNEL,
        _ => Refusal::UNKNOWN_CLASS,
    }
}

#[inline]
fn status_data(class: Class, p1: u8, p2: u8) -> Result<StatusData, Refusal> {
    match (class, p1, p2) {
        (Class::Sim, 0, 0) | (Class::Uicc, ..=2, 0x00) => Ok(StatusData::Directory),
        (Class::Uicc, ..=2, 0x01) => Ok(StatusData::ApplicationName),
        (Class::Uicc, ..=2, 0x0C) => Ok(StatusData::Nothing),
        _ => Err(Refusal::WRONG_PARAMETERS),
    }
}
