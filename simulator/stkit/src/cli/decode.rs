//! `stkit decode`: toolkit messages and APDUs, as a tree or as JSON.

use clap::Args;
use serde_json::{Map, Value, json};
use stkit_api::wire::apdu::{Apdu, Instruction, Status};
use stkit_api::wire::command::ProactiveCommand;
use stkit_api::wire::{DecodeError, Hex, Message, MessageKind, parse_hex};
use stkit_api::wire::{Object, object::CommandType};

use super::{Exit, lines, print, warn};
use crate::text::printable;
use crate::{Error, Result, trace};

#[derive(Args)]
#[group(skip)]
pub(super) struct Options {
    /// Prints one JSON object for each message
    #[arg(long)]
    json: bool,
    /// Messages, or the bytes of one. Without any, each line of standard input is a message
    #[arg(value_name = "HEX")]
    messages: Vec<String>,
}

pub(super) fn main(options: &Options) -> Result<Exit> {
    let mut exit = Exit::Success;
    let mut explain = |place: String, hex: Result<&str>| match hex
        .and_then(|hex| Decoded::new(&parse_hex(hex)?))
    {
        Ok(decoded) => {
            exit =
                exit.max(if decoded.refusal().is_some() { Exit::Finding } else { Exit::Success });
            print(&printable(&if options.json {
                json_line(&decoded.json()?.into())
            } else {
                decoded.tree()
            }))
        }
        Err(error) => {
            exit = Exit::BadInput;
            warn(&format!("error: {place}: {error}"));
            if options.json {
                print(&json_line(&json!({ "error": error.to_string() })))
            } else {
                Ok(())
            }
        }
    };
    // Hex that was pasted without quotes comes as many arguments, none of them a message.
    let is_whole = |hex: &String| parse_hex(hex).is_ok_and(|bytes| Decoded::new(&bytes).is_ok());
    let joined = options.messages.join(" ");
    match &options.messages[..] {
        [] => lines::each_line(|number, line| explain(format!("line {number}"), line))?,
        parts
            if is_whole(&joined) && !parts.iter().all(is_whole) || !parts.iter().any(is_whole) =>
        {
            explain("the message".into(), Ok(&joined))?;
        }
        parts => {
            for (hex, number) in parts.iter().zip(1..) {
                explain(format!("argument {number}"), Ok(hex))?;
            }
        }
    }
    Ok(exit)
}

/// JSON that is safe on a terminal as well: it escapes only the first 32 control characters itself.
fn json_line(value: &Value) -> String {
    let escaped =
        value.to_string().chars().fold(String::new(), |line, c| match printable(&c.to_string()) {
            same if same.len() == c.len_utf8() => line + &same,
            _ => line + &format!("\\u{:04x}", u32::from(c)),
        });
    escaped + "\n"
}

/// A toolkit message, an APDU, or the one inside the other.
#[derive(Default)]
struct Decoded {
    apdu: Option<Vec<u8>>,
    message: Option<Message>,
    status: Option<Status>,
}

impl Decoded {
    fn new(bytes: &[u8]) -> Result<Self> {
        Self::without_status(bytes).or_else(|error| {
            let (rest, status) = Status::split(bytes)
                .filter(|(_, status)| status.meaning().is_some())
                .ok_or(error.clone())?;
            Ok(Self { status: Some(status), ..Self::without_status(rest).map_err(|_| error)? })
        })
    }

    fn without_status(bytes: &[u8]) -> Result<Self> {
        let [0x00 | 0x80 | 0xA0, ..] = bytes else {
            return Ok(Self { message: Some(Message::decode(bytes)?), ..Self::default() });
        };
        // A trace of T=0 has the command that was fetched right behind the header.
        let (apdu, message) = match bytes.split_at_checked(5) {
            Some((header, command @ [_, ..])) if header[1] == Instruction::FETCH.0 => {
                (header, Some(Message::decode_as(MessageKind::Command, command)))
            }
            _ => {
                let apdu = Apdu::parse(bytes).ok_or_else(|| {
                    Error::input("the APDU's length byte does not match its data")
                })?;
                (bytes, trace::message_in(&apdu))
            }
        };
        Ok(Self { apdu: Some(apdu.to_vec()), message: message.transpose()?, status: None })
    }

