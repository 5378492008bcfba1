//! From FETCH to TERMINAL RESPONSE: whether a command is carried out, and by which part.

use stkit_api::Facility;
use stkit_api::wire::apdu::{Apdu, Instruction};
use stkit_api::wire::command::ProactiveCommand;
use stkit_api::wire::object::{CommandDetails, CommandResult, CommandType, GeneralResult, Tone};
use stkit_api::wire::{DecodeError, Tag, TerminalResponse, Tlvs, Value};

use super::Handset;
use crate::capability::{self, Looks};
use crate::{Activity, Error, Result, Screen};

/// Why a command does not end with a response that says "performed".
pub(super) enum Stop {
    /// The handset will not perform it: the result, and the reason for the author.
    Rejected(CommandResult, String),
    /// It reset the card, so there is nobody to answer.
    CardReset,
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl From<DecodeError> for Stop {
    fn from(error: DecodeError) -> Self {
        Self::Rejected(error.general_result().into(), error.to_string())
    }
}

pub(super) type Outcome<T = TerminalResponse> = Result<T, Stop>;

pub(super) fn reject<T>(result: impl Into<CommandResult>, why: impl Into<String>) -> Outcome<T> {
    Err(Stop::Rejected(result.into(), why.into()))
}

/// A response whose command details are yet to be filled in.
pub(super) fn response(result: impl Into<CommandResult>) -> TerminalResponse {
    TerminalResponse::new(CommandDetails::default(), result)
}

pub(super) fn performed() -> TerminalResponse {
    response(GeneralResult::OK)
}

/// What a response has to say of its command, whatever became of that.
pub(super) struct Ticket {
    details: CommandDetails,
    /// The result if all goes well.
    success: CommandResult,
    /// That result was forced, so it stands even if the command fails.
    is_forced: bool,
}

impl Handset {
    /// Has the next proactive command end with this result, whatever the profile says.
    ///
    /// With a result of `0x` the command is carried out first if it can be, and the user can still
    /// go back or decline. With any other it is not carried out. Several results are used in turn.
    pub fn force(&mut self, result: impl Into<CommandResult>) {
        self.forced.push((None, result.into()));
    }

    /// As [`force`](Self::force), for the next command of one type.
    pub fn force_for(&mut self, command: CommandType, result: impl Into<CommandResult>) {
        self.forced.push((Some(command), result.into()));
    }

    /// How many forced results have yet to meet their command.
    #[doc(hidden)]
    pub fn forced_results(&self) -> usize {
        self.forced.len()
    }

    pub(super) fn fetch(&mut self, len: u8) -> Result<()> {
        let fetch = Apdu { expected: Some(len), ..self.link.apdu(Instruction::FETCH) };
        let bytes = self.link.exchange(fetch)?.accepted(Instruction::FETCH)?;
        let details = details_of(&bytes);
        let forced = self.take_forced(details.command);
        let mut ticket = Ticket { details, success: GeneralResult::OK.into(), is_forced: false };
        if let Some(result) = forced.clone().filter(|result| !result.general.is_success()) {
            return self.conclude(ticket, Ok(response(result)));
        }

        let looks = Looks::of(details.command, &bytes);
        let (command, success) = match self.admit(&bytes, &looks) {
            Ok(admitted) => admitted,
            Err(stop) => return self.conclude(ticket, forced.map(response).ok_or(stop)),
        };
        ticket.is_forced = forced.is_some();
        ticket.success = forced.unwrap_or(success.into());
        if let Some(screen) = Screen::of(&command) {
            return self.ask(ticket, command, screen);
        }
        if let Some(alpha) = looks.alpha.filter(|_| details.command != CommandType::SET_UP_MENU) {
            self.link.note(Activity::Notice(alpha));
        }
        let outcome = self.perform(command);
        self.conclude(ticket, outcome)
    }

    fn take_forced(&mut self, command: CommandType) -> Option<CommandResult> {
        let mut types = self.forced.iter().map(|(only, _)| only);
        let index = types.position(|only| only.is_none_or(|only| only == command))?;
        Some(self.forced.remove(index).1)
    }

    /// TS 102 223 §6.10, then the profile, then the state of the phone.
    fn admit(&self, bytes: &[u8], looks: &Looks) -> Outcome<(ProactiveCommand, GeneralResult)> {
        let mut fetched = ProactiveCommand::decode(bytes)?;
        fetched.command.check_icons()?;
        let Some(needed) = capability::needed_by(&fetched.command) else {
            return reject(
                GeneralResult::BEYOND_CAPABILITIES,
                "it does not know what is asked for",
            );
        };
        needed.into_iter().try_for_each(|facility| self.require(facility))?;
        if looks.has_ucs2 && !self.offers(Facility::UCS2_DISPLAY) {
            return reject(GeneralResult::DATA_NOT_UNDERSTOOD, "its profile lacks UCS2 display");
        }
        // To a phone without the facility, an optional object is one that it has never heard of.
        for &(facility, is_required) in &looks.options {
            if self.offers(facility) {
                continue;
            }
            if is_required {
                let why = format!("its profile lacks {facility}, which requires comprehension");
                return reject(GeneralResult::DATA_NOT_UNDERSTOOD, why);
            }
            capability::ignore(facility, &mut fetched.command);
            fetched.partly_understood = true;
        }
        match &fetched.command {
            ProactiveCommand::DisplayText(show) => self.check_screen_is_free(show)?,
            ProactiveCommand::SetUpCall(call) => self.check_can_call(call.other_calls)?,
            ProactiveCommand::LaunchBrowser(launch) => self.check_can_browse(launch)?,
            _ => {}
        }
        let success = match (fetched.partly_understood, looks.has_icon) {
            (true, _) => GeneralResult::PARTIAL_COMPREHENSION,
            (false, true) => GeneralResult::ICON_NOT_SHOWN,
            (false, false) => GeneralResult::OK,
        };
        Ok((fetched.command, success))
    }

