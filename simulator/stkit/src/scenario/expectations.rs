//! The lines that check. They look at the phone as it is, or at what the last action led to.

use std::fmt::Display;

use stkit_api::wire::Hex;
use stkit_api::wire::object::{Address, CommandResult, CommandType, GeneralResult};
use stkit_api::wire::sms::Body;
use stkit_handset::Activity;

use super::Player;
use super::word::{Word, word};
use crate::{Error, ErrorKind, Result};

#[rustfmt::skip]
pub(super) const WORDS: &[Word] = &[
    word("expect text TEXT", "The screen has this text, or this title", |p, a| {
        p.on_screen(p.phone.text() == a.text(0), format_args!("the text {:?}", a.text(0)))
    }),
    word("expect text containing TEXT", "The text on the screen has this in it", |p, a| {
        p.on_screen(p.phone.text().contains(a.text(0)), format_args!("a text with {:?} in it", a.text(0)))
    }),
    word("expect item TEXT", "The menu or list has this item", |p, a| {
        p.on_screen(p.phone.items().contains(&a.text(0)), format_args!("the item {:?}", a.text(0)))
    }),
    word("expect no item TEXT", "It has not", |p, a| {
        p.on_screen(!p.phone.items().contains(&a.text(0)), format_args!("no item {:?}", a.text(0)))
    }),
    word("expect items TEXT...", "It has just these items, in this order", |p, a| {
        p.on_screen(p.phone.items() == a.texts(), format_args!("the items {:?}", a.texts()))
    }),
    word("expect idle", "No dialogue is under way", |p, _| p.on_screen(p.phone.is_idle(), "no dialogue")),
    word("expect idle text TEXT", "The idle screen has this text", |p, a| p.same("the idle text", a.text(0), p.phone.idle_text())),
    word("expect call NUMBER", "A call with this number is under way", |p, a| {
        let number = Address::from(a.text(0));
        p.in_calls(p.phone.calls().iter().any(|call| call.number == number), format_args!("a call with {number}"))
    }),
    word("expect no call", "No call is", |p, _| p.in_calls(p.phone.calls().is_empty(), "no call")),
    word("expect browser URL", "The browser is at this page", |p, a| p.same("the page", a.text(0), p.phone.page().unwrap_or_default())),
    word("expect imsi DIGITS", "The phone last read this IMSI", |p, a| p.same("the IMSI", a.text(0), p.phone.imsi().unwrap_or_default())),
    word("expect timers COUNT", "This many timers are running", |p, a| {
        p.same("the count of running timers", usize::from(a.get::<u16>(0)?), p.phone.timers().len())
    }),
    word("expect timers held COUNT", "The applets have allocated this many at most", |p, a| {
        p.phone.emulated()?;
        p.at_most("timers", a.get(0)?, p.phone.timers_held())
    }),
    word("expect channels held COUNT", "They have this many channels open at most", |p, a| {
        p.at_most("channels", a.get(0)?, p.phone.channels().len())
    }),
    word("expect notice TEXT", "The last action showed this text in passing", |p, a| {
        p.happened(format_args!("the notice {:?}", a.text(0)), |seen| *seen == Activity::Notice(a.text(0).into()))
    }),
    word("expect sms NUMBER [TEXT]", "The last action sent a message to this number", |p, a| {
        let (to, text) = (Address::from(a.text(0)), a.texts().get(1).map(|&text| Body::Text(text.into())));
        p.happened(format_args!("an SMS to {to}{}", a.texts().get(1).map_or("".into(), |text| format!(": {text:?}"))), |seen| {
            matches!(seen, Activity::SmsSent(sms) if sms.to == to && text.as_ref().is_none_or(|text| *text == sms.content.body))
        })
    }),
    word("expect no sms", "It sent none", |p, _| {
        p.in_activity(!p.phone.activity().iter().any(|seen| matches!(seen, Activity::SmsSent(_))), "no SMS")
    }),
    word("expect inbox TEXT", "It put this text in the inbox", |p, a| {
        let text = Body::Text(a.text(0).into());
        p.happened(format_args!("{:?} in the inbox", a.text(0)), |seen| matches!(seen, Activity::SmsReceived(sms) if sms.content.body == text))
    }),
    word("expect acknowledgement [HEX]", "The card accepted a message, with this data", |p, a| {
        let wanted = a.hex(0)?;
        p.happened(format_args!("the card to accept the SMS with {:?}", Hex(&wanted)), |seen| {
            matches!(seen, Activity::SmsAcknowledged { accepted: true, data, .. } if *data == wanted)
        })
    }),
    word("expect ussd STRING", "The last action sent this USSD or SS string", |p, a| {
        p.happened(a.text(0), |seen| matches!(seen, Activity::Ussd(string, _) | Activity::Ss(string) if string == a.text(0)))
    }),
    word("expect barred NUMBER", "The card barred this number", |p, a| {
        let barred = Activity::Barred(Address::from(a.text(0)).to_string());
        p.happened(format_args!("the card to bar {}", a.text(0)), |seen| *seen == barred)
    }),
    word("expect command COMMAND", "The phone answered a proactive command of this type", |p, a| {
        let wanted: CommandType = a.get(0)?;
        p.happened(wanted, |seen| matches!(seen, Activity::Answered(command, _) if *command == wanted))
    }),
    word("expect result RESULT", "It answered one with this result, in hex", |p, a| {
        let (wanted, bytes): (CommandResult, _) = (a.get(0)?, a.hex(0)?);
        p.happened(format_args!("the result {wanted}"), |seen| {
            matches!(seen, Activity::Answered(_, result) if result.general == wanted.general && result.additional.starts_with(&bytes[1..]))
        })
    }),
    word("expect no rejection", "It found none beyond its profile, or malformed", |p, _| {
        let rejection = p.phone.activity().iter().find(|seen| is_rejection(seen));
        rejection.map_or(Ok(()), |seen| p.check(false, "no rejection", format_args!("that {seen}")))
    }),
    word("expect response HEX", "The last `apdu` got this data and status word", |p, a| p.same("the response", Hex(&a.hex(0)?), Hex(&p.response))),
    word("expect failure [TEXT]", "The card hid a failure, with this in its message", |p, a| {
        if p.phone.has_reader && p.failure.is_none() {
            return p.show(format!("not checked, since a card in a reader hides it: the failure {:?}\n", a.text(0)));
        }
        let failure = p.failure.as_ref().map(ToString::to_string);
        let holds = failure.as_ref().is_some_and(|failure| failure.contains(a.text(0)));
        p.check(holds, format_args!("a failure with {:?} in it", a.text(0)), failure.as_deref().unwrap_or("no failure"))
    }),
];

