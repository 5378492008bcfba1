//! The configuration of the terminal response handler, and its modifiers (§4.3, §7.1.8).

use alloc::vec::Vec;

use crate::Value;
use crate::code::{Tag, Tlv};
use crate::error::{ErrorCode, Result};

/// The range that stands for exceptions, and for results that no other range has.
const EXCEPTION: [u8; 2] = [0xFF, 0xFF];
/// Identifiers from here on are the service's.
const FIRST_SERVICE_ACTION: u8 = 0x20;

/// An action that the interpreter defines itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SystemAction {
    /// Goes on with the next byte code.
    Next,
    /// Ends the dialogue.
    Quit,
    /// Goes back one entry in the history.
    Back,
    /// Sends the command again.
    Retry,
}

impl SystemAction {
    const ALL: [(Self, &str); 4] = [
        (Self::Next, "Continue"),
        (Self::Quit, "Quit"),
        (Self::Back, "Back"),
        (Self::Retry, "Retry"),
    ];
}

#[derive(Clone, PartialEq)]
pub(crate) enum Deed {
    System(SystemAction),
    /// A Page Reference or an Anchor Reference.
    Branch(Tlv),
    /// A byte code, and whether the command is sent again after it.
    Code(Tlv, bool),
}

#[derive(Clone, PartialEq)]
pub(crate) struct Action {
    id: u8,
    pub deed: Deed,
    /// An Inline Value.
    pub description: Tlv,
}

#[derive(Clone)]
pub(crate) struct Rule {
    range: [u8; 2],
    /// An Inline Value.
    pub notice: Option<Tlv>,
    pub actions: Vec<Action>,
}

/// The rule that was defined last comes last, and is looked at first.
#[derive(Clone)]
pub(crate) struct Handler(Vec<Rule>);

impl From<SystemAction> for Action {
    fn from(action: SystemAction) -> Self {
        let description =
            Tlv::constant(Tag::INLINE, Value::text(SystemAction::ALL[action as usize].1));
        Self { id: action as u8, deed: Deed::System(action), description }
    }
}

impl Action {
    fn read(action: &Tlv) -> Result<Self> {
        let ([id], list) = action.split()?;
        let description = list.need(Tag::INLINE).cloned();
        if id < FIRST_SERVICE_ACTION {
            let system =
                Self::from(SystemAction::ALL.get(usize::from(id)).ok_or(ErrorCode::Syntax)?.0);
            return Ok(Self { description: description.unwrap_or(system.description), ..system });
        }
        let deed = list.0.into_iter().find_map(|tlv| match tlv.tag {
            Tag::PAGE_REFERENCE | Tag::ANCHOR_REFERENCE => Some(Deed::Branch(tlv)),
            Tag::DISPLAY_TEXT
            | Tag::GET_INPUT
            | Tag::SET_VARIABLE
            | Tag::USAT_COMMAND
            | Tag::NATIVE_COMMAND => Some(Deed::Code(tlv, action.has(1))),
            _ => None,
        });
        Ok(Self { id, deed: deed.ok_or(ErrorCode::Syntax)?, description: description? })
    }
}

impl Default for Handler {
    /// The table of §4.3.
    fn default() -> Self {
        use SystemAction::*;
        let table: [([u8; 2], &[SystemAction]); 9] = [
            (EXCEPTION, &[Quit]),
            ([0x14, 0x14], &[Quit]),
            ([0x00, 0x0F], &[Next]),
            ([0x13, 0x13], &[Retry]),
            ([0x12, 0x12], &[Quit]),
            ([0x11, 0x11], &[Back]),
            ([0x10, 0x10], &[Quit]),
            ([0x20, 0x2F], &[Quit, Retry]),
            ([0x30, 0x3F], &[Quit]),
        ];
        let rule = |(range, actions): ([u8; 2], &[SystemAction])| Rule {
            range,
            notice: None,
            actions: actions.iter().map(|&action| action.into()).collect(),
        };
        Self(table.map(rule).into())
    }
}

impl Handler {
    /// The rule for a general result, or with `None` for an exception.
    pub(crate) fn rule(&self, result: Option<u8>) -> Option<&Rule> {
        self.0.iter().rfind(|Rule { range: range @ [low, high], .. }| match result {
            Some(result) => (low..=high).contains(&&result),
            None => *range == EXCEPTION,
        })
    }

    /// It with these modifiers. One that is faulty changes nothing (§7.1.8).
    pub(crate) fn modified<'a>(
        &self,
        modifiers: impl IntoIterator<Item = &'a Tlv>,
        defaults: &Self,
    ) -> Self {
        let mut handler = self.clone();
        for modifier in modifiers {
            handler.modify(modifier, defaults).ok();
        }
        handler
    }

    /// §7.1.8.1.
    pub(crate) fn modify(&mut self, modifier: &Tlv, defaults: &Self) -> Result<()> {
        let (range @ [low, high], list) = modifier.split()?;
        let given = || list.all(Tag::ACTION);
        let existing = self.0.iter().position(|rule| rule.range == range);
        let mut rule = existing
            .map_or(Rule { range, notice: None, actions: Vec::new() }, |index| {
                self.0[index].clone()
            });
        let (added, notice): (Vec<_>, _) = match modifier.attributes.unwrap_or(0) & 3 {
            _ if low > high => return Err(ErrorCode::Syntax),
            RESTORE => {
                let default =
                    defaults.0.iter().find(|rule| rule.range == range).ok_or(ErrorCode::Syntax)?;
                rule.actions.retain(|action| action.id >= FIRST_SERVICE_ACTION);
                (default.actions.clone(), default.notice.clone())
            }
            _ if given().next().is_none() => return Err(ErrorCode::Syntax),
            REMOVE if existing.is_none() => return Ok(()),
            REMOVE => {
                rule.actions.retain(|action| {
                    given().all(|removed| removed.value.first() != Some(&action.id))
                });
                (Vec::new(), rule.notice.take())
            }
            kind => {
                if kind == REPLACE {
                    (rule.actions, rule.notice) = Default::default();
                }
                (given().map(Action::read).collect::<Result<_>>()?, rule.notice.take())
            }
        };
        rule.notice = list.find(Tag::INLINE).cloned().or(notice);
        for action in added {
            match rule.actions.iter_mut().find(|old| old.id == action.id) {
                Some(old) => *old = action,
                None => rule.actions.push(action),
            }
        }
        self.0.retain(|old| old.range != range);
        self.0.push(rule);
        Ok(())
    }
}

/// The kinds of modifier. The fourth, 1, adds.
const REPLACE: u8 = 0;
const RESTORE: u8 = 2;
const REMOVE: u8 = 3;
