//! One path, on a phone of its own.

use std::cell::{Ref, RefCell};
use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

use stkit_api::wire::object::Link;
use stkit_handset::Prompt;
use stkit_handset::network::Memory;

use super::panics::Hush;
use super::watch::{Symptom, Watch, without_numbers};
use super::{Explorer, FindingKind};
use crate::scenario::{self, Effect, Player};
use crate::{Error, ErrorKind, Phone, Result};

/// So many commands in a row count as endless. A scenario's own limit would take ten times as long.
const STEP_LIMIT: u32 = 2000;

/// Why a path goes no further.
pub(super) enum Halt {
    Found(Symptom),
    /// A line does not suit the screen or the phone.
    Unsuited(Error),
    /// A line of the author's never could.
    Unreadable(Error),
}

pub(super) type Step = Result<(), Halt>;

/// A screen of a dialogue, apart from what the user has typed and from any numbers.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Place {
    /// The menu entry that has led there, or the event. It is empty for the menu itself.
    pub origin: String,
    pub kind: &'static str,
    pub text: String,
}

pub(super) struct Trial<'a> {
    pub explorer: &'a Explorer<'a>,
    player: Player<'a>,
    watch: Rc<RefCell<Watch>>,
    /// The lines that have taken effect since the setup.
    pub log: Vec<String>,
    /// The menu entry of the session under way, or of the last.
    entry: String,
    /// What has started each session of the path.
    origins: BTreeSet<String>,
    /// All that was typed.
    typed: Vec<String>,
    /// What an applet that waits may still have in mind: the answers and events of this session.
    pub memory: Vec<String>,
}

