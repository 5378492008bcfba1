//! What the terminal tells the card unasked (TS 102 223 §7), and the card's verdict on a call.

use alloc::vec::Vec;

use super::sms::{BroadcastPage, Tpdu};
use super::{Decode, DecodeError, Encode, EncodeError, Tag, Value, Writer, fields::first};
use super::{object::*, split_ber};

codes! {
    /// The tag of an envelope (TS 102 223 §9.1).
    EnvelopeType {
        0xD1 SMS_PP_DOWNLOAD "SMS-PP DOWNLOAD",
        0xD2 CELL_BROADCAST_DOWNLOAD "CELL BROADCAST DOWNLOAD",
        0xD3 MENU_SELECTION "MENU SELECTION",
        0xD4 CALL_CONTROL "CALL CONTROL",
        0xD5 MO_SMS_CONTROL "MO SHORT MESSAGE CONTROL",
        0xD6 EVENT_DOWNLOAD "EVENT DOWNLOAD",
        0xD7 TIMER_EXPIRATION "TIMER EXPIRATION",
        0xD9 USSD_DOWNLOAD "USSD DOWNLOAD",
        0xDA MMS_TRANSFER_STATUS "MMS TRANSFER STATUS",
        0xDB MMS_NOTIFICATION "MMS NOTIFICATION",
        0xDC TERMINAL_APPLICATION "TERMINAL APPLICATION",
        0xDD GEOGRAPHICAL_LOCATION "GEOGRAPHICAL LOCATION REPORT",
    }
}

