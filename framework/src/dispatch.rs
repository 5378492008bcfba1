//! Runs the applets of one event, one after another (TRG-14).

use alloc::{rc::Rc, vec::Vec};
use core::task::{Context, Poll, Waker};

use stkit_api::Event;
use stkit_api::host::{AppletId, Call, RawEnvelope, Task};

use crate::isolate::isolate;
use crate::runtime::{Mail, Runtime};
use crate::{Fault, Observation, availability};

/// An event, and which handlers come with it.
#[derive(Clone, Copy)]
pub(crate) struct Occasion {
    event: Event,
    nested: bool,
    may_send: bool,
    may_post: bool,
}

/// An applet that has been triggered, and has not returned.
pub(crate) struct Running {
    pub applet: AppletId,
    task: Task,
}

/// An event on its way through several receivers.
pub(crate) struct Delivery {
    occasion: Occasion,
    envelope: Option<Rc<RawEnvelope>>,
    /// The last to run comes first.
    pub waiting: Vec<AppletId>,
}

impl Occasion {
    #[inline]
    pub(crate) fn new(runtime: &Runtime, event: Event, nested: bool) -> Self {
        let row = availability::of(event);
        // AVL-2, AVL-4, REE-3.
        let may_send = row.proactive && !nested && runtime.profile.borrow().is_some();
        Self { event, nested, may_send, may_post: row.envelope_response }
    }

    /// Triggers one applet. It comes back if it has left a command in the mailbox.
    #[inline(always)]
    pub(crate) fn trigger(
        self,
        runtime: &Rc<Runtime>,
        applet: AppletId,
        envelope: Option<Rc<RawEnvelope>>,
    ) -> Option<Running> {
        let Self { event, nested, may_send, may_post } = self;
        runtime.observe(|| Observation::Triggered {
            applet: runtime.name_of(applet),
            event,
            nested,
        });
        let call = Call { host: runtime.clone(), applet, envelope, may_send, may_post };
        let instance = runtime.registry.borrow().applet(applet).instance.clone();
        Running { applet, task: instance.trigger(event, call) }.poll(runtime, may_send)
    }
}

impl Delivery {
    pub(crate) fn new(
        runtime: &Runtime,
        occasion: Occasion,
        envelope: Option<Rc<RawEnvelope>>,
    ) -> Self {
        Self {
            occasion,
            envelope,
            waiting: runtime.registry.borrow().active(occasion.event).rev().collect(),
        }
    }

    /// Runs applets until one sends a command or all have returned.
    pub(crate) fn run(&mut self, runtime: &Rc<Runtime>) -> Option<Running> {
        while let Some(applet) = self.waiting.pop() {
            // TRG-19: it may have been locked, or have deregistered, while others ran.
            if !runtime.registry.borrow().listens(applet, self.occasion.event) {
                continue;
            }
            // AVL-14: an envelope has one response, which comes before any command.
            self.occasion.may_post &= runtime.posted.borrow().is_none();
            if let Some(sender) = self.occasion.trigger(runtime, applet, self.envelope.clone()) {
                self.occasion.may_post = false;
                return Some(sender);
            }
        }
        None
    }
}

impl Running {
    /// Lets the applet run. It comes back if it waits for the terminal.
    #[inline(always)]
    pub(crate) fn poll(mut self, runtime: &Runtime, may_send: bool) -> Option<Self> {
        let polled = isolate(|| self.task.as_mut().poll(&mut Context::from_waker(Waker::noop())));
        let has_sent = may_send && runtime.mailbox.borrow_mut().take(Mail::Command);
        let fault = match polled {
            Ok(Poll::Ready(Ok(()))) => return None,
            Ok(Poll::Pending)
                if has_sent
                    && runtime.registry.borrow().applet(self.applet).instance.is_parked() =>
            {
                return Some(self);
            }
            Ok(Poll::Pending) => Fault::Stalled,
            Ok(Poll::Ready(Err(error))) => Fault::Error(error),
            Err(panic) => panic,
        };
        self.stop(runtime, fault);
        None
    }

    /// EXC-1, EXC-2.
    #[cold]
    fn stop(self, runtime: &Runtime, fault: Fault) {
        runtime.observe(|| match (runtime.name_of(self.applet), fault) {
            (applet, Fault::Error(choice)) if choice.is_user_choice() => {
                Observation::Left { applet, choice }
            }
            (applet, fault) => Observation::Failed { applet, fault },
        });
        self.abandon(runtime);
    }

    /// RST-3: it is never resumed, but the destructors of its variables run.
    pub(crate) fn abandon(self, runtime: &Runtime) {
        if let Err(fault) = isolate(|| drop(self.task)) {
            runtime.observe(|| Observation::Failed { applet: runtime.name_of(self.applet), fault });
        }
    }
}
