//! The trait that every value of a data object has, and the ways to compose it.

use alloc::{string::String, vec::Vec};
use core::fmt;

use super::{EncodeError, Hex, Tag, Writer};

/// The value of a data object, or a part of one.
pub trait Value: Sized {
    /// Takes a value off the front of `bytes`. A value with no fixed size takes them all.
    fn read(bytes: &mut &[u8]) -> Option<Self>;

    /// Appends the value.
    fn write(&self, out: &mut Writer<'_>) -> Result<(), EncodeError>;

    /// Shows the value in a trace. Control characters are escaped.
    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result;

    /// Reads a value. Bytes past it are ignored (TS 102 223 §6.10.8).
    fn from_bytes(mut bytes: &[u8]) -> Option<Self> {
        Self::read(&mut bytes)
    }

    /// Writes a value on its own.
    fn to_bytes(&self) -> Result<Vec<u8>, EncodeError> {
        Writer::collect::<255>(|out| self.write(out))
    }

    /// Whether it will probably take 128 bytes or more. A wrong guess costs only time.
    #[doc(hidden)]
    #[inline]
    fn seems_long(&self) -> bool {
        false
    }

    #[doc(hidden)]
    fn describe_all(values: &[Self], f: &mut fmt::Formatter<'_>) -> fmt::Result {
        values.iter().enumerate().try_for_each(|(i, value)| {
            f.write_str(if i == 0 { "" } else { "; " })?;
            value.describe(f)
        })
    }
}

impl Writer<'_> {
    #[inline(always)]
    pub(crate) fn object(&mut self, tag: Tag, value: &impl Value) -> Result<(), EncodeError> {
        self.byte(tag.0)?;
        let start = self.buffer.len();
        if value.seems_long() && self.counted(true, |out| value.write(out)).is_ok() {
            return Ok(());
        }
        // The byte for a wrong guess may have been the one too many.
        self.buffer.truncate(start);
        self.counted(false, |out| value.write(out))
    }
}

/// Makes a newtype with a `Display` into a [`Value`].
macro_rules! newtype_value {
    ($type:ty) => {
        impl $crate::wire::Value for $type {
            #[inline]
            fn read(bytes: &mut &[u8]) -> Option<Self> {
                $crate::wire::Value::read(bytes).map(Self)
            }

            #[inline]
            fn write(
                &self,
                out: &mut $crate::wire::Writer<'_>,
            ) -> Result<(), $crate::wire::EncodeError> {
                $crate::wire::Value::write(&self.0, out)
            }

            fn describe(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                write!(f, "{self}")
            }
        }
    };
}

/// Declares a value that is its fields, one after another.
macro_rules! record {
    ($(#[$meta:meta])* $type:ident { $($(#[$doc:meta])* $field:ident: $value:ty,)* }) => {
        $(#[$meta])*
        #[derive(Clone, Debug, Default, PartialEq, Eq)]
        pub struct $type {
            $($(#[$doc])* pub $field: $value,)*
        }

        impl $crate::wire::Value for $type {
            #[inline]
            fn read(bytes: &mut &[u8]) -> Option<Self> {
                Some(Self { $($field: $crate::wire::Value::read(bytes)?,)* })
            }

            #[inline]
            fn write(&self, out: &mut $crate::wire::Writer<'_>) -> Result<(), $crate::wire::EncodeError> {
                $($crate::wire::Value::write(&self.$field, out)?;)*
                Ok(())
            }

            fn describe(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                use $crate::wire::value::{Described, describe_fields};
                describe_fields(f, &[$((stringify!($field), &Described(&self.$field)),)*])
            }
        }
    };
}

/// A value as a `Display`.
pub(crate) struct Described<'a, T>(pub &'a T);

impl<T: Value> fmt::Display for Described<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.describe(f)
    }
}

/// Writes `name value, name value`, leaving out fields that have nothing to show.
pub(crate) fn describe_fields(
    f: &mut fmt::Formatter<'_>,
    fields: &[(&str, &dyn fmt::Display)],
) -> fmt::Result {
    let mut gap = "";
    for (name, value) in fields {
        let value = alloc::format!("{value}");
        if !value.is_empty() {
            write!(f, "{gap}{} {value}", name.replace('_', " "))?;
            gap = ", ";
        }
    }
    Ok(())
}

/// An object whose presence is its whole meaning.
impl Value for () {
    fn read(_: &mut &[u8]) -> Option<Self> {
        Some(())
    }

    fn write(&self, _: &mut Writer<'_>) -> Result<(), EncodeError> {
        Ok(())
    }

    fn describe(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        Ok(())
    }
}

impl Value for u8 {
    #[inline]
    fn read(bytes: &mut &[u8]) -> Option<Self> {
        bytes.split_off_first().copied()
    }

    #[inline]
    fn write(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        out.byte(*self)
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")
    }

    fn describe_all(values: &[Self], f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", Hex(values))
    }
}

macro_rules! big_endian {
    ($($type:ty),*) => {$(
        impl Value for $type {
            fn read(bytes: &mut &[u8]) -> Option<Self> {
                Value::read(bytes).map(Self::from_be_bytes)
            }

            fn write(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
                out.bytes(&self.to_be_bytes())
            }

            fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{self}")
            }
        }
    )*};
}
big_endian!(u16, u32);

impl<const N: usize> Value for [u8; N] {
    #[inline]
    fn read(bytes: &mut &[u8]) -> Option<Self> {
        bytes.split_off(..N)?.try_into().ok()
    }

    #[inline]
    fn write(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        out.bytes(self)
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        u8::describe_all(self, f)
    }
}

/// As many values as there are.
impl<T: Value> Value for Vec<T> {
    fn read(bytes: &mut &[u8]) -> Option<Self> {
        let mut values = Vec::new();
        while !bytes.is_empty() {
            let before = bytes.len();
            values.push(T::read(bytes).filter(|_| bytes.len() < before)?);
        }
        Some(values)
    }

    fn write(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        self.iter().try_for_each(|value| value.write(out))
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        T::describe_all(self, f)
    }
}

/// A value, if any bytes are left.
impl<T: Value> Value for Option<T> {
    fn read(bytes: &mut &[u8]) -> Option<Self> {
        if bytes.is_empty() { Some(None) } else { T::read(bytes).map(Some) }
    }

    fn write(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        self.as_ref().map_or(Ok(()), |value| value.write(out))
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_ref().map_or(Ok(()), |value| value.describe(f))
    }
}

/// Text that the terminal passes on as it is: a URL, an AT command or its response.
impl Value for String {
    fn read(bytes: &mut &[u8]) -> Option<Self> {
        Some(String::from_utf8_lossy(core::mem::take(bytes)).into_owned())
    }

    fn write(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        out.bytes(self.as_bytes())
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self:?}")
    }
}
