//! Table 1 of GSM 03.19 §6.6: who is triggered, with which handlers, and when the card is busy.

mod bench;

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::sample::select;
use stkit_api::Event;
use stkit_api::wire::apdu::Class;
use stkit_conformance::property_config;

use bench::observed;
use {Cell::*, Event::*, Receivers::*};

#[derive(Clone, Copy, PartialEq)]
enum Cell {
    Y,
    N,
    /// The table's "Y/N": only when no proactive session is under way.
    IfIdle,
}

/// How many applets are triggered, of how many that are registered.
#[derive(Clone, Copy, PartialEq)]
enum Receivers {
    All,
    /// One of several, by TAR, item, timer, channel or service.
    Addressed,
    Sole,
}

/// Event, reply busy allowed, both proactive handlers, EnvelopeHandler, EnvelopeResponseHandler.
#[rustfmt::skip]
const TABLE_1: [(Event, Cell, Cell, Cell, Cell, Receivers); 29] = [
    (FormattedSmsPpEnv,        Y, Y,      Y, Y, Addressed),
    (FormattedSmsPpUpd,        N, Y,      Y, N, Addressed),
    (UnformattedSmsPpEnv,      Y, Y,      Y, Y, All),
    (UnformattedSmsPpUpd,      N, Y,      Y, N, All),
    (FormattedSmsCb,           Y, Y,      Y, N, Addressed),
    (UnformattedSmsCb,         Y, Y,      Y, N, All),
    (MenuSelection,            Y, Y,      Y, N, Addressed),
    (MenuSelectionHelpRequest, Y, Y,      Y, N, Addressed),
    (CallControl,              N, IfIdle, Y, Y, Sole),
    (MoSmsControl,             N, IfIdle, Y, Y, Sole),
    (TimerExpiration,          Y, Y,      Y, N, Addressed),
    (MtCall,                   Y, Y,      Y, N, All),
    (CallConnected,            Y, Y,      Y, N, All),
    (CallDisconnected,         Y, Y,      Y, N, All),
    (LocationStatus,           Y, Y,      Y, N, All),
    (UserActivity,             Y, Y,      Y, N, All),
    (IdleScreenAvailable,      Y, Y,      Y, N, All),
    (LanguageSelection,        Y, Y,      Y, N, All),
    (BrowserTermination,       Y, Y,      Y, N, All),
    (CardReaderStatus,         Y, Y,      Y, N, All),
    (DataAvailable,            Y, Y,      Y, N, Addressed),
    (ChannelStatus,            Y, Y,      Y, N, Addressed),
    (UnrecognizedEnvelope,     Y, Y,      Y, Y, All),
    (StatusCommand,            N, IfIdle, N, N, All),
    (ProfileDownload,          N, IfIdle, N, N, All),
    // These came with later releases.
    (FirstCommandAfterSelect,  N, N,      N, N, All),
    (AccessTechnologyChange,   Y, Y,      Y, N, All),
    (DisplayParametersChanged, Y, Y,      Y, N, All),
    (LocalConnection,          Y, Y,      Y, N, Addressed),
];

/// The card's state when the event comes. There is no session without a profile.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Moment {
    NoProfileYet,
    AfterReset,
    Idle,
    Pending(Sender),
    Outstanding(Sender),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Sender {
    Applet,
    Framework,
}

const MOMENTS: [Moment; 7] = [
    Moment::NoProfileYet,
    Moment::AfterReset,
    Moment::Idle,
    Moment::Pending(Sender::Applet),
    Moment::Pending(Sender::Framework),
    Moment::Outstanding(Sender::Applet),
    Moment::Outstanding(Sender::Framework),
];

/// What an applet does once it has looked at its handlers, if it has the one for that.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Deed {
    Nothing,
    /// Writes into its handlers, and neither posts nor sends.
    Scribble,
    Post,
    Send,
    PostAndSend,
}

const DEEDS: [Deed; 5] = [Deed::Nothing, Deed::Scribble, Deed::Post, Deed::Send, Deed::PostAndSend];

#[derive(Clone, Debug)]
struct Case {
    class: Class,
    event: Event,
    moment: Moment,
    /// In order of priority: its deed, and whether it allows nested delivery. An event that has an
    /// address is for the last.
    applets: Vec<(Deed, bool)>,
}