macro_rules! envelopes {
    (@event) => { None };
    (@event $event:ident) => { Some(EventCode::$event) };
    ($(
        $(#[$meta:meta])* $type:ident = $kind:ident $(/ $event:ident)? from $source:ident $objects:tt
    )*) => {
        $(
            message! {
                $(#[$meta])* $type after [] {
                    /// The device that it comes from.
                    source: Device = Device::$source,
                } $objects
            }

            impl Encode for $type {
                fn encode(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
                    write_header(envelopes!(@event $($event)?), self.source, out)?;
                    self.write_objects(out)
                }
            }

            impl Decode for $type {
                #[allow(clippy::needless_update, reason = "some events have no objects")]
                fn decode(list: &[u8]) -> Result<Self, DecodeError> {
                    let source = first::<DeviceIdentities>(list, Tag::DEVICE_IDENTITIES)?.from;
                    Ok(Self { source, ..Self::read_objects(list)?.0 })
                }
            }

            impl From<$type> for Envelope {
                fn from(envelope: $type) -> Self {
                    Self::$type(envelope)
                }
            }
        )*

        /// Any envelope that has a type of its own.
        #[derive(Clone, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Envelope {
            $($(#[$meta])* $type($type),)*
        }

        impl Envelope {
            /// Reads the data of an ENVELOPE APDU.
            pub fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
                let (tag, list) = split_ber(bytes)?;
                let is_event = EnvelopeType(tag) == EnvelopeType::EVENT_DOWNLOAD;
                let event = is_event.then(|| first(list, Tag::EVENT_LIST)).transpose()?;
                match (EnvelopeType(tag), event) {
                    $((EnvelopeType::$kind, envelopes!(@event $($event)?)) => {
                        Decode::decode(list).map(Self::$type)
                    })*
                    (_, event) => Err(DecodeError::UnknownType(event.map_or(tag, |code| code.0))),
                }
            }

            /// The data of the ENVELOPE APDU.
            pub fn to_bytes(&self) -> Result<Vec<u8>, EncodeError> {
                Writer::collect::<255>(|out| match self {
                    $(Self::$type(inner) => out.tlv(Tag(EnvelopeType::$kind.0), |out| inner.encode(out)),)*
                })
            }

            /// The event, if this is an event download.
            pub fn event(&self) -> Option<EventCode> {
                match self {
                    $(Self::$type(_) => envelopes!(@event $($event)?),)*
                }
            }
        }
    };
}

fn write_header(
    event: Option<EventCode>,
    from: Device,
    out: &mut Writer<'_>,
) -> Result<(), EncodeError> {
    if let Some(event) = event {
        out.tlv(Tag::EVENT_LIST.required(), |out| event.write(out))?;
    }
    out.tlv(Tag::DEVICE_IDENTITIES.required(), |out| out.bytes(&[from.0, Device::CARD.0]))
}

envelopes! {
    /// A short message for the card (TS 31.111 §7.1.1).
    SmsPpDownload = SMS_PP_DOWNLOAD from NETWORK {
        /// The service centre that it came through.
        may centre: Address = ADDRESS,
        /// The message.
        must tpdu: Tpdu = SMS_TPDU,
    }

    /// A broadcast page for the card (TS 31.111 §7.1.2).
    CellBroadcastDownload = CELL_BROADCAST_DOWNLOAD from NETWORK {
        /// The page.
        must page: BroadcastPage = BROADCAST_PAGE,
    }

    /// The user picked an entry of the card's menu (TS 102 223 §7.2).
    MenuSelection = MENU_SELECTION from KEYPAD {
        /// The entry.
        must item: ItemId = ITEM_IDENTIFIER,
        /// The user wants help with it.
        flag help: () = HELP_REQUEST,
    }

    /// The terminal asks leave for a call, a supplementary service or USSD (TS 31.111 §7.3.1).
    CallControl = CALL_CONTROL from TERMINAL {
        /// The number, if it is a call.
        may address: Address = ADDRESS,
        /// The string, if it is a supplementary service.
        may ss: Address = SS_STRING,
        /// The string, if it is USSD.
        may ussd: UssdString = USSD_STRING,
        /// The request, if it is for a packet data context.
        may pdp_context: Vec<u8> = PDP_CONTEXT,
        /// The request, if it is for a packet data connection on E-UTRAN.
        may pdn_connection: Vec<u8> = PDN_CONNECTION,
        /// The bearer capabilities.
        may capability: Vec<u8> = CAPABILITY,
        /// The called party's subaddress.
        may subaddress: Vec<u8> = SUBADDRESS,
        /// Where the terminal is.
        may location: Location = LOCATION,
        /// The bearer capabilities of a call that has two.
        may second_capability: Vec<u8> = CAPABILITY,
    }

    /// The terminal asks leave to send a short message (TS 31.111 §7.3.2).
    MoSmsControl = MO_SMS_CONTROL from TERMINAL {
        /// The service centre.
        must centre: Address = ADDRESS,
        /// The receiver.
        must to: Address = ADDRESS,
        /// Where the terminal is.
        may location: Location = LOCATION,
    }

    /// A timer has run out (TS 102 223 §7.4).
    TimerExpiration = TIMER_EXPIRATION from TERMINAL {
        /// The timer.
        must timer: TimerId = TIMER_IDENTIFIER,
        /// How long ago it was started. That is more than it was set to if the card was busy.
        must elapsed: TimerValue = TIMER_VALUE,
    }

    /// A call is coming in (TS 102 223 §7.5.1).
    MtCall = EVENT_DOWNLOAD / MT_CALL from NETWORK {
        /// Identifies the call.
        must transaction: Vec<u8> = TRANSACTION_IDENTIFIER,
        /// The caller, if known.
        may address: Address = ADDRESS,
        /// The caller's subaddress.
        may subaddress: Vec<u8> = SUBADDRESS,
    }

    /// A call was answered: by the network's end, or by the terminal's (TS 102 223 §7.5.2).
    CallConnected = EVENT_DOWNLOAD / CALL_CONNECTED from NETWORK {
        /// Identifies the call.
        must transaction: Vec<u8> = TRANSACTION_IDENTIFIER,
    }

    /// A call was ended: by the network's end, or by the terminal's (TS 102 223 §7.5.3).
    CallDisconnected = EVENT_DOWNLOAD / CALL_DISCONNECTED from NETWORK {
        /// Identifies the calls.
        must transaction: Vec<u8> = TRANSACTION_IDENTIFIER,
        /// As in GSM 04.08. Empty means that the radio link timed out.
        may cause: Vec<u8> = CAUSE,
    }

    /// The service or the cell has changed (TS 102 223 §7.5.4).
    LocationStatus = EVENT_DOWNLOAD / LOCATION_STATUS from TERMINAL {
        /// The service that the terminal has now.
        must service: ServiceState = LOCATION_STATUS,
        /// The cell, if the service is normal.
        may location: Location = LOCATION,
    }

    /// The user pressed a key (TS 102 223 §7.5.5).
    UserActivity = EVENT_DOWNLOAD / USER_ACTIVITY from TERMINAL {}

    /// The screen is free (TS 102 223 §7.5.6).
    IdleScreenAvailable = EVENT_DOWNLOAD / IDLE_SCREEN_AVAILABLE from DISPLAY {}

    /// An additional reader or its card came or went (TS 102 223 §7.5.7).
    CardReaderStatus = EVENT_DOWNLOAD / CARD_READER_STATUS from TERMINAL {
        /// The reader's state now.
        must status: ReaderStatus = READER_STATUS,
    }

    /// The user chose a language (TS 102 223 §7.5.8).
    LanguageSelection = EVENT_DOWNLOAD / LANGUAGE_SELECTION from TERMINAL {
        /// The language.
        must language: Language = LANGUAGE,
    }

    /// The browser has ended (TS 102 223 §7.5.9).
    BrowserTermination = EVENT_DOWNLOAD / BROWSER_TERMINATION from TERMINAL {
        /// Why.
        must cause: BrowserCause = BROWSER_TERMINATION,
    }

    /// Data has arrived on a channel (TS 102 223 §7.5.10).
    DataAvailable = EVENT_DOWNLOAD / DATA_AVAILABLE from TERMINAL {
        /// The channel.
        must status: ChannelState = CHANNEL_STATUS,
        /// How many bytes; 255 stands for any more.
        must length: u8 = CHANNEL_DATA_LENGTH,
    }

    /// The link of a channel has changed (TS 102 223 §7.5.11).
    ChannelStatus = EVENT_DOWNLOAD / CHANNEL_STATUS from TERMINAL {
        /// The channel, as it is now.
        must status: ChannelState = CHANNEL_STATUS,
        /// The bearer of a link that was made in the background.
        may bearer: Bearer = BEARER_DESCRIPTION,
        /// The terminal's address on that link.
        may local_address: OtherAddress = OTHER_ADDRESS,
    }

    /// The radio technology has changed (TS 102 223 §7.5.12).
    AccessTechnologyChange = EVENT_DOWNLOAD / ACCESS_TECHNOLOGY_CHANGE from TERMINAL {
        /// The technology now.
        must technology: AccessTechnology = ACCESS_TECHNOLOGY,
    }

    /// The screen was resized (TS 102 223 §7.5.13).
    DisplayParametersChanged = EVENT_DOWNLOAD / DISPLAY_PARAMETERS_CHANGED from TERMINAL {
        /// The screen now.
        must parameters: DisplayParameters = DISPLAY_PARAMETERS,
    }

    /// A device wants to connect to a service of the card (TS 102 223 §7.5.14).
    LocalConnection = EVENT_DOWNLOAD / LOCAL_CONNECTION from NETWORK {
        /// The service.
        must service: ServiceRecord = SERVICE_RECORD,
        /// The device.
        may remote: RemoteAddress = REMOTE_ADDRESS,
        /// The transport level that it wants.
        may transport: Transport = TRANSPORT_LEVEL,
        /// Its address at that level.
        may remote_transport_address: OtherAddress = OTHER_ADDRESS,
    }

    /// The user switched between picking the network by hand and not (TS 102 223 §7.5.15).
    NetworkSearchModeChange = EVENT_DOWNLOAD / NETWORK_SEARCH_MODE_CHANGE from TERMINAL {
        /// The mode now.
        must mode: SearchMode = SEARCH_MODE,
    }

    /// The browser got an error from the network (TS 102 223 §7.5.16).
    BrowsingStatus = EVENT_DOWNLOAD / BROWSING_STATUS from TERMINAL {
        /// The error code.
        must status: Vec<u8> = BROWSING_STATUS,
    }

    /// A network has refused to register the terminal (TS 31.111 §7.5.2).
    NetworkRejection = EVENT_DOWNLOAD / NETWORK_REJECTION from NETWORK {
        /// The network and the location area, with no cell.
        may location_area: Vec<u8> = LOCATION,
        /// The routing area, for a packet service.
        may routing_area: Vec<u8> = ROUTING_AREA,
        /// The tracking area, on E-UTRAN.
        may tracking_area: Vec<u8> = TRACKING_AREA,
        /// The radio technology.
        must technology: AccessTechnology = ACCESS_TECHNOLOGY,
        /// The kind of update or attach that was refused.
        must request: u8 = UPDATE_TYPE,
        /// The network's cause.
        must cause: u8 = REJECTION_CAUSE,
    }
}

codes! {
    /// What the card says to call control or to MO short message control (TS 31.111 §7.3.1.6).
    Decision {
        0x00 ALLOWED "allowed",
        0x01 BARRED "not allowed",
        0x02 MODIFIED "allowed with modifications",
    }
}

message! {
    /// The card's answer to [`CallControl`] or to [`MoSmsControl`].
    Verdict<'a> after [] {
        /// Whether the terminal may go on.
        decision: Decision = Decision::ALLOWED,
    } {
        /// The number to call instead, or for a short message the service centre to use.
        may address: Address = ADDRESS,
        /// The receiver to send a short message to instead.
        may sms_to: Address = ADDRESS,
        /// A supplementary service to use instead.
        may ss: Address = SS_STRING,
        /// A USSD string to send instead.
        may ussd: UssdString = USSD_STRING,
        /// The bearer capabilities to use.
        may capability: Vec<u8> = CAPABILITY,
        /// The subaddress to use.
        may subaddress: Vec<u8> = SUBADDRESS,
        /// What to tell the user.
        may alpha: Alpha<'a> = ALPHA_IDENTIFIER,
        /// How two bearer capabilities relate.
        may repeat_indicator: u8 = REPEAT_INDICATOR,
        /// The second of them.
        may second_capability: Vec<u8> = CAPABILITY,
    }
}

impl Verdict<'_> {
    /// Lets the terminal go on.
    pub fn allow() -> Self {
        Self::default()
    }

    /// Stops the call or the message.
    pub fn bar() -> Self {
        Self { decision: Decision::BARRED, ..Self::default() }
    }

    /// Lets the terminal go on with whatever the setters change.
    pub fn modify() -> Self {
        Self { decision: Decision::MODIFIED, ..Self::default() }
    }

    /// Reads the response data of the envelope. No data at all means "allowed".
    pub fn decode(response: &[u8]) -> Result<Self, DecodeError> {
        if response.is_empty() {
            return Ok(Self::allow());
        }
        match split_ber(response)? {
            (tag @ ..=2, list) => {
                Ok(Self { decision: Decision(tag), ..Self::read_objects(list)?.0 })
            }
            (tag, _) => Err(DecodeError::Kind(tag)),
        }
    }
}

impl Encode for Verdict<'_> {
    fn encode(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        self.write_objects(out)
    }
}
