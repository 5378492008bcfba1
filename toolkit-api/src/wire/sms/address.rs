//! The address in a short message, which is coded unlike that in a data object.

use crate::wire::alphabet::{self, Alphabet};
use crate::wire::object::{Address, NumberType, read_digits, write_digits};
use crate::wire::{EncodeError, Value, Writer};

fn is_alphanumeric(kind: NumberType) -> bool {
    kind.0 & 0x70 == 0x50
}

/// GSM 03.40 §9.1.2.5: the length counts half-bytes.
pub(super) fn read_address(bytes: &mut &[u8]) -> Option<Address> {
    let (halves, kind) = (usize::from(u8::read(bytes)?), NumberType::read(bytes)?);
    let value = bytes.split_off(..halves.div_ceil(2))?;
    let digits = if is_alphanumeric(kind) {
        Alphabet::Unpacked.decode(&alphabet::unpack(value, 0, halves * 4 / 7))
    } else {
        read_digits(value).chars().take(halves).collect()
    };
    Some(Address { kind, digits })
}

pub(super) fn write_address(address: &Address, out: &mut Writer<'_>) -> Result<(), EncodeError> {
    let (halves, value) = if is_alphanumeric(address.kind) {
        let septets = Alphabet::Unpacked.encode(&address.digits)?;
        ((septets.len() * 7).div_ceil(4), alphabet::pack(&septets, 0))
    } else {
        (address.digits.len(), Writer::collect::<255>(|out| write_digits(&address.digits, out))?)
    };
    if halves > 20 {
        return Err(EncodeError::Range("the address of a short message has 20 digits at most"));
    }
    out.bytes(&[halves as u8, address.kind.0])?;
    out.bytes(&value)
}
