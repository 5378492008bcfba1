//! Byte code as a listing.

use std::fmt::Write;

use stkit_api::wire::object::{CommandType, Device};
use stkit_api::wire::{Hex, Tag as Object};
use stkit_interpreter::code::{Piece, Tag, Tlv, attributes};
use stkit_interpreter::{Value, ValueType};
use thiserror::Error;

/// No page that the interpreter can run comes near this.
const MAX_DEPTH: usize = 16;

/// Bytes that are no page.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[error("{problem} at byte {offset}")]
#[non_exhaustive]
pub struct ListingError {
    /// Where the TLV starts that is at fault.
    pub offset: usize,
    /// What is wrong with it.
    pub problem: &'static str,
}

/// The names of a kind of TLV's attribute bits, from the lowest.
fn flags(tag: Tag) -> &'static [&'static str] {
    match tag {
        Tag::PAGE => &["keep all", "dynamic", "UCS2"],
        Tag::UNIT => &["reset variables", "no history", "chain"],
        Tag::SUBMIT => &["send referer", "no wait"],
        Tag::GO_BACK => &["restart"],
        Tag::EXIT => &["terminate"],
        Tag::NATIVE_COMMAND => &["no return"],
        Tag::DISPLAY_TEXT => &["clear after delay"],
        Tag::GET_INPUT => &["UCS2", "alphabet"],
        Tag::ACTION => &["again"],
        _ => &[],
    }
}

/// Lists a page: a line for each TLV, with its offset.
pub fn listing(page: &[u8]) -> Result<String, ListingError> {
    if page.first().is_none_or(|tag| tag & 0x7F != Tag::PAGE.0) {
        return Err(ListingError { offset: 0, problem: "no page starts" });
    }
    let mut lister = Lister { out: String::new(), text_type: ValueType::Default };
    lister.list(page, page.len(), 0, 0).map(|()| lister.out)
}

struct Lister {
    out: String,
    text_type: ValueType,
}

impl Lister {
    /// `end` is the offset at which `bytes` end, and `prefix` how many bytes come before each TLV.
    fn list(
        &mut self,
        mut bytes: &[u8],
        end: usize,
        depth: usize,
        prefix: usize,
    ) -> Result<(), ListingError> {
        while !bytes.is_empty() {
            let offset = end - bytes.len();
            let fault = |problem| ListingError { offset, problem };
            let target = bytes.split_off(..prefix).unwrap_or_default();
            let tlv = Tlv::read(&mut bytes).map_err(|_| fault("a TLV is cut short"))?;
            if depth == MAX_DEPTH {
                return Err(fault("TLVs lie more than 16 deep"));
            }
            let (words, inner) = self.describe(&tlv).ok_or(fault("a TLV is malformed"))?;
            let target = if target.is_empty() { String::new() } else { variables(target) + " = " };
            writeln!(
                self.out,
                "{offset:04X}  {}{target}{}",
                "  ".repeat(depth),
                format!("{} {words}", name(&tlv)).trim_end()
            )
            .ok();
            self.list(inner, end - bytes.len(), depth + 1, (tlv.tag == Tag::SET_VARIABLE).into())?;
        }
        Ok(())
    }

