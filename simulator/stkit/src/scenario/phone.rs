//! The lines that act. Each is one call of [`Phone`](crate::Phone).

use stkit_api::wire::Hex;
use stkit_api::wire::envelope::Envelope;
use stkit_api::wire::object::{CommandResult, Location};
use stkit_api::wire::sms::Content;
use stkit_framework::Card;

use super::Player;
use super::arguments::Arguments;
use super::word::{Word, word};
use crate::{Error, Result, view};

/// How many forced results may wait for their commands.
const MAX_FORCED: usize = 1000;
/// The bytes of all that `set ussd` and `set at` say in one run.
const MAX_ANSWERS_LEN: usize = 1 << 20;

/// The sender of what a scenario sends to the card.
pub(super) const OPERATOR: &str = "7000";

#[rustfmt::skip]
pub(super) const KEYS: &[Word] = &[
    word("select ITEM", "Picks an item by its text or its number", |p, a| p.phone.select(a.text(0))),
    word("ok", "Clears a text, agrees, or accepts the default", |p, _| p.phone.ok()),
    word("input [TEXT]", "Types a key or a text", |p, a| p.phone.input(a.text(0))),
    word("yes", "Answers yes, or consents", |p, _| p.phone.yes()),
    word("no", "Answers no, or declines", |p, _| p.phone.no()),
    word("back", "Goes back", |p, _| p.phone.back()),
    word("quit", "Ends the card's dialogue", |p, _| p.phone.quit()),
    word("leave", "Quits until the dialogue has ended, and fails after 20 times", |p, _| p.phone.leave()),
    word("abandon", "Lets each question time out in the same way, 100 times at most", |p, _| p.phone.abandon()),
    word("ask help [ITEM]", "Asks the card for help with an item or a question", |p, a| match a.text(0) {
        "" => p.phone.help(),
        item => p.phone.help_with(item),
    }),
    word("timeout", "Waits until the phone gives up on the user", |p, _| p.phone.time_out()),
    word("touch", "Presses a key that does nothing else", |p, _| p.phone.touch()),
    word("respond RESULT", "Ends the command on the screen with a result in hex", |p, a| {
        p.phone.respond(a.get::<CommandResult>(0)?)
    }),
    word("force RESULT", "Gives the next command a result in hex", |p, a| {
        p.result_to_force(a, 0).map(|result| p.phone.force(result))
    }),
    word("force for COMMAND RESULT", "The same for the next command of one type", |p, a| {
        let command = a.get(0)?;
        p.result_to_force(a, 1).map(|result| p.phone.force_for(command, result))
    }),
];

#[rustfmt::skip]
pub(super) const TRAFFIC: &[Word] = &[
    word("dial NUMBER", "Dials a number, a supplementary service or USSD", |p, a| p.phone.dial(a.text(0))),
    word("incoming call NUMBER", "Has a call come in", |p, a| p.phone.receive_call(a.text(0))),
    word("answer", "Answers it", |p, _| p.phone.answer_call()),
    word("hang up", "Ends the latest call", |p, _| p.phone.hang_up()),
    word("drop call", "Has the other party end it", |p, _| p.phone.drop_call()),
    word("send sms NUMBER TEXT", "Sends a text as the user", |p, a| p.phone.send_sms(a.text(0), a.text(1))),
    word("incoming sms NUMBER TEXT", "Has a text come in for the user", |p, a| {
        p.phone.receive_sms(a.text(0), Content::text(a.text(1)))
    }),
    word("download sms HEX", "Has unformatted data come in for the card", |p, a| {
        p.phone.receive_sms(OPERATOR, Content::for_card(a.hex(0)?))
    }),
    word("broadcast CHANNEL HEX", "Has a cell broadcast page come in", |p, a| {
        p.phone.receive_broadcast(a.get(0)?, &a.hex(1)?)
    }),
    word("set ussd STRING ANSWER", "Says what the network answers to USSD", |p, a| {
        p.count_answer(a).map(|()| p.phone.set_ussd_answer(a.text(0), a.text(1)))
    }),
    word("set at COMMAND RESPONSE", "Says what the modem answers to an AT command", |p, a| {
        p.count_answer(a).map(|()| p.phone.set_at_response(a.text(0), a.text(1)))
    }),
    word("close browser", "Closes the browser", |p, _| p.phone.close_browser()),
];

