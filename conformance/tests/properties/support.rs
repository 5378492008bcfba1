//! Applets that do as the test tells them, and a count of what random runs have reached.

use std::{cell::RefCell, collections::BTreeMap, rc::Rc};

use stkit_api::install::Aid;
use stkit_api::prelude::*;
use stkit_api::wire::apdu::Class;
use stkit_api::{ToolkitRegistry, wire::Hex};
use stkit_conformance::{Log, Probe, Terminal, hex};
use stkit_framework::{Forbidden, Observation};

pub(crate) const ENVELOPE: u8 = 0xC2;
pub(crate) const TERMINAL_PROFILE: u8 = 0x10;
pub(crate) const TERMINAL_RESPONSE: u8 = 0x14;

/// Sends an envelope with this tag and list, and returns the response.
pub(crate) fn envelope(terminal: &mut Terminal, tag: u8, list: &str) -> Vec<u8> {
    let list = hex(list);
    terminal.put(ENVELOPE, &[&[tag, list.len() as u8], &list[..]].concat())
}

/// Fetches a command of the size that `91 xx` announced, and returns its list.
pub(crate) fn fetch(terminal: &mut Terminal, len: u8) -> Vec<u8> {
    let class = if terminal.class == Class::Sim { 0xA0 } else { 0x80 };
    match &terminal.card.transmit(&[class, 0x12, 0, 0, len]).to_vec()[..] {
        [0xD0, 0x81, _, list @ .., 0x90, 0x00] | [0xD0, _, list @ .., 0x90, 0x00] => list.to_vec(),
        other => panic!("FETCH returned {}", Hex(other)),
    }
}

/// Sends a TERMINAL RESPONSE with these objects. The card does not read its details (PRO-6).
pub(crate) fn respond(terminal: &mut Terminal, objects: &str) -> Vec<u8> {
    terminal.put(TERMINAL_RESPONSE, &hex(&format!("8103010200 82028281 {objects}")))
}

