//! What can happen next. A move is one scenario line, or a few.

use std::collections::BTreeMap;
use std::net::{Ipv4Addr, SocketAddr};

use stkit_api::Event;
use stkit_api::wire::command::{OpenChannel, ProactiveCommand};
use stkit_api::wire::object::{CommandType, Link, Protocol};
use stkit_framework::AppletInfo;
use stkit_handset::{Characters, InputRules, Prompt};

use super::results;
use super::trial::Trial;
use crate::scenario::{item_name, quoted};
use crate::view;

/// The most bytes of text that a TERMINAL RESPONSE holds.
const MAX_TYPED: usize = 239;
/// The most characters of a USSD answer: 160 bytes, packed.
const MAX_USSD: usize = 182;
/// A longer wait for a timer is left out, since each poll is work.
const MAX_POLLS: u32 = 2000;
const DEVICE: &str = "02:00:00:00:00:09";

/// What brings each event about, the most ordinary first. `TAR` and `SERVICE` are the applet's, and
/// `LONG` is data for several messages.
const TRIGGERS: &[(Event, &[&str])] = &[
    (
        Event::FormattedSmsPpEnv,
        &[
            "secured text TAR Hello",
            "secured text TAR \"\"",
            "secured text TAR \"Ж€😀\"",
            "secured sms TAR LONG",
        ],
    ),
    (Event::FormattedSmsPpUpd, &["secured record TAR 01", "secured record TAR \"\""]),
    (Event::FormattedSmsCb, &["secured broadcast TAR 01", "secured broadcast TAR \"\""]),
    (
        Event::UnformattedSmsPpEnv,
        &["download sms 48656C6C6F", "download sms \"\"", "download sms LONG"],
    ),
    (Event::UnformattedSmsPpUpd, &["store sms 48656C6C6F", "store sms \"\""]),
    (Event::UnformattedSmsCb, &["broadcast 1 01"]),
    (
        Event::CallControl,
        &["dial 5550100", "dial 1", "dial +12345678901234567890", "dial *100#", "dial *#21#"],
    ),
    (Event::MoSmsControl, &["send sms 5550100 Hello", "send sms +12345678901234567890 Hello"]),
    (Event::MtCall, &["incoming call 5550100", "incoming call +12345678901234567890"]),
    (Event::CallConnected, &["dial 5550100"]),
    (Event::CallDisconnected, &["dial 5550100\ndrop call"]),
    (
        Event::LocationStatus,
        &[
            "move to 262-01",
            "move to 310-260",
            "move to 001-01 2 2",
            "service limited",
            "service none",
        ],
    ),
    (Event::UserActivity, &["touch"]),
    (Event::CardReaderStatus, &["insert card", "insert card\nremove card"]),
    (Event::StatusCommand, &["poll"]),
    (Event::LanguageSelection, &["language de"]),
    (Event::AccessTechnologyChange, &["technology UTRAN", "technology NR"]),
    (Event::DisplayParametersChanged, &["envelope D60C 99010C 82028281 C003020A00"]),
    (Event::LocalConnection, &["device add DEVICE Peer\ndevice connect DEVICE SERVICE"]),
    (Event::UnrecognizedEnvelope, &["apdu 80C2000006DF0482028281", "apdu A0C2000006DF0482028281"]),
];

/// What a user does who wants to get on.
pub(super) fn answers(trial: &Trial<'_>) -> Vec<String> {
    match &trial.phone().screen().prompt {
        Prompt::Menu | Prompt::List(_) => {
            items(trial).iter().map(|item| format!("select {item}")).collect()
        }
        Prompt::Text => vec!["ok".into()],
        Prompt::Input(rules) => {
            let mut texts: Vec<_> =
                trial.explorer.inputs.iter().cloned().chain(boundaries(rules)).collect();
            texts.retain(|text| rules.check(text).is_ok());
            unique(texts.iter().map(|text| format!("input {}", quoted(text))))
        }
        _ => vec!["yes".into(), "no".into()],
    }
}

/// Going back, and asking for help.
pub(super) fn detours(trial: &Trial<'_>) -> Vec<String> {
    let screen = trial.phone().screen();
    let help = match (screen.has_help, &screen.prompt) {
        (false, _) => Vec::new(),
        (true, Prompt::Menu | Prompt::List(_)) => {
            items(trial).iter().map(|item| format!("ask help {item}")).collect()
        }
        (true, _) => vec!["ask help".into()],
    };
    (!trial.phone().is_idle()).then(|| "back".into()).into_iter().chain(help).collect()
}

