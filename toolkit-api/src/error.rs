use alloc::string::{String, ToString};
use core::fmt::Display;

use thiserror::Error;

use crate::wire::object::{CommandResult, GeneralResult, ItemId};
use crate::wire::{DecodeError, EncodeError};

/// The result of anything that an applet does.
pub type Result<T, E = Error> = core::result::Result<T, E>;

/// Why an applet cannot go on as planned.
///
/// The first five are the user's choice, and no fault. An applet may pass them up with `?`, which
/// ends its dialogue quietly. Any other error that leaves the applet is hidden from the terminal,
/// but shows in the trace and fails a test.
///
/// ```
/// # use stkit_api::prelude::*;
/// # async fn menu(cx: &mut Context<()>) -> Result<()> {
/// loop {
///     match cx.send(SelectItem::new("Tea", ["Green", "Black"]).help()).await {
///         Ok(item) => return cx.send(DisplayText::new(format!("Pot {item}"))).await,
///         Err(Error::Help(_)) => cx.send(DisplayText::new("Green is milder")).await?,
///         Err(other) => return Err(other),
///     }
/// }
/// # }
/// ```
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The user went back. See [`OrBack`].
    #[error("the user went back")]
    Back,
    /// The user ended the session.
    #[error("the user ended the session")]
    Quit,
    /// The user did not answer in time.
    #[error("the user did not answer")]
    Timeout,
    /// The user wants help, in a list with this item. See [`Context::send_with_help`](crate::Context::send_with_help).
    #[error("the user asked for help")]
    Help(Option<ItemId>),
    /// The user did not accept, or broke off, a call, a page or a channel.
    #[error("the user declined")]
    Declined,
    /// The terminal did not perform the command.
    #[error("the terminal answered {0}")]
    Terminal(CommandResult),
    /// The framework refused a call.
    #[error(transparent)]
    Toolkit(#[from] ToolkitError),
    /// A file cannot be used so.
    #[error(transparent)]
    File(#[from] SimViewError),
    /// A destination is too short for what is copied into it.
    #[doc(alias = "ArrayIndexOutOfBoundsException")]
    #[error("the destination is too short")]
    Bounds,
    /// A command cannot be written.
    #[error(transparent)]
    Encode(#[from] EncodeError),
    /// An envelope or a response is not what was expected.
    #[error(transparent)]
    Decode(#[from] DecodeError),
    /// A failure of the applet's own. See [`Error::other`].
    #[error("{0}")]
    Other(String),
}

impl Error {
    /// A failure of the applet's own, with this message.
    pub fn other(message: impl Display) -> Self {
        Self::Other(message.to_string())
    }

    /// Whether this is the user's choice, and no fault.
    pub const fn is_user_choice(&self) -> bool {
        matches!(self, Self::Back | Self::Quit | Self::Timeout | Self::Help(_) | Self::Declined)
    }

    /// The general result, if the terminal did not perform a command.
    pub const fn general_result(&self) -> Option<GeneralResult> {
        match self {
            Self::Terminal(result) => Some(result.general),
            _ => None,
        }
    }
}

/// Takes "the user went back" out of the errors, since it is the one that most dialogues handle.
///
/// ```
/// # use stkit_api::prelude::*;
/// # async fn ask(cx: &mut Context<()>) -> Result<()> {
/// while let Some(name) = cx.send(GetInput::new("Name")).await.or_back()? {
///     if cx.send(GetInkey::new(format!("{name}?")).yes_no()).await.or_back()? == Some(true) {
///         break;
///     }
/// }
/// # Ok(()) }
/// ```
pub trait OrBack<T>: sealed::Sealed {
    /// `None` if the user went back.
    fn or_back(self) -> Result<Option<T>>;
}

mod sealed {
    pub trait Sealed {}

    impl<T> Sealed for super::Result<T> {}
}

impl<T> OrBack<T> for Result<T> {
    fn or_back(self) -> Result<Option<T>> {
        match self {
            Err(Error::Back) => Ok(None),
            other => other.map(Some),
        }
    }
}

/// Why the framework refused a call: the reasons of `ToolkitException`.
#[doc(alias = "ToolkitException")]
#[derive(Clone, Copy, Debug, Error, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ToolkitError {
    /// The data does not fit in the handler.
    #[error("HANDLER_OVERFLOW: the data does not fit in the handler")]
    HandlerOverflow = 1,
    /// The handler may not be used at this moment.
    #[error("HANDLER_NOT_AVAILABLE: the handler may not be used at this moment")]
    HandlerNotAvailable = 2,
    /// The TLV is absent, or none is selected.
    #[error("UNAVAILABLE_ELEMENT: the TLV is absent, or none is selected")]
    UnavailableElement = 3,
    /// The applet has no menu entry with that identifier.
    #[error("MENU_ENTRY_NOT_FOUND: the applet has no such menu entry")]
    MenuEntryNotFound = 4,
    /// No menu slot is left, the menu would not fit in a command, or a poll interval is too long.
    #[error(
        "REGISTRY_ERROR: no menu slot or no room in the menu is left, or a poll interval is out of range"
    )]
    RegistryError = 5,
    /// The framework does not know the event number.
    #[error("EVENT_NOT_SUPPORTED: there is no such event")]
    EventNotSupported = 6,
    /// Another applet holds an event that only one may have.
    #[error("EVENT_ALREADY_REGISTERED: another applet holds the event")]
    EventAlreadyRegistered = 7,
    /// An offset or a length runs outside the value.
    #[error("OUT_OF_TLV_BOUNDARIES: the offset or length runs outside the value")]
    OutOfTlvBoundaries = 8,
    /// The terminal has sent no profile since the last reset.
    #[error("ME_PROFILE_NOT_AVAILABLE: the terminal has sent no profile")]
    MeProfileNotAvailable = 9,
    /// A menu text is longer than the install parameters allow.
    #[error("ALLOWED_LENGTH_EXCEEDED: the menu text is longer than the install parameters allow")]
    AllowedLengthExceeded = 10,
    /// The card's timers, or the applet's quota of them, are used up.
    #[error("NO_TIMER_AVAILABLE: the card's timers or the applet's quota are used up")]
    NoTimerAvailable = 11,
    /// The timer is not this applet's.
    #[error("INVALID_TIMER_ID: the timer is not this applet's")]
    InvalidTimerId = 12,
    /// The event comes with a menu entry, a timer, polling or a service, and cannot be set alone.
    #[error(
        "EVENT_NOT_ALLOWED: the event follows from a menu entry, timer, poll request or service"
    )]
    EventNotAllowed = 13,
    /// An argument is invalid.
    #[error("BAD_INPUT_PARAMETER: an argument is invalid")]
    BadInputParameter = 14,
    /// The command filter refused the command.
    #[error("COMMAND_NOT_ALLOWED: the framework refused the command")]
    CommandNotAllowed = 15,
    /// The card's service identifiers, or the applet's quota of them, are used up.
    #[error(
        "NO_SERVICE_ID_AVAILABLE: the card's service identifiers or the applet's quota are used up"
    )]
    NoServiceIdAvailable = 16,
    /// The service identifier is not this applet's.
    #[error("INVALID_SERVICE_ID: the service identifier is not this applet's")]
    InvalidServiceId = 17,
    /// The event is routed by TAR, and the applet has none.
    #[error("TAR_NOT_DEFINED: the event is routed by TAR, and the applet has none")]
    TarNotDefined = 18,
    /// The applet was not granted the key set for the TAR. This reason is stkit's own.
    #[error(
        "KEY_SET_NOT_GRANTED: the applet has no such key set for the TAR, or its counter is used up"
    )]
    KeySetNotGranted = 256,
}

