//! The compiler: WML as in annex B, to a page.

mod branch;
mod cards;
mod deck;
mod elements;
mod error;
mod links;
mod services;
mod source;
mod text;

use std::collections::BTreeMap;

pub(crate) use deck::Origin;
pub use error::CompileError;
pub use source::MAX_DECK;

/// Compiles decks.
#[derive(Clone, Debug, Default)]
pub struct Compiler {
    plugins: BTreeMap<String, u16>,
}

impl Compiler {
    /// A compiler that knows no plug-ins.
    pub fn new() -> Self {
        Self::default()
    }

    /// Names a native command of the card's, such as `cpi/sign` or `ssp/doSpecifics`.
    #[must_use]
    pub fn plugin(mut self, service: &str, identifier: u16) -> Self {
        self.plugins.insert(service.into(), identifier);
        self
    }

    /// Compiles a deck to the page with this identification, for the card to store.
    ///
    /// The deck is in UTF-8, UTF-16 or ISO-8859-1. A link to `other.wml` is one to the page `other`.
    pub fn compile(&self, id: &str, deck: &[u8]) -> Result<Vec<u8>, CompileError> {
        self.compile_from(Some(id), deck, Origin::default())
    }

    pub(crate) fn compile_from(
        &self,
        id: Option<&str>,
        deck: &[u8],
        origin: Origin<'_>,
    ) -> Result<Vec<u8>, CompileError> {
        let source = source::Source::decode(deck, origin.charset)?;
        let compiled = source
            .parse()
            .and_then(|document| deck::compile(&self.plugins, id, &source, &document, origin));
        compiled.map_err(|error| source.place(error))
    }
}
