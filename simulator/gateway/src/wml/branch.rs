//! The byte code for going elsewhere, which cards, links and the deck itself all need.

use stkit_interpreter::code::{Tag, Tlv, variable};

use crate::submission::Scope;

/// The first of the temporary variables that no name has.
pub(super) const SCRATCH: u8 = variable::TEMPORARY + Scope::MAX_VARIABLES as u8;

pub(super) fn anchor(name: &str) -> Tlv {
    Tlv::of(Tag::PAGE_REFERENCE, &[], [Tlv::new(Tag::ANCHOR_REFERENCE, name)])
}

/// §8.2.3: "direct go".
pub(super) fn go(reference: Tlv) -> Tlv {
    Tlv::of(Tag::ASSIGN_AND_BRANCH, &[SCRATCH], [Tlv::of(Tag::ORDERED, &[], [reference])])
}
