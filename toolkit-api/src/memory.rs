//! How an applet's state moves between the card and the triggerings that use it.
//!
//! The state rests in a [`Home`]. A triggering takes it out when it first looks at it, and puts it
//! back before it sends a command and when it ends. Only one triggering runs at a time, so the next
//! one, nested or not, always finds it there.

use alloc::{boxed::Box, rc::Rc, vec::Vec};
use core::any::Any;
use core::cell::{OnceCell, RefCell};

#[derive(Default)]
pub(crate) struct Memory<S> {
    pub state: S,
    pub transient: Vec<Box<dyn Any>>,
}

impl<S> Memory<S> {
    pub(crate) fn transient<T: Default + 'static>(&mut self) -> &mut T {
        if !self.transient.iter().any(|value| value.is::<T>()) {
            self.transient.push(Box::new(T::default()));
        }
        self.transient.iter_mut().find_map(|value| value.downcast_mut()).expect("it was just added")
    }
}

pub(crate) type Home<S> = RefCell<Option<Box<Memory<S>>>>;

/// A triggering's hold on the state.
pub(crate) struct Lease<S> {
    home: Rc<Home<S>>,
    held: OnceCell<Box<Memory<S>>>,
}

impl<S> Lease<S> {
    #[inline]
    pub(crate) fn new(home: Rc<Home<S>>) -> Self {
        Self { home, held: OnceCell::new() }
    }

    pub(crate) fn get(&self) -> &Memory<S> {
        self.held.get_or_init(|| self.home.take().expect("a suspended triggering has parked"))
    }

    pub(crate) fn get_mut(&mut self) -> &mut Memory<S> {
        self.get();
        self.held.get_mut().expect("it was just taken")
    }
}

/// Lets a handler park the state without knowing its type.
pub(crate) trait Park {
    fn park(&mut self);
}

impl<S> Park for Lease<S> {
    #[inline]
    fn park(&mut self) {
        if let Some(memory) = self.held.take() {
            self.home.replace(Some(memory));
        }
    }
}

impl<S> Drop for Lease<S> {
    #[inline]
    fn drop(&mut self) {
        self.park();
    }
}
