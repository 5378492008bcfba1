//! What the card tells the author, and never the terminal.

use alloc::string::String;
use core::fmt;

use stkit_api::install::Tar;
use stkit_api::wire::object::{ChannelId, CommandType, Device, EventCode, GeneralResult};
use stkit_api::wire::object::{ItemId, ServiceId, TimerId};
use stkit_api::wire::secured::PacketError;
use stkit_api::{Error, Event};
use thiserror::Error;

/// Something that happened inside the card. See [`Card::observe`](crate::Card::observe).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Observation {
    /// An applet was triggered.
    #[non_exhaustive]
    Triggered {
        /// The applet's name.
        applet: &'static str,
        /// What for.
        event: Event,
        /// It happened in the middle of a proactive session.
        nested: bool,
    },
    /// An applet ended its dialogue by passing up the user's choice, which is no failure.
    #[non_exhaustive]
    Left {
        /// The applet's name.
        applet: &'static str,
        /// What the user did.
        choice: Error,
    },
    /// An applet went wrong. The terminal saw nothing of it.
    #[non_exhaustive]
    Failed {
        /// The applet's name.
        applet: &'static str,
        /// What happened.
        fault: Fault,
    },
    /// The command filter refused a command.
    #[non_exhaustive]
    Refused {
        /// The applet's name.
        applet: &'static str,
        /// Why.
        reason: Forbidden,
    },
    /// An applet asked for a timer, and the card or its quota had none left.
    #[non_exhaustive]
    NoTimer {
        /// The applet's name.
        applet: &'static str,
    },
    /// An envelope triggered nobody.
    Unheard(Unheard),
    /// The terminal did not perform one of the framework's own commands. It is not sent again.
    #[non_exhaustive]
    SystemCommandFailed {
        /// The command.
        command: CommandType,
        /// The terminal's result, if it gave one.
        result: Option<GeneralResult>,
    },
    /// One of the framework's own commands was not sent, since the terminal's profile lacks it.
    SystemCommandUnsupported(CommandType),
    /// A secured packet failed a check. It ran nothing, and moved no counter.
    #[non_exhaustive]
    Rejected {
        /// Its TAR, if it is long enough to have one.
        tar: Option<Tar>,
        /// Which check.
        error: PacketError,
    },
    /// The card had no room for a message.
    Dropped(Dropped),
    /// The card could not be saved, as the text says, and has gone back to its last image.
    NotSaved(String),
}

impl Observation {
    /// Whether it fails a test that does not expect it.
    pub fn is_failure(&self) -> bool {
        matches!(
            self,
            Self::Failed { .. }
                | Self::Refused { .. }
                | Self::Rejected { .. }
                | Self::Dropped(_)
                | Self::NotSaved(_)
        )
    }
}

impl fmt::Display for Observation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Triggered { applet, event, nested } => {
                let nested = if *nested { ", in the middle of a proactive session" } else { "" };
                write!(f, "`{applet}` is triggered by {event}{nested}")
            }
            Self::Left { applet, choice } => write!(f, "`{applet}` ends: {choice}"),
            Self::Failed { applet, fault } => write!(f, "`{applet}` {fault}"),
            Self::Refused { applet, reason } => {
                write!(f, "the filter refused a command of `{applet}`: {reason}")
            }
            Self::NoTimer { applet } => write!(f, "`{applet}` asks for a timer, and gets none"),
            Self::Unheard(reason) => write!(f, "nobody is triggered: {reason}"),
            Self::SystemCommandFailed { command, result: Some(result) } => {
                write!(f, "the terminal answered the framework's {command} with {result:?}")
            }
            Self::SystemCommandFailed { command, result: None } => {
                write!(f, "the terminal answered the framework's {command} without a result")
            }
            Self::Rejected { tar: Some(tar), error } => {
                write!(f, "a packet for TAR {tar} is rejected: {error}")
            }
            Self::Rejected { tar: None, error } => write!(f, "a packet is rejected: {error}"),
            Self::Dropped(what) => write!(f, "{what}"),
            Self::NotSaved(why) => write!(f, "{why}; it is back at its last image"),
            Self::SystemCommandUnsupported(command) => {
                write!(f, "{command} is not sent, since the terminal's profile does not offer it")
            }
        }
    }
}

/// How an applet went wrong.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// It returned an error.
    #[error("failed: {0}")]
    Error(Error),
    /// It panicked, with this message.
    #[error("panicked: {0}")]
    Panic(String),
    /// It waited for something that the card cannot give it.
    #[error(
        "was stopped: it awaited something other than a command, or kept sending ones that fail"
    )]
    Stalled,
}

/// Why an envelope triggered nobody.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unheard {
    /// No applet is registered for the event.
    #[error("no applet is registered for {0}")]
    NotRegistered(Event),
    /// The applet that it is for is locked, dormant, or not yet selectable.
    #[error("`{0}` is locked, dormant or not selectable")]
    Inactive(String),
    /// The applet that owns the channel or the TAR has not set the event.
    #[error("it is for `{0}`, which has not set {1}")]
    EventNotSet(String, Event),
    /// The API has no event for this code of the event list.
    #[error("applets cannot register for the event \"{0}\"")]
    UnknownEvent(EventCode),
    /// No menu entry has this identifier, or it is disabled.
    #[error("the menu shows no item {:02X}", .0.0)]
    NoSuchItem(ItemId),
    /// The menu entry offers no help.
    #[error("item {:02X} offers no help", .0.0)]
    NoHelp(ItemId),
    /// The timer is not allocated.
    #[error("no applet holds timer {0}")]
    FreeTimer(TimerId),
    /// The channel is not open.
    #[error("no applet holds channel {0}")]
    FreeChannel(ChannelId),
    /// The terminal has reported the channel's link as dropped.
    #[error("the link of channel {0} was dropped")]
    DroppedLink(ChannelId),
    /// The service is not declared.
    #[error("no applet has declared service {0}")]
    UndeclaredService(ServiceId),
    /// No application has this TAR.
    #[error("no applet has the TAR {0}")]
    UnknownTar(Tar),
    /// The card is in a proactive session, and the terminal has to try again.
    #[error("the card is busy with a proactive session")]
    Busy,
}

/// A message for which the card had no room.
#[derive(Clone, Copy, Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dropped {
    /// A part of a message that has this many.
    #[error("a message of {0} parts is dropped: the card joins 64 at most")]
    TooManyParts(u8),
    /// The parts so far of the message with this reference.
    #[error("the incomplete message {0} is dropped: the card waits for 4 at most")]
    Incomplete(u16),
    /// A proof of receipt that was to go by SMS-SUBMIT.
    #[error(
        "a proof of receipt is dropped: 32 messages wait already, or it has no address to go to"
    )]
    Receipt,
}

/// Why the filter refused a command.
#[derive(Clone, Copy, Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum Forbidden {
    /// Only the framework sends this command.
    #[error("{0} is the framework's own; change the registry instead")]
    SystemCommand(CommandType),
    /// The timer is free, or another applet's.
    #[error("timer {0} is not allocated to it")]
    Timer(TimerId),
    /// The destination is not a channel that the applet has opened.
    #[error("{0} is not one of its channels")]
    Channel(Device),
    /// The applet holds as many channels as its install parameters allow.
    #[error("it already holds its maximum of {0} channels")]
    ChannelQuota(u8),
    /// The service identifier is free, or another applet's.
    #[error("service identifier {0} is not allocated to it")]
    Service(ServiceId),
    /// The list is malformed, lacks the object that decides, or repeats it.
    #[error("a terminal could read the list as a {0} that is not its to send")]
    Unclear(CommandType),
}
