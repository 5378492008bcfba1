//! What the terminal can do (TS 102 223 §5.2).

use core::fmt;

use crate::wire::Hex;
use crate::wire::object::EventCode;
use crate::{Result, ToolkitError};

/// A bit of the terminal profile, by its index: 8 × (byte − 1) + (bit − 1).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Facility(pub u16);

macro_rules! facilities {
    ($($byte:literal : $($bit:literal $name:ident $text:literal),*;)*) => {
        impl Facility {
            $($(
                #[doc = concat!("Byte ", $byte, ", bit ", $bit, ": ", $text, ".")]
                pub const $name: Self = Self(8 * ($byte - 1) + ($bit - 1));
            )*)*

            /// Every facility that has a name.
            pub const KNOWN: &[Self] = &[$($(Self::$name,)*)*];

            /// What the facility is, if it is one that we know.
            pub const fn name(self) -> Option<&'static str> {
                match self {
                    $($(Self::$name => Some($text),)*)*
                    _ => None,
                }
            }
        }
    };
}

facilities! {
    1: 1 PROFILE_DOWNLOAD "profile download", 2 SMS_PP_DOWNLOAD "SMS-PP download",
       3 CELL_BROADCAST_DOWNLOAD "cell broadcast download", 4 MENU_SELECTION "menu selection",
       5 DOWNLOAD_ERROR "status 9E xx for a download error", 6 TIMER_EXPIRATION "timer expiration",
       7 USSD_CONTROL "USSD in call control", 8 REDIAL_CONTROL "call control on each redial";
    2: 1 COMMAND_RESULT "command result", 2 CALL_CONTROL "call control",
       3 CELL_IN_CALL_CONTROL "the cell in call control", 4 MO_SMS_CONTROL "MO short message control",
       5 ALPHA_IN_CALL_CONTROL "alpha identifiers in call control", 6 UCS2_ENTRY "UCS2 entry",
       7 UCS2_DISPLAY "UCS2 display", 8 LONG_TEXT "texts of more than 160 characters";
    3: 1 DISPLAY_TEXT "DISPLAY TEXT", 2 GET_INKEY "GET INKEY", 3 GET_INPUT "GET INPUT",
       4 MORE_TIME "MORE TIME", 5 PLAY_TONE "PLAY TONE", 6 POLL_INTERVAL "POLL INTERVAL",
       7 POLLING_OFF "POLLING OFF", 8 REFRESH "REFRESH";
    4: 1 SELECT_ITEM "SELECT ITEM", 2 SEND_SHORT_MESSAGE "SEND SHORT MESSAGE", 3 SEND_SS "SEND SS",
       4 SEND_USSD "SEND USSD", 5 SET_UP_CALL "SET UP CALL", 6 SET_UP_MENU "SET UP MENU",
       7 LOCAL_LOCATION "local information: location and IMEI",
       8 LOCAL_MEASUREMENTS "local information: measurements";
    5: 1 SET_UP_EVENT_LIST "SET UP EVENT LIST", 2 EVENT_MT_CALL "event: MT call",
       3 EVENT_CALL_CONNECTED "event: call connected", 4 EVENT_CALL_DISCONNECTED "event: call disconnected",
       5 EVENT_LOCATION_STATUS "event: location status", 6 EVENT_USER_ACTIVITY "event: user activity",
       7 EVENT_IDLE_SCREEN "event: idle screen available", 8 EVENT_READER_STATUS "event: card reader status";
    6: 1 EVENT_LANGUAGE "event: language selection", 2 EVENT_BROWSER_TERMINATION "event: browser termination",
       3 EVENT_DATA_AVAILABLE "event: data available", 4 EVENT_CHANNEL_STATUS "event: channel status",
       5 EVENT_ACCESS_TECHNOLOGY "event: access technology change",
       6 EVENT_DISPLAY_PARAMETERS "event: display parameters changed",
       7 EVENT_LOCAL_CONNECTION "event: local connection", 8 EVENT_SEARCH_MODE "event: network search mode change";
    7: 1 POWER_ON_CARD "POWER ON CARD", 2 POWER_OFF_CARD "POWER OFF CARD", 3 PERFORM_CARD_APDU "PERFORM CARD APDU",
       4 READER_STATUS "GET READER STATUS", 5 READER_IDENTIFIER "GET READER STATUS: identifier";
    8: 1 TIMER_START_STOP "TIMER MANAGEMENT: start and stop", 2 TIMER_READ "TIMER MANAGEMENT: current value",
       3 LOCAL_DATE_TIME "local information: date and time", 4 YES_NO "GET INKEY: yes or no",
       5 SET_UP_IDLE_MODE_TEXT "SET UP IDLE MODE TEXT", 6 RUN_AT_COMMAND "RUN AT COMMAND",
       7 SECOND_ALPHA "SET UP CALL: second alpha identifier", 8 SECOND_CAPABILITY "call control: second capability";
    9: 1 SUSTAINED_TEXT "DISPLAY TEXT: immediate response", 2 SEND_DTMF "SEND DTMF",
       3 LOCAL_BCCH "local information: BCCH channels", 4 LOCAL_LANGUAGE "local information: language",
       5 LOCAL_TIMING_ADVANCE "local information: timing advance", 6 LANGUAGE_NOTIFICATION "LANGUAGE NOTIFICATION",
       7 LAUNCH_BROWSER "LAUNCH BROWSER", 8 LOCAL_ACCESS_TECHNOLOGY "local information: access technology";
    10: 1 SOFT_KEYS_SELECT_ITEM "soft keys for SELECT ITEM", 2 SOFT_KEYS_MENU "soft keys for SET UP MENU";
    12: 1 OPEN_CHANNEL "OPEN CHANNEL", 2 CLOSE_CHANNEL "CLOSE CHANNEL", 3 RECEIVE_DATA "RECEIVE DATA",
        4 SEND_DATA "SEND DATA", 5 GET_CHANNEL_STATUS "GET CHANNEL STATUS", 6 SERVICE_SEARCH "SERVICE SEARCH",
        7 GET_SERVICE_INFORMATION "GET SERVICE INFORMATION", 8 DECLARE_SERVICE "DECLARE SERVICE";
    13: 1 CSD "CSD bearer", 2 GPRS "packet bearer", 3 BLUETOOTH "Bluetooth bearer", 4 IRDA "IrDA bearer",
        5 RS232 "RS232 bearer";
    14: 6 NO_DISPLAY "no display", 7 NO_KEYPAD "no keypad";
    16: 1 RESIZABLE "resizable display", 2 TEXT_WRAPS "text wrapping", 3 TEXT_SCROLLS "text scrolling",
        4 TEXT_ATTRIBUTES "text attributes";
    17: 1 TCP "TCP client", 2 UDP "UDP client", 3 TCP_SERVER "TCP server", 4 TCP_LOCAL "local TCP client",
        5 UDP_LOCAL "local UDP client", 6 DIRECT_CHANNEL "direct channel", 7 E_UTRAN "E-UTRAN bearer",
        8 HSDPA "HSDPA bearer";
    18: 1 DISPLAY_TEXT_TIMEOUT "DISPLAY TEXT: duration", 2 GET_INKEY_HELP "GET INKEY: help while waiting",
        3 USB "USB bearer", 4 GET_INKEY_TIMEOUT "GET INKEY: duration", 5 LOCAL_ESN "local information: ESN",
        6 GPRS_CONTROL "call control on GPRS", 7 LOCAL_IMEISV "local information: IMEISV",
        8 LOCAL_SEARCH_MODE "local information: search mode";
    22: 2 LOCAL_BATTERY "local information: battery state";
    25: 1 EVENT_BROWSING_STATUS "event: browsing status";
}

