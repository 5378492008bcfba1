//! Keeps the panics of a run off the terminal, and notes where they happen.

use std::cell::{Cell, RefCell};
use std::panic;
use std::sync::Once;

thread_local! {
    static IS_HUSHED: Cell<bool> = const { Cell::new(false) };
    /// The place and the whole message of this thread's last panic while it was hushed.
    static LAST: RefCell<Option<(String, String)>> = const { RefCell::new(None) };
}

/// While this lives, the thread's panics are not printed. One bug may be met a thousand times.
pub(super) struct Hush(());

impl Hush {
    pub(super) fn new() -> Self {
        static HOOK: Once = Once::new();
        HOOK.call_once(|| {
            let usual = panic::take_hook();
            panic::set_hook(Box::new(move |panic| match (IS_HUSHED.get(), panic.location()) {
                (true, Some(place)) => LAST
                    .set(Some((format!("{}:{}", place.file(), place.line()), panic.to_string()))),
                _ => usual(panic),
            }));
        });
        IS_HUSHED.set(true);
        Self(())
    }
}

impl Drop for Hush {
    fn drop(&mut self) {
        IS_HUSHED.set(false);
        // That one is no applet's, since the card would have caught it.
        if let Some((_, message)) = LAST.take().filter(|_| std::thread::panicking()) {
            eprintln!("{message}");
        }
    }
}

/// The file and the line of the last panic.
pub(super) fn last_place() -> Option<String> {
    LAST.with_borrow(|last| last.as_ref().map(|(place, _)| place.clone()))
}
