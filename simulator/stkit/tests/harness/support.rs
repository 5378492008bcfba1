//! Small applets, and a look at the trace.

use std::cell::RefCell;
use std::rc::Rc;

use stkit::api::prelude::*;
use stkit::api::wire::apdu::Instruction;
use stkit::handset::Activity;
use stkit::{Builder, Entry, Phone};

/// An applet named `probe`, whose menu entry "Go" runs a closure.
pub(crate) struct Probe<F>(F);

pub(crate) fn probe<F: AsyncFn(&mut Context<()>) -> Result<()>>(body: F) -> Probe<F> {
    Probe(body)
}

impl<F: AsyncFn(&mut Context<()>) -> Result<()> + 'static> Applet for Probe<F> {
    const NAME: &str = "probe";
    type State = ();

    fn install(&self, cx: &mut Context<()>) -> Result<()> {
        cx.registry().init_menu_entry("Go").map(drop)
    }

    async fn process_toolkit(&self, _: Event, cx: &mut Context<()>) -> Result<()> {
        self.0(cx).await
    }
}

/// Counts its visits, and shows the count.
pub(crate) struct Counter;

impl Applet for Counter {
    const NAME: &str = "counter";
    type State = u32;

    fn install(&self, cx: &mut Context<u32>) -> Result<()> {
        cx.registry().init_menu_entry("Count").map(drop)
    }

    async fn process_toolkit(&self, _: Event, cx: &mut Context<u32>) -> Result<()> {
        *cx.state_mut() += 1;
        let text = format!("Visit {}", cx.state());
        cx.send(DisplayText::new(text)).await
    }
}

/// The steps since the phone was switched on, without those of the start-up.
pub(crate) struct Trace(Rc<RefCell<Vec<Entry>>>);

pub(crate) fn traced(builder: Builder) -> stkit::Result<(Phone, Trace)> {
    let entries = Rc::new(RefCell::new(Vec::new()));
    let sink = Rc::clone(&entries);
    let phone = builder.listener(move |entry| sink.borrow_mut().push(entry.clone())).build()?;
    entries.borrow_mut().clear();
    Ok((phone, Trace(entries)))
}

impl Trace {
    pub(crate) fn text(&self) -> String {
        self.0.borrow().iter().map(|entry| format!("{entry}\n")).collect()
    }

    /// The proactive commands, as they were fetched.
    pub(crate) fn commands(&self) -> Vec<Vec<u8>> {
        let fetched = |entry: &Entry| match &entry.activity {
            Activity::Exchange(exchange) if exchange.command[1] == Instruction::FETCH.0 => {
                Some(exchange.data.clone())
            }
            _ => None,
        };
        self.0.borrow().iter().filter_map(fetched).collect()
    }
}

pub(crate) fn hex(text: &str) -> Vec<u8> {
    stkit::api::wire::parse_hex(text).unwrap()
}

#[track_caller]
pub(crate) fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "expected\n{part}\nin\n{text}");
}
