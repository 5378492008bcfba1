//! The arguments of a line, as the types that they stand for.

use std::net::SocketAddr;
use std::time::Duration;

use stkit_api::install::Tar;
use stkit_api::wire::apdu::Class;
use stkit_api::wire::object::*;
use stkit_api::wire::sdp::{DeviceAddress, DeviceClass, Uuid};
use stkit_api::wire::secured::{Algorithm, MAX_COUNTER, ReceiptStatus, Spi};
use stkit_api::wire::{Value, parse_hex};
use stkit_api::{Event, MeProfile};
use stkit_handset::Preset;
use stkit_handset::network::Transport;

use super::tokens::Token;
use crate::{Error, Result};

/// A token for each parameter that was given.
pub(super) struct Arguments(Vec<Token>);

impl Arguments {
    /// The last parameter takes the rest of the line, so that a text or hex needs no quotes.
    pub(super) fn new(usage: &str, line: &str, mut tokens: Vec<Token>) -> Result<Self> {
        let parameters: Vec<_> =
            usage.split(' ').filter(|part| part.contains(char::is_uppercase)).collect();
        let misused = |message: String| Error::input(message).help(format_args!("write: {usage}"));
        if let Some(missing) = parameters.get(tokens.len()).filter(|part| !part.starts_with('[')) {
            return Err(misused(format!("{} is missing", missing.trim_end_matches('.'))));
        }
        if tokens.len() > parameters.len() && !usage.ends_with("...") {
            let surplus = tokens.split_off(parameters.len());
            let span = surplus[0].span.start..surplus[surplus.len() - 1].span.end;
            let Some(last) = tokens.last_mut().filter(|last| !last.is_quoted) else {
                return Err(misused("the line should have ended here".into()).at(span));
            };
            last.span.end = span.end;
            last.text = line[last.span.clone()].into();
        }
        Ok(Self(tokens))
    }

    pub(super) fn optional<T: Argument>(&self, index: usize) -> Result<Option<T>> {
        let parse =
            |token: &Token| T::parse(&token.text).map_err(|error| error.at(token.span.clone()));
        self.0.get(index).map(parse).transpose()
    }

    pub(super) fn get<T: Argument>(&self, index: usize) -> Result<T> {
        self.optional(index)?.ok_or_else(|| Error::input("an argument is missing"))
    }

    /// An argument as it stands; empty if it was left out.
    pub(super) fn text(&self, index: usize) -> &str {
        self.0.get(index).map_or("", |token| &token.text)
    }

    /// Points an error at an argument.
    pub(super) fn blame(&self, index: usize, error: Error) -> Error {
        self.0.get(index).into_iter().fold(error, |error, token| error.at(token.span.clone()))
    }

    pub(super) fn hex(&self, index: usize) -> Result<Vec<u8>> {
        Ok(self.optional(index)?.unwrap_or_default())
    }

    pub(super) fn texts(&self) -> Vec<&str> {
        self.0.iter().map(|token| &*token.text).collect()
    }
}

/// A value that a scenario or the command line can spell.
pub(crate) trait Argument: Sized {
    fn parse(text: &str) -> Result<Self>;
}

fn expected(what: &str, text: &str) -> Error {
    Error::input(format_args!("expected {what}, found `{text:.60}`"))
}

/// One of a few values, by its name in any case, with hyphens or spaces.
pub(crate) fn named<'a, T>(
    text: &str,
    choices: impl IntoIterator<Item = (&'a str, T)>,
) -> Result<T> {
    let folded = |name: &str| name.to_lowercase().replace(['-', '_'], " ");
    let (names, values): (Vec<_>, Vec<_>) = choices.into_iter().unzip();
    let found = names.iter().zip(values).find(|(name, _)| folded(name) == folded(text));
    found
        .map(|(_, value)| value)
        .ok_or_else(|| expected(&format!("one of {}", names.join(", ")), text))
}

macro_rules! arguments {
    ($($type:ty = |$text:ident| $parse:expr;)*) => {$(
        impl Argument for $type {
            fn parse($text: &str) -> Result<Self> {
                $parse
            }
        }
    )*};
}

macro_rules! by_standard_name {
    ($type:ty, $text:expr) => {
        named($text, <$type>::KNOWN.iter().filter_map(|&code| Some((code.name()?, code))))
    };
}

