/// Declares a one-byte code with named values.
///
/// It is a newtype and not an enum, so that a code we do not know is kept, and naming it later
/// breaks nobody's `match`.
macro_rules! codes {
    ($(#[$meta:meta])* $type:ident { $($code:literal $name:ident $text:literal,)* }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(serde::Serialize, serde::Deserialize)]
        pub struct $type(pub u8);

        impl $type {
            $(
                #[doc = concat!("`", stringify!($code), "`: ", $text, ".")]
                pub const $name: Self = Self($code);
            )*

            /// Every code that has a name.
            pub const KNOWN: &[Self] = &[$(Self::$name),*];

            /// What the standard calls this code, if it is one that we know.
            pub const fn name(self) -> Option<&'static str> {
                match self.0 {
                    $($code => Some($text),)*
                    _ => None,
                }
            }
        }

        impl core::fmt::Display for $type {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                match self.name() {
                    Some(name) => f.pad(name),
                    None => write!(f, "code {:02X}", self.0),
                }
            }
        }

        impl core::fmt::Debug for $type {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                write!(f, "{:02X} ({})", self.0, self.name().unwrap_or("unknown"))
            }
        }

        newtype_value!($type);

        impl $crate::wire::fields::Bits for $type {
            fn from_bits(bits: u8) -> Self {
                Self(bits)
            }

            fn to_bits(self) -> u8 {
                self.0
            }
        }
    };
}
