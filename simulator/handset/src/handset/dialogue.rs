//! The user's side of a proactive session.

use std::time::Duration;

use stkit_api::wire::TerminalResponse;
use stkit_api::wire::alphabet::Dcs;
use stkit_api::wire::command::{DisplayText, ProactiveCommand};
use stkit_api::wire::envelope::{MenuSelection, UserActivity};
use stkit_api::wire::object::{CommandResult, GeneralResult, Interval, ItemId};
use stkit_api::wire::object::{TerminalProblem, Text};

use super::Handset;
use super::perform::{Outcome, Ticket, performed, reject, response};
use crate::{Prompt, Result, Screen};

/// How long the user has to answer, unless the command says.
const PATIENCE: Duration = Duration::from_secs(60);
/// How long a text stays that does not wait for the user.
const GLANCE: Duration = Duration::from_secs(3);

/// A command that waits for the user.
pub(super) struct Question {
    ticket: Ticket,
    command: ProactiveCommand,
    screen: Screen,
    since: Duration,
    pub deadline: Duration,
}

/// A text whose command has been answered already.
pub(super) struct Sustained {
    screen: Screen,
    /// When it goes by itself, unless it waits for the user.
    pub deadline: Option<Duration>,
}

impl Question {
    /// TS 102 223 §6.8.4: GET INKEY with a duration is told how long it was shown, in its own unit.
    fn time_shown(&self, now: Duration) -> Option<Interval> {
        let ProactiveCommand::GetInkey(ask) = &self.command else { return None };
        // A duration of zero cannot be coded, and this rounds up to one unit.
        let duration = (now - self.since).max(Duration::from_millis(1));
        let asked_for = ask.duration.filter(|interval| !interval.duration.is_zero());
        asked_for.map(|interval| Interval { duration, ..interval })
    }
}

fn with_time(mut response: TerminalResponse, shown: Option<Interval>) -> TerminalResponse {
    response.duration = shown;
    response
}

impl Handset {
    /// What is on the screen.
    pub fn screen(&self) -> &Screen {
        let asked = self.session.question.as_ref().map(|question| &question.screen);
        let sustained = self.session.sustained.as_ref().map(|text| &text.screen);
        asked.or(sustained).unwrap_or(&self.session.menu)
    }

    /// The text on the screen, or the title of its list.
    pub fn text(&self) -> &str {
        &self.screen().text
    }

    /// The texts of the items on the screen.
    pub fn items(&self) -> Vec<&str> {
        self.screen().items.iter().map(|choice| choice.text.as_str()).collect()
    }

    /// What the card has put on the idle screen.
    pub fn idle_text(&self) -> &str {
        &self.session.idle_text
    }

    /// Whether no proactive session is under way.
    pub fn is_idle(&self) -> bool {
        self.session.question.is_none()
    }

    /// Picks an item of the menu or of a list, by its text or by its number from 1.
    pub fn select(&mut self, item: &str) -> Result<()> {
        self.pick(item, false)
    }

    /// Asks for help with an item of the menu or of a list.
    pub fn help_with(&mut self, item: &str) -> Result<()> {
        self.pick(item, true)
    }

    /// Asks for help with the question on the screen.
    pub fn help(&mut self) -> Result<()> {
        match self.screen() {
            Screen { prompt: Prompt::Input(_) | Prompt::YesNo, has_help: true, .. } => {
                self.answer(response(GeneralResult::HELP))
            }
            screen if screen.has_help => Err(screen.refuses("ask for help without naming an item")),
            screen => Err(screen.refuses("ask for help, since none is on offer")),
        }
    }

    /// Clears a text, agrees, or accepts the default that a question offers.
    pub fn ok(&mut self) -> Result<()> {
        match &self.screen().prompt {
            Prompt::Text => self.answer(performed()),
            Prompt::YesNo | Prompt::Consent => self.yes(),
            Prompt::Input(rules) => self.input(&rules.default.clone()),
            &Prompt::List(Some(item)) => self.answer(performed().item(item)),
            _ => Err(self.screen().refuses("press OK")),
        }
    }

