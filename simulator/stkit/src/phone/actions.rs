//! The handset's actions, each followed by a look at what the card has hidden.

use std::time::Duration;

use stkit_api::wire::envelope::Envelope;
use stkit_api::wire::object::{AccessTechnology, Address, CommandResult, CommandType, DateTime};
use stkit_api::wire::object::{Language, Location, SearchMode, ServiceState};
use stkit_api::wire::sdp::DeviceAddress;
use stkit_api::wire::sms::Content;
use stkit_handset::Settings;

use super::Phone;
use crate::Result;

macro_rules! actions {
    ($($(#[$doc:meta])* $name:ident($($argument:ident: $type:ty),*) $(-> $output:ty)?;)*) => {
        impl Phone {$(
            $(#[$doc])*
            #[doc = concat!("\n\nSee [`Handset::", stringify!($name), "`](stkit_handset::Handset::", stringify!($name), ").")]
            pub fn $name(&mut self, $($argument: $type),*) $(-> Result<$output>)? {
                actions!(@call self $($output)?, |handset: &mut stkit_handset::Handset| handset.$name($($argument),*))
            }
        )*}
    };
    (@call $phone:ident $output:ty, $action:expr) => { $phone.act($action) };
    (@call $phone:ident, $setting:expr) => { $setting(&mut $phone.handset) };
}

actions! {
    /// Picks an item of the menu or of a list, by its text or by its number from 1.
    select(item: &str) -> ();
    /// Clears a text, agrees, or accepts a default.
    ok() -> ();
    /// Types a key or a line of text.
    input(text: &str) -> ();
    /// Answers yes, or consents.
    yes() -> ();
    /// Answers no, or declines.
    no() -> ();
    /// Goes back.
    back() -> ();
    /// Ends the session.
    quit() -> ();
    /// Asks for help with a question.
    help() -> ();
    /// Asks for help with an item.
    help_with(item: &str) -> ();
    /// Waits until the phone gives up on the user.
    time_out() -> ();
    /// Ends the command on the screen with any result.
    respond(result: impl Into<CommandResult>) -> ();
    /// Presses a key that does nothing else.
    touch() -> ();
    /// Lets virtual time pass.
    wait(time: Duration) -> ();
    /// Sends STATUS.
    poll() -> ();
    /// Switches the phone off and on, which resets the card.
    restart() -> ();
    /// Restarts as another kind of phone.
    restart_as(settings: Settings) -> ();
    /// Dials a number, a supplementary service or USSD.
    dial(keys: &str) -> ();
    /// Has a call come in.
    receive_call(from: impl Into<Address>) -> ();
    /// Answers the call that is ringing.
    answer_call() -> ();
    /// Has the user end the latest call.
    hang_up() -> ();
    /// Has the other party end the latest call.
    drop_call() -> ();
    /// Has the user send a text.
    send_sms(to: impl Into<Address>, text: &str) -> ();
    /// Has a short message come in.
    receive_sms(from: impl Into<Address>, content: Content) -> ();
    /// Has a broadcast page come in.
    receive_broadcast(identifier: u16, content: &[u8]) -> ();
    /// Has the user enter the card's PIN.
    enter_pin(pin: &str) -> ();
    /// Moves the phone to a cell.
    move_to(location: Location) -> ();
    /// Changes the service that the phone has.
    set_service(service: ServiceState) -> ();
    /// Changes the radio technology.
    set_technology(technology: AccessTechnology) -> ();
    /// Has the user choose who picks the network.
    set_search_mode(mode: SearchMode) -> ();
    /// Has the user choose a language.
    set_language(language: Language) -> ();
    /// Has the user close the browser.
    close_browser() -> ();
    /// Takes the second card out.
    remove_card() -> ();
    /// Takes a device out of reach.
    remove_device(address: DeviceAddress) -> ();
    /// Sends any envelope.
    report(envelope: impl Into<Envelope>) -> ();
    /// Sends any APDU, and returns the response.
    transmit(apdu: &[u8]) -> Vec<u8>;
    /// Has the next command end with this result.
    force(result: impl Into<CommandResult>);
    /// Has the next command of one type end with this result.
    force_for(command: CommandType, result: impl Into<CommandResult>);
    /// Says what the network answers to a USSD string.
    set_ussd_answer(string: &str, answer: &str);
    /// Says what the modem answers to an AT command.
    set_at_response(command: &str, response: &str);
    /// Sets the phone's clock.
    set_date_time(time: DateTime);
}