    /// What goes on its line, and the TLVs inside it.
    fn describe<'a>(&mut self, tlv: &'a Tlv) -> Option<(String, &'a [u8])> {
        let value = &tlv.value[..];
        let head = |len, show: fn(&[u8]) -> String| {
            value.split_at_checked(len).map(|(head, rest)| (show(head), rest))
        };
        let leaf = |words| Some((words, &[][..]));
        match tlv.tag {
            Tag::PAGE_ID | Tag::ANCHOR | Tag::ANCHOR_REFERENCE => leaf(quoted(value)),
            Tag::STRING_POOL => leaf(pieces(value, self.text_type)?),
            Tag::VARIABLES | Tag::KEEP_ALIVE => leaf(variables(value)),
            Tag::SUBMIT_PARAMETER => leaf(pieces(value, ValueType::Binary)?),
            Tag::INLINE | Tag::INLINE_2 => {
                let kinds =
                    [ValueType::Default, ValueType::Packed, ValueType::Binary, ValueType::Ucs2];
                let kind = tlv
                    .attributes
                    .map_or(Some(&self.text_type), |bits| kinds.get(usize::from(bits & 7)))?;
                leaf(pieces(value, *kind)?)
            }
            Tag::EXTRACT => match *value {
                [to, from, start, most, ..] => {
                    leaf(format!("${to:02X} from ${from:02X}, start {start}, length {most}"))
                }
                _ => None,
            },
            Tag::USAT_COMMAND => leaf(command(tlv)?),
            Tag::ASSIGN_AND_BRANCH | Tag::BRANCH_ON_VALUE | Tag::GET_LENGTH | Tag::GET_INPUT => {
                head(1, variables)
            }
            Tag::GET_TLV_VALUE => head(2, |head| format!("${:02X}, tag {:02X}", head[0], head[1])),
            Tag::MODIFIER => head(2, |range| format!("{:02X} to {:02X}", range[0], range[1])),
            Tag::NATIVE_COMMAND => head(2, |id| format!("{:X}", Hex(id))),
            Tag::ACTION => head(1, |id| Hex(id).to_string()),
            Tag::UNLOCK_CODE | Tag::ONE_TIME_PASSWORD | Tag::SERVICE_ID => {
                leaf(Hex(value).to_string())
            }
            tag if tag.name().is_none() => leaf(Hex(value).to_string()),
            tag => {
                if tag == Tag::PAGE && tlv.has(attributes::UCS2_PAGE) {
                    self.text_type = ValueType::Ucs2;
                }
                Some((String::new(), value))
            }
        }
    }
}

fn name(tlv: &Tlv) -> String {
    let name =
        tlv.tag.name().map_or_else(|| format!("Unknown tag {:02X}", tlv.tag.0), String::from);
    let Some(bits) = tlv.attributes else { return name };
    let named: Vec<_> = flags(tlv.tag)
        .iter()
        .zip(0..)
        .filter(|(_, bit)| tlv.has(1 << bit))
        .map(|flag| *flag.0)
        .collect();
    format!("{name} [{bits:02X}{}{}]", if named.is_empty() { "" } else { ": " }, named.join(", "))
}

fn variables(ids: &[u8]) -> String {
    ids.iter().map(|id| format!("${id:02X}")).collect::<Vec<_>>().join(" ")
}

/// As a text if it is one in ASCII, and else in hex.
fn quoted(bytes: &[u8]) -> String {
    match str::from_utf8(bytes) {
        Ok(text) if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) => format!("{text:?}"),
        _ => format!("<{}>", Hex(bytes)),
    }
}

fn pieces(text: &[u8], kind: ValueType) -> Option<String> {
    let shown = Piece::read_all(text).ok()?.into_iter().map(|piece| match piece {
        Piece::Constant(bytes) if kind == ValueType::Binary => quoted(&bytes),
        Piece::Constant(bytes) => format!("{:?}", Value { kind, bytes }.to_text()),
        Piece::Variable(id, Some(kind)) => format!("${id:02X}:{kind:?}"),
        Piece::Variable(id, None) => format!("${id:02X}"),
        Piece::Substituted(value) => quoted(&value.bytes),
    });
    Some(shown.collect::<Vec<_>>().join(" "))
}

/// §8.9.
fn command(tlv: &Tlv) -> Option<String> {
    let outputs = usize::from(tlv.attributes.unwrap_or(0) & 0x06 != 0)
        + usize::from(tlv.has(attributes::HAS_OUTPUT));
    let (outputs, rest) = tlv.value.split_at_checked(outputs)?;
    let (&[kind, qualifier, to], rest) = rest.split_first_chunk()?;
    let mut words = format!("{}, qualifier {qualifier:02X}, to {}", CommandType(kind), Device(to));
    for object in stkit_api::wire::Tlvs::new(rest) {
        let (tag, value) = match object.ok()? {
            indicator if indicator.tag == Object(0) => {
                let (tag, text) = indicator.value.split_first()?;
                (Object(*tag).plain(), pieces(text, ValueType::Binary)?)
            }
            object => (object.tag, quoted(object.value)),
        };
        write!(words, "; {} {value}", tag.name().unwrap_or("unknown object")).ok();
    }
    Some(if outputs.is_empty() { words } else { format!("{words}; into {}", variables(outputs)) })
}
