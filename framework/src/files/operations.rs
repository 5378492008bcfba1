//! Reading and writing, the same for the terminal, for applets and for remote management.

use alloc::vec::Vec;
use core::ops::Range;

use stkit_api::files::{Record, Seek, SimViewError as E};
use stkit_api::host::{Cursor, FileOperation};

use super::{Condition, File, Files, Rights, Selector, Structure};

type Result<T> = core::result::Result<T, E>;

impl Files {
    /// Carries out an operation. One that fails has changed no file, but may have moved `at`.
    pub(crate) fn operate(
        &mut self,
        rights: Rights,
        at: &mut Cursor,
        operation: FileOperation<'_>,
    ) -> Result<usize> {
        use FileOperation as Op;
        match operation {
            Op::Select(id) => *at = self.select(*at, Selector::Id(id))?,
            Op::Header { of_directory, into } => {
                let place = at.file.filter(|_| !of_directory).unwrap_or(at.directory);
                return Ok(self.with_sim_header(place, |header| {
                    into.iter_mut().zip(header).map(|(to, from)| *to = *from).count()
                }));
            }
            Op::ReadBinary { offset, into } => {
                let content = self.binary(rights, *at)?;
                into.copy_from_slice(
                    &content[within(0..content.len(), offset, into.len())
                        .ok_or(E::OutOfFileBoundaries)?],
                );
            }
            Op::UpdateBinary { offset, data } => {
                let (place, file) = self.open(rights, *at, is_transparent, |file| file.update)?;
                let range = within(0..file.content.len(), offset, data.len())
                    .ok_or(E::OutOfFileBoundaries)?;
                self.change(place, |file| file.content.to_mut()[range].copy_from_slice(data));
            }
            Op::ReadRecord { record, offset, into } => {
                let record = self.record(rights, at, record)?;
                into.copy_from_slice(
                    &record[within(0..record.len(), offset, into.len())
                        .ok_or(E::OutOfRecordBoundaries)?],
                );
            }
            Op::UpdateRecord { record, offset, data } => {
                return self.update_record(rights, at, record, offset, data);
            }
            Op::Seek { from, pattern } => return self.seek(rights, at, from, pattern),
            Op::Increase { by, into } => return self.increase(rights, at, by, into),
            Op::SetInvalidated(invalidated) => {
                let place = at.file.ok_or(E::NoEfSelected)?;
                if !rights.meet(self.at(place).invalidate) {
                    return Err(E::AcNotFulfilled);
                }
                if self.at(place).invalidated == invalidated {
                    return Err(E::InvalidationStatusContradiction);
                }
                self.change(place, |file| file.invalidated = invalidated);
            }
        }
        Ok(0)
    }

    /// The current file, if it has the structure for an operation and may be used so.
    #[inline(always)]
    fn open(
        &self,
        rights: Rights,
        at: Cursor,
        suits: fn(Structure) -> bool,
        condition: fn(&File) -> Condition,
    ) -> Result<(u16, &File)> {
        let place = at.file.ok_or(E::NoEfSelected)?;
        match self.at(place) {
            file if !suits(file.structure) => Err(E::FileInconsistent),
            file if !rights.meet(condition(file)) => Err(E::AcNotFulfilled),
            file if file.invalidated => Err(E::InvalidationStatusContradiction),
            file => Ok((place, file)),
        }
    }

    /// All of the current file, which is transparent.
    #[inline(always)]
    pub(crate) fn binary(&self, rights: Rights, at: Cursor) -> Result<&[u8]> {
        Ok(&self.open(rights, at, is_transparent, |file| file.read)?.1.content)
    }

    pub(crate) fn record(&self, rights: Rights, at: &mut Cursor, record: Record) -> Result<&[u8]> {
        let (_, file) = self.open(rights, *at, has_records, |file| file.read)?;
        Ok(&file.content[span(file, locate(file, at, record)?)])
    }

    /// The length of a record of the current file, if it has records.
    pub(crate) fn record_len(&self, at: Cursor) -> Option<usize> {
        self.at(at.file?).structure.record_len()
    }

    /// Returns the number of the record.
    fn update_record(
        &mut self,
        rights: Rights,
        at: &mut Cursor,
        record: Record,
        offset: usize,
        data: &[u8],
    ) -> Result<usize> {
        let (place, file) = self.open(rights, *at, has_records, |file| file.update)?;
        // GSM 11.11 §8.6: in a cyclic file the oldest record is written, and becomes the first.
        let (number, turn) = match (file.structure, record) {
            (Structure::Cyclic(len), Record::Previous) => {
                at.record = 1;
                (1, len)
            }
            (Structure::Cyclic(_), _) => return Err(E::InvalidMode),
            _ => (locate(file, at, record)?, 0),
        };
        let range =
            within(span(file, number), offset, data.len()).ok_or(E::OutOfRecordBoundaries)?;
        self.change(place, |file| {
            let content = file.content.to_mut();
            content.rotate_right(turn.into());
            content[range].copy_from_slice(data);
        });
        Ok(number.into())
    }

