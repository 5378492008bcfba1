//! What the handset tells its observer.

use std::fmt;

use stkit_api::wire::apdu::Status;
use stkit_api::wire::command::RefreshMode;
use stkit_api::wire::object::{Address, ChannelState, CommandResult, CommandType, Tone};
use stkit_api::wire::secured::{CommandPacket, PacketError, ResponsePacket};
use stkit_api::wire::sms::{Body, Content, Deliver, Submit};
use stkit_api::wire::{Hex, Value};

/// An APDU and its response.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Exchange {
    /// The command APDU.
    pub command: Vec<u8>,
    /// The response data.
    pub data: Vec<u8>,
    /// The status word.
    pub status: Status,
}

impl Exchange {
    /// Copies an APDU and its response.
    pub fn new(command: &[u8], data: &[u8], status: Status) -> Self {
        Self { command: command.to_vec(), data: data.to_vec(), status }
    }
}

/// Something that the handset did. See [`Handset::observe`](crate::Handset::observe).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Activity {
    /// It reset the card, and got this ATR.
    Reset(Vec<u8>),
    /// It sent an APDU.
    Exchange(Exchange),
    /// It answered a proactive command.
    Answered(CommandType, CommandResult),
    /// It would not perform a proactive command, for this reason.
    Rejected(CommandType, CommandResult, String),
    /// It kept something from the card, for now or for good. The text says what and why.
    Withheld(String),
    /// It showed a text that needs no answer, such as an alpha identifier.
    Notice(String),
    /// It played a tone.
    Tone(Tone),
    /// It sent a short message.
    SmsSent(Submit),
    /// It put a short message in the user's inbox.
    SmsReceived(Deliver),
    /// It gave the network the card's answer to a short message.
    #[non_exhaustive]
    SmsAcknowledged {
        /// RP-ACK, and not RP-ERROR.
        accepted: bool,
        /// The user data of the delivery report.
        data: Vec<u8>,
    },
    /// The network got the card's proof of receipt for a secured packet, and found it sound.
    Receipt(ResponsePacket),
    /// The network got a secured packet that an applet sent to this number, and found it sound.
    Packet(Address, CommandPacket),
    /// The network got a packet or a receipt from the card that fails this check.
    BadPacket(PacketError),
    /// A call with this number was connected.
    CallConnected(Address),
    /// A call with this number ended.
    CallEnded(Address),
    /// The card barred a call or a message to this number or string.
    Barred(String),
    /// It sent these keys in a call.
    Dtmf(String),
    /// It sent this supplementary service string.
    Ss(String),
    /// It sent a USSD string, and got this answer.
    Ussd(String, Option<String>),
    /// It ran an AT command, with this response.
    At(String, String),
    /// It opened this page in its browser.
    Browsing(String),
    /// A channel was opened, or its link changed by itself.
    Channel(ChannelState),
    /// It read the card anew.
    Refreshed(RefreshMode),
}

impl Activity {
    /// Whether it is a detail of the protocol, which a user of the phone would not notice.
    pub fn is_detail(&self) -> bool {
        match self {
            // The receipt that follows says it better.
            Self::SmsAcknowledged { data, .. } => {
                data.starts_with(&ResponsePacket::USER_DATA_HEADER)
            }
            _ => matches!(
                self,
                Self::Reset(_)
                    | Self::Exchange(_)
                    | Self::Answered(..)
                    | Self::Withheld(_)
                    | Self::Channel(_)
            ),
        }
    }
}

/// What a short message says, in a few words.
struct Said<'a>(&'a Content);

impl fmt::Display for Said<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0.body {
            Body::Text(text) => write!(f, "{text:?}"),
            Body::Data(data) => write!(f, "{} bytes of data", data.len()),
        }
    }
}

impl fmt::Display for Activity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Reset(atr) => write!(f, "reset, ATR {}", Hex(atr)),
            Self::Exchange(Exchange { command, data, status }) => {
                write!(f, "{:X} gives {:?} {status}", Hex(command), Hex(data))
            }
            Self::Answered(command, result) => write!(f, "{command}: {result}"),
            Self::Rejected(command, result, why) => {
                write!(f, "the phone rejects {command} with {result}, because {why}")
            }
            Self::Withheld(why) => f.write_str(why),
            Self::Notice(text) => write!(f, "notice: {text}"),
            Self::Tone(tone) => write!(f, "tone: {tone}"),
            Self::SmsSent(sms) => write!(f, "SMS to {}: {}", sms.to, Said(&sms.content)),
            Self::SmsReceived(sms) => write!(f, "SMS from {}: {}", sms.from, Said(&sms.content)),
            Self::SmsAcknowledged { accepted, data } => {
                let verdict = if *accepted { "accepts" } else { "refuses" };
                let with = if data.is_empty() { "" } else { ", and answers " };
                write!(f, "the card {verdict} the SMS{with}{}", Hex(data))
            }
            Self::Receipt(ResponsePacket { tar, status, data, .. }) => {
                write!(
                    f,
                    "receipt from {tar}: {status}{}{}",
                    if data.is_empty() { "" } else { ", with " },
                    Hex(data)
                )
            }
            Self::Packet(to, packet) => write!(
                f,
                "secured packet from {} to {to}: {}",
                packet.header.tar,
                Hex(&packet.data)
            ),
            Self::BadPacket(error) => {
                write!(f, "the network rejects a packet from the card: {error}")
            }
            Self::CallConnected(number) => write!(f, "in a call with {number}"),
            Self::CallEnded(number) => write!(f, "the call with {number} has ended"),
            Self::Barred(number) => write!(f, "the card bars {number}"),
            Self::Dtmf(keys) => write!(f, "DTMF {keys}"),
            Self::Ss(string) => write!(f, "supplementary service {string}"),
            Self::Ussd(string, Some(answer)) => write!(f, "USSD {string}: {answer:?}"),
            Self::Ussd(string, None) => write!(f, "USSD {string}: the network has no answer"),
            Self::At(command, response) => write!(f, "{command}: {response:?}"),
            Self::Browsing(url) => write!(f, "the browser opens {url}"),
            Self::Channel(state) => state.describe(f),
            Self::Refreshed(mode) => write!(f, "refresh: {mode}"),
        }
    }
}
