use heapless::VecView;

use super::view::{ViewHandler, Viewable};
use crate::wire::{EncodeError, Tag, Value, Writer};
use crate::{Result, ToolkitError};

pub(super) use sealed::Editable;

mod sealed {
    pub trait Editable: super::Viewable {
        #[doc(hidden)]
        fn buffer(&mut self) -> &mut super::VecView<u8>;
    }
}

/// Building a list of TLVs.
///
/// An append that does not fit fails with [`ToolkitError::HandlerOverflow`] and changes nothing.
/// None changes the current TLV. Tags are written as they are given, with their flag.
pub trait EditHandler: ViewHandler + Editable {
    /// Empties the list.
    #[inline]
    fn clear(&mut self) {
        self.view().selection.set(None);
        self.buffer().clear();
    }

    /// Appends bytes, unchecked.
    #[doc(alias = "appendArray")]
    fn append_array(&mut self, bytes: &[u8]) -> Result<()> {
        append(self.buffer(), |out| out.bytes(bytes))
    }

    /// Appends a TLV, whose value may have up to 255 bytes.
    #[doc(alias = "appendTLV")]
    fn append_tlv(&mut self, tag: Tag, value: &[u8]) -> Result<()> {
        append_parts(self.buffer(), tag, &[], value)
    }

    /// Appends a TLV whose value is one byte and then up to 254 more.
    #[doc(alias = "appendTLV")]
    fn append_prefixed_tlv(&mut self, tag: Tag, first: u8, rest: &[u8]) -> Result<()> {
        append_parts(self.buffer(), tag, &[first], rest)
    }

    /// Appends a TLV with one of the [typed values](crate::wire::object).
    fn append(&mut self, tag: Tag, value: &impl Value) -> Result<()> {
        append(self.buffer(), |out| out.tlv(tag, |out| value.write(out)))
    }
}

impl<T: Editable> EditHandler for T {}

fn append_parts(buffer: &mut VecView<u8>, tag: Tag, first: &[u8], rest: &[u8]) -> Result<()> {
    if first.len() + rest.len() > 255 {
        return Err(ToolkitError::BadInputParameter.into());
    }
    append(buffer, |out| out.tlv(tag, |out| out.bytes(first).and_then(|()| out.bytes(rest))))
}

pub(super) fn append(
    buffer: &mut VecView<u8>,
    write: impl Fn(&mut Writer<'_>) -> Result<(), EncodeError>,
) -> Result<()> {
    Writer::new(buffer).fitting(write).map_err(|error| match error {
        EncodeError::TooLong { .. } => ToolkitError::HandlerOverflow.into(),
        other => other.into(),
    })
}
