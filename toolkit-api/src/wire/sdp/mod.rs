//! Bluetooth's service discovery protocol, as far as the toolkit carries it (Bluetooth Core, volume 3,
//! part B; TS 102 223 §8.63 to §8.67).
//!
//! ```
//! use stkit_api::wire::sdp::{AttributeList, Uuid};
//!
//! let record = AttributeList::new(Uuid::SERIAL_PORT).with_name("Chat").with_rfcomm(3);
//! let read = AttributeList::decode(&record.encode()).unwrap();
//! assert_eq!((read.name(), read.rfcomm_channel()), (Some("Chat"), Some(3)));
//! ```

mod discovery;
mod element;
mod record;

pub use discovery::{DeviceAddress, DeviceClass, FoundService};
pub use element::{Element, Uuid};
pub use record::AttributeList;
