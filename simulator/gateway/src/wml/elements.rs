//! Which elements there are, what each may hold, and their attributes (annex B.4.3).

use std::ops::Range;

use roxmltree::Node;

use super::error::{CompileError, Result};

/// Elements that only mark text up. A phone has no use for that.
const MARKS: &str = "b big em i small strong u";
const FLOW: &str = "br input select do setvar b big em i small strong u";

/// Each element with its attributes, of which those with `!` are mandatory, and with its children.
/// Those after a `|` are of WML and not of the annex: they are accepted, and some are ignored.
const ELEMENTS: &[(&str, &str, &[&str])] = &[
    ("wml", "", &["card | head"]),
    ("head", "", &["meta access"]),
    ("card", "newcontext | title ordered", &["p", FLOW]),
    ("p", "| align mode", &[FLOW]),
    ("br", "", &[]),
    ("input", "name! value format emptyok maxlength title | type size tabindex", &[]),
    ("select", "title name iname | tabindex", &["option"]),
    ("option", "value onpick | title", &[]),
    ("do", "type! | label name optional", &["go refresh noop | prev"]),
    ("go", "href! method", &["setvar | postfield"]),
    ("refresh", "", &["setvar"]),
    ("prev", "", &["setvar"]),
    ("noop", "", &[]),
    ("setvar", "name! value!", &[]),
    ("postfield", "name! value!", &[]),
    ("meta", "name content http-equiv forua scheme", &[]),
    ("access", "domain path", &[]),
];

/// Every element may have these.
const COMMON: &str = "id class lang";

fn names(list: &str) -> impl Iterator<Item = &str> {
    list.split_whitespace().filter(|name| *name != "|").map(|name| name.trim_end_matches('!'))
}

/// The name in an element's start tag.
pub(super) fn tag_span(node: Node<'_, '_>) -> Range<usize> {
    node.range().start + 1..node.range().start + 1 + node.tag_name().name().len()
}

/// Checks an element and all inside it, so that the rest of the compiler need not.
pub(super) fn check(node: Node<'_, '_>) -> Result<()> {
    let name = node.tag_name().name();
    let row = ELEMENTS.iter().find(|row| row.0 == name);
    let (attributes, children) = row.map_or(("", &[FLOW][..]), |row| (row.1, row.2));
    if let Some(odd) = node
        .attributes()
        .find(|given| !names(attributes).chain(names(COMMON)).any(|known| known == given.name()))
    {
        let error = CompileError::new(
            odd.range_qname(),
            format_args!("`<{name}>` has no attribute `{}`", odd.name()),
        );
        return Err(error.suggest(odd.name(), names(attributes).chain(names(COMMON))));
    }
    let mut mandatory = attributes.split(' ').filter_map(|attribute| attribute.strip_suffix('!'));
    if let Some(missing) = mandatory.find(|&attribute| !node.has_attribute(attribute)) {
        return Err(CompileError::new(
            tag_span(node),
            format_args!("`<{name}>` needs the attribute `{missing}`"),
        )
        .help(format_args!("add {missing}=\"...\"")));
    }
    let takes_text =
        matches!(name, "card" | "p" | "option") || names(MARKS).any(|mark| mark == name);
    let allowed = || children.iter().flat_map(|list| names(list));
    for child in node.children() {
        let child_name = child.tag_name().name();
        if child.is_text()
            && !takes_text
            && child.text().is_some_and(|text| !text.trim().is_empty())
        {
            return Err(CompileError::new(
                child.range(),
                format_args!("`<{name}>` cannot hold text"),
            )
            .help("put it in a `<p>` of a `<card>`"));
        }
        if child.is_element() && !allowed().any(|known| known == child_name) {
            return Err(CompileError::new(
                tag_span(child),
                format_args!("`<{name}>` cannot hold `<{child_name}>`"),
            )
            .suggest(child_name, allowed()));
        }
    }
    node.children().filter(Node::is_element).try_for_each(check)
}

/// An attribute's value, and where it is.
#[derive(Clone)]
pub(super) struct Located {
    pub text: String,
    pub span: Range<usize>,
}

impl Located {
    pub(super) fn error(&self, message: impl std::fmt::Display) -> CompileError {
        CompileError::new(self.span.clone(), message)
    }
}

pub(super) fn attribute(node: Node<'_, '_>, name: &str) -> Option<Located> {
    node.attribute_node(name)
        .map(|attribute| Located { text: attribute.value().into(), span: attribute.range_value() })
}

/// One that [`check`] has seen to be there.
pub(super) fn mandatory(node: Node<'_, '_>, name: &str) -> Located {
    attribute(node, name).unwrap_or(Located { text: String::new(), span: tag_span(node) })
}

/// What an attribute with one of these values stands for.
pub(super) fn choice<T: Copy>(
    node: Node<'_, '_>,
    name: &str,
    choices: &[(&str, T)],
) -> Result<Option<T>> {
    let chosen = attribute(node, name).map(|given| {
        let found = choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(given.text.trim()));
        let unknown = || given.error(format_args!("`{name}` cannot be `{:.40}`", given.text));
        found
            .map(|choice| choice.1)
            .ok_or_else(|| unknown().suggest(&given.text, choices.iter().map(|choice| choice.0)))
    });
    chosen.transpose()
}

pub(super) fn flag(node: Node<'_, '_>, name: &str) -> Result<bool> {
    Ok(choice(node, name, &[("true", true), ("false", false)])? == Some(true))
}
