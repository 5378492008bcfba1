//! The `[interpreter]` section of a profile: the issuer's administrative means.

use std::collections::BTreeMap;

use serde::Deserialize;
use stkit_api::install::InstallParameters;
use stkit_api::wire::object::CommandType;
use stkit_api::wire::parse_hex;
use stkit_api::{AnyApplet, Applet, Event};
use stkit_framework::Card;
use stkit_interpreter::{Interpreter, Reference, SystemAction, Value};
use toml::Spanned;

use super::{Profile, Text};
use crate::gateway::{Compiler, PageFile, Url, issue, link};
use crate::scenario::{Argument, named};
use crate::{Error, Result};

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Section {
    /// These two are install parameters.
    issuer: Option<Text>,
    unlock_key_sets: Option<Spanned<Vec<u8>>>,
    wait_text: Option<Text>,
    gateway: Option<Text>,
    commands: Option<Spanned<Vec<Text>>>,
    push_commands: Option<Spanned<Vec<Text>>>,
    remove_pages: Vec<Text>,
    /// Files, found from the profile's own folder.
    pages: Vec<Text>,
    /// An empty target takes the link away.
    menu: BTreeMap<Text, String>,
    events: BTreeMap<Text, String>,
    variables: BTreeMap<Text, String>,
    handler: Vec<Rule>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Rule {
    results: Text,
    actions: Vec<Text>,
    text: Option<String>,
}

/// A URL, `page`, or `page#anchor`.
fn target(text: &str) -> Result<Option<Reference>> {
    Ok(match text {
        "" => None,
        url if url.contains("://") => Some(link(
            &Url::parse(url)
                .map_err(|error| Error::input(format_args!("`{url:.60}` is no URL: {error}")))?,
        )),
        name => Some(Reference::anchor(name)),
    })
}

impl Profile {
    pub(in crate::cli) fn parameters(&self, applet: &AnyApplet) -> InstallParameters {
        let (section, mut parameters) = (&self.content.interpreter, applet.parameters());
        if applet.name() == Interpreter::NAME {
            parameters
                .cipher_key_sets
                .extend(section.unlock_key_sets.iter().flat_map(Spanned::get_ref));
            parameters
                .data
                .extend(section.issuer.iter().flat_map(|name| Value::text(name.get_ref()).bytes));
        }
        parameters
    }

    pub(in crate::cli) fn check_is_update(&self) -> Result<()> {
        let Section { issuer, unlock_key_sets, .. } = &self.content.interpreter;
        let too_late = || {
            Err(Error::input("this is set when the interpreter is installed")
                .help("use it with `stkit card new`"))
        };
        issuer.iter().try_for_each(|issuer| self.with(issuer, |_| too_late()))?;
        unlock_key_sets.iter().try_for_each(|numbers| self.with(numbers, |_| too_late()))
    }

    pub(in crate::cli) fn configure(&self, card: &mut Card, compiler: &Compiler) -> Result<()> {
        let section = &self.content.interpreter;
        if let Some(text) = &section.wait_text {
            self.with(text, |text| issue(card, |issuer| issuer.set_wait_text(text)))?;
        }
        if let Some(number) = &section.gateway {
            self.with(number, |number| issue(card, |issuer| issuer.set_gateway(number)))?;
        }
        for (list, is_push) in [(&section.commands, false), (&section.push_commands, true)] {
            let Some(list) = list else { continue };
            let commands = list
                .get_ref()
                .iter()
                .map(|name| self.with(name, |name| CommandType::parse(name)))
                .collect::<Result<Vec<_>>>()?;
            self.with(list, |_| {
                issue(card, |issuer| {
                    if is_push {
                        issuer.allow_push_commands(&commands)
                    } else {
                        issuer.allow_commands(&commands)
                    }
                    Ok(())
                })
            })?;
        }
        for (id, text) in &section.variables {
            self.with(id, |id| {
                let id = u8::from_str_radix(id, 16)
                    .map_err(|_| Error::input("a variable is a byte in hex, from 14 to 28"))?;
                issue(card, |issuer| issuer.set_variable(id, Value::text(text)))
            })?;
        }
        section.handler.iter().try_for_each(|rule| self.set_rule(card, rule))?;
        self.link_pages(card, compiler)
    }

    fn set_rule(&self, card: &mut Card, Rule { results, actions, text }: &Rule) -> Result<()> {
        use SystemAction::*;
        let known = [("next", Next), ("quit", Quit), ("back", Back), ("retry", Retry)];
        let actions = actions
            .iter()
            .map(|name| self.with(name, |name| named(name, known)))
            .collect::<Result<Vec<_>>>()?;
        self.with(results, |results| match *parse_hex(results)? {
            [low @ high] | [low, high] => issue(card, |issuer| {
                issuer.set_default_actions(low..=high, &actions, text.as_deref())
            }),
            _ => Err(Error::input("expected a general result or a range, such as 12 or 20-2F")),
        })
    }

    fn link_pages(&self, card: &mut Card, compiler: &Compiler) -> Result<()> {
        let section = &self.content.interpreter;
        for id in &section.remove_pages {
            self.with(id, |id| issue(card, |issuer| issuer.remove_page(id)))?;
        }
        for file in &section.pages {
            self.with(file, |file| {
                let page = PageFile::read(&self.path.with_file_name("").join(file), compiler)?;
                issue(card, |issuer| issuer.store_page(&page.code))
            })?;
        }
        let mut entries: Vec<_> = section.menu.iter().collect();
        entries.sort_by_key(|(text, _)| text.span().start);
        for (text, to) in entries {
            self.with(text, |text| match target(to)? {
                Some(target) => issue(card, |issuer| issuer.link_menu(text, target)),
                None => issue(card, |issuer| issuer.unlink_menu(text)),
            })?;
        }
        for (name, to) in &section.events {
            self.with(name, |name| match (Event::parse(name)?, target(to)?) {
                (event, Some(target)) => issue(card, |issuer| issuer.link_event(event, target)),
                (event, None) => issue(card, |issuer| issuer.unlink_event(event)),
            })?;
        }
        Ok(())
    }
}
