//! Joins what the handset did with what the card saw, in the order that it happened.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;

use stkit_api::wire::secured::CommandPacket;
use stkit_framework::{Card, Observation};
use stkit_handset::Activity;

/// How many entries a failure shows.
const TRAIL: usize = 8;
/// How many activities, and how many failures, are kept of one action.
pub(crate) const MAX_RECENT: usize = 50_000;

/// A step of the trace. `{}` shows it decoded.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// The virtual time.
    pub time: Duration,
    /// What the handset did.
    pub activity: Activity,
    /// What happened inside the card meanwhile.
    pub observations: Vec<Observation>,
}

pub(crate) type Listener = Box<dyn FnMut(&Entry)>;

/// Clones share one journal.
#[derive(Clone, Default)]
pub(crate) struct Journal(Rc<RefCell<Pages>>);

#[derive(Default)]
struct Pages {
    listeners: Vec<Listener>,
    observations: Vec<Observation>,
    trail: VecDeque<Entry>,
    recent: VecDeque<Activity>,
    failures: Vec<Observation>,
    /// From the card, and yet to be answered.
    packets: VecDeque<CommandPacket>,
}

fn push_bounded<T>(queue: &mut VecDeque<T>, item: T, limit: usize) {
    if queue.len() == limit {
        queue.pop_front();
    }
    queue.push_back(item);
}

impl Journal {
    pub(crate) fn listen(&self, listener: Listener) {
        self.0.borrow_mut().listeners.push(listener);
    }

    pub(crate) fn watch(&self, card: &mut Card) {
        let journal = self.clone();
        card.observe(move |observation| {
            let mut pages = journal.0.borrow_mut();
            if observation.is_failure() && pages.failures.len() < MAX_RECENT {
                pages.failures.push(observation.clone());
            }
            pages.observations.push(observation);
        });
    }

    pub(crate) fn record(&self, time: Duration, activity: Activity) {
        let pages = &mut *self.0.borrow_mut();
        if !matches!(activity, Activity::Exchange(_)) {
            push_bounded(&mut pages.recent, activity.clone(), MAX_RECENT);
        }
        if let Activity::Packet(_, packet) = &activity {
            push_bounded(&mut pages.packets, packet.clone(), MAX_RECENT);
        }
        // The exchange that follows says as much.
        if matches!(activity, Activity::Answered(..)) {
            return;
        }
        let entry = Entry { time, activity, observations: std::mem::take(&mut pages.observations) };
        pages.listeners.iter_mut().for_each(|listener| listener(&entry));
        push_bounded(&mut pages.trail, entry, TRAIL);
    }

    /// The activities and the hidden failures since the last call.
    pub(crate) fn take_recent(&self) -> (Vec<Activity>, Vec<Observation>) {
        let mut pages = self.0.borrow_mut();
        (std::mem::take(&mut pages.recent).into(), std::mem::take(&mut pages.failures))
    }

    pub(crate) fn next_packet(&self) -> Option<CommandPacket> {
        self.0.borrow_mut().packets.pop_front()
    }

    /// The last entries, decoded.
    pub(crate) fn trail(&self) -> String {
        let pages = self.0.borrow();
        let entries = pages.trail.iter().map(|entry| format!("{entry}\n"));
        entries.fold("The last exchanges with the card:\n".to_owned(), |all, entry| all + &entry)
    }
}
