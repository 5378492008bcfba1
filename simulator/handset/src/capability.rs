//! What a command needs of the terminal's profile (TS 102 223 §5.2).

use stkit_api::Facility as F;
use stkit_api::wire::alphabet::Alphabet;
use stkit_api::wire::command::{LocalInformation, ProactiveCommand as C, TimerAction};
use stkit_api::wire::object::{CommandType, Text};
use stkit_api::wire::{Message, Object, Tag};

/// The facilities that a command uses. `None` means that no profile offers it.
pub(crate) fn needed_by(command: &C) -> Option<Vec<F>> {
    let also = |main, extras: &[(bool, F)]| {
        let extras = extras.iter().filter_map(|&(used, facility)| used.then_some(facility));
        Some([main].into_iter().chain(extras).collect())
    };
    let main = match command {
        C::GetInkey(ask) => {
            return also(F::GET_INKEY, &[(ask.ucs2, F::UCS2_ENTRY), (ask.yes_or_no, F::YES_NO)]);
        }
        C::GetInput(ask) => return also(F::GET_INPUT, &[(ask.ucs2, F::UCS2_ENTRY)]),
        C::SetUpEventList(list) => {
            let events = list.events.iter().map(|&event| F::of_event(event));
            return [Some(F::SET_UP_EVENT_LIST)].into_iter().chain(events).collect();
        }
        C::ProvideLocalInformation(ask) => of_information(ask.information)?,
        C::TimerManagement(timer) if timer.action == TimerAction::READ => F::TIMER_READ,
        C::TimerManagement(_) => F::TIMER_START_STOP,
        C::GetReaderStatus(ask) if ask.identifier => F::READER_IDENTIFIER,
        C::GetReaderStatus(_) => F::READER_STATUS,
        C::Refresh(_) => F::REFRESH,
        C::MoreTime(_) => F::MORE_TIME,
        C::PollInterval(_) => F::POLL_INTERVAL,
        C::PollingOff(_) => F::POLLING_OFF,
        C::SetUpCall(_) => F::SET_UP_CALL,
        C::SendSs(_) => F::SEND_SS,
        C::SendUssd(_) => F::SEND_USSD,
        C::SendShortMessage(_) => F::SEND_SHORT_MESSAGE,
        C::SendDtmf(_) => F::SEND_DTMF,
        C::LaunchBrowser(_) => F::LAUNCH_BROWSER,
        C::PlayTone(_) => F::PLAY_TONE,
        C::DisplayText(_) => F::DISPLAY_TEXT,
        C::SelectItem(_) => F::SELECT_ITEM,
        C::SetUpMenu(_) => F::SET_UP_MENU,
        C::SetUpIdleModeText(_) => F::SET_UP_IDLE_MODE_TEXT,
        C::PerformCardApdu(_) => F::PERFORM_CARD_APDU,
        C::PowerOnCard(_) => F::POWER_ON_CARD,
        C::PowerOffCard(_) => F::POWER_OFF_CARD,
        C::RunAtCommand(_) => F::RUN_AT_COMMAND,
        C::LanguageNotification(_) => F::LANGUAGE_NOTIFICATION,
        C::OpenChannel(_) => F::OPEN_CHANNEL,
        C::CloseChannel(_) => F::CLOSE_CHANNEL,
        C::ReceiveData(_) => F::RECEIVE_DATA,
        C::SendData(_) => F::SEND_DATA,
        C::GetChannelStatus(_) => F::GET_CHANNEL_STATUS,
        C::ServiceSearch(_) => F::SERVICE_SEARCH,
        C::GetServiceInformation(_) => F::GET_SERVICE_INFORMATION,
        C::DeclareService(_) => F::DECLARE_SERVICE,
        _ => return None,
    };
    Some(vec![main])
}

fn of_information(information: LocalInformation) -> Option<F> {
    use LocalInformation as L;
    Some(match information {
        L::LOCATION | L::IMEI => F::LOCAL_LOCATION,
        L::MEASUREMENTS => F::LOCAL_MEASUREMENTS,
        L::DATE_TIME => F::LOCAL_DATE_TIME,
        L::LANGUAGE => F::LOCAL_LANGUAGE,
        L::TIMING_ADVANCE => F::LOCAL_TIMING_ADVANCE,
        L::ACCESS_TECHNOLOGY => F::LOCAL_ACCESS_TECHNOLOGY,
        L::ESN => F::LOCAL_ESN,
        L::IMEISV => F::LOCAL_IMEISV,
        L::SEARCH_MODE => F::LOCAL_SEARCH_MODE,
        L::BATTERY => F::LOCAL_BATTERY,
        _ => return None,
    })
}

/// The facility that an optional object belongs to, if it has one of its own.
fn of_option(command: CommandType, tag: Tag) -> Option<F> {
    match (command, tag) {
        (CommandType::DISPLAY_TEXT, Tag::IMMEDIATE_RESPONSE) => Some(F::SUSTAINED_TEXT),
        (CommandType::DISPLAY_TEXT, Tag::DURATION) => Some(F::DISPLAY_TEXT_TIMEOUT),
        (CommandType::GET_INKEY, Tag::DURATION) => Some(F::GET_INKEY_TIMEOUT),
        (_, Tag::TEXT_ATTRIBUTE | Tag::ITEM_TEXT_ATTRIBUTES) => Some(F::TEXT_ATTRIBUTES),
        _ => None,
    }
}

/// Takes out of a command the object that belongs to this facility.
pub(crate) fn ignore(facility: F, command: &mut C) {
    match (facility, command) {
        (F::SUSTAINED_TEXT, C::DisplayText(show)) => show.immediate_response = false,
        (F::DISPLAY_TEXT_TIMEOUT, C::DisplayText(show)) => show.duration = None,
        (F::GET_INKEY_TIMEOUT, C::GetInkey(ask)) => ask.duration = None,
        _ => {}
    }
}

/// What a command asks of the screen, whichever command it is.
#[derive(Default)]
pub(crate) struct Looks {
    pub has_ucs2: bool,
    pub has_icon: bool,
    /// The first alpha identifier, unless it is empty.
    pub alpha: Option<String>,
    /// The facilities of its optional objects, and whether each requires comprehension.
    pub options: Vec<(F, bool)>,
}

impl Looks {
    pub(crate) fn of(command: CommandType, bytes: &[u8]) -> Self {
        let Ok(message) = Message::decode(bytes) else { return Self::default() };
        let values = || message.objects().iter().map(|object| object.value());
        let is_ucs2 =
            |text: &Text<'_>| text.dcs.is_some_and(|dcs| dcs.alphabet() == Alphabet::Ucs2);
        let has_ucs2 = values().any(|value| match value {
            Object::Text(text) | Object::DefaultText(text) => is_ucs2(text),
            Object::Alpha(alpha) => alpha.is_ucs2(),
            Object::Item(Some(item)) => item.text.is_ucs2(),
            _ => false,
        });
        let alpha = values().find_map(|value| match value {
            Object::Alpha(alpha) => Some(alpha.text.to_string()),
            _ => None,
        });
        let mut tags = message.objects().iter().map(|object| object.tag());
        let has_icon = tags.any(|tag| matches!(tag, Tag::ICON | Tag::ITEM_ICONS));
        let options = message.objects().iter().filter_map(|object| {
            Some((of_option(command, object.tag())?, object.comprehension_required()))
        });
        let alpha = alpha.filter(|alpha| !alpha.is_empty());
        Self { has_ucs2, has_icon, alpha, options: options.collect() }
    }
}
