//! What every command and response has: details, devices and a result.

use alloc::vec::Vec;
use core::fmt;

use crate::wire::{EncodeError, Hex, Value, Writer};

codes! {
    /// The type of a proactive command (TS 102 223 §9.4).
    CommandType {
        0x01 REFRESH "REFRESH",
        0x02 MORE_TIME "MORE TIME",
        0x03 POLL_INTERVAL "POLL INTERVAL",
        0x04 POLLING_OFF "POLLING OFF",
        0x05 SET_UP_EVENT_LIST "SET UP EVENT LIST",
        0x10 SET_UP_CALL "SET UP CALL",
        0x11 SEND_SS "SEND SS",
        0x12 SEND_USSD "SEND USSD",
        0x13 SEND_SHORT_MESSAGE "SEND SHORT MESSAGE",
        0x14 SEND_DTMF "SEND DTMF",
        0x15 LAUNCH_BROWSER "LAUNCH BROWSER",
        0x16 GEOGRAPHICAL_LOCATION_REQUEST "GEOGRAPHICAL LOCATION REQUEST",
        0x20 PLAY_TONE "PLAY TONE",
        0x21 DISPLAY_TEXT "DISPLAY TEXT",
        0x22 GET_INKEY "GET INKEY",
        0x23 GET_INPUT "GET INPUT",
        0x24 SELECT_ITEM "SELECT ITEM",
        0x25 SET_UP_MENU "SET UP MENU",
        0x26 PROVIDE_LOCAL_INFORMATION "PROVIDE LOCAL INFORMATION",
        0x27 TIMER_MANAGEMENT "TIMER MANAGEMENT",
        0x28 SET_UP_IDLE_MODE_TEXT "SET UP IDLE MODE TEXT",
        0x30 PERFORM_CARD_APDU "PERFORM CARD APDU",
        0x31 POWER_ON_CARD "POWER ON CARD",
        0x32 POWER_OFF_CARD "POWER OFF CARD",
        0x33 GET_READER_STATUS "GET READER STATUS",
        0x34 RUN_AT_COMMAND "RUN AT COMMAND",
        0x35 LANGUAGE_NOTIFICATION "LANGUAGE NOTIFICATION",
        0x40 OPEN_CHANNEL "OPEN CHANNEL",
        0x41 CLOSE_CHANNEL "CLOSE CHANNEL",
        0x42 RECEIVE_DATA "RECEIVE DATA",
        0x43 SEND_DATA "SEND DATA",
        0x44 GET_CHANNEL_STATUS "GET CHANNEL STATUS",
        0x45 SERVICE_SEARCH "SERVICE SEARCH",
        0x46 GET_SERVICE_INFORMATION "GET SERVICE INFORMATION",
        0x47 DECLARE_SERVICE "DECLARE SERVICE",
        0x50 SET_FRAMES "SET FRAMES",
        0x51 GET_FRAMES_STATUS "GET FRAMES STATUS",
        0x60 RETRIEVE_MULTIMEDIA_MESSAGE "RETRIEVE MULTIMEDIA MESSAGE",
        0x61 SUBMIT_MULTIMEDIA_MESSAGE "SUBMIT MULTIMEDIA MESSAGE",
        0x62 DISPLAY_MULTIMEDIA_MESSAGE "DISPLAY MULTIMEDIA MESSAGE",
        0x70 ACTIVATE "ACTIVATE",
        0x81 END_OF_SESSION "end of the proactive session",
    }
}

record! {
    /// Which command this is, or answers (TS 102 223 §8.6).
    #[derive(Copy)]
    CommandDetails {
        /// Pairs a response with its command.
        number: u8,
        /// The type of the command.
        command: CommandType,
        /// Its meaning depends on the type.
        qualifier: u8,
    }
}

codes! {
    /// The source or destination of a message (TS 102 223 §8.7).
    Device {
        0x01 KEYPAD "keypad",
        0x02 DISPLAY "display",
        0x03 EARPIECE "earpiece",
        0x10 READER_0 "reader 0",
        0x11 READER_1 "reader 1",
        0x12 READER_2 "reader 2",
        0x13 READER_3 "reader 3",
        0x14 READER_4 "reader 4",
        0x15 READER_5 "reader 5",
        0x16 READER_6 "reader 6",
        0x17 READER_7 "reader 7",
        0x21 CHANNEL_1 "channel 1",
        0x22 CHANNEL_2 "channel 2",
        0x23 CHANNEL_3 "channel 3",
        0x24 CHANNEL_4 "channel 4",
        0x25 CHANNEL_5 "channel 5",
        0x26 CHANNEL_6 "channel 6",
        0x27 CHANNEL_7 "channel 7",
        0x81 CARD "card",
        0x82 TERMINAL "terminal",
        0x83 NETWORK "network",
    }
}