    /// Types a key or a line of text.
    pub fn input(&mut self, text: &str) -> Result<()> {
        let (Prompt::Input(rules), Some(question)) =
            (&self.screen().prompt, &self.session.question)
        else {
            return Err(self.screen().refuses("type anything"));
        };
        rules.check(text)?;
        let dcs = match &question.command {
            ProactiveCommand::GetInkey(ask) if ask.ucs2 => Dcs::UCS2,
            ProactiveCommand::GetInput(ask) if ask.ucs2 => Dcs::UCS2,
            ProactiveCommand::GetInput(ask) if ask.packed => Dcs::PACKED,
            _ => Dcs::UNPACKED,
        };
        let typed = performed().text(Text::coded(text.to_owned(), dcs));
        // A text that is too long for the response leaves the question open.
        typed.to_bytes()?;
        self.answer(typed)
    }

    /// Answers yes, or consents.
    pub fn yes(&mut self) -> Result<()> {
        self.decide(true)
    }

    /// Answers no, or declines.
    pub fn no(&mut self) -> Result<()> {
        self.decide(false)
    }

    /// Goes back.
    pub fn back(&mut self) -> Result<()> {
        match self.screen().prompt {
            Prompt::Menu => Err(self.screen().refuses("go back")),
            Prompt::Consent => self.no(),
            _ => self.answer(response(GeneralResult::BACK)),
        }
    }

    /// Ends the session.
    pub fn quit(&mut self) -> Result<()> {
        match self.screen().prompt {
            Prompt::Menu => Err(self.screen().refuses("end a session")),
            _ => self.answer(response(GeneralResult::QUIT)),
        }
    }

    /// Answers nothing, and waits until the phone gives up.
    pub fn time_out(&mut self) -> Result<()> {
        match &self.session.question {
            Some(question) => self.wait(question.deadline - self.link.now),
            None => Err(self.screen().refuses("let a question time out")),
        }
    }

    /// Waits until the text on the screen has gone, if it is one that goes by itself.
    #[doc(hidden)]
    pub fn glance(&mut self) -> Result<()> {
        match self.session.question.as_ref().map(|question| &question.command) {
            Some(ProactiveCommand::DisplayText(show)) if !show.wait_for_user => self.time_out(),
            _ => Ok(()),
        }
    }

    /// Ends the command on the screen with any result.
    pub fn respond(&mut self, result: impl Into<CommandResult>) -> Result<()> {
        let Some(question) = self.session.question.take() else {
            return Err(self.screen().refuses("answer a command"));
        };
        self.conclude(question.ticket, Ok(response(result)))?;
        self.settle()
    }

    /// Presses a key that does nothing else.
    pub fn touch(&mut self) -> Result<()> {
        self.report(UserActivity::default())
    }

    fn pick(&mut self, item: &str, help: bool) -> Result<()> {
        let screen = if self.is_idle() { &self.session.menu } else { self.screen() };
        let Some(id) = screen.find(item).map(|choice| choice.id) else {
            return Err(screen.refuses(&format!("select {item:?}")));
        };
        match (help, screen.has_help, self.is_idle()) {
            (true, false, _) => Err(screen.refuses("ask for help, since none is on offer")),
            (_, _, true) => self.pick_from_menu(id, help),
            (true, ..) => self.answer(response(GeneralResult::HELP).item(id)),
            (false, ..) => self.answer(performed().item(id)),
        }
    }

    fn pick_from_menu(&mut self, item: ItemId, help: bool) -> Result<()> {
        let mut selection = MenuSelection::default();
        (selection.item, selection.help) = (item, help);
        self.session.sustained = None;
        self.queue(selection);
        self.after_key()
    }

