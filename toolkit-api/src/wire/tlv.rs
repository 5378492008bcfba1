//! TLVs as bytes (TS 102 223 annex C).

use alloc::vec::Vec;

use heapless::VecView;

use super::{DecodeError, EncodeError};

/// The tag of a data object. Its top bit is the "comprehension required" flag.
///
/// The constants have the flag clear, and every search ignores it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tag(pub u8);

impl Tag {
    /// Starts a three-byte tag (TS 101 220 §7.1.1).
    pub(crate) const LONG: Self = Self(0x7F);

    /// The same tag with "comprehension required" set.
    pub const fn required(self) -> Self {
        Self(self.0 | 0x80)
    }

    /// The same tag with "comprehension required" clear.
    pub const fn plain(self) -> Self {
        Self(self.0 & 0x7F)
    }
}

/// One TLV, borrowed from its list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tlv<'a> {
    /// The tag, without its flag. A three-byte tag shows as `7F`.
    pub tag: Tag,
    /// Whether a receiver that does not understand the object has to refuse the message.
    pub comprehension_required: bool,
    /// The value.
    pub value: &'a [u8],
    /// Where the tag is in the list.
    pub offset: usize,
    /// The size of tag and length together.
    pub header_len: usize,
}

impl Tlv<'_> {
    /// The offset just past the value.
    pub const fn end(&self) -> usize {
        self.offset + self.header_len + self.value.len()
    }

    /// Whether the length has the shortest coding, which is the only one that is allowed.
    #[doc(hidden)]
    pub fn has_shortest_length(&self) -> bool {
        let tag_len = if self.tag == Tag::LONG { 3 } else { 1 };
        self.header_len == tag_len + length_len(self.value.len())
    }
}

/// Walks a list of TLVs. It ends after the first error.
///
/// Lengths may take up to three bytes, since a reassembled short message needs them.
#[derive(Clone, Debug)]
pub struct Tlvs<'a> {
    rest: &'a [u8],
    offset: usize,
}

impl<'a> Tlvs<'a> {
    /// Starts at the first byte of `list`.
    pub const fn new(list: &'a [u8]) -> Self {
        Self { rest: list, offset: 0 }
    }

    /// The objects with this tag, up to the first error in the list.
    #[inline]
    pub fn tagged(self, tag: Tag) -> impl Iterator<Item = Tlv<'a>> {
        self.map_while(Result::ok).filter(move |tlv| tlv.tag == tag.plain())
    }

    /// The value of the first object with this tag.
    #[inline]
    pub fn first(self, tag: Tag) -> Option<&'a [u8]> {
        self.tagged(tag).next().map(|tlv| tlv.value)
    }

    /// Also refuses a length that is longer than it need be.
    pub(crate) fn strict(self) -> impl Iterator<Item = Result<Tlv<'a>, DecodeError>> {
        self.map(|tlv| match tlv? {
            tlv if tlv.has_shortest_length() => Ok(tlv),
            tlv => Err(DecodeError::Length { offset: tlv.offset }),
        })
    }
}

impl<'a> Iterator for Tlvs<'a> {
    type Item = Result<Tlv<'a>, DecodeError>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let (bytes, offset) = (core::mem::take(&mut self.rest), self.offset);
        let (tag, flag, after_tag) = match bytes {
            [] => return None,
            [0x7F, high, _, rest @ ..] => (Tag::LONG, high, rest),
            [tag, rest @ ..] => (Tag(*tag).plain(), tag, rest),
        };
        Some(split_value(after_tag, offset).map(|(value, rest)| {
            let size = bytes.len() - rest.len();
            (self.rest, self.offset) = (rest, offset + size);
            let comprehension_required = flag & 0x80 != 0;
            Tlv { tag, comprehension_required, value, offset, header_len: size - value.len() }
        }))
    }
}

/// Reads a length, and splits what follows it into the value and the rest.
#[inline]
fn split_value(bytes: &[u8], offset: usize) -> Result<(&[u8], &[u8]), DecodeError> {
    let (len, rest) = match bytes {
        [len, rest @ ..] if *len < 0x80 => (usize::from(*len), rest),
        [0x81, len, rest @ ..] => (usize::from(*len), rest),
        [0x82, high, low, rest @ ..] => (usize::from(u16::from_be_bytes([*high, *low])), rest),
        [] | [0x81 | 0x82, ..] => return Err(DecodeError::Truncated { offset }),
        _ => return Err(DecodeError::Length { offset }),
    };
    rest.split_at_checked(len).ok_or(DecodeError::Truncated { offset })
}

