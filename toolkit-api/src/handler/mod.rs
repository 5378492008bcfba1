//! The handlers of GSM 03.19: commands, responses and envelopes as lists of TLVs.
//!
//! A [`Context`](crate::Context) hands them out, each for as long as it is available. Where Java
//! takes an array, an offset and a length, these take a slice.

mod edit;
mod envelope;
mod envelope_response;
mod proactive;
mod response;
mod triggering;
mod view;

pub use edit::EditHandler;
pub use envelope::EnvelopeHandler;
pub use envelope_response::EnvelopeResponseHandler;
pub use proactive::ProactiveHandler;
pub use response::ProactiveResponseHandler;
pub(crate) use triggering::Handlers;
pub use view::{Found, ViewHandler};

pub use crate::modes::Acknowledgement;
