use core::{cell::Cell, cmp::Ordering};

use crate::wire::{Decode, DecodeError, Tag, Tlvs, Value};
use crate::{Error, Result, ToolkitError};

/// Where the value of the current TLV starts and ends.
pub(super) type Selection = Cell<Option<(u16, u16)>>;

/// The content of a handler that holds up to `N` bytes.
#[derive(Debug)]
pub(super) struct List<const N: usize> {
    pub bytes: heapless::Vec<u8, N>,
    pub selection: Selection,
}

impl<const N: usize> List<N> {
    #[inline]
    pub(super) const fn new() -> Self {
        Self { bytes: heapless::Vec::new(), selection: Cell::new(None) }
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        self.bytes.clear();
        self.selection.set(None);
    }

    #[inline]
    pub(super) fn view(&self) -> View<'_> {
        View { bytes: &self.bytes, selection: &self.selection, capacity: N }
    }
}

pub(super) use sealed::{View, Viewable};

mod sealed {
    #[derive(Debug)]
    pub struct View<'a> {
        pub(in crate::handler) bytes: &'a [u8],
        pub(in crate::handler) selection: &'a super::Selection,
        pub(in crate::handler) capacity: usize,
    }

    pub trait Viewable {
        #[doc(hidden)]
        fn view(&self) -> View<'_>;
    }
}

/// How [`find_tlv`](ViewHandler::find_tlv) found a TLV.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Found {
    /// With "comprehension required" set.
    #[doc(alias = "TLV_FOUND_CR_SET")]
    Required,
    /// With it clear.
    #[doc(alias = "TLV_FOUND_CR_NOT_SET")]
    Plain,
}

/// Reading a list of TLVs, as every handler can.
///
/// A search makes what it finds the *current TLV*, and if it finds nothing there is none. Methods
/// that need one then fail with [`ToolkitError::UnavailableElement`]. Reading past the end of a
/// value fails with [`ToolkitError::OutOfTlvBoundaries`].
pub trait ViewHandler: Viewable {
    /// The whole list, from the first tag.
    #[inline]
    fn bytes(&self) -> &[u8] {
        self.view().bytes
    }

    /// How many bytes the list has.
    #[doc(alias = "getLength")]
    fn length(&self) -> usize {
        self.bytes().len()
    }

    /// How many bytes the list can have.
    #[doc(alias = "getCapacity")]
    fn capacity(&self) -> usize {
        self.view().capacity
    }

    /// Fills `destination` from the start of the list.
    fn copy(&self, destination: &mut [u8]) -> Result<()> {
        copy_part(self.bytes(), 0, destination)
    }

    /// Selects a TLV with this tag, counting from 1.
    #[doc(alias = "findTLV")]
    #[inline]
    fn find_tlv(&self, tag: Tag, occurrence: usize) -> Result<Option<Found>> {
        let index = occurrence.checked_sub(1).ok_or(ToolkitError::BadInputParameter)?;
        let View { bytes, selection, .. } = self.view();
        let tlv = Tlvs::new(bytes).tagged(tag).nth(index);
        selection.set(tlv.map(|tlv| ((tlv.end() - tlv.value.len()) as u16, tlv.end() as u16)));
        Ok(tlv.map(|tlv| if tlv.comprehension_required { Found::Required } else { Found::Plain }))
    }

    /// The value of the current TLV.
    #[inline]
    fn value(&self) -> Result<&[u8]> {
        let View { bytes, selection, .. } = self.view();
        let (start, end) = selection.get().ok_or(ToolkitError::UnavailableElement)?;
        Ok(&bytes[start.into()..end.into()])
    }

    /// The length of that value.
    #[doc(alias = "getValueLength")]
    fn value_length(&self) -> Result<usize> {
        Ok(self.value()?.len())
    }

    /// One byte of that value.
    #[doc(alias = "getValueByte")]
    fn value_byte(&self, offset: usize) -> Result<u8> {
        Ok(part(self.value()?, offset, 1)?[0])
    }

