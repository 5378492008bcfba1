//! A card without the phone, for commands that pass somebody else's APDUs on.

use std::time::Duration;

use stkit_framework::Card;
use stkit_handset::{Activity, Exchange};

use super::options::{CardOptions, TraceOptions, Tracer};
use super::warn;
use crate::Result;
use crate::journal::Journal;
use crate::phone::Catalogue;
use crate::text::printable;

pub(super) struct BareCard {
    card: Card,
    journal: Journal,
    tracer: Tracer,
    /// What the trace gives as the time.
    pub now: Duration,
}

impl BareCard {
    pub(super) fn open(
        card: &CardOptions,
        trace: &TraceOptions,
        catalogue: &Catalogue,
    ) -> Result<Self> {
        let (mut card, tracer) = (card.card(catalogue)?, trace.open()?);
        let journal = Journal::default();
        journal.watch(&mut card);
        journal.listen(Box::new(tracer.listener()));
        Ok(Self { card, journal, tracer, now: Duration::ZERO })
    }

    pub(super) fn atr(&self) -> &'static [u8] {
        self.card.atr()
    }

    /// Returns the ATR.
    pub(super) fn reset(&mut self) -> Vec<u8> {
        let atr = self.card.reset().to_vec();
        self.journal.record(self.now, Activity::Reset(atr.clone()));
        atr
    }

    pub(super) fn transmit(&mut self, apdu: &[u8]) -> Vec<u8> {
        let response = self.card.transmit(apdu);
        let exchange = Exchange::new(apdu, response.data, response.status);
        self.journal.record(self.now, Activity::Exchange(exchange));
        response.to_vec()
    }

    /// Shows what the card has hidden, unless the trace has. Fails if the capture cannot be written.
    pub(super) fn report(&self, place: std::fmt::Arguments<'_>) -> Result<()> {
        for failure in self.journal.take_recent().1.iter().filter(|_| !self.tracer.prints) {
            warn(&printable(&format!("{place}: {failure}")));
        }
        self.tracer.check()
    }
}
