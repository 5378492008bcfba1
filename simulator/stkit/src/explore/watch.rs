//! Follows the exchanges of one path, and tells a fault from what is in order.

use std::collections::BTreeSet;

use stkit_api::wire::apdu::Instruction;
use stkit_api::wire::object::{CommandType, GeneralResult};
use stkit_api::wire::{Tag, Tlvs, split_ber};
use stkit_api::{Error, Event};
use stkit_framework::{Fault, Observation};
use stkit_handset::{Activity, Exchange};

use super::{FindingKind, panics, results};
use crate::Entry;
use crate::scenario::is_rejection;

/// The length of command details, device identities and a result of one byte.
const BARE_RESPONSE: usize = 12;

/// A fault as it shows.
#[derive(Clone)]
pub(super) struct Symptom {
    pub identity: Identity,
    pub message: String,
    /// The line that makes a replay fail, if the last action does not by itself.
    pub proof: Option<String>,
}

/// What is the same each time that one fault shows.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Identity {
    pub applet: String,
    pub kind: FindingKind,
    detail: String,
}

impl Symptom {
    pub(super) fn new(kind: FindingKind, applet: &str, message: String) -> Self {
        let detail = without_numbers(&message);
        Self { identity: Identity { applet: applet.into(), kind, detail }, message, proof: None }
    }

    pub(super) fn known_by(mut self, detail: impl ToString) -> Self {
        self.identity.detail = detail.to_string();
        self
    }

    pub(super) fn proven_by(self, line: impl Into<String>) -> Self {
        Self { proof: Some(line.into()), ..self }
    }
}

/// A text with one `#` for each run of the keypad's characters.
pub(super) fn without_numbers(text: &str) -> String {
    let mut plain = String::new();
    for c in text.chars() {
        match c {
            '0'..='9' | '*' | '#' | '+' if plain.ends_with('#') => {}
            '0'..='9' | '*' | '#' | '+' => plain.push('#'),
            _ => plain.push(c),
        }
    }
    plain
}

#[derive(Default)]
pub(super) struct Watch {
    pub apdus: u64,
    /// The applets' commands so far, with their bytes.
    pub commands: Vec<(CommandType, Vec<u8>)>,
    /// Those that the path has to do with.
    pub applets: BTreeSet<&'static str>,
    /// How many triggerings could send commands, and how many were in mid-session.
    pub triggerings: usize,
    pub nested: usize,
    /// How often an applet got no timer.
    pub shortages: usize,
    /// The triggering that can send commands.
    pub running: Option<(&'static str, Event)>,
    /// The event that has come in mid-session, with the latest APDU.
    intruder: Option<Event>,
    /// The author has sent packets on this path, and not only the explorer.
    pub has_real_packets: bool,
    /// A success was forced on a command that the phone could not perform, so its answer is missing.
    /// No terminal does that, and what follows proves nothing.
    pub is_unreal: bool,
    pub has_forced: bool,
    pub symptom: Option<Symptom>,
}

impl Watch {
    pub(super) fn applet(&self) -> &'static str {
        self.running.map_or("the card", |(applet, _)| applet)
    }

    pub(super) fn see(&mut self, entry: &Entry) {
        match &entry.activity {
            Activity::Exchange(exchange) => self.count(exchange),
            seen @ Activity::Rejected(command, _, why)
                if is_rejection(seen) && !results::is_frameworks(*command) =>
            {
                let symptom = Symptom::new(FindingKind::Rejection, self.applet(), seen.to_string());
                self.note(
                    symptom
                        .known_by(format_args!("{command} {}", without_numbers(why)))
                        .proven_by("expect no rejection"),
                );
            }
            _ => {}
        }
        entry.observations.iter().for_each(|observation| self.observe(observation));
    }

