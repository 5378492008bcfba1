//! Ctrl-C, for commands that run until they are stopped.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::Result;

/// The first signal lets the work in hand be finished. The second ends the process.
pub(super) struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// How long a command may wait without looking.
    pub(super) const LATENCY: Duration = Duration::from_millis(100);

    pub(super) fn catch() -> Result<Self> {
        let has_come = Arc::<AtomicBool>::default();
        for signal in [SIGINT, SIGTERM] {
            flag::register_conditional_default(signal, has_come.clone())?;
            flag::register(signal, has_come.clone())?;
        }
        Ok(Self(has_come))
    }

    pub(super) fn has_come(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
