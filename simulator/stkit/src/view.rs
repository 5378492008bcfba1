//! The phone and the card, drawn in text.

use std::time::Duration;

use stkit_api::Polling;
use stkit_api::wire::Hex;
use stkit_api::wire::object::ServiceState;
use stkit_framework::AppletInfo;
use stkit_framework::files::{File, FileInfo, Structure};
use stkit_handset::{Handset, Prompt};

use crate::text::printable;

/// The screen. It is open on the right, so that a text of any width and script stays in one piece.
pub(crate) fn screen(phone: &Handset) -> String {
    let screen = phone.screen();
    let (title, body) = match screen.prompt {
        Prompt::Menu => (&*screen.text, phone.idle_text()),
        Prompt::List(_) => (&*screen.text, ""),
        _ => ("", &*screen.text),
    };
    let mut lines: Vec<_> = body.lines().map(printable).collect();
    for (choice, number) in screen.items.iter().zip(1..) {
        let mark = if screen.prompt == Prompt::List(Some(choice.id)) { '>' } else { ' ' };
        lines.push(format!("{number:>2}{mark} {}", one_line(&choice.text)));
    }
    let mut keys = match &screen.prompt {
        Prompt::Menu if screen.items.is_empty() => {
            lines.push("(the card has no menu)".into());
            "help".into()
        }
        Prompt::Menu => "a number or a name · help".into(),
        Prompt::List(_) => "a number or a name · back · quit".into(),
        Prompt::Text => "ok · back · quit".into(),
        Prompt::Input(rules) => {
            lines.push(format!(
                "> {}_",
                if rules.hidden { "".into() } else { one_line(&rules.default) }
            ));
            format!("{rules}{} · back · quit", if rules.hidden { ", hidden" } else { "" })
        }
        _ => "yes · no · quit".to_owned(),
    };
    if screen.has_help {
        keys += " · ask help";
    }
    let title = if title.is_empty() { "".into() } else { format!(" {} ", one_line(title)) };
    let body: String = lines.iter().map(|line| format!("│ {line}\n")).collect();
    format!("╭─{title:─<38}\n{body}╰─ {keys}\n")
}

fn one_line(text: &str) -> String {
    printable(text).replace('\n', "\\n")
}

/// A time as scenarios write it: `1h30m`.
pub(crate) fn duration(time: Duration) -> String {
    let seconds = time.as_secs();
    let parts = [
        (seconds / 86_400, "d"),
        (seconds / 3600 % 24, "h"),
        (seconds / 60 % 60, "m"),
        (seconds % 60, "s"),
    ];
    let parts = parts.into_iter().chain([(time.subsec_millis().into(), "ms")]);
    let text: String =
        parts.filter(|part| part.0 > 0).map(|(count, unit)| format!("{count}{unit}")).collect();
    if text.is_empty() { "0s".into() } else { text }
}

/// Each a name and its values. One with no values is not shown.
pub(crate) type Rows = Vec<(&'static str, Vec<String>)>;

fn table(indent: &str, rows: Rows) -> String {
    let rows = rows.into_iter().filter(|(_, values)| !values.is_empty());
    rows.map(|(name, values)| format!("{indent}{name:<10} {}\n", one_line(&values.join(", "))))
        .collect()
}

fn texts(values: impl IntoIterator<Item: ToString>) -> Vec<String> {
    values.into_iter().map(|value| value.to_string()).collect()
}

/// What the phone knows and is doing.
pub(crate) fn state(phone: &Handset) -> String {
    table("", phone_rows(phone))
}

pub(crate) fn phone_rows(phone: &Handset) -> Rows {
    let cell = phone.location();
    let timers =
        phone.timers().into_iter().map(|(id, left)| format!("{id}: {} left", duration(left)));
    vec![
        ("clock", texts([phone.date_time()])),
        ("IMSI", texts(phone.imsi())),
        ("cell", vec![format!("{} {} {}", cell.network, cell.area, cell.cell)]),
        ("service", texts(Some(phone.service()).filter(|&state| state != ServiceState::NORMAL))),
        ("radio", texts([phone.technology()])),
        ("language", texts([phone.language()])),
        (
            "calls",
            texts(phone.calls().iter().map(|call| format!("{} ({:?})", call.number, call.state))),
        ),
        (
            "messages",
            vec![format!("{} sent, {} in the inbox", phone.outbox().len(), phone.inbox().len())],
        ),
        ("browser", texts(phone.page())),
        ("events", texts(phone.events())),
        (
            "channels",
            texts(
                phone.channels().iter().map(|state| format!("{}: {}", state.channel, state.link)),
            ),
        ),
        ("services", texts(phone.services().iter().map(|record| record.service))),
        ("timers", texts(timers)),
        ("polling", texts(phone.poll_interval().map(duration))),
    ]
}

/// The applets, with all that each holds.
pub(crate) fn registry(applets: &[AppletInfo]) -> String {
    if applets.is_empty() {
        return "no applet is installed\n".into();
    }
    let lines = |applet: &AppletInfo| {
        format!(
            "{} ({})\n{}",
            one_line(&applet.name),
            standing(applet),
            table("  ", applet_rows(applet))
        )
    };
    applets.iter().map(lines).collect()
}

pub(crate) fn applet_rows(applet: &AppletInfo) -> Rows {
    let menu = applet.menu.iter().map(|entry| {
        format!(
            "{:02X} {:?}{}",
            entry.id.0,
            entry.text,
            if entry.enabled { "" } else { " (disabled)" }
        )
    });
    let polling = match applet.polling {
        Polling::Off => None,
        Polling::System => Some("as the card sees fit".into()),
        Polling::Every(interval) => Some(duration(interval)),
    };
    vec![
        ("dormant", texts(&applet.dormant)),
        ("menu", texts(menu)),
        ("events", texts(&applet.events)),
        ("timers", texts(&applet.timers)),
        ("channels", texts(&applet.channels)),
        ("services", texts(&applet.services)),
        ("polling", texts(polling)),
        ("TARs", texts(&applet.parameters.tars)),
        ("key sets", texts(&applet.parameters.key_sets)),
    ]
}

/// What is said of an applet behind its name.
pub(crate) fn standing(applet: &AppletInfo) -> String {
    let state = match (applet.locked, applet.parameters.selectable) {
        (true, _) => ", locked",
        (_, false) => ", not selectable",
        _ => "",
    };
    format!("AID {}, priority {:02X}{state}", applet.aid, applet.parameters.priority)
}

/// A line for each file.
pub(crate) fn files(files: &[FileInfo]) -> String {
    let line = |FileInfo { path, name, file, .. }: &FileInfo| {
        format!("{:<15} {:<13} {}\n", path.to_string(), name.unwrap_or_default(), about(file))
    };
    files.iter().map(line).collect()
}

/// The size of a file, and who may use it.
pub(crate) fn about(file: &File) -> String {
    let access = format!("read {:?}, update {:?}", file.read, file.update).to_lowercase();
    let state = if file.invalidated { ", invalidated" } else { "" };
    let about = match (file.structure, file.records().len()) {
        (Structure::Directory, _) => "directory".into(),
        (Structure::Linear(len), count) => format!("{count} x {len} bytes, {access}"),
        (Structure::Cyclic(len), count) => format!("{count} x {len} bytes, cyclic, {access}"),
        _ => format!("{} bytes, {access}", file.content.len()),
    };
    about + state
}

/// A line for each record.
pub(crate) fn content(file: &File) -> String {
    file.records().map(|record| format!("{}\n", Hex(record))).collect()
}
