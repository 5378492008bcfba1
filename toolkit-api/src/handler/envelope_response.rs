use alloc::{boxed::Box, vec::Vec};
use core::fmt;

use heapless::VecView;

use super::Handlers;
use super::edit::Editable;
use super::view::{List, View, ViewHandler, Viewable};
use crate::host::Host;
use crate::modes::Acknowledgement;
use crate::wire::{Tag, Writer};
use crate::{Result, ToolkitError};

/// Builds the response to the envelope, of up to 256 bytes.
///
/// An envelope has one response. Posting it does not block, and uses the handler up: for this
/// applet, and for those that come after it.
pub struct EnvelopeResponseHandler<'a> {
    list: &'a mut List<256>,
    may_post: &'a mut bool,
    host: &'a dyn Host,
}

impl<'a> EnvelopeResponseHandler<'a> {
    pub(crate) fn new(handlers: &'a mut Handlers) -> Result<Self> {
        if !handlers.may_post {
            return Err(ToolkitError::HandlerNotAvailable.into());
        }
        let list = handlers.reply.get_or_insert_with(|| Box::new(List::new()));
        Ok(Self { list, may_post: &mut handlers.may_post, host: &*handlers.host })
    }

    /// Posts the list as it is. This is how a short message is answered.
    pub fn post(self, acknowledgement: Acknowledgement) {
        let data = self.bytes().to_vec();
        self.finish(acknowledgement, data);
    }

    /// Posts the list inside a tag and a length, for which there has to be room. This is how call
    /// control is answered, with the verdict as the tag.
    #[doc(alias = "postAsBERTLV")]
    pub fn post_as_ber_tlv(self, acknowledgement: Acknowledgement, tag: u8) -> Result<()> {
        let data = Writer::collect::<256>(|out| out.tlv(Tag(tag), |out| out.bytes(self.bytes())));
        self.finish(acknowledgement, data.map_err(|_| ToolkitError::HandlerOverflow)?);
        Ok(())
    }

    fn finish(self, acknowledgement: Acknowledgement, data: Vec<u8>) {
        *self.may_post = false;
        self.host.post(acknowledgement, data);
    }
}

impl Viewable for EnvelopeResponseHandler<'_> {
    fn view(&self) -> View<'_> {
        self.list.view()
    }
}

impl Editable for EnvelopeResponseHandler<'_> {
    fn buffer(&mut self) -> &mut VecView<u8> {
        &mut self.list.bytes
    }
}

impl fmt::Debug for EnvelopeResponseHandler<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("EnvelopeResponseHandler")
            .field("bytes", &self.view().bytes)
            .finish_non_exhaustive()
    }
}