impl Trial<'_> {
    /// Switches a phone on, and has `then` go on from there.
    pub(super) fn run(
        explorer: &Explorer<'_>,
        then: impl FnOnce(&mut Trial<'_>) -> Step,
    ) -> Result<Outcome> {
        let watch = Rc::<RefCell<Watch>>::default();
        let listener = watch.clone();
        let builder = (explorer.phone)()?.step_limit(STEP_LIMIT);
        let mut phone =
            builder.listener(move |entry| listener.borrow_mut().see(entry)).assemble()?;
        phone.set_network(Memory::default());
        let _hush = Hush::new();
        let player = Player::new(&mut phone);
        let mut trial = Trial {
            explorer,
            player,
            watch,
            log: Vec::new(),
            entry: String::new(),
            origins: BTreeSet::new(),
            typed: Vec::new(),
            memory: Vec::new(),
        };
        let halt = match trial.start() {
            Err(Halt::Unsuited(error) | Halt::Unreadable(error)) => return Err(error),
            started => started.and_then(|()| then(&mut trial)).err(),
        };
        let apdus = trial.watch().apdus;
        Ok(Outcome { origins: trial.origins, log: trial.log, apdus, halt })
    }

    fn start(&mut self) -> Step {
        let started = self.player.phone.restart();
        self.judge(started.err(), 0)?;
        for line in &self.explorer.setup {
            let played = self.play(line);
            self.log.clear();
            played.map_err(|halt| match halt {
                Halt::Unsuited(error) => Halt::Unsuited(error.in_line("setup", 1, line)),
                found => found,
            })?;
        }
        self.forget_applets();
        self.origins.clear();
        self.check_invariants()
    }

    /// Opens the path to all applets again.
    pub(super) fn forget_applets(&self) {
        self.watch.borrow_mut().applets.clear();
    }

    pub(super) fn phone(&self) -> &Phone {
        self.player.phone
    }

    /// How many channels are in this state.
    pub(super) fn channels_in(&self, link: Link) -> usize {
        self.phone().channels().iter().filter(|state| state.link == link).count()
    }

    pub(super) fn watch(&self) -> Ref<'_, Watch> {
        self.watch.borrow()
    }

    pub(super) fn play_all(&mut self, lines: &[String]) -> Step {
        lines.iter().try_for_each(|line| self.play(line))
    }

    /// Plays a line, and looks for faults.
    pub(super) fn play(&mut self, line: &str) -> Step {
        if line == EXPECT_FAILURE {
            return Ok(());
        }
        self.remember(line);
        let (before, triggerings) = (self.watch().apdus, self.watch().triggerings);
        let result = self.player.run(&self.player.spelled_out(line));
        self.player.output.clear();
        self.log.push(line.into());
        if self.watch().triggerings > triggerings {
            self.origins.insert(self.origin());
        }
        let has_looked = matches!(result, Ok(Effect::Looked));
        self.judge(result.err(), before).inspect_err(|halt| {
            if let Halt::Unsuited(_) = halt {
                self.log.pop();
            }
        })?;
        if self.phone().is_idle() {
            self.memory.clear();
        }
        if has_looked { Ok(()) } else { self.check_invariants() }
    }

    fn remember(&mut self, line: &str) {
        let (word, argument) = line.split_once(' ').unwrap_or((line, ""));
        let argument = || scenario::unquoted(argument.trim_start_matches("help "));
        match word {
            "select" | "ask" if self.phone().is_idle() => self.entry = argument(),
            "force" => self.watch.borrow_mut().has_forced = true,
            "input" => self.typed.push(argument()),
            _ => {}
        }
        if !matches!(word, "back" | "ask" | "ok") && !self.memory.iter().any(|known| known == line)
        {
            self.memory.push(line.into());
        }
        if self.explorer.actions.iter().chain(&self.explorer.setup).any(|own| own == line) {
            self.watch.borrow_mut().has_real_packets |= matches!(word, "secured" | "push");
        }
    }

    /// Makes sense of how an action has ended.
    fn judge(&mut self, error: Option<Error>, apdus_before: u64) -> Step {
        if self.watch().is_unreal {
            return Err(Halt::Unsuited(Error::input("the phone cannot give a forced result")));
        }
        if let Some(symptom) = self.watch.borrow_mut().symptom.take() {
            return Err(Halt::Found(symptom));
        }
        let Some(error) = error else { return Ok(()) };
        let (applet, apdus) = (self.watch().applet(), self.watch().apdus - apdus_before);
        let last = self.log.last().map_or("", String::as_str);
        match error.kind() {
            ErrorKind::Hidden => {
                self.log.push(EXPECT_FAILURE.into());
                Ok(())
            }
            ErrorKind::Expectation if matches!(last, "leave" | "abandon") => {
                let symptom = Symptom::new(
                    FindingKind::Trap,
                    applet,
                    format!("`{applet}` cannot be left: {error}"),
                );
                Err(Halt::Found(symptom.known_by(self.origin())))
            }
            ErrorKind::Action if apdus >= STEP_LIMIT.into() => {
                let message = format!("`{applet}` does not stop sending commands");
                Err(Halt::Found(
                    Symptom::new(FindingKind::Endless, applet, message).known_by(self.origin()),
                ))
            }
            ErrorKind::Input
                if error.blames_an_argument()
                    && self.explorer.actions.iter().any(|own| own == last) =>
            {
                Err(Halt::Unreadable(error.in_line("action", 1, last)))
            }
            _ => Err(Halt::Unsuited(error)),
        }
    }

    fn check_invariants(&mut self) -> Step {
        let applet = self.watch().applet();
        let broken = |name: &str, message| {
            Symptom::new(FindingKind::Invariant, applet, message).known_by(name)
        };
        if let Some((name, _)) =
            self.explorer.invariants.iter().find(|(_, holds)| !holds(self.phone()))
        {
            let symptom = broken(name, format!("`{applet}` breaks the invariant {name:?}"));
            return Err(Halt::Found(
                symptom.proven_by(format!("# Here the invariant {name:?} does not hold.")),
            ));
        }
        self.explorer.expectations.iter().try_for_each(|line| match self.player.run(line) {
            Err(error) if error.kind() == ErrorKind::Expectation => Err(Halt::Found(
                broken(line, format!("`{applet}` breaks an invariant: {error}")).proven_by(line),
            )),
            other => other
                .map(drop)
                .map_err(|error| Halt::Unreadable(error.in_line("invariant", 1, line))),
        })
    }

    /// Ends the dialogue, if one is under way.
    pub(super) fn leave(&mut self) -> Step {
        if self.phone().is_idle() { Ok(()) } else { self.play("leave") }
    }

    /// What has started the last session.
    pub(super) fn origin(&self) -> String {
        use stkit_api::Event::{MenuSelection, MenuSelectionHelpRequest};
        match self.watch().running {
            Some((_, MenuSelection | MenuSelectionHelpRequest)) => self.entry.clone(),
            Some((applet, _)) => format!("(events of {applet})"),
            None => String::new(),
        }
    }

    pub(super) fn place(&self) -> Place {
        let screen = self.phone().screen();
        let kind = match screen.prompt {
            Prompt::Menu => return Place::default(),
            Prompt::Text => "text",
            Prompt::List(_) => "list",
            Prompt::Input(_) => "input",
            _ => "question",
        };
        Place { origin: self.origin(), kind, text: self.shape_of(&screen.text) }
    }

    /// A text without what differs from one visit to the next.
    pub(super) fn shape_of(&self, text: &str) -> String {
        // A letter or two would be found in any text.
        let typed = self
            .typed
            .iter()
            .rev()
            .filter(|typed| typed.len() > 2 && without_numbers(typed) != "#");
        without_numbers(&typed.fold(text.into(), |text: String, typed| text.replace(typed, "…")))
    }

    /// Stands for all that the card keeps.
    pub(super) fn card_digest(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.phone().card().hash_memory(&mut hasher);
        hasher.finish()
    }
}

/// Follows an action in which the card has hidden something that is no fault of an applet's.
pub(super) const EXPECT_FAILURE: &str = "expect failure";

/// How a path has ended.
pub(super) struct Outcome {
    pub origins: BTreeSet<String>,
    pub log: Vec<String>,
    pub apdus: u64,
    pub halt: Option<Halt>,
}

pub(super) fn digest(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
