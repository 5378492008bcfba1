//! The one table of data objects. The codec and the trace both come from it.

use alloc::{string::String, vec::Vec};
use core::fmt;

use super::object::*;
use super::sms::{BroadcastPage, Tpdu};
use super::{EncodeError, Tag, Value, Writer};

macro_rules! objects {
    ($($sent:literal $tag:ident $name:literal $variant:ident($value:ty),)*) => {
        impl Tag {
            $(
                #[doc = concat!("The tag of the object \"", $name, "\".")]
                pub const $tag: Self = Self($sent).plain();
            )*

            /// What the standard calls the object, if it is one that we know.
            pub const fn name(self) -> Option<&'static str> {
                match self.plain() {
                    $(Self::$tag => Some($name),)*
                    _ => None,
                }
            }

            /// The tag with the comprehension flag that our own messages give it.
            pub(crate) const fn as_sent(self) -> Self {
                match self {
                    $(Self::$tag => Self($sent),)*
                    _ => self,
                }
            }
        }

        /// The value of any data object.
        #[derive(Clone, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Object {
            $(
                #[doc = concat!("The object \"", $name, "\".")]
                $variant($value),
            )*
            /// An object that we do not know, or whose value is malformed.
            Unknown(Vec<u8>),
        }

        impl Object {
            /// Reads the value of an object with this tag.
            pub fn decode(tag: Tag, value: &[u8]) -> Self {
                let known = match tag.plain() {
                    $(Tag::$tag => Value::from_bytes(value).map(Self::$variant),)*
                    _ => None,
                };
                known.unwrap_or_else(|| Self::Unknown(value.to_vec()))
            }

            /// Appends the value.
            pub fn write(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
                match self {
                    $(Self::$variant(value) => value.write(out),)*
                    Self::Unknown(value) => out.bytes(value),
                }
            }
        }

        impl fmt::Display for Object {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                match self {
                    $(Self::$variant(value) => value.describe(f),)*
                    Self::Unknown(value) => value.describe(f),
                }
            }
        }
    };
}