/// Whether the phone has refused a command for a reason that its sender could have known.
pub(crate) fn is_rejection(activity: &Activity) -> bool {
    use GeneralResult as R;
    let faults =
        [R::BEYOND_CAPABILITIES, R::TYPE_NOT_UNDERSTOOD, R::DATA_NOT_UNDERSTOOD, R::VALUES_MISSING];
    matches!(activity, Activity::Rejected(_, result, _) if faults.contains(&result.general))
}

impl Player<'_> {
    fn at_most(&self, what: &str, limit: u8, held: usize) -> Result<()> {
        self.check(held <= limit.into(), format_args!("at most {limit} {what} to be held"), held)
    }

    pub(super) fn check(
        &self,
        holds: bool,
        expected: impl Display,
        actual: impl Display,
    ) -> Result<()> {
        if holds {
            return Ok(());
        }
        let message = format!("expected {expected}, but found {actual}");
        Err(self.phone.explain(Error::new(ErrorKind::Expectation, message)))
    }

    pub(super) fn same<T: PartialEq + std::fmt::Debug>(
        &self,
        what: &str,
        expected: T,
        actual: T,
    ) -> Result<()> {
        self.check(
            expected == actual,
            format_args!("{what} to be {expected:?}"),
            format_args!("{actual:?}"),
        )
    }

    fn on_screen(&self, holds: bool, expected: impl Display) -> Result<()> {
        self.check(holds, expected, self.phone.screen())
    }

    fn in_calls(&self, holds: bool, expected: impl Display) -> Result<()> {
        let calls = self.phone.calls().iter().map(|call| format!("a call with {}", call.number));
        self.check(holds, expected, listed(calls, "no call"))
    }

    pub(super) fn happened(
        &self,
        expected: impl Display,
        is_it: impl Fn(&Activity) -> bool,
    ) -> Result<()> {
        self.in_activity(self.phone.activity().iter().any(is_it), expected)
    }

    pub(super) fn in_activity(&self, holds: bool, expected: impl Display) -> Result<()> {
        let activity = self.phone.activity();
        let last =
            activity[activity.len().saturating_sub(8)..].iter().map(|seen| format!("[{seen}]"));
        self.check(holds, expected, listed(last, "that nothing happened"))
    }
}

fn listed(items: impl Iterator<Item = String>, or_none: &str) -> String {
    items.reduce(|all, item| all + ", " + &item).unwrap_or_else(|| or_none.into())
}
