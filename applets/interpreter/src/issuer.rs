//! The draft's "administrative means".

use alloc::{format, string::String, vec::Vec};
use core::ops::RangeInclusive;

use serde_bytes::{ByteBuf, Bytes};
use stkit_api::prelude::*;
use stkit_api::wire::Value as _;

use crate::code::{Tag, Tlv, variable};
use crate::handler::Handler;
use crate::memory::MenuLink;
use crate::page::Page;
use crate::{Cx, Memory, Reference, SystemAction, Value, limits};

/// Changes what the interpreter has on a card. A call that fails changes nothing.
///
/// The card's `configure` gives the context for it, and so does the `install` of an applet that has
/// the interpreter inside it.
pub struct Issuer<'a>(&'a mut Cx);

impl<'a> Issuer<'a> {
    /// Starts on the interpreter that has this context.
    pub fn new(cx: &'a mut Context<Memory>) -> Self {
        Self(cx)
    }

    /// Stores a page, in place of any with its identification, and returns that.
    pub fn store_page(&mut self, page: &[u8]) -> Result<Vec<u8>> {
        if page.len() > limits::PAGE {
            return Err(Error::other(format_args!("a page has {} bytes at most", limits::PAGE)));
        }
        let id = Page::read(page).map_err(|_| Error::other("the bytes are no page"))?.id;
        let pages = &mut self.0.state_mut().pages;
        let others: usize =
            pages.iter().filter(|other| **other.0 != id).map(|other| other.1.len()).sum();
        if others + page.len() > limits::STORED_PAGES {
            return Err(Error::other(format_args!(
                "the stored pages have {} KiB at most",
                limits::STORED_PAGES >> 10
            )));
        }
        pages.insert(id.clone().into(), page.to_vec().into());
        Ok(id)
    }

    /// Removes a page, and the menu entries and events that are linked to it.
    pub fn remove_page(&mut self, id: impl AsRef<[u8]>) -> Result<()> {
        let (id, memory) = (id.as_ref(), self.0.state_mut());
        memory.pages.remove(Bytes::new(id)).ok_or_else(|| {
            Error::other(format_args!("no page `{}` is stored", id.escape_ascii()))
        })?;
        let entries = memory
            .menu
            .iter()
            .filter(|link| link.target.as_ref().is_some_and(|target| target.leads_to(id)));
        let entries: Vec<String> = entries.map(|link| link.text.clone()).collect();
        let events: Vec<Event> =
            memory.events.iter().filter(|link| link.1.leads_to(id)).map(|link| *link.0).collect();
        entries.iter().try_for_each(|text| self.unlink_menu(text))?;
        events.into_iter().try_for_each(|event| self.unlink_event(event))
    }

    /// Has a menu entry lead to a page. The entry is added unless the interpreter has one with this text.
    pub fn link_menu(&mut self, text: &str, target: Reference) -> Result<()> {
        let menu = &self.0.state().menu;
        let known = menu
            .iter()
            .position(|link| link.text == text)
            .or(menu.iter().position(|link| link.target.is_none()));
        let item = match known.map(|index| menu[index].item) {
            Some(item) => self.0.registry().change_menu_entry(item, text).map(|()| item),
            None => self.0.registry().init_menu_entry(text),
        };
        let item = item.map_err(|error| {
            Error::other(format_args!("the menu cannot have `{text}`: {error}"))
        })?;
        let (link, menu) = (
            MenuLink { item, text: text.into(), target: Some(target) },
            &mut self.0.state_mut().menu,
        );
        menu.retain(|old| old.item != item);
        menu.push(link);
        Ok(())
    }

    /// Takes an entry out of the menu.
    pub fn unlink_menu(&mut self, text: &str) -> Result<()> {
        let link = self
            .0
            .state_mut()
            .menu
            .iter_mut()
            .find(|link| link.text == text && link.target.is_some());
        let link = link.ok_or_else(|| {
            Error::other(format_args!("the interpreter has no menu entry `{text}`"))
        })?;
        link.target = None;
        let item = link.item;
        // A hidden entry still takes room in the menu.
        self.0.registry().change_menu_entry(item, "-")?;
        self.0.registry().disable_menu_entry(item)
    }

