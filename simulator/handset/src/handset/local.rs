//! What the phone knows of itself: where it is, its clock, its language, its modem and its browser.

use std::collections::BTreeMap;
use std::time::Duration;

use stkit_api::wire::TerminalResponse;
use stkit_api::wire::command::{BrowserMode, LaunchBrowser, LocalInformation};
use stkit_api::wire::envelope::{AccessTechnologyChange, BrowserTermination, LanguageSelection};
use stkit_api::wire::envelope::{LocationStatus, NetworkSearchModeChange};
use stkit_api::wire::object::*;

use super::Handset;
use super::channel::Target;
use super::perform::{Outcome, performed, reject};
use crate::{Activity, Error, Result};

/// With the type allocation code for tests (GSMA TS.06).
const IMEI: &str = "001010000000008";
const HOME_PAGE: &str = "about:home";

pub(super) struct Local {
    pub location: Location,
    service: ServiceState,
    technology: AccessTechnology,
    search_mode: SearchMode,
    language: Language,
    /// What the clock was set to, and at which virtual time.
    clock: (DateTime, Duration),
    at_responses: BTreeMap<String, String>,
    /// The page in the browser, if that is open.
    pub page: Option<String>,
}

impl Default for Local {
    fn default() -> Self {
        let at_responses = [
            ("AT", "OK".into()),
            ("AT+CGMI", "stkit\r\nOK".into()),
            ("AT+CGMM", "virtual handset\r\nOK".into()),
            ("AT+CGSN", format!("{IMEI}\r\nOK")),
        ];
        Self {
            location: Location::new(Location::default().network, 1, 1),
            service: ServiceState::NORMAL,
            technology: AccessTechnology::GSM,
            search_mode: SearchMode::AUTOMATIC,
            language: Language::default(),
            clock: (DateTime { year: 26, hour: 12, ..DateTime::default() }, Duration::ZERO),
            at_responses: at_responses.map(|(command, response)| (command.into(), response)).into(),
            page: None,
        }
    }
}

impl Handset {
    /// The cell that the phone is in, or was last in.
    pub fn location(&self) -> Location {
        self.local.location
    }

    /// The service that the phone has.
    pub fn service(&self) -> ServiceState {
        self.local.service
    }

    /// Its radio technology.
    pub fn technology(&self) -> AccessTechnology {
        self.local.technology
    }

    /// Moves the phone to a cell, where it has normal service.
    pub fn move_to(&mut self, location: Location) -> Result<()> {
        self.local.location = location;
        self.set_service(ServiceState::NORMAL)
    }

    /// Changes the service. Without normal service calls end, and only emergency calls can be made.
    pub fn set_service(&mut self, service: ServiceState) -> Result<()> {
        self.local.service = service;
        let mut event = LocationStatus::default();
        event.service = service;
        if service == ServiceState::NORMAL {
            event.location = Some(self.local.location);
        } else {
            self.drop_all_calls(Device::NETWORK);
        }
        self.review_links(|target| {
            service != ServiceState::NORMAL && matches!(target, Target::Host(..))
        });
        self.report(event)
    }

    /// Changes the radio technology.
    pub fn set_technology(&mut self, technology: AccessTechnology) -> Result<()> {
        let mut event = AccessTechnologyChange::default();
        (self.local.technology, event.technology) = (technology, technology);
        self.report(event)
    }

    /// Has the user choose who picks the network.
    pub fn set_search_mode(&mut self, mode: SearchMode) -> Result<()> {
        let mut event = NetworkSearchModeChange::default();
        (self.local.search_mode, event.mode) = (mode, mode);
        self.report(event)
    }

    /// The user's language.
    pub fn language(&self) -> Language {
        self.local.language
    }

    /// The language that the card has said its texts are in.
    pub fn card_language(&self) -> Option<Language> {
        self.session.card_language
    }

    /// Has the user choose a language.
    pub fn set_language(&mut self, language: Language) -> Result<()> {
        let mut event = LanguageSelection::default();
        (self.local.language, event.language) = (language, language);
        self.report(event)
    }

