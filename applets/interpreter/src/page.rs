//! A page, read as far as its byte codes (§7.1, §7.2).

use alloc::vec::Vec;

use crate::code::{List, Tag, Tlv, attributes, take_counted, variable};
use crate::error::{ErrorCode, Result};
use crate::{ValueType, limits};

/// The default is the empty page that a link from the menu starts on.
#[derive(Default)]
pub(crate) struct Page {
    pub id: Vec<u8>,
    pub len: usize,
    /// It comes from the card, and not from the network.
    pub is_stored: bool,
    pub is_dynamic: bool,
    pub text_type: ValueType,
    pub unlock_code: Option<Vec<u8>>,
    pub password: Option<Vec<u8>>,
    /// The temporary variables that go to the next page.
    pub kept: Vec<u8>,
    pub service: Option<Vec<u8>>,
    pub pool: Vec<Vec<u8>>,
    pub modifiers: Vec<Tlv>,
    pub units: Vec<Unit>,
}

pub(crate) struct Unit {
    pub anchor: Option<Vec<u8>>,
    pub resets_variables: bool,
    pub is_historized: bool,
    pub chains: bool,
    pub modifiers: Vec<Tlv>,
    pub codes: Vec<Tlv>,
}

/// The value of an optional TLV, which has to pass a check.
fn checked(list: &List, tag: Tag, is_sound: impl Fn(&[u8]) -> bool) -> Result<Option<Vec<u8>>> {
    match list.find(tag) {
        Some(tlv) if !is_sound(&tlv.value) => Err(ErrorCode::Syntax),
        tlv => Ok(tlv.map(|tlv| tlv.value.clone())),
    }
}

fn is_name(name: &[u8]) -> bool {
    !name.contains(&b'#')
}

impl Page {
    pub(crate) fn read(mut bytes: &[u8]) -> Result<Self> {
        let len = bytes.len();
        if len > limits::PAGE {
            return Err(ErrorCode::Memory);
        }
        let page = Tlv::read(&mut bytes)?;
        let list = page.list()?;
        let units = list.all(Tag::UNIT).map(Unit::read).collect::<Result<Vec<_>>>()?;
        if page.tag != Tag::PAGE || units.is_empty() || !bytes.is_empty() {
            return Err(ErrorCode::Syntax);
        }
        let temporary = variable::TEMPORARY..variable::TEMPORARY + 64;
        let listed = checked(&list, Tag::KEEP_ALIVE, |ids| {
            ids.len() <= 64 && ids.iter().all(|id| temporary.contains(id))
        })?;
        let mut pool = list.find(Tag::STRING_POOL).map_or(&[][..], |pool| &pool.value);
        let strings = core::iter::from_fn(|| {
            (!pool.is_empty()).then(|| take_counted(&mut pool).map(Vec::from))
        });
        Ok(Self {
            id: checked(&list, Tag::PAGE_ID, is_name)?.ok_or(ErrorCode::Syntax)?,
            len,
            is_stored: false,
            is_dynamic: page.has(attributes::DYNAMIC),
            text_type: if page.has(attributes::UCS2_PAGE) {
                ValueType::Ucs2
            } else {
                ValueType::Default
            },
            unlock_code: checked(&list, Tag::UNLOCK_CODE, |code| (1..=9).contains(&code.len()))?,
            password: checked(&list, Tag::ONE_TIME_PASSWORD, |password| password.len() <= 8)?,
            // §6.1.3.1: the list beats the flag.
            kept: listed
                .unwrap_or_else(|| temporary.filter(|_| page.has(attributes::KEEP_ALL)).collect()),
            service: checked(&list, Tag::SERVICE_ID, |id| id.len() <= 8)?,
            pool: strings.collect::<Result<_>>()?,
            modifiers: list.all(Tag::MODIFIER).cloned().collect(),
            units,
        })
    }

    /// The unit with this anchor; with none, the first.
    pub(crate) fn find(&self, anchor: &[u8]) -> Result<usize> {
        let named = self
            .units
            .iter()
            .position(|unit| anchor.is_empty() || unit.anchor.as_deref() == Some(anchor));
        named.ok_or(ErrorCode::JumpToUndefined)
    }
}

impl Unit {
    fn read(unit: &Tlv) -> Result<Self> {
        let list = unit.list()?;
        let is_code = |tlv: &Tlv| {
            (Tag::SET_VARIABLE.0..=Tag::GET_INPUT.0).contains(&tlv.tag.0)
                && tlv.tag.name().is_some()
        };
        Ok(Self {
            anchor: checked(&list, Tag::ANCHOR, is_name)?,
            resets_variables: unit.has(attributes::RESET_VARIABLES),
            is_historized: !unit.has(attributes::NO_HISTORY),
            chains: unit.has(attributes::CHAIN),
            modifiers: list.all(Tag::MODIFIER).cloned().collect(),
            codes: list.0.into_iter().filter(is_code).collect(),
        })
    }
}
