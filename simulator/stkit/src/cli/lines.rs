//! Lines from a pipe, each handed on as soon as it is whole.

use std::io::{self, BufRead, Read};
use std::sync::atomic::{AtomicBool, Ordering};

use crate::{Error, Result, input};

static IS_STOPPED: AtomicBool = AtomicBool::new(false);

/// Ends the input early. It may be endless, and nobody reads the output any more.
pub(super) fn stop() {
    IS_STOPPED.store(true, Ordering::Relaxed);
}

/// Lines of UTF-8 or UTF-16, with any line ending.
pub(super) struct Lines<R> {
    input: R,
    /// Known once the first bytes have come.
    utf16: Option<Option<input::ByteOrder>>,
    after_return: bool,
    /// The number of the last line, from 1.
    pub number: usize,
}

impl<R: BufRead> Lines<R> {
    pub(super) fn new(input: R) -> Self {
        Self { input, utf16: None, after_return: false, number: 0 }
    }

    /// The next line. The inner error is that of one line, and the next can still be read.
    pub(super) fn next(&mut self) -> Result<Option<Result<String>>> {
        if IS_STOPPED.load(Ordering::Relaxed) {
            return Ok(None);
        }
        let failed = |error| Error::input(format_args!("cannot read the input: {error}"));
        let mut units = Vec::new();
        loop {
            let Some(unit) = self.unit().map_err(failed)? else {
                if units.is_empty() {
                    return Ok(None);
                }
                break;
            };
            match (unit, std::mem::replace(&mut self.after_return, unit == 0x0D)) {
                (0x0A, true) => {}
                (0x0A | 0x0D, _) => break,
                // It may never end, so there is no next line to go on with.
                _ if units.len() == input::MAX_LINE => {
                    return Err(Error::input(format_args!(
                        "line {} is longer than 1 MiB",
                        self.number + 1
                    )));
                }
                _ => units.push(unit),
            }
        }
        self.number += 1;
        let line = match self.utf16.flatten() {
            Some(_) => String::from_utf16(&units).ok(),
            None => String::from_utf8(units.iter().map(|&unit| unit as u8).collect()).ok(),
        };
        let line = line.map(|line| line.trim_start_matches('\u{FEFF}').to_owned());
        Ok(Some(line.ok_or_else(|| {
            Error::input(format_args!("line {} is neither UTF-8 nor UTF-16", self.number))
        })))
    }

    fn unit(&mut self) -> io::Result<Option<u16>> {
        if self.utf16.is_none() {
            self.utf16 = Some(input::utf16_order(self.input.fill_buf()?));
        }
        let mut bytes = self.input.by_ref().bytes();
        let Some(first) = bytes.next().transpose()? else { return Ok(None) };
        Ok(Some(match self.utf16.flatten() {
            Some(unit) => unit([first, bytes.next().transpose()?.unwrap_or(0xFF)]),
            None => first.into(),
        }))
    }
}

/// Hands each line of standard input that is neither blank nor a comment to `each`, with its number.
pub(super) fn each_line(mut each: impl FnMut(usize, Result<&str>) -> Result<()>) -> Result<()> {
    let mut lines = Lines::new(io::stdin().lock());
    while let Some(line) = lines.next()? {
        match line.as_deref().map(|line| line.split('#').next().unwrap_or_default().trim_end()) {
            Ok("") => {}
            line => each(lines.number, line.map_err(Error::clone))?,
        }
    }
    Ok(())
}