record! {
    /// Who sends a message, and to whom (TS 102 223 §8.7).
    #[derive(Copy)]
    DeviceIdentities {
        /// The source.
        from: Device,
        /// The destination.
        to: Device,
    }
}

codes! {
    /// How a command went (TS 102 223 §8.12).
    GeneralResult {
        0x00 OK "performed successfully",
        0x01 PARTIAL_COMPREHENSION "performed with partial comprehension",
        0x02 MISSING_INFORMATION "performed with missing information",
        0x03 ADDITIONAL_FILES_READ "REFRESH performed, more files read",
        0x04 ICON_NOT_SHOWN "performed, icon not shown",
        0x05 MODIFIED_BY_CONTROL "performed, modified by call control",
        0x06 LIMITED_SERVICE "performed, limited service",
        0x07 MODIFIED "performed with modification",
        0x08 APPLICATION_NOT_ACTIVE "REFRESH performed, application not active",
        0x09 TONE_NOT_PLAYED "performed, tone not played",
        0x10 QUIT "session ended by the user",
        0x11 BACK "backward move by the user",
        0x12 NO_RESPONSE "no response from the user",
        0x13 HELP "help requested by the user",
        0x14 TRANSACTION_ENDED "USSD or SS ended by the user",
        0x20 TERMINAL_UNABLE "terminal currently unable to process the command",
        0x21 NETWORK_UNABLE "network currently unable to process the command",
        0x22 NOT_ACCEPTED "not accepted by the user",
        0x23 CALL_CLEARED "call cleared by the user",
        0x24 TIMER_STATE "in contradiction with the timer's state",
        0x25 CONTROL_TEMPORARY "call control, temporary problem",
        0x26 BROWSER_ERROR "browser error",
        0x27 MMS_TEMPORARY "MMS temporary problem",
        0x30 BEYOND_CAPABILITIES "beyond the terminal's capabilities",
        0x31 TYPE_NOT_UNDERSTOOD "command type not understood",
        0x32 DATA_NOT_UNDERSTOOD "command data not understood",
        0x33 NUMBER_UNKNOWN "command number not known",
        0x34 SS_ERROR "SS return error",
        0x35 SMS_ERROR "SMS RP-ERROR",
        0x36 VALUES_MISSING "required values are missing",
        0x37 USSD_ERROR "USSD return error",
        0x38 MULTIPLE_CARD_ERROR "multiple card error",
        0x39 CONTROL_PERMANENT "call or SMS control, permanent problem",
        0x3A CHANNEL_ERROR "bearer independent protocol error",
        0x3B TECHNOLOGY_UNABLE "access technology unable to process the command",
        0x3C FRAMES_ERROR "frames error",
        0x3D MMS_ERROR "MMS error",
    }
}

impl GeneralResult {
    /// Whether the command was performed: a result of `0x` (GSM 03.19 §6.2).
    pub const fn is_success(self) -> bool {
        self.0 < 0x10
    }

    /// Whether the command may be worth another try: a result of `2x`.
    pub const fn is_temporary(self) -> bool {
        self.0 >> 4 == 2
    }

    /// Whether a byte of additional information has to follow.
    pub const fn needs_cause(self) -> bool {
        matches!(self.0, 0x20 | 0x21 | 0x26 | 0x34 | 0x35 | 0x37..=0x3A | 0x3C | 0x3D)
    }
}

codes! {
    /// Why the terminal is unable to process a command (TS 102 223 §8.12.2).
    TerminalProblem {
        0x00 UNSPECIFIED "no specific cause",
        0x01 SCREEN_BUSY "screen is busy",
        0x02 BUSY_ON_CALL "busy on a call",
        0x03 BUSY_ON_SS "busy on an SS transaction",
        0x04 NO_SERVICE "no service",
        0x05 ACCESS_BARRED "access class barred",
        0x06 NO_RADIO_RESOURCE "radio resource not granted",
        0x07 NOT_IN_CALL "not in a speech call",
        0x08 BUSY_ON_USSD "busy on a USSD transaction",
        0x09 BUSY_ON_DTMF "busy on SEND DTMF",
        0x0A NO_APPLICATION "no network access application active",
    }
}

