//! What a compiled deck puts into a Submit, and what the gateway makes of it.
//!
//! The Submit Parameter is the URL as running text. Before it may come two pieces: `G` or `P` for the
//! method, and the [`Scope`] of the deck's variables.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use stkit_interpreter::code::{Piece, Tag, Tlv, variable};
use stkit_interpreter::{Reference, Value, ValueType};
use url::Url;

use crate::Request;

/// All but the unreserved characters of RFC 3986 §2.3.
const IN_A_VALUE: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// The variables of a deck, which the decks that it leads to on the same server share.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Scope {
    /// The one time password that keeps them from any other deck.
    pub password: [u8; 4],
    /// In the order of their identifiers: the name, and whether it may be in UCS2.
    pub variables: Vec<(String, bool)>,
}

impl Scope {
    /// The last four temporary variables are for the compiler's own use.
    pub(crate) const MAX_VARIABLES: usize = 60;

    /// The TLVs with which a page takes the variables over, and keeps them for the next.
    pub(crate) fn lock(&self) -> [Tlv; 2] {
        [
            Tlv::new(Tag::UNLOCK_CODE, [&[0], &self.password[..]].concat()),
            Tlv::new(Tag::ONE_TIME_PASSWORD, self.password),
        ]
    }

    pub(crate) fn encode(&self) -> Vec<u8> {
        let names = self
            .variables
            .iter()
            .map(|(name, is_ucs2)| format!("{name}{}", if *is_ucs2 { ';' } else { ',' }));
        [&self.password, names.collect::<String>().as_bytes()].concat()
    }

    fn decode(bytes: &[u8]) -> Option<Self> {
        let (&password, names) = bytes.split_first_chunk()?;
        let names = str::from_utf8(names).ok()?.split_inclusive([',', ';']);
        let variables: Vec<_> = names
            .map(|name| (name.trim_end_matches([',', ';']).to_owned(), name.ends_with(';')))
            .collect();
        (variables.len() <= Self::MAX_VARIABLES).then_some(Self { password, variables })
    }
}

/// The Submit for a URL. The scope, if it is shared, is the first string of the page's pool.
pub(crate) fn submit(is_post: bool, shares_scope: bool, url: Vec<Piece>) -> Tlv {
    let method = Piece::Constant([if is_post { b'P' } else { b'G' }].into());
    let scope = if shares_scope {
        Piece::Variable(variable::POOL, None)
    } else {
        Piece::Constant(Vec::new())
    };
    let head = [method, scope].into_iter().filter(|_| is_post || shares_scope);
    Tlv::of(Tag::SUBMIT, &[], [Tlv::new(Tag::SUBMIT_PARAMETER, Piece::encode_all(head.chain(url)))])
}

/// What a menu entry or an event is linked to, for it to open a deck on the web.
pub fn link(url: &Url) -> Reference {
    Reference::submit(&Piece::encode_all([Piece::Constant(url.as_str().into())]))
}

/// Reads a Submit.
pub(crate) fn read(mut submit: &[u8]) -> Option<(Request, Option<Scope>)> {
    let submit = Tlv::read(&mut submit).ok().filter(|tlv| tlv.tag == Tag::SUBMIT)?;
    let parameter =
        Tlv::read(&mut &submit.value[..]).ok().filter(|tlv| tlv.tag == Tag::SUBMIT_PARAMETER)?;
    let pieces = Piece::read_substituted(&parameter.value).ok()?;
    let (is_post, scope, pieces) = match &pieces[..] {
        [Piece::Constant(method), scope, url @ ..] if matches!(**method, [b'G' | b'P']) => {
            let scope = if let Piece::Substituted(scope) = scope {
                Scope::decode(&scope.bytes)
            } else {
                None
            };
            (method == b"P", scope, url)
        }
        url => (false, None, url),
    };
    let mut text = String::new();
    for piece in pieces {
        text += &match piece {
            Piece::Substituted(value) => escaped(value, !text.contains('?'))?,
            Piece::Constant(bytes) => String::from_utf8_lossy(bytes).into_owned(),
            Piece::Variable(..) => return None,
        };
    }
    let mut url = Url::parse(&text).ok()?;
    // Annex B.4.3.8: the query of a POST is its form.
    let form = is_post.then(|| url.query().unwrap_or_default().to_owned());
    if is_post {
        url.set_query(None);
    }
    Some((Request { url, form }, scope))
}

/// `None` for a value that would be a step in the URL's path, however it is escaped.
fn escaped(value: &Value, is_in_path: bool) -> Option<String> {
    let bytes = if value.kind == ValueType::Binary {
        value.bytes.clone()
    } else {
        value.to_text().into_bytes()
    };
    let is_step = is_in_path && matches!(&*bytes, b"." | b"..");
    (!is_step).then(|| percent_encode(&bytes, IN_A_VALUE).to_string())
}
