use std::fmt::{self, Display};
use std::ops::Range;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::text::{printable, shortened};

/// The most characters in a message or its help, which may quote any input.
const MAX_MESSAGE: usize = 1000;
/// The most characters in a line of a report.
const MAX_SHOWN: usize = 1200;

/// The result of a test, or of anything that a [`Phone`](crate::Phone) does.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The card hid a failure from the phone: an applet's error or panic, or a refusal by the
    /// framework. The action is complete, and the phone can go on.
    Hidden,
    /// The phone could not do as it was asked.
    Action,
    /// An expectation of a scenario does not hold.
    Expectation,
    /// A file, a line or an argument cannot be used.
    Input,
    /// The [explorer](crate::Explorer) has found faults.
    Finding,
}

/// Why a test or a command failed.
///
/// `{}` gives the message. `{:?}`, which is what a failed test prints, adds the place in the
/// scenario and the last exchanges with the card.
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    kind: ErrorKind,
    message: String,
    help: Option<String>,
    span: Option<Range<usize>>,
    line: Option<Line>,
    trail: String,
}

#[derive(Clone)]
struct Line {
    file: String,
    number: usize,
    text: String,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        let message = printable(&shortened(&message.to_string(), MAX_MESSAGE));
        Self(Box::new(Details {
            kind,
            message,
            help: None,
            span: None,
            line: None,
            trail: "".into(),
        }))
    }

    pub(crate) fn input(message: impl Display) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    /// Something is wrong with a file.
    pub(crate) fn file(path: &Path, cause: impl Display) -> Self {
        Self::input(format_args!("{}: {cause}", path.display()))
    }

    /// It is the fault of what the user asked for.
    pub(crate) fn of_input(mut self) -> Self {
        self.0.kind = ErrorKind::Input;
        self
    }

    /// Says what to do next.
    pub(crate) fn help(mut self, help: impl Display) -> Self {
        self.0.help = Some(printable(&shortened(&help.to_string(), MAX_MESSAGE)));
        self
    }

    /// Names the part of the line that is at fault, unless that is known already.
    pub(crate) fn at(mut self, span: Range<usize>) -> Self {
        self.0.span.get_or_insert(span);
        self
    }

    /// Names the line, unless one in a file that it has led to is named already.
    pub(crate) fn in_line(mut self, file: &str, number: usize, text: &str) -> Self {
        self.0.line.get_or_insert_with(|| Line {
            file: printable(file),
            number,
            text: text.into(),
        });
        self
    }

    /// Names the part of a whole file that is at fault.
    #[cfg(feature = "gateway")]
    pub(crate) fn in_file(self, path: &Path, text: &str, span: Range<usize>) -> Self {
        let before = text.get(..span.start).unwrap_or(text);
        let start = before.rfind('\n').map_or(0, |end| end + 1);
        let line = text[start..].lines().next().unwrap_or_default();
        let span = before.len() - start..span.end.saturating_sub(start).min(line.len());
        self.at(span).in_line(&path.display().to_string(), 1 + before.matches('\n').count(), line)
    }

    pub(crate) fn after(mut self, trail: &str) -> Self {
        self.0.trail = with_short_lines(trail);
        self
    }

    pub(crate) fn blames_an_argument(&self) -> bool {
        self.0.span.is_some()
    }

    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The message, its place and its help, as a compiler would show them.
    pub(crate) fn diagnostic(&self) -> String {
        let Details { message, help, span, line, .. } = &*self.0;
        let mut group = Group::with_title(Level::ERROR.primary_title(message));
        if let Some(Line { file, number, text }) = line {
            let whole = text.len() - text.trim_start().len()..text.trim_end().len();
            let annotation = AnnotationKind::Primary.span(span.clone().unwrap_or(whole));
            group = group.element(
                Snippet::source(text).path(file).line_start(*number).annotation(annotation),
            );
        }
        let group = group.elements(help.iter().map(|help| Level::HELP.message(help)));
        printable(&with_short_lines(&Renderer::plain().render(&[group])))
    }

    /// The diagnostic, and the last exchanges.
    pub(crate) fn report(&self) -> String {
        match &*self.0.trail {
            "" => self.diagnostic(),
            trail => format!("{}\n\n{}", self.diagnostic(), trail.trim_end()),
        }
    }
}

/// A line of a file or an APDU may be of any length.
fn with_short_lines(text: &str) -> String {
    text.split('\n').map(|line| shortened(line, MAX_SHOWN)).collect::<Vec<_>>().join("\n")
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(Line { file, number, .. }) = &self.0.line {
            write!(f, "{file}:{number}: ")?;
        }
        f.write_str(&self.0.message)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A test that returns an error has "Error: " printed in front of this.
        f.write_str(self.report().trim_start_matches("error: "))
    }
}

impl std::error::Error for Error {}

impl ErrorKind {
    pub(crate) fn of(error: &stkit_handset::Error) -> Self {
        use stkit_handset::Error::{Encode, Limit};
        if matches!(error, Encode(_) | Limit(_)) { Self::Input } else { Self::Action }
    }
}

impl From<stkit_handset::Error> for Error {
    fn from(error: stkit_handset::Error) -> Self {
        Self::new(ErrorKind::of(&error), error)
    }
}

macro_rules! conversions {
    ($($source:ty => $kind:ident,)*) => {$(
        impl From<$source> for Error {
            fn from(error: $source) -> Self {
                Self::new(ErrorKind::$kind, error)
            }
        }
    )*};
}

conversions! {
    stkit_framework::CardError => Action,
    stkit_api::install::ParameterError => Input,
    stkit_api::wire::HexError => Input,
    stkit_api::wire::DecodeError => Input,
    stkit_api::wire::EncodeError => Input,
    std::io::Error => Input,
}
