//! What the interpreter keeps: on the card, and until the next reset.

use alloc::collections::{BTreeMap, VecDeque};
use alloc::{rc::Rc, string::String, vec::Vec};

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use stkit_api::prelude::*;

use crate::page::Page;
use crate::variables::Permanent;
use crate::{Reference, Value, limits};

/// The interpreter's state. An [`Issuer`](crate::Issuer) changes it.
#[derive(Clone, Serialize, Deserialize)]
pub struct Memory {
    /// By their identifications.
    pub(crate) pages: BTreeMap<ByteBuf, ByteBuf>,
    pub(crate) menu: Vec<MenuLink>,
    pub(crate) events: BTreeMap<Event, Reference>,
    /// The issuer's modifiers of the default terminal response handler.
    pub(crate) modifiers: Vec<ByteBuf>,
    pub(crate) wait_text: String,
    /// The number that Submits go to.
    pub(crate) gateway: String,
    /// `None` allows every command that the framework does.
    pub(crate) commands: Option<Vec<CommandType>>,
    pub(crate) push_commands: Vec<CommandType>,
    /// The issuer's variables and the user's.
    pub(crate) environment: BTreeMap<u8, Value>,
    pub(crate) permanent: Permanent,
    pub(crate) request_id: u8,
}

/// An entry of the card's menu. One without a target is hidden, and free for the next link.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct MenuLink {
    pub item: ItemId,
    pub text: String,
    pub target: Option<Reference>,
}

impl Default for Memory {
    fn default() -> Self {
        use CommandType as C;
        Self {
            pages: BTreeMap::new(),
            menu: Vec::new(),
            events: BTreeMap::new(),
            modifiers: Vec::new(),
            wait_text: "Please wait".into(),
            gateway: crate::transport::GATEWAY.into(),
            commands: None,
            push_commands: [
                C::DISPLAY_TEXT,
                C::GET_INKEY,
                C::GET_INPUT,
                C::SELECT_ITEM,
                C::PLAY_TONE,
            ]
            .into(),
            environment: BTreeMap::new(),
            permanent: Permanent::default(),
            request_id: 0,
        }
    }
}

impl Memory {
    pub(crate) fn menu_link(&self, item: ItemId) -> Option<Reference> {
        self.menu.iter().find(|link| link.item == item)?.target.clone()
    }

    pub(crate) fn event_link(&self, event: Event) -> Option<Reference> {
        self.events.get(&event).cloned()
    }
}

#[derive(Default)]
pub(crate) struct Volatile {
    /// The RequestID of the wait state, and then the page that has ended it.
    pub awaited: Option<u8>,
    pub reply: Option<Vec<u8>>,
    pub pushed: VecDeque<Vec<u8>>,
    /// The oldest comes first.
    pub cache: VecDeque<Rc<Page>>,
}

impl Volatile {
    /// §7.1.1. Even a page that must not be cached outdates the copy that is.
    pub(crate) fn remember(&mut self, page: &Rc<Page>) {
        self.cache.retain(|cached| cached.id != page.id);
        self.cache.extend((!page.is_dynamic).then(|| page.clone()));
        while self.cache.iter().map(|cached| cached.len).sum::<usize>() > limits::CACHE {
            self.cache.pop_front();
        }
    }
}
