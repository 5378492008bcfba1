//! The explorer, on applets that each have one planted bug, and on some that only look as if they had.

mod bugs;
mod deep;
mod sound;

use stkit::explore::{Finding, FindingKind};
use stkit::{ErrorKind, Explorer, Phone};
use stkit_api::AnyApplet;
use stkit_api::prelude::*;

/// An applet with the menu entry "Go", and any events and quotas.
#[macro_export]
macro_rules! applet {
    ($state:ty, $events:expr, $(with $parameters:expr,)? |$event:pat_param, $cx:ident| $body:expr) => {{
        struct Planted;
        impl Applet for Planted {
            const NAME: &str = "planted";
            type State = $state;
            $(fn parameters(&self) -> InstallParameters { $parameters })?
            fn install(&self, cx: &mut Context<$state>) -> Result<()> {
                cx.registry().init_menu_entry("Go")?;
                cx.registry().set_event_list(&$events)
            }
            async fn process_toolkit(&self, $event: Event, $cx: &mut Context<$state>) -> Result<()> {
                $body
            }
        }
        stkit_api::AnyApplet::from(Planted)
    }};
}

async fn show<S>(cx: &mut Context<S>, text: &str) -> Result<()> {
    cx.send(DisplayText::new(text)).await
}

fn offers<S>(cx: &Context<S>, facility: Facility) -> bool {
    cx.profile().is_ok_and(|profile| profile.check(facility))
}

fn explorer(applet: &AnyApplet) -> Explorer<'static> {
    Explorer::with_applet(applet.clone()).budget(15_000)
}

/// The first finding of this kind has these lines, and they fail on a phone of their own.
#[track_caller]
fn assert_finds(
    applet: &AnyApplet,
    explorer: Explorer<'_>,
    kind: FindingKind,
    lines: &str,
) -> Finding {
    let report = explorer.run().unwrap();
    let finding = report.findings.iter().find(|finding| finding.kind == kind);
    let finding = finding.unwrap_or_else(|| panic!("no {kind} in\n{report}")).clone();
    assert_eq!(finding.scenario.lines().skip(1).collect::<Vec<_>>().join("; "), lines, "{finding}");
    let replay =
        Phone::with_applet(applet.clone()).and_then(|mut phone| phone.play(&finding.scenario));
    if !lines.ends_with("does not hold.") {
        assert_ne!(replay.unwrap_err().kind(), ErrorKind::Input);
    }
    finding
}

#[track_caller]
fn finds(applet: AnyApplet, kind: FindingKind, lines: &str) -> String {
    assert_finds(&applet, explorer(&applet), kind, lines).message
}
