//! The proactive commands (TS 102 223 §6.6), each as a struct.
//!
//! A constructor takes what a command must have, and a setter of the same name as each field adds
//! the rest:
//!
//! ```
//! # use stkit_api::prelude::*;
//! let ask = GetInput::new("PIN").length(4..=8).digits().hidden();
//! assert!(ask.hidden && !ask.any_character);
//! ```

#[macro_use]
pub(crate) mod declare;

mod calls;
mod channels;
mod dialogue;
mod readers;
mod rules;
mod terminal;

use alloc::{string::String, vec::Vec};

pub use calls::*;
pub use channels::*;
pub use dialogue::*;
pub use readers::*;
pub use terminal::*;

use super::object::{CommandDetails, CommandType};
use super::{DecodeError, Encode, EncodeError, Tag, Tlvs, Writer, fields::first, split_ber};

macro_rules! any_command {
    ($($type:ident $(<$life:lifetime>)?,)*) => {
        /// Any proactive command that has a type of its own.
        #[derive(Clone, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum ProactiveCommand {
            $(
                #[doc = concat!("See [`", stringify!($type), "`].")]
                $type($type $(<$life>)?),
            )*
        }

        impl ProactiveCommand {
            /// The type of the command.
            pub fn command_type(&self) -> CommandType {
                match self {
                    $(Self::$type(_) => $type::TYPE,)*
                }
            }

            fn read(details: CommandDetails, list: &[u8]) -> Result<(Self, Vec<super::Tlv<'_>>), DecodeError> {
                match details.command {
                    $($type::TYPE => $type::read(list).map(|(command, strays)| (Self::$type(command), strays)),)*
                    other => Err(DecodeError::UnknownType(other.0)),
                }
            }
        }

        impl Encode for ProactiveCommand {
            fn encode(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
                match self {
                    $(Self::$type(command) => command.encode(out),)*
                }
            }
        }

        /// What a qualifier means, in words.
        pub(crate) fn describe_qualifier(command: CommandType, qualifier: u8) -> String {
            match command {
                $($type::TYPE => $type::describe_qualifier(qualifier).join(", "),)*
                _ => String::new(),
            }
        }
    };
}

any_command! {
    Refresh<'static>, MoreTime, PollInterval, PollingOff, SetUpEventList,
    SetUpCall<'static>, SendSs<'static>, SendUssd<'static>, SendShortMessage<'static>,
    SendDtmf<'static>, LaunchBrowser<'static>,
    PlayTone<'static>, DisplayText<'static>, GetInkey<'static>, GetInput<'static>,
    SelectItem<'static>, SetUpMenu<'static>, ProvideLocalInformation, TimerManagement,
    SetUpIdleModeText<'static>,
    PerformCardApdu, PowerOnCard, PowerOffCard, GetReaderStatus, RunAtCommand<'static>,
    LanguageNotification,
    OpenChannel<'static>, CloseChannel<'static>, ReceiveData<'static>, SendData<'static>,
    GetChannelStatus, ServiceSearch<'static>, GetServiceInformation<'static>, DeclareService,
}

/// A command as a terminal reads it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fetched {
    /// What the response has to repeat.
    pub details: CommandDetails,
    /// The command.
    pub command: ProactiveCommand,
    /// It had objects that the terminal may ignore, and did (TS 102 223 §6.10.5).
    pub partly_understood: bool,
}

impl ProactiveCommand {
    /// The tag around a proactive command.
    pub const TAG: u8 = 0xD0;

    /// Reads the response data of FETCH, and refuses what a terminal has to (TS 102 223 §6.10).
    pub fn decode(bytes: &[u8]) -> Result<Fetched, DecodeError> {
        let list = match split_ber(bytes)? {
            (Self::TAG, list) => list,
            (other, _) => return Err(DecodeError::Kind(other)),
        };
        if let Some(error) = Tlvs::new(list).strict().find_map(Result::err) {
            return Err(error.shifted(bytes.len() - list.len()));
        }
        let details = first(list, Tag::COMMAND_DETAILS)?;
        let (command, strays) = Self::read(details, list)?;
        if let Some(stray) = strays.iter().find(|stray| stray.comprehension_required) {
            return Err(DecodeError::Unexpected(stray.tag.0));
        }
        command.check()?;
        Ok(Fetched { details, command, partly_understood: !strays.is_empty() })
    }

    /// Any command as FETCH returns it, with its tag and length.
    pub fn to_bytes(command: &impl Encode) -> Result<Vec<u8>, EncodeError> {
        Writer::collect::<256>(|out| {
            out.fitting(|out| out.tlv(Tag(Self::TAG), |out| command.encode(out)))
        })
    }
}
