//! The toolkit's wire formats (GSM 11.14, ETSI TS 102 223), in both directions.
//!
//! Applets, card, handset and traces all use this one codec. It holds no state.
//!
//! | Level | Types |
//! |---|---|
//! | Bytes | [`Tlvs`] reads a list of TLVs, [`Writer`] writes one |
//! | Values | [`object`] has a type for the value of each data object |
//! | Any message, exactly | [`Message`] keeps order, flags and unknown objects |
//! | One kind of message | [`command`], [`envelope`] and [`TerminalResponse`] name their fields |

#[macro_use]
mod codes;
#[macro_use]
mod value;
#[macro_use]
pub(crate) mod fields;

pub mod alphabet;
pub mod apdu;
pub mod command;
pub mod envelope;
mod error;
mod hex;
pub(crate) mod identifiers;
mod message;
pub mod object;
mod response;
pub mod sdp;
pub mod secured;
pub mod sms;
mod table;
mod tlv;

pub use error::{DecodeError, EncodeError};
pub use fields::{Decode, Encode};
pub use hex::{Hex, HexError, parse_hex};
pub use message::{DataObject, Message, MessageKind};
pub use response::TerminalResponse;
pub use table::Object;
pub use tlv::{Tag, Tlv, Tlvs, Writer, split_ber};
pub use value::Value;
