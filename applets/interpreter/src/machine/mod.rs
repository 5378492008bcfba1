//! One dialogue, from its activation until it quits (§4).

mod codes;
mod commands;
mod navigation;
mod results;
mod substitution;
mod wait;

use alloc::{collections::VecDeque, rc::Rc, vec::Vec};

use stkit_api::prelude::*;

use crate::code::{Tag, Tlv};
use crate::error::{ErrorCode, Result};
use crate::handler::Handler;
use crate::page::Page;
use crate::variables::Temporary;
use crate::{Cx, Interpreter, Value, limits};
pub(crate) use wait::set_waiting;

/// How a dialogue began. A push stays one, whichever pages it leads to.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Origin {
    Local,
    Push,
}

/// What is to happen next.
enum Flow {
    Next,
    /// The last proactive command is sent again.
    Again,
    Quit,
    /// This general result goes to the terminal response handler, and then if that says "next" this
    /// reference is followed.
    Result(GeneralResult, Option<Tlv>),
    /// An Anchor Reference, a Submit or a list of variables, or a Page Reference around one.
    Follow(Tlv),
    /// A unit of the current page.
    Enter(usize),
    Back,
    /// The end of a unit, or an error that has been shown.
    Exception,
}

pub(crate) struct Machine<'a> {
    interpreter: &'a Interpreter,
    cx: &'a mut Cx,
    origin: Origin,
    page: Rc<Page>,
    unit: usize,
    /// The places in the unit of the next byte code, and of the last that led to a proactive command.
    next: usize,
    last_command: Option<usize>,
    /// The current byte code has led to one.
    has_sent: bool,
    /// The configurations of the system, and of the unit.
    defaults: Handler,
    handler: Rc<Handler>,
    temporary: Temporary,
    /// Pages and their units. An identification would not do: several pages can have the same.
    history: VecDeque<(Rc<Page>, usize)>,
    is_in_history: bool,
    /// The text of the wait state, until that ends.
    waiting: Option<Value>,
    error: Option<ErrorCode>,
    /// Since the user last answered, and since the last command.
    steps: u32,
    silent_steps: u32,
    returned: Vec<Value>,
}

impl<'a> Machine<'a> {
    pub(crate) fn new(interpreter: &'a Interpreter, cx: &'a mut Cx, origin: Origin) -> Self {
        let modifiers: Vec<_> = cx
            .state()
            .modifiers
            .iter()
            .filter_map(|bytes| Tlv::read(&mut &bytes[..]).ok())
            .collect();
        let built_in = Handler::default();
        let defaults = built_in.modified(&modifiers, &built_in);
        let (page, unit, next, last_command, has_sent, temporary, history) = Default::default();
        let (is_in_history, waiting, error, steps, silent_steps, returned) = Default::default();
        let handler = Rc::new(defaults.clone());
        Self {
            interpreter,
            cx,
            origin,
            page,
            unit,
            next,
            last_command,
            has_sent,
            defaults,
            handler,
            temporary,
            history,
            is_in_history,
            waiting,
            error,
            steps,
            silent_steps,
            returned,
        }
    }

    /// Renders what the content of a Page Reference leads to, and returns the values of Exit.
    pub(crate) async fn follow_link(self, reference: &[u8]) -> Vec<Value> {
        self.run(Ok(Flow::Follow(Tlv::new(Tag::PAGE_REFERENCE, reference)))).await
    }

    pub(crate) async fn render_received(mut self, page: &[u8]) {
        let first = self.enter_received(page);
        self.run(first).await;
    }

    async fn run(mut self, mut flow: Result<Flow>) -> Vec<Value> {
        loop {
            flow = match flow {
                Ok(Flow::Quit) => break,
                Ok(_) if self.steps >= limits::STEPS => Err(ErrorCode::Execution),
                Ok(flow) => self.step(flow).await,
                Err(error) => Ok(self.report(error).await),
            };
        }
        set_waiting(self.cx, None).ok();
        self.returned
    }

    async fn step(&mut self, flow: Flow) -> Result<Flow> {
        if self.silent_steps >= limits::STEPS_PER_MORE_TIME {
            self.more_time().await;
        }
        self.count_steps(1);
        // §4.2: anything but another try ends a wait state.
        if !matches!(flow, Flow::Again | Flow::Result(..)) && self.waiting.take().is_some() {
            set_waiting(self.cx, None).ok();
        }
        match flow {
            Flow::Next => self.next_code().await,
            Flow::Again => match (self.waiting.take(), self.last_command) {
                (Some(text), _) => self.wait(text).await,
                (None, Some(place)) => {
                    self.next = place;
                    Ok(Flow::Next)
                }
                (None, None) => Ok(Flow::Quit),
            },
            Flow::Result(result, then) => Ok(match (self.handle(Some(result)).await?, then) {
                (Flow::Next, Some(reference)) => Flow::Follow(reference),
                (flow, _) => flow,
            }),
            Flow::Exception => Ok(match self.handle(None).await? {
                // There is nothing to go on with, or back to, and asking the handler again would not help.
                Flow::Next if self.is_at_end() => Flow::Quit,
                Flow::Back if self.previous().is_none() => Flow::Quit,
                flow => flow,
            }),
            Flow::Follow(reference) => self.follow(&reference).await,
            Flow::Enter(unit) => Ok(self.enter(self.page.clone(), unit)),
            // §7.1.8.3.2: with no history the action is ignored, which leaves none.
            Flow::Back if self.previous().is_none() => Ok(Flow::Exception),
            Flow::Back => self.go_back(),
            Flow::Quit => Ok(Flow::Quit),
        }
    }

    fn count_steps(&mut self, steps: usize) {
        self.steps += steps as u32;
        self.silent_steps += steps as u32;
    }

    /// One byte code can copy megabytes, so the budget has to count those as well.
    fn count_bytes(&mut self, len: usize) {
        self.count_steps(len / limits::BYTES_PER_STEP);
    }

    fn is_at_end(&self) -> bool {
        self.page
            .units
            .get(self.unit)
            .is_none_or(|unit| self.next >= unit.codes.len() && !self.chains())
    }

    fn chains(&self) -> bool {
        self.unit + 1 < self.page.units.len() && self.page.units[self.unit].chains
    }

    async fn next_code(&mut self) -> Result<Flow> {
        let (page, place) = (self.page.clone(), self.next);
        let Some(code) = page.units.get(self.unit).and_then(|unit| unit.codes.get(place)) else {
            return Ok(if self.chains() { Flow::Enter(self.unit + 1) } else { Flow::Exception });
        };
        self.next += 1;
        self.has_sent = false;
        // The handler has gone on after an Exit, so that one has not ended the dialogue.
        self.returned.clear();
        let flow = self.execute(code).await?;
        self.error = None;
        if self.has_sent {
            self.last_command = Some(place);
        }
        Ok(flow)
    }

    /// Tells the user of an error that stops the page.
    async fn report(&mut self, error: ErrorCode) -> Flow {
        self.error = Some(error);
        let text = Value::text(&alloc::format!("Error {:04X}: {error}", error as u16));
        let result = self.display(&text, commands::WAIT_FOR_USER).await;
        // The action may lead to the error again. The user can end that loop, and it ends without one.
        let ends = result == Ok(GeneralResult::QUIT) || self.steps >= limits::STEPS;
        if ends { Flow::Quit } else { Flow::Exception }
    }
}
