//! All that has happened in a run of the workbench, in order.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use crate::Entry;
use crate::text::truncated;

/// How many items are kept for the capture, and how many the page gets at once.
const MAX_KEPT: usize = 50_000;
pub(super) const MAX_SHOWN: usize = 1000;
/// The most characters of a line, an error or an output.
const MAX_TEXT: usize = 8000;

pub(super) enum Item {
    Step(Entry),
    Note(Note, String),
}

/// What a text is.
#[derive(Clone, Copy, Debug)]
pub(super) enum Note {
    Line,
    Output,
    Error,
}

/// Clones share one feed.
#[derive(Clone, Default)]
pub(super) struct Feed(pub Rc<RefCell<Items>>);

#[derive(Default)]
pub(super) struct Items {
    pub kept: VecDeque<Item>,
    /// How many there have ever been.
    pub count: usize,
}

impl Feed {
    pub(super) fn add(&self, item: Item) {
        let items = &mut *self.0.borrow_mut();
        items.kept.drain(..(items.kept.len() + 1).saturating_sub(MAX_KEPT));
        items.kept.push_back(item);
        items.count += 1;
    }

    pub(super) fn note(&self, note: Note, text: &str) {
        if !text.is_empty() {
            self.add(Item::Note(note, truncated(text, MAX_TEXT).trim_end().into()));
        }
    }
}
