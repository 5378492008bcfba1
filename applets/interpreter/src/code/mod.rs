//! The byte code, for programs that write or list it.

mod conversion;
mod text;
mod tlv;

pub use conversion::Conversion;
pub use text::Piece;
pub(crate) use tlv::{List, take, take_counted};
pub use tlv::{Tag, Tlv};
pub use tlv::{ber_length, counted};

/// The bits of the first attribute byte of each kind of TLV.
pub mod attributes {
    /// Page: all its temporary variables go to the next page.
    pub const KEEP_ALL: u8 = 0x01;
    /// Page: it must not be cached.
    pub const DYNAMIC: u8 = 0x02;
    /// Page: a text without a type is in UCS2.
    pub const UCS2_PAGE: u8 = 0x04;
    /// Navigation unit: entering it clears the temporary variables.
    pub const RESET_VARIABLES: u8 = 0x01;
    /// Navigation unit: it is left out of the history.
    pub const NO_HISTORY: u8 = 0x02;
    /// Navigation unit: the next one follows it.
    pub const CHAIN: u8 = 0x04;
    /// Submit: the page's identification goes with it.
    pub const SEND_REFERER: u8 = 0x01;
    /// Submit: no page is waited for.
    pub const NO_WAIT: u8 = 0x02;
    /// Execute USAT Command: the output is the whole response.
    pub const WHOLE_RESPONSE: u8 = 0x01;
    /// Execute USAT Command: there is an output variable.
    pub const HAS_OUTPUT: u8 = 0x08;
    /// Get Input: the answer is in UCS2.
    pub const UCS2_INPUT: u8 = 0x01;
    /// Get Input: the answer may have more than digits.
    pub const ALPHABET_INPUT: u8 = 0x02;
}

/// The identifiers of variables (§6.1).
pub mod variable {
    /// The card's ICCID.
    pub const ICCID: u8 = 0x00;
    /// The interpreter's version.
    pub const VERSION: u8 = 0x01;
    /// The error code of the last byte code.
    pub const ERROR: u8 = 0x05;
    /// The user's name.
    pub const USER_NAME: u8 = 0x29;
    /// The user's e-mail address.
    pub const USER_EMAIL: u8 = 0x2A;
    /// Those of the issuer.
    pub const ISSUER: core::ops::RangeInclusive<u8> = 0x14..=0x28;
    /// The first of the 64 temporary ones.
    pub const TEMPORARY: u8 = 0x80;
    /// The first string of the pool.
    pub const POOL: u8 = 0xC8;
}