codes! {
    /// The cause of a bearer independent protocol error (TS 102 223 §8.12.11).
    ChannelProblem {
        0x00 UNSPECIFIED "no specific cause",
        0x01 NO_CHANNEL "no channel available",
        0x02 CLOSED "channel closed",
        0x03 INVALID_CHANNEL "channel identifier not valid",
        0x04 BUFFER_SIZE "buffer size not available",
        0x05 SECURITY "security error",
        0x06 TRANSPORT "transport level not available",
        0x07 UNREACHABLE "remote device not reachable",
        0x08 SERVICE "service error",
        0x09 UNKNOWN_SERVICE "service identifier unknown",
        0x10 PORT "port not available",
        0x11 LAUNCH_PARAMETERS "launch parameters wrong",
        0x12 LAUNCH_FAILED "application launch failed",
    }
}

codes! {
    /// The cause of a multiple card error (TS 102 223 §8.12.9).
    ReaderProblem {
        0x00 UNSPECIFIED "no specific cause",
        0x01 NO_READER "card reader not present",
        0x02 NO_CARD "card not present",
        0x03 BUSY "card reader busy",
        0x04 POWERED_OFF "card powered off",
        0x05 APDU_FORMAT "C-APDU format error",
        0x06 MUTE "mute card",
        0x07 TRANSMISSION "transmission error",
        0x08 PROTOCOL "protocol not supported",
        0x09 INVALID_READER "reader not valid",
    }
}

codes! {
    /// The cause of a browser error (TS 102 223 §8.12.10).
    BrowserProblem {
        0x00 UNSPECIFIED "no specific cause",
        0x01 NO_BEARER "bearer unavailable",
        0x02 UNAVAILABLE "browser unavailable",
        0x03 PROVISIONING "unable to read the provisioning data",
    }
}

codes! {
    /// The cause of a permanent problem with call or SMS control (TS 102 223 §8.12.8).
    ControlProblem {
        0x00 UNSPECIFIED "no specific cause",
        0x01 NOT_ALLOWED "action not allowed",
        0x02 TYPE_CHANGED "the type of request has changed",
    }
}

/// The result of a command, with its additional information (TS 102 223 §8.12).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CommandResult {
    /// How the command went.
    pub general: GeneralResult,
    /// For most results nothing, or one byte that gives the cause.
    pub additional: Vec<u8>,
}

/// Adds "no specific cause" to a result that needs a cause.
impl From<GeneralResult> for CommandResult {
    fn from(general: GeneralResult) -> Self {
        Self { general, additional: general.needs_cause().then_some(0).into_iter().collect() }
    }
}

macro_rules! causes {
    ($($general:ident $problem:ident,)*) => {
        $(impl From<$problem> for CommandResult {
            fn from(problem: $problem) -> Self {
                Self { general: GeneralResult::$general, additional: alloc::vec![problem.0] }
            }
        })*

        impl CommandResult {
            fn cause_name(&self) -> Option<&'static str> {
                match (self.general, self.additional.first()?) {
                    $((GeneralResult::$general, &cause) => $problem(cause).name(),)*
                    _ => None,
                }
            }
        }
    };
}

causes! {
    TERMINAL_UNABLE TerminalProblem,
    BROWSER_ERROR BrowserProblem,
    MULTIPLE_CARD_ERROR ReaderProblem,
    CONTROL_PERMANENT ControlProblem,
    CHANNEL_ERROR ChannelProblem,
}

impl fmt::Display for CommandResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.general)?;
        match self.cause_name() {
            Some(cause) => write!(f, ": {cause}"),
            None if self.additional.is_empty() => Ok(()),
            None => write!(f, ": {}", Hex(&self.additional)),
        }
    }
}

impl Value for CommandResult {
    fn read(bytes: &mut &[u8]) -> Option<Self> {
        Some(Self { general: Value::read(bytes)?, additional: Value::read(bytes)? })
    }

    fn write(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        self.general.write(out)?;
        out.bytes(&self.additional)
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")
    }
}

