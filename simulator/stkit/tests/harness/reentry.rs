//! An applet's own call comes back to it as call control, while it waits in `send`.

use stkit::Phone;
use stkit::api::prelude::*;
use stkit::api::wire::apdu::Class;

use crate::support::{assert_has, traced};

/// Notes each step in its state, and sends its own call elsewhere.
struct Caller;

impl Applet for Caller {
    const NAME: &str = "caller";
    type State = Vec<String>;

    fn install(&self, cx: &mut Context<Self::State>) -> Result<()> {
        cx.registry().init_menu_entry("Call")?;
        cx.registry().set_event(Event::CallControl)
    }

    async fn process_toolkit(&self, event: Event, cx: &mut Context<Self::State>) -> Result<()> {
        if event == Event::CallControl {
            let note = format!("control sees {}", cx.state().len());
            cx.state_mut().push(note);
            return cx.answer(Verdict::modify().address("5550199"));
        }
        cx.state_mut().push("before".into());
        cx.send(SetUpCall::new("5550100")).await?;
        let note = format!("after sees {}", cx.state().len());
        cx.state_mut().push(note);
        Ok(())
    }
}

#[test]
fn both_triggerings_change_the_one_state() -> stkit::Result<()> {
    for class in [Class::Sim, Class::Uicc] {
        let (mut phone, trace) = traced(Phone::builder().applet(Caller).class(class))?;
        phone.select("Call")?;
        assert_eq!(phone.state::<Caller>()?, ["before"]);

        phone.yes()?;
        assert_has(&trace.text(), ", in the middle of a proactive session");
        assert_eq!(phone.calls()[0].number.to_string(), "5550199");

        phone.restart()?;
        assert_eq!(phone.state::<Caller>()?, ["before", "control sees 1", "after sees 2"]);
    }
    Ok(())
}
