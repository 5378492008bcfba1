//! Runs the applets of one event, one after another (TRG-14).

use alloc::{rc::Rc, vec::Vec};

use stkit_api::Event;
use stkit_api::host::{AppletId, Call, Progress, RawEnvelope, Task, Triggering};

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
    #[inline(always)]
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
        let spare = runtime.registry.borrow().applet(applet).spare.take();
        let mut task = spare.or_else(|| new_task(runtime, applet))?;
        task.start(Triggering { event, envelope, may_send, may_post });
        Running { applet, task }.run(runtime, may_send)
    }
}

#[cold]
fn new_task(runtime: &Rc<Runtime>, applet: AppletId) -> Option<Task> {
    runtime.registry.borrow().applet(applet).instance.task(Call { host: runtime.clone(), applet })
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
    pub(crate) fn run(mut self, runtime: &Runtime, may_send: bool) -> Option<Self> {
        let progress = isolate(|| self.task.run());
        let has_sent = may_send && runtime.mailbox.borrow_mut().take(Mail::Command);
        let fault = match progress {
            Ok(Progress::Returned) => {
                runtime.registry.borrow().applet(self.applet).spare.set(Some(self.task));
                return None;
            }
            Ok(Progress::Parked) if has_sent => return Some(self),
            Ok(_) => self.task.take_error().map_or(Fault::Stalled, Fault::Error),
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
