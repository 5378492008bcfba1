use alloc::vec::Vec;
use core::fmt;

use crate::files::SimView;
use crate::handler::{
    Acknowledgement, EditHandler, EnvelopeHandler, EnvelopeResponseHandler, Handlers,
    ProactiveHandler, ProactiveResponseHandler,
};
use crate::host::{Call, Triggering};
use crate::install::Tar;
use crate::memory::{Lease, Park};
use crate::wire::command::{DisplayText, SendShortMessage};
use crate::wire::envelope::Verdict;
use crate::wire::object::{Address, ItemId, Text};
use crate::wire::sms::{Content, Element, Submit};
use crate::wire::{Encode, Writer};
use crate::{Command, Error, Event, KeySet, MeProfile, OrBack, Question, Result};
use crate::{ToolkitError, ToolkitRegistry};

/// An applet's way to its state, the card and the terminal, for one triggering.
///
/// ```
/// # use stkit_api::prelude::*;
/// async fn rename(cx: &mut Context<String>) -> Result<()> {
///     let name = cx.send(GetInput::new("New name")).await?;
///     *cx.state_mut() = name;
///     cx.send(DisplayText::new("Saved")).await
/// }
/// ```
pub struct Context<S> {
    memory: Lease<S>,
    handlers: Handlers,
}

impl<S> Context<S> {
    #[inline]
    pub(crate) fn new(memory: Lease<S>, call: Call) -> Self {
        Self { memory, handlers: Handlers::new(call) }
    }

    /// Makes it that of a new triggering.
    #[inline(always)]
    pub(crate) fn begin(&mut self, triggering: Triggering) -> Event {
        self.handlers.begin(triggering)
    }

    /// Lets go of the state and of the envelope.
    #[inline(always)]
    pub(crate) fn end(&mut self) {
        self.memory.park();
        self.handlers.envelope = None;
    }

    /// The applet's state.
    pub fn state(&self) -> &S {
        &self.memory.get().state
    }

    /// The applet's state, to change. A change stands even if the applet fails later.
    ///
    /// The applet can be triggered again while it waits in [`send`](Self::send), so the state
    /// cannot be held across that:
    ///
    /// ```compile_fail,E0499
    /// # use stkit_api::prelude::*;
    /// async fn count(cx: &mut Context<u32>) -> Result<()> {
    ///     let visits = cx.state_mut();
    ///     cx.send(DisplayText::new("Welcome")).await?;
    ///     *visits += 1;
    ///     Ok(())
    /// }
    /// ```
    ///
    /// Ask for it again afterwards:
    ///
    /// ```
    /// # use stkit_api::prelude::*;
    /// async fn count(cx: &mut Context<u32>) -> Result<()> {
    ///     cx.send(DisplayText::new("Welcome")).await?;
    ///     let visits = cx.state_mut();
    ///     *visits += 1;
    ///     Ok(())
    /// }
    /// ```
    pub fn state_mut(&mut self) -> &mut S {
        &mut self.memory.get_mut().state
    }

    /// Changes the state as a whole or not at all: an error or a panic in `change` undoes it.
    ///
    /// ```
    /// # use stkit_api::prelude::*;
    /// # fn pay(cx: &mut Context<(u32, u32)>) -> Result<()> {
    /// cx.transaction(|(mine, theirs)| {
    ///     *theirs += 10;
    ///     *mine = mine.checked_sub(10).ok_or(Error::other("overdrawn"))?;
    ///     Ok(())
    /// })
    /// # }
    /// ```
    #[doc(alias("beginTransaction", "commitTransaction", "abortTransaction"))]
    pub fn transaction<T>(&mut self, change: impl FnOnce(&mut S) -> Result<T>) -> Result<T>
    where
        S: Clone,
    {
        let mut draft = self.state().clone();
        let value = change(&mut draft)?;
        *self.state_mut() = draft;
        Ok(value)
    }

