//! Any message as a list of typed objects, with nothing lost.

use alloc::{format, string::String, vec::Vec};
use core::{fmt, ops::Range};

use super::command::describe_qualifier;
use super::envelope::EnvelopeType;
use super::object::CommandDetails;
use super::{DecodeError, EncodeError, Object, Tag, Tlv, Tlvs, Writer, split_ber};

/// What a message is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MessageKind {
    /// A proactive command.
    Command,
    /// A terminal response, which has no tag around it.
    Response,
    /// An envelope.
    Envelope(EnvelopeType),
}

/// How the bytes of a value differ from what its typed form writes.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Spelling {
    /// These bytes follow it: padding, or the fields of a later release. Mostly there are none.
    Surplus(Vec<u8>),
    /// They differ within, as when a reserved bit is set or a character has two codes.
    Irregular(Vec<u8>),
}

/// One object of a [`Message`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DataObject {
    /// As on the wire: one byte or three, with the flag.
    tag: Vec<u8>,
    comprehension_required: bool,
    value: Object,
    spelling: Spelling,
    span: Range<usize>,
}

impl DataObject {
    fn new(tlv: Tlv<'_>, list: &[u8], list_offset: usize) -> Self {
        let value = Object::decode(tlv.tag, tlv.value);
        let written = Writer::collect::<255>(|out| value.write(out));
        let spelling = match written.ok().and_then(|written| tlv.value.strip_prefix(&*written)) {
            Some(surplus) => Spelling::Surplus(surplus.to_vec()),
            None => Spelling::Irregular(tlv.value.to_vec()),
        };
        let tag = list[tlv.offset..][..if tlv.tag == Tag::LONG { 3 } else { 1 }].to_vec();
        let span = list_offset + tlv.offset..list_offset + tlv.end();
        Self { tag, comprehension_required: tlv.comprehension_required, value, spelling, span }
    }

    /// The tag, without its flag.
    pub fn tag(&self) -> Tag {
        Tag(self.tag[0]).plain()
    }

    /// Whether the flag of the tag is set.
    pub fn comprehension_required(&self) -> bool {
        self.comprehension_required
    }

    /// The value.
    pub fn value(&self) -> &Object {
        &self.value
    }

    /// Where the object is in the bytes of the message.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// Whether the typed value writes the bytes that it was read from, but for any surplus.
    /// If not, those bytes are kept beside it.
    #[doc(hidden)]
    pub fn is_regular(&self) -> bool {
        matches!(self.spelling, Spelling::Surplus(_))
    }

    fn write(&self, out: &mut Writer<'_>) -> Result<(), EncodeError> {
        out.bytes(&self.tag)?;
        out.with_length(|out| match &self.spelling {
            Spelling::Surplus(surplus) => self.value.write(out).and_then(|()| out.bytes(surplus)),
            Spelling::Irregular(bytes) => out.bytes(bytes),
        })
    }
}

impl fmt::Display for DataObject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:X} {}", super::Hex(&self.tag), self.tag().label())?;
        let value = match &self.value {
            Object::CommandDetails(details) => describe_details(details),
            Object::Unknown(_) if self.tag().name().is_some() => {
                format!("malformed: {}", self.value)
            }
            value => format!("{value}"),
        };
        if !value.is_empty() {
            write!(f, ": {value}")?;
        }
        match &self.spelling {
            Spelling::Surplus(rest) if !rest.is_empty() => write!(f, ", then {}", super::Hex(rest)),
            _ => Ok(()),
        }
    }
}

fn describe_details(details: &CommandDetails) -> String {
    let CommandDetails { number, command, qualifier } = *details;
    let text = format!("number {number}, {command}, qualifier {qualifier:02X}");
    match describe_qualifier(command, qualifier) {
        meaning if meaning.is_empty() => text,
        meaning => format!("{text} ({meaning})"),
    }
}

/// A proactive command, a terminal response or an envelope, object by object.
///
/// It keeps what it does not know, and does not judge what it does: that is for
/// [`ProactiveCommand`](super::command::ProactiveCommand).
///
/// ```
/// # use stkit_api::wire::{Message, parse_hex};
/// let bytes = parse_hex("D0 0E 8103012180 82028102 8D03044869")?;
/// let message = Message::decode(&bytes)?;
/// assert_eq!(message.name(), "DISPLAY TEXT");
/// assert_eq!(message.objects()[2].to_string(), r#"8D text string: "Hi""#);
/// assert_eq!(message.to_bytes()?, bytes);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    kind: MessageKind,
    objects: Vec<DataObject>,
}

impl Message {
    /// The size of the longest message: 255 bytes of objects, a tag and a length.
    pub const MAX_LEN: usize = 258;

    /// Reads a message, and tells its kind from its first byte.
    pub fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        match *bytes.first().ok_or(DecodeError::Empty)? {
            0x01 | 0x81 => Self::decode_as(MessageKind::Response, bytes),
            0xD0 => Self::decode_as(MessageKind::Command, bytes),
            tag @ 0xD1..=0xE4 => Self::decode_as(MessageKind::Envelope(EnvelopeType(tag)), bytes),
            other => Err(DecodeError::Kind(other)),
        }
    }

    /// Reads a message whose kind is known, as that of an APDU's data is.
    pub fn decode_as(kind: MessageKind, bytes: &[u8]) -> Result<Self, DecodeError> {
        if bytes.len() > Self::MAX_LEN {
            return Err(DecodeError::Surplus { offset: Self::MAX_LEN });
        }
        let list = match Self::outer_tag(kind) {
            None => bytes,
            Some(expected) => match split_ber(bytes)? {
                (tag, list) if tag == expected => list,
                (other, _) => return Err(DecodeError::Kind(other)),
            },
        };
        let offset = bytes.len() - list.len();
        let objects = Tlvs::new(list).strict().map(|tlv| match tlv {
            Ok(tlv) => Ok(DataObject::new(tlv, list, offset)),
            Err(error) => Err(error.shifted(offset)),
        });
        Ok(Self { kind, objects: objects.collect::<Result<_, _>>()? })
    }

    /// Writes the typed objects out again.
    pub fn to_bytes(&self) -> Result<Vec<u8>, EncodeError> {
        let list = |out: &mut Writer<'_>| self.objects.iter().try_for_each(|item| item.write(out));
        Writer::collect::<{ Self::MAX_LEN }>(|out| match Self::outer_tag(self.kind) {
            Some(tag) => out.tlv(Tag(tag), list),
            None => list(out),
        })
    }

    /// What kind of message it is.
    pub fn kind(&self) -> MessageKind {
        self.kind
    }

    /// The objects, in wire order.
    pub fn objects(&self) -> &[DataObject] {
        &self.objects
    }

    /// The name of the command that this is or answers, of the envelope, or of its event.
    pub fn name(&self) -> String {
        let first =
            |tag| self.objects.iter().find(|item| item.tag() == tag).map(|item| &item.value);
        match (self.kind, first(Tag::COMMAND_DETAILS), first(Tag::EVENT_LIST)) {
            (MessageKind::Envelope(kind @ EnvelopeType::EVENT_DOWNLOAD), _, Some(events)) => {
                format!("{kind} ({events})")
            }
            (MessageKind::Envelope(kind), ..) => format!("{kind}"),
            (_, Some(Object::CommandDetails(details)), _) => format!("{}", details.command),
            _ => "no command".into(),
        }
    }

    fn outer_tag(kind: MessageKind) -> Option<u8> {
        match kind {
            MessageKind::Command => Some(0xD0),
            MessageKind::Response => None,
            MessageKind::Envelope(kind) => Some(kind.0),
        }
    }
}