/// The other ways for a question to end.
pub(super) fn mishaps(trial: &Trial<'_>) -> Vec<String> {
    let endings = ["quit", "timeout", "abandon"].into_iter().filter(|_| !trial.phone().is_idle());
    endings.chain(["reset"]).map(String::from).collect()
}

/// The items on the screen. Of the card's menu, only those of the applets that the path is about.
fn items(trial: &Trial<'_>) -> Vec<String> {
    let screen = trial.phone().screen();
    let own: Option<Vec<_>> = (screen.prompt == Prompt::Menu).then(|| {
        applets(trial, false)
            .into_iter()
            .flat_map(|applet| applet.menu)
            .map(|entry| entry.id)
            .collect()
    });
    let is_own =
        |index: &usize| own.as_ref().is_none_or(|own| own.contains(&screen.items[*index].id));
    (0..screen.items.len()).filter(is_own).map(|index| item_name(screen, index)).collect()
}

fn applets(trial: &Trial<'_>, wants_all: bool) -> Vec<AppletInfo> {
    let (mut applets, watch) = (trial.phone().card().applets(), trial.watch());
    applets.retain(|applet| {
        wants_all || watch.applets.is_empty() || watch.applets.contains(&*applet.name)
    });
    applets
}

/// The default, a plain answer, and then the shortest, the longest and the oddest.
fn boundaries(rules: &InputRules) -> Vec<String> {
    let (min, max) = (usize::from(rules.min), usize::from(rules.max));
    let of = |pattern: &str, len: usize| {
        let is_wide = rules.characters == Characters::Ucs2 || pattern == "€";
        pattern.chars().cycle().take(len.min(MAX_TYPED / (1 + usize::from(is_wide)))).collect()
    };
    let (plain, short) = (min.max(3).min(max), min.max(1));
    let texts = match rules.characters {
        Characters::Digits => vec![
            of("1234567890", plain),
            of("1", min),
            of("0", short),
            of("9", max),
            of("*#", short),
            of("+1", short),
        ],
        _ => vec![
            of("Xyz", plain),
            of("1", min),
            of(" ", short),
            of("W", max),
            of("€", max),
            of("é", max),
            of("Ж", max),
        ],
    };
    Some(rules.default.clone())
        .filter(|default| !default.is_empty())
        .into_iter()
        .chain(texts)
        .collect()
}

/// What the applets of the path have registered for, or with `wants_all` any applet. In mid-session,
/// each event comes in one form only.
pub(super) fn events(trial: &Trial<'_>, wants_all: bool) -> Vec<String> {
    let forms = if trial.phone().is_idle() { usize::MAX } else { 1 };
    let mut lines = trial.explorer.actions.clone();
    for applet in applets(trial, wants_all) {
        let triggers = TRIGGERS.iter().filter(|(event, _)| applet.events.contains(event));
        for line in triggers.flat_map(|(_, lines)| lines.iter().take(forms)) {
            let line = line.replace("LONG", &"FF".repeat(150)).replace("DEVICE", DEVICE);
            lines.extend(match () {
                () if line.contains("TAR") => applet
                    .parameters
                    .tars
                    .iter()
                    .map(|tar| line.replace("TAR", &tar.to_string()))
                    .collect(),
                () if line.contains("SERVICE") => applet
                    .services
                    .iter()
                    .map(|id| line.replace("SERVICE", &id.0.to_string()))
                    .collect(),
                () => vec![line],
            });
        }
    }
    unique(lines.into_iter().chain(surroundings(trial)))
}