    fn decide(&mut self, yes: bool) -> Result<()> {
        match (&self.screen().prompt, yes) {
            // TS 102 223 §6.8.5: the codes 01 and 00, which as characters are these.
            (Prompt::YesNo, true) => self.answer(performed().text(Text::coded("£", Dcs::UNPACKED))),
            (Prompt::YesNo, false) => {
                self.answer(performed().text(Text::coded("@", Dcs::UNPACKED)))
            }
            (Prompt::Consent, false) => self.answer(response(GeneralResult::NOT_ACCEPTED)),
            (Prompt::Consent, true) => self.answer_with(Self::perform),
            _ => Err(self.screen().refuses("answer yes or no")),
        }
    }

    fn answer(&mut self, response: TerminalResponse) -> Result<()> {
        self.answer_with(|_, _| Ok(response))
    }

    fn answer_with(
        &mut self,
        outcome: impl FnOnce(&mut Self, ProactiveCommand) -> Outcome,
    ) -> Result<()> {
        self.session.sustained = None;
        // A sustained text has been answered already.
        if let Some(question) = self.session.question.take() {
            let shown = question.time_shown(self.link.now);
            let outcome = outcome(self, question.command);
            self.conclude(question.ticket, outcome.map(|answer| with_time(answer, shown)))?;
        }
        self.after_key()
    }

    fn after_key(&mut self) -> Result<()> {
        self.queue_if_wanted(UserActivity::default());
        self.settle()
    }

    /// TS 102 223 §6.4.1: a text of normal priority does not cover a call or the browser.
    pub(super) fn check_screen_is_free(&self, show: &DisplayText<'_>) -> Outcome<()> {
        if show.high_priority || self.session.is_users || !self.is_screen_in_use() {
            return Ok(());
        }
        reject(
            TerminalProblem::SCREEN_BUSY,
            "a call or the browser is on the screen, and the text has normal priority",
        )
    }

    pub(super) fn is_screen_in_use(&self) -> bool {
        !self.calls.current.is_empty() || self.local.page.is_some()
    }

    pub(super) fn ask(
        &mut self,
        ticket: Ticket,
        command: ProactiveCommand,
        screen: Screen,
    ) -> Result<()> {
        self.session.sustained = None;
        let (asked_for, usual) = match &command {
            ProactiveCommand::DisplayText(show) if !show.wait_for_user => (show.duration, GLANCE),
            ProactiveCommand::DisplayText(show) => (show.duration, PATIENCE),
            ProactiveCommand::GetInkey(ask) => (ask.duration, PATIENCE),
            ProactiveCommand::GetInput(ask) => (ask.duration, PATIENCE),
            _ => (None, PATIENCE),
        };
        let asked_for = asked_for.map(|interval| interval.duration).filter(|time| !time.is_zero());
        let (since, deadline) = (self.link.now, self.link.now + asked_for.unwrap_or(usual));
        if let ProactiveCommand::DisplayText(show) = &command
            && show.immediate_response
        {
            // TS 102 223 §6.4.1: it still goes after its duration, or after the short delay.
            let deadline = (asked_for.is_some() || !show.wait_for_user).then_some(deadline);
            self.session.sustained = Some(Sustained { screen, deadline });
            return self.conclude(ticket, Ok(performed()));
        }
        self.session.question = Some(Question { ticket, command, screen, since, deadline });
        Ok(())
    }

    /// The user has not answered in time.
    pub(super) fn give_up(&mut self, question: Question) -> Result<()> {
        let shown = question.time_shown(self.link.now);
        let result = match (question.command, question.screen.prompt) {
            (ProactiveCommand::DisplayText(show), _) if !show.wait_for_user => GeneralResult::OK,
            (_, Prompt::Consent) => GeneralResult::NOT_ACCEPTED,
            _ => GeneralResult::NO_RESPONSE,
        };
        self.conclude(question.ticket, Ok(with_time(response(result), shown)))
    }
}
