//! Call control: bars numbers by their start, and rewrites a leading `00` as `+`.
//!
//! Its own calls are controlled too. The terminal asks about them while the applet waits in `send`,
//! so the applet is entered a second time, and both triggerings change the one state.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

use alloc::{format, string::String, vec, vec::Vec};

use serde::{Deserialize, Serialize};
use stkit_api::prelude::*;
use stkit_api::wire::object::NumberType;

/// As many as one SELECT ITEM holds.
const MAX_PREFIXES: usize = 12;

/// Guards calls and short messages.
pub struct CallGuard;

/// What the applet keeps on the card.
#[derive(Clone, Serialize, Deserialize)]
pub struct Rules {
    prefixes: Vec<String>,
    barred: u32,
    placed: u32,
}

impl Default for Rules {
    fn default() -> Self {
        Self { prefixes: vec!["900".into()], barred: 0, placed: 0 }
    }
}

enum Ruling {
    Allow,
    Bar,
    Rewrite(Address),
}

impl Rules {
    fn judge(&mut self, number: &Address) -> Ruling {
        let international =
            number.digits.strip_prefix("00").filter(|_| number.kind == NumberType::UNKNOWN);
        // Rewriting must not be a way round a bar.
        let forms = [Some(number.digits.as_str()), international];
        if forms
            .iter()
            .flatten()
            .any(|form| self.prefixes.iter().any(|start| form.starts_with(start)))
        {
            self.barred = self.barred.saturating_add(1);
            return Ruling::Bar;
        }
        international.map_or(Ruling::Allow, |digits| {
            Ruling::Rewrite(Address { kind: NumberType::INTERNATIONAL, digits: digits.into() })
        })
    }
}

type Cx = Context<Rules>;

impl Applet for CallGuard {
    const NAME: &str = "call-guard";
    type State = Rules;

    fn install(&self, cx: &mut Cx) -> Result<()> {
        cx.registry().init_menu_entry("Call guard")?;
        cx.registry().set_event_list(&[Event::CallControl, Event::MoSmsControl])
    }

    async fn process_toolkit(&self, event: Event, cx: &mut Cx) -> Result<()> {
        match event {
            Event::CallControl => {
                let request: envelope::CallControl = cx.envelope()?.decode()?;
                // Supplementary services and USSD have no address, and are let through.
                let Some(number) = request.address else { return Ok(()) };
                control(cx, &number, |number| Verdict::modify().address(number))
            }
            Event::MoSmsControl => {
                let request: envelope::MoSmsControl = cx.envelope()?.decode()?;
                control(cx, &request.to, |to| Verdict::modify().address(request.centre).sms_to(to))
            }
            _ => menu(cx).await,
        }
    }
}

fn control(
    cx: &mut Cx,
    number: &Address,
    rewrite: impl FnOnce(Address) -> Verdict<'static>,
) -> Result<()> {
    match cx.state_mut().judge(number) {
        Ruling::Allow => Ok(()),
        Ruling::Bar => cx.answer(Verdict::bar().alpha("Barred by Call guard")),
        Ruling::Rewrite(number) => cx.answer(rewrite(number)),
    }
}

async fn menu(cx: &mut Cx) -> Result<()> {
    loop {
        let items = ["Bar numbers", "Lift a bar", "Make a call", "Statistics"];
        let done = match cx.send(SelectItem::new("Call guard", items)).await? {
            ItemId(1) => bar(cx).await,
            ItemId(2) => lift(cx).await,
            ItemId(3) => call(cx).await,
            _ => Ok(format!(
                "Tried from here: {}. Barred: {}.",
                cx.state().placed,
                cx.state().barred
            )),
        };
        if let Some(outcome) = done.or_back()? {
            return cx.send(DisplayText::new(outcome)).await;
        }
    }
}

async fn bar(cx: &mut Cx) -> Result<String> {
    if cx.state().prefixes.len() == MAX_PREFIXES {
        return Ok(format!("There is room for {MAX_PREFIXES} bars"));
    }
    let typed = cx.send(GetInput::new("Numbers that start with").digits().length(2..=12)).await?;
    let prefix = String::from(typed.strip_prefix('+').unwrap_or(&typed));
    let outcome = format!("Numbers that start with {prefix} are barred");
    if !cx.state().prefixes.contains(&prefix) {
        cx.state_mut().prefixes.push(prefix);
    }
    Ok(outcome)
}

async fn lift(cx: &mut Cx) -> Result<String> {
    let prefixes = cx.state().prefixes.clone();
    if prefixes.is_empty() {
        return Ok("Nothing is barred".into());
    }
    let chosen = prefixes.get(cx.send(SelectItem::new("Lift", &prefixes)).await?.index());
    cx.state_mut().prefixes.retain(|prefix| Some(prefix) != chosen);
    Ok("The bar is lifted".into())
}

async fn call(cx: &mut Cx) -> Result<String> {
    if !cx.profile()?.check(Facility::SET_UP_CALL) {
        return Ok("This phone lets the card make no calls".into());
    }
    let number = cx.send(GetInput::new("Number").digits().length(3..=20)).await?;
    cx.state_mut().placed = cx.state().placed.saturating_add(1);
    match cx.send(SetUpCall::new(&number)).await {
        Ok(()) => Ok("Connected".into()),
        Err(Error::Terminal(_) | Error::Encode(_)) => Ok("The call was not made".into()),
        Err(other) => Err(other),
    }
}
