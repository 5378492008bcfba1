//! Where the console's lines come from: a line editor on a terminal, and else the pipe.

use std::io::{self, IsTerminal, StdinLock};

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Context, Editor};
use stkit_handset::{Prompt, Screen};

use super::console::OWN_WORDS;
use super::lines::Lines;
use crate::text::printable;
use crate::{Error, Result, scenario};

pub(super) enum Input {
    Terminal(Box<Editor<Completions, DefaultHistory>>),
    Pipe(Lines<StdinLock<'static>>),
}

impl Input {
    pub(super) fn open() -> Self {
        let config = Config::builder().completion_type(CompletionType::List).build();
        match io::stdin().is_terminal().then(|| Editor::with_config(config)) {
            Some(Ok(editor)) => Self::Terminal(Box::new(editor)),
            _ => Self::Pipe(Lines::new(io::stdin().lock())),
        }
    }

    /// The next line, or `None` at the end. The inner error is that of one line.
    pub(super) fn read(&mut self, screen: &Screen) -> Result<Option<Result<String>>> {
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
