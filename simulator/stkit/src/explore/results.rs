//! The results that a terminal may give to each command (TS 102 223 §6.11), as a scenario spells them.

use stkit_api::wire::object::CommandType as C;

/// The terminal cannot do it now, and gives no cause.
pub(super) const FAILURE: &str = "20 00";
/// For any command.
const USUAL: &[&str] = &[FAILURE, "30"];
/// For any command too, but few applets tell them from those.
pub(super) const RARE: &[&str] = &["01", "02", "31", "32", "33", "36"];

/// Those of the user are left out: they are keys of their own.
const BY_COMMAND: &[(&[C], &[&str])] = &[
    (&[C::DISPLAY_TEXT], &["04", "20 01"]),
    (&[C::GET_INKEY, C::GET_INPUT, C::SELECT_ITEM, C::SET_UP_IDLE_MODE_TEXT], &["04"]),
    (&[C::PLAY_TONE], &["04", "09", "10"]),
    (&[C::REFRESH], &["03", "08", "20 02"]),
    (&[C::SET_UP_CALL], &["05", "20 02", "21 91", "23", "25", "34 00", "39 01"]),
    (&[C::SEND_SS], &["05", "14", "21 00", "25", "34 00", "39 01"]),
    (&[C::SEND_USSD], &["05", "14", "20 08", "21 00", "25", "37 00", "39 01"]),
    (&[C::SEND_SHORT_MESSAGE], &["05", "20 04", "21 00", "25", "35 2A", "39 01"]),
    (&[C::SEND_DTMF], &["10", "20 07"]),
    (&[C::LAUNCH_BROWSER], &["21 00", "26 02"]),
    (&[C::PROVIDE_LOCAL_INFORMATION], &["06", "20 04"]),
    (&[C::TIMER_MANAGEMENT], &["24"]),
    (
        &[C::POWER_ON_CARD, C::POWER_OFF_CARD, C::PERFORM_CARD_APDU, C::GET_READER_STATUS],
        &["38 02"],
    ),
    (&[C::OPEN_CHANNEL], &["07", "10", "21 00", "22", "3A 01"]),
    (&[C::SEND_DATA, C::RECEIVE_DATA], &["10", "21 00", "3A 02"]),
    (&[C::CLOSE_CHANNEL], &["10", "3A 02"]),
    (&[C::SERVICE_SEARCH, C::GET_SERVICE_INFORMATION, C::DECLARE_SERVICE], &["3A 08"]),
];

pub(super) fn usual(command: C) -> impl Iterator<Item = &'static str> {
    let own = BY_COMMAND.iter().filter(move |(commands, _)| commands.contains(&command));
    own.flat_map(|(_, results)| *results).chain(USUAL).copied()
}

pub(super) fn is_dialogue(command: C) -> bool {
    matches!(command, C::DISPLAY_TEXT | C::GET_INKEY | C::GET_INPUT | C::SELECT_ITEM)
}

/// A terminal that performs one of these has more to say than the result.
pub(super) fn has_answer(command: C) -> bool {
    matches!(
        command,
        C::GET_INKEY
            | C::GET_INPUT
            | C::SELECT_ITEM
            | C::SEND_USSD
            | C::RUN_AT_COMMAND
            | C::PROVIDE_LOCAL_INFORMATION
            | C::TIMER_MANAGEMENT
            | C::POWER_ON_CARD
            | C::PERFORM_CARD_APDU
            | C::GET_READER_STATUS
            | C::SEND_DATA
            | C::RECEIVE_DATA
            | C::SERVICE_SEARCH
            | C::GET_SERVICE_INFORMATION
    )
}

/// No applet can send these, or learns their result.
pub(super) fn is_frameworks(command: C) -> bool {
    matches!(command, C::SET_UP_MENU | C::SET_UP_EVENT_LIST | C::POLL_INTERVAL | C::POLLING_OFF)
}
