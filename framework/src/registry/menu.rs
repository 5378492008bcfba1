//! The card's menu: its slots, and the SET UP MENU that shows them.

use alloc::{borrow::Cow, vec::Vec};

use stkit_api::ToolkitError;
use stkit_api::host::{AppletId, CodedEntry};
use stkit_api::wire::object::{CommandType, Device, IconUse, ItemId};
use stkit_api::wire::{EncodeError, Tag, Tlvs, Writer};

use crate::Unheard;

/// What EF_SUME holds on the default card: an alpha identifier, as a TLV.
pub(crate) const DEFAULT_TITLE: &[u8] = b"\x85\x05stkit";

pub(crate) struct Menu {
    /// In the order of the menu.
    slots: Vec<Slot>,
    /// For each item identifier, the place of its slot from 1; zero if it is free.
    places: [u8; 256],
    /// The TLVs of the title and its icon.
    title: Cow<'static, [u8]>,
}

pub(super) struct Slot {
    pub id: ItemId,
    pub owner: AppletId,
    /// `None` until the applet fills the slot.
    pub entry: Option<CodedEntry>,
    pub enabled: bool,
}

impl Default for Menu {
    fn default() -> Self {
        Self { slots: Vec::new(), places: [0; 256], title: DEFAULT_TITLE.into() }
    }
}

impl Menu {
    #[inline]
    fn index(&self, id: ItemId) -> Option<usize> {
        usize::from(self.places[usize::from(id.0)]).checked_sub(1)
    }

    pub(super) fn slots(&self) -> &[Slot] {
        &self.slots
    }

    pub(super) fn is_free(&self, id: ItemId) -> bool {
        self.index(id).is_none()
    }

    /// INS-7.
    pub(super) fn reserve(&mut self, id: ItemId, owner: AppletId, position: u8) {
        let index = usize::from(position).wrapping_sub(1).min(self.slots.len());
        self.slots.insert(index, Slot { id, owner, entry: None, enabled: false });
        self.renumber();
    }

    /// INS-8.
    pub(super) fn remove(&mut self, owner: AppletId) {
        self.slots.retain(|slot| slot.owner != owner);
        self.renumber();
    }

    /// Identifier 0 is never used, so there are 255 slots at most.
    fn renumber(&mut self) {
        self.places = [0; 256];
        for (slot, place) in self.slots.iter().zip(1..=u8::MAX) {
            self.places[usize::from(slot.id.0)] = place;
        }
    }

    pub(super) fn is_filled_by(&self, id: ItemId, applet: AppletId) -> bool {
        let slot = self.index(id).map(|index| &self.slots[index]);
        slot.is_some_and(|slot| slot.owner == applet && slot.entry.is_some())
    }

    pub(super) fn entries_of(&self, applet: AppletId) -> impl Iterator<Item = &CodedEntry> {
        self.slots
            .iter()
            .filter(move |slot| slot.owner == applet)
            .filter_map(|slot| slot.entry.as_ref())
    }

    pub(super) fn shows_any_of(&self, applet: AppletId) -> bool {
        self.slots.iter().any(|slot| slot.owner == applet && slot.enabled)
    }

    /// MNU-12: fills a slot and enables it, unless the menu could then outgrow one command.
    pub(super) fn write(&mut self, id: ItemId, entry: CodedEntry) -> Result<(), ToolkitError> {
        let index = self.index(id).ok_or(ToolkitError::MenuEntryNotFound)?;
        let old = self.slots[index].entry.replace(entry);
        // Hidden entries count, so that showing one never fails. With only some shown, the longest
        // menu is that of all the entries with icons, which gains their list.
        let has_icon = |slot: &Slot| slot.entry.as_ref().is_some_and(|entry| entry.icon.is_some());
        if self.encode(&self.title, |_| true).is_err()
            || self.encode(&self.title, has_icon).is_err()
        {
            self.slots[index].entry = old;
            return Err(ToolkitError::RegistryError);
        }
        self.slots[index].enabled = true;
        Ok(())
    }

