//! A bench of scripted applets.
//!
//! An [`Actor`] notes each triggering, and does whatever the test has queued for it. To make one act
//! without an event, the bench sends it a *cue*: an unrecognised envelope with its name in it.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::ops::{Deref, DerefMut};
use std::{pin::Pin, rc::Rc};

use stkit_api::install::{Aid, MenuSlot};
pub(crate) use stkit_api::prelude::*;
use stkit_api::wire::Hex;
pub(crate) use stkit_api::wire::apdu::Class;
use stkit_api::{AnyApplet, ToolkitRegistry};
pub(crate) use stkit_conformance::{Log, Probe, Terminal, hex};
pub(crate) use stkit_framework::{AppletInfo, CardError, Fault, Forbidden, Observation, Unheard};

pub(crate) use crate::messages::*;
pub(crate) use crate::packets::TAR;

const CUE: u8 = 0xEE;

pub(crate) type Cx = Context<Vec<u32>>;
type Acting<'a> = Pin<Box<dyn Future<Output = Result<()>> + 'a>>;
type Script = Box<dyn FnOnce(&mut Cx) -> Acting<'_>>;

/// An installed applet. It fails the test if it is dropped with a script that has not run to its
/// end, so no assertion in a script can be skipped unnoticed.
pub(crate) struct Actor {
    pub aid: Aid,
    name: char,
    scripts: Rc<Scripts>,
}

#[derive(Default)]
struct Scripts {
    queue: RefCell<VecDeque<Script>>,
    unfinished: Cell<usize>,
}

impl Scripts {
    async fn run_next(&self, cx: &mut Cx) -> Result<()> {
        let Some(script) = self.queue.borrow_mut().pop_front() else { return Ok(()) };
        let result = script(cx).await;
        self.unfinished.update(|count| count - 1);
        result
    }
}

impl Actor {
    /// Queues a script. Each triggering takes one.
    pub(crate) fn will(&self, script: impl AsyncFnOnce(&mut Cx) -> Result<()> + 'static) {
        self.scripts.unfinished.update(|count| count + 1);
        self.scripts.queue.borrow_mut().push_back(Box::new(|cx| Box::pin(script(cx))));
    }

    /// Queues a script that sends this command, and is content with any general result.
    pub(crate) fn will_send(&self, command: &str) {
        let command = command.to_owned();
        self.will(async move |cx| send(cx, &command).await.map(drop));
    }

    /// Checks that one script has begun and not ended, and excuses it.
    #[track_caller]
    pub(crate) fn assert_cut_short(&self) {
        assert!(self.scripts.queue.borrow().is_empty(), "a script has not begun");
        assert_eq!(self.scripts.unfinished.take(), 1, "scripts that have not ended");
    }
}

impl Drop for Actor {
    fn drop(&mut self) {
        let is_done = self.scripts.unfinished.get() == 0;
        assert!(is_done || std::thread::panicking(), "a script of `{}` did not end", self.name);
    }
}

/// A [`Terminal`] whose card has actors on it.
pub(crate) struct Bench {
    terminal: Terminal,
    triggerings: Log<String>,
}

impl Bench {
    /// A bench for a rule that is the same in both classes.
    pub(crate) fn new() -> Self {
        Self::in_class(Class::Uicc)
    }

    pub(crate) fn in_class(class: Class) -> Self {
        Self { terminal: Terminal::new(class), triggerings: Log::default() }
    }

    pub(crate) fn in_both_classes(test: impl Fn(Self)) {
        Terminal::in_both_classes(|terminal| test(Self { terminal, triggerings: Log::default() }));
    }

    /// The one of two values that goes with the bench's class.
    pub(crate) fn by_class<'a>(&self, sim: &'a str, uicc: &'a str) -> &'a str {
        if self.class == Class::Sim { sim } else { uicc }
    }

