//! Plays a case on a real card.

use stkit_api::Event::*;
use stkit_api::install::MenuSlot;
use stkit_api::prelude::*;
use stkit_api::wire::apdu::Class;
use stkit_api::wire::object::{BearerType, ServiceRecord, Technology};
use stkit_conformance::{Log, Probe, Terminal, hex};

use super::{Case, Deed, Entry, Moment, Outcome, Sender};
use crate::support::{TERMINAL_PROFILE, envelope, fetch, respond};

/// Makes the event happen, and returns the card's response.
///
/// Applet `n`, counted from 1, has the TAR `B2 00 0n`, and item, timer and channel `n`.
fn raise(terminal: &mut Terminal, event: Event, n: u8) -> Option<Vec<u8>> {
    const PLACE: &str = "1307 00F11000010001";
    let download = |code: u8, objects: &str| (0xD6, format!("9901{code:02X} 82028281 {objects}"));
    // It asks for a receipt, so that what an applet posts can be seen.
    let packet = format!("000E 0D 0001 0000 B200{n:02X} 0000000000 00");
    let formatted = format!("44048121437FF6 62101000000000 13 027000 {packet}");
    let (tag, list) = match event {
        FormattedSmsPpEnv => (0xD1, format!("82028381 8B22 {formatted}")),
        FormattedSmsCb => {
            (0xD2, format!("82028381 8C58 000110805611 {packet} {}", "00".repeat(66)))
        }
        FormattedSmsPpUpd => return Some(store(terminal, &formatted)),
        UnformattedSmsPpUpd => {
            return Some(store(terminal, "04048121437FF6 62101000000000 024869"));
        }
        UnformattedSmsPpEnv => (0xD1, "82028381 8B11 04048121437FF6 62101000000000 024869".into()),
        UnformattedSmsCb => (0xD2, format!("82028381 8C58 000110005611 {}", "00".repeat(82))),
        MenuSelection => (0xD3, format!("82020181 9001{n:02X}")),
        MenuSelectionHelpRequest => (0xD3, format!("82020181 9001{n:02X} 1500")),
        CallControl => (0xD4, format!("82028281 8603812143 {PLACE}")),
        MoSmsControl => (0xD5, format!("82028281 8603812143 8603816587 {PLACE}")),
        TimerExpiration => (0xD7, format!("82028281 A401{n:02X} A503000010")),
        MtCall => download(0x00, "9C0100"),
        CallConnected => download(0x01, "9C0180"),
        CallDisconnected => download(0x02, "9C0180"),
        LocationStatus => download(0x03, "9B0102"),
        UserActivity => download(0x04, ""),
        IdleScreenAvailable => download(0x05, ""),
        CardReaderStatus => download(0x06, "A00111"),
        LanguageSelection => download(0x07, "AD02656E"),
        BrowserTermination => download(0x08, "B40100"),
        DataAvailable => download(0x09, &format!("B8028{n}00 B70101")),
        ChannelStatus => download(0x0A, &format!("B8020{n}05")),
        AccessTechnologyChange => download(0x0B, "3F0100"),
        DisplayParametersChanged => download(0x0C, "C003041000"),
        LocalConnection => download(0x0D, &format!("C103 01 {:02X} 00", n - 1)),
        UnrecognizedEnvelope => (0xEE, String::new()),
        ProfileDownload => return Some(terminal.put(TERMINAL_PROFILE, &[0xFF; 20])),
        StatusCommand | FirstCommandAfterSelect => {
            let apdu = if terminal.class == Class::Sim { "A0F2000016" } else { "80F2000C00" };
            return Some(terminal.card.transmit(&hex(apdu)).status.bytes().to_vec());
        }
        _ => return None,
    };
    Some(envelope(terminal, tag, &list))
}

/// Writes a message into EF_SMS, and returns the card's response.
fn store(terminal: &mut Terminal, tpdu: &str) -> Vec<u8> {
    let class = if terminal.class == Class::Sim { "A0" } else { "00" };
    for id in ["7F10", "6F3C"] {
        terminal.card.transmit(&hex(&format!("{class} A4 0000 02 {id}")));
    }
    let mut update = hex(&format!("{class} DC 0104 B0 03 00 {tpdu}"));
    update.resize(5 + 0xB0, 0xFF);
    terminal.card.transmit(&update).to_vec()
}

/// What the card does, or `None` if the event cannot be raised.
pub(super) fn observed(case: &Case) -> Option<Outcome> {
    let mut terminal = Terminal::new(case.class);
    let entries = Log::default();
    for (n, &(deed, allows_nested)) in (1..).zip(&case.applets) {
        install_witness(&mut terminal, n, case.event, deed, allows_nested, entries.clone());
    }
    let announcement = bring_about(&mut terminal, case.moment);
    entries.take();

    let mut status = raise(&mut terminal, case.event, case.applets.len() as u8)?;
    let (busy, mut posted) = (status == [0x93, 0x00], None);
    if let [0x9F | 0x61, len] = status[..] {
        let class = if case.class == Class::Sim { 0xA0 } else { 0x00 };
        let response = terminal.card.transmit(&[class, 0xC0, 0, 0, len]);
        // A secured packet's response has a header in front.
        let header = if case.event == FormattedSmsPpEnv { 16 } else { 0 };
        (posted, status) = (response.data.get(header).copied(), response.status.bytes().to_vec());
    }

    // BSY-1, REE-5: the session goes on as if nothing had happened.
    match case.moment {
        Moment::Pending(_) if busy => status = announcement,
        Moment::Pending(_) => assert_eq!(status, announcement),
        Moment::Outstanding(_) => status = respond(&mut terminal, "830100"),
        _ => {}
    }
    perform_all(&mut terminal, status);
    Some(Outcome { busy, entries: entries.take(), posted })
}

