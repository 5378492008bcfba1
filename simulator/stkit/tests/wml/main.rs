//! WML from the deck to the proactive commands, and the gateway from the card to a server.

mod elements;
mod errors;
mod gateway;
mod services;
mod web;

use std::cell::RefCell;
use std::rc::Rc;

use stkit::Phone;
use stkit::gateway::Compiler;
use stkit::gateway::interpreter::{Interpreter, Value};
use stkit::handset::Activity;

/// Bytes in hex, and ASCII between apostrophes.
fn bytes(text: &str) -> Vec<u8> {
    let part = |(index, part): (usize, &str)| match index % 2 {
        0 => part.split_whitespace().map(|hex| u8::from_str_radix(hex, 16).unwrap()).collect(),
        _ => Vec::from(part),
    };
    text.split('\'').enumerate().flat_map(part).collect()
}

/// A deck of one card.
fn card(content: &str) -> String {
    format!("<wml><card>{content}</card></wml>")
}

fn go(href: &str) -> String {
    format!(r#"<do type="accept"><go href="{href}"/></do>"#)
}

/// Opens a deck, plays the lines, and returns each command from its type on. The card has a plug-in
/// that joins its arguments, and one that gives them in hex.
fn commands(deck: impl AsRef<[u8]>, lines: &str) -> Vec<Vec<u8>> {
    let plugin = |show: fn(&Value) -> String| {
        move |all: &[Value]| Ok(vec![Value::text(&Vec::from_iter(all.iter().map(show)).join("/"))])
    };
    let interpreter = Interpreter::new()
        .plugin(0x8001, plugin(Value::to_text))
        .plugin(0x8002, plugin(|value| value.bytes.iter().map(|b| format!("{b:02X}")).collect()));
    let fetched = Rc::new(RefCell::new(Vec::new()));
    let sink = Rc::clone(&fetched);
    let builder = Phone::builder().applet(interpreter).listener(move |entry| {
        if let Activity::Exchange(exchange) = &entry.activity
            && exchange.command[1] == 0x12
        {
            sink.borrow_mut().push(exchange.data.clone());
        }
    });
    let mut phone = builder.build().unwrap();
    phone.set_compiler(Compiler::new().plugin("cpi/join", 0x8001).plugin("ssp/hex", 0x8002));
    phone.store_page("deck", deck.as_ref()).unwrap();
    fetched.take();
    phone.play(&format!("select deck\n{}", lines.replace(';', "\n"))).unwrap();
    let body = |command: Vec<u8>| match &command[..] {
        [0xD0, 0x81, _, 0x81, 3, _, rest @ ..] | [0xD0, _, 0x81, 3, _, rest @ ..] => rest.to_vec(),
        other => panic!("{other:02X?} is no proactive command"),
    };
    fetched.take().into_iter().map(body).collect()
}

#[track_caller]
fn assert_commands(deck: impl AsRef<[u8]>, lines: &str, expected: &[&str]) {
    let expected: Vec<_> = expected.iter().map(|command| bytes(command)).collect();
    assert_eq!(format!("{:02X?}", commands(deck, lines)), format!("{expected:02X?}"));
}

/// DISPLAY TEXT with high priority, waiting for the user, in the unpacked default alphabet.
fn shown(text: &str) -> String {
    format!("21 81 82 02 81 02 8D {:02X} 04 '{text}'", text.len() + 1)
}
