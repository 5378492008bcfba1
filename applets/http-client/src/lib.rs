//! Fetches a page over a TCP client channel.
//!
//! An applet cannot wait for the network. This one sends its request and returns; events bring the
//! answer, and a timer ends the wait.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

use alloc::{format, string::String, vec::Vec};
use core::net::{IpAddr, SocketAddr};

use stkit_api::prelude::*;
use stkit_api::wire::object::Link;

const TIMEOUT: Duration = Duration::from_secs(30);
/// How much of an answer is kept, and how many characters of it are shown.
const MAX_ANSWER: usize = 2048;
const MAX_SHOWN: usize = 110;

/// The applet.
pub struct HttpClient;

/// The request under way. A reset ends it along with its channel.
#[derive(Default)]
struct Fetching {
    channel: Option<Channel>,
    answer: Vec<u8>,
}

type Cx = Context<TimerId>;

impl Applet for HttpClient {
    const NAME: &str = "http-client";
    /// The timer for the timeout.
    type State = TimerId;

    fn install(&self, cx: &mut Cx) -> Result<()> {
        *cx.state_mut() = cx.registry().allocate_timer()?;
        cx.registry().init_menu_entry("Fetch").map(drop)
    }

    async fn process_toolkit(&self, event: Event, cx: &mut Cx) -> Result<()> {
        let Some(channel) = cx.transient::<Fetching>().channel else {
            return if event == Event::MenuSelection { fetch(cx).await } else { Ok(()) };
        };
        let is_over = match event {
            Event::MenuSelection => return show(cx, "Still fetching").await,
            Event::DataAvailable => {
                let data = channel.read(cx).await;
                let answer = &mut cx.transient::<Fetching>().answer;
                data.map(|data| answer.extend(data)).is_err() || answer.len() >= MAX_ANSWER
            }
            Event::ChannelStatus => {
                cx.envelope()?.decode::<envelope::ChannelStatus>()?.status.link == Link::CLOSED
            }
            _ => true,
        };
        if is_over { finish(cx, channel).await } else { Ok(()) }
    }
}

async fn fetch(cx: &mut Cx) -> Result<()> {
    let profile = cx.profile()?;
    if !profile.check(Facility::OPEN_CHANNEL) || !profile.check(Facility::TIMER_START_STOP) {
        return show(cx, "This phone gives the card no network").await;
    }
    let (server, path) = loop {
        let url = cx
            .send(GetInput::new("Address").default_text("127.0.0.1:8080/").length(1..=100))
            .await?;
        match parse(&url) {
            Some(target) => break target,
            None => {
                show(cx, "The card has no DNS. Give an IP address, such as 127.0.0.1:8080/").await?
            }
        }
    };
    let Ok(channel) = Channel::connect(cx, server).await else {
        return show(cx, &format!("Cannot connect to {server}")).await;
    };
    cx.transient::<Fetching>().channel = Some(channel);
    let request = format!("GET /{path} HTTP/1.0\r\nHost: {server}\r\n\r\n");
    let timer = TimerManagement::start(*cx.state(), TIMEOUT);
    if cx.send(timer).await.is_err() || channel.write(cx, request.as_bytes()).await.is_err() {
        return finish(cx, channel).await;
    }
    Ok(())
}

/// The server, and the path with all escaped that could end the request's line.
fn parse(url: &str) -> Option<(SocketAddr, String)> {
    let url = url.trim().trim_start_matches("http://");
    let (host, path) = url.split_once('/').unwrap_or((url, ""));
    let on_port_80 = || Some((host.trim_matches(['[', ']']).parse::<IpAddr>().ok()?, 80).into());
    let escaped = path.bytes().map(|byte| match byte.is_ascii_graphic() {
        true => char::from(byte).into(),
        false => format!("%{byte:02X}"),
    });
    Some((host.parse().ok().or_else(on_port_80)?, escaped.collect::<Vec<String>>().concat()))
}

async fn finish(cx: &mut Cx, channel: Channel) -> Result<()> {
    // If the phone cannot close the channel now, the next event of it comes here again.
    if channel.close(cx).await.is_ok() {
        cx.transient::<Fetching>().channel = None;
    }
    // It may have run out already.
    cx.send(TimerManagement::stop(*cx.state())).await.ok();
    let answer = core::mem::take(&mut cx.transient::<Fetching>().answer);
    show(cx, &summary(&String::from_utf8_lossy(&answer))).await
}

/// The status, and the start of the body.
fn summary(answer: &str) -> String {
    let Some((_, status)) = answer.lines().next().and_then(|line| line.split_once(' ')) else {
        return "No answer".into();
    };
    let body = answer.split_once("\r\n\r\n").map_or("", |parts| parts.1.trim());
    // UCS2 has no room for emoji.
    format!("{status}\n{body}").chars().filter(|c| c.len_utf16() == 1).take(MAX_SHOWN).collect()
}

async fn show(cx: &mut Cx, text: &str) -> Result<()> {
    match cx.send(DisplayText::new(text).high_priority()).await {
        // There is no other way to tell the user.
        Err(Error::Terminal(_)) => Ok(()),
        shown => shown,
    }
}