impl Facility {
    /// The facility that says whether the terminal reports an event.
    pub const fn of_event(event: EventCode) -> Option<Self> {
        match event {
            EventCode(code @ ..=0x0E) => Some(Self(Self::EVENT_MT_CALL.0 + code as u16)),
            EventCode::BROWSING_STATUS => Some(Self::EVENT_BROWSING_STATUS),
            _ => None,
        }
    }

    const fn place(self) -> (usize, u8) {
        (self.0 as usize / 8, 1 << (self.0 % 8))
    }
}

impl fmt::Display for Facility {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.name() {
            Some(name) => f.pad(name),
            None => write!(f, "facility {}", self.0),
        }
    }
}

/// A terminal profile. Whatever lies past its end reads as 0.
///
/// ```
/// # use stkit_api::{Facility, MeProfile};
/// let profile = MeProfile::new(&[0x01, 0x00, 0x03]).unwrap();
/// assert!(profile.check(Facility::GET_INKEY) && !profile.check(Facility::TCP));
/// ```
#[doc(alias = "MEProfile")]
#[derive(Clone, Default, PartialEq, Eq)]
pub struct MeProfile(heapless::Vec<u8, 255>);

impl MeProfile {
    /// Takes the data of TERMINAL PROFILE. `None` means that it has more than 255 bytes.
    pub fn new(bytes: &[u8]) -> Option<Self> {
        heapless::Vec::from_slice(bytes).ok().map(Self)
    }

    /// The same profile with a facility switched on or off. One past bit 2039 is ignored.
    #[must_use]
    pub fn with(mut self, facility: Facility, supported: bool) -> Self {
        let (index, bit) = facility.place();
        if supported && index >= self.0.len() {
            self.0.resize(index + 1, 0).ok();
        }
        if let Some(byte) = self.0.get_mut(index) {
            *byte = if supported { *byte | bit } else { *byte & !bit };
        }
        self
    }

    /// The bytes that the terminal sent.
    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    /// Whether the terminal has this facility.
    pub fn check(&self, facility: Facility) -> bool {
        let (index, bit) = facility.place();
        self.byte(index) & bit != 0
    }

    /// Whether every bit that is set in `mask` is set in the profile. An empty mask gives `true`.
    #[doc(alias = "check")]
    pub fn check_mask(&self, mask: &[u8]) -> bool {
        mask.iter().enumerate().all(|(index, &bits)| self.byte(index) & bits == bits)
    }

    /// The bits from index `lsb` up to `msb`, 16 at most, as a number.
    #[doc(alias = "getValue")]
    pub fn value(&self, msb: u16, lsb: u16) -> Result<u16> {
        if msb.checked_sub(lsb).is_none_or(|span| span >= 16) {
            return Err(ToolkitError::BadInputParameter.into());
        }
        Ok((lsb..=msb).rev().fold(0, |sum, bit| sum << 1 | u16::from(self.check(Facility(bit)))))
    }

    /// Fills `destination` with the bytes from offset `start`.
    pub fn copy(&self, start: usize, destination: &mut [u8]) {
        for (offset, byte) in destination.iter_mut().enumerate() {
            *byte = self.byte(start.saturating_add(offset));
        }
    }

    /// How many channels the terminal has.
    pub fn channels(&self) -> u8 {
        self.byte(12) >> 5
    }

    fn byte(&self, index: usize) -> u8 {
        self.0.get(index).copied().unwrap_or(0)
    }
}

impl fmt::Debug for MeProfile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("MeProfile").field(&Hex(&self.0)).finish()
    }
}