    /// The applet's one transient value of this type. A reset puts it back to its default, and no
    /// card image holds it.
    #[doc(alias = "makeTransientByteArray")]
    pub fn transient<T: Default + 'static>(&mut self) -> &mut T {
        self.memory.get_mut().transient()
    }

    /// The [data](crate::install::InstallParameters::data) that the installer passed to the applet.
    pub fn install_data(&self) -> Vec<u8> {
        self.handlers.host.registry().parameters(self.handlers.applet).data.clone()
    }

    /// The applet's entry in the registry.
    #[doc(alias = "getEntry")]
    pub fn registry(&self) -> ToolkitRegistry<'_> {
        ToolkitRegistry { host: &*self.handlers.host, applet: self.handlers.applet }
    }

    /// The card's files. Each triggering starts at the MF, and keeps its place across `send`.
    #[doc(alias = "getTheSIMView")]
    pub fn files(&mut self) -> SimView<'_> {
        let Handlers { host, applet, cursor, .. } = &mut self.handlers;
        SimView { host: &**host, applet: *applet, cursor }
    }

    /// The first key set that the applet was granted, for its first TAR.
    pub fn key_set(&self) -> Result<KeySet> {
        KeySet::granted(self.handlers.host.registry().parameters(self.handlers.applet), None)
    }

    /// A key set that the applet was granted, for one of its TARs.
    pub fn key_set_for(&self, number: u8, tar: Tar) -> Result<KeySet> {
        let wanted = Some(KeySet { number, tar });
        KeySet::granted(self.handlers.host.registry().parameters(self.handlers.applet), wanted)
    }

    /// Makes a secured packet of `data`, and returns the short messages that carry it.
    ///
    /// ```
    /// # use stkit_api::prelude::*;
    /// # async fn report(cx: &mut Context<()>) -> Result<()> {
    /// for part in cx.secure(cx.key_set()?, "7000", b"All is well")? {
    ///     cx.send(part).await?;
    /// }
    /// # Ok(()) }
    /// ```
    pub fn secure(
        &self,
        keys: KeySet,
        to: impl Into<Address>,
        data: &[u8],
    ) -> Result<Vec<SendShortMessage<'static>>> {
        let (packet, counter) =
            self.handlers.host.seal(self.handlers.applet, keys.number, keys.tar, data)?;
        let (content, to) = (
            Content { header: [Element::COMMAND_PACKET].into(), ..Content::data(packet) },
            to.into(),
        );
        let parts = content.split(counter as u8)?.into_iter();
        Ok(parts.map(|part| Submit::new(to.clone(), part).into()).collect())
    }

    /// Deciphers whole blocks in place. `kic` names the algorithm and a key set that was granted
    /// [for this](crate::install::InstallParameters::cipher_key_sets), as in GSM 03.48 §5.1.2.
    pub fn decipher(&self, kic: u8, data: &mut [u8]) -> Result<()> {
        self.handlers.host.decipher(self.handlers.applet, kic, data)
    }

    /// What the terminal can do, once it has said so.
    #[doc(alias = "MEProfile")]
    pub fn profile(&self) -> Result<MeProfile> {
        Ok(self.handlers.host.profile().ok_or(ToolkitError::MeProfileNotAvailable)?)
    }

    /// Sends a command, waits for the terminal, and returns what the command asked for.
    ///
    /// A result other than "performed" is an [`Error`], and a response that lacks the answer is
    /// [`Error::Decode`]. The whole response stays in [`proactive_response`](Self::proactive_response).
    #[inline]
    pub fn send<C: Command>(&mut self, command: C) -> impl Future<Output = Result<C::Output>> {
        // Written here and not in the future, which so stays small.
        let written = self.proactive().and_then(|mut handler| handler.init_command(&command));
        async move {
            self.handlers.exchange(&mut self.memory, written).await?;
            self.handlers.response.check()?;
            C::output(&self.handlers.response)
        }
    }

    /// Sends a question with help on offer. Whenever the user asks for help, this shows the text
    /// that `help` gives, for the item in a list, and then asks again.
    ///
    /// ```
    /// # use stkit_api::prelude::*;
    /// # async fn ask(cx: &mut Context<()>) -> Result<String> {
    /// cx.send_with_help(GetInput::new("PIN"), |_| "It came with your card").await
    /// # }
    /// ```
    pub async fn send_with_help<'t, Q: Question, T: Into<Text<'t>>>(
        &mut self,
        question: Q,
        help: impl Fn(Option<ItemId>) -> T,
    ) -> Result<Q::Output> {
        let question = question.offering_help();
        loop {
            match self.send(&question).await {
                Err(Error::Help(item)) => {
                    self.send(DisplayText::new(help(item))).await.or_back()?
                }
                answer => return answer,
            };
        }
    }

    /// Answers [call control](crate::Event::CallControl) or
    /// [MO short message control](crate::Event::MoSmsControl). No answer means "allowed".
    pub fn answer(&mut self, verdict: Verdict<'_>) -> Result<()> {
        let mut handler = self.envelope_response()?;
        let list = Writer::collect::<253>(|out| verdict.encode(out))?;
        handler.clear();
        handler.append_array(&list)?;
        handler.post_as_ber_tlv(Acknowledgement::Ack, verdict.decision.0)
    }

    /// The envelope that triggered the applet.
    #[doc(alias = "getTheHandler")]
    pub fn envelope(&self) -> Result<&EnvelopeHandler> {
        Ok(self.handlers.envelope.as_ref().ok_or(ToolkitError::HandlerNotAvailable)?)
    }

    /// The response to that envelope, until it is posted or a command is sent.
    #[doc(alias = "getTheHandler")]
    pub fn envelope_response(&mut self) -> Result<EnvelopeResponseHandler<'_>> {
        EnvelopeResponseHandler::new(&mut self.handlers)
    }

    /// The command to send, as TLVs.
    ///
    /// It is not available before the terminal has sent its profile, or while another triggering
    /// is in the middle of a proactive session.
    #[doc(alias = "getTheHandler")]
    #[inline]
    pub fn proactive(&mut self) -> Result<ProactiveHandler<'_>> {
        ProactiveHandler::new(&mut self.handlers, &mut self.memory)
    }

    /// The terminal's response to the last command. It is available when
    /// [`proactive`](Self::proactive) is.
    #[doc(alias = "getTheHandler")]
    pub fn proactive_response(&self) -> Result<&ProactiveResponseHandler> {
        self.handlers.check_proactive().map(|()| &self.handlers.response)
    }
}

impl<S> fmt::Debug for Context<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context").finish_non_exhaustive()
    }
}
