//! Remote file management, in the compact format (GSM 03.48 §7, TS 102 226 §5.1).

use alloc::vec::Vec;

use stkit_api::wire::apdu::{Class, Instruction};

use super::access::Access;
use super::reply::{Outgoing, Reply};
use crate::files::Rights;
use crate::refusal::Refusal;
use crate::request::{self, Request};
use crate::runtime::Runtime;

pub(super) const KEY_SETS: [u8; 2] = [1, 2];

/// SEC-6: runs commands up to the first that fails. Returns their count, and the last status word and
/// data.
pub(super) fn run(runtime: &Runtime, class: Class, mut script: &[u8]) -> Vec<u8> {
    let (mut access, mut out) =
        (Access { verified: Rights::FULL, ..Access::default() }, Outgoing::default());
    let (mut count, mut last) = (0u8, Ok(Reply::EMPTY));
    while last.is_ok() && !script.is_empty() {
        count = count.saturating_add(1);
        last = next_command(&mut script).and_then(|apdu| {
            if request::class_of(apdu) != class {
                return Err(Refusal::UNKNOWN_CLASS);
            }
            let (Request::File(apdu), manner) = request::decode(apdu)? else {
                return Err(Refusal::UNKNOWN_INSTRUCTION);
            };
            let held = out.held.take();
            access.execute(runtime, &mut out, held, request::decode_file(&apdu, class)?, manner)
        });
    }
    let reply = last.unwrap_or_else(|refusal| Reply::EMPTY.ending(refusal.status(class)));
    [&[count][..], &reply.status().bytes(), out.of(reply)].concat()
}

/// P3 counts the data that follows, except in a command that returns data.
fn next_command<'a>(script: &mut &'a [u8]) -> Result<&'a [u8], Refusal> {
    use Instruction as I;
    let [_, instruction, _, _, p3, ..] = **script else { return Err(Refusal::WRONG_LENGTH) };
    let has_data = !matches!(I(instruction), I::READ_BINARY | I::READ_RECORD | I::GET_RESPONSE);
    script.split_off(..5 + if has_data { p3.into() } else { 0 }).ok_or(Refusal::WRONG_LENGTH)
}
