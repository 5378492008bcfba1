//! `stkit apdu`: the bare card.

use clap::Args;
use stkit_api::wire::{Hex, parse_hex};

use super::bare::BareCard;
use super::options::{CardOptions, TraceOptions};
use super::{Exit, lines, print, warn};
use crate::phone::Catalogue;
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
    let mut card = BareCard::open(&options.card, &options.trace, catalogue)?;
    let mut exit = Exit::Success;
    lines::each_line(|number, line| match line.and_then(|line| execute(&mut card, line)) {
        Ok(response) => {
            let reported = card.report(format_args!("line {number}"));
            print(&format!("{:X}\n", Hex(&response))).and(reported)
        }
        Err(error) => {
            warn(&format!("error: line {number}: {error}"));
            exit = Exit::BadInput;
            Ok(())
        }
    })?;
    Ok(exit)
}

fn execute(card: &mut BareCard, line: &str) -> Result<Vec<u8>> {
    if line.trim().eq_ignore_ascii_case("reset") {
        return Ok(card.reset());
    }
    let apdu = parse_hex(line).map_err(|error| {
        Error::input(format_args!("{error}; a line is an APDU in hex, or `reset`"))
    })?;
    Ok(card.transmit(&apdu))
}
