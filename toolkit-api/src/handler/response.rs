use alloc::string::String;

use super::view::{List, View, ViewHandler, Viewable, copy_part, copy_whole, first_byte};
use crate::host::Host;
use crate::wire::alphabet::Dcs;
use crate::wire::object::{ChannelId, GeneralResult, ItemId, Text};
use crate::wire::{DecodeError, Tag, Tlvs};
use crate::{Error, Result, ToolkitError};

/// The TERMINAL RESPONSE to the last command. It is empty before the first.
///
/// Each getter selects the first TLV of its kind, and fails with
/// [`UnavailableElement`](ToolkitError::UnavailableElement) if there is none.
#[derive(Debug)]
pub struct ProactiveResponseHandler(List<255>);

impl ProactiveResponseHandler {
    #[inline]
    pub(super) const fn new() -> Self {
        Self(List::new())
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    #[inline]
    pub(super) fn fill(&mut self, host: &dyn Host) -> bool {
        self.0.selection.set(None);
        host.take_response(&mut self.0.bytes)
    }

    /// The general result, without selecting it.
    #[inline]
    pub(super) fn peek_general_result(&self) -> Result<GeneralResult> {
        GeneralResult::in_response(self.bytes()).ok_or_else(|| {
            match Tlvs::new(self.bytes()).first(Tag::RESULT) {
                Some(_) => ToolkitError::OutOfTlvBoundaries.into(),
                None => ToolkitError::UnavailableElement.into(),
            }
        })
    }

    /// Turns any result but "performed" into an error.
    #[inline]
    pub(crate) fn check(&self) -> Result<()> {
        match GeneralResult::in_response(self.bytes()) {
            Some(result) if result.is_success() => Ok(()),
            Some(result) => Err(self.error(result)),
            None => Err(self.unreadable_result()),
        }
    }

    #[cold]
    fn unreadable_result(&self) -> Error {
        Error::Decode(match Tlvs::new(self.bytes()).first(Tag::RESULT) {
            Some(_) => DecodeError::Malformed(Tag::RESULT.label()),
            None => DecodeError::Missing(Tag::RESULT.label()),
        })
    }

    #[cold]
    fn error(&self, result: GeneralResult) -> Error {
        match result {
            GeneralResult::QUIT | GeneralResult::TRANSACTION_ENDED => Error::Quit,
            GeneralResult::BACK => Error::Back,
            GeneralResult::NO_RESPONSE => Error::Timeout,
            GeneralResult::HELP => Error::Help(self.item_identifier().ok()),
            GeneralResult::NOT_ACCEPTED | GeneralResult::CALL_CLEARED => Error::Declined,
            _ => self.get(Tag::RESULT).map_or_else(|error| error, Error::Terminal),
        }
    }

    /// The first byte of the result.
    #[doc(alias = "getGeneralResult")]
    pub fn general_result(&self) -> Result<GeneralResult> {
        first_byte(self, Tag::RESULT).map(GeneralResult)
    }

    /// The rest of the result.
    #[doc(alias = "getAdditionalInformationLength")]
    pub fn additional_information(&self) -> Result<&[u8]> {
        Ok(self.find_value(Tag::RESULT)?.get(1..).unwrap_or_default())
    }

    /// Fills `destination` from the rest of the result.
    #[doc(alias = "copyAdditionalInformation")]
    pub fn copy_additional_information(&self, destination: &mut [u8]) -> Result<()> {
        copy_part(self.additional_information()?, 0, destination)
    }

    /// The item that the user picked.
    #[doc(alias = "getItemIdentifier")]
    pub fn item_identifier(&self) -> Result<ItemId> {
        first_byte(self, Tag::ITEM_IDENTIFIER).map(ItemId)
    }

    /// The text string, decoded.
    pub fn text(&self) -> Result<String> {
        Ok(self.get::<Text<'_>>(Tag::TEXT_STRING)?.text.into_owned())
    }

    /// The bytes of the text string, without its coding scheme.
    #[doc(alias = "getTextStringLength")]
    pub fn text_string(&self) -> Result<&[u8]> {
        Ok(self.find_value(Tag::TEXT_STRING)?.get(1..).unwrap_or_default())
    }

    /// The coding scheme of the text string.
    #[doc(alias = "getTextStringCodingScheme")]
    pub fn text_string_coding_scheme(&self) -> Result<Dcs> {
        first_byte(self, Tag::TEXT_STRING).map(Dcs)
    }

    /// Copies all of [`text_string`](Self::text_string), and returns its length.
    #[doc(alias = "copyTextString")]
    pub fn copy_text_string(&self, destination: &mut [u8]) -> Result<usize> {
        copy_whole(self.text_string()?, destination)
    }

    /// The channel in the first channel status.
    #[doc(alias = "getChannelIdentifier")]
    pub fn channel_identifier(&self) -> Result<ChannelId> {
        first_byte(self, Tag::CHANNEL_STATUS).map(ChannelId::in_status)
    }

    /// Fills `destination` from the channel data.
    #[doc(alias = "copyChannelData")]
    pub fn copy_channel_data(&self, destination: &mut [u8]) -> Result<()> {
        copy_part(self.find_value(Tag::CHANNEL_DATA)?, 0, destination)
    }
}

impl Viewable for ProactiveResponseHandler {
    #[inline]
    fn view(&self) -> View<'_> {
        self.0.view()
    }
}
