//! Commands that set the terminal up, or ask it something.

use alloc::{string::String, vec::Vec};
use core::time::Duration;

use crate::wire::object::*;

commands! {
    /// Tells the terminal that the card's content has changed (TS 102 223 §6.4.7).
    Refresh<'a> = REFRESH to TERMINAL
    qualifier {
        /// How much the terminal has to do.
        mode: RefreshMode & 0xFF,
    }
    objects {
        /// The files that have changed.
        may files: FileList = FILE_LIST,
        /// The application that is meant.
        may aid: Vec<u8> = AID,
        /// What to tell the user meanwhile.
        may alpha: Alpha<'a> = ALPHA_IDENTIFIER,
        /// An icon to go with the alpha identifier.
        may icon: Icon = ICON,
        /// The look of the alpha identifier.
        may attributes: Vec<TextAttribute> = TEXT_ATTRIBUTE,
        /// The frame to show it in.
        may frame: u8 = FRAME_IDENTIFIER,
        /// For steering of roaming: the networks to prefer.
        may networks: Vec<u8> = PLMN_LIST,
    }

    /// Lets the terminal use the card in the middle of long work (TS 102 223 §6.4.4).
    MoreTime = MORE_TIME to TERMINAL
    qualifier {}
    objects {}

    /// Sets how often STATUS is sent (TS 102 223 §6.4.6). Only the framework may send it.
    PollInterval = POLL_INTERVAL to TERMINAL
    qualifier {}
    objects {
        /// The longest time between two.
        must interval: Interval = DURATION,
    }

    /// Ends polling (TS 102 223 §6.4.14). Only the framework may send it.
    PollingOff = POLLING_OFF to TERMINAL
    qualifier {}
    objects {}

    /// Says which events to report (TS 102 223 §6.4.16). Only the framework may send it.
    SetUpEventList = SET_UP_EVENT_LIST to TERMINAL
    qualifier {}
    objects {
        /// All of them: the list replaces the one before.
        must events: Vec<EventCode> = EVENT_LIST,
    }

    /// Asks for something that the terminal knows (TS 102 223 §6.4.15).
    ProvideLocalInformation = PROVIDE_LOCAL_INFORMATION to TERMINAL
    qualifier {
        /// What is asked for.
        information: LocalInformation & 0xFF,
    }
    objects {
        /// Which measurements, on UTRAN and later.
        may measurement: u8 = MEASUREMENT_QUALIFIER,
    }

    /// Starts, stops or reads a timer (TS 102 223 §6.4.21).
    TimerManagement = TIMER_MANAGEMENT to TERMINAL
    qualifier {
        /// Which of the three.
        action: TimerAction & 0x03,
    }
    objects {
        /// The timer, which the applet has to have allocated.
        must timer: TimerId = TIMER_IDENTIFIER,
        /// How long it is to run.
        may value: TimerValue = TIMER_VALUE,
    }

    /// Runs an AT command (TS 102 223 §6.4.23).
    RunAtCommand<'a> = RUN_AT_COMMAND to TERMINAL
    qualifier {}
    objects {
        /// What to tell the user meanwhile.
        may alpha: Alpha<'a> = ALPHA_IDENTIFIER,
        /// The command, such as `AT+CGMI`.
        must command: String = AT_COMMAND,
        /// An icon to go with the alpha identifier.
        may icon: Icon = ICON,
        /// The look of the alpha identifier.
        may attributes: Vec<TextAttribute> = TEXT_ATTRIBUTE,
        /// The frame to show it in.
        may frame: u8 = FRAME_IDENTIFIER,
    }

    /// Tells the terminal which language the card's texts are in (TS 102 223 §6.4.25).
    LanguageNotification = LANGUAGE_NOTIFICATION to TERMINAL
    qualifier {
        /// A language is named. Without this, the command takes an earlier one back.
        specific: bool & 0x01,
    }
    objects {
        /// The language.
        may language: Language = LANGUAGE,
    }
}

codes! {
    /// How much a terminal has to do for a [`Refresh`] (TS 102 223 §8.6).
    RefreshMode {
        0x00 INIT_AND_ALL_FILES "initialisation and full file change notification",
        0x01 FILES "file change notification",
        0x02 INIT_AND_FILES "initialisation and file change notification",
        0x03 INIT "initialisation",
        0x04 RESET "card reset",
        0x05 APPLICATION_RESET "application reset",
        0x06 SESSION_RESET "session reset",
        0x07 STEERING "steering of roaming",
    }
}

codes! {
    /// What a [`ProvideLocalInformation`] asks for (TS 102 223 §8.6).
    LocalInformation {
        0x00 LOCATION "location",
        0x01 IMEI "IMEI",
        0x02 MEASUREMENTS "network measurements",
        0x03 DATE_TIME "date, time and time zone",
        0x04 LANGUAGE "language",
        0x05 TIMING_ADVANCE "timing advance",
        0x06 ACCESS_TECHNOLOGY "access technology",
        0x07 ESN "ESN",
        0x08 IMEISV "IMEISV",
        0x09 SEARCH_MODE "search mode",
        0x0A BATTERY "battery state",
    }
}

codes! {
    /// What a [`TimerManagement`] does.
    TimerAction {
        0x00 START "start",
        0x01 STOP "deactivate",
        0x02 READ "get the current value",
    }
}

impl Refresh<'_> {
    /// A refresh that names no files.
    pub fn new(mode: RefreshMode) -> Self {
        Self::default().mode(mode)
    }

    /// Names a file that has changed.
    #[must_use]
    pub fn file(mut self, path: impl Into<FilePath>) -> Self {
        self.files.get_or_insert_default().0.push(path.into());
        self
    }
}

impl PollInterval {
    /// Asks for this interval.
    pub fn new(interval: impl Into<Interval>) -> Self {
        Self { interval: interval.into(), ..Self::default() }
    }
}

impl SetUpEventList {
    /// Asks for these events.
    pub fn new(events: impl Into<Vec<EventCode>>) -> Self {
        Self { events: events.into(), ..Self::default() }
    }
}

impl ProvideLocalInformation {
    /// Asks for anything. For the usual things there are constructors with a typed answer.
    pub fn new(information: LocalInformation) -> Self {
        Self::default().information(information)
    }
}

impl TimerManagement {
    /// Starts a timer, anew if it is running: for one second to 24 hours.
    pub fn start(timer: TimerId, duration: Duration) -> Self {
        Self { timer, ..Self::default() }.value(duration)
    }

    /// Stops a timer that is running.
    pub fn stop(timer: TimerId) -> Self {
        Self { timer, action: TimerAction::STOP, ..Self::default() }
    }

    /// Asks how long a running timer has left.
    pub fn remaining(timer: TimerId) -> Self {
        Self { timer, action: TimerAction::READ, ..Self::default() }
    }
}

impl RunAtCommand<'_> {
    /// Runs this command.
    pub fn new(command: impl Into<String>) -> Self {
        Self { command: command.into(), ..Self::default() }
    }
}

impl LanguageNotification {
    /// Names this language. The default value takes it back.
    pub fn new(language: Language) -> Self {
        Self::default().specific().language(language)
    }
}