/// What goes on by itself: calls, the browser, timers, and the far ends of channels.
fn surroundings(trial: &Trial<'_>) -> Vec<String> {
    let phone = trial.phone();
    let has_link = |link| trial.channels_in(link) > 0;
    let mut lines = Vec::from_iter(next_expiry(trial));
    let mut add = |is_possible: bool, more: &[&str]| {
        lines.extend(more.iter().filter(|_| is_possible).map(|&line| line.into()))
    };
    add(!phone.calls().is_empty(), &["answer", "hang up"]);
    add(phone.page().is_some(), &["close browser"]);
    let long = format!("peer send hex {}", "FF".repeat(300));
    add(
        has_link(Link::ESTABLISHED),
        &[r#"peer send "GET / HTTP/1.0\r\n\r\n""#, "peer send hex 00", &long, "peer close"],
    );
    if has_link(Link::LISTEN) {
        let watch = trial.watch();
        let servers = watch.commands.iter().filter_map(|(_, bytes)| match decoded(bytes)? {
            ProactiveCommand::OpenChannel(open) => {
                open.transport.filter(|level| level.protocol == Protocol::TCP_SERVER)
            }
            _ => None,
        });
        lines.extend(servers.map(|level| format!("peer connect {}", level.port)));
    }
    lines
}

/// The wait after which the next timer runs out.
pub(super) fn next_expiry(trial: &Trial<'_>) -> Option<String> {
    let left = trial.phone().timers().into_iter().map(|(_, left)| left).min()?;
    let is_cheap =
        trial.phone().poll_interval().is_none_or(|interval| left <= interval * MAX_POLLS);
    is_cheap.then(|| format!("wait {}", view::duration(left)))
}

/// Lines to put in front of a move, so that the commands that it has led to end otherwise.
#[derive(Default)]
pub(super) struct Variants {
    /// Each gives a command somebody to talk to.
    pub partners: Vec<String>,
    /// Each gives a command one result. `true` marks a rare one.
    pub results: Vec<(String, bool)>,
}

pub(super) fn variants(commands: &[(CommandType, Vec<u8>)]) -> Variants {
    let (mut variants, mut counts) = (Variants::default(), BTreeMap::new());
    for (command, bytes) in commands {
        let earlier: &mut usize = counts.entry(*command).or_default();
        // A loop's third round is much like its second.
        if let Some(force) = force(*command).filter(|_| *earlier < 2) {
            let line =
                |result| format!("{}{force}{result}", format!("{force}00\n").repeat(*earlier));
            variants.results.extend(results::usual(*command).map(|result| (line(result), false)));
            variants.results.extend(results::RARE.iter().map(|result| (line(result), true)));
            if let Some(ProactiveCommand::SendUssd(ussd)) = decoded(bytes) {
                let answer =
                    |len| format!("set ussd {} \"{}\"", quoted(&ussd.string.text), "W".repeat(len));
                variants.results.extend([0, MAX_USSD].map(|len| (answer(len), false)));
            }
            variants.partners.extend(decoded(bytes).and_then(partner));
        }
        *earlier += 1;
    }
    variants
}

/// The start of the line that gives a command its result.
pub(super) fn force(command: CommandType) -> Option<String> {
    Some(format!("force for {} ", command.name()?.to_lowercase().replace(' ', "-")))
}

fn decoded(bytes: &[u8]) -> Option<ProactiveCommand> {
    ProactiveCommand::decode(bytes).ok().map(|fetched| fetched.command)
}

fn partner(command: ProactiveCommand) -> Option<String> {
    match command {
        ProactiveCommand::OpenChannel(open) => server_for(&open),
        ProactiveCommand::ServiceSearch(_) => {
            Some(format!("device add {DEVICE} Peer\ndevice offer {DEVICE} 1101 Chat"))
        }
        ProactiveCommand::SendUssd(ussd) => {
            Some(format!("set ussd {} Done", quoted(&ussd.string.text)))
        }
        ProactiveCommand::PowerOnCard(_) | ProactiveCommand::GetReaderStatus(_) => {
            Some("insert card".into())
        }
        _ => None,
    }
}

fn server_for(open: &OpenChannel<'_>) -> Option<String> {
    let level = open.transport?;
    let protocol = match level.protocol {
        Protocol::TCP | Protocol::TCP_LOCAL => "tcp",
        Protocol::UDP | Protocol::UDP_LOCAL => "udp",
        _ => return None,
    };
    let host = open.host.and_then(|host| host.0).unwrap_or(Ipv4Addr::LOCALHOST.into());
    Some(format!("peer listen {protocol} {}", SocketAddr::new(host, level.port)))
}

fn unique(lines: impl IntoIterator<Item = String>) -> Vec<String> {
    lines.into_iter().fold(Vec::new(), |mut kept, line| {
        if !kept.contains(&line) {
            kept.push(line);
        }
        kept
    })
}
