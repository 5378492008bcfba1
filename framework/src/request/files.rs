//! The commands for files and codes (GSM 11.11 §9.2, TS 102 221 §11.1).

use stkit_api::files::{Record, Seek};
use stkit_api::wire::apdu::{Apdu, Class, Instruction as I};
use stkit_api::wire::object::FileId;

use super::length::{Expected, data, expected};
use crate::files::{Code, CodeAction, Selector};
use crate::refusal::Refusal;

#[derive(Clone, Copy)]
pub(crate) enum FileRequest<'a> {
    Select {
        selector: Selector<'a>,
        wants_header: bool,
    },
    ReadBinary {
        file: Option<Selector<'a>>,
        offset: usize,
        expected: Expected,
    },
    /// Any other action on the current file, or on one that is selected first.
    Act(Option<Selector<'a>>, FileAction<'a>),
    Code(Code, CodeAction<'a>),
    GetResponse(Expected),
}

#[derive(Clone, Copy)]
pub(crate) enum FileAction<'a> {
    UpdateBinary(usize, &'a [u8]),
    ReadRecord(Record, Expected),
    UpdateRecord(Record, &'a [u8]),
    Seek { from: Seek, pattern: &'a [u8], wants_number: bool },
    Search { start: Record, forward: bool, pattern: &'a [u8] },
    Increase(&'a [u8]),
    SetInvalidated(bool),
}

#[inline(always)]
pub(crate) fn decode_file<'a>(apdu: &Apdu<'a>, class: Class) -> Result<FileRequest<'a>, Refusal> {
    use FileAction as A;
    let (&Apdu { instruction, p1, p2, .. }, is_uicc) = (apdu, class == Class::Uicc);
    let (selector, action) = match instruction {
        I::GET_RESPONSE if (p1, p2) == (0, 0) => {
            return expected(apdu).map(FileRequest::GetResponse);
        }
        I::SELECT => {
            let (selector, wants_header) = match (is_uicc, p1, p2) {
                (false, 0, 0) => (Selector::Id(file_id(apdu)?), true),
                (true, _, 0x00 | 0x04 | 0x0C) => (selector(apdu)?, p2 != 0x0C),
                // The end of an application's session.
                (true, 0x04, 0x44 | 0x4C) => (Selector::Id(FileId::MF), false),
                _ => return Err(Refusal::WRONG_PARAMETERS),
            };
            return Ok(FileRequest::Select { selector, wants_header });
        }
        I::READ_BINARY | I::UPDATE_BINARY => {
            let (selector, offset) = match p1 {
                0x80.. if is_uicc => (short(p1 - 0x80)?, p2.into()),
                _ => (None, u16::from_be_bytes([p1, p2]).into()),
            };
            if instruction == I::READ_BINARY {
                return Ok(FileRequest::ReadBinary {
                    file: selector,
                    offset,
                    expected: expected(apdu)?,
                });
            }
            (selector, A::UpdateBinary(offset, data(apdu)?))
        }
        I::READ_RECORD | I::UPDATE_RECORD => {
            let (selector, mode) = if is_uicc { (short(p2 >> 3)?, p2 & 7) } else { (None, p2) };
            let record = match mode {
                2 => Record::Next,
                3 => Record::Previous,
                4 => Record::Number(p1),
                _ => return Err(Refusal::WRONG_PARAMETERS),
            };
            match instruction {
                I::READ_RECORD => (selector, A::ReadRecord(record, expected(apdu)?)),
                _ => (selector, A::UpdateRecord(record, data(apdu)?)),
            }
        }
        I::SEEK if is_uicc && matches!(p2 & 7, 4 | 5) => {
            let (start, forward) = (Record::Number(p1), p2 & 7 == 4);
            (short(p2 >> 3)?, A::Search { start, forward, pattern: data(apdu)? })
        }
        I::SEEK if !is_uicc && p1 == 0 && p2 & !0x13 == 0 => {
            let from = [Seek::First, Seek::Last, Seek::Next, Seek::Previous][usize::from(p2 & 3)];
            (None, A::Seek { from, pattern: data(apdu)?, wants_number: p2 & 0x10 != 0 })
        }
        I::INCREASE => match (is_uicc, p1, p2, apdu.data.len()) {
            (false, 0, 0, 3) | (true, 0, 0, 1..128) => (None, A::Increase(apdu.data)),
            (true, 0x81.., 0, 1..128) => (short(p1 - 0x80)?, A::Increase(apdu.data)),
            (_, 0, 0, _) => return Err(Refusal::WRONG_LENGTH),
            _ => return Err(Refusal::WRONG_PARAMETERS),
        },
        I::INVALIDATE | I::REHABILITATE
            if p2 == 0 && (p1 == 0 || is_uicc && matches!(p1, 8 | 9)) =>
        {
            let selector = match (is_uicc, apdu.data) {
                (true, [_, ..]) => Some(selector(apdu)?),
                _ if p1 == 0 && expected(apdu)? == Expected::All => None,
                _ => return Err(Refusal::WRONG_LENGTH),
            };
            (selector, A::SetInvalidated(instruction == I::INVALIDATE))
        }
        I::VERIFY_CHV | I::CHANGE_CHV | I::DISABLE_CHV | I::ENABLE_CHV | I::UNBLOCK_CHV => {
            return code_request(*apdu, class);
        }
        I::GET_RESPONSE | I::SEEK | I::INVALIDATE | I::REHABILITATE => {
            return Err(Refusal::WRONG_PARAMETERS);
        }
        // AUTHENTICATE too: the card has no algorithm for it.
        _ => return Err(Refusal::UNKNOWN_INSTRUCTION),
    };
    Ok(FileRequest::Act(selector, action))
}

#[inline]
fn file_id(apdu: &Apdu<'_>) -> Result<FileId, Refusal> {
    apdu.data.try_into().map(|id| FileId(u16::from_be_bytes(id))).map_err(|_| Refusal::WRONG_LENGTH)
}

/// TS 102 221 §11.1.1.2.
#[inline(always)]
fn selector<'a>(apdu: &Apdu<'a>) -> Result<Selector<'a>, Refusal> {
    Ok(match (apdu.p1, apdu.data.as_chunks()) {
        (0x00, ([], [])) => Selector::Id(FileId::MF),
        (0x00, _) => Selector::Id(file_id(apdu)?),
        (0x01, _) => Selector::ChildDirectory(file_id(apdu)?),
        (0x03, ([], [])) => Selector::Parent,
        (0x04, _) => Selector::Application(data(apdu)?),
        (0x08 | 0x09, (steps @ [_, ..], [])) => {
            Selector::Path { from_root: apdu.p1 == 0x08, steps }
        }
        (0x03 | 0x08 | 0x09, _) => return Err(Refusal::WRONG_LENGTH),
        _ => return Err(Refusal::WRONG_PARAMETERS),
    })
}

