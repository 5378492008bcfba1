use alloc::rc::Rc;
use core::ops::Range;

use super::view::{Selection, View, ViewHandler, Viewable, first_byte};
use crate::host::RawEnvelope;
use crate::wire::envelope::EnvelopeType;
use crate::wire::object::{ChannelId, ItemId};
use crate::wire::secured::Header;
use crate::wire::sms::{BroadcastPage, Tpdu};
use crate::wire::{Tag, Value};
use crate::{Result, ToolkitError};

const UNAVAILABLE: ToolkitError = ToolkitError::UnavailableElement;

/// The envelope that triggered the applet. It stays the same for the whole triggering.
///
/// Each getter selects the first TLV of its kind, and fails with
/// [`UnavailableElement`](ToolkitError::UnavailableElement) if there is none. Offsets count from
/// the start of that TLV's value. [`decode`](ViewHandler::decode) reads the whole envelope:
///
/// ```
/// # use stkit_api::prelude::*;
/// # fn called(cx: &mut Context<()>) -> Result<Option<Address>> {
/// let call: envelope::CallControl = cx.envelope()?.decode()?;
/// # Ok(call.address) }
/// ```
#[derive(Debug)]
pub struct EnvelopeHandler {
    envelope: Rc<RawEnvelope>,
    selection: Selection,
}

impl EnvelopeHandler {
    /// Room for the longest short message that the card reassembles.
    const CAPACITY: usize = 9 * 1024;

    #[inline]
    pub(super) fn new(envelope: Rc<RawEnvelope>) -> Self {
        Self { envelope, selection: Selection::new(None) }
    }

    /// The tag around the list.
    #[doc(alias = "getEnvelopeTag")]
    pub fn envelope_tag(&self) -> EnvelopeType {
        EnvelopeType(self.envelope.tag)
    }

    /// The menu entry that the user picked.
    #[doc(alias = "getItemIdentifier")]
    pub fn item_identifier(&self) -> Result<ItemId> {
        first_byte(self, Tag::ITEM_IDENTIFIER).map(ItemId)
    }

    /// The channel in the first channel status.
    #[doc(alias = "getChannelIdentifier")]
    pub fn channel_identifier(&self) -> Result<ChannelId> {
        first_byte(self, Tag::CHANNEL_STATUS).map(ChannelId::in_status)
    }

    /// Where TP-UDL is in the short message.
    #[doc(alias = "getTPUDLOffset")]
    pub fn tp_udl_offset(&self) -> Result<usize> {
        Ok(Tpdu::user_data_length_offset(self.find_value(Tag::SMS_TPDU)?).ok_or(UNAVAILABLE)?)
    }

    /// All that follows TP-UDL, the header too. In a reassembled message TP-UDL is no guide to it.
    #[doc(alias = "getUserDataLength")]
    pub fn user_data(&self) -> Result<&[u8]> {
        let offset = self.tp_udl_offset()?;
        Ok(&self.value()?[offset + 1..])
    }

    /// The application's data in a secured packet: checked, deciphered and without its padding.
    #[doc(alias = "getSecuredDataLength")]
    pub fn secured_data(&self) -> Result<&[u8]> {
        let range = self.secured_range()?;
        Ok(&self.value()?[range])
    }

    /// Where that data starts; if there is none, the length of the TLV's value.
    #[doc(alias = "getSecuredDataOffset")]
    pub fn secured_data_offset(&self) -> Result<usize> {
        match self.secured_range()? {
            range if range.is_empty() => self.value_length(),
            range => Ok(range.start),
        }
    }

    /// The TAR of a secured packet, and the security that the card has verified.
    pub fn secured_header(&self) -> Result<Header> {
        let start = self.packet_offset()?;
        Ok(self
            .value()?
            .get(start..)
            .and_then(|packet| Header::of(packet).ok())
            .ok_or(UNAVAILABLE)?)
    }

    fn secured_range(&self) -> Result<Range<usize>> {
        let start = self.packet_offset()?;
        Ok(secured_range(self.value()?, start).ok_or(UNAVAILABLE)?)
    }

    fn packet_offset(&self) -> Result<usize> {
        let start = if self.envelope_tag() == EnvelopeType::CELL_BROADCAST_DOWNLOAD {
            let page: BroadcastPage = self.get(Tag::BROADCAST_PAGE)?;
            BroadcastPage::is_formatted(page.identifier).then_some(BroadcastPage::HEADER_LEN)
        } else {
            Tpdu::command_packet_offset(self.find_value(Tag::SMS_TPDU)?)
        };
        Ok(start.ok_or(UNAVAILABLE)?)
    }
}

/// GSM 03.48 §5.1: the packet's length, its header's length, and 12 bytes on the padding count.
fn secured_range(value: &[u8], packet: usize) -> Option<Range<usize>> {
    let mut fields = value.get(packet..)?;
    let (length, header) = (u16::read(&mut fields)?, u8::read(&mut fields)?);
    let padding = *fields.get(..header.into())?.get(12)?;
    let start = packet + 3 + usize::from(header);
    let padded = value.get(start..packet + 2 + usize::from(length))?;
    Some(start..start + padded.len().checked_sub(padding.into())?)
}

impl Viewable for EnvelopeHandler {
    fn view(&self) -> View<'_> {
        View { bytes: &self.envelope.list, selection: &self.selection, capacity: Self::CAPACITY }
    }
}
