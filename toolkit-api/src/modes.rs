//! The choices that an applet hands to the card as they are.

use core::time::Duration;

/// Which record of a file is meant (GSM 11.11 §8.5). In a cyclic file, 1 is the newest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Record {
    /// The one after the current one, or the first. It becomes the current one.
    #[doc(alias = "REC_ACC_MODE_NEXT")]
    Next,
    /// The one before the current one, or the last. It becomes the current one.
    #[doc(alias = "REC_ACC_MODE_PREVIOUS")]
    Previous,
    /// The current one.
    Current,
    /// The one with this number, from 1. The current one stays as it is.
    #[doc(alias = "REC_ACC_MODE_ABSOLUTE_CURRENT")]
    Number(u8),
}

/// Where a search starts, and which way it goes (GSM 11.11 §8.7).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Seek {
    /// From the first record, forward.
    #[doc(alias = "SEEK_FROM_BEGINNING_FORWARD")]
    First,
    /// From the last record, backward.
    #[doc(alias = "SEEK_FROM_END_BACKWARD")]
    Last,
    /// From the one after the current one, forward.
    #[doc(alias = "SEEK_FROM_NEXT_FORWARD")]
    Next,
    /// From the one before the current one, backward.
    #[doc(alias = "SEEK_FROM_PREVIOUS_BACKWARD")]
    Previous,
}

/// What the terminal is to tell the network about a short message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Acknowledgement {
    /// RP-ACK: status `9F xx` on a SIM.
    #[doc(alias = "SW1_RP_ACK")]
    Ack,
    /// RP-ERROR: status `9E xx` on a SIM, and `62 00` on a UICC.
    #[doc(alias = "SW1_RP_ERROR")]
    Error,
}

/// How often an applet wants [`Event::StatusCommand`](crate::Event::StatusCommand).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Polling {
    /// Never.
    #[doc(alias = "POLL_NO_DURATION")]
    Off,
    /// As often as the framework sees fit.
    #[doc(alias = "POLL_SYSTEM_DURATION")]
    System,
    /// At least this often: up to 255 minutes, in whole seconds. Zero means [`Off`](Self::Off).
    Every(Duration),
}

impl From<Duration> for Polling {
    fn from(interval: Duration) -> Self {
        Self::Every(interval)
    }
}
