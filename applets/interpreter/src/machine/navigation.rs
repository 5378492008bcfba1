//! From unit to unit and from page to page, and back (§4.1, §6.1.3, §7.3, §7.9).

use alloc::rc::Rc;

use serde_bytes::Bytes;
use subtle::ConstantTimeEq;

use super::{Flow, Machine, Origin};
use crate::code::{Tag, Tlv};
use crate::error::{ErrorCode, Result};
use crate::limits;
use crate::memory::Volatile;
use crate::page::Page;

impl Machine<'_> {
    pub(super) async fn follow(&mut self, reference: &Tlv) -> Result<Flow> {
        let is_target =
            |tlv: &Tlv| matches!(tlv.tag, Tag::ANCHOR_REFERENCE | Tag::VARIABLES | Tag::SUBMIT);
        let target = match reference.tag {
            Tag::PAGE_REFERENCE => {
                &reference.list()?.0.into_iter().find(is_target).ok_or(ErrorCode::Syntax)?
            }
            _ => reference,
        };
        let name = match target.tag {
            Tag::SUBMIT => return self.submit(target).await,
            Tag::VARIABLES => self.first_variable(target)?.bytes,
            _ => target.value.clone(),
        };
        let mut parts = name.splitn(2, |&byte| byte == b'#');
        let (id, anchor) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
        if id.is_empty() && anchor.is_empty() {
            return Err(ErrorCode::Syntax);
        }
        let page = if id.is_empty() { self.page.clone() } else { self.find_page(id)? };
        let unit = page.find(anchor)?;
        Ok(self.enter(page, unit))
    }

    /// A page from the network cannot take the place of a stored one.
    fn find_page(&mut self, id: &[u8]) -> Result<Rc<Page>> {
        match self.cx.state().pages.get(Bytes::new(id)) {
            Some(_) if self.page.id == id && self.page.is_stored => Ok(self.page.clone()),
            Some(stored) => {
                let page = Page { is_stored: true, ..Page::read(stored)? };
                self.count_bytes(page.len);
                Ok(Rc::new(page))
            }
            None if self.page.id == id => Ok(self.page.clone()),
            None => self
                .cx
                .transient::<Volatile>()
                .cache
                .iter()
                .find(|page| page.id == id)
                .cloned()
                .ok_or(ErrorCode::JumpToUndefined),
        }
    }

    pub(super) fn enter_received(&mut self, page: &[u8]) -> Result<Flow> {
        let page = Rc::new(Page::read(page)?);
        // From the cache, a pushed page could be run with the rights of any other.
        if self.origin == Origin::Local {
            self.cx.transient::<Volatile>().remember(&page);
        }
        Ok(self.enter(page, 0))
    }

    pub(super) fn enter(&mut self, page: Rc<Page>, unit: usize) -> Flow {
        // A stored page is read anew for each visit, so the history can have two copies of it.
        let is_same_stored = page.is_stored && self.page.is_stored && page.id == self.page.id;
        if !is_same_stored && !Rc::ptr_eq(&page, &self.page) {
            self.leave_for(&page);
        }
        let entered = &page.units[unit];
        if entered.resets_variables {
            self.temporary.keep(&[]);
        }
        self.is_in_history = entered.is_historized;
        if self.is_in_history {
            // A unit that starts again, even in a newer copy of its page, is not its own predecessor.
            let is_again = |(last, last_unit): &(Rc<Page>, usize)| {
                (&last.id, last.is_stored, *last_unit) == (&page.id, page.is_stored, unit)
            };
            if self.history.back().is_some_and(is_again) {
                self.history.pop_back();
            }
            self.history.drain(..self.history.len().saturating_sub(limits::HISTORY - 1));
            self.history.push_back((page.clone(), unit));
        }
        self.count_steps(page.modifiers.len() + entered.modifiers.len());
        let modifiers = page.modifiers.iter().chain(&entered.modifiers);
        self.handler = Rc::new(self.defaults.modified(modifiers, &self.defaults));
        (self.page, self.unit, self.next, self.last_command) = (page, unit, 0, None);
        Flow::Next
    }

    /// §6.1.3.
    fn leave_for(&mut self, next: &Page) {
        let is_open =
            self.page.password.as_deref().is_none_or(|password| self.unlocks(next, password));
        self.temporary.keep(if is_open { &self.page.kept } else { &[] });
        // §7.1.1: such a page must not be kept.
        if !self.page.is_stored && self.page.is_dynamic {
            self.history.retain(|(page, _)| !Rc::ptr_eq(page, &self.page));
        }
    }

    /// §7.1.3.
    fn unlocks(&self, next: &Page, password: &[u8]) -> bool {
        let Some((&kic, code)) = next.unlock_code.as_deref().and_then(<[u8]>::split_first) else {
            return false;
        };
        let (mut code, mut password) = (code.to_vec(), password.to_vec());
        let is_clear = match kic & 3 {
            0 => true,
            1 => {
                password.resize(8, 0);
                self.cx.decipher(kic, &mut code).is_ok()
            }
            _ => false,
        };
        is_clear && code.ct_eq(&password).into()
    }

    /// The entry of the history that going back leads to.
    pub(super) fn previous(&self) -> Option<&(Rc<Page>, usize)> {
        self.history.iter().rev().nth(self.is_in_history.into())
    }

    pub(super) fn go_back(&mut self) -> Result<Flow> {
        let (page, unit) = self.previous().cloned().ok_or(ErrorCode::JumpToUndefined)?;
        self.history.truncate(self.history.len() - usize::from(self.is_in_history));
        Ok(self.enter(page, unit))
    }
}
