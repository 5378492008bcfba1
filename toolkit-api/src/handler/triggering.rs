//! What the handlers share while one triggering runs.

use alloc::rc::Rc;
use core::{future::poll_fn, task::Poll};

use super::view::List;
use super::{EnvelopeHandler, ProactiveResponseHandler};
use crate::host::{AppletId, Call, Cursor, Host, Triggering};
use crate::memory::Park;
use crate::{Event, Result, ToolkitError};

/// An applet whose commands fail this often in a row, none reaching the terminal, is in a loop
/// that only the card can end.
const MAX_FAILED_SENDS: u16 = 10_000;

/// What the handlers of one triggering hold.
pub(crate) struct Handlers {
    pub host: Rc<dyn Host>,
    pub applet: AppletId,
    pub envelope: Option<EnvelopeHandler>,
    pub response: ProactiveResponseHandler,
    /// FSC-1 to FSC-3: each triggering has a file context of its own.
    pub cursor: Cursor,
    pub(super) command: List<253>,
    /// Made when it is first asked for, since most triggerings never do.
    pub(super) reply: Option<alloc::boxed::Box<List<256>>>,
    may_send: bool,
    pub(super) may_post: bool,
    failed_sends: u16,
}

impl Handlers {
    /// None is available yet, as during an installation (AVL-5).
    pub(crate) fn new(Call { host, applet }: Call) -> Self {
        let (envelope, cursor, reply, may_send, may_post, failed_sends) = Default::default();
        let (response, command) = (ProactiveResponseHandler::new(), List::new());
        Self {
            host,
            applet,
            envelope,
            response,
            cursor,
            command,
            reply,
            may_send,
            may_post,
            failed_sends,
        }
    }

    /// Leaves nothing of the last triggering.
    #[inline(always)]
    pub(crate) fn begin(
        &mut self,
        Triggering { event, envelope, may_send, may_post }: Triggering,
    ) -> Event {
        self.envelope = envelope.map(EnvelopeHandler::new);
        self.command.clear();
        self.response.clear();
        self.cursor = Cursor::default();
        self.reply = None;
        (self.may_send, self.may_post, self.failed_sends) = (may_send, may_post, 0);
        event
    }

    #[inline]
    pub(crate) fn check_proactive(&self) -> Result<()> {
        if self.may_send { Ok(()) } else { Err(ToolkitError::HandlerNotAvailable.into()) }
    }

    /// Sends the command, if it was `written`, and waits for the response.
    #[inline]
    pub(crate) fn exchange<'a>(
        &'a mut self,
        memory: &mut dyn Park,
        written: Result<()>,
    ) -> impl Future<Output = Result<()>> + use<'a> {
        let mut sent =
            written.and_then(|()| Ok(self.host.submit(self.applet, &self.command.bytes)?));
        if sent.is_ok() {
            memory.park();
            // AVL-13: the envelope is answered before the command is announced.
            (self.may_post, self.failed_sends) = (false, 0);
        } else {
            self.failed_sends = self.failed_sends.saturating_add(1);
        }
        let mut has_waited = false;
        poll_fn(move |_| match sent {
            // The terminal cannot have answered before the card has had its turn.
            Ok(())
                if core::mem::replace(&mut has_waited, true) && self.response.fill(&*self.host) =>
            {
                Poll::Ready(Ok(()))
            }
            Err(_) if self.failed_sends < MAX_FAILED_SENDS => {
                Poll::Ready(core::mem::replace(&mut sent, Ok(())))
            }
            _ => Poll::Pending,
        })
    }
}