// The first column is the tag as we send it. The comprehension flag is clear where a terminal
// that ignores the object can still do the rest, and where TS 102 384 has it clear.
objects! {
    0x81 COMMAND_DETAILS          "command details"               CommandDetails(CommandDetails),
    0x82 DEVICE_IDENTITIES        "device identities"             DeviceIdentities(DeviceIdentities),
    0x83 RESULT                   "result"                        Result(CommandResult),
    0x84 DURATION                 "duration"                      Duration(Interval),
    0x85 ALPHA_IDENTIFIER         "alpha identifier"              Alpha(Alpha<'static>),
    0x86 ADDRESS                  "address"                       Address(Address),
    0x87 CAPABILITY               "capability configuration"      Capability(Vec<u8>),
    0x88 SUBADDRESS               "subaddress"                    Subaddress(Vec<u8>),
    0x89 SS_STRING                "SS string"                     SsString(Address),
    0x8A USSD_STRING              "USSD string"                   UssdString(UssdString),
    0x8B SMS_TPDU                 "SMS TPDU"                      Tpdu(Tpdu),
    0x8C BROADCAST_PAGE           "cell broadcast page"           BroadcastPage(BroadcastPage),
    0x8D TEXT_STRING              "text string"                   Text(Text<'static>),
    0x8E TONE                     "tone"                          Tone(Tone),
    0x8F ITEM                     "item"                          Item(Option<Item<'static>>),
    0x90 ITEM_IDENTIFIER          "item identifier"               ItemId(ItemId),
    0x91 RESPONSE_LENGTH          "response length"               ResponseLength(ResponseLength),
    0x92 FILE_LIST                "file list"                     FileList(FileList),
    0x93 LOCATION                 "location information"          Location(Location),
    0x94 IMEI                     "IMEI"                          Imei(Imei),
    0x15 HELP_REQUEST             "help request"                  HelpRequest(()),
    0x96 MEASUREMENTS             "network measurement results"   Measurements(Vec<u8>),
    0x17 DEFAULT_TEXT             "default text"                  DefaultText(Text<'static>),
    0x18 NEXT_ACTIONS             "items next action indicator"   NextActions(Vec<CommandType>),
    0x99 EVENT_LIST               "event list"                    EventList(Vec<EventCode>),
    0x9A CAUSE                    "cause"                         Cause(Vec<u8>),
    0x9B LOCATION_STATUS          "location status"               LocationStatus(ServiceState),
    0x9C TRANSACTION_IDENTIFIER   "transaction identifier"        Transactions(Vec<u8>),
    0x9D BCCH_CHANNEL_LIST        "BCCH channel list"             BcchChannels(Vec<u8>),
    0x1E ICON                     "icon identifier"               Icon(Icon),
    0x1F ITEM_ICONS               "item icon identifier list"     ItemIcons(ItemIcons),
    0xA0 READER_STATUS            "card reader status"            ReaderStatus(ReaderStatus),
    0xA1 CARD_ATR                 "card ATR"                      CardAtr(Vec<u8>),
    0xA2 C_APDU                   "C-APDU"                        CommandApdu(Vec<u8>),
    0xA3 R_APDU                   "R-APDU"                        ResponseApdu(Vec<u8>),
    0xA4 TIMER_IDENTIFIER         "timer identifier"              TimerId(TimerId),
    0xA5 TIMER_VALUE              "timer value"                   TimerValue(TimerValue),
    0xA6 DATE_TIME                "date, time and time zone"      DateTime(DateTime),
    0xA7 CONTROL_ACTION           "call control requested action" ControlAction(Vec<u8>),
    0xA8 AT_COMMAND               "AT command"                    AtCommand(String),
    0xA9 AT_RESPONSE              "AT response"                   AtResponse(String),
    0x2A REPEAT_INDICATOR         "BC repeat indicator"           RepeatIndicator(u8),
    0x2B IMMEDIATE_RESPONSE       "immediate response"            ImmediateResponse(()),
    0xAC DTMF_STRING              "DTMF string"                   Dtmf(Digits),
    0xAD LANGUAGE                 "language"                      Language(Language),
    0xAE TIMING_ADVANCE           "timing advance"                TimingAdvance(TimingAdvance),
    0x2F AID                      "AID"                           Aid(Vec<u8>),
    0x30 BROWSER_IDENTITY         "browser identity"              BrowserIdentity(u8),
    0x31 URL                      "URL"                           Url(String),
    0x32 BEARER                   "bearer"                        BrowserBearers(Vec<u8>),
    0x33 PROVISIONING_FILE        "provisioning file reference"   ProvisioningFile(FilePath),
    0xB4 BROWSER_TERMINATION      "browser termination cause"     BrowserTermination(BrowserCause),
    0x35 BEARER_DESCRIPTION       "bearer description"            Bearer(Bearer),
    0xB6 CHANNEL_DATA             "channel data"                  ChannelData(Vec<u8>),
    0xB7 CHANNEL_DATA_LENGTH      "channel data length"           ChannelDataLength(u8),
    0xB8 CHANNEL_STATUS           "channel status"                ChannelStatus(ChannelState),
    0x39 BUFFER_SIZE              "buffer size"                   BufferSize(u16),
    0xBA READER_IDENTIFIER        "card reader identifier"        ReaderIdentifier(Vec<u8>),
    0x3B FILE_UPDATE              "file update information"       FileUpdate(Vec<u8>),
    0x3C TRANSPORT_LEVEL          "transport level"               Transport(Transport),
    0x3E OTHER_ADDRESS            "other address"                 OtherAddress(OtherAddress),
    0x3F ACCESS_TECHNOLOGY        "access technology"             AccessTechnology(Vec<AccessTechnology>),
    0xC0 DISPLAY_PARAMETERS       "display parameters"            DisplayParameters(DisplayParameters),
    0xC1 SERVICE_RECORD           "service record"                ServiceRecord(ServiceRecord),
    0x42 DEVICE_FILTER            "device filter"                 DeviceFilter(LocalQuery),
    0xC3 SERVICE_SEARCH           "service search"                ServiceSearch(LocalQuery),
    0xC4 ATTRIBUTE_INFORMATION    "attribute information"         AttributeInformation(LocalQuery),
    0xC5 SERVICE_AVAILABILITY     "service availability"          ServiceAvailability(Vec<u8>),
    0xC6 ESN                      "ESN"                           Esn([u8; 4]),
    0x47 NETWORK_ACCESS_NAME      "network access name"           AccessName(AccessName),
    0x48 CDMA_SMS_TPDU            "CDMA SMS TPDU"                 CdmaTpdu(Vec<u8>),
    0x49 REMOTE_ADDRESS           "remote entity address"         RemoteAddress(RemoteAddress),
    0x50 TEXT_ATTRIBUTE           "text attribute"                TextAttributes(Vec<TextAttribute>),
    0x51 ITEM_TEXT_ATTRIBUTES     "item text attribute list"      ItemTextAttributes(Vec<TextAttribute>),
    0x52 PDP_CONTEXT              "PDP context parameters"        PdpContext(Vec<u8>),
    0xE2 IMEISV                   "IMEISV"                        Imeisv(Imei),
    0xE3 BATTERY_STATE            "battery state"                 BatteryState(u8),
    0xE4 BROWSING_STATUS          "browsing status"               BrowsingStatus(Vec<u8>),
    0xE5 SEARCH_MODE              "network search mode"           SearchMode(SearchMode),
    0xE6 FRAME_LAYOUT             "frame layout"                  FrameLayout(Vec<u8>),
    0xE7 FRAMES_INFORMATION       "frames information"            FramesInformation(Vec<u8>),
    0x68 FRAME_IDENTIFIER         "frame identifier"              Frame(u8),
    0x69 MEASUREMENT_QUALIFIER    "measurement qualifier"         MeasurementQualifier(u8),
    0xED MEID                     "MEID"                          Meid(Vec<u8>),
    0x72 PLMN_LIST                "PLMN list with technologies"   PlmnList(Vec<u8>),
    0x73 ROUTING_AREA             "routing area identification"   RoutingArea(Vec<u8>),
    0x74 UPDATE_TYPE              "update or attach type"         UpdateType(u8),
    0x75 REJECTION_CAUSE          "rejection cause code"          RejectionCause(u8),
    0x7C PDN_CONNECTION           "EPS PDN connection parameters" PdnConnection(Vec<u8>),
    0x7D TRACKING_AREA            "tracking area identification"  TrackingArea(Vec<u8>),
}

impl Tag {
    pub(crate) fn label(self) -> &'static str {
        self.name().unwrap_or("unknown object")
    }
}

impl fmt::Debug for Tag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:02X} ({})", self.0, self.label())
    }
}
