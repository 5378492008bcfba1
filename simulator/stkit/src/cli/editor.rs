//! Where the console's lines come from: a line editor on a terminal, and else the pipe.

use std::io::{self, IsTerminal, StdinLock};
use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Context, Editor, ExternalPrinter};
use stkit_handset::{Prompt, Screen};

use super::help::OWN_WORDS;
use super::lines::Lines;
use crate::text::printable;
use crate::{Error, Result, scenario};

/// A line, or `None` at the end. The inner error is that of one line.
pub(super) type Line = Result<Option<Result<String>>>;

/// Reads in a thread of its own, so that the phone can serve its channels meanwhile.
pub(super) struct Reader {
    requests: Sender<Screen>,
    lines: Receiver<Line>,
    /// On a terminal: writes above the line that is being edited.
    printer: Option<Box<dyn ExternalPrinter + Send>>,
}

impl Reader {
    /// `wake` is called for each line.
    pub(super) fn start(wake: impl Fn() + Send + 'static) -> Self {
        let ((requests, requested), (found, lines)) = (channel(), channel());
        let config = Config::builder().completion_type(CompletionType::List).build();
        let mut editor =
            io::stdin().is_terminal().then(|| Editor::with_config(config).ok()).flatten();
        let printer = editor.as_mut().and_then(|editor| editor.create_external_printer().ok());
        std::thread::spawn(move || {
            let mut input = editor.map_or_else(
                || Input::Pipe(Lines::new(io::stdin().lock())),
                |editor| Input::Terminal(Box::new(editor)),
            );
            for screen in requested {
                found.send(input.read(&screen)).ok();
                wake();
            }
        });
        Self { requests, lines, printer: printer.map(|printer| Box::new(printer) as _) }
    }

    pub(super) fn is_terminal(&self) -> bool {
        self.printer.is_some()
    }

    /// Starts on the next line, with the completions for this screen.
    pub(super) fn ask(&self, screen: &Screen) {
        self.requests.send(screen.clone()).ok();
    }

    /// That line, if it has come or if `waits`.
    pub(super) fn take(&self, waits: bool) -> Option<Line> {
        match if waits {
            self.lines.recv().map_err(TryRecvError::from)
        } else {
            self.lines.try_recv()
        } {
            Err(TryRecvError::Empty) => None,
            line => Some(line.unwrap_or(Ok(None))),
        }
    }

    /// Prints while a line is being read.
    pub(super) fn interject(&mut self, text: String) -> Result<()> {
        match &mut self.printer {
            Some(printer) => printer.print(text).map_err(Error::input),
            None => super::print(&text),
        }
    }
}

enum Input {
    Terminal(Box<Editor<Completions, DefaultHistory>>),
    Pipe(Lines<StdinLock<'static>>),
}

impl Input {
    fn read(&mut self, screen: &Screen) -> Line {
        let editor = match self {
            Self::Pipe(lines) => return lines.next(),
            Self::Terminal(editor) => editor,
        };
        editor.set_helper(Some(Completions::on(screen)));
        match editor.readline("> ") {
            Ok(line) => {
                if !matches!(&screen.prompt, Prompt::Input(rules) if rules.hidden) {
                    editor.add_history_entry(&line).ok();
                }
                Ok(Some(Ok(line)))
            }
            // As in a shell, Ctrl-C drops the line and not the work that is yet to be saved.
            Err(ReadlineError::Interrupted) => {
                super::warn("`exit` or Ctrl-D leaves the console");
                Ok(Some(Ok(String::new())))
            }
            Err(ReadlineError::Eof) => Ok(None),
            Err(error) => Err(Error::input(format_args!("cannot read the terminal: {error}"))),
        }
    }
}

/// The lines that make sense now, or their beginnings.
pub(super) struct Completions(Vec<String>);

impl Completions {
    fn on(screen: &Screen) -> Self {
        let own = OWN_WORDS.iter().filter_map(|(usage, _)| usage.split(' ').next());
        let items = screen.items.iter().map(|choice| printable(&choice.text));
        let lines =
            items.flat_map(|item| ["", "select ", "ask help "].map(|word| format!("{word}{item}")));
        Self(scenario::names().chain(own).map(String::from).chain(lines).collect())
    }
}

impl Completer for Completions {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        end: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let typed = line[..end].to_lowercase();
        Ok((
            0,
            self.0
                .iter()
                .filter(|whole| whole.to_lowercase().starts_with(&typed))
                .cloned()
                .collect(),
        ))
    }
}

impl rustyline::hint::Hinter for Completions {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Completions {}
impl rustyline::validate::Validator for Completions {}
impl rustyline::Helper for Completions {}
