use std::fmt;

use crate::text::printable;

/// A fault of an applet.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// What kind of fault it is.
    pub kind: FindingKind,
    /// The applet's name.
    pub applet: String,
    /// What happened.
    pub message: String,
    /// A short scenario that leads to it.
    pub scenario: String,
}

/// A kind of fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FindingKind {
    /// The applet panicked.
    Panic,
    /// It let an error escape, or waited for something other than a command.
    Error,
    /// The card's filter refused its command.
    Refusal,
    /// The phone rejected its command, as malformed or as beyond its profile.
    Rejection,
    /// It does not stop sending commands.
    Endless,
    /// The user cannot end its session.
    Trap,
    /// It takes a timer or a channel, and does not give it back.
    Leak,
    /// An invariant of the author's does not hold.
    Invariant,
}

impl fmt::Display for FindingKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines = self.scenario.lines().map(|line| format!("\n    {line}"));
        f.write_str(&printable(&format!(
            "{}: {}{}",
            self.kind,
            self.message,
            lines.collect::<String>()
        )))
    }
}