/// Installs applet `n`, which registers for the event and reports its handlers.
fn install_witness(
    terminal: &mut Terminal,
    n: u8,
    event: Event,
    deed: Deed,
    allows_nested: bool,
    entries: Log<Entry>,
) {
    let install = move |cx: &mut Context<_>| {
        let registry = cx.registry();
        registry.allow_nested(event, allows_nested);
        match event {
            MenuSelection | MenuSelectionHelpRequest => {
                registry.init_menu_entry(MenuEntry::new("A").help()).map(drop)
            }
            TimerExpiration => registry.allocate_timer().map(drop),
            StatusCommand => registry.request_poll_interval(Polling::System),
            CallControl | MoSmsControl if n > 1 => {
                assert_eq!(
                    registry.set_event(event).unwrap_err(),
                    ToolkitError::EventAlreadyRegistered
                );
                Ok(())
            }
            DataAvailable | ChannelStatus => registry.set_event_list(&[event, ProfileDownload]),
            LocalConnection => {
                registry.allocate_service_identifier()?;
                registry.set_event(ProfileDownload)
            }
            _ => registry.set_event(event),
        }
    };
    let witness = Probe::new(install, async move |triggered_by, cx| match (triggered_by, event) {
        _ if triggered_by == event => {
            entries.push(look(n, cx));
            act(n, deed, cx).await
        }
        (ProfileDownload, DataAvailable | ChannelStatus) => {
            cx.send(OpenChannel::on(BearerType::DEFAULT)).await.map(drop)
        }
        (ProfileDownload, LocalConnection) => {
            let (technology, service) = (Technology::BLUETOOTH, ServiceId(n - 1));
            cx.send(DeclareService::new(ServiceRecord { technology, service, record: vec![0] }))
                .await
        }
        _ => Err(Error::other(format!("it was triggered by {triggered_by}"))),
    });
    let parameters = InstallParameters::default().priority(n).tar(Tar([0xB2, 0x00, n]));
    terminal.install_with(witness, parameters.menu([slot(n)])).unwrap();
}

fn look(applet: u8, cx: &mut Context<Vec<u32>>) -> Entry {
    /// AVL-6, AVL-8, AVL-12: but for the envelope, a handler that is there is empty.
    fn is_there(length: Result<usize>) -> bool {
        assert!(length == Ok(0) || length == Err(ToolkitError::HandlerNotAvailable.into()));
        length.is_ok()
    }
    Entry {
        applet,
        proactive: is_there(cx.proactive().map(|handler| handler.length())),
        proactive_response: is_there(cx.proactive_response().map(ViewHandler::length)),
        envelope: is_there(cx.envelope().map(|_| 0)),
        envelope_response: is_there(cx.envelope_response().map(|handler| handler.length())),
    }
}

async fn act(n: u8, deed: Deed, cx: &mut Context<Vec<u32>>) -> Result<()> {
    if deed == Deed::Scribble {
        cx.proactive().and_then(|mut handler| handler.append_array(&[n])).ok();
        cx.envelope_response().and_then(|mut handler| handler.append_array(&[n])).ok();
    }
    if let (Deed::Post | Deed::PostAndSend, Ok(mut handler)) = (deed, cx.envelope_response()) {
        handler.append_array(&[n])?;
        handler.post(Acknowledgement::Ack);
        assert!(cx.envelope_response().is_err(), "AVL-13");
    }
    if matches!(deed, Deed::Send | Deed::PostAndSend) && cx.proactive().is_ok() {
        cx.send(MoreTime::default()).await?;
        assert!(cx.envelope_response().is_err(), "AVL-13");
    }
    Ok(())
}

/// The menu entry of the applet that starts a session.
const STARTER_ITEM: u8 = 0x7F;

/// Returns the `91 xx` that began the session, if there is one.
fn bring_about(terminal: &mut Terminal, moment: Moment) -> Vec<u8> {
    if moment == Moment::NoProfileYet {
        return Vec::new();
    }
    let status = terminal.put(TERMINAL_PROFILE, &[0xFF; 20]);
    perform_all(terminal, status);
    if moment == Moment::AfterReset {
        terminal.card.reset();
    }
    let (Moment::Pending(sender) | Moment::Outstanding(sender)) = moment else { return Vec::new() };

    let starter = Probe::new(
        |cx| cx.registry().init_menu_entry("Start").map(drop),
        async |_, cx| cx.send(MoreTime::default()).await,
    );
    terminal
        .install_with(starter, InstallParameters::default().menu([slot(STARTER_ITEM)]))
        .unwrap();
    // After the selection of an item that nobody has, the framework sends the new menu.
    let item = if sender == Sender::Applet { STARTER_ITEM } else { STARTER_ITEM - 1 };
    let [0x91, len] = envelope(terminal, 0xD3, &format!("82020181 9001{item:02X}"))[..] else {
        panic!("no session has begun");
    };
    if moment == Moment::Outstanding(sender) {
        fetch(terminal, len);
    }
    vec![0x91, len]
}

/// Performs every command, and gives out channels from 1 up.
fn perform_all(terminal: &mut Terminal, mut status: Vec<u8>) {
    let mut channel = 0;
    while let [0x91, len] = status[..] {
        status = if fetch(terminal, len)[3] == 0x40 {
            channel += 1;
            respond(terminal, &format!("830100 B8028{channel}00 350103 39020578"))
        } else {
            respond(terminal, "830100")
        };
    }
    assert_eq!(status, [0x90, 0x00]);
    assert!(terminal.card.is_idle());
}

fn slot(id: u8) -> MenuSlot {
    MenuSlot { position: 0, id: ItemId(id) }
}