    /// Has an event lead to a page.
    pub fn link_event(&mut self, event: Event, target: Reference) -> Result<()> {
        if matches!(event, Event::FormattedSmsPpEnv | Event::FirstCommandAfterSelect) {
            return Err(ToolkitError::EventNotAllowed.into());
        }
        self.0.registry().set_event(event)?;
        self.0.state_mut().events.insert(event, target);
        Ok(())
    }

    /// Undoes that.
    pub fn unlink_event(&mut self, event: Event) -> Result<()> {
        self.0
            .state_mut()
            .events
            .remove(&event)
            .ok_or_else(|| Error::other(format_args!("no page is linked to {event}")))?;
        self.0.registry().clear_event(event)
    }

    /// Sets what the default handler does for these general results; `FF..=FF` stands for exceptions.
    /// With several actions, the user chooses.
    pub fn set_default_actions(
        &mut self,
        results: RangeInclusive<u8>,
        actions: &[SystemAction],
        notice: Option<&str>,
    ) -> Result<()> {
        let notice = notice.map(|text| Tlv::constant(Tag::INLINE, Value::text(text)));
        let actions = actions.iter().map(|&action| Tlv::new(Tag::ACTION, [action as u8]));
        let modifier = Tlv::of(
            Tag::MODIFIER,
            &[*results.start(), *results.end()],
            notice.into_iter().chain(actions),
        );
        self.modify_default_handler(&modifier.encode())
    }

    /// Changes the default handler by a Terminal Response Handler Modifier (§7.1.8).
    pub fn modify_default_handler(&mut self, modifier: &[u8]) -> Result<()> {
        let tlv = Tlv::read(&mut &*modifier).ok().filter(|tlv| tlv.tag == Tag::MODIFIER);
        let sound = tlv.filter(|tlv| Handler::default().modify(tlv, &Handler::default()).is_ok());
        let sound =
            sound.ok_or(Error::other("a modifier needs a rising range of results, and actions"))?;
        let (modifiers, bytes) = (&mut self.0.state_mut().modifiers, ByteBuf::from(sound.encode()));
        modifiers.retain(|old| *old != bytes);
        modifiers.push(bytes);
        Ok(())
    }

    /// Sets the text of the wait state, of up to 100 characters.
    pub fn set_wait_text(&mut self, text: &str) -> Result<()> {
        if !(1..=100).contains(&text.chars().count()) {
            return Err(Error::other("the wait text has 1 to 100 characters"));
        }
        self.0.state_mut().wait_text = text.into();
        Ok(())
    }

    /// Sets the number that Submits go to.
    pub fn set_gateway(&mut self, number: &str) -> Result<()> {
        let address = Address::from(number);
        if address.digits.is_empty() {
            return Err(Error::other("the gateway needs a number"));
        }
        address.to_bytes()?;
        self.0.state_mut().gateway = number.into();
        Ok(())
    }

    /// Sets one of the issuer's variables, `14` to `28` in hex.
    pub fn set_variable(&mut self, id: u8, value: Value) -> Result<()> {
        if !variable::ISSUER.contains(&id) || value.bytes.len() > limits::ENVIRONMENT {
            return Err(Error::other(format!(
                "the issuer's variables are 14 to 28 in hex, of up to {} bytes",
                limits::ENVIRONMENT
            )));
        }
        self.0.state_mut().environment.insert(id, value);
        Ok(())
    }

    /// Lets pages send only these commands. By default they may send any that the framework allows.
    pub fn allow_commands(&mut self, commands: &[CommandType]) {
        self.0.state_mut().commands = Some(commands.into());
    }

    /// Lets a pushed page, and all that it leads to, send only those of them that are also among
    /// these. By default that is DISPLAY TEXT, GET INKEY, GET INPUT, SELECT ITEM and PLAY TONE.
    pub fn allow_push_commands(&mut self, commands: &[CommandType]) {
        self.0.state_mut().push_commands = commands.into();
    }
}
