//! File commands, from the terminal or from remote management.

use stkit_api::files::SimViewError;
use stkit_api::host::{Cursor, FileOperation as Op};
use stkit_api::wire::apdu::{Class, Status};

use super::reply::{Outgoing, Reply};
use crate::files::{Files, Rights, Selector};
use crate::refusal::Refusal;
use crate::request::{Expected, FileAction, FileRequest, Manner, StatusData};
use crate::runtime::Runtime;

/// One party's place among the files, and the codes that it has presented.
#[derive(Clone, Copy, Default)]
pub(super) struct Access {
    pub at: Cursor,
    pub verified: Rights,
    /// The record that the last command updated.
    pub updated: Option<u8>,
}

impl Access {
    /// `held` is the response data that the APDU before this one left.
    #[inline(always)]
    pub(super) fn execute(
        &mut self,
        runtime: &Runtime,
        out: &mut Outgoing,
        held: Option<u8>,
        request: FileRequest<'_>,
        manner: Manner,
    ) -> Result<Reply, Refusal> {
        match request {
            FileRequest::GetResponse(expected) => out.get_response(held, expected, manner.class),
            FileRequest::Code(code, action) => runtime
                .files
                .borrow_mut()
                .codes
                .execute(code, action, &mut self.verified)
                .map(|()| Reply::EMPTY),
            FileRequest::Select { selector, wants_header } => {
                self.select(&runtime.files.borrow(), out, selector, wants_header, manner)
            }
            FileRequest::ReadBinary { file, offset, expected } => {
                self.read_binary(&runtime.files.borrow(), out, file, offset, expected)
            }
            FileRequest::Act(selector, action) => {
                // On a copy, so that a command that fails moves nothing.
                let mut at = selector
                    .map_or(Ok(self.at), |to| runtime.files.borrow().select(self.at, to))?;
                self.act(runtime, out, &mut at, action, manner).inspect(|_| self.at = at)
            }
        }
    }

    #[inline(always)]
    fn select(
        &mut self,
        files: &Files,
        out: &mut Outgoing,
        selector: Selector<'_>,
        wants_header: bool,
        manner: Manner,
    ) -> Result<Reply, Refusal> {
        self.at = files.select(self.at, selector)?;
        let place = self.at.file.unwrap_or(self.at.directory);
        let reply = match manner.class {
            Class::Sim => {
                return Ok(files.with_sim_header(place, |header| out.offer(header, manner)));
            }
            Class::Uicc if wants_header => out.offer(&files.uicc_header(place), manner),
            Class::Uicc => Reply::EMPTY,
        };
        // TS 102 221 §11.1.1.2.
        Ok(if files.is_invalidated(place) { reply.ending(Status(0x6283)) } else { reply })
    }

    #[inline(always)]
    fn read_binary(
        &mut self,
        files: &Files,
        out: &mut Outgoing,
        file: Option<Selector<'_>>,
        offset: usize,
        expected: Expected,
    ) -> Result<Reply, Refusal> {
        let at = match file {
            Some(to) => files.select(self.at, to)?,
            None => self.at,
        };
        let rest = files
            .binary(files.codes.rights(self.verified), at)?
            .get(offset..)
            .filter(|rest| !rest.is_empty());
        out.give(rest.ok_or(SimViewError::OutOfFileBoundaries)?, expected).inspect(|_| self.at = at)
    }

    #[inline(never)]
    fn act(
        &mut self,
        runtime: &Runtime,
        out: &mut Outgoing,
        at: &mut Cursor,
        action: FileAction<'_>,
        manner: Manner,
    ) -> Result<Reply, Refusal> {
        let files = || runtime.files.borrow();
        let rights = files().codes.rights(self.verified);
        let operation = match action {
            FileAction::ReadRecord(record, expected) => {
                let files = files();
                let record = files.record(rights, at, record)?;
                return out.give(record, expected.whole(record.len())?);
            }
            FileAction::UpdateBinary(offset, data) => Op::UpdateBinary { offset, data },
            FileAction::UpdateRecord(record, data) => {
                // The other checks come first: they are made as the file is opened.
                let is_whole = files().record_len(*at).is_none_or(|len| len == data.len());
                let offset = if is_whole { 0 } else { usize::MAX };
                let number =
                    runtime.operate_with(rights, at, Op::UpdateRecord { record, offset, data })?;
                self.updated = Some(number as u8);
                return Ok(Reply::EMPTY);
            }
            FileAction::Seek { from, pattern, wants_number } => {
                let number = runtime.operate_with(rights, at, Op::Seek { from, pattern })? as u8;
                return Ok(out.offer(wants_number.then_some(number).as_slice(), manner));
            }
            FileAction::Search { start, forward, pattern } => {
                return Ok(out.offer(&files().search(rights, at, start, forward, pattern)?, manner));
            }
            FileAction::Increase(by) => {
                // The response has the sum, and then what was added.
                let mut into = [0; 256];
                let len = runtime.operate_with(
                    rights,
                    at,
                    Op::Increase { by, into: &mut into[by.len()..] },
                )?;
                return Ok(out.offer(&[&into[by.len()..][..len], by].concat(), manner));
            }
            FileAction::SetInvalidated(invalidated) => Op::SetInvalidated(invalidated),
        };
        runtime.operate_with(rights, at, operation)?;
        Ok(Reply::EMPTY)
    }

    /// The data of STATUS.
    #[inline]
    pub(super) fn status(
        &self,
        runtime: &Runtime,
        out: &mut Outgoing,
        wanted: StatusData,
        expected: Expected,
        class: Class,
    ) -> Result<Reply, Refusal> {
        let (files, directory) = (|| runtime.files.borrow(), self.at.directory);
        match (wanted, class) {
            (StatusData::Nothing, _) => out.give(&[], expected),
            (StatusData::ApplicationName, _) => out
                .give(&files().application_name(directory).ok_or(Refusal::OUT_OF_TURN)?, expected),
            (_, Class::Sim) => {
                files().with_sim_header(directory, |header| out.give(header, expected))
            }
            (_, Class::Uicc) => out.give(&files().uicc_header(directory), expected),
        }
    }
}
