//! The card's files and secret codes (GSM 11.11, TS 102 221).

mod codes;
mod defaults;
mod file;
mod headers;
mod node;
mod operations;
mod tree;

pub use codes::Code;
pub(crate) use codes::{CodeAction, Codes};
pub(crate) use defaults::USIM_AID;
pub(crate) use file::Rights;
pub use file::{Condition, File, Structure};
pub use tree::FileInfo;
pub(crate) use tree::{Files, Selector, StoredFile};