codes! {
    /// An event as the event list codes it (TS 102 223 §8.25). This is not its number in the API.
    EventCode {
        0x00 MT_CALL "MT call",
        0x01 CALL_CONNECTED "call connected",
        0x02 CALL_DISCONNECTED "call disconnected",
        0x03 LOCATION_STATUS "location status",
        0x04 USER_ACTIVITY "user activity",
        0x05 IDLE_SCREEN_AVAILABLE "idle screen available",
        0x06 CARD_READER_STATUS "card reader status",
        0x07 LANGUAGE_SELECTION "language selection",
        0x08 BROWSER_TERMINATION "browser termination",
        0x09 DATA_AVAILABLE "data available",
        0x0A CHANNEL_STATUS "channel status",
        0x0B ACCESS_TECHNOLOGY_CHANGE "access technology change",
        0x0C DISPLAY_PARAMETERS_CHANGED "display parameters changed",
        0x0D LOCAL_CONNECTION "local connection",
        0x0E NETWORK_SEARCH_MODE_CHANGE "network search mode change",
        0x0F BROWSING_STATUS "browsing status",
        0x10 FRAMES_INFORMATION_CHANGE "frames information change",
        0x11 IWLAN_ACCESS_STATUS "I-WLAN access status",
        0x12 NETWORK_REJECTION "network rejection",
        0x13 HCI_CONNECTIVITY "HCI connectivity",
        0x14 ACCESS_TECHNOLOGIES_CHANGE "access technology change (several)",
    }
}

impl EventCode {
    /// Whether the terminal takes the event off its list once it has reported it (TS 31.111 annex F).
    #[doc(hidden)]
    pub const fn is_reported_once(self) -> bool {
        matches!(self, Self::USER_ACTIVITY | Self::IDLE_SCREEN_AVAILABLE)
    }
}

/// The identifier of a file (GSM 11.11 §6.2).
#[derive(
    Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize,
)]
pub struct FileId(pub u16);

impl FileId {
    /// The master file.
    pub const MF: Self = Self(0x3F00);
}

impl fmt::Display for FileId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:04X}", self.0)
    }
}

impl fmt::Debug for FileId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
newtype_value!(FileId);

/// The way to a file from the master file, which is its first step.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct FilePath(pub Vec<FileId>);

impl<const N: usize> From<[FileId; N]> for FilePath {
    fn from(steps: [FileId; N]) -> Self {
        Self(steps.into())
    }
}

impl fmt::Display for FilePath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut steps = self.0.iter().enumerate();
        steps.try_for_each(|(i, id)| write!(f, "{}{id}", if i == 0 { "" } else { "/" }))
    }
}
newtype_value!(FilePath);

/// The files that a REFRESH names (TS 102 223 §8.18).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct FileList(pub Vec<FilePath>);

impl Value for FileList {
    fn read(bytes: &mut &[u8]) -> Option<Self> {
        let count = u8::read(bytes)?;
        let steps = Vec::<FileId>::read(bytes)?;
        let paths = steps.chunk_by(|_, next| *next != FileId::MF);
        let paths: Vec<_> = paths.map(|path| FilePath(path.to_vec())).collect();
        (paths.len() == usize::from(count)).then_some(Self(paths))
    }

    fn write(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        if self.0.iter().any(|path| path.0.first() != Some(&FileId::MF)) {
            return Err(EncodeError::Range("each path of a file list starts at the master file"));
        }
        out.byte(self.0.len() as u8)?;
        self.0.write(out)
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.describe(f)
    }
}

/// The state of an additional card reader (TS 102 223 §8.33).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ReaderStatus {
    /// Which reader, 0 to 7.
    pub reader: u8,
    /// The reader can be taken off the terminal.
    pub removable: bool,
    /// The reader is there.
    pub present: bool,
    /// It takes cards of the size ID-1.
    pub full_size: bool,
    /// A card is in it.
    pub card_present: bool,
    /// That card is powered.
    pub card_powered: bool,
}

impl ReaderStatus {
    fn flags(&self) -> [(bool, &'static str); 5] {
        [
            (self.removable, "removable"),
            (self.present, "present"),
            (self.full_size, "full size"),
            (self.card_present, "card present"),
            (self.card_powered, "card powered"),
        ]
    }
}

impl Value for ReaderStatus {
    fn read(bytes: &mut &[u8]) -> Option<Self> {
        let byte = u8::read(bytes)?;
        let [removable, present, full_size, card_present, card_powered] =
            [3, 4, 5, 6, 7].map(|bit| byte >> bit & 1 == 1);
        Some(Self { reader: byte & 7, removable, present, full_size, card_present, card_powered })
    }

    fn write(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        let flags = self.flags().into_iter().zip(3..).map(|((set, _), bit)| u8::from(set) << bit);
        out.byte(flags.sum::<u8>() | self.reader & 7)
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "reader {}", self.reader)?;
        self.flags().iter().filter(|flag| flag.0).try_for_each(|flag| write!(f, ", {}", flag.1))
    }
}
