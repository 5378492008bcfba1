//! Files and text on their way in, as people save them.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::{Error, Result};

/// The most bytes in a scenario, and in any file that has no limit of its own.
pub(crate) const MAX_FILE: usize = 16 << 20;
/// The most bytes in a line, of a scenario or of standard input.
pub(crate) const MAX_LINE: usize = 1 << 20;

pub(crate) fn read_bytes(path: &Path, limit: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read =
        File::open(path).and_then(|file| file.take(limit as u64 + 1).read_to_end(&mut bytes));
    if read.map_err(|error| Error::file(path, error))? > limit {
        let (count, unit) =
            if limit < 1 << 20 { (limit >> 10, "KiB") } else { (limit >> 20, "MiB") };
        return Err(Error::file(path, format_args!("it has more than {count} {unit}")));
    }
    Ok(bytes)
}

/// Reads a file as editors save it: UTF-8 or UTF-16, with or without a mark, and any line ending.
pub(crate) fn read(path: &Path, limit: usize) -> Result<String> {
    decode(&read_bytes(path, limit)?)
        .map_err(|cause| Error::file(path, cause).help("save the file as UTF-8"))
}

/// Reads a unit of UTF-16.
pub(crate) type ByteOrder = fn([u8; 2]) -> u16;

/// Whether text that starts with these bytes is UTF-16, and if so how to read a unit.
pub(crate) fn utf16_order(start: &[u8]) -> Option<ByteOrder> {
    match start {
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => Some(u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => Some(u16::from_be_bytes),
        _ => None,
    }
}

fn decode(bytes: &[u8]) -> Result<String, String> {
    let text = match (utf16_order(bytes), bytes.as_chunks()) {
        (Some(unit), (pairs, [])) => char::decode_utf16(pairs.iter().copied().map(unit))
            .collect::<Result<_, _>>()
            .map_err(|error| format!("it is not valid UTF-16: {error}"))?,
        (Some(_), _) => {
            return Err("it starts as UTF-16, but ends in the middle of a character".into());
        }
        (None, _) => String::from_utf8(bytes.to_vec()).map_err(|error| {
            let valid = &bytes[..error.utf8_error().valid_up_to()];
            let line = 1 + valid.iter().filter(|&&byte| byte == b'\n').count();
            format!("line {line} is neither UTF-8 nor UTF-16")
        })?,
    };
    if text.contains('\0') {
        return Err("it holds a NUL character, so it is no text in UTF-8 or UTF-16".into());
    }
    Ok(text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n").replace('\r', "\n"))
}
