use thiserror::Error;

/// Why a value cannot be written. Nothing is ever cut short to make it fit.
#[derive(Clone, Copy, Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum EncodeError {
    /// The content is too long for the message that carries it.
    #[error("the content does not fit in {limit} bytes")]
    TooLong {
        /// The room that there is.
        limit: usize,
    },
    /// The alphabet in use has no such character. UCS2 has none above U+FFFF.
    #[error("the alphabet has no character {0:?}")]
    Character(char),
    /// A number holds something other than `0`-`9`, `*`, `#`, `p` (pause) or `?` (wild).
    #[error("{0:?} cannot be dialled")]
    Digit(char),
    /// A value is outside what the standard can code. The text gives the rule.
    #[error("{0}")]
    Range(&'static str),
}

/// Why bytes are not the message that was expected.
#[derive(Clone, Copy, Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecodeError {
    /// There are no bytes at all.
    #[error("the message is empty")]
    Empty,
    /// A TLV runs past the end of what contains it.
    #[error("the TLV at offset {offset} runs past the end")]
    Truncated {
        /// Where the TLV starts.
        offset: usize,
    },
    /// A length is not coded as TS 102 223 annex C requires.
    #[error("the length of the TLV at offset {offset} is neither 00-7F nor 81 80-FF")]
    Length {
        /// Where the TLV starts.
        offset: usize,
    },
    /// Bytes follow the end of the message.
    #[error("the message ends at offset {offset}, but more bytes follow")]
    Surplus {
        /// Where the message ends.
        offset: usize,
    },
    /// The first byte is not that of the expected kind of message.
    #[error("tag {0:02X} does not start the expected kind of message")]
    Kind(u8),
    /// The type of a command, or the event of an event download, is unknown.
    #[error("type {0:02X} is not known")]
    UnknownType(u8),
    /// The named data object is mandatory, and absent.
    #[error("the mandatory object `{0}` is missing")]
    Missing(&'static str),
    /// The value of the named data object cannot be read.
    #[error("the object `{0}` is malformed")]
    Malformed(&'static str),
    /// An object with this tag has no place in the message, but demands comprehension.
    #[error("object {0:02X} does not belong here, and requires comprehension")]
    Unexpected(u8),
    /// The source and destination are not allowed for this message (TS 102 223 §10).
    #[error("the command cannot go from device {from:02X} to device {to:02X}")]
    Devices {
        /// The source device.
        from: u8,
        /// The destination device.
        to: u8,
    },
    /// The objects contradict each other. The text gives the rule.
    #[error("{0}")]
    Inconsistent(&'static str),
}

impl DecodeError {
    /// Moves the offset of an error in a list to that of the message around the list.
    pub(crate) fn shifted(mut self, by: usize) -> Self {
        if let Self::Truncated { offset } | Self::Length { offset } = &mut self {
            *offset += by;
        }
        self
    }
}
