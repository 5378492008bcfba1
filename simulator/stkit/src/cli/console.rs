//! `stkit phone`: the phone as a console.

use std::fs::OpenOptions;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use stkit_api::wire::Hex;
use stkit_handset::Prompt;

use stkit_api::wire::secured::ReceiptStatus;
use stkit_api::wire::sms::Body;
use stkit_handset::Activity;
use stkit_interpreter::Interpreter;

use super::editor::{Line, Reader};
use super::options::PhoneOptions;
use super::{Exit, print, warn};
use crate::phone::Catalogue;
use crate::scenario::{self, Effect, Player};
use crate::text::{MAX_FILE, printable};
use crate::{Error, ErrorKind, Result, Sockets, view};

/// The words that make sense only here.
pub(super) const OWN_WORDS: [(&str, &str); 3] = [
    ("help [WORD]", "Lists all words, or those that start so"),
    ("save FILE", "Saves the lines so far as a scenario"),
    ("exit", "Leaves the console, as the end of the input does"),
];

/// How many lines are shown of what one action led to.
const MAX_NOTICES: usize = 40;

struct Console<'a> {
    player: Player<'a>,
    /// The lines that took effect, spelled out. `None` once they are too many for a scenario.
    transcript: Option<String>,
    saved_to: Option<PathBuf>,
}

pub(super) fn main(options: &PhoneOptions, catalogue: &Catalogue) -> Result<Exit> {
    let tracer = options.trace.open()?;
    let mut phone = options.phone(catalogue, &tracer)?;
    if let Err(error) = phone.restart() {
        warn(&error.diagnostic());
    }
    let mut console = Console {
        player: Player::new(&mut phone),
        transcript: Some(preamble(options)),
        saved_to: None,
    };
    console.player.takes_free_text = true;
    console.draw()?;

    let wake = console.player.phone.sockets.as_ref().map(Sockets::waker);
    let mut reader = Reader::start(move || wake.iter().for_each(|wake| wake()));
    console.player.is_scripted = !reader.is_terminal();
    while let Some(line) = console.next_line(&mut reader)? {
        match line {
            Ok(line) if scenario::is_blank(&line) => {}
            Ok(line) if console.player.is_item(&line) => console.play(&line)?,
            Ok(line) if line.trim().eq_ignore_ascii_case("exit") => break,
            Ok(line) => console.obey(&line)?,
            Err(error) => warn(&error.diagnostic()),
        }
        tracer.check()?;
    }
    tracer.check().map(|()| Exit::Success)
}

/// The lines that make a saved scenario start as this run did.
fn preamble(options: &PhoneOptions) -> String {
    let applets = options.card.applets.flags();
    let profile =
        options.profile.as_ref().map(|profile| format!("profile {:X}", Hex(profile.bytes())));
    let class = options.class.map(|class| format!("class {class:?}").to_lowercase());
    [format!("# Run with: stkit run{applets} FILE")]
        .into_iter()
        .chain(profile)
        .chain(class)
        .map(|line| line + "\n")
        .collect()
}