    /// Installs an actor, which registers whatever `register` does.
    #[track_caller]
    pub(crate) fn actor_with<T>(
        &mut self,
        name: char,
        parameters: InstallParameters,
        register: impl Fn(ToolkitRegistry<'_>) -> Result<T> + 'static,
    ) -> Actor {
        let scripts = Rc::<Scripts>::default();
        let (its_scripts, triggerings) = (scripts.clone(), self.triggerings.clone());
        let probe = Probe::new(
            move |cx| {
                register(cx.registry())?;
                cx.registry().set_event(Event::UnrecognizedEnvelope)
            },
            async move |event, cx| {
                match cx.envelope().ok().filter(|envelope| envelope.envelope_tag().0 == CUE) {
                    Some(cue) if cue.bytes() != [name as u8] => return Ok(()),
                    Some(_) => {}
                    None => triggerings.push(format!("{name}:{}", event.number())),
                }
                its_scripts.run_next(cx).await
            },
        );
        Actor { aid: self.install_with(probe, parameters).expect("it installs"), name, scripts }
    }

    /// Installs an actor with these events.
    #[track_caller]
    pub(crate) fn actor<const N: usize>(&mut self, name: char, events: [Event; N]) -> Actor {
        self.actor_with(name, defaults(), move |registry| registry.set_event_list(&events))
    }

    /// Installs an actor with these menu entries, whose identifiers the card chooses.
    #[track_caller]
    pub(crate) fn menu_actor<const N: usize>(
        &mut self,
        name: char,
        entries: [impl Into<MenuEntry<'static>>; N],
    ) -> Actor {
        let entries = entries.map(Into::into);
        let parameters = defaults().menu_entries(N as u8).menu_text_len(255);
        self.actor_with(name, parameters, move |registry| {
            entries.iter().try_for_each(|entry| registry.init_menu_entry(entry.clone()).map(drop))
        })
    }

    /// Installs an actor that asks for polling.
    #[track_caller]
    pub(crate) fn polling_actor(&mut self, name: char, seconds: u64) -> Actor {
        self.actor_with(name, defaults(), move |registry| {
            registry.request_poll_interval(Duration::from_secs(seconds))
        })
    }

    /// Installs `a`, which [every envelope](every_envelope), STATUS and TERMINAL PROFILE trigger,
    /// and boots the card.
    #[track_caller]
    pub(crate) fn boot_with_listener_to_all(&mut self) -> Actor {
        let actor = self.actor_with('a', defaults().tar(TAR), |registry| {
            for number in
                [1, 2, 4, 6, 9, 10, 12, 13, 14, 15, 16, 17, 18, 20, 21, 22, 23, 24, 25, 26]
            {
                registry.set_event(Event::try_from(number)?)?;
            }
            registry.init_menu_entry(MenuEntry::new("A").help())?;
            registry.allocate_timer()?;
            registry.allocate_service_identifier()?;
            registry.request_poll_interval(Polling::System)
        });
        self.boot();
        self.assert_triggered("a:1");
        self.open(&actor, 1);
        self.exchange(&actor, &add_service(0), PERFORMED);
        actor
    }

    /// Checks who was triggered since the last check, and for which event: `"b:12 a:12"`.
    #[track_caller]
    pub(crate) fn assert_triggered(&self, expected: &str) {
        assert_eq!(self.triggerings.take().join(" "), expected);
    }

    /// Checks that an envelope ends in `90 00` and triggers these actors.
    #[track_caller]
    pub(crate) fn assert_delivers(&mut self, envelope: &str, triggered: &str) {
        self.envelope(envelope, "9000");
        self.assert_triggered(triggered);
    }

    /// Checks that an envelope ends in `90 00` and triggers nobody, for this reason.
    #[track_caller]
    pub(crate) fn assert_unheard(&mut self, envelope: &str, reason: Unheard) {
        self.observations.take();
        self.assert_delivers(envelope, "");
        assert_eq!(self.observations.take(), [Observation::Unheard(reason)]);
    }

    /// Has the actor run its next script, and checks how the cue is answered.
    #[track_caller]
    pub(crate) fn cue(&mut self, actor: &Actor, expected: &str) {
        self.envelope(&format!("{CUE:02X} 01 {:02X}", actor.name as u8), expected);
    }

    /// Has the actor run a script, and checks and performs all the commands that follow.
    #[track_caller]
    pub(crate) fn run(
        &mut self,
        actor: &Actor,
        script: impl AsyncFnOnce(&mut Cx) -> Result<()> + 'static,
        commands: &[&str],
    ) {
        actor.will(script);
        self.assert_commands_after(&[CUE, 1, actor.name as u8], commands);
    }

    /// Checks and performs the commands that the card has for the terminal at its next APDU.
    #[track_caller]
    pub(crate) fn assert_announces(&mut self, commands: &[&str]) {
        self.assert_commands_after(&[CUE, 0], commands);
    }

    /// Checks and performs the commands that follow a profile with every facility.
    #[track_caller]
    pub(crate) fn assert_boots_with(&mut self, commands: &[&str]) {
        assert_commands(&self.boot(), commands);
    }

    #[track_caller]
    fn assert_commands_after(&mut self, envelope: &[u8], commands: &[&str]) {
        let status = self.put(0xC2, envelope);
        assert_commands(&self.perform_all(status), commands);
    }

    /// Has the actor send a command, which is left pending.
    #[track_caller]
    pub(crate) fn start(&mut self, actor: &Actor, command: &str) {
        actor.will_send(command);
        self.cue(actor, &format!("91{:02X}", hex(command).len() as u8));
    }

    /// Sends the response to a command that has been fetched, and checks the status word.
    #[track_caller]
    pub(crate) fn answer(&mut self, command: &str, objects: &str, expected: &str) {
        self.respond(&format!("{} 82028281 {objects}", Hex(&list_of(command)[..5])), expected);
    }

    /// Fetches this command, answers "performed", and checks the status word.
    #[track_caller]
    pub(crate) fn perform(&mut self, command: &str, expected: &str) {
        self.fetch(command);
        self.answer(command, PERFORMED, expected);
    }

    /// A whole session: the actor sends a command, and the terminal answers with these objects.
    #[track_caller]
    pub(crate) fn exchange(&mut self, actor: &Actor, command: &str, objects: &str) {
        self.start(actor, command);
        self.fetch(command);
        self.answer(command, objects, "9000");
    }

    /// Has the actor open a channel, to which the terminal gives this identifier.
    #[track_caller]
    pub(crate) fn open(&mut self, actor: &Actor, channel: u8) {
        self.exchange(actor, OPEN_CHANNEL, &format!("830100 3802 8{channel}00"));
    }

    /// Checks that the filter keeps this command of the actor's from the terminal, and why.
    #[track_caller]
    pub(crate) fn assert_forbids(&mut self, actor: &Actor, command: &str, expected: Forbidden) {
        let command = command.to_owned();
        let script = async move |cx: &mut Cx| {
            fails_with(send(cx, &command).await, ToolkitError::CommandNotAllowed)
        };
        self.run(actor, script, &[]);
        self.assert_refused(expected);
    }

    /// Checks that the one failure since the last check is this refusal by the filter.
    #[track_caller]
    pub(crate) fn assert_refused(&self, expected: Forbidden) {
        match &self.take_observed_failures()[..] {
            [Observation::Refused { reason, .. }] => assert_eq!(*reason, expected),
            other => panic!("expected one refusal, found {other:?}"),
        }
    }

    /// Checks that the one failure since the last check is this fault of an applet.
    #[track_caller]
    pub(crate) fn assert_failed(&self, expected: Fault) {
        match &self.take_observed_failures()[..] {
            [Observation::Failed { fault, .. }] => assert_eq!(*fault, expected),
            other => panic!("expected one fault, found {other:?}"),
        }
    }

    fn take_observed_failures(&self) -> Vec<Observation> {
        self.take_failures();
        self.observations.take().into_iter().filter(Observation::is_failure).collect()
    }

    /// The actor's entry in the registry.
    #[track_caller]
    pub(crate) fn info(&self, actor: &Actor) -> AppletInfo {
        self.card.applets().into_iter().find(|info| info.aid == actor.aid).expect("it is installed")
    }
}

/// Through `DerefMut`, the arguments of these two could not use the bench.
impl Bench {
    #[track_caller]
    pub(crate) fn apdu(&mut self, apdu: &str, expected: &str) {
        self.terminal.apdu(apdu, expected);
    }

    #[track_caller]
    pub(crate) fn envelope(&mut self, envelope: &str, expected: &str) {
        self.terminal.envelope(envelope, expected);
    }
}

impl Deref for Bench {
    type Target = Terminal;

    fn deref(&self) -> &Terminal {
        &self.terminal
    }
}

impl DerefMut for Bench {
    fn deref_mut(&mut self) -> &mut Terminal {
        &mut self.terminal
    }
}

#[track_caller]
fn assert_commands(sent: &[Vec<u8>], expected: &[&str]) {
    let sent: Vec<_> = sent.iter().map(|command| Hex(command).to_string()).collect();
    let expected: Vec<_> = expected.iter().map(|command| Hex(&hex(command)).to_string()).collect();
    assert_eq!(sent, expected);
}

/// A booted card whose two applets a short message triggers, in this order.
pub(crate) fn two_readers() -> (Bench, Actor, Actor) {
    let mut bench = Bench::new();
    let [second, first] = ['b', 'a'].map(|name| bench.actor(name, [Event::UnformattedSmsPpEnv]));
    bench.boot();
    (bench, first, second)
}

/// The default install parameters.
pub(crate) fn defaults() -> InstallParameters {
    InstallParameters::default()
}

/// Install parameters with these menu slots, each a position and an item identifier.
pub(crate) fn slots(slots: &[(u8, u8)]) -> InstallParameters {
    let slots = slots.iter().map(|&(position, id)| MenuSlot { position, id: ItemId(id) });
    defaults().menu(slots.collect::<Vec<_>>())
}

/// An applet that does nothing but install itself in this way.
pub(crate) fn installer(install: impl Fn(&mut Cx) -> Result<()> + 'static) -> AnyApplet {
    Probe::new(install, async |_, _| Ok(())).into()
}

/// Sends a command that is written in hex, with its tag and length.
pub(crate) async fn send(cx: &mut Cx, command: &str) -> Result<GeneralResult> {
    let mut handler = cx.proactive()?;
    handler.clear();
    handler.append_array(&list_of(command))?;
    handler.send().await
}

/// Posts a response that is written in hex.
pub(crate) fn post(cx: &mut Cx, acknowledgement: Acknowledgement, data: &str) -> Result<()> {
    let mut handler = cx.envelope_response()?;
    handler.append_array(&hex(data))?;
    handler.post(acknowledgement);
    Ok(())
}

/// Checks that a call failed for this reason. It returns `Ok`, so that it can end a script.
#[track_caller]
pub(crate) fn fails_with<T>(result: Result<T>, expected: ToolkitError) -> Result<()> {
    assert_eq!(result.err(), Some(expected.into()));
    Ok(())
}

/// Checks which handlers there are, in the order of Table 1: the two proactive ones, the envelope
/// and its response. `"YYN"` is the row of a menu selection.
#[track_caller]
pub(crate) fn has_handlers(cx: &mut Cx, expected: &str) -> Result<()> {
    fn mark<T>(handler: Result<T>) -> char {
        match handler {
            Ok(_) => 'Y',
            Err(error) if error == ToolkitError::HandlerNotAvailable => 'N',
            Err(_) => '?',
        }
    }
    let row = [mark(cx.proactive()), mark(cx.envelope()), mark(cx.envelope_response())];
    assert_eq!(mark(cx.proactive_response()), row[0], "the proactive handlers go together");
    assert_eq!(String::from_iter(row), expected);
    Ok(())
}
