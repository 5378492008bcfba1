//! An entry in the table of files.

use stkit_api::wire::object::FileId;

use super::File;

/// The places of the directories that every card has.
pub(super) const MF: u16 = 0;
pub(super) const TELECOM: u16 = 1;
pub(super) const GSM: u16 = 2;
pub(super) const USIM: u16 = 3;

#[derive(Clone)]
pub(super) struct Node {
    pub parent: u16,
    pub id: FileId,
    pub body: Body,
}

#[derive(Clone)]
pub(super) enum Body {
    File(File),
    /// It is the file with the same identifier in this directory (TS 31.900 §6.3).
    Link(u16),
}
