//! Short messages (GSM 03.40) and cell broadcast pages (GSM 03.41).
//!
//! ```
//! use stkit_api::wire::Value;
//! use stkit_api::wire::sms::{Content, Submit, Tpdu};
//!
//! let message = Tpdu::Submit(Submit::new("1234", Content::data([0xAB])));
//! assert_eq!(message.to_bytes()?, [0x01, 0x00, 0x04, 0x81, 0x21, 0x43, 0x00, 0x04, 0x01, 0xAB]);
//! # Ok::<(), stkit_api::wire::EncodeError>(())
//! ```

mod address;
mod broadcast;
mod content;
mod header;
mod tpdu;

pub use broadcast::BroadcastPage;
pub(crate) use content::MAX_USER_DATA;
pub use content::{Body, Content, ProtocolId};
pub use header::{Element, Part};
pub use tpdu::{Deliver, Submit, Tpdu, Validity};