/// Zero stands for the current file.
fn short(id: u8) -> Result<Option<Selector<'static>>, Refusal> {
    if id > 30 {
        Err(Refusal::WRONG_PARAMETERS)
    } else {
        Ok((id > 0).then_some(Selector::Short(id)))
    }
}

#[cold]
fn code_request<'a>(apdu: Apdu<'a>, class: Class) -> Result<FileRequest<'a>, Refusal> {
    let code = match (class, apdu.instruction, apdu.p1, apdu.p2) {
        (_, _, 1.., _) => return Err(Refusal::WRONG_PARAMETERS),
        (Class::Sim, I::UNBLOCK_CHV, _, 0x00) | (_, _, _, 0x01) => Code::Chv1,
        (_, I::DISABLE_CHV | I::ENABLE_CHV, ..) => return Err(Refusal::UNKNOWN_CODE),
        (Class::Sim, _, _, 0x02) | (Class::Uicc, _, _, 0x81) => Code::Chv2,
        (_, _, _, 0x0A) => Code::Adm,
        _ => return Err(Refusal::UNKNOWN_CODE),
    };
    let unblocking = code.unblocked_by().ok_or(Refusal::UNKNOWN_CODE);
    let (code, action) = match (apdu.instruction, apdu.data.as_chunks()) {
        // TS 102 221 §11.1.9.1.2.
        (I::VERIFY_CHV, ([], [])) if class == Class::Uicc => (code, CodeAction::CountAttempts),
        (I::UNBLOCK_CHV, ([], [])) if class == Class::Uicc => {
            (unblocking?, CodeAction::CountAttempts)
        }
        (I::VERIFY_CHV, ([digits], [])) => (code, CodeAction::Verify(digits)),
        (I::CHANGE_CHV, ([old, new], [])) => (code, CodeAction::Change { old, new }),
        (I::DISABLE_CHV, ([digits], [])) => (code, CodeAction::SetEnabled(false, digits)),
        (I::ENABLE_CHV, ([digits], [])) => (code, CodeAction::SetEnabled(true, digits)),
        (I::UNBLOCK_CHV, ([digits, new], [])) => {
            (code, CodeAction::Unblock { by: unblocking?, code: digits, new })
        }
        _ => return Err(Refusal::WRONG_LENGTH),
    };
    Ok(FileRequest::Code(code, action))
}