type RegistryCall = dyn FnOnce(ToolkitRegistry<'_>) -> Result<Option<u8>>;

/// What a puppet is to do next.
pub(crate) enum Order {
    /// It may return an identifier.
    Call(Box<RegistryCall>),
    SendRaw(Vec<u8>),
    SendTyped(Box<ProactiveCommand>),
}

impl Order {
    async fn obey(self, cx: &mut Context<Vec<u32>>) -> Result<Option<u8>> {
        match self {
            Self::Call(call) => call(cx.registry()),
            Self::SendRaw(list) => {
                let mut handler = cx.proactive()?;
                handler.append_array(&list)?;
                handler.send().await.map(|result| Some(result.0))
            }
            Self::SendTyped(command) => match cx.send(*command).await {
                Ok(response) => Ok(Some(response.result.general.0)),
                Err(Error::Terminal(result)) => Ok(Some(result.general.0)),
                Err(other) => Err(other),
            },
        }
    }
}

/// A card with numbered applets, each of which obeys orders.
///
/// An order comes with an envelope of no known kind that holds the applet's number. Puppets take
/// that in the middle of a session too.
pub(crate) struct Puppets {
    pub terminal: Terminal,
    /// What became of the orders: an identifier, a general result, or an error.
    pub outcomes: Log<Result<Option<u8>>>,
    /// Who was triggered for any other event.
    pub triggered: Log<(u8, Event)>,
    orders: Log<Order>,
    /// Each applet holds a clone, and so does each triggering.
    token: Rc<()>,
}

impl Puppets {
    pub(crate) fn new(class: Class) -> Self {
        Self {
            terminal: Terminal::new(class),
            outcomes: Log::default(),
            triggered: Log::default(),
            orders: Log::default(),
            token: Rc::default(),
        }
    }

    /// Installs a puppet, which fills each of its menu slots with its number.
    pub(crate) fn install(&mut self, number: u8, parameters: InstallParameters) -> Aid {
        let (orders, outcomes) = (self.orders.clone(), self.outcomes.clone());
        let (triggered, token) = (self.triggered.clone(), self.token.clone());
        let entries = parameters.menu.len();
        let puppet = Probe::new(
            move |cx| {
                let registry = cx.registry();
                registry.allow_nested(Event::UnrecognizedEnvelope, true);
                registry.set_event(Event::UnrecognizedEnvelope)?;
                (0..entries)
                    .try_for_each(|_| registry.init_menu_entry(number.to_string()).map(drop))
            },
            async move |event, cx| {
                let _running = token.clone();
                if event != Event::UnrecognizedEnvelope {
                    triggered.push((number, event));
                } else if cx.envelope()?.bytes() == [number] {
                    let order = orders.take().pop().expect("the envelope comes with an order");
                    outcomes.push(order.obey(cx).await);
                }
                Ok(())
            },
        );
        self.terminal.install_with(puppet, parameters).unwrap()
    }

    /// How many applets and unfinished triggerings the card has not dropped.
    pub(crate) fn alive(&self) -> usize {
        Rc::strong_count(&self.token) - 1
    }

    /// Gives an order, and returns the status word of its envelope.
    pub(crate) fn order(&mut self, number: u8, order: Order) -> Vec<u8> {
        self.orders.push(order);
        let status = self.terminal.put(ENVELOPE, &[0xEE, 1, number]);
        // A puppet that is locked or deleted has left it lying.
        self.orders.take();
        status
    }

    /// Has a puppet call the registry, and performs the system commands that follow.
    pub(crate) fn call(
        &mut self,
        number: u8,
        call: impl FnOnce(ToolkitRegistry<'_>) -> Result<()> + 'static,
    ) {
        let status = self.order(number, Order::Call(Box::new(|it| call(it).map(|()| None))));
        self.terminal.perform_all(status);
        assert_eq!(self.outcomes.take(), [Ok(None)]);
    }

    /// Has a puppet send a list. Either the terminal gets just those bytes, and answers with the
    /// objects in `response`, or it gets nothing.
    pub(crate) fn send(
        &mut self,
        number: u8,
        list: &[u8],
        response: &str,
    ) -> Result<(), Forbidden> {
        self.terminal.observations.take();
        let status = self.order(number, Order::SendRaw(list.to_vec()));
        if let [0x91, len] = status[..] {
            assert_eq!(Hex(&fetch(&mut self.terminal, len)), Hex(list));
            assert_eq!(respond(&mut self.terminal, response), [0x90, 0x00]);
            assert!(matches!(self.outcomes.take()[..], [Ok(_)]));
            return Ok(());
        }
        assert_eq!(status, [0x90, 0x00]);
        assert_eq!(self.outcomes.take(), [Err(ToolkitError::CommandNotAllowed.into())]);
        assert_eq!(self.terminal.take_failures().len(), 1);
        let reason = self.terminal.observations.take().into_iter().find_map(|seen| match seen {
            Observation::Refused { reason, .. } => Some(reason),
            _ => None,
        });
        Err(reason.expect("the observer hears of a refusal"))
    }
}

/// How often random runs got to each situation. A property that never meets them proves nothing.
#[derive(Default)]
pub(crate) struct Coverage(RefCell<BTreeMap<&'static str, u32>>);

impl Coverage {
    pub(crate) fn note(&self, situation: &'static str, reached: bool) {
        *self.0.borrow_mut().entry(situation).or_default() += u32::from(reached);
    }

    /// Checks that this many situations were noted, and that each was reached `times` at least.
    #[track_caller]
    pub(crate) fn require(&self, situations: usize, times: u32) {
        let counts = self.0.borrow();
        println!("{counts:#?}");
        assert_eq!(counts.len(), situations);
        assert!(counts.values().all(|&count| count >= times), "some situation is too rare");
    }
}
