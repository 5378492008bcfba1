use core::fmt;

use heapless::VecView;

use super::Handlers;
use super::edit::{EditHandler, Editable, append};
use super::view::{View, Viewable};
use crate::Result;
use crate::memory::Park;
use crate::wire::alphabet::Dcs;
use crate::wire::command::declare::header;
use crate::wire::object::{ChannelId, CommandType, Device, GeneralResult, ResponseLength};
use crate::wire::{Encode, Tag, Value, Writer};

/// Builds a proactive command of up to 253 bytes, and sends it.
///
/// Each `init` method empties the list first, and sets "comprehension required" on what it writes.
/// One that fails leaves the list empty.
///
/// ```
/// # use stkit_api::prelude::*;
/// # async fn beep(cx: &mut Context<()>) -> Result<()> {
/// let mut handler = cx.proactive()?;
/// handler.init(CommandType::PLAY_TONE, 0, Device::EARPIECE);
/// handler.append_tlv(Tag::TONE, &[0x10])?;
/// let played = handler.send().await?.is_success();
/// # Ok(()) }
/// ```
pub struct ProactiveHandler<'a> {
    handlers: &'a mut Handlers,
    memory: &'a mut dyn Park,
}

impl<'a> ProactiveHandler<'a> {
    #[inline]
    pub(crate) fn new(handlers: &'a mut Handlers, memory: &'a mut dyn Park) -> Result<Self> {
        handlers.check_proactive()?;
        Ok(Self { handlers, memory })
    }

    /// Starts a command with its details and its devices.
    pub fn init(&mut self, command: CommandType, qualifier: u8, destination: Device) {
        self.clear();
        self.handlers.command.bytes =
            heapless::Vec::from_array(header(command, qualifier, destination));
    }

    /// Writes a typed command. More TLVs can be appended to it.
    #[inline]
    pub fn init_command(&mut self, command: &impl Encode) -> Result<()> {
        self.clear();
        Ok(Writer::new(self.buffer()).fitting(|out| command.encode(out))?)
    }

    /// Writes DISPLAY TEXT with a text that is coded already.
    #[doc(alias = "initDisplayText")]
    pub fn init_display_text(&mut self, qualifier: u8, dcs: Dcs, text: &[u8]) -> Result<()> {
        self.init(CommandType::DISPLAY_TEXT, qualifier, Device::DISPLAY);
        self.append_text(dcs, text, None)
    }

    /// Writes GET INKEY with a text that is coded already.
    #[doc(alias = "initGetInkey")]
    pub fn init_get_inkey(&mut self, qualifier: u8, dcs: Dcs, text: &[u8]) -> Result<()> {
        self.init(CommandType::GET_INKEY, qualifier, Device::TERMINAL);
        self.append_text(dcs, text, None)
    }

    /// Writes GET INPUT with a text that is coded already.
    #[doc(alias = "initGetInput")]
    pub fn init_get_input(
        &mut self,
        qualifier: u8,
        dcs: Dcs,
        text: &[u8],
        min: u8,
        max: u8,
    ) -> Result<()> {
        self.init(CommandType::GET_INPUT, qualifier, Device::TERMINAL);
        self.append_text(dcs, text, Some(ResponseLength { min, max }))
    }

    /// Writes CLOSE CHANNEL.
    #[doc(alias = "initCloseChannel")]
    pub fn init_close_channel(&mut self, channel: ChannelId) {
        self.init(CommandType::CLOSE_CHANNEL, 0, channel.into());
    }

    /// Sends the list, waits for the terminal, and returns the general result, good or bad.
    ///
    /// The list stays as it is. If the filter refuses it, this fails with
    /// [`CommandNotAllowed`](crate::ToolkitError::CommandNotAllowed) and nothing is sent.
    pub async fn send(&mut self) -> Result<GeneralResult> {
        self.handlers.exchange(self.memory, Ok(())).await?;
        self.handlers.response.peek_general_result()
    }

    fn append_text(&mut self, dcs: Dcs, text: &[u8], length: Option<ResponseLength>) -> Result<()> {
        // An empty text is a null object, with no coding scheme.
        let dcs = Some(dcs).filter(|_| !text.is_empty());
        append(self.buffer(), |out| {
            out.tlv(Tag::TEXT_STRING.required(), |out| {
                dcs.write(out).and_then(|()| out.bytes(text))
            })?;
            length.map_or(Ok(()), |length| {
                out.tlv(Tag::RESPONSE_LENGTH.required(), |out| length.write(out))
            })
        })
        .inspect_err(|_| self.clear())
    }
}

impl Viewable for ProactiveHandler<'_> {
    #[inline]
    fn view(&self) -> View<'_> {
        self.handlers.command.view()
    }
}

impl Editable for ProactiveHandler<'_> {
    #[inline]
    fn buffer(&mut self) -> &mut VecView<u8> {
        &mut self.handlers.command.bytes
    }
}

impl fmt::Debug for ProactiveHandler<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ProactiveHandler")
            .field("bytes", &self.view().bytes)
            .finish_non_exhaustive()
    }
}