arguments! {
    Vec<u8> = |text| Ok(parse_hex(text)?);
    u8 = |text| number(text, Self::MAX.into()).map(|number| number as Self);
    u16 = |text| number(text, Self::MAX.into()).map(|number| number as Self);
    u64 = |text| number(text, MAX_COUNTER);
    Tar = |text| Ok(text.parse()?);
    Spi = |text| parse_hex(text)?.try_into().map(Self).map_err(|_| expected("two bytes in hex, such as 1619", text));
    Algorithm = |text| named(text, [("des", Self::Des), ("3des", Self::TripleDes), ("aes", Self::Aes)]);
    ReceiptStatus = |text| match parse_hex(text).as_deref() {
        Ok(&[status]) => Ok(Self(status)),
        _ => by_standard_name!(ReceiptStatus, text),
    };
    CommandResult = |text| match parse_hex(text).ok().as_deref() {
        Some(&[general]) => Ok(GeneralResult(general).into()),
        bytes => bytes.and_then(Value::from_bytes).ok_or_else(|| expected("a result in hex, such as 30 or 20 01", text)),
    };
    CommandType = |text| by_standard_name!(CommandType, text).map_err(|error| error.help("join the words of a name with hyphens, or quote it"));
    AccessTechnology = |text| by_standard_name!(AccessTechnology, text);
    SearchMode = |text| by_standard_name!(SearchMode, text);
    ServiceState = |text| named(text, [("normal", Self::NORMAL), ("limited", Self::LIMITED), ("none", Self::NONE)]);
    Class = |text| named(text, [("sim", Self::Sim), ("uicc", Self::Uicc)]);
    Event = |text| {
        let names: Vec<_> = Self::ALL.iter().map(|event| event.to_string().to_lowercase()).collect();
        named(text, names.iter().map(String::as_str).zip(Self::ALL.iter().copied()))
    };
    Link = |text| by_standard_name!(Link, text);
    Technology = |text| by_standard_name!(Technology, text);
    Transport = |text| named(text, [("tcp", Self::Tcp), ("udp", Self::Udp)]);
    SocketAddr = |text| text.parse().map_err(|_| expected("an address and a port, such as 127.0.0.1:8000 or [::1]:8000", text));
    DeviceAddress = |text| parse_hex(text)?.try_into().map(Self).map_err(|_| expected("six bytes, such as 02:00:00:00:00:09", text));
    DeviceClass = |text| parse_hex(text)?.try_into().map(Self).map_err(|_| expected("three bytes, such as 000200", text));
    Uuid = |text| Self::new(&parse_hex(text)?).ok_or_else(|| expected("a UUID of 2, 4 or 16 bytes", text));
    Language = |text| Self::new(text).ok_or_else(|| expected("two letters, such as de", text));
    Plmn = |text| Self::new(text).ok_or_else(|| expected("a country and a network, such as 262-01", text));
    MeProfile = |text| {
        let preset = named(text, Preset::ALL.iter().map(|&preset| (preset.name(), preset)));
        let hex = parse_hex(text).ok().filter(|bytes| !bytes.is_empty()).and_then(|bytes| Self::new(&bytes));
        hex.map_or_else(|| preset.map(Self::from).map_err(|error| error.help("or give 1 to 255 bytes of hex")), Ok)
    };
    Duration = |text| duration(text).ok_or_else(|| expected("a time such as 90s, 5m, 1h30m or 2d", text));
    DateTime = |text| date_time(text).ok_or_else(|| expected("a time from 2000 to 2099, such as 2026-12-24 18:30", text));
}

fn number(text: &str, max: u64) -> Result<u64> {
    let hex = text.strip_prefix("0x").or(text.strip_prefix("0X"));
    let number = hex.map_or_else(|| text.parse(), |hex| u64::from_str_radix(hex, 16));
    number
        .ok()
        .filter(|&number| number <= max)
        .ok_or_else(|| expected(&format!("a number up to {max}"), text))
}

fn duration(text: &str) -> Option<Duration> {
    let compact = text.to_lowercase().replace(char::is_whitespace, "");
    let (mut rest, mut total) = (compact.as_str(), None);
    while !rest.is_empty() {
        let (count, after) = rest.split_at(rest.find(char::is_alphabetic)?);
        let unit;
        (unit, rest) =
            after.split_at(after.find(|c: char| !c.is_alphabetic()).unwrap_or(after.len()));
        let millis = match unit {
            "ms" => 1,
            "s" | "sec" | "second" | "seconds" => 1_000,
            "m" | "min" | "minute" | "minutes" => 60_000,
            "h" | "hour" | "hours" => 3_600_000,
            "d" | "day" | "days" => 86_400_000,
            _ => return None,
        };
        total =
            Some(count.parse::<u64>().ok()?.checked_mul(millis)?.checked_add(total.unwrap_or(0))?);
    }
    total.map(Duration::from_millis)
}

fn date_time(text: &str) -> Option<DateTime> {
    let parts = text.split(['-', ':', ' ', 'T']).filter(|part| !part.is_empty());
    let numbers: Vec<u16> = parts.map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let (year, rest) = numbers.split_first().filter(|(_, rest)| matches!(rest.len(), 4 | 5))?;
    let part = |index: usize| u8::try_from(rest.get(index).copied().unwrap_or(0)).ok();
    let time = DateTime {
        year: year.checked_sub(2000)?.try_into().ok()?,
        month: part(0)?,
        day: part(1)?,
        hour: part(2)?,
        minute: part(3)?,
        second: part(4)?,
        zone: Some(0),
    };
    // A date that does not exist comes back as another.
    (DateTime::from_2000(time.since_2000()) == time).then_some(time)
}
