//! The frame in which an applet's triggerings run, one after another.
//!
//! It is a future that never ends. So the next triggering finds its memory and its context ready, and
//! costs no allocation. A triggering that comes while the frame is in use gets a second one.

#![allow(missing_docs, reason = "it is for the framework alone")]

use alloc::{boxed::Box, rc::Rc};
use core::cell::Cell;
use core::convert::Infallible;
use core::future::poll_fn;
use core::pin::Pin;
use core::task::{self, Poll, Waker};

use crate::host::{Call, Triggering};
use crate::memory::{Home, Lease};
use crate::{Applet, Context, Error};

/// What the card and the frame tell each other.
#[derive(Default)]
struct Board {
    next: Cell<Option<Triggering>>,
    progress: Cell<Progress>,
    error: Cell<Option<Error>>,
}

/// How far a triggering has got.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Progress {
    /// It waits for something other than a command's response, and holds the state.
    #[default]
    Stalled,
    /// It waits, and has left the state for others.
    Parked,
    Returned,
    /// It has returned an [error](Task::take_error).
    Failed,
}

pub struct Task {
    frame: Pin<Box<dyn Future<Output = Infallible>>>,
    board: Rc<Board>,
}

impl Task {
    pub(crate) fn new<A: Applet>(applet: Rc<A>, home: Rc<Home<A::State>>, call: Call) -> Self {
        let board = Rc::<Board>::default();
        let shared = board.clone();
        let frame = async move {
            let mut cx = Context::new(Lease::new(home.clone()), call);
            loop {
                let event = cx.begin(
                    poll_fn(|_| shared.next.take().map_or(Poll::Pending, Poll::Ready)).await,
                );
                let outcome = {
                    let mut running = core::pin::pin!(applet.process_toolkit(event, &mut cx));
                    poll_fn(|waker| {
                        let polled = running.as_mut().poll(waker);
                        if polled.is_pending() {
                            shared.progress.set(if home.borrow().is_some() {
                                Progress::Parked
                            } else {
                                Progress::Stalled
                            });
                        }
                        polled
                    })
                    .await
                };
                cx.end();
                shared.progress.set(if outcome.is_ok() {
                    Progress::Returned
                } else {
                    Progress::Failed
                });
                if let Err(error) = outcome {
                    shared.error.set(Some(error));
                }
            }
        };
        Self { frame: Box::pin(frame), board }
    }

    /// Sets what the next [`run`](Self::run) starts on. The last triggering has to have returned.
    #[inline(always)]
    pub fn start(&mut self, triggering: Triggering) {
        self.board.next.set(Some(triggering));
    }

    /// Lets the applet run until it waits or returns.
    #[inline(always)]
    pub fn run(&mut self) -> Progress {
        let Poll::Pending = self.frame.as_mut().poll(&mut task::Context::from_waker(Waker::noop()));
        self.board.progress.get()
    }

    pub fn take_error(&mut self) -> Option<Error> {
        self.board.error.take()
    }
}