impl ToolkitError {
    /// The reason number: Release 5's up to 15, those of TS 102 241 after that, and stkit's from 256.
    #[doc(alias = "getReason")]
    pub const fn reason(self) -> u16 {
        self as u16
    }
}

impl PartialEq<ToolkitError> for Error {
    fn eq(&self, other: &ToolkitError) -> bool {
        matches!(self, Self::Toolkit(error) if error == other)
    }
}

impl PartialEq<SimViewError> for Error {
    fn eq(&self, other: &SimViewError) -> bool {
        matches!(self, Self::File(error) if error == other)
    }
}

/// Why a file cannot be used so: the reasons of `SIMViewException`.
#[doc(alias = "SIMViewException")]
#[derive(Clone, Copy, Debug, Error, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SimViewError {
    /// A directory is selected, and no file.
    #[error("NO_EF_SELECTED: a directory is selected, and no file")]
    NoEfSelected = 1,
    /// The file has another structure.
    #[error("FILE_INCONSISTENT: the file has another structure")]
    FileInconsistent = 2,
    /// The applet's access domain does not meet the file's condition.
    #[error("AC_NOT_FULFILLED: the access condition is not met")]
    AcNotFulfilled = 3,
    /// No such file can be reached from the current directory.
    #[error("FILE_NOT_FOUND: no such file can be reached from the current directory")]
    FileNotFound = 4,
    /// The card has failed. stkit's never does.
    #[error("INTERNAL_ERROR: the card has failed")]
    InternalError = 5,
    /// The file is invalidated, or is asked to be what it is already.
    #[error(
        "INVALIDATION_STATUS_CONTRADICTION: the file is invalidated, or is in that state already"
    )]
    InvalidationStatusContradiction = 6,
    /// The offset or the length runs outside the file.
    #[error("OUT_OF_FILE_BOUNDARIES: the offset or length runs outside the file")]
    OutOfFileBoundaries = 7,
    /// The offset or the length runs outside the record.
    #[error("OUT_OF_RECORD_BOUNDARIES: the offset or length runs outside the record")]
    OutOfRecordBoundaries = 8,
    /// There is no such record.
    #[error("RECORD_NUMBER_NOT_AVAILABLE: there is no such record")]
    RecordNumberNotAvailable = 9,
    /// A cyclic file is updated only with [`Record::Previous`](crate::files::Record::Previous).
    #[error("INVALID_MODE: a cyclic file is updated only at the previous record")]
    InvalidMode = 10,
    /// No record starts with the pattern.
    #[error("PATTERN_NOT_FOUND: no record starts with the pattern")]
    PatternNotFound = 11,
    /// The sum does not fit in a record.
    #[error("MAX_VALUE_REACHED: the sum does not fit in a record")]
    MaxValueReached = 12,
    /// The memory has failed. stkit finds that out only when the APDU ends, and then undoes it all.
    #[error("MEMORY_PROBLEM: the memory has failed")]
    MemoryProblem = 13,
}

impl SimViewError {
    /// The reason number.
    #[doc(alias = "getReason")]
    pub const fn reason(self) -> u16 {
        self as u16
    }
}
