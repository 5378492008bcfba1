//! Messages as structs: one declaration gives the fields, their setters, the encoder and the decoder.

use alloc::vec::Vec;

use super::{DecodeError, EncodeError, Tag, Tlv, Tlvs, Value, Writer};

/// A message that can write its list of data objects.
pub trait Encode {
    /// Appends the data objects, without the tag and length around them.
    fn encode(&self, out: &mut Writer<'_>) -> Result<(), EncodeError>;
}

impl<T: Encode> Encode for &T {
    #[inline]
    fn encode(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        (*self).encode(out)
    }
}

/// A message that can be read from its list of data objects.
pub trait Decode: Sized {
    /// Reads a list of data objects. Those that have no field are passed over.
    fn decode(list: &[u8]) -> Result<Self, DecodeError>;
}

/// A field of a command qualifier, in its place in the byte.
pub(crate) trait Bits: Copy {
    fn from_bits(bits: u8) -> Self;
    fn to_bits(self) -> u8;
}

impl Bits for bool {
    fn from_bits(bits: u8) -> Self {
        bits != 0
    }

    #[inline]
    fn to_bits(self) -> u8 {
        if self { 0xFF } else { 0 }
    }
}

/// How often an object may stand in a message.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Count {
    One,
    Many,
}

/// The objects of a list, sorted into the fields of a message, which are then read in order.
pub(crate) struct Sorted<'a> {
    fields: alloc::vec::IntoIter<(Tag, Vec<&'a [u8]>)>,
    /// The objects that no field took.
    pub strays: Vec<Tlv<'a>>,
}

impl<'a> Sorted<'a> {
    /// Where two fields share a tag, such as the two alpha identifiers of SET UP CALL, position
    /// decides: an object takes the first free field after that of the object before it.
    pub(crate) fn new(layout: &[(Tag, Count)], list: &'a [u8]) -> Result<Self, DecodeError> {
        let mut fields: Vec<_> = layout.iter().map(|&(tag, _)| (tag, Vec::new())).collect();
        let mut strays = Vec::new();
        let mut cursor = 0;
        for tlv in Tlvs::new(list) {
            let tlv = tlv?;
            let fits = |&i: &usize| {
                layout[i].0 == tlv.tag && (layout[i].1 == Count::Many || fields[i].1.is_empty())
            };
            match (cursor..layout.len()).chain(0..cursor).find(fits) {
                Some(i) => {
                    fields[i].1.push(tlv.value);
                    cursor = i;
                }
                None => strays.push(tlv),
            }
        }
        Ok(Self { fields: fields.into_iter(), strays })
    }

    pub(crate) fn many<T: Value>(&mut self) -> Result<Vec<T>, DecodeError> {
        let Some((tag, values)) = self.fields.next() else { return Ok(Vec::new()) };
        let read = |value| T::from_bytes(value).ok_or(DecodeError::Malformed(tag.label()));
        values.into_iter().map(read).collect()
    }

    pub(crate) fn may<T: Value>(&mut self) -> Result<Option<T>, DecodeError> {
        Ok(self.many()?.pop())
    }

    pub(crate) fn must<T: Value>(&mut self) -> Result<T, DecodeError> {
        let name = self.fields.as_slice().first().map_or("", |(tag, _)| tag.label());
        self.may()?.ok_or(DecodeError::Missing(name))
    }

    pub(crate) fn flag(&mut self) -> Result<bool, DecodeError> {
        Ok(self.may::<()>()?.is_some())
    }
}

/// What differs between a field that a message `must` have, `may` have, has `many` of, or that is
/// a `flag`: an object with no value.
macro_rules! field {
    (type must $value:ty) => { $value };
    (type may $value:ty) => { Option<$value> };
    (type many $value:ty) => { alloc::vec::Vec<$value> };
    (type flag $value:ty) => { bool };

    (count many) => { $crate::wire::fields::Count::Many };
    (count $other:ident) => { $crate::wire::fields::Count::One };

    (values must $field:expr) => { [&$field] };
    (values flag $field:expr) => { $field.then_some(&()).into_iter() };
    (values $other:ident $field:expr) => { $field.iter() };

    (setter may $(#[$doc:meta])* $field:ident $value:ty) => {
        $(#[$doc])*
        #[must_use]
        pub fn $field(mut self, $field: impl Into<$value>) -> Self {
            self.$field = Some($field.into());
            self
        }
    };
    (setter flag $(#[$doc:meta])* $field:ident $value:ty) => {
        $(#[$doc])*
        #[must_use]
        #[inline]
        pub fn $field(mut self) -> Self {
            self.$field = true;
            self
        }
    };
    (setter $other:ident $($rest:tt)*) => {};
}

/// Declares a message: fields of its own with their defaults, then its data objects in wire order.
///
/// `after` lists the objects in front of those, which the caller reads and writes.
macro_rules! message {
    (
        $(#[$meta:meta])* $type:ident $(<$life:lifetime>)? after [$($header:ident),*] {
            $($(#[$own_doc:meta])* $own:ident: $own_type:ty = $default:expr,)*
        } {
            $($(#[$doc:meta])* $need:ident $field:ident: $value:ty = $tag:ident,)*
        }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub struct $type $(<$life>)? {
            $($(#[$own_doc])* pub $own: $own_type,)*
            $($(#[$doc])* pub $field: field!(type $need $value),)*
        }

        impl $(<$life>)? Default for $type $(<$life>)? {
            #[inline]
            fn default() -> Self {
                Self { $($own: $default,)* $($field: Default::default(),)* }
            }
        }

        #[allow(unused, reason = "some messages have no objects")]
        impl $(<$life>)? $type $(<$life>)? {
            $(field!(setter $need $(#[$doc])* $field $value);)*

            #[inline]
            fn write_objects(&self, out: &mut $crate::wire::Writer<'_>) -> Result<(), $crate::wire::EncodeError> {
                $(for value in field!(values $need self.$field) {
                    let tag = const { $crate::wire::Tag::$tag.as_sent() };
                    out.object(tag, value)?;
                })*
                Ok(())
            }

            fn read_objects(
                list: &[u8],
            ) -> Result<(Self, alloc::vec::Vec<$crate::wire::Tlv<'_>>), $crate::wire::DecodeError> {
                use $crate::wire::{Tag, fields::Sorted};
                let layout = [$((Tag::$header, field!(count may)),)* $((Tag::$tag, field!(count $need)),)*];
                let mut sorted = Sorted::new(&layout, list)?;
                $(let _ = (Tag::$header, sorted.flag()?);)*
                let message = Self { $($own: $default,)* $($field: sorted.$need()?,)* };
                Ok((message, sorted.strays))
            }
        }
    };
}

/// Reads the first object with this tag.
pub(crate) fn first<T: Value>(list: &[u8], tag: Tag) -> Result<T, DecodeError> {
    let value = Tlvs::new(list).first(tag).ok_or(DecodeError::Missing(tag.label()))?;
    T::from_bytes(value).ok_or(DecodeError::Malformed(tag.label()))
}
