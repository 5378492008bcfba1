//! The phone, the feed and the card, as the page draws them.

use std::ops::Range;

use serde_json::{Value, json};
use stkit_api::wire::Hex;
use stkit_api::wire::apdu::Apdu;
use stkit_framework::Card;
use stkit_handset::{Activity, Characters, Exchange, Prompt};

use super::feed::{Item, Items, MAX_SHOWN};
use crate::cli::session::Session;
use crate::text::printable;
use crate::trace::{Decoded, HEADER_LEN};
use crate::{Entry, scenario, view};

/// How many characters of a file's content are shown. `show file` has all.
const MAX_CONTENT: usize = 2000;

/// All of it, with the items of the feed from the number `seen` on.
pub(super) fn of(session: &Session<'_>, feed: &Items, seen: usize) -> Value {
    let phone = session.phone();
    let fresh = feed.count.saturating_sub(seen);
    let shown = feed.kept.iter().skip(feed.kept.len().saturating_sub(fresh.min(MAX_SHOWN)));
    json!({
        "count": feed.count,
        "skipped": fresh.saturating_sub(MAX_SHOWN),
        "feed": shown.map(item).collect::<Value>(),
        "screen": screen(session),
        "notices": session.notices().iter().map(|notice| printable(notice)).collect::<Value>(),
        "phone": rows(view::phone_rows(phone)),
        "card": phone.emulated().ok().map(|emulated| card(&emulated)),
    })
}

/// The words of the console.
pub(super) fn words() -> Value {
    scenario::usages()
        .map(|(name, usage, help)| json!({ "name": name, "usage": usage, "help": help }))
        .collect()
}

fn screen(session: &Session<'_>) -> Value {
    let phone = session.phone();
    let screen = phone.screen();
    let items = screen.items.iter().enumerate().map(|(index, choice)| {
        json!({
            "text": printable(&choice.text),
            "name": scenario::item_name(screen, index),
            "isDefault": screen.prompt == Prompt::List(Some(choice.id)),
        })
    });
    let (prompt, rules) = match &screen.prompt {
        Prompt::Menu => ("menu", None),
        Prompt::List(_) => ("list", None),
        Prompt::Text => ("text", None),
        Prompt::Input(rules) => ("input", Some(rules)),
        _ => ("question", None),
    };
    json!({
        "prompt": prompt,
        "text": printable(&screen.text),
        "idleText": printable(phone.idle_text()),
        "items": items.collect::<Value>(),
        "hasHelp": screen.has_help,
        "rules": rules.map(|rules| json!({
            "hint": rules.to_string(),
            "default": rules.default,
            "isHidden": rules.hidden,
            "isDigits": rules.characters == Characters::Digits,
        })),
    })
}

fn rows(rows: view::Rows) -> Value {
    let filled = rows.into_iter().filter(|(_, values)| !values.is_empty());
    filled
        .map(|(name, values)| {
            json!([name, values.iter().map(|value| printable(value)).collect::<Value>()])
        })
        .collect()
}

fn card(card: &Card) -> Value {
    let applets = card.applets().into_iter().map(|applet| {
        json!({ "name": printable(&applet.name), "about": view::standing(&applet), "rows": rows(view::applet_rows(&applet)) })
    });
    let mut files = card.files();
    files.sort_by_key(|info| info.path.to_string());
    let files = files.into_iter().map(|info| {
        let (path, mut content) = (info.path.to_string(), view::content(&info.file));
        if content.len() > MAX_CONTENT {
            content = format!("{}…\n(show file {path} has all)", &content[..MAX_CONTENT]);
        }
        json!({ "path": path, "name": info.name, "about": view::about(&info.file), "content": content })
    });
    json!({ "applets": applets.collect::<Value>(), "files": files.collect::<Value>() })
}

fn item(item: &Item) -> Value {
    let Entry { time, activity, observations, .. } = match item {
        Item::Step(entry) => entry,
        Item::Note(note, text) => {
            return json!({ "kind": format!("{note:?}").to_lowercase(), "text": printable(text) });
        }
    };
    let mut item = match activity {
        Activity::Exchange(exchange) => {
            json!({ "kind": "apdu", "command": command(&exchange.command), "response": response(exchange) })
        }
        other => json!({ "kind": "phone", "text": printable(&other.to_string()) }),
    };
    item["time"] = view::duration(*time).into();
    item["card"] = observations
        .iter()
        .map(|seen| json!({ "text": printable(&seen.to_string()), "isFailure": seen.is_failure() }))
        .collect();
    item
}

fn command(bytes: &[u8]) -> Value {
    let decoded = Decoded::command(bytes);
    let Some(apdu) = Apdu::parse(bytes) else { return side(&decoded, bytes, Vec::new()) };
    let header = format!(
        "class {:02X}, {}, P1 {:02X}, P2 {:02X}",
        apdu.class, apdu.instruction, apdu.p1, apdu.p2
    );
    let expected = apdu
        .expected
        .map(|len| part(&format!("expected length: {len}"), &(bytes.len() - 1..bytes.len()), &[]));
    let data = data(&decoded, HEADER_LEN..HEADER_LEN + apdu.data.len());
    side(
        &decoded,
        bytes,
        [Some(part(&header, &(0..4), &[])), data, expected].into_iter().flatten().collect(),
    )
}

fn response(exchange: &Exchange) -> Value {
    let (decoded, len) = (Decoded::response(exchange), exchange.data.len());
    let status = part(&format!("status word {}", exchange.status), &(len..len + 2), &[]);
    let bytes = [&exchange.data[..], &exchange.status.bytes()].concat();
    side(&decoded, &bytes, data(&decoded, 0..len).into_iter().chain([status]).collect())
}

fn data(decoded: &Decoded, span: Range<usize>) -> Option<Value> {
    let objects: Vec<_> =
        decoded.objects.iter().map(|(label, span)| part(label, span, &[])).collect();
    (!span.is_empty()).then(|| part(&format!("data, {} bytes", span.len()), &span, &objects))
}

fn part(label: &str, span: &Range<usize>, parts: &[Value]) -> Value {
    json!({ "label": printable(label), "start": span.start, "end": span.end, "parts": parts })
}

fn side(decoded: &Decoded, bytes: &[u8], parts: Vec<Value>) -> Value {
    // Anything longer is no APDU, and the card has refused it.
    let bytes = &bytes[..bytes.len().min(HEADER_LEN + 256)];
    json!({ "title": printable(&decoded.title), "hex": format!("{:X}", Hex(bytes)), "parts": parts })
}
