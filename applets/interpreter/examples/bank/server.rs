//! The bank's web server: just enough HTTP, and a deck for each step of the dialogue.

use std::collections::{BTreeMap, VecDeque};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::time::Duration;

const MAX_REQUEST: u64 = 8192;
const MAX_SESSIONS: usize = 100;

struct Customer {
    name: &'static str,
    pin: &'static str,
    /// Each with its bookings, in cents.
    accounts: &'static [(&'static str, &'static [i64])],
}

const CUSTOMERS: &[Customer] = &[
    Customer {
        name: "Ada",
        pin: "1234",
        accounts: &[("Current", &[250_000, -84_950, -1_299]), ("Savings", &[500_000, 1_250])],
    },
    Customer { name: "Bob", pin: "4321", accounts: &[("Rent & bills", &[40_000, -40_075])] },
];

type Fields = BTreeMap<String, String>;

/// Answers one request after another.
pub(crate) fn serve(listener: &TcpListener) {
    let mut bank = Bank::default();
    for stream in listener.incoming() {
        if let Err(error) = stream.and_then(|stream| bank.exchange(&stream)) {
            eprintln!("a request failed: {error}");
        }
    }
}

#[derive(Default)]
struct Bank {
    sessions: VecDeque<(String, &'static Customer)>,
}

impl Bank {
    fn exchange(&mut self, mut stream: &TcpStream) -> io::Result<()> {
        stream.set_read_timeout(Some(Duration::from_secs(5)))?;
        let (method, path, fields) = read_request(stream)?;
        let field = |name| fields.get(name).map_or("", String::as_str);
        let card = match (&*method, &*path) {
            ("POST", "/login") => Some(self.log_in(field("user"), field("pin"))),
            ("POST", "/balance") => self.balance(field("session"), field("account")),
            _ => None,
        };
        let (status, deck) = match card {
            Some(card) => ("200 OK", format!("<wml><card>{card}</card></wml>")),
            None => ("404 Not Found", String::new()),
        };
        // The card keeps any other deck, so that the user can go back to it.
        let caching = if path == "/balance" { "no-store" } else { "private" };
        write!(
            stream,
            "HTTP/1.1 {status}\r\nContent-Type: text/vnd.wap.wml; charset=utf-8\r\n\
             Cache-Control: {caching}\r\nContent-Length: {}\r\nConnection: close\r\n\r\n{deck}",
            deck.len()
        )
    }

    fn log_in(&mut self, name: &str, pin: &str) -> String {
        let Some(customer) = CUSTOMERS.iter().find(|known| (known.name, known.pin) == (name, pin))
        else {
            return format!(
                r#"<p>Wrong name or PIN for {}</p><do type="accept"><prev/></do>"#,
                escaped(name)
            );
        };
        // Each `RandomState` has another secret key.
        let session = format!("{:016x}", RandomState::new().hash_one(name));
        self.sessions.truncate(MAX_SESSIONS - 1);
        self.sessions.push_front((session.clone(), customer));
        let options = customer.accounts.iter().enumerate().map(|(number, (account, _))| {
            format!(r#"<option value="{number}">{}</option>"#, escaped(account))
        });
        // `user` and `pin` are variables of the deck on the card. The PIN has done its job.
        format!(
            r#"<setvar name="pin" value=""/>
            <select name="account" title="Accounts of $(user)">{}</select>
            <do type="accept">
              <go method="post" href="balance?session={session}&amp;account=$(account)"/>
            </do>"#,
            options.collect::<String>()
        )
    }

    fn balance(&self, session: &str, account: &str) -> Option<String> {
        let (_, customer) = self.sessions.iter().find(|known| known.0 == session)?;
        let (account, bookings) = customer.accounts.get(account.parse::<usize>().ok()?)?;
        let cents: i64 = bookings.iter().sum();
        let (sign, cents) = (if cents < 0 { "-" } else { "" }, cents.abs());
        Some(format!(
            "<p>{}<br/>Balance: {sign}{}.{:02} EUR</p>",
            escaped(account),
            cents / 100,
            cents % 100
        ))
    }
}

/// Besides XML's own characters, WML gives a meaning to `$`.
fn escaped(text: &str) -> String {
    let text = text.replace(char::is_control, " ").replace('&', "&amp;");
    text.replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;").replace('$', "$$")
}

/// The method, the path and the form.
fn read_request(stream: &TcpStream) -> io::Result<(String, String, Fields)> {
    let mut reader = BufReader::new(stream.take(MAX_REQUEST));
    let lines = reader.by_ref().lines();
    let head = lines.take_while(|line| line.as_ref().map_or(true, |line| !line.is_empty()));
    let head = head.collect::<io::Result<Vec<_>>>()?;
    let mut headers = head.iter().filter_map(|line| line.split_once(':'));
    let length = headers.find(|header| header.0.eq_ignore_ascii_case("content-length"));
    let length = length.and_then(|header| header.1.trim().parse().ok()).unwrap_or(0);
    let mut form = String::new();
    reader.take(length).read_to_string(&mut form)?;

    let fields = form.split('&').filter_map(|field| field.split_once('='));
    let fields = fields.map(|(name, value)| (unescaped(name), unescaped(value))).collect();
    let mut words = head.first().map_or("", String::as_str).split(' ').map(String::from);
    Ok((words.next().unwrap_or_default(), words.next().unwrap_or_default(), fields))
}

fn unescaped(text: &str) -> String {
    let text = text.replace('+', " ");
    let mut pieces = text.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        match piece.get(..2).and_then(|hex| u8::from_str_radix(hex, 16).ok()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(piece.bytes().skip(2))),
            None => bytes.extend(format!("%{piece}").bytes()),
        }
    }
    String::from_utf8_lossy(&bytes).into()
}