    fn apdu(&self) -> Option<Apdu<'_>> {
        Apdu::parse(self.apdu.as_ref()?)
    }

    /// Why a terminal has to refuse the command. One that has no type here is only shown.
    fn refusal(&self) -> Option<String> {
        let command =
            self.message.as_ref().filter(|message| message.kind() == MessageKind::Command)?;
        match ProactiveCommand::decode(&command.to_bytes().ok()?).err()? {
            DecodeError::UnknownType(_) => None,
            error => {
                Some(format!("a terminal answers {:?}, since {error}", error.general_result()))
            }
        }
    }

    fn facilities(&self) -> Vec<String> {
        let profile = self.apdu().filter(|apdu| apdu.instruction == Instruction::TERMINAL_PROFILE);
        profile
            .iter()
            .flat_map(|apdu| trace::facilities(apdu.data))
            .map(|known| known.to_string())
            .collect()
    }

    fn tree(&self) -> String {
        let mut out = String::new();
        if let Some(Apdu { class, instruction, p1, p2, data, .. }) = self.apdu() {
            out += &format!("APDU: {instruction}, class {class:02X}, P1 {p1:02X}, P2 {p2:02X}\n");
            let data = (self.message.is_none() && !data.is_empty())
                .then(|| format!("data: {}", Hex(data)));
            out += &branches(data.into_iter().chain(self.facilities()).collect());
        }
        if let Some(message) = &self.message {
            let kind = match message.kind() {
                MessageKind::Command => "proactive command",
                MessageKind::Response => "terminal response",
                MessageKind::Envelope(_) => "envelope",
            };
            out += &format!("{kind}: {}\n", message.name());
            out += &branches(message.objects().iter().map(ToString::to_string).collect());
        }
        out.extend(self.status.map(|status| format!("status: {status}\n")));
        out.extend(self.refusal().map(|refusal| format!("error: {refusal}\n")));
        out
    }

    fn json(&self) -> Result<Map<String, Value>> {
        let mut fields = Map::new();
        let mut put = |key: &str, value: Value| {
            fields.entry(key).or_insert(value);
        };
        if let Some(message) = &self.message {
            let kind = match message.kind() {
                MessageKind::Command => "command",
                MessageKind::Response => "response",
                MessageKind::Envelope(_) => "envelope",
            };
            put("kind", kind.into());
            put("name", message.name().into());
            put("encoded", format!("{:x}", Hex(&message.to_bytes()?)).into());
            put_objects(message, &mut put);
        }
        if let Some((apdu, bytes)) = self.apdu().zip(self.apdu.as_ref()) {
            put("kind", "apdu".into());
            put("name", apdu.instruction.to_string().into());
            put("instruction", apdu.instruction.to_string().into());
            put("encoded", format!("{:x}", Hex(bytes)).into());
            if apdu.instruction == Instruction::TERMINAL_PROFILE {
                put("facilities", self.facilities().into());
            }
        }
        self.status
            .into_iter()
            .for_each(|status| put("status", format!("{:04x}", status.0).into()));
        self.refusal().into_iter().for_each(|refusal| put("error", refusal.into()));
        Ok(fields)
    }
}

fn branches(lines: Vec<String>) -> String {
    let last = lines.len();
    lines
        .iter()
        .zip(1..)
        .map(|(line, place)| format!("{} {line}\n", if place == last { "└" } else { "├" }))
        .collect()
}

/// `put` keeps the first value of a key, so of two alpha identifiers the first is given.
fn put_objects(message: &Message, put: &mut impl FnMut(&str, Value)) {
    let (mut objects, mut items, mut is_yes_no) = (Vec::new(), Vec::new(), false);
    for object in message.objects() {
        objects.push(json!({
            "tag": object.tag().0,
            "name": object.tag().name(),
            "comprehension_required": object.comprehension_required(),
            "value": object.value().to_string(),
        }));
        match object.value() {
            Object::CommandDetails(details) => {
                is_yes_no =
                    details.command == CommandType::GET_INKEY && details.qualifier & 0x04 != 0;
                put("number", details.number.into());
                put("type", details.command.0.into());
                put("qualifier", details.qualifier.into());
            }
            Object::Text(text) if is_yes_no && message.kind() == MessageKind::Response => {
                // The code 01, read as a character.
                put("yes", (&**text == "£").into());
            }
            Object::Text(text) => put("text", (**text).into()),
            Object::Alpha(alpha) => put("alpha", (**alpha).into()),
            Object::DefaultText(text) => put("default_text", (**text).into()),
            Object::ResponseLength(length) => {
                put("min_len", length.min.into());
                put("max_len", length.max.into());
            }
            Object::Item(item) => {
                items.push(item.as_ref().map(|item| json!({ "id": item.id.0, "text": *item.text })))
            }
            Object::Url(url) => put("url", url.as_str().into()),
            Object::Result(result) => put("result", result.general.0.into()),
            Object::ItemId(item) => put("item", item.0.into()),
            _ => {}
        }
    }
    if !items.is_empty() {
        put("items", items.into_iter().flatten().collect());
    }
    put("objects", objects.into());
}
