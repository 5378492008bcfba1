//! Running text: constants, and variables to substitute (§6.3).

use alloc::vec::Vec;

use super::{Tag, Tlv, counted, take, take_counted};
use crate::error::{ErrorCode, Result};
use crate::{Value, ValueType};

/// The indicator of a variable of any type. Those of the four types follow it.
const ANY: u8 = 0xC0;

/// A part of running text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    /// These bytes.
    Constant(Vec<u8>),
    /// The variable with this identifier, which has to be of the type if one is given.
    Variable(u8, Option<ValueType>),
    /// The value that has taken a variable's place in a Submit.
    Substituted(Value),
}

impl Piece {
    /// Reads running text as a page has it.
    pub fn read_all(bytes: &[u8]) -> Result<Vec<Self>> {
        Self::read_with(bytes, |kind, rest| Ok(Self::Variable(take(rest)?, kind)))
    }

    /// Reads it as a Submit brings it to the gateway.
    pub fn read_substituted(bytes: &[u8]) -> Result<Vec<Self>> {
        Self::read_with(bytes, |kind, rest| {
            Ok(Self::Substituted(Value {
                kind: kind.ok_or(ErrorCode::Syntax)?,
                bytes: take_counted(rest)?.into(),
            }))
        })
    }

    fn read_with(
        mut bytes: &[u8],
        variable: fn(Option<ValueType>, &mut &[u8]) -> Result<Self>,
    ) -> Result<Vec<Self>> {
        let mut pieces = Vec::new();
        while let [first, rest @ ..] = bytes {
            pieces.push(match first.checked_sub(ANY) {
                None => Self::Constant(take_counted(&mut bytes)?.into()),
                Some(kind) => {
                    bytes = rest;
                    variable(kind.checked_sub(1).map(ValueType::of).transpose()?, &mut bytes)?
                }
            });
        }
        Ok(pieces)
    }

    /// The bytes of running text.
    pub fn encode_all(pieces: impl IntoIterator<Item = Self>) -> Vec<u8> {
        let indicator = |kind: ValueType| ANY + 1 + kind as u8;
        let encoded = pieces.into_iter().flat_map(|piece| match piece {
            Self::Constant(bytes) => counted(&bytes),
            Self::Variable(id, kind) => [kind.map_or(ANY, indicator), id].into(),
            Self::Substituted(Value { kind, bytes }) => {
                [[indicator(kind)].into(), counted(&bytes)].concat()
            }
        });
        encoded.collect()
    }
}

impl Tlv {
    /// An Inline Value, or Inline Value 2, of this type. It is for a page in the default alphabet.
    pub fn inline(tag: Tag, kind: ValueType, pieces: impl IntoIterator<Item = Piece>) -> Self {
        Self::new(tag, Piece::encode_all(pieces)).with(kind as u8)
    }

    /// One that holds a constant, for a page in any alphabet.
    pub fn constant(tag: Tag, Value { kind, bytes }: Value) -> Self {
        Self { attributes: Some(kind as u8), ..Self::inline(tag, kind, [Piece::Constant(bytes)]) }
    }
}
