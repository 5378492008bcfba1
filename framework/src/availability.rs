//! Table 1 of GSM 03.19 §6.6: what an applet can count on for each event.

use stkit_api::Event;

/// A row of the table.
#[derive(Clone, Copy)]
pub(crate) struct Availability {
    /// The card may answer "busy" during a proactive session.
    pub may_be_busy: bool,
    /// The two proactive handlers, provided that there is a profile and no session (AVL-2, AVL-4).
    pub proactive: bool,
    pub envelope_response: bool,
}

/// The column for the EnvelopeHandler is not here: it is available whenever there is an envelope.
#[inline]
pub(crate) const fn of(event: Event) -> Availability {
    use Event::*;
    const Y: bool = true;
    const N: bool = false;
    #[rustfmt::skip]
    let (may_be_busy, proactive, envelope_response) = match event {
        FormattedSmsPpEnv | UnformattedSmsPpEnv | UnrecognizedEnvelope => (Y, Y, Y),
        CallControl | MoSmsControl                                     => (N, Y, Y),
        FormattedSmsPpUpd | UnformattedSmsPpUpd
            | StatusCommand | ProfileDownload                          => (N, Y, N),
        FirstCommandAfterSelect                                        => (N, N, N),
        // Cell broadcast, the menu, timers and all event downloads.
        _                                                              => (Y, Y, N),
    };
    Availability { may_be_busy, proactive, envelope_response }
}