    /// GSM 11.11 §8.7.
    fn seek(&self, rights: Rights, at: &mut Cursor, from: Seek, pattern: &[u8]) -> Result<usize> {
        let is_linear = |structure| matches!(structure, Structure::Linear(_));
        let (_, file) = self.open(rights, *at, is_linear, |file| file.read)?;
        if pattern.len() > span(file, 1).len() {
            return Err(E::OutOfRecordBoundaries);
        }
        let mut hits = numbered(file)
            .filter(|(_, record)| !pattern.is_empty() && record.starts_with(pattern))
            .map(|hit| hit.0);
        let hit = match from {
            Seek::First => hits.next(),
            Seek::Next => hits.find(|&number| number > at.record),
            Seek::Previous if at.record > 0 => hits.rfind(|&number| number < at.record),
            Seek::Last | Seek::Previous => hits.next_back(),
        };
        at.record = hit.ok_or(E::PatternNotFound)?;
        Ok(at.record.into())
    }

    /// TS 102 221 §11.1.7, the simple search: the records from `start` on that hold the pattern.
    pub(crate) fn search(
        &self,
        rights: Rights,
        at: &mut Cursor,
        start: Record,
        forward: bool,
        pattern: &[u8],
    ) -> Result<Vec<u8>> {
        let (_, file) = self.open(rights, *at, has_records, |file| file.read)?;
        let start = locate(file, at, start)?;
        let holds =
            |record: &[u8]| record.windows(pattern.len().max(1)).any(|part| part == pattern);
        let hits = numbered(file).filter(|(_, record)| holds(record)).map(|hit| hit.0);
        let hits: Vec<u8> = if forward {
            hits.filter(|&number| number >= start).collect()
        } else {
            hits.rev().filter(|&number| number <= start).collect()
        };
        at.record = *hits.first().ok_or(E::PatternNotFound)?;
        Ok(hits)
    }

    /// GSM 11.11 §8.8.
    fn increase(
        &mut self,
        rights: Rights,
        at: &mut Cursor,
        by: &[u8],
        into: &mut [u8],
    ) -> Result<usize> {
        let is_cyclic = |structure| matches!(structure, Structure::Cyclic(_));
        let (place, file) = self.open(rights, *at, is_cyclic, |file| file.increase)?;
        let mut sum = file.content[span(file, 1)].to_vec();
        let (mut addend, mut carry) = (by.iter().rev().copied(), 0);
        for digit in sum.iter_mut().rev() {
            [carry, *digit] =
                (u16::from(*digit) + u16::from(addend.next().unwrap_or(0)) + u16::from(carry))
                    .to_be_bytes();
        }
        if carry > 0 || addend.any(|digit| digit > 0) {
            return Err(E::MaxValueReached);
        }
        into.get_mut(..sum.len()).ok_or(E::OutOfRecordBoundaries)?.copy_from_slice(&sum);
        self.change(place, |file| {
            let content = file.content.to_mut();
            content.rotate_right(sum.len());
            content[..sum.len()].copy_from_slice(&sum);
        });
        at.record = 1;
        Ok(sum.len())
    }
}

fn is_transparent(structure: Structure) -> bool {
    structure == Structure::Transparent
}

fn has_records(structure: Structure) -> bool {
    structure.record_len().is_some()
}

fn numbered(file: &File) -> impl DoubleEndedIterator<Item = (u8, &[u8])> {
    (1..=u8::MAX).zip(file.records())
}

/// Where a record is in the content.
fn span(file: &File, number: u8) -> Range<usize> {
    let len = file.structure.record_len().unwrap_or(0);
    (usize::from(number) - 1) * len..usize::from(number) * len
}

/// `len` bytes from `offset` into `whole`, if it has them.
fn within(whole: Range<usize>, offset: usize, len: usize) -> Option<Range<usize>> {
    (offset.checked_add(len)? <= whole.len())
        .then(|| whole.start + offset..whole.start + offset + len)
}

/// GSM 11.11 §8.5: the number of a record. "Next" and "previous" move the pointer there.
fn locate(file: &File, at: &mut Cursor, record: Record) -> Result<u8> {
    let (count, wraps) =
        (file.records().len() as u8, matches!(file.structure, Structure::Cyclic(_)));
    let number = match (record, at.record) {
        (Record::Number(number @ 1..), _) => number,
        (Record::Current | Record::Number(0), current) => current,
        (Record::Next, current) if wraps && current == count => 1,
        (Record::Next, current) => current.saturating_add(1),
        (Record::Previous, current) if current == 0 || wraps && current == 1 => count,
        (Record::Previous, current) => current - 1,
    };
    if matches!(record, Record::Next | Record::Previous) {
        at.record = number;
    }
    (1..=count).contains(&number).then_some(number).ok_or(E::RecordNumberNotAvailable)
}
