//! `sim.access.SIMView`.

use stkit_api::files::{Seek, SimViewError::*};
use stkit_api::prelude::*;
use stkit_conformance::hex;

use crate::support::in_applet;

#[track_caller]
fn fails<T>(result: Result<T>, error: SimViewError, reason: u16) {
    assert_eq!((result.err(), error.reason()), (Some(error.into()), reason));
}

#[test]
fn select_and_status_copy_as_much_of_a_header_as_fits() {
    in_applet(async |cx| {
        let (mut files, mut header) = (cx.files(), [0; 30]);
        assert_eq!(files.select_with_header(FileId::EF_ICCID, &mut header)?, 15);
        assert_eq!(header[..7], hex("0000 000A 2FE2 04"));
        fails(files.select(FileId::EF_IMSI), FileNotFound, 4);
        fails(files.select_path(&[FileId::DF_GSM, FileId::EF_SMS]), FileNotFound, 4);
        assert_eq!(files.read()?, hex("980001000000000000F2"));
        assert_eq!(files.status(&mut header)?, 22);
        files.select(FileId::DF_GSM)?;
        assert_eq!(files.status(&mut header[..7])?, 7);
        assert_eq!(header[4..7], hex("7F20 02"));
        Ok(())
    });
}

#[test]
fn a_transparent_file_is_read_and_updated() {
    in_applet(async |cx| {
        let (mut files, mut bytes) = (cx.files(), [0; 3]);
        fails(files.read_binary(0, &mut bytes), NoEfSelected, 1);
        files.select(FileId::EF_ICCID)?;
        fails(files.update_binary(0, &[0]), AcNotFulfilled, 3);
        files.select_path(&[FileId::DF_GSM, FileId::EF_AD])?;
        files.update_binary(2, &[7])?;
        fails(files.update_binary(3, &[9, 9]), OutOfFileBoundaries, 7);
        fails(files.read_binary(usize::MAX, &mut bytes), OutOfFileBoundaries, 7);
        files.read_binary(1, &mut bytes)?;
        assert_eq!(bytes, [0, 7, 2]);
        fails(files.read_record(Record::Next, 0, &mut bytes), FileInconsistent, 2);
        Ok(())
    });
}

#[test]
fn parts_of_records_are_read_updated_and_sought() {
    in_applet(async |cx| {
        let (mut files, mut bytes) = (cx.files(), [0; 2]);
        files.select_path(&[FileId::DF_TELECOM, FileId::EF_ADN])?;
        fails(files.read_record(Record::Current, 0, &mut bytes), RecordNumberNotAvailable, 9);
        files.update_record(Record::Number(3), 0, b"Ann")?;
        files.update_record(Record::Previous, 0, b"Al")?;
        fails(files.update_record(Record::Next, 0, b"A"), RecordNumberNotAvailable, 9);
        fails(files.read_record(Record::Previous, 27, &mut bytes), OutOfRecordBoundaries, 8);
        files.read_record(Record::Current, 1, &mut bytes)?;
        assert_eq!(&bytes, b"l\xFF");
        for (from, number) in
            [(Seek::First, 3), (Seek::Next, 10), (Seek::Previous, 3), (Seek::Last, 10)]
        {
            assert_eq!(files.seek(from, b"A")?, number);
        }
        fails(files.seek(Seek::Next, b"A"), PatternNotFound, 11);
        fails(files.seek(Seek::First, b""), PatternNotFound, 11);
        fails(files.seek(Seek::First, &[0; 29]), OutOfRecordBoundaries, 8);
        Ok(())
    });
}

#[test]
fn a_cyclic_file_is_increased() {
    in_applet(async |cx| {
        let (mut files, mut sum) = (cx.files(), [0; 4]);
        files.select_path(&[FileId::DF_GSM, FileId::EF_ACM])?;
        fails(files.update_record(Record::Current, 0, &[1]), InvalidMode, 10);
        files.update_record(Record::Previous, 0, &[0, 1, 0xFF])?;
        assert_eq!(files.increase([0, 0, 1], &mut sum[..2]), Err(Error::Bounds));
        fails(files.increase([0xFF; 3], &mut sum), MaxValueReached, 12);
        assert_eq!((files.increase([0, 0, 1], &mut sum)?, sum), (3, [0, 2, 0, 0]));
        Ok(())
    });
}

#[test]
fn a_file_is_invalidated_and_rehabilitated() {
    in_applet(async |cx| {
        let mut files = cx.files();
        fails(files.invalidate(), NoEfSelected, 1);
        files.select(FileId::EF_ICCID)?;
        fails(files.rehabilitate(), InvalidationStatusContradiction, 6);
        files.invalidate()?;
        fails(files.read(), InvalidationStatusContradiction, 6);
        files.rehabilitate()?;
        files.read().map(drop)
    });
}

#[test]
fn the_reasons_that_no_call_returns_have_their_numbers() {
    assert_eq!([InternalError, MemoryProblem].map(SimViewError::reason), [5, 13]);
}
