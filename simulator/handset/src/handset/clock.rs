//! Virtual time: timers, polling, and the user's patience.

use std::collections::BTreeMap;
use std::time::Duration;

use stkit_api::wire::command::{TimerAction, TimerManagement};
use stkit_api::wire::envelope::TimerExpiration;
use stkit_api::wire::object::{GeneralResult, Interval, TimerId, TimerValue};

use super::Handset;
use super::perform::{Outcome, performed, reject};
use crate::{Error, Result};

const MAX_WAIT: Duration = Duration::from_secs(366 * 24 * 3600);
/// A wait may take as many steps as this many other actions.
const ACTIONS_IN_WAIT: u64 = 100;
const MIN_POLL_INTERVAL: Duration = Duration::from_secs(1);

/// Something that is due at a time, and how long it had to run.
#[derive(Clone, Copy)]
struct Alarm {
    due: Duration,
    period: Duration,
}

#[derive(Default)]
pub(super) struct Schedule {
    timers: BTreeMap<TimerId, Alarm>,
    poll: Option<Alarm>,
}

/// Things that are due at the same time happen in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Due {
    Question,
    Sustained,
    Timer(TimerId),
    Poll,
    /// A link is tried again, or stops waiting for the card.
    Link,
}

impl Handset {
    /// The virtual time since the handset was made.
    pub fn now(&self) -> Duration {
        self.link.now
    }

    /// The timers that are running, and how long each has left.
    pub fn timers(&self) -> Vec<(TimerId, Duration)> {
        let timers = self.session.schedule.timers.iter();
        timers.map(|(&id, alarm)| (id, alarm.due - self.link.now)).collect()
    }

    /// How often the handset sends STATUS, if the card has asked for that.
    pub fn poll_interval(&self) -> Option<Duration> {
        self.session.schedule.poll.map(|alarm| alarm.period)
    }

    /// Lets up to 366 days pass, at once. Timers, polls and timeouts happen in their order.
    pub fn wait(&mut self, time: Duration) -> Result<()> {
        if time > MAX_WAIT {
            return Err(Error::Limit("one wait is 366 days at most".into()));
        }
        let (end, start) = (self.link.now + time, self.steps);
        let limit = ACTIONS_IN_WAIT * u64::from(self.settings.step_limit);
        while let Some((at, due)) = self.next_due().filter(|&(at, _)| at <= end) {
            if self.steps - start >= limit {
                return Err(Error::Limit(format!(
                    "this wait has led to {limit} commands, envelopes and polls; wait in shorter parts"
                )));
            }
            self.link.now = at;
            self.fire(due)?;
            self.settle()?;
        }
        self.link.now = end;
        Ok(())
    }

    fn next_due(&self) -> Option<(Duration, Due)> {
        let Schedule { timers, poll } = &self.session.schedule;
        let question = self.session.question.as_ref().map(|asked| (asked.deadline, Due::Question));
        let timers = timers.iter().map(|(&id, alarm)| (alarm.due, Due::Timer(id)));
        let sustained = self.session.sustained.as_ref().and_then(|text| text.deadline);
        let sustained = sustained.map(|deadline| (deadline, Due::Sustained));
        let poll = poll.map(|alarm| (alarm.due, Due::Poll));
        let links = self
            .next_attempt()
            .into_iter()
            .chain(self.nearby.next_deadline())
            .map(|at| (at, Due::Link));
        timers.chain(question).chain(sustained).chain(poll).chain(links).min()
    }

    fn fire(&mut self, due: Due) -> Result<()> {
        match due {
            Due::Question => {
                self.session.question.take().map_or(Ok(()), |asked| self.give_up(asked))
            }
            Due::Sustained => {
                self.session.sustained = None;
                Ok(())
            }
            Due::Timer(timer) => {
                let ran = self.session.schedule.timers.remove(&timer).map(|alarm| alarm.period);
                let mut expiry = TimerExpiration::default();
                (expiry.timer, expiry.elapsed) = (timer, TimerValue(ran.unwrap_or_default()));
                self.queue(expiry);
                Ok(())
            }
            Due::Link => {
                self.nearby.expire(self.link.now);
                Ok(())
            }
            Due::Poll => {
                self.session.schedule.poll = self.poll_interval().map(|period| self.alarm(period));
                self.send_status()
            }
        }
    }

    fn alarm(&self, period: Duration) -> Alarm {
        Alarm { due: self.link.now + period, period }
    }

    /// TS 102 223 §6.4.6: the response has the interval that the terminal will use.
    pub(super) fn set_polling(&mut self, interval: Option<Interval>) -> Outcome {
        let granted = interval.map(|wish| match wish.duration {
            duration if duration < MIN_POLL_INTERVAL => MIN_POLL_INTERVAL.into(),
            _ => wish,
        });
        self.session.schedule.poll = granted.map(|interval| self.alarm(interval.duration));
        Ok(granted.map_or_else(performed, |interval| performed().duration(interval)))
    }

    /// TS 102 223 §6.4.21.
    pub(super) fn manage_timer(&mut self, command: &TimerManagement) -> Outcome {
        let (id, value) = (command.timer, command.value.unwrap_or_default().0);
        let alarm = self.alarm(value);
        let timers = &mut self.session.schedule.timers;
        let running = match command.action {
            TimerAction::START if value.is_zero() || value > TimerValue::MAX => {
                return reject(
                    GeneralResult::DATA_NOT_UNDERSTOOD,
                    "a timer runs for 1 second to 24 hours",
                );
            }
            TimerAction::START => {
                timers.insert(id, alarm);
                return Ok(performed().timer(id));
            }
            TimerAction::STOP => timers.remove(&id),
            TimerAction::READ => timers.get(&id).copied(),
            _ => return reject(GeneralResult::DATA_NOT_UNDERSTOOD, "the qualifier is reserved"),
        };
        match running {
            Some(alarm) => Ok(performed().timer(id).timer_value(alarm.due - self.link.now)),
            None => reject(GeneralResult::TIMER_STATE, format!("timer {id} is not running")),
        }
    }
}
