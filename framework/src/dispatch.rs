//! Runs the applets of one event, one after another (TRG-14).

use alloc::rc::Rc;
use core::task::{Context, Poll, Waker};

use stkit_api::Event;
use stkit_api::host::{AppletId, Call, RawEnvelope, Task};

use crate::isolate::isolate;
use crate::registry::Receivers;
use crate::runtime::{Mail, Runtime};
use crate::{Fault, Observation, availability};

/// An event on its way through its receivers.
pub(crate) struct Delivery {
    event: Event,
    pub waiting: Receivers,
    envelope: Option<Rc<RawEnvelope>>,
    nested: bool,
    may_send: bool,
    may_post: bool,
    /// The applet that waits in `send`.
    suspended: Option<(AppletId, Task)>,
}

/// How far a delivery got.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Progress {
    /// An applet has left a command in the mailbox.
    Sending,
    Done,
}

impl Delivery {
    #[inline]
    pub(crate) fn new(
        runtime: &Runtime,
        event: Event,
        receivers: Receivers,
        envelope: Option<Rc<RawEnvelope>>,
        nested: bool,
    ) -> Self {
        let row = availability::of(event);
        // AVL-2, AVL-4, REE-3.
        let may_send = row.proactive && !nested && runtime.profile.borrow().is_some();
        let may_post = row.envelope_response;
        Self { event, waiting: receivers, envelope, nested, may_send, may_post, suspended: None }
    }

    /// The applet that waits in `send`.
    #[inline]
    pub(crate) fn sender(&self) -> Option<AppletId> {
        self.suspended.as_ref().map(|(applet, _)| *applet)
    }

    /// Runs applets until one sends a command or all have returned.
    pub(crate) fn run(&mut self, runtime: &Rc<Runtime>) -> Progress {
        while let Some((applet, task)) =
            self.suspended.take().or_else(|| self.trigger_next(runtime))
        {
            if let Some(task) = self.poll(runtime, applet, task) {
                // AVL-14.
                self.may_post = false;
                self.suspended = Some((applet, task));
                return Progress::Sending;
            }
        }
        Progress::Done
    }

    #[inline]
    fn trigger_next(&mut self, runtime: &Rc<Runtime>) -> Option<(AppletId, Task)> {
        let Self { event, nested, may_send, .. } = *self;
        let registry = runtime.registry.borrow();
        let applet = self.waiting.next(&registry, event)?;
        let entry = registry.applet(applet);
        runtime.observe(|| Observation::Triggered { applet: entry.name, event, nested });

        // AVL-14: an envelope has one response.
        let may_post = self.may_post && runtime.posted.borrow().is_none();
        let (host, envelope) = (runtime.clone(), self.envelope.clone());
        let call = Call { host, applet, envelope, may_send, may_post };
        Some((applet, entry.instance.clone().trigger(event, call)))
    }

    /// Lets an applet run. Its task comes back if it waits for the terminal.
    #[inline]
    fn poll(&self, runtime: &Runtime, applet: AppletId, mut task: Task) -> Option<Task> {
        let polled = isolate(|| task.as_mut().poll(&mut Context::from_waker(Waker::noop())));
        let has_sent = self.may_send && runtime.mailbox.borrow_mut().take(Mail::Command);
        let fault = match polled {
            Ok(Poll::Ready(Ok(()))) => return None,
            Ok(Poll::Pending)
                if has_sent && runtime.registry.borrow().applet(applet).instance.is_parked() =>
            {
                return Some(task);
            }
            Ok(Poll::Ready(Err(choice))) if choice.is_user_choice() => {
                runtime.observe(|| Observation::Left { applet: runtime.name_of(applet), choice });
                return None;
            }
            Ok(Poll::Ready(Err(error))) => Fault::Error(error),
            Ok(Poll::Pending) => Fault::Stalled,
            Err(panic) => panic,
        };
        // EXC-1, EXC-2.
        runtime.observe(|| Observation::Failed { applet: runtime.name_of(applet), fault });
        abandon(runtime, applet, task);
        None
    }

    /// RST-3: the suspended applet is never resumed.
    pub(crate) fn abandon(self, runtime: &Runtime) {
        if let Some((applet, task)) = self.suspended {
            abandon(runtime, applet, task);
        }
    }
}

/// Drops a task, which runs the destructors of the applet's variables.
fn abandon(runtime: &Runtime, applet: AppletId, task: Task) {
    if let Err(fault) = isolate(|| drop(task)) {
        runtime.observe(|| Observation::Failed { applet: runtime.name_of(applet), fault });
    }
}
