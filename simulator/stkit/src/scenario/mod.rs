//! Scenarios: the console's own lines, with expectations. `docs/scenarios.md` has the language.

mod arguments;
mod card;
mod channels;
mod expectations;
#[cfg(feature = "gateway")]
mod pages;
mod phone;
mod tokens;
mod vocabulary;
mod word;

use std::path::{Path, PathBuf};
use std::time::Instant;

use stkit_api::install::Tar;
use stkit_handset::{Packet, Prompt, Screen};

use crate::phone::PATIENCE;
use crate::{Error, ErrorKind, Phone, Result, input};
use arguments::Arguments;
#[cfg(feature = "cli")]
pub(crate) use arguments::{Argument, named};
pub(crate) use expectations::is_rejection;
#[cfg(feature = "cli")]
pub(crate) use tokens::comment;
pub(crate) use tokens::{is_blank, quoted, unquoted};
pub(crate) use vocabulary::name_of;
#[cfg(feature = "cli")]
pub(crate) use vocabulary::{manual, names, usages};
use word::Word;

impl Phone {
    /// Runs the lines of a scenario, up to the first that fails. `show` prints to standard error.
    pub fn play(&mut self, scenario: &str) -> Result<()> {
        Player::new(self).play("scenario", scenario, |shown| eprintln!("{shown}"))
    }

    /// Runs a scenario file, up to the first line that fails.
    pub fn play_file(&mut self, path: impl AsRef<Path>) -> Result<()> {
        Player::new(self).play_file(path.as_ref(), |shown| eprintln!("{shown}"))
    }
}

/// What a line calls an item. A text outlasts a change of order, but only a number tells two equal ones apart.
pub(crate) fn item_name(screen: &Screen, index: usize) -> String {
    let distinct =
        screen.items.get(index).filter(|&choice| screen.find(&choice.text) == Some(choice));
    distinct.map_or_else(|| (index + 1).to_string(), |choice| quoted(&choice.text))
}

/// Runs lines on a phone, and remembers what expectations look back on.
pub(crate) struct Player<'a> {
    pub phone: &'a mut Phone,
    /// What the lines so far have to show.
    pub output: String,
    /// What the card hid during the last action, until a line expects it.
    failure: Option<Error>,
    /// The response to the last `apdu`.
    response: Vec<u8>,
    /// How the next secured packet differs from a sound one.
    next_packet: Packet,
    far: channels::FarEnd,
    /// The bytes that `set ussd` and `set at` have given the phone.
    answers_len: usize,
    /// Where the files that lines name are.
    folder: PathBuf,
    /// Nobody is watching, so each line waits for what a real network has yet to bring.
    pub is_scripted: bool,
    /// Any line that is no word may be meant as the answer to a question.
    pub takes_free_text: bool,
}

/// What a line was.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Effect {
    /// It acted on the phone, whose screen may have changed.
    Acted,
    Looked,
}

impl<'a> Player<'a> {
    pub(crate) fn new(phone: &'a mut Phone) -> Self {
        Self {
            phone,
            output: String::new(),
            failure: None,
            response: Vec::new(),
            next_packet: Packet::new(Tar::default(), []),
            far: channels::FarEnd::default(),
            answers_len: 0,
            folder: PathBuf::new(),
            is_scripted: true,
            takes_free_text: false,
        }
    }

    /// Runs a file, and hands `show` what its lines ask to see.
    pub(crate) fn play_file(&mut self, path: &Path, show: fn(&str)) -> Result<()> {
        let scenario = input::read(path, input::MAX_FILE)?;
        // A file that has lost its content would otherwise pass for ever.
        if scenario.lines().all(tokens::is_blank) {
            return Err(Error::file(path, "it has no line to run"));
        }
        self.folder = path.parent().unwrap_or(path).into();
        self.play(&path.display().to_string(), &scenario, show)
    }

    fn play(&mut self, file: &str, scenario: &str, show: fn(&str)) -> Result<()> {
        let mut unexpected = None;
        for (line, number) in scenario.lines().zip(1..) {
            // Files that were joined have a byte-order mark in the middle.
            let line = line.trim_start_matches('\u{FEFF}');
            if line.len() > input::MAX_LINE {
                return Err(Error::input(format_args!(
                    "{file}: line {number} is longer than 1 MiB"
                )));
            }
            let placed = |error: Error| error.in_line(file, number, line);
            if tokens::is_blank(line) {
                continue;
            }
            if let Some(failure) = unexpected.take().filter(|_| !vocabulary::expects_failure(line))
            {
                return Err(failure);
            }
            match self.run(&self.spelled_out(line)) {
                Err(hidden) if hidden.kind() == ErrorKind::Hidden => {
                    unexpected = Some(
                        placed(hidden)
                            .help("if that is meant, follow the line with `expect failure`"),
                    );
                }
                Ok(Effect::Looked) if !self.output.is_empty() => show(self.output.trim_end()),
                other => other.map(drop).map_err(placed)?,
            }
            self.output.clear();
        }
        unexpected.map_or(Ok(()), Err)
    }

    /// Turns an item's number or text, or an answer, into the line that says so in full.
    pub(crate) fn spelled_out(&self, line: &str) -> String {
        let (bare, screen) = (line.trim(), self.phone.screen());
        let is_item = screen.find(bare).is_some() || bare.parse::<u8>().is_ok();
        let is_keys = bare.chars().all(|c| matches!(c, '0'..='9' | '*' | '#' | '+'));
        match &screen.prompt {
            _ if vocabulary::is_name(bare) && !self.is_item(bare) => line.into(),
            Prompt::Input(_)
                if is_keys || self.takes_free_text && !vocabulary::starts_with_name(bare) =>
            {
                format!("input {}", quoted(bare))
            }
            Prompt::Menu | Prompt::List(_) if is_item => {
                let index =
                    screen.items.iter().position(|choice| screen.find(bare) == Some(choice));
                format!(
                    "select {}",
                    index.map_or_else(|| quoted(bare), |index| item_name(screen, index))
                )
            }
            _ => line.into(),
        }
    }

    /// Whether the line is an item just as the screen spells it. That beats a word: `Yes`, `Help`.
    pub(crate) fn is_item(&self, line: &str) -> bool {
        self.phone.items().contains(&line.trim())
    }

    /// Runs a line that is not blank.
    pub(crate) fn run(&mut self, line: &str) -> Result<Effect> {
        let (word, rest) = vocabulary::look_up(line)?;
        let arguments = Arguments::new(word.usage, line, rest)?;
        let result = self.perform(word, &arguments);
        if word.effect() == Effect::Acted {
            self.failure =
                result.as_ref().err().filter(|error| error.kind() == ErrorKind::Hidden).cloned();
        }
        result.map(|()| word.effect())
    }

    fn perform(&mut self, word: &Word, arguments: &Arguments) -> Result<()> {
        let start = Instant::now();
        loop {
            let result = (word.run)(self, arguments);
            match &result {
                Ok(()) if self.is_scripted && word.effect() == Effect::Acted => {
                    return self.linger();
                }
                Err(error)
                    if error.kind() == ErrorKind::Expectation
                        && word.effect() == Effect::Looked
                        && self.far.may_hear(self.phone) => {}
                _ => return result,
            }
            let left = PATIENCE.checked_sub(start.elapsed());
            if !left.is_some_and(|left| self.phone.is_behind() || self.phone.network().wait(left)) {
                return result;
            }
            self.phone.serve()?;
        }
    }

    fn show(&mut self, text: String) -> Result<()> {
        self.output += &text;
        Ok(())
    }
}
