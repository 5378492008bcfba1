//! The lines for the card's files and for secured packets.

use stkit_api::install::Tar;
use stkit_api::wire::Hex;
use stkit_api::wire::object::{Address, FileId};
use stkit_api::wire::secured::{Keys, ReceiptStatus};
use stkit_api::wire::sms::{Content, ProtocolId};
use stkit_framework::files::File;
use stkit_handset::{Activity, Carrier, Packet};

use super::Player;
use super::arguments::Arguments;
use super::phone::OPERATOR;
use super::word::{Word, word};
use crate::{Error, Result, paths, view};

#[rustfmt::skip]
pub(super) const FILES: &[Word] = &[
    word("pin DIGITS", "Enters the card's PIN", |p, a| p.phone.enter_pin(a.text(0))),
    word("write file PATH HEX", "Overwrites the start of a file as its issuer, or adds the file", |p, a| {
        let (path, bytes) = (p.path(a)?, a.hex(1)?);
        if p.phone.has_reader {
            return p.phone.write_file(&path, &bytes);
        }
        let mut file = p.phone.card().file(&path).unwrap_or_else(|| File::transparent([]));
        let content = file.content.to_mut();
        content.splice(..bytes.len().min(content.len()), bytes);
        p.phone.administer(|card| Ok(card.put_file(&path, file)))?.map_err(|error| Error::from(error).of_input())
    }),
    word("store sms HEX", "Has unformatted data come in that the phone stores in EF_SMS", |p, a| {
        p.phone.receive_sms(OPERATOR, Content { protocol: ProtocolId::PLAIN, ..Content::for_card(a.hex(0)?) })
    }),
    word("show files", "Lists the card's files", |p, _| {
        let files = p.phone.emulated()?.files();
        p.show(view::files(&files))
    }),
    word("show file PATH", "Shows the content of one", |p, a| p.show(view::content(&p.file(a)?))),
    word("expect file PATH HEX", "The file starts with these bytes", |p, a| {
        let (path, wanted) = (p.path(a)?, a.hex(1)?);
        let content = if p.phone.has_reader { p.phone.read_file(&path, wanted.len())? } else { p.file(a)?.content.into() };
        p.same("the start of the file", Hex(&wanted), Hex(&content[..wanted.len().min(content.len())]))
    }),
];

#[rustfmt::skip]
pub(super) const PACKETS: &[Word] = &[
    word("secured sms TAR HEX", "Has the network send a secured packet", |p, a| p.send(a.get(0)?, a.hex(1)?, Carrier::Download)),
    word("secured text TAR TEXT", "The same, with a text in UTF-8", |p, a| p.send(a.get(0)?, a.text(1).into(), Carrier::Download)),
    word("secured record TAR HEX", "The same, in a message that is stored in EF_SMS", |p, a| p.send(a.get(0)?, a.hex(1)?, Carrier::Record)),
    word("secured broadcast TAR HEX", "The same, in a cell broadcast page", |p, a| p.send(a.get(0)?, a.hex(1)?, Carrier::Broadcast)),
    word("set security SPI [KEY_SET]", "Secures the next packet so, and not with 1619", |p, a| {
        (p.next_packet.spi, p.next_packet.key_set) = (Some(a.get(0)?), a.optional(1)?);
        Ok(())
    }),
    word("set counter NUMBER", "Gives the next packet this counter", |p, a| a.get(0).map(|counter| p.next_packet.counter = Some(counter))),
    word("set keys KEY_SET ALGORITHM KIC KID", "Tells the network the keys for des, 3des or aes", |p, a| {
        p.phone.set_key_set(a.get(0)?, Keys::new(a.get(1)?, &a.hex(2)?, &a.hex(3)?)?, 0);
        Ok(())
    }),
    word("expect receipt STATUS [HEX]", "The last action got a receipt with this status and data", |p, a| {
        let (status, data): (ReceiptStatus, Option<Vec<u8>>) = (a.get(0)?, a.optional(1)?);
        p.happened(format_args!("the receipt \"{status}\"{}", with(data.as_deref())), |seen| {
            matches!(seen, Activity::Receipt(receipt) if receipt.status == status && data.as_ref().is_none_or(|data| *data == receipt.data))
        })
    }),
    word("expect no receipt", "It got none", |p, _| p.in_activity(p.phone.receipt().is_none(), "no receipt")),
    word("expect secured NUMBER [HEX]", "An applet sent a sound packet to this number", |p, a| {
        let (number, data) = (Address::from(a.text(0)), a.optional::<Vec<u8>>(1)?);
        p.happened(format_args!("a secured packet to {number}{}", with(data.as_deref())), |seen| {
            matches!(seen, Activity::Packet(to, packet) if *to == number && data.as_ref().is_none_or(|data| *data == packet.data))
        })
    }),
];

fn with(data: Option<&[u8]>) -> String {
    data.map_or_else(String::new, |data| format!(" with {:?}", Hex(data)))
}

impl Player<'_> {
    fn path(&self, arguments: &Arguments) -> Result<Vec<FileId>> {
        paths::parse(arguments.text(0), &self.phone.card())
            .map_err(|error| arguments.blame(0, error))
    }

    fn file(&self, arguments: &Arguments) -> Result<File> {
        let missing = || {
            Error::input(format_args!("the card has no file {}", arguments.text(0)))
                .help("`show files` lists them")
        };
        self.phone
            .emulated()?
            .file(&self.path(arguments)?)
            .ok_or_else(|| arguments.blame(0, missing()))
    }

    pub(super) fn send(&mut self, tar: Tar, data: Vec<u8>, carrier: Carrier) -> Result<()> {
        let mut packet = std::mem::replace(&mut self.next_packet, Packet::new(tar, []));
        (packet.tar, packet.data) = (tar, data);
        self.phone.receive_packet(packet.carrier(carrier))
    }
}
