//! `stkit web`: the workbench. The page sends the console's lines, and draws what it is told.

mod feed;
mod http;
mod state;

use std::net::{Ipv4Addr, TcpListener};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, UNIX_EPOCH};

use clap::Args;

use super::interrupt::Interrupt;
use super::options::PhoneOptions;
use super::session::{Outcome, Session};
use super::{Exit, capture, print};
use crate::phone::Catalogue;
use crate::{Error, Result, Sockets, scenario};
use feed::{Feed, Item, Note};
use http::{Request, Response};

const JSON: &str = "application/json";
const SCRIPT: &str = "text/javascript; charset=utf-8";

/// The page: each path, with its media type and its content.
const FILES: &[(&str, &str, &str)] = &[
    ("/", "text/html; charset=utf-8", include_str!("page/index.html")),
    ("/icon.svg", "image/svg+xml", include_str!("page/icon.svg")),
    ("/style.css", "text/css; charset=utf-8", include_str!("page/style.css")),
    ("/main.js", SCRIPT, include_str!("page/main.js")),
    ("/dom.js", SCRIPT, include_str!("page/dom.js")),
    ("/phone.js", SCRIPT, include_str!("page/phone.js")),
    ("/controls.js", SCRIPT, include_str!("page/controls.js")),
    ("/exchange.js", SCRIPT, include_str!("page/exchange.js")),
    ("/card.js", SCRIPT, include_str!("page/card.js")),
];

#[derive(Args)]
#[group(skip)]
pub(super) struct Options {
    /// The port on the loopback; 0 takes any that is free
    #[arg(long, value_name = "N", default_value_t = 8019)]
    port: u16,
    #[command(flatten)]
    phone: PhoneOptions,
}

/// A request for the thread that owns the phone, and the way back.
type Errand = (Request, Sender<Response>);

struct Workbench<'a> {
    session: Session<'a>,
    feed: Feed,
    /// Tells a page that has outlived its server from one that is up to date.
    run: String,
}

pub(super) fn main(options: &Options, catalogue: &Catalogue) -> Result<Exit> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, options.port)).map_err(|error| {
        Error::input(format_args!("cannot listen on port {}: {error}", options.port))
            .help("choose another with --port")
    })?;
    let (tracer, interrupt) = (options.phone.trace.open()?, Interrupt::catch()?);
    let (mut phone, feed) = (options.phone.phone(catalogue, &tracer)?, Feed::default());
    let steps = feed.clone();
    phone.listen_to_steps(move |entry| steps.add(Item::Step(entry.clone())));
    phone.restart().err().iter().for_each(|error| feed.note(Note::Error, &error.diagnostic()));

    print(&format!("the workbench is at http://{}/; Ctrl-C stops it\n", listener.local_addr()?))?;
    let errands = take_requests(listener, phone.sockets.as_ref());
    let session = Session::new(&mut phone, &options.phone);
    // Not the process's number, which in a container is the same each time.
    let run = UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos().to_string();
    let mut workbench = Workbench { session, feed, run };
    workbench.session.player.is_scripted = false;
    while !interrupt.has_come() {
        if let Some((request, back)) = workbench.next_errand(&errands) {
            back.send(workbench.answer(&request)).ok();
        }
        tracer.check()?;
    }
    Ok(Exit::Success)
}

fn take_requests(listener: TcpListener, sockets: Option<&Sockets>) -> Receiver<Errand> {
    let ((sender, errands), wake) = (channel(), sockets.map(Sockets::waker));
    http::serve(listener, move |request| {
        if let Some(&(_, media_type, content)) =
            FILES.iter().find(|file| file.0 == request.path && request.method == "GET")
        {
            return Response::ok(media_type, content);
        }
        let (back, response) = channel();
        sender.send((request, back)).ok();
        wake.iter().for_each(|wake| wake());
        response
            .recv()
            .unwrap_or_else(|_| Response::plain("503 Service Unavailable", "stkit is stopping"))
    });
    errands
}

impl Workbench<'_> {
    /// Waits a moment for a request, and serves the card's channels meanwhile.
    fn next_errand(&mut self, errands: &Receiver<Errand>) -> Option<Errand> {
        let phone = self.session.phone();
        if phone.channels().is_empty() {
            return errands.recv_timeout(Interrupt::LATENCY).ok();
        }
        errands.try_recv().ok().or_else(|| {
            let phone = self.session.phone();
            if phone.is_behind() || phone.network().wait(Interrupt::LATENCY) {
                let served = self.session.serve();
                self.tell(served);
                return None;
            }
            // A network in memory does not wait.
            errands.recv_timeout(Duration::from_millis(5)).ok()
        })
    }

    fn answer(&mut self, request: &Request) -> Response {
        match (&*request.method, &*request.path) {
            ("GET", "/api/state") => self.state(&request.query),
            ("GET", "/api/words") => Response::ok(JSON, state::words().to_string()),
            ("POST", "/api/line") => self.play(&request.body),
            ("GET", "/scenario.stk") => match self.session.scenario() {
                Ok(scenario) => Response::ok("application/octet-stream", scenario),
                Err(error) => Response::plain("409 Conflict", error),
            },
            ("GET", "/capture.pcap") => self.capture(),
            _ => Response::plain("404 Not Found", "there is no such page"),
        }
    }

    /// The query is the run that the page knows, a dot, and how many items it has of that.
    fn state(&self, query: &str) -> Response {
        let seen = query
            .split_once('.')
            .filter(|(run, _)| *run == self.run)
            .and_then(|(_, seen)| seen.parse().ok());
        let feed = self.feed.0.borrow();
        if seen == Some(feed.count) {
            return Response::plain("204 No Content", "");
        }
        let mut state = state::of(&self.session, &feed, seen.unwrap_or(0));
        state["run"] = self.run.clone().into();
        Response::ok(JSON, state.to_string())
    }

    /// Answers with the reason, if the line could not be played.
    fn play(&mut self, body: &[u8]) -> Response {
        let line = str::from_utf8(body).map(str::trim).ok();
        let Some(line) =
            line.filter(|line| !scenario::is_blank(line) && !line.contains(['\n', '\r', '\0']))
        else {
            return Response::plain(
                "400 Bad Request",
                "the body has to be one scenario line, in UTF-8",
            );
        };
        self.feed.note(Note::Line, line);
        let played = self.session.play(line);
        let refusal = played.error.as_ref().filter(|_| !played.is_news).map(ToString::to_string);
        self.tell(played);
        Response::ok(JSON, serde_json::json!({ "refusal": refusal }).to_string())
    }

    fn tell(&self, outcome: Outcome) {
        self.feed.note(Note::Output, &outcome.output);
        // What the card has hidden stands in the feed already.
        if let Some(error) = outcome.error.filter(|error| error.kind() != crate::ErrorKind::Hidden)
        {
            self.feed.note(Note::Error, &error.diagnostic());
        }
    }

    fn capture(&self) -> Response {
        let feed = self.feed.0.borrow();
        let steps = feed.kept.iter().filter_map(|item| match item {
            Item::Step(entry) => Some(entry),
            Item::Note(..) => None,
        });
        match capture::of(steps) {
            Ok(bytes) => Response::ok("application/vnd.tcpdump.pcap", bytes),
            Err(error) => Response::plain("500 Internal Server Error", error),
        }
    }
}
