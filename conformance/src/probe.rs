use std::{cell::RefCell, rc::Rc};

use stkit_api::prelude::*;

/// An applet made of two closures. Its state is a list of numbers, for the test to use as it likes.
pub struct Probe<I, P> {
    install: I,
    process: P,
}

impl<I, P> Probe<I, P>
where
    I: Fn(&mut Context<Vec<u32>>) -> Result<()>,
    P: AsyncFn(Event, &mut Context<Vec<u32>>) -> Result<()>,
{
    /// An applet with this `install` and this `process_toolkit`.
    pub fn new(install: I, process: P) -> Self {
        Self { install, process }
    }
}

impl<I, P> Applet for Probe<I, P>
where
    I: Fn(&mut Context<Vec<u32>>) -> Result<()> + 'static,
    P: AsyncFn(Event, &mut Context<Vec<u32>>) -> Result<()> + 'static,
{
    const NAME: &str = "probe";
    type State = Vec<u32>;

    fn install(&self, cx: &mut Context<Vec<u32>>) -> Result<()> {
        (self.install)(cx)
    }

    async fn process_toolkit(&self, event: Event, cx: &mut Context<Vec<u32>>) -> Result<()> {
        (self.process)(event, cx).await
    }
}

/// A list that an applet writes and its test reads. Clones share it.
pub struct Log<T>(Rc<RefCell<Vec<T>>>);

impl<T> Log<T> {
    /// Adds an entry.
    pub fn push(&self, entry: T) {
        self.0.borrow_mut().push(entry);
    }

    /// Takes out all entries so far.
    pub fn take(&self) -> Vec<T> {
        self.0.take()
    }
}

impl<T> Default for Log<T> {
    fn default() -> Self {
        Self(Rc::default())
    }
}

impl<T> Clone for Log<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}