    /// The phone's clock. It starts at noon GMT on 1 January 2026.
    pub fn date_time(&self) -> DateTime {
        let (set_to, at) = self.local.clock;
        let local = DateTime { zone: None, ..set_to }.since_2000() + (self.link.now - at);
        DateTime { zone: set_to.zone, ..DateTime::from_2000(local) }
    }

    /// Sets the phone's clock. Timers take no notice.
    pub fn set_date_time(&mut self, time: DateTime) {
        self.local.clock = (time, self.link.now);
    }

    /// Says what the modem answers to an AT command. One that it does not know gets `ERROR`.
    pub fn set_at_response(&mut self, command: &str, response: &str) {
        self.local.at_responses.insert(command.trim().to_uppercase(), response.into());
    }

    /// The page in the browser, if that is open. Nothing is fetched.
    pub fn page(&self) -> Option<&str> {
        self.local.page.as_deref()
    }

    /// Has the user close the browser.
    pub fn close_browser(&mut self) -> Result<()> {
        self.local.page.take().ok_or_else(|| Error::impossible("the browser is not open"))?;
        self.report(BrowserTermination::default())
    }

    pub(super) fn check_service(&self) -> Outcome<()> {
        match self.local.service {
            ServiceState::NORMAL => Ok(()),
            service => reject(TerminalProblem::NO_SERVICE, format!("it has {service}")),
        }
    }

    pub(super) fn check_can_browse(&self, launch: &LaunchBrowser<'_>) -> Outcome<()> {
        match launch.mode {
            BrowserMode::IF_CLOSED if self.page().is_some() => {
                reject(BrowserProblem::UNAVAILABLE, "the browser is open already")
            }
            mode if mode.name().is_none() => {
                reject(GeneralResult::DATA_NOT_UNDERSTOOD, "the qualifier is reserved")
            }
            _ => self
                .check_service()
                .or_else(|_| reject(BrowserProblem::NO_BEARER, "it has no service")),
        }
    }

    pub(super) fn browse(&mut self, url: String) {
        let url = if url.is_empty() { HOME_PAGE.into() } else { url };
        self.link.note(Activity::Browsing(url.clone()));
        self.local.page = Some(url);
    }

    pub(super) fn run_at_command(&mut self, command: String) -> TerminalResponse {
        let known = self.local.at_responses.get(&command.trim().to_uppercase());
        let answer = known.map_or("ERROR", String::as_str).to_owned();
        self.link.note(Activity::At(command, answer.clone()));
        performed().at_response(answer)
    }

    /// TS 102 223 §6.4.15.
    pub(super) fn provide(&self, information: LocalInformation) -> Outcome {
        use LocalInformation as L;
        let (local, mut answer) = (&self.local, performed());
        if matches!(
            information,
            L::LOCATION | L::MEASUREMENTS | L::TIMING_ADVANCE | L::ACCESS_TECHNOLOGY
        ) {
            match local.service {
                ServiceState::LIMITED => answer.result = GeneralResult::LIMITED_SERVICE.into(),
                _ => self.check_service()?,
            }
        }
        Ok(match information {
            L::LOCATION => answer.location(local.location),
            L::IMEI => answer.imei(Imei(IMEI.into())),
            L::IMEISV => answer.imeisv(Imei(format!("{}01", &IMEI[..14]))),
            // GSM 04.08 §10.5.2.20: a good signal, and no neighbouring cells.
            L::MEASUREMENTS => {
                answer.measurements([[0x34; 2].as_slice(), &[0; 14]].concat()).bcch_channels([])
            }
            L::DATE_TIME => answer.date_time(self.date_time()),
            L::LANGUAGE => answer.language(local.language),
            L::TIMING_ADVANCE => answer.timing_advance(TimingAdvance {
                status: u8::from(!self.calls().is_empty()),
                advance: 0,
            }),
            L::ACCESS_TECHNOLOGY => answer.access_technology([local.technology]),
            L::SEARCH_MODE => answer.search_mode(local.search_mode),
            L::BATTERY => answer.battery(4),
            _ => {
                return reject(
                    GeneralResult::BEYOND_CAPABILITIES,
                    format!("it has no {information}"),
                );
            }
        })
    }
}