#[rustfmt::skip]
pub(super) const SURROUNDINGS: &[Word] = &[
    word("wait TIME", "Lets virtual time pass: 90s, 5m, 1h30m, 2d", |p, a| p.phone.wait(a.get(0)?)),
    word("set clock TIME", "Sets the clock: 2026-12-24 18:30", |p, a| a.get(0).map(|time| p.phone.set_date_time(time))),
    word("move to NETWORK [AREA] [CELL]", "Moves the phone: 262-01 7 1234", |p, a| {
        let (area, cell) = (a.optional(1)?.unwrap_or(1), a.optional(2)?.unwrap_or(1));
        p.phone.move_to(Location::new(a.get(0)?, area, cell))
    }),
    word("service STATE", "Changes the service: normal, limited or none", |p, a| p.phone.set_service(a.get(0)?)),
    word("technology NAME", "Changes the radio: GSM, UTRAN, E-UTRAN, NR", |p, a| p.phone.set_technology(a.get(0)?)),
    word("search mode MODE", "Says who picks the network: manual or automatic", |p, a| {
        p.phone.set_search_mode(a.get(0)?)
    }),
    word("language CODE", "Chooses the user's language", |p, a| p.phone.set_language(a.get(0)?)),
    word("reset", "Switches the phone off and on", |p, _| p.phone.restart()),
    word("profile PROFILE", "Restarts as full, minimal, smartphone, iot, or any hex", |p, a| {
        let mut settings = p.phone.settings().clone();
        settings.profile = a.get(0)?;
        p.phone.restart_as(settings)
    }),
    word("class CLASS", "Restarts, and treats the card as sim or uicc", |p, a| {
        let mut settings = p.phone.settings().clone();
        settings.class = Some(a.get(0)?);
        p.phone.restart_as(settings)
    }),
];

#[rustfmt::skip]
pub(super) const CARD: &[Word] = &[
    word("install APPLET [HEX]", "Installs an applet, with the parameters of INSTALL if given", |p, a| {
        let applet = p.phone.catalogue.find(a.text(0))?;
        let parameters = match a.optional::<Vec<u8>>(1)? {
            Some(bytes) => applet.parameters().with_bytes(&bytes)?,
            None => applet.parameters(),
        };
        p.phone.install_with(applet, parameters).map(drop)
    }),
    word("delete APPLET", "Deletes an applet, by its name or its AID", |p, a| p.phone.delete(a.text(0))),
    word("lock APPLET", "Locks an applet", |p, a| p.phone.lock(a.text(0))),
    word("unlock APPLET", "Unlocks it", |p, a| p.phone.unlock(a.text(0))),
    word("poll", "Sends STATUS", |p, _| p.phone.poll()),
    word("envelope HEX", "Sends an envelope as the phone would, again if the card is busy", |p, a| {
        p.phone.report(Envelope::decode(&a.hex(0)?)?)
    }),
    word("apdu HEX", "Sends any APDU, and shows the response", |p, a| {
        p.response = p.phone.transmit(&a.hex(0)?)?;
        p.show(format!("{}\n", Hex(&p.response)))
    }),
    word("insert card [APPLET]", "Puts a second card into the additional reader", |p, a| {
        let mut card = Card::new();
        if !a.text(0).is_empty() {
            card.install(p.phone.catalogue.find(a.text(0))?)?;
        }
        p.phone.insert_card(card)
    }),
    word("remove card", "Takes it out", |p, _| p.phone.remove_card()),
];

#[rustfmt::skip]
pub(super) const LOOKING: &[Word] = &[
    word("show screen", "Draws the screen again", |p, _| p.show(view::screen(p.phone))),
    word("show phone", "Shows the clock, cell, calls, events and timers", |p, _| p.show(view::state(p.phone))),
    word("show registry", "Shows each applet with its menu entries, events and timers", |p, _| {
        let applets = p.phone.emulated()?.applets();
        p.show(view::registry(&applets))
    }),
];

impl Player<'_> {
    fn result_to_force(&self, arguments: &Arguments, index: usize) -> Result<CommandResult> {
        if self.phone.forced_results() >= MAX_FORCED {
            return Err(Error::input(format_args!("{MAX_FORCED} forced results wait already")));
        }
        arguments.get(index)
    }

    fn count_answer(&mut self, arguments: &Arguments) -> Result<()> {
        let len = self.answers_len + arguments.texts().concat().len();
        if len > MAX_ANSWERS_LEN {
            return Err(Error::input("`set ussd` and `set at` have 1 MiB in all"));
        }
        self.answers_len = len;
        Ok(())
    }
}
