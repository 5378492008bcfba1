//! What all commands share: details, devices and a qualifier.

use crate::wire::object::{CommandDetails, CommandType, Device, DeviceIdentities};
use crate::wire::{DecodeError, Tag, fields::first};

/// The command details and device identities that start every command.
///
/// The number is always 1: a card has one command in flight at most.
#[inline]
pub(crate) const fn header(command: CommandType, qualifier: u8, to: Device) -> [u8; 9] {
    [0x81, 3, 1, command.0, qualifier, 0x82, 2, Device::CARD.0, to.0]
}

/// Reads the qualifier and the destination, which has to be one of `allowed` (TS 102 223 §10).
pub(super) fn read_header(list: &[u8], allowed: &[Device]) -> Result<(u8, Device), DecodeError> {
    let details: CommandDetails = first(list, Tag::COMMAND_DETAILS)?;
    match first(list, Tag::DEVICE_IDENTITIES)? {
        DeviceIdentities { from: Device::CARD, to } if allowed.contains(&to) => {
            Ok((details.qualifier, to))
        }
        DeviceIdentities { from, to } => Err(DecodeError::Devices { from: from.0, to: to.0 }),
    }
}

/// What differs between a qualifier's flags and its coded fields.
macro_rules! qualifier {
    (setter bool $(#[$doc:meta])* $field:ident) => { field!(setter flag $(#[$doc])* $field ()); };
    (setter $code:ident $(#[$doc:meta])* $field:ident) => {
        $(#[$doc])*
        #[must_use]
        pub fn $field(mut self, $field: $code) -> Self {
            self.$field = $field;
            self
        }
    };
    (describe bool $field:ident $bits:expr) => {
        ($bits != 0).then(|| stringify!($field).replace('_', " "))
    };
    (describe $code:ident $field:ident $bits:expr) => {
        $code($bits).name().map(alloc::string::String::from)
    };
}

/// Declares commands: the type, the devices that it may go to (the first is the usual one), the
/// fields of the qualifier with their masks, and the data objects.
macro_rules! commands {
    ($(
        $(#[$meta:meta])* $type:ident $(<$life:lifetime>)? = $code:ident to $to:tt
        qualifier { $($(#[$doc:meta])* $field:ident: $kind:ident & $mask:literal,)* }
        objects $objects:tt
    )*) => {$(
        message! {
            $(#[$meta])* $type $(<$life>)? after [COMMAND_DETAILS, DEVICE_IDENTITIES] {
                /// The device that the command goes to.
                destination: Device = commands!(@devices $to)[0],
                $($(#[$doc])* $field: $kind = Default::default(),)*
            } $objects
        }

        #[allow(unused_variables, clippy::needless_update, reason = "not every command has every part")]
        impl $(<$life>)? $type $(<$life>)? {
            pub(super) const TYPE: CommandType = CommandType::$code;

            $(qualifier!(setter $kind $(#[$doc])* $field);)*

            pub(super) fn read(
                list: &[u8],
            ) -> Result<(Self, alloc::vec::Vec<$crate::wire::Tlv<'_>>), $crate::wire::DecodeError> {
                let (bits, destination) = super::declare::read_header(list, &commands!(@devices $to))?;
                let (objects, strays) = Self::read_objects(list)?;
                $(let $field = $crate::wire::fields::Bits::from_bits(bits & $mask);)*
                Ok((Self { destination, $($field,)* ..objects }, strays))
            }

            pub(super) fn describe_qualifier(bits: u8) -> alloc::vec::Vec<alloc::string::String> {
                let parts: &[Option<_>] = &[$(qualifier!(describe $kind $field bits & $mask)),*];
                parts.iter().flatten().cloned().collect()
            }
        }

        impl $(<$life>)? $crate::wire::Encode for $type $(<$life>)? {
            #[inline]
            fn encode(&self, out: &mut $crate::wire::Writer<'_>) -> Result<(), $crate::wire::EncodeError> {
                let bits = 0 $(| $crate::wire::fields::Bits::to_bits(self.$field) & $mask)*;
                out.bytes(&super::declare::header(Self::TYPE, bits, self.destination))?;
                self.write_objects(out)
            }
        }

        impl $(<$life>)? $crate::wire::Decode for $type $(<$life>)? {
            fn decode(list: &[u8]) -> Result<Self, $crate::wire::DecodeError> {
                Ok(Self::read(list)?.0)
            }
        }
    )*};
    (@devices CHANNEL) => { [0x21, 0x22, 0x23, 0x24, 0x25, 0x26, 0x27].map(Device) };
    (@devices READER) => { [0x11, 0x10, 0x12, 0x13, 0x14, 0x15, 0x16, 0x17].map(Device) };
    (@devices TERMINAL_OR_READER) => { [0x82, 0x10, 0x11, 0x12, 0x13, 0x14, 0x15, 0x16, 0x17].map(Device) };
    (@devices $device:ident) => { [Device::$device] };
}