/// The handlers that an applet found on entry.
#[derive(Debug, PartialEq)]
struct Entry {
    applet: u8,
    proactive: bool,
    proactive_response: bool,
    envelope: bool,
    envelope_response: bool,
}

#[derive(Debug, Default, PartialEq)]
struct Outcome {
    busy: bool,
    entries: Vec<Entry>,
    /// An applet posts its number.
    posted: Option<u8>,
}

/// What the table and its notes lay down.
fn expected(case: &Case) -> Outcome {
    let &Case { event, moment, ref applets, .. } = case;
    let &(_, busy, proactive, envelope, response, receivers) =
        TABLE_1.iter().find(|row| row.0 == event).expect("each event has a row");
    let is_fresh = matches!(moment, Moment::NoProfileYet | Moment::AfterReset);
    let in_session = matches!(moment, Moment::Pending(_) | Moment::Outstanding(_));

    let all: Vec<_> = (1..).zip(applets).collect();
    let triggered = match (event, receivers) {
        // TRG-10 and RST-2.
        (FirstCommandAfterSelect, _) if !is_fresh => &[],
        (DataAvailable | ChannelStatus | LocalConnection, _) if is_fresh => &[],
        (_, All) => &all[..],
        (_, Addressed) => &all[all.len() - 1..],
        (_, Sole) => &all[..1],
    };
    let opted_in = triggered.iter().all(|(_, (_, allows_nested))| *allows_nested);
    if in_session && busy == Y && !opted_in {
        return Outcome { busy: true, ..Outcome::default() };
    }

    // AVL-4.
    let has_profile = !is_fresh || event == ProfileDownload;
    let may_send = has_profile
        && match proactive {
            // A Y gives way only to applets that have waived it, and to EF_SMS (AVL-2).
            Y => {
                !(in_session
                    && (opted_in || matches!(event, FormattedSmsPpUpd | UnformattedSmsPpUpd)))
            }
            IfIdle => !in_session,
            N => false,
        };
    let (mut outcome, mut may_post) = (Outcome::default(), response == Y);
    for &(applet, &(deed, _)) in triggered {
        outcome.entries.push(Entry {
            applet,
            proactive: may_send,
            proactive_response: may_send,
            envelope: envelope == Y,
            envelope_response: may_post,
        });
        // AVL-14.
        if may_post && matches!(deed, Deed::Post | Deed::PostAndSend) {
            (outcome.posted, may_post) = (Some(applet), false);
        }
        may_post &= !(may_send && matches!(deed, Deed::Send | Deed::PostAndSend));
    }
    outcome
}

#[test]
fn every_cell_holds_at_every_moment() {
    let mut unreached = BTreeSet::from_iter(Event::ALL.iter().copied());
    for (event, ..) in TABLE_1 {
        for (moment, first) in MOMENTS.into_iter().flat_map(|at| DEEDS.map(|deed| (at, deed))) {
            for (class, nested) in [Class::Sim, Class::Uicc]
                .into_iter()
                .flat_map(|class| [(class, false), (class, true)])
            {
                let applets = vec![(first, nested), (Deed::PostAndSend, nested)];
                let case = Case { class, event, moment, applets };
                let Some(outcome) = observed(&case) else { continue };
                assert_eq!(outcome, expected(&case), "{case:?}");
                if !outcome.entries.is_empty() {
                    unreached.remove(&event);
                }
            }
        }
    }
    assert_eq!(unreached, BTreeSet::new());
}

fn any_case() -> impl Strategy<Value = Case> {
    let applet = (select(&DEEDS), prop::bool::weighted(0.7));
    let classes = select(&[Class::Sim, Class::Uicc]);
    (classes, select(Event::ALL.to_vec()), select(&MOMENTS), prop::collection::vec(applet, 1..=7))
        .prop_map(|(class, event, moment, applets)| Case { class, event, moment, applets })
}

proptest! {
    #![proptest_config(property_config(1000))]

    #[test]
    fn the_table_holds_for_any_applets(case in any_case()) {
        prop_assert_eq!(observed(&case), Some(expected(&case)));
    }
}
