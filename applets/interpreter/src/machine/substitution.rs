//! Reading and writing variables, and putting them into text (§6).

use alloc::vec::Vec;

use stkit_api::prelude::FileId;

use super::{Machine, Origin};
use crate::code::{Piece, Tag, Tlv, variable};
use crate::error::{ErrorCode, Result};
use crate::{Value, ValueType, limits};

/// §6.1.1.1: our own version is 1. The draft has none, and TS 31.114 is not implemented.
const VERSION: [u8; 6] = [5, 1, 0, 0, 0, 0];
const ISSUER: &str = "stkit";

impl Machine<'_> {
    pub(super) fn get(&mut self, id: u8) -> Result<Value> {
        let value = match id {
            ..0x14 => self.system_variable(id),
            variable::USER_NAME | variable::USER_EMAIL => {
                Some(self.cx.state().environment.get(&id).cloned().unwrap_or_default())
            }
            0x14..0x40 => self.cx.state().environment.get(&id).cloned(),
            0x40..0x80 => self
                .cx
                .state()
                .permanent
                .get(self.page.service.as_ref().ok_or(ErrorCode::Security)?, id)
                .cloned(),
            0x80..0xC0 => self.temporary.get(id).cloned(),
            0xC0.. => id.checked_sub(variable::POOL).and_then(|index| {
                Some(Value {
                    kind: self.page.text_type,
                    bytes: self.page.pool.get(usize::from(index))?.clone(),
                })
            }),
        };
        let value = value.ok_or(ErrorCode::ReferenceToUndefined)?;
        self.count_bytes(value.bytes.len());
        Ok(value)
    }

    /// §6.1.1.1.
    fn system_variable(&mut self, id: u8) -> Option<Value> {
        Some(match id {
            variable::ICCID => {
                self.cx.files().select_path(&[FileId::EF_ICCID]).ok()?;
                Value::binary(self.cx.files().read().ok()?)
            }
            variable::VERSION => Value::binary(VERSION),
            // The draft gives the features no coding.
            0x02 => Value::binary([0]),
            0x03 => match self.cx.install_data() {
                name if name.is_empty() => Value::text(ISSUER),
                bytes => Value { kind: ValueType::Default, bytes },
            },
            0x04 => Value::binary(self.cx.profile().ok()?.bytes()),
            variable::ERROR => {
                Value::binary(self.error.map_or(0, |error| error as u16).to_be_bytes())
            }
            0x06 => Value::binary(((limits::PAGE / 128) as u16).to_be_bytes()),
            0x07 => Value::text("stkit.invalid"),
            _ => return None,
        })
    }

    pub(super) fn set(&mut self, id: u8, value: Value) -> Result<()> {
        match id {
            // §6.1.1.3.1: only through the card's own pages, which the user has started.
            variable::USER_NAME | variable::USER_EMAIL
                if self.page.is_stored && self.origin == Origin::Local =>
            {
                let is_ucs2 = id == variable::USER_NAME && value.kind == ValueType::Ucs2;
                let value =
                    value.converted(if is_ucs2 { ValueType::Ucs2 } else { ValueType::Default })?;
                if value.bytes.len() > limits::ENVIRONMENT {
                    return Err(ErrorCode::Memory);
                }
                self.cx.state_mut().environment.insert(id, value);
                Ok(())
            }
            ..0x40 => Err(ErrorCode::Security),
            0x40..0x80 => self.cx.state_mut().permanent.set(
                self.page.service.as_ref().ok_or(ErrorCode::Security)?,
                id,
                value,
            ),
            0x80..0xC0 => self.temporary.set(id, value),
            // §8.9: "try to initialise a text element".
            0xC0.. => Err(ErrorCode::Syntax),
        }
    }

    /// The values of a Variable Identifier List (§7.4).
    pub(super) fn variables(&mut self, list: &Tlv) -> Result<Vec<Value>> {
        if list.value.len() > 64 {
            return Err(ErrorCode::Syntax);
        }
        list.value.iter().map(|&id| self.get(id)).collect()
    }

    pub(super) fn first_variable(&mut self, list: &Tlv) -> Result<Value> {
        self.get(*list.value.first().ok_or(ErrorCode::Syntax)?)
    }

    /// The value of an Inline Value of either kind, or of a list of variables, joined.
    pub(super) fn evaluate(&mut self, tlv: &Tlv) -> Result<Value> {
        match tlv.tag {
            Tag::VARIABLES => {
                let values = self.variables(tlv)?;
                Value::joined(Value::common_type(&values), values.into_iter().map(Ok))
            }
            Tag::INLINE | Tag::INLINE_2 => {
                let kind = tlv
                    .attributes
                    .map_or(Ok(self.page.text_type), |bits| ValueType::of(bits & 7))?;
                self.substitute(kind, &tlv.value)
            }
            _ => Err(ErrorCode::Syntax),
        }
    }

    /// §6.3, method 1.
    pub(super) fn substitute(&mut self, kind: ValueType, text: &[u8]) -> Result<Value> {
        let parts = Piece::read_all(text)?.into_iter().map(|piece| match piece {
            Piece::Constant(bytes) => Ok(Value::binary(bytes)),
            Piece::Variable(id, indicated) => self.checked(id, indicated),
            Piece::Substituted(value) => Ok(value),
        });
        Value::joined(kind, parts)
    }

    /// §6.3, method 2.
    pub(super) fn substitute_marked(&mut self, text: &[u8]) -> Result<Vec<u8>> {
        let mut marked = Vec::new();
        for piece in Piece::read_all(text)? {
            marked.extend(Piece::encode_all([match piece {
                Piece::Variable(id, indicated) => Piece::Substituted(self.checked(id, indicated)?),
                constant => constant,
            }]));
            if marked.len() > limits::SUBMIT {
                return Err(ErrorCode::Memory);
            }
        }
        Ok(marked)
    }

    fn checked(&mut self, id: u8, indicated: Option<ValueType>) -> Result<Value> {
        Some(self.get(id)?)
            .filter(|value| indicated.is_none_or(|kind| kind == value.kind))
            .ok_or(ErrorCode::TypeMismatch)
    }
}
