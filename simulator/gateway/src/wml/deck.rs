//! A whole deck: its variables, its cards, and the page around them.

use std::collections::BTreeMap;

use roxmltree::{Document, Node};
use stkit_interpreter::code::{Tag, Tlv, attributes, counted};
use stkit_interpreter::{Value, limits};
use url::Url;

use super::branch::{SCRATCH, anchor, go};
use super::elements::{self, Located, attribute, flag, tag_span};
use super::error::{CompileError, Result};
use super::source::Source;
use super::text::{Template, id_of, unescaped};
use crate::submission::Scope;

/// What is known of a deck that has come from the web.
#[derive(Default)]
pub(crate) struct Origin<'a> {
    pub url: Option<Url>,
    pub charset: Option<&'a str>,
    pub is_dynamic: bool,
    /// That of the deck that led to it.
    pub scope: Option<Scope>,
}

/// What the elements of a deck are compiled against.
pub(super) struct Deck<'a> {
    pub plugins: &'a BTreeMap<String, u16>,
    pub source: &'a Source,
    pub url: Option<Url>,
    pub scope: Scope,
    pub cards: Vec<String>,
    /// A word that a deck could only have by knowing its own digest.
    pub mark: String,
    /// Whether a link has passed the scope on.
    pub shares_scope: bool,
}

pub(super) fn compile(
    plugins: &BTreeMap<String, u16>,
    id: Option<&str>,
    source: &Source,
    document: &Document<'_>,
    origin: Origin<'_>,
) -> Result<Vec<u8>> {
    let root = document.root_element();
    let whole = |message: String| CompileError::new(tag_span(root), message);
    if !root.has_tag_name("wml") {
        return Err(whole(format!(
            "a deck starts with `<wml>`, and not `<{:.40}>`",
            root.tag_name().name()
        )));
    }
    elements::check(root)?;
    let cards: Vec<_> = root.children().filter(|node| node.has_tag_name("card")).collect();
    if cards.is_empty() {
        return Err(whole("the deck has no card".into()).help("add <card><p>Hello</p></card>"));
    }
    if id.is_some_and(|id| id.is_empty() || id.contains('#')) {
        return Err(whole("the name of a page cannot be empty, or have a `#`".into()));
    }
    // Two answers from one URL are two pages, so that the history can go back to either.
    let digest =
        digest(&[id.or(origin.url.as_ref().map(Url::as_str)).unwrap_or_default(), &source.xml]);
    let inherited = origin.scope.unwrap_or(Scope { password: digest, variables: Vec::new() });
    let first_new = inherited.variables.len();
    let mut deck = Deck {
        plugins,
        source,
        url: origin.url,
        scope: inherited,
        cards: Vec::new(),
        mark: format!("zq{:08x}", u32::from_be_bytes(digest)),
        shares_scope: false,
    };
    cards.iter().try_for_each(|&card| deck.name_card(card))?;
    deck.define_variables(root)?;

    let entry = deck.entry(first_new);
    let units = cards.into_iter().map(|card| deck.unit(card)).collect::<Result<Vec<_>>>()?;
    let units = units.into_iter().chain(deck.side_entries());
    let has_variables = !deck.scope.variables.is_empty();
    let id = id.map_or_else(|| format!("{:08x}", u32::from_be_bytes(digest)), String::from);
    let lock = deck.scope.lock().into_iter().filter(|_| has_variables);
    let pool = deck.shares_scope.then(|| Tlv::new(Tag::STRING_POOL, counted(&deck.scope.encode())));
    let parts =
        [Tlv::new(Tag::PAGE_ID, id)].into_iter().chain(lock).chain(pool).chain(entry).chain(units);
    let bits = (attributes::KEEP_ALL * u8::from(has_variables))
        | (attributes::DYNAMIC * u8::from(origin.is_dynamic));
    match Tlv::of(Tag::PAGE, &[], parts).with(bits).encode() {
        page if page.len() <= limits::PAGE => Ok(page),
        page => Err(whole(format!(
            "the page would have {} bytes, and {} is the most",
            page.len(),
            limits::PAGE
        ))
        .help("split the deck")),
    }
}

