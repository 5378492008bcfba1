//! The handset's state, and the loop that keeps it and the card in step.

mod calls;
mod channel;
mod channels;
mod clock;
mod dialogue;
mod files;
mod local;
mod operator;
mod perform;
mod reader;
mod reports;
mod services;
mod sms;
mod traffic;

use std::fmt;
use std::rc::Rc;
use std::time::Duration;

use stkit_api::wire::apdu::{Apdu, Class, Instruction};
use stkit_api::wire::object::{CommandResult, CommandType, Language};
use stkit_api::{Facility, MeProfile};

use crate::link::Link;
use crate::network::{Memory, Network};
use crate::{Activity, Error, Port, Preset, Result, Screen};
pub use calls::{Call, CallState};

/// What kind of phone a [`Handset`] is.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// What it tells the card that it can do. It does no more than that.
    pub profile: MeProfile,
    /// The class of its APDUs. `None` tries a UICC first, and then a SIM.
    pub class: Option<Class>,
    /// How many commands and envelopes one action may lead to. The default is 20,000.
    pub step_limit: u32,
}

impl Default for Settings {
    fn default() -> Self {
        Self { profile: Preset::Full.into(), class: None, step_limit: 20_000 }
    }
}

/// A phone with a card in it, and the network behind it.
///
/// ```
/// use stkit_handset::{Handset, Port, Result, Settings};
///
/// fn greeting(card: impl Port + 'static) -> Result<String> {
///     let mut phone = Handset::new(card, Settings::default());
///     phone.restart()?;
///     phone.select("Hello")?;
///     Ok(phone.text().to_string())
/// }
/// ```
pub struct Handset {
    link: Link,
    settings: Settings,
    session: CardSession,
    /// Results for the next commands, or for the next of one type.
    forced: Vec<(Option<CommandType>, CommandResult)>,
    calls: calls::Calls,
    messages: sms::Messages,
    operator: operator::Operator,
    local: local::Local,
    reader: reader::Reader,
    network: Rc<dyn Network>,
    nearby: services::Nearby,
    is_behind: bool,
    /// The steps since the handset was made.
    steps: u64,
}

/// All that the handset forgets when the card is reset.
#[derive(Default)]
struct CardSession {
    menu: Screen,
    /// The command that waits for the user.
    question: Option<dialogue::Question>,
    /// A text that stays although its command has been answered.
    sustained: Option<dialogue::Sustained>,
    /// The proactive session began with the user's choice from the menu.
    is_users: bool,
    idle_text: String,
    card_language: Option<Language>,
    reports: reports::Reports,
    schedule: clock::Schedule,
    channels: channels::Channels,
    imsi: Option<String>,
}

impl Handset {
    /// A phone with this card in it. It does nothing until it is [switched on](Self::restart).
    pub fn new(card: impl Port + 'static, settings: Settings) -> Self {
        Self {
            link: Link::new(Box::new(card)),
            settings,
            session: CardSession::default(),
            forced: Vec::new(),
            calls: calls::Calls::default(),
            messages: sms::Messages::default(),
            operator: operator::Operator::default(),
            local: local::Local::default(),
            reader: reader::Reader::default(),
            network: Rc::new(Memory::default()),
            nearby: services::Nearby::default(),
            is_behind: false,
            steps: 0,
        }
    }

    /// Has the handset tell `observer` all that it does, with the virtual time.
    pub fn observe(&mut self, observer: impl FnMut(Duration, Activity) + 'static) {
        self.link.observer = Some(Box::new(observer));
    }

    /// What kind of phone it is.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Switches the phone on, or off and on again: it resets the card and sends its profile.
    pub fn restart(&mut self) -> Result<()> {
        self.calls.current.clear();
        self.local.page = None;
        self.reader.is_powered = false;
        self.start_card_session()?;
        self.settle()
    }

    /// Restarts as another kind of phone.
    pub fn restart_as(&mut self, settings: Settings) -> Result<()> {
        self.settings = settings;
        self.restart()
    }

    /// Sends STATUS now, which gives the card a chance to announce a command.
    pub fn poll(&mut self) -> Result<()> {
        self.send_status()?;
        self.settle()
    }

    /// Sends any APDU, and returns the response. A command that it announces is carried out.
    pub fn transmit(&mut self, apdu: &[u8]) -> Result<Vec<u8>> {
        let (data, status) = self.link.transmit(apdu)?;
        self.settle()?;
        Ok([data, status.bytes().into()].concat())
    }

    fn start_card_session(&mut self) -> Result<()> {
        self.session = CardSession::default();
        self.nearby.reset();
        self.link.reset()?;
        self.link.class = self.settings.class.unwrap_or_default();
        let mut reply =
            self.link.put(Instruction::TERMINAL_PROFILE, self.settings.profile.bytes())?;
        // SIMs differ in how they refuse a class that they do not know.
        if self.settings.class.is_none() && !reply.status.is_ok() {
            self.link.class = Class::Sim;
            reply = self.link.put(Instruction::TERMINAL_PROFILE, self.settings.profile.bytes())?;
        }
        reply.accepted(Instruction::TERMINAL_PROFILE)?;
        self.read_identity()
    }

    fn send_status(&mut self) -> Result<()> {
        let status = self.link.apdu(Instruction::STATUS);
        let status = match self.link.class {
            Class::Sim => Apdu { expected: Some(22), ..status },
            Class::Uicc => Apdu { p2: 0x0C, ..status },
        };
        self.link.exchange(status)?.accepted(Instruction::STATUS).map(drop)
    }

    /// Works until the card has no more to say, or the user has to answer.
    fn settle(&mut self) -> Result<()> {
        for step in 0..self.settings.step_limit {
            self.steps += 1;
            let in_session = self.session.question.is_some();
            if !in_session && let Some(len) = self.link.announced.take() {
                self.fetch(len)?;
                continue;
            }
            self.session.is_users &= in_session;
            if self.send_next_report(in_session)? {
                continue;
            }
            // Traffic may never end, and that is no fault of the card's.
            self.is_behind = step > self.settings.step_limit / 2;
            if self.is_behind || !self.pump() {
                return Ok(());
            }
        }
        Err(Error::Endless(self.settings.step_limit))
    }

    fn offers(&self, facility: Facility) -> bool {
        self.settings.profile.check(facility)
    }
}

impl fmt::Debug for Handset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Handset").field("screen", self.screen()).finish_non_exhaustive()
    }
}
