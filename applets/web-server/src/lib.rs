//! Serves HTTP from the card, in UICC server mode: the phone listens, and the card answers.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod http;

use alloc::{collections::BTreeMap, format, string::String, vec::Vec};

use stkit_api::prelude::*;
use stkit_api::wire::Value;
use stkit_api::wire::object::{Alpha, Digits, Link};

const PORT: u16 = 8080;
/// A channel carries one connection, so this many clients are served at once.
const CHANNELS: u8 = 5;

/// The applet. Two bytes of install data are a port other than 8080.
pub struct WebServer;

/// A reset ends all this along with the channels.
#[derive(Default)]
struct Serving {
    /// What each channel has got of its request.
    requests: BTreeMap<Channel, Vec<u8>>,
    pages: u32,
}

type Cx = Context<()>;

impl Applet for WebServer {
    const NAME: &str = "web-server";
    type State = ();

    fn parameters(&self) -> InstallParameters {
        InstallParameters::default().channels(CHANNELS)
    }

    fn install(&self, cx: &mut Cx) -> Result<()> {
        cx.registry().init_menu_entry("Web server").map(drop)
    }

    async fn process_toolkit(&self, event: Event, cx: &mut Cx) -> Result<()> {
        if event == Event::MenuSelection {
            return if cx.transient::<Serving>().requests.is_empty() {
                start(cx).await
            } else {
                stop(cx).await
            };
        }
        let channel = Channel::of_event(cx)?;
        let is_over = match event {
            // An error here is a client that has gone.
            Event::DataAvailable => serve(cx, channel).await.unwrap_or(true),
            _ => {
                cx.envelope()?.decode::<envelope::ChannelStatus>()?.status.link != Link::ESTABLISHED
            }
        };
        if is_over {
            cx.transient::<Serving>().requests.insert(channel, Vec::new());
            // This also empties the phone's buffers, so that no client gets what was another's.
            channel.hang_up(cx).await.ok();
        }
        Ok(())
    }
}

async fn start(cx: &mut Cx) -> Result<()> {
    if !cx.profile()?.check(Facility::TCP_SERVER) {
        return cx.send(DisplayText::new("This phone lets the card serve nothing")).await;
    }
    let port = u16::from_bytes(&cx.install_data()).unwrap_or(PORT);
    let mut text = format!("Serving http://127.0.0.1:{port}/");
    for opened in 0..CHANNELS {
        match Channel::listen(cx, port).await {
            Ok(channel) => drop(cx.transient::<Serving>().requests.insert(channel, Vec::new())),
            Err(error) => {
                if opened == 0 {
                    text = format!("Cannot listen on port {port}: {error}");
                }
                break;
            }
        }
    }
    // The card is busy for as long as a text waits for the user, and could not serve.
    let mut notice = DisplayText::new(text);
    notice.immediate_response = cx.profile()?.check(Facility::SUSTAINED_TEXT);
    notice.wait_for_user = notice.immediate_response;
    cx.send(notice).await
}

async fn stop(cx: &mut Cx) -> Result<()> {
    if cx.send(SelectItem::new("The server is running", ["Keep serving", "Stop"])).await?
        == ItemId(2)
    {
        for channel in cx.transient::<Serving>().requests.keys().copied().collect::<Vec<_>>() {
            if channel.close(cx).await.is_ok() {
                cx.transient::<Serving>().requests.remove(&channel);
            }
        }
    }
    Ok(())
}

/// Returns whether the request was whole, and so has had its answer.
async fn serve(cx: &mut Cx, channel: Channel) -> Result<bool> {
    let data = channel.read(cx).await?;
    let request = cx.transient::<Serving>().requests.entry(channel).or_default();
    request.extend(data);
    let response = match http::parse(request) {
        None => return Ok(false),
        Some(Ok(request)) => http::response("200 OK", &page(cx), request.wants_body),
        Some(Err(status)) => http::response(status, status, true),
    };
    channel.write(cx, response.as_bytes()).await.map(|()| true)
}

fn page(cx: &mut Cx) -> String {
    let mut read = |path: &[FileId]| {
        cx.files().select_path(path).and_then(|()| cx.files().read()).unwrap_or_default()
    };
    let iccid = Digits::from_bytes(&read(&[FileId::EF_ICCID])).unwrap_or_default().0;
    let provider = read(&[FileId::DF_GSM, FileId::EF_SPN])
        .get(1..)
        .and_then(Alpha::from_bytes)
        .unwrap_or_default();
    let (iccid, provider) = (http::escaped(&iccid), http::escaped(&provider));
    let pages = &mut cx.transient::<Serving>().pages;
    *pages = pages.saturating_add(1);
    format!(
        "<!doctype html>\n<title>SIM card</title>\n<h1>Hello from the SIM card</h1>\n\
         <p>Provider: {provider}\n<p>ICCID: {iccid}\n<p>Pages served: {pages}\n"
    )
}