    pub(super) fn require(&self, facility: Facility) -> Outcome<()> {
        if self.offers(facility) {
            return Ok(());
        }
        reject(GeneralResult::BEYOND_CAPABILITIES, format!("its profile lacks {facility}"))
    }

    /// Carries out a command that does not, or no longer, wait for the user.
    pub(super) fn perform(&mut self, command: ProactiveCommand) -> Outcome {
        use ProactiveCommand as C;
        match command {
            C::Refresh(refresh) => return self.refresh(&refresh),
            C::PollInterval(poll) => return self.set_polling(Some(poll.interval)),
            C::PollingOff(_) => return self.set_polling(None),
            C::TimerManagement(timer) => return self.manage_timer(&timer),
            C::SetUpCall(call) => return self.set_up_call(call),
            C::SendSs(ss) => return self.send_ss(ss.string),
            C::SendUssd(ussd) => return self.send_ussd(ussd.string),
            C::SendDtmf(dtmf) => return self.send_dtmf(dtmf.keys),
            C::SendShortMessage(sms) => return self.send_short_message(sms),
            C::ProvideLocalInformation(ask) => return self.provide(ask.information),
            C::RunAtCommand(at) => return Ok(self.run_at_command(at.command)),
            C::PowerOnCard(on) => return self.reader.power_on(on.destination),
            C::PowerOffCard(off) => return self.reader.power_off(off.destination),
            C::PerformCardApdu(apdu) => return self.reader.perform(&apdu),
            C::GetReaderStatus(ask) => return self.reader.describe(&ask),
            C::OpenChannel(open) => return self.open_channel(open),
            C::CloseChannel(close) => return self.close_channel(&close),
            C::ReceiveData(receive) => return self.receive_data(&receive),
            C::SendData(send) => return self.send_data(&send),
            C::GetChannelStatus(_) => return Ok(self.channel_status()),
            C::DeclareService(declare) => return self.declare_service(declare),
            C::ServiceSearch(search) => return self.search_services(&search),
            C::GetServiceInformation(ask) => return self.service_information(&ask),
            C::LaunchBrowser(launch) => self.browse(launch.url),
            C::SetUpMenu(menu) => self.session.menu = Screen::of_menu(&menu),
            C::SetUpEventList(list) => self.session.reports.wanted = list.events,
            C::SetUpIdleModeText(idle) => self.session.idle_text = idle.text.to_string(),
            C::PlayTone(play) => self.link.note(Activity::Tone(play.tone.unwrap_or(Tone::BEEP))),
            C::LanguageNotification(notice) => {
                self.session.card_language = notice.language.filter(|_| notice.specific);
            }
            C::MoreTime(_) => {}
            _ => {
                return reject(GeneralResult::BEYOND_CAPABILITIES, "it cannot perform the command");
            }
        }
        Ok(performed())
    }

    /// Tells the author why, and the card only the result.
    pub(super) fn refusal(
        &mut self,
        command: CommandType,
        result: CommandResult,
        why: String,
    ) -> TerminalResponse {
        self.link.note(Activity::Rejected(command, result.clone(), why));
        response(result)
    }

    /// Sends the TERMINAL RESPONSE.
    pub(super) fn conclude(&mut self, ticket: Ticket, outcome: Outcome) -> Result<()> {
        let command = ticket.details.command;
        let mut response = match outcome {
            Ok(response) => response,
            Err(Stop::Rejected(..)) if ticket.is_forced => performed(),
            Err(Stop::Rejected(result, why)) => self.refusal(command, result, why),
            Err(Stop::CardReset) => return Ok(()),
            Err(Stop::Failed(error)) => return Err(error),
        };
        response.details = ticket.details;
        let is_users_choice = matches!(response.result.general.0, 0x10..=0x14 | 0x22);
        if response.result == GeneralResult::OK.into() || ticket.is_forced && !is_users_choice {
            response.result = ticket.success;
        }
        // The card must not be left waiting, whatever a second card or the network has said.
        let bytes = response.to_bytes().or_else(|error| {
            response = TerminalResponse::new(response.details, GeneralResult::TERMINAL_UNABLE);
            let why = format!("its answer cannot be coded: {error}");
            self.link.note(Activity::Rejected(command, response.result.clone(), why));
            response.to_bytes()
        })?;
        self.link.note(Activity::Answered(command, response.result));
        let instruction = Instruction::TERMINAL_RESPONSE;
        self.link.put(instruction, &bytes)?.accepted(instruction).map(drop)
    }
}

/// TS 102 223 §6.8.1: the details of a command that has none to read are answered as zeros.
fn details_of(command: &[u8]) -> CommandDetails {
    let list = command.get(if command.get(1) == Some(&0x81) { 3.. } else { 2.. });
    let details = list.and_then(|list| Tlvs::new(list).first(Tag::COMMAND_DETAILS));
    details.and_then(CommandDetails::from_bytes).unwrap_or_default()
}
