//! What [`Context::send`](crate::Context::send) makes of the response to each command.

use alloc::{string::String, vec::Vec};
use core::{marker::PhantomData, time::Duration};

use crate::Result;
use crate::handler::{ProactiveResponseHandler, ViewHandler};
use crate::wire::command::*;
use crate::wire::fields::first;
use crate::wire::object::*;
use crate::wire::sdp::FoundService;
use crate::wire::{DecodeError, Encode, EncodeError, Tag, TerminalResponse, Value, Writer};

/// A proactive command that knows what its response holds.
pub trait Command: Encode {
    /// What the command asks for.
    type Output;

    /// Reads that from a response which says that the command was performed.
    fn output(response: &ProactiveResponseHandler) -> Result<Self::Output>;
}

impl<C: Command> Command for &C {
    type Output = C::Output;

    #[inline]
    fn output(response: &ProactiveResponseHandler) -> Result<C::Output> {
        C::output(response)
    }
}

/// A command that the user can ask for help with.
pub trait Question: Command {
    /// The same command with help on offer.
    #[must_use]
    fn offering_help(self) -> Self;
}

/// A command `C` whose qualifier settles that its answer is a `T`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expecting<C, T>(C, PhantomData<T>);

impl<C: Encode, T> Encode for Expecting<C, T> {
    fn encode(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        self.0.encode(out)
    }
}

/// What [`OpenChannel`] returns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Opened {
    /// The channel, which is now the applet's.
    pub channel: ChannelId,
    /// The state of its link.
    pub link: Link,
    /// The buffer size that the terminal granted.
    pub buffer_size: u16,
}

/// What [`ReceiveData`] returns.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Received {
    /// The bytes, which may be fewer than were asked for.
    pub data: Vec<u8>,
    /// How many are still waiting; 255 stands for any more.
    pub remaining: u8,
}

macro_rules! outputs {
    ($($(#[$doc:meta])* $($command:ty),+ => $output:ty = |$response:pat_param| $read:expr;)*) => {$($(
        impl Command for $command {
            type Output = $output;

            #[inline]
            fn output($response: &ProactiveResponseHandler) -> Result<$output> {
                $read
            }
        }
    )+)*};
}

outputs! {
    DisplayText<'_>, PlayTone<'_>, SetUpIdleModeText<'_>, SetUpCall<'_>, SendShortMessage<'_>,
    SendDtmf<'_>, LaunchBrowser<'_>, Refresh<'_>, MoreTime, LanguageNotification, PowerOffCard,
    CloseChannel<'_>, DeclareService, SetUpMenu<'_>, SetUpEventList, PollInterval, PollingOff
        => () = |_| Ok(());
    GetInput<'_> => String = |response| text(response);
    GetInkey<'_> => char = |response| text(response)?.chars().next().ok_or(NO_KEY.into());
    Expecting<GetInkey<'_>, bool> => bool = |response| {
        // The coding scheme, and then the key.
        answer::<Vec<u8>>(response, Tag::TEXT_STRING)?.get(1).map(|&key| key == 1).ok_or(NO_KEY.into())
    };
    SelectItem<'_> => ItemId = |response| answer(response, Tag::ITEM_IDENTIFIER);
    SendSs<'_> => Vec<u8> = |response| Ok(response.additional_information()?.to_vec());
    SendUssd<'_> => String = |response| Ok(response.decode::<TerminalResponse>()?.text.unwrap_or_default().text.into());
    RunAtCommand<'_> => String = |response| answer(response, Tag::AT_RESPONSE);
    TimerManagement => Duration = |response| {
        Ok(response.decode::<TerminalResponse>()?.timer_value.unwrap_or_default().0)
    };
    PerformCardApdu => Vec<u8> = |response| answer(response, Tag::R_APDU);
    PowerOnCard => Vec<u8> = |response| answer(response, Tag::CARD_ATR);
    GetReaderStatus => Vec<ReaderStatus> = |response| Ok(response.decode::<TerminalResponse>()?.readers);
    OpenChannel<'_> => Opened = |response| {
        let ChannelState { channel, link, .. } = answer(response, Tag::CHANNEL_STATUS)?;
        Ok(Opened { channel, link, buffer_size: answer(response, Tag::BUFFER_SIZE)? })
    };
    ReceiveData<'_> => Received = |response| {
        let data = answer(response, Tag::CHANNEL_DATA)?;
        Ok(Received { data, remaining: answer(response, Tag::CHANNEL_DATA_LENGTH)? })
    };
    SendData<'_> => u8 = |response| answer(response, Tag::CHANNEL_DATA_LENGTH);
    GetChannelStatus => Vec<ChannelState> = |response| {
        let mut channels = response.decode::<TerminalResponse>()?.channels;
        channels.retain(|state| state.channel.0 != 0);
        Ok(channels)
    };
    ServiceSearch<'_> => Vec<FoundService> = |response| {
        let services = response.decode::<TerminalResponse>()?.services.unwrap_or_default();
        Ok(Value::from_bytes(&services).ok_or(DecodeError::Inconsistent("the services found are not Bluetooth's"))?)
    };
    GetServiceInformation<'_> => ServiceRecord = |response| answer(response, Tag::SERVICE_RECORD);
    ProvideLocalInformation, ProactiveCommand => TerminalResponse = |response| response.decode();
}

/// An object that the response has to have.
#[inline]
fn answer<T: Value>(response: &ProactiveResponseHandler, tag: Tag) -> Result<T> {
    Ok(first(response.bytes(), tag)?)
}

fn text(response: &ProactiveResponseHandler) -> Result<String> {
    Ok(answer::<Text<'_>>(response, Tag::TEXT_STRING)?.text.into_owned())
}

const NO_KEY: DecodeError = DecodeError::Inconsistent("the response to GET INKEY holds no key");

macro_rules! local_information {
    ($($(#[$doc:meta])* $name:ident $information:ident $tag:ident => $output:ty,)*) => {$(
        impl ProvideLocalInformation {
            $(#[$doc])*
            pub fn $name() -> Expecting<Self, $output> {
                Expecting(Self::new(LocalInformation::$information), PhantomData)
            }
        }

        outputs!(Expecting<ProvideLocalInformation, $output> => $output = |response| answer(response, Tag::$tag););
    )*};
}

local_information! {
    /// Asks for the cell.
    location LOCATION LOCATION => Location,
    /// Asks for the IMEI.
    imei IMEI IMEI => Imei,
    /// Asks for the date and time.
    date_time DATE_TIME DATE_TIME => DateTime,
    /// Asks for the user's language.
    language LANGUAGE LANGUAGE => Language,
    /// Asks for the radio technology.
    access_technology ACCESS_TECHNOLOGY ACCESS_TECHNOLOGY => AccessTechnology,
}

impl GetInkey<'_> {
    /// Asks for yes or no, and gives the answer as a `bool`. It comes last in a chain of setters.
    pub fn yes_no(self) -> Expecting<Self, bool> {
        Expecting(self.digits().yes_or_no(), PhantomData)
    }
}

macro_rules! questions {
    ($($question:ident),*) => {$(
        impl Question for $question<'_> {
            fn offering_help(self) -> Self {
                self.help()
            }
        }
    )*};
}
questions!(GetInkey, GetInput, SelectItem);

impl Question for Expecting<GetInkey<'_>, bool> {
    fn offering_help(self) -> Self {
        Self(self.0.help(), PhantomData)
    }
}
