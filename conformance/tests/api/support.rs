//! Ways to run a piece of a test inside an applet. Each fails unless that piece ran to its end.

use stkit_api::handler::{EnvelopeHandler, ProactiveResponseHandler};
use stkit_api::prelude::*;
use stkit_api::wire::apdu::Class;
use stkit_conformance::{Log, Probe, Terminal, hex};

/// An envelope of no known kind, for which an applet has all four handlers.
pub(crate) const ANY_ENVELOPE: &str = "EE 00";

pub(crate) const MORE_TIME: &str = "8103010200 82028182";

/// The code of a test's applet.
pub(crate) trait Body: AsyncFn(&mut Context<Vec<u32>>) -> Result<()> + 'static {}
impl<F: AsyncFn(&mut Context<Vec<u32>>) -> Result<()> + 'static> Body for F {}

/// Checks that a call fails with this reason of `ToolkitException`.
macro_rules! assert_fails {
    ($call:expr, $reason:ident) => {
        assert_eq!($call.err(), Some(Error::Toolkit(ToolkitError::$reason)))
    };
}
pub(crate) use assert_fails;

/// Installs an applet, and lets `drive` play the terminal of a SIM that has had no APDU yet.
pub(crate) fn run_unbooted(drive: impl FnOnce(&mut Terminal), body: impl Body) {
    const EVENTS: [Event; 7] = [
        Event::UnrecognizedEnvelope,
        Event::CallControl,
        Event::MtCall,
        Event::UnformattedSmsPpEnv,
        Event::FormattedSmsPpEnv,
        Event::UnformattedSmsCb,
        Event::FormattedSmsCb,
    ];
    let ends = Log::default();
    let ended = ends.clone();
    let applet = Probe::new(
        |cx| cx.registry().set_event_list(&EVENTS),
        async move |_, cx| body(cx).await.map(|()| ended.push(())),
    );
    let mut terminal = Terminal::new(Class::Sim);
    let parameters = InstallParameters::default().tar(Tar([0xB2, 0x00, 0x10]));
    terminal.install_with(applet, parameters).unwrap();
    drive(&mut terminal);
    drop(terminal);
    assert_eq!(ends.take().len(), 1, "the applet runs to its end, once");
}

/// The same, once the terminal has sent its profile.
pub(crate) fn run(drive: impl FnOnce(&mut Terminal), body: impl Body) {
    let boot_and_drive = |terminal: &mut Terminal| {
        terminal.boot();
        drive(terminal);
    };
    run_unbooted(boot_and_drive, body);
}

/// Runs an applet that neither sends nor posts.
pub(crate) fn in_applet(body: impl Body) {
    dialogue(&[], body);
}

/// Runs an applet that has to send these lists, and answers each with the objects beside it.
pub(crate) fn dialogue(steps: &[(&str, &str)], body: impl Body) {
    run(|terminal| play(terminal, steps), body);
}

/// The terminal's side of [`dialogue`].
pub(crate) fn play(terminal: &mut Terminal, steps: &[(&str, &str)]) {
    let status_before = |step: usize| match steps.get(step) {
        Some((list, _)) => format!("91 {:02X}", hex(&ber("D0", list)).len() % 256),
        None => "9000".into(),
    };
    terminal.envelope(ANY_ENVELOPE, &status_before(0));
    for (step, (list, objects)) in steps.iter().enumerate() {
        terminal.fetch(&ber("D0", list));
        let details = &list[.."8103010200".len()];
        terminal.respond(&format!("{details} 82028281 {objects}"), &status_before(step + 1));
    }
}

/// Hands `check` an envelope with this tag and list.
pub(crate) fn with_envelope(
    tag: &str,
    list: &str,
    check: impl Fn(&EnvelopeHandler) -> Result<()> + 'static,
) {
    run(
        |terminal| terminal.envelope(&ber(tag, list), "9000"),
        async move |cx| check(cx.envelope()?),
    );
}

/// Hands `check` a TERMINAL RESPONSE that has these objects after its details and devices.
pub(crate) fn with_response(
    objects: &str,
    check: impl Fn(&ProactiveResponseHandler) -> Result<()> + 'static,
) {
    dialogue(&[(MORE_TIME, objects)], async move |cx| {
        let mut handler = cx.proactive()?;
        handler.init(CommandType::MORE_TIME, 0, Device::TERMINAL);
        // A response that makes `send` fail can be read all the same.
        handler.send().await.ok();
        check(cx.proactive_response()?)
    });
}

/// A tag, a length and this value.
pub(crate) fn ber(tag: &str, value: &str) -> String {
    match hex(value).len() {
        len @ ..0x80 => format!("{tag} {len:02X} {value}"),
        len => format!("{tag} 81 {len:02X} {value}"),
    }
}
