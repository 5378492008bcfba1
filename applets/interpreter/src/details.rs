//! The page on which users edit their own variables (§6.1.1.3.1). It is byte code like any other.

use alloc::vec::Vec;

use crate::code::{Piece, Tag, Tlv, attributes, variable};
use crate::{Value, ValueType};

pub(crate) const ID: &str = "details";
pub(crate) const TITLE: &str = "My details";

pub(crate) fn page() -> Vec<u8> {
    let text = |tag, text| Tlv::constant(tag, Value::text(text));
    let go = |anchor: &str| {
        Tlv::of(
            Tag::PAGE_REFERENCE,
            &[],
            [Tlv::new(Tag::ANCHOR_REFERENCE, [b"#", anchor.as_bytes()].concat())],
        )
    };
    let fields = [
        ("Name", variable::USER_NAME, ValueType::Default),
        ("Name, any script", variable::USER_NAME, ValueType::Ucs2),
        ("E-mail", variable::USER_EMAIL, ValueType::Default),
    ];
    let items = fields
        .map(|(label, ..)| Tlv::of(Tag::ORDERED, &[], [text(Tag::INLINE_2, label), go(label)]));
    let menu = Tlv::of(
        Tag::ASSIGN_AND_BRANCH,
        &[variable::TEMPORARY],
        [text(Tag::INLINE, TITLE)].into_iter().chain(items),
    );
    let units = fields.map(|(label, id, kind)| {
        // A name may be in UCS2, which cannot be the default text of a question in the default alphabet.
        let is_known = id == variable::USER_EMAIL || kind == ValueType::Ucs2;
        let current =
            is_known.then(|| Tlv::inline(Tag::INLINE_2, kind, [Piece::Variable(id, None)]));
        let ucs2 = if kind == ValueType::Ucs2 { attributes::UCS2_INPUT } else { 0 };
        let ask =
            Tlv::of(Tag::GET_INPUT, &[id], [text(Tag::INLINE, label)].into_iter().chain(current));
        let saved = Tlv::of(Tag::DISPLAY_TEXT, &[], [text(Tag::INLINE, "Saved")]);
        Tlv::of(
            Tag::UNIT,
            &[],
            [Tlv::new(Tag::ANCHOR, label), ask.with(attributes::ALPHABET_INPUT | ucs2), saved],
        )
    });
    let head = [Tlv::new(Tag::PAGE_ID, ID), Tlv::of(Tag::UNIT, &[], [menu])];
    Tlv::of(Tag::PAGE, &[], head.into_iter().chain(units)).encode()
}
