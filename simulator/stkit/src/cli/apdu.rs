//! `stkit apdu`: the bare card.

use std::time::Duration;

use clap::Args;
use stkit_api::wire::{Hex, parse_hex};
use stkit_framework::Card;
use stkit_handset::{Activity, Exchange};

use super::options::{CardOptions, TraceOptions};
use super::{Exit, lines, print, warn};
use crate::journal::Journal;
use crate::phone::Catalogue;
use crate::text::printable;
use crate::{Error, Result};

#[derive(Args)]
#[group(skip)]
pub(super) struct Options {
    #[command(flatten)]
    card: CardOptions,
    #[command(flatten)]
    trace: TraceOptions,
}

pub(super) fn main(options: &Options, catalogue: &Catalogue) -> Result<Exit> {
    let (mut card, tracer) = (options.card.card(catalogue)?, options.trace.open()?);
    let journal = Journal::default();
    journal.watch(&mut card);
    journal.listen(Box::new(tracer.listener()));
    let mut exit = Exit::Success;
    lines::each_line(|number, line| {
        let (response, activity) = match line.and_then(|line| execute(&mut card, line)) {
            Ok(done) => done,
            Err(error) => {
                warn(&format!("error: line {number}: {error}"));
                exit = Exit::BadInput;
                return Ok(());
            }
        };
        journal.record(Duration::ZERO, activity);
        for failure in journal.take_recent().1.iter().filter(|_| !tracer.prints) {
            warn(&printable(&format!("line {number}: {failure}")));
        }
        print(&format!("{:X}\n", Hex(&response)))?;
        tracer.check()
    })?;
    Ok(exit)
}

fn execute(card: &mut Card, line: &str) -> Result<(Vec<u8>, Activity)> {
    if line.trim().eq_ignore_ascii_case("reset") {
        let atr = card.reset().to_vec();
        return Ok((atr.clone(), Activity::Reset(atr)));
    }
    let apdu = parse_hex(line).map_err(|error| {
        Error::input(format_args!("{error}; a line is an APDU in hex, or `reset`"))
    })?;
    let response = card.transmit(&apdu);
    Ok((
        response.to_vec(),
        Activity::Exchange(Exchange::new(&apdu, response.data, response.status)),
    ))
}