/// FNV-1a. It tells decks apart, and guards no secret.
fn digest(texts: &[&str]) -> [u8; 4] {
    let bytes = texts.iter().flat_map(|text| text.bytes());
    bytes
        .fold(0x811C_9DC5, |hash: u32, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
        .to_be_bytes()
}

impl Deck<'_> {
    pub(super) fn template(&self, text: &Located) -> Result<Template> {
        Template::parse(text, &self.scope, &self.source.xml)
    }

    fn name_card(&mut self, card: Node<'_, '_>) -> Result<()> {
        match attribute(card, "id") {
            Some(id) if id.text.is_empty() || id.text.contains(['#', '~']) => {
                return Err(id.error("the id of a card cannot be empty, or have a `#` or a `~`"));
            }
            Some(id) if self.cards.contains(&id.text) => {
                return Err(id.error(format_args!("two cards are named `{:.40}`", id.text)));
            }
            Some(id) if self.cards.len() == limits::PAGE / 5 => {
                return Err(id.error("the deck has more cards than fit in a page"));
            }
            id => self.cards.extend(id.map(|id| id.text)),
        }
        Ok(())
    }

    /// A text is in UCS2 if any of its variables may be, wherever in the deck that is set.
    fn define_variables(&mut self, root: Node<'_, '_>) -> Result<()> {
        loop {
            let before = self.scope.clone();
            root.descendants().try_for_each(|node| self.define_variables_of(node))?;
            if self.scope == before {
                return Ok(());
            }
        }
    }

    /// WML's variables start empty, and the interpreter's undefined.
    fn clearing(&self, first: usize) -> Option<Tlv> {
        let pairs =
            (first..self.scope.variables.len()).flat_map(|place| [id_of(place), Tag::INLINE.0, 0]);
        Some(Tlv::new(Tag::SET_VARIABLE, Vec::from_iter(pairs)))
            .filter(|code| !code.value.is_empty())
    }

    /// A unit before the cards, which clears the new variables and goes to the card that the URL names.
    fn entry(&self, first_new: usize) -> Option<Tlv> {
        let fragment = self.url.as_ref().and_then(Url::fragment).map(unescaped);
        let start = fragment.filter(|card| self.cards.contains(card));
        let jump = start.map(|card| go(anchor(&format!("#{card}"))));
        let unit = Tlv::of(Tag::UNIT, &[], self.clearing(first_new).into_iter().chain(jump));
        (!unit.value.is_empty()).then(|| unit.with(attributes::NO_HISTORY | attributes::CHAIN))
    }

    /// Other pages and the menu can lead to any card of a stored deck, past the [entry](Self::entry).
    fn has_side_entries(&self) -> bool {
        self.url.is_none() && !self.scope.variables.is_empty() && !self.cards.is_empty()
    }

    /// The anchor that the deck's own links to a card use. No card's id has a `~`.
    pub(super) fn anchor_of(&self, card: &str) -> String {
        if self.has_side_entries() { format!("~{card}") } else { card.into() }
    }

    /// A unit under each card's id, which leads to the card through one that clears the variables.
    fn side_entries(&self) -> Vec<Tlv> {
        if !self.has_side_entries() {
            return Vec::new();
        }
        let wanted = SCRATCH + 1;
        let unit = |name: &str, first: Option<Tlv>, next: Tlv| {
            let parts = [Tlv::new(Tag::ANCHOR, name)].into_iter().chain(first).chain([go(next)]);
            Tlv::of(Tag::UNIT, &[], parts).with(attributes::NO_HISTORY)
        };
        let entries = self.cards.iter().map(|card| {
            let name = Tlv::constant(Tag::INLINE, Value::binary(format!("#~{card}").as_bytes()));
            unit(card, Some(Tlv::of(Tag::SET_VARIABLE, &[wanted], [name])), anchor("#~"))
        });
        let onward = Tlv::of(Tag::PAGE_REFERENCE, &[], [Tlv::new(Tag::VARIABLES, [wanted])]);
        entries.chain([unit("~", self.clearing(0), onward)]).collect()
    }

    /// Annex B.4.3.2.
    fn unit(&mut self, card: Node<'_, '_>) -> Result<Tlv> {
        let is_new = flag(card, "newcontext")?;
        let anchor =
            attribute(card, "id").map(|id| Tlv::new(Tag::ANCHOR, self.anchor_of(&id.text)));
        let head = anchor.into_iter().chain(self.clearing(0).filter(|_| is_new));
        Ok(Tlv::of(Tag::UNIT, &[], head.chain(self.content(card)?))
            .with(attributes::RESET_VARIABLES * u8::from(is_new)))
    }
}