const fn length_len(len: usize) -> usize {
    match len {
        ..0x80 => 1,
        0x80..0x100 => 2,
        _ => 3,
    }
}

/// Splits a proactive command or an envelope into its tag and its list of data objects.
#[inline]
pub fn split_ber(message: &[u8]) -> Result<(u8, &[u8]), DecodeError> {
    let (&tag, after_tag) = message.split_first().ok_or(DecodeError::Empty)?;
    match split_value(after_tag, 0)? {
        (list, []) if after_tag.len() == length_len(list.len()) + list.len() => Ok((tag, list)),
        (_, []) => Err(DecodeError::Length { offset: 0 }),
        (_, rest) => Err(DecodeError::Surplus { offset: message.len() - rest.len() }),
    }
}

/// Appends to a buffer of fixed size, and fails when that is full.
#[derive(Debug)]
pub struct Writer<'a> {
    pub(super) buffer: &'a mut VecView<u8>,
    /// Text that leaves the choice to us is packed.
    pub(crate) tight: bool,
}

impl<'a> Writer<'a> {
    #[inline]
    pub(crate) fn new(buffer: &'a mut VecView<u8>) -> Self {
        Self { buffer, tight: false }
    }

    /// Runs `write` on an empty buffer of `LIMIT` bytes and returns what it wrote.
    pub fn collect<const LIMIT: usize>(
        write: impl FnOnce(&mut Writer<'_>) -> Result<(), EncodeError>,
    ) -> Result<Vec<u8>, EncodeError> {
        let mut buffer = heapless::Vec::<u8, LIMIT>::new();
        write(&mut Writer::new(&mut buffer))?;
        Ok(buffer.to_vec())
    }

    /// Appends one byte.
    #[inline]
    pub fn byte(&mut self, byte: u8) -> Result<(), EncodeError> {
        self.buffer.push(byte).map_err(|_| self.full())
    }

    /// Appends bytes as they are.
    #[inline]
    pub fn bytes(&mut self, bytes: &[u8]) -> Result<(), EncodeError> {
        self.buffer.extend_from_slice(bytes).map_err(|_| self.full())
    }

    /// Appends `tag`, a length, and whatever `value` writes.
    #[inline]
    pub fn tlv(
        &mut self,
        tag: Tag,
        value: impl FnOnce(&mut Self) -> Result<(), EncodeError>,
    ) -> Result<(), EncodeError> {
        self.byte(tag.0)?;
        self.with_length(value)
    }

    #[inline]
    pub(crate) fn with_length(
        &mut self,
        value: impl FnOnce(&mut Self) -> Result<(), EncodeError>,
    ) -> Result<(), EncodeError> {
        self.counted(false, value)
    }

    /// Leaves room for a length of two bytes or of one, and moves the value if that was wrong.
    #[inline(always)]
    pub(super) fn counted(
        &mut self,
        is_long: bool,
        value: impl FnOnce(&mut Self) -> Result<(), EncodeError>,
    ) -> Result<(), EncodeError> {
        if is_long {
            self.byte(0x81)?;
        }
        let at = self.buffer.len();
        self.byte(0)?;
        value(self)?;
        let len = u8::try_from(self.buffer.len() - at - 1);
        let len = len.map_err(|_| EncodeError::TooLong { limit: 255 })?;
        self.buffer[at] = len;
        match (is_long, len >= 0x80) {
            (false, true) => self.buffer.insert(at, 0x81).map_err(|_| self.full())?,
            (true, false) => drop(self.buffer.remove(at - 1)),
            _ => {}
        }
        Ok(())
    }

    /// Runs `write`, and if the result is too long runs it again with text packed. If that fails
    /// too, the buffer is as it was.
    #[inline]
    pub(crate) fn fitting(
        &mut self,
        write: impl Fn(&mut Self) -> Result<(), EncodeError>,
    ) -> Result<(), EncodeError> {
        let start = self.buffer.len();
        loop {
            let Err(error) = write(self) else { return Ok(()) };
            self.buffer.truncate(start);
            if self.tight || !matches!(error, EncodeError::TooLong { .. }) {
                return Err(error);
            }
            self.tight = true;
        }
    }

    #[cold]
    fn full(&self) -> EncodeError {
        EncodeError::TooLong { limit: self.buffer.capacity() }
    }
}
