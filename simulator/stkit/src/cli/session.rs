//! A phone that a person drives line by line, from the console or the workbench.

use stkit_api::wire::Hex;
use stkit_api::wire::secured::ReceiptStatus;
use stkit_api::wire::sms::Body;
use stkit_handset::Activity;
use stkit_interpreter::Interpreter;

use super::options::PhoneOptions;
use crate::input::MAX_FILE;
use crate::scenario::{Effect, Player, comment};
use crate::{Error, ErrorKind, Phone, Result};

/// How many lines are shown of what one action led to.
const MAX_NOTICES: usize = 40;

pub(super) struct Session<'a> {
    pub player: Player<'a>,
    /// The lines that took effect, spelled out. `None` once they are too many for a scenario.
    transcript: Option<String>,
}

/// What came of a line, or of traffic.
pub(super) struct Outcome {
    /// What the line asked to see.
    pub output: String,
    pub error: Option<Error>,
    /// The phone has something new to show.
    pub is_news: bool,
}

impl<'a> Session<'a> {
    pub(super) fn new(phone: &'a mut Phone, options: &PhoneOptions) -> Self {
        let mut player = Player::new(phone);
        player.takes_free_text = true;
        Self { player, transcript: Some(preamble(options)) }
    }

    pub(super) fn phone(&self) -> &Phone {
        self.player.phone
    }

    pub(super) fn play(&mut self, line: &str) -> Outcome {
        let line = self.player.spelled_out(line);
        let result = self.player.run(&line);
        let is_hidden = result.as_ref().is_err_and(|error| error.kind() == ErrorKind::Hidden);
        if result.is_ok() || is_hidden {
            let lines = line + if is_hidden { "\nexpect failure\n" } else { "\n" };
            let has_room = |transcript: &String| transcript.len() + lines.len() <= MAX_FILE;
            self.transcript = self.transcript.take().filter(has_room).map(|all| all + &lines);
        }
        let is_news = is_hidden || matches!(result, Ok(Effect::Acted));
        Outcome { output: std::mem::take(&mut self.player.output), error: result.err(), is_news }
    }

    /// Deals with the traffic that has come. Unless a user would notice it, the last action stays the last.
    pub(super) fn serve(&mut self) -> Outcome {
        let phone = &mut *self.player.phone;
        let (screen, earlier) = (phone.screen().clone(), phone.replace_activity(Vec::new()));
        let error = phone.serve().err();
        let is_news =
            *phone.screen() != screen || phone.activity().iter().any(|seen| !seen.is_detail());
        if !is_news {
            phone.replace_activity(earlier);
        }
        Outcome { output: String::new(), error, is_news }
    }

    /// The lines so far, as a scenario.
    pub(super) fn scenario(&self) -> Result<&str> {
        let too_long = || Error::input("the lines so far are more than the 16 MiB of a scenario");
        self.transcript.as_deref().ok_or_else(too_long)
    }

    /// What the last action has led to.
    pub(super) fn notices(&self) -> Vec<String> {
        let mut notices = notices(self.phone().activity());
        if let skipped @ 1.. = notices.len().saturating_sub(MAX_NOTICES) {
            notices.splice(..skipped, [format!("({skipped} earlier lines; --trace shows all)")]);
        }
        notices
    }
}

/// The lines that make a saved scenario start as this run did.
fn preamble(options: &PhoneOptions) -> String {
    let applets = options.card.applets.flags();
    let profile =
        options.profile.as_ref().map(|profile| format!("profile {:X}", Hex(profile.bytes())));
    let class = options.class.map(|class| format!("class {class:?}").to_lowercase());
    let mut head = format!("Run with: stkit run{applets} FILE");
    if options.card.image.is_some() {
        head += "\nIt began on a card image: add --card, with a copy of that as it was.";
    }
    profile.into_iter().chain(class).fold(comment(&head), |all, line| all + &line + "\n")
}

/// What a user would notice. A page takes up to 64 messages, and its request may hold a password, so
/// a request is one line without its data, and the messages are left to the trace.
fn notices(activity: &[Activity]) -> Vec<String> {
    let is_request = |seen: &Activity| matches!(seen, Activity::Packet(_, packet) if packet.header.tar == Interpreter::TAR);
    let is_delivery = |seen: &Activity| matches!(seen, Activity::Receipt(receipt) if receipt.tar == Interpreter::TAR && receipt.status == ReceiptStatus::OK);
    let (has_request, has_page) =
        (activity.iter().any(is_request), activity.iter().any(is_delivery));
    let line = |seen: &Activity| match seen {
        Activity::Packet(to, _) if is_request(seen) => {
            Some(format!("request to the gateway at {to}"))
        }
        Activity::SmsSent(sms) if has_request && matches!(sms.content.body, Body::Data(_)) => None,
        Activity::SmsAcknowledged { accepted: true, .. } if has_page => None,
        _ if seen.is_detail() || has_request && is_delivery(seen) => None,
        _ => Some(seen.to_string()),
    };
    activity.iter().filter_map(line).collect()
}
