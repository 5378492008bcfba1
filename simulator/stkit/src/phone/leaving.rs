//! A user who has had enough of a dialogue.

use stkit_handset::Handset;

use super::Phone;
use crate::{Error, ErrorKind, Result};

const MAX_QUITS: u32 = 20;
/// More, since an applet may pass the time with texts that go by themselves.
const MAX_TIMEOUTS: u32 = 100;

impl Phone {
    /// Quits until no dialogue is under way. It fails if 20 times are not enough.
    pub fn leave(&mut self) -> Result<()> {
        self.insist(MAX_QUITS, Handset::quit, "quits")
    }

    /// Lets each question time out until no dialogue is under way. It fails if 100 times are not enough.
    pub fn abandon(&mut self) -> Result<()> {
        self.insist(MAX_TIMEOUTS, Handset::time_out, "timeouts")
    }

    fn insist(
        &mut self,
        limit: u32,
        key: fn(&mut Handset) -> stkit_handset::Result<()>,
        keys: &str,
    ) -> Result<()> {
        self.act(|handset| {
            (0..limit).try_for_each(|_| if handset.is_idle() { Ok(()) } else { key(handset) })
        })?;
        if self.is_idle() {
            return Ok(());
        }
        let message = format!("the session goes on after {limit} {keys}, with {}", self.screen());
        Err(self.explain(Error::new(ErrorKind::Expectation, message)))
    }
}