impl Console<'_> {
    /// Serves the channels until a line comes.
    fn next_line(&mut self, reader: &mut Reader) -> Line {
        reader.ask(self.player.phone.screen());
        let mut may_hear = !self.player.phone.channels().is_empty();
        loop {
            if let Some(line) = reader.take(!may_hear) {
                return line;
            }
            let phone = &mut *self.player.phone;
            // A network in memory returns at once, since nothing happens on it by itself.
            if !phone.is_behind() && !phone.network().wait(Duration::MAX) {
                may_hear = false;
                continue;
            }
            let (screen, earlier) = (phone.screen().clone(), phone.replace_activity(Vec::new()));
            let error = phone.serve().err();
            let is_news =
                *phone.screen() != screen || phone.activity().iter().any(|seen| !seen.is_detail());
            error.iter().for_each(|error| warn(&error.diagnostic()));
            if is_news {
                reader.interject(self.picture())?;
            } else {
                phone.replace_activity(earlier);
            }
        }
    }

    /// Fails only if the output cannot be written.
    fn obey(&mut self, line: &str) -> Result<()> {
        let (first, rest) =
            line.trim().split_once(char::is_whitespace).unwrap_or((line.trim(), ""));
        let is_item = !rest.is_empty() && self.player.phone.screen().find(line.trim()).is_some();
        match &*first.to_lowercase() {
            "help" | "?" if !is_item => print(&help(&rest.trim().to_lowercase())),
            "save" if !is_item => match self.save(rest.trim().trim_matches('"').as_ref()) {
                Ok(()) => print(&printable(&format!("saved to {}\n", rest.trim()))),
                Err(error) => {
                    warn(&error.diagnostic());
                    Ok(())
                }
            },
            _ => self.play(line),
        }
    }

    fn play(&mut self, line: &str) -> Result<()> {
        let line = self.player.spelled_out(line);
        let result = self.player.run(&line);
        print(&std::mem::take(&mut self.player.output))?;
        let effect = match result {
            Ok(effect) => {
                self.record(&line);
                effect
            }
            Err(error) if error.kind() == ErrorKind::Hidden => {
                warn(&error.diagnostic());
                self.record(&(line + "\nexpect failure"));
                Effect::Acted
            }
            Err(error) => {
                warn(&self.with_hint(error, line.trim()).diagnostic());
                Effect::Looked
            }
        };
        if effect == Effect::Acted { self.draw() } else { Ok(()) }
    }

    fn record(&mut self, line: &str) {
        let has_room = |transcript: &String| transcript.len() + line.len() < MAX_FILE;
        self.transcript = self.transcript.take().filter(has_room).map(|all| all + line + "\n");
    }

    /// Adds help where the user may have meant something else.
    fn with_hint(&self, error: Error, line: &str) -> Error {
        let asks_for_text = matches!(self.player.phone.screen().prompt, Prompt::Input(_));
        if line.eq_ignore_ascii_case("quit") {
            error.help("`exit` leaves the console")
        } else if asks_for_text && !line.to_lowercase().starts_with("input") {
            error.help(format_args!(
                "if that is your answer, write: input {}",
                scenario::quoted(line)
            ))
        } else {
            error
        }
    }

    fn draw(&self) -> Result<()> {
        print(&self.picture())
    }

    /// What has happened, and the screen.
    fn picture(&self) -> String {
        let phone = &self.player.phone;
        let notices = notices(phone.activity());
        let skipped = notices.len().saturating_sub(MAX_NOTICES);
        let gap =
            (skipped > 0).then(|| format!("· ({skipped} earlier lines; --trace shows all)\n"));
        let notices = notices[skipped..].iter().map(|notice| format!("· {notice}\n"));
        printable(&gap.into_iter().chain(notices).collect::<String>()) + &view::screen(phone)
    }

    /// It overwrites no file but the one that it wrote itself.
    fn save(&mut self, path: &Path) -> Result<()> {
        if path.as_os_str().is_empty() {
            return Err(Error::input("FILE is missing").help("write: save FILE"));
        }
        let Some(transcript) = &self.transcript else {
            return Err(Error::input("the lines so far are more than the 16 MiB of a scenario"));
        };
        let is_ours = self.saved_to.as_deref() == Some(path);
        let file = OpenOptions::new()
            .write(true)
            .create(true)
            .truncate(true)
            .create_new(!is_ours)
            .open(path);
        let written = file.and_then(|mut file| file.write_all(transcript.as_bytes()));
        written.map_err(|error| match error.kind() {
            io::ErrorKind::AlreadyExists => {
                Error::file(path, "it exists already").help("choose another name")
            }
            _ => Error::file(path, error),
        })?;
        self.saved_to = Some(path.into());
        Ok(())
    }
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

fn help(prefix: &str) -> String {
    let own = OWN_WORDS.iter().filter(|(usage, _)| usage.starts_with(prefix));
    let own: String = own.map(|(usage, help)| format!("  {usage:<34} {help}\n")).collect();
    match scenario::manual(prefix) + if own.is_empty() { "" } else { "The console\n" } + &own {
        text if text.is_empty() => printable(&format!("no word starts with `{prefix}`\n")),
        text if prefix.is_empty() => {
            text + "\nAn item's number or text, or an answer, needs no word in front.\n"
        }
        text => text,
    }
}
