//! `stkit phone`: the phone as a console.

use std::fs::OpenOptions;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use stkit_handset::Prompt;

use super::editor::{Line, Reader};
use super::help::help;
use super::options::PhoneOptions;
use super::session::Session;
use super::{Exit, print, warn};
use crate::phone::Catalogue;
use crate::text::printable;
use crate::{Error, ErrorKind, Result, Sockets, scenario, view};

struct Console<'a> {
    session: Session<'a>,
    saved_to: Option<PathBuf>,
}

pub(super) fn main(options: &PhoneOptions, catalogue: &Catalogue) -> Result<Exit> {
    let tracer = options.trace.open()?;
    let mut phone = options.phone(catalogue, &tracer)?;
    if let Err(error) = phone.restart() {
        warn(&error.diagnostic());
    }
    let mut console = Console { session: Session::new(&mut phone, options), saved_to: None };
    console.draw()?;

    let wake = console.session.phone().sockets.as_ref().map(Sockets::waker);
    let mut reader = Reader::start(move || wake.iter().for_each(|wake| wake()));
    console.session.player.is_scripted = !reader.is_terminal();
    while let Some(line) = console.next_line(&mut reader)? {
        match line {
            Ok(line) if scenario::is_blank(&line) => {}
            Ok(line) if console.session.player.is_item(&line) => console.play(&line)?,
            Ok(line) if line.trim().eq_ignore_ascii_case("exit") => break,
            Ok(line) => console.obey(&line)?,
            Err(error) => warn(&error.diagnostic()),
        }
        tracer.check()?;
    }
    tracer.check().map(|()| Exit::Success)
}

impl Console<'_> {
    /// Serves the channels until a line comes.
    fn next_line(&mut self, reader: &mut Reader) -> Line {
        reader.ask(self.session.phone().screen());
        let mut may_hear = !self.session.phone().channels().is_empty();
        loop {
            if let Some(line) = reader.take(!may_hear) {
                return line;
            }
            let phone = self.session.phone();
            // A network in memory returns at once, since nothing happens on it by itself.
            if !phone.is_behind() && !phone.network().wait(Duration::MAX) {
                may_hear = false;
                continue;
            }
            let served = self.session.serve();
            served.error.iter().for_each(|error| warn(&error.diagnostic()));
            if served.is_news {
                reader.interject(self.picture())?;
            }
        }
    }

    /// Fails only if the output cannot be written.
    fn obey(&mut self, line: &str) -> Result<()> {
        let (first, rest) =
            line.trim().split_once(char::is_whitespace).unwrap_or((line.trim(), ""));
        let is_item = !rest.is_empty() && self.session.phone().screen().find(line.trim()).is_some();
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
        let played = self.session.play(line);
        print(&played.output)?;
        match played.error {
            Some(error) if error.kind() == ErrorKind::Hidden => warn(&error.diagnostic()),
            Some(error) => warn(&self.with_hint(error, line.trim()).diagnostic()),
            None => {}
        }
        if played.is_news { self.draw() } else { Ok(()) }
    }

    /// Adds help where the user may have meant something else.
    fn with_hint(&self, error: Error, line: &str) -> Error {
        // An answer that was spelled out as `input` has failed for another reason.
        let asks_for_text = matches!(self.session.phone().screen().prompt, Prompt::Input(_))
            && self.session.player.spelled_out(line) == line;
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
        let notices: String =
            self.session.notices().iter().map(|notice| format!("· {notice}\n")).collect();
        printable(&notices) + &view::screen(self.session.phone())
    }

    /// It overwrites no file but the one that it wrote itself.
    fn save(&mut self, path: &Path) -> Result<()> {
        if path.as_os_str().is_empty() {
            return Err(Error::input("FILE is missing").help("write: save FILE"));
        }
        let transcript = self.session.scenario()?;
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