    fn count(&mut self, exchange: &Exchange) {
        (self.apdus, self.intruder) = (self.apdus + 1, None);
        if exchange.command.get(1) == Some(&Instruction::FETCH.0)
            && let Ok((_, list)) = split_ber(&exchange.data)
            && let Some(&[_, command, _]) = Tlvs::new(list).first(Tag::COMMAND_DETAILS)
            && !results::is_frameworks(CommandType(command))
        {
            self.commands.push((CommandType(command), exchange.data.clone()));
        }
        if self.has_forced
            && let [_, instruction, _, _, _, response @ ..] = &exchange.command[..]
            && *instruction == Instruction::TERMINAL_RESPONSE.0
            && let Some(&[_, command, _]) = Tlvs::new(response).first(Tag::COMMAND_DETAILS)
            && let Some(&[result, ..]) = Tlvs::new(response).first(Tag::RESULT)
        {
            let lacks_answer = match CommandType(command) {
                // Even a refusal repeats the bearer and the buffer size.
                CommandType::OPEN_CHANNEL => {
                    Tlvs::new(response).first(Tag::CHANNEL_STATUS).is_none()
                }
                command => results::has_answer(command) && response.len() == BARE_RESPONSE,
            };
            self.is_unreal |= GeneralResult(result).is_success() && lacks_answer;
        }
    }

    fn observe(&mut self, observation: &Observation) {
        let symptom = |kind, applet| Symptom::new(kind, applet, observation.to_string());
        match *observation {
            Observation::Triggered { nested: true, event, .. } => {
                (self.nested, self.intruder) = (self.nested + 1, Some(event));
            }
            Observation::Triggered { applet, event, .. } => {
                (self.running, self.triggerings) = (Some((applet, event)), self.triggerings + 1);
                if !matches!(event, Event::ProfileDownload | Event::FirstCommandAfterSelect) {
                    self.applets.insert(applet);
                }
            }
            Observation::NoTimer { .. } => self.shortages += 1,
            Observation::Refused { applet, .. } => self.note(symptom(FindingKind::Refusal, applet)),
            Observation::Failed { applet, fault: Fault::Panic(_), .. } => {
                let mut symptom = symptom(FindingKind::Panic, applet);
                if let Some(place) = panics::last_place() {
                    symptom.message += &format!(", at {place}");
                    symptom = symptom.known_by(place);
                }
                self.note(symptom);
            }
            Observation::Failed { fault: Fault::Error(ref error), .. }
                if self.is_excused(error) => {}
            Observation::Failed {
                applet,
                fault: Fault::Error(Error::Terminal(ref result)),
                ..
            } => {
                let command = self.last_command().unwrap_or_default();
                let message =
                    format!("`{applet}` does not deal with a {command} that fails: {result}");
                self.note(Symptom::new(FindingKind::Error, applet, message).known_by(command));
            }
            Observation::Failed { applet, .. } => self.note(symptom(FindingKind::Error, applet)),
            _ => {}
        }
    }

    fn last_command(&self) -> Option<CommandType> {
        self.commands.last().map(|&(command, _)| command)
    }

    /// Whether an applet could have done no better than to end with this error.
    fn is_excused(&self, error: &Error) -> bool {
        use Event as E;
        let Some(event) = self.intruder.or(self.running.map(|(_, event)| event)) else {
            return false;
        };
        match (error, event) {
            // The screen is its only way to tell the user, who sees the dialogue end and can start again.
            (Error::Terminal(_), E::MenuSelection | E::MenuSelectionHelpRequest) => {
                self.last_command().is_some_and(results::is_dialogue)
            }
            // It has noticed that the explorer's data makes no sense.
            (Error::Other(_), E::FormattedSmsPpEnv | E::FormattedSmsPpUpd | E::FormattedSmsCb) => {
                !self.has_real_packets
            }
            _ => false,
        }
    }

    /// The first fault stands, since the others mostly follow from it.
    pub(super) fn note(&mut self, symptom: Symptom) {
        self.symptom.get_or_insert(symptom);
    }
}
