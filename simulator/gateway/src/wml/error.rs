use std::fmt::{self, Display};
use std::ops::Range;

/// Why a deck does not compile. `{}` gives the line, the column and the message.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CompileError {
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
    /// The deck, as it was decoded.
    pub deck: String,
    /// The bytes of that which are at fault.
    pub span: Range<usize>,
}

pub(super) type Result<T> = std::result::Result<T, CompileError>;

impl CompileError {
    pub(super) fn new(span: Range<usize>, message: impl Display) -> Self {
        Self { message: message.to_string(), help: None, deck: String::new(), span }
    }

    pub(super) fn help(self, help: impl Display) -> Self {
        Self { help: Some(help.to_string()), ..self }
    }

    /// Offers the one of `known` that is most like `typed`, or else lists them.
    pub(super) fn suggest(self, typed: &str, known: impl IntoIterator<Item: Display>) -> Self {
        let known: Vec<String> = known.into_iter().map(|name| name.to_string()).collect();
        let typed: String = typed.to_lowercase().chars().take(80).collect();
        let likeness = |name: &&String| {
            (100.0 * strsim::normalized_damerau_levenshtein(&typed, &name.to_lowercase())) as u8
        };
        match known.iter().max_by_key(likeness) {
            Some(best) if likeness(&best) >= 60 => {
                self.help(format_args!("did you mean `{best}`?"))
            }
            Some(_) => self
                .help(format_args!("expected one of: {}", known[..known.len().min(16)].join(", "))),
            None => self,
        }
    }

    /// The line and the column, both from 1.
    pub fn position(&self) -> (usize, usize) {
        let before = self.deck.get(..self.span.start).unwrap_or_default();
        (
            1 + before.matches('\n').count(),
            1 + before.rsplit('\n').next().unwrap_or_default().chars().count(),
        )
    }
}

impl Display for CompileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (line, column) = self.position();
        write!(f, "{line}:{column}: {}", self.message)
    }
}

impl std::error::Error for CompileError {}
