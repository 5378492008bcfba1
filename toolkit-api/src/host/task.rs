//! The frame in which an applet's triggerings run, one after another.
//!
//! It is a future that never ends. So the next triggering finds its memory and its context ready, and
//! costs no allocation. A triggering that comes while the frame is in use gets a second one.

use alloc::{boxed::Box, rc::Rc, string::String, vec::Vec};
use core::any::Any;
use core::cell::Cell;
use core::convert::Infallible;
use core::pin::Pin;
use core::task::{self, Poll, Waker};

use super::{Call, Triggering};
use crate::{Error, Result};

/// What the card and the frame tell each other.
#[derive(Default)]
pub(crate) struct Board {
    pub next: Cell<Option<Triggering>>,
    pub progress: Cell<Progress>,
    pub error: Cell<Option<Error>>,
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
    pub(crate) fn new(frame: Pin<Box<dyn Future<Output = Infallible>>>, board: Rc<Board>) -> Self {
        Self { frame, board }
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

/// An applet with its state, the types of both erased.
pub trait Instance {
    fn install(&self, call: Call) -> Result<()>;

    /// A `Context` of its state's type.
    fn context(&self, call: Call) -> Box<dyn Any>;

    /// `None` if it cannot run.
    fn task(&self, call: Call) -> Option<Task>;

    /// Drops the transient data.
    fn reset(&self);

    /// A copy of the state.
    fn state(&self) -> Box<dyn Any>;

    /// The state as CBOR, or why it cannot be written.
    fn save(&self) -> Result<Vec<u8>, String>;

    /// Replaces the state, or says why these bytes are none.
    fn restore(&self, state: &[u8]) -> Result<(), String>;
}