    /// Fills a slot from a card image, moves it to the end, and returns its owner.
    pub(super) fn restore(
        &mut self,
        id: ItemId,
        entry: Option<CodedEntry>,
        enabled: bool,
    ) -> Option<AppletId> {
        let index = self.index(id)?;
        let owner = self.slots[index].owner;
        if let Some(entry) = entry {
            // The title may have grown since the entry was written.
            let title = core::mem::take(&mut self.title);
            let written = self.write(id, entry);
            self.title = title;
            written.ok().map(|()| self.enable(id, enabled))?;
        }
        self.slots[index..].rotate_left(1);
        self.renumber();
        Some(owner)
    }

    /// MNU-3: takes the content of EF_SUME, and returns whether the title has changed.
    pub(super) fn set_title(&mut self, content: &[u8]) -> bool {
        let objects =
            Tlvs::new(content).map_while(Result::ok).take_while(|tlv| content[tlv.offset] != 0xFF);
        let title = &content[..objects.last().map_or(0, |tlv| tlv.end())];
        let has_changed = *self.title != *title;
        if has_changed {
            self.title = title.to_vec().into();
        }
        has_changed
    }

    pub(super) fn enable(&mut self, id: ItemId, enabled: bool) {
        if let Some(index) = self.index(id) {
            self.slots[index].enabled = enabled;
        }
    }

    /// Whom a selection of this item, or a request for help with it, is for.
    #[inline(always)]
    pub(crate) fn owner(&self, id: ItemId, help: bool) -> Result<AppletId, Unheard> {
        match self.index(id).map(|index| &self.slots[index]) {
            Some(Slot { owner, entry: Some(entry), enabled: true, .. }) if entry.help || !help => {
                Ok(*owner)
            }
            Some(Slot { enabled: true, .. }) => Err(Unheard::NoHelp(id)),
            _ => Err(Unheard::NoSuchItem(id)),
        }
    }

    /// The objects of SET UP MENU. If the title has grown too long for the entries, it gives way.
    pub(super) fn command(&self, is_shown: impl Fn(&Slot) -> bool) -> Result<Vec<u8>, EncodeError> {
        self.encode(&self.title, &is_shown).or_else(|_| self.encode(&[], &is_shown))
    }

    /// MNU-2 to MNU-11.
    fn encode(
        &self,
        title: &[u8],
        is_shown: impl Fn(&Slot) -> bool,
    ) -> Result<Vec<u8>, EncodeError> {
        let shown = || {
            let slots = self.slots.iter().filter(|slot| is_shown(slot));
            slots.filter_map(|slot| Some((slot.id, slot.entry.as_ref()?)))
        };
        let entries = || shown().map(|(_, entry)| entry);
        let of_title = |tag| Tlvs::new(title).first(tag);
        Writer::collect::<253>(|out| {
            let qualifier = if entries().any(|entry| entry.help) { 0x80 } else { 0 };
            out.bytes(&[0x81, 3, 1, CommandType::SET_UP_MENU.0, qualifier])?;
            out.bytes(&[0x82, 2, Device::CARD.0, Device::TERMINAL.0])?;
            let text = of_title(Tag::ALPHA_IDENTIFIER).unwrap_or_default();
            out.tlv(Tag::ALPHA_IDENTIFIER.required(), |out| out.bytes(text))?;
            if shown().next().is_none() {
                return out.tlv(Tag::ITEM.required(), |_| Ok(()));
            }
            for (id, entry) in shown() {
                out.tlv(Tag::ITEM.required(), |out| {
                    out.byte(id.0).and_then(|()| out.bytes(&entry.text))
                })?;
            }
            if entries().any(|entry| entry.next_action.is_some()) {
                let mut actions = entries().map(|entry| entry.next_action.unwrap_or_default().0);
                out.tlv(Tag::NEXT_ACTIONS, |out| actions.try_for_each(|action| out.byte(action)))?;
            }
            // TS 102 223 §6.5.4: a terminal refuses an icon that has no text.
            if let Some(icon) = of_title(Tag::ICON).filter(|_| !text.is_empty()) {
                out.tlv(Tag::ICON, |out| out.bytes(icon))?;
            }
            if entries().all(|entry| entry.icon.is_some()) {
                let icons = || entries().filter_map(|entry| entry.icon);
                let with_text = icons().any(|icon| icon.shown.0 & IconUse::WITH_TEXT.0 != 0);
                out.tlv(Tag::ITEM_ICONS, |out| {
                    out.byte(with_text.into())?;
                    icons().try_for_each(|icon| out.byte(icon.record))
                })?;
            }
            Ok(())
        })
    }
}
