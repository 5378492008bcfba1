//! What reaches a card through a phone.

use stkit::Phone;
use stkit::api::install::Tar;
use stkit::api::wire::Value;
use stkit::api::wire::envelope::SmsPpDownload;
use stkit::api::wire::secured::{Algorithm, CommandPacket, Header, Keys, ResponsePacket, Spi};
use stkit::api::wire::sms::{Content, Element, Tpdu};
use stkit::gateway::interpreter::Interpreter;
use stkit::gateway::{Compiler, Gateway, Request, Response, listing};
use stkit::handset::{Carrier, Packet, Prompt};

use super::{applets, full_card, show, steps, watched_phone};

fn report(result: stkit::Result<()>) {
    result.unwrap_or_else(|error| show(format_args!("{error:?}")));
}

/// TPDUs, secured packets, and data in packets that pass the card's checks.
pub fn packets(input: &[u8]) {
    let mut phone = watched_phone().card(full_card()).build().unwrap();
    for (kind, data) in steps(input) {
        match (kind, data) {
            (0, _) => {
                Tpdu::command_packet_offset(data);
                let mut download = SmsPpDownload::default();
                download.tpdu = Tpdu::Other(data.to_vec());
                if let Some(tpdu) = Tpdu::from_bytes(data) {
                    tpdu.content().inspect(|content| show(content));
                    tpdu.to_bytes()
                        .ok()
                        .inspect(|written| assert!(Tpdu::from_bytes(written).is_some()));
                }
                report(phone.report(download));
            }
            (1, _) => {
                open_with_each_cipher(data);
                let mut content = Content::for_card(data);
                content.header.push(Element::COMMAND_PACKET);
                report(phone.receive_sms("7000", content));
            }
            (_, &[first, second, a, b, c, ref data @ ..]) => {
                let carriers = [Carrier::Download, Carrier::Record, Carrier::Broadcast];
                let packet = Packet::new(Tar([a, b, c]), data).spi(Spi([first, second]));
                report(phone.receive_packet(packet.carrier(carriers[usize::from(kind) % 3])));
            }
            _ => report(phone.ok()),
        }
    }
}

fn open_with_each_cipher(packet: &[u8]) {
    let Ok(header) = Header::of(packet) else { return };
    let all = [(Algorithm::Des, 8), (Algorithm::TripleDes, 16), (Algorithm::Aes, 32)];
    for (algorithm, len) in all {
        let keys = Keys::new(algorithm, &vec![1; len], &vec![2; len]).unwrap();
        ResponsePacket::open(packet, &header, Some(&keys)).ok();
        CommandPacket::open(&mut packet.to_vec(), Some(&keys)).ok();
        let plain = CommandPacket { header, counter: 1, data: packet.to_vec() };
        if let Ok(mut sealed) = plain.seal(Some(&keys)) {
            assert_eq!(CommandPacket::open(&mut sealed, Some(&keys)).unwrap().data, packet);
        }
    }
}

/// Byte code, stored and pushed, and as a request to the gateway.
pub fn pages(input: &[u8]) {
    listing(input).map_or_else(show, show);
    serving(b"<wml/>").answer(input);
    if let [0x01 | 0x81, ..] = input {
        browse(input, b"<wml><card><p>Hi</p></card></wml>");
    }
}

/// A deck. What compiles has to be a page, which is then browsed, with the deck behind each link.
pub fn wml(input: &[u8]) {
    match Compiler::new().compile("page", input) {
        Ok(page) => {
            listing(&page).unwrap();
            browse(&page, input);
        }
        Err(_) => {
            let mut phone = watched_phone().build().unwrap();
            report(phone.store_page("page", input));
        }
    }
}

fn serving(deck: &[u8]) -> Gateway {
    let response = Response::new(200, deck);
    Gateway::new(move |_: &Request| Ok(response.clone()))
}

fn browse(page: &[u8], web: &[u8]) {
    let mut phone = watched_phone().applet(Interpreter::new()).build().unwrap();
    phone.set_gateway(serving(web));
    if phone.store_page("page", page).is_ok() {
        report(phone.select("page"));
        press_keys(&mut phone);
    }
    report(phone.push_page(page));
    press_keys(&mut phone);
}

fn press_keys(phone: &mut Phone) {
    for round in 0..8 {
        let count = phone.items().len().max(1);
        report(match phone.screen().prompt {
            Prompt::Menu => return,
            _ if round == 4 => phone.back(),
            Prompt::List(_) => phone.select(&(1 + round % count).to_string()),
            Prompt::Input(_) => phone.input("12"),
            _ => phone.ok(),
        });
    }
    report(phone.quit());
}

/// A scenario, without the lines that could reach a socket or a file.
pub fn scenarios(input: &[u8]) {
    let stays_in_memory = |line: &&str| {
        let line = line.to_lowercase();
        !["real", "page", "push", "site"].iter().any(|word| line.contains(word))
    };
    let scenario = String::from_utf8_lossy(input);
    let scenario = Vec::from_iter(scenario.lines().filter(stays_in_memory)).join("\n");
    let builder = applets().into_iter().fold(watched_phone(), |all, next| all.installable(next));
    report(builder.build().unwrap().play(&scenario));
}
