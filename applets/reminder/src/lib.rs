//! Reminders: any number of them on one timer, and state that outlasts a reset.
//!
//! A terminal's timer runs for a day at most and stops when the phone is switched off. So the
//! applet keeps the time at which each reminder is due, and sets the timer anew from the clock.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

use alloc::{format, string::String, vec::Vec};

use serde::{Deserialize, Serialize};
use stkit_api::prelude::*;
use stkit_api::wire::object::TimerValue;

/// As many, and as long, as one SELECT ITEM holds.
const MAX_REMINDERS: usize = 5;
const MAX_TEXT: u8 = 20;
/// How soon a reminder comes back that the user has not seen.
const SNOOZE: Duration = Duration::from_secs(300);

/// Reminds the user of things.
pub struct Reminder;

/// What the applet keeps on the card.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Agenda {
    timer: TimerId,
    /// The earliest comes first.
    notes: Vec<Note>,
}

#[derive(Clone, Serialize, Deserialize)]
struct Note {
    due: Duration,
    text: String,
}

impl Agenda {
    fn add(&mut self, note: Note) {
        self.notes.insert(self.notes.partition_point(|other| other.due <= note.due), note);
    }
}

type Cx = Context<Agenda>;

impl Applet for Reminder {
    const NAME: &str = "reminder";
    type State = Agenda;

    fn install(&self, cx: &mut Cx) -> Result<()> {
        cx.registry().init_menu_entry("Reminder")?;
        cx.registry().set_event(Event::ProfileDownload)?;
        cx.state_mut().timer = cx.registry().allocate_timer()?;
        Ok(())
    }

    async fn process_toolkit(&self, event: Event, cx: &mut Cx) -> Result<()> {
        let profile = cx.profile()?;
        let needs = [Facility::TIMER_START_STOP, Facility::LOCAL_DATE_TIME, Facility::DISPLAY_TEXT];
        let can_run = needs.into_iter().all(|facility| profile.check(facility));
        let done = match event {
            Event::MenuSelection if can_run => menu(cx).await,
            Event::MenuSelection => cx.send(DisplayText::new("This phone has no timers")).await,
            Event::TimerExpiration => remind(cx).await,
            // The profile can come in the middle of a session, where nothing can be sent.
            _ if can_run && cx.proactive().is_ok() => set_timer(cx).await,
            _ => Ok(()),
        };
        match done {
            // The notes stay. The next start of the phone, or the next new one, sets the timer again.
            Err(Error::Terminal(_)) => cx
                .send(DisplayText::new("The phone failed. Reminders may be late."))
                .await
                .or(Ok(())),
            other => other,
        }
    }
}

async fn menu(cx: &mut Cx) -> Result<()> {
    loop {
        let done = match cx.send(SelectItem::new("Reminder", ["New", "Cancel one"])).await? {
            ItemId(1) => add(cx).await,
            _ => cancel(cx).await,
        };
        if let Some(outcome) = done.or_back()? {
            return cx.send(DisplayText::new(outcome)).await;
        }
    }
}

async fn add(cx: &mut Cx) -> Result<String> {
    if cx.state().notes.len() == MAX_REMINDERS {
        return Ok(format!("There is room for {MAX_REMINDERS} reminders"));
    }
    let text = cx.send(GetInput::new("Remind you of what?").length(1..=MAX_TEXT)).await?;
    let minutes = cx.send(GetInput::new("In how many minutes?").digits().length(1..=5)).await?;
    let Ok(minutes @ 1..) = minutes.parse::<u64>() else {
        return Ok("That is no number of minutes".into());
    };
    let due = now(cx).await? + Duration::from_secs(60 * minutes);
    cx.state_mut().add(Note { due, text });
    set_timer(cx).await?;
    Ok(format!("Set for {minutes} min from now"))
}

async fn cancel(cx: &mut Cx) -> Result<String> {
    let texts: Vec<_> = cx.state().notes.iter().map(|note| note.text.clone()).collect();
    if texts.is_empty() {
        return Ok("There are no reminders".into());
    }
    let index = cx.send(SelectItem::new("Cancel", texts)).await?.index();
    let notes = &mut cx.state_mut().notes;
    if index < notes.len() {
        notes.remove(index);
    }
    // The timer may run on: it finds nothing due, and is set again.
    Ok("Cancelled".into())
}

async fn remind(cx: &mut Cx) -> Result<()> {
    let now = now(cx).await?;
    while let Some(note) = cx.state().notes.first().filter(|note| note.due <= now).cloned() {
        // It is removed only afterwards, so that a reset meanwhile does not lose it.
        let shown = cx.send(DisplayText::new(&note.text).high_priority()).await;
        cx.state_mut().notes.remove(0);
        if matches!(shown, Err(Error::Timeout | Error::Terminal(_))) {
            cx.state_mut().add(Note { due: now + SNOOZE, ..note });
        }
    }
    set_timer(cx).await
}

async fn set_timer(cx: &mut Cx) -> Result<()> {
    let Some(due) = cx.state().notes.first().map(|note| note.due) else { return Ok(()) };
    let delay = due.saturating_sub(now(cx).await?).clamp(Duration::from_secs(1), TimerValue::MAX);
    cx.send(TimerManagement::start(cx.state().timer, delay)).await.map(drop)
}

async fn now(cx: &mut Cx) -> Result<Duration> {
    Ok(cx.send(ProvideLocalInformation::date_time()).await?.since_2000())
}
