use core::fmt;

use serde::{Deserialize, Serialize};

use crate::ToolkitError;
use crate::wire::object::EventCode;

macro_rules! events {
    ($($(#[$doc:meta])* $number:literal $variant:ident $java:literal $(= $code:ident)?,)*) => {
        /// What an applet is triggered for (GSM 03.19 §6.2).
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        #[serde(into = "i8", try_from = "i8")]
        #[non_exhaustive]
        pub enum Event {
            $($(#[$doc])* #[doc(alias = $java)] $variant,)*
        }

        impl Event {
            /// Every event.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The event's number in the Java API.
            pub const fn number(self) -> i8 {
                match self {
                    $(Self::$variant => $number,)*
                }
            }

            /// Its code in the terminal's event list, if it is an event download.
            pub const fn code(self) -> Option<EventCode> {
                match self {
                    $($(Self::$variant => Some(EventCode::$code),)?)*
                    _ => None,
                }
            }

            /// The event that an event download with this code triggers.
            pub const fn from_code(code: EventCode) -> Option<Self> {
                match code {
                    $($(EventCode::$code => Some(Self::$variant),)?)*
                    _ => None,
                }
            }
        }

        impl fmt::Display for Event {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(match self {
                    $(Self::$variant => $java.trim_start_matches("EVENT_").trim_start_matches("DOWNLOAD_"),)*
                })
            }
        }
    };
}

events! {
    /// The terminal has sent its profile.
    1 ProfileDownload "EVENT_PROFILE_DOWNLOAD",
    /// A secured packet for one of the applet's TARs has come in an envelope.
    2 FormattedSmsPpEnv "EVENT_FORMATTED_SMS_PP_ENV",
    /// A secured packet for one of the applet's TARs was written to EF_SMS.
    3 FormattedSmsPpUpd "EVENT_FORMATTED_SMS_PP_UPD",
    /// Any other short message has come in an envelope.
    4 UnformattedSmsPpEnv "EVENT_UNFORMATTED_SMS_PP_ENV",
    /// Any other short message was written to EF_SMS.
    5 UnformattedSmsPpUpd "EVENT_UNFORMATTED_SMS_PP_UPD",
    /// A broadcast page that is no secured packet has come.
    6 UnformattedSmsCb "EVENT_UNFORMATTED_SMS_CB",
    /// The user picked one of the applet's menu entries.
    7 MenuSelection "EVENT_MENU_SELECTION",
    /// The user wants help with one of them.
    8 MenuSelectionHelpRequest "EVENT_MENU_SELECTION_HELP_REQUEST",
    /// The terminal asks leave for a call. Only one applet can have this event.
    9 CallControl "EVENT_CALL_CONTROL_BY_SIM",
    /// The terminal asks leave to send a short message. Only one applet can have this event.
    10 MoSmsControl "EVENT_MO_SHORT_MESSAGE_CONTROL_BY_SIM",
    /// One of the applet's timers has run out.
    11 TimerExpiration "EVENT_TIMER_EXPIRATION",
    /// A call is coming in.
    12 MtCall "EVENT_EVENT_DOWNLOAD_MT_CALL" = MT_CALL,
    /// A call was answered.
    13 CallConnected "EVENT_EVENT_DOWNLOAD_CALL_CONNECTED" = CALL_CONNECTED,
    /// A call has ended.
    14 CallDisconnected "EVENT_EVENT_DOWNLOAD_CALL_DISCONNECTED" = CALL_DISCONNECTED,
    /// The service or the cell has changed.
    15 LocationStatus "EVENT_EVENT_DOWNLOAD_LOCATION_STATUS" = LOCATION_STATUS,
    /// The user pressed a key. It comes once: set it again to hear of the next.
    16 UserActivity "EVENT_EVENT_DOWNLOAD_USER_ACTIVITY" = USER_ACTIVITY,
    /// The screen is free. It comes once: set it again to hear of the next time.
    17 IdleScreenAvailable "EVENT_EVENT_DOWNLOAD_IDLE_SCREEN_AVAILABLE" = IDLE_SCREEN_AVAILABLE,
    /// An additional reader or its card came or went.
    18 CardReaderStatus "EVENT_EVENT_DOWNLOAD_CARD_READER_STATUS" = CARD_READER_STATUS,
    /// The terminal has polled the card.
    19 StatusCommand "EVENT_STATUS_COMMAND",
    /// The user chose a language.
    20 LanguageSelection "EVENT_EVENT_DOWNLOAD_LANGUAGE_SELECTION" = LANGUAGE_SELECTION,
    /// The browser has ended.
    21 BrowserTermination "EVENT_EVENT_DOWNLOAD_BROWSER_TERMINATION" = BROWSER_TERMINATION,
    /// Data has arrived on one of the applet's channels.
    22 DataAvailable "EVENT_EVENT_DOWNLOAD_DATA_AVAILABLE" = DATA_AVAILABLE,
    /// The link of one of the applet's channels has changed.
    23 ChannelStatus "EVENT_EVENT_DOWNLOAD_CHANNEL_STATUS" = CHANNEL_STATUS,
    /// A secured packet for one of the applet's TARs has come by broadcast.
    24 FormattedSmsCb "EVENT_FORMATTED_SMS_CB",
    /// The radio technology has changed.
    25 AccessTechnologyChange "EVENT_EVENT_DOWNLOAD_ACCESS_TECHNOLOGY_CHANGE" = ACCESS_TECHNOLOGY_CHANGE,
    /// The screen was resized.
    26 DisplayParametersChanged "EVENT_EVENT_DOWNLOAD_DISPLAY_PARAMETER_CHANGED" = DISPLAY_PARAMETERS_CHANGED,
    /// A device wants to connect to a service that the applet has declared.
    27 LocalConnection "EVENT_EVENT_DOWNLOAD_LOCAL_CONNECTION" = LOCAL_CONNECTION,
    /// The first APDU since the card was reset.
    127 FirstCommandAfterSelect "EVENT_FIRST_COMMAND_AFTER_SELECT",
    /// An envelope with a tag that the framework does not know.
    -1 UnrecognizedEnvelope "EVENT_UNRECOGNIZED_ENVELOPE",
}

impl TryFrom<i8> for Event {
    type Error = ToolkitError;

    fn try_from(number: i8) -> Result<Self, ToolkitError> {
        let known = Self::ALL.iter().find(|event| event.number() == number);
        known.copied().ok_or(ToolkitError::EventNotSupported)
    }
}

impl From<Event> for i8 {
    fn from(event: Event) -> Self {
        event.number()
    }
}