    /// Fills `destination` from that value.
    #[doc(alias = "copyValue")]
    fn copy_value(&self, offset: usize, destination: &mut [u8]) -> Result<()> {
        copy_part(self.value()?, offset, destination)
    }

    /// Compares a part of that value, as long as `other`, with `other`. Bytes are unsigned.
    #[doc(alias = "compareValue")]
    fn compare_value(&self, offset: usize, other: &[u8]) -> Result<Ordering> {
        Ok(part(self.value()?, offset, other.len())?.cmp(other))
    }

    /// Selects the first TLV with this tag, and returns its value.
    #[inline]
    fn find_value(&self, tag: Tag) -> Result<&[u8]> {
        self.find_tlv(tag, 1)?;
        self.value()
    }

    /// Selects the first TLV with this tag, copies its whole value, and returns the length.
    #[doc(alias = "findAndCopyValue")]
    fn find_and_copy_value(&self, tag: Tag, destination: &mut [u8]) -> Result<usize> {
        copy_whole(self.find_value(tag)?, destination)
    }

    /// [`find_tlv`](Self::find_tlv), then [`copy_value`](Self::copy_value).
    #[doc(alias = "findAndCopyValue")]
    fn find_and_copy_part(
        &self,
        tag: Tag,
        occurrence: usize,
        offset: usize,
        destination: &mut [u8],
    ) -> Result<()> {
        self.find_tlv(tag, occurrence)?;
        self.copy_value(offset, destination)
    }

    /// Selects the first TLV with this tag, and compares its whole value with the start of `other`.
    #[doc(alias = "findAndCompareValue")]
    fn find_and_compare_value(&self, tag: Tag, other: &[u8]) -> Result<Ordering> {
        let value = self.find_value(tag)?;
        Ok(value.cmp(other.get(..value.len()).ok_or(Error::Bounds)?))
    }

    /// [`find_tlv`](Self::find_tlv), then [`compare_value`](Self::compare_value).
    #[doc(alias = "findAndCompareValue")]
    fn find_and_compare_part(
        &self,
        tag: Tag,
        occurrence: usize,
        offset: usize,
        other: &[u8],
    ) -> Result<Ordering> {
        self.find_tlv(tag, occurrence)?;
        self.compare_value(offset, other)
    }

    /// Selects the first TLV with this tag, and reads it as one of the [typed values](crate::wire::object).
    fn get<T: Value>(&self, tag: Tag) -> Result<T> {
        Ok(T::from_bytes(self.find_value(tag)?).ok_or(DecodeError::Malformed(tag.label()))?)
    }

    /// Reads the whole list as a typed message, such as an [envelope](crate::wire::envelope).
    fn decode<T: Decode>(&self) -> Result<T> {
        Ok(T::decode(self.bytes())?)
    }
}

impl<T: Viewable> ViewHandler for T {}

#[inline]
pub(super) fn part(value: &[u8], offset: usize, len: usize) -> Result<&[u8]> {
    Ok(value
        .get(offset..)
        .and_then(|rest| rest.get(..len))
        .ok_or(ToolkitError::OutOfTlvBoundaries)?)
}

pub(super) fn copy_part(value: &[u8], offset: usize, destination: &mut [u8]) -> Result<()> {
    destination.copy_from_slice(part(value, offset, destination.len())?);
    Ok(())
}

pub(super) fn copy_whole(value: &[u8], destination: &mut [u8]) -> Result<usize> {
    destination.get_mut(..value.len()).ok_or(Error::Bounds)?.copy_from_slice(value);
    Ok(value.len())
}

/// Selects the first TLV with this tag, and returns the first byte of its value.
#[inline]
pub(super) fn first_byte(handler: &impl ViewHandler, tag: Tag) -> Result<u8> {
    Ok(part(handler.find_value(tag)?, 0, 1)?[0])
}
