//! `href` and `onpick`: to a card, to a stored page, or to the web (annex B.4.3.8).

use roxmltree::Node;
use stkit_interpreter::code::{Piece, Tag, Tlv};
use url::Url;

use super::branch::{anchor, go};
use super::deck::Deck;
use super::elements::{Located, attribute, choice, mandatory, tag_span};
use super::error::{CompileError, Result};
use super::services;
use super::text::{Part, Template, id_of, unescaped};
use crate::submission;

const WEB_LINKS: &str = "a link to the web starts with http:// or https://";

fn misplaced(field: Node<'_, '_>) -> CompileError {
    CompileError::new(tag_span(field), "only a link to the web takes a `<postfield>`")
        .help(WEB_LINKS)
}

impl Deck<'_> {
    /// A link, without the white space that wraps it. XML has turned that into spaces, so the deck's
    /// own text has to say which runs they are.
    pub(super) fn href(&self, node: Node<'_, '_>, name: &str) -> Option<Located> {
        let href = attribute(node, name)?;
        let raw = self.source.xml.get(href.span.clone()).unwrap_or_default();
        let mut gaps =
            raw.trim().split(|c: char| !c.is_ascii_whitespace()).filter(|gap| !gap.is_empty());
        let text = href.text.split_ascii_whitespace().map(String::from).reduce(|text, word| {
            text + gaps.next().filter(|gap| !gap.contains('\n')).unwrap_or_default() + &word
        });
        Some(Located { text: text.unwrap_or_default(), ..href })
    }

    pub(super) fn go(&mut self, element: Node<'_, '_>) -> Result<Vec<Tlv>> {
        let href = self.href(element, "href").unwrap_or_else(|| mandatory(element, "href"));
        if services::is_call(&href.text) {
            let field = element.children().find(|child| child.has_tag_name("postfield"));
            field.map_or_else(|| self.call(&href), |field| Err(misplaced(field)))
        } else {
            Ok(vec![go(self.reference(&href, Some(element))?)])
        }
    }

    /// The Page Reference for a link, which may be that of a `go` element.
    pub(super) fn reference(&mut self, href: &Located, go: Option<Node<'_, '_>>) -> Result<Tlv> {
        let template = self.template(href)?;
        if services::is_call(&href.text) {
            return Err(href
                .error("only a `<go>` can call a service")
                .help("lead to a card that has one"));
        }
        let is_post = go
            .map(|go| choice(go, "method", &[("get", false), ("post", true)]))
            .transpose()?
            .flatten()
            == Some(true);
        let mut fields =
            go.iter().flat_map(Node::children).filter(|child| child.has_tag_name("postfield"));
        if href.text.starts_with('#') || self.url.is_none() && !href.text.contains("://") {
            return fields.next().map_or_else(
                || self.local_reference(href, &template),
                |field| Err(misplaced(field)),
            );
        }

        // Variables go through the URL's parser as words that it leaves alone.
        let mark = &self.mark;
        let marked = |Template(parts): Template| -> String {
            let texts = parts.into_iter().map(|part| match part {
                Part::Text(text) => text,
                Part::Variable(place) => format!("{mark}{place}{mark}"),
            });
            texts.collect()
        };
        let url = Url::options().base_url(self.url.as_ref()).parse(&marked(template));
        let mut url = url.map_err(|error| href.error(format_args!("this is no URL: {error}")))?;
        if !matches!(url.scheme(), "http" | "https") {
            return Err(href
                .error(format_args!("the gateway cannot fetch `{}:`", url.scheme()))
                .suggest(url.scheme(), ["http", "https", "efi"]));
        }
        for field in fields {
            let (name, value) = (
                self.template(&mandatory(field, "name"))?,
                self.template(&mandatory(field, "value"))?,
            );
            url.query_pairs_mut().append_pair(&marked(name), &marked(value));
        }
        let pieces =
            url.as_str().split(mark).enumerate().map(|(index, piece)| match piece.parse() {
                Ok(place) if index % 2 == 1 && place < self.scope.variables.len() => {
                    Piece::Variable(id_of(place), None)
                }
                _ => Piece::Constant(piece.into()),
            });
        let pieces = pieces.filter(|piece| *piece != Piece::Constant(Vec::new())).collect();

        // Another server learns only what the link itself says.
        let shares = !self.scope.variables.is_empty()
            && self.url.as_ref().is_none_or(|own| own.origin() == url.origin());
        self.shares_scope |= shares;
        Ok(Tlv::of(Tag::PAGE_REFERENCE, &[], [submission::submit(is_post, shares, pieces)]))
    }

    fn local_reference(&self, href: &Located, template: &Template) -> Result<Tlv> {
        let fixed = || href.error("a link on the card cannot have a variable").help(WEB_LINKS);
        let name = unescaped(template.constant().ok_or_else(fixed)?);
        match name.split_once('#').unwrap_or((&name, "")) {
            ("", card) if self.cards.iter().any(|known| known == card) => {
                Ok(anchor(&format!("#{}", self.anchor_of(card))))
            }
            ("", card) => {
                let error = href.error(format_args!("no card named `{card:.40}` in this deck"));
                Err(error
                    .help("give a card that id")
                    .suggest(&name, self.cards.iter().map(|known| format!("#{known}"))))
            }
            (file, _) if file.contains('?') => {
                Err(href.error("a stored page takes no query").help(WEB_LINKS))
            }
            (file, _) => {
                let page = file.rsplit('/').next().unwrap_or(file);
                Ok(anchor(&format!(
                    "{}{}",
                    page.strip_suffix(".wml").unwrap_or(page),
                    &name[file.len()..]
                )))
            }
        }
    }
}
