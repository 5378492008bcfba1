//! A terminal that gives whichever response a test wants, and a gateway that sends whichever bytes.

use std::{cell::RefCell, rc::Rc};

use stkit::Card;
use stkit::api::wire::secured::{CommandPacket, Header, Keys, Spi};
use stkit::api::wire::sms::{Content, Deliver, Element, Tpdu};
use stkit::api::wire::{Tag, Tlvs, Value as _};
use stkit_interpreter::{Interpreter, Issuer, Reference, Value};

use crate::notation::{bytes, hex, page};

type Log = Rc<RefCell<Vec<String>>>;

/// A cryptographic checksum and a rising counter, and no receipt.
pub(crate) const AUTHENTIC: Spi = Spi([0x12, 0x00]);

pub(crate) struct Bench {
    pub card: Card,
    /// The items of the last SET UP MENU.
    menu: Vec<Vec<u8>>,
    /// The objects of the command that waits for its response.
    pending: Option<Vec<u8>>,
    transcript: Log,
    failures: Log,
    counter: u64,
}

/// The transcript of a page with one unit.
pub(crate) fn run(codes: &str) -> String {
    Bench::unit(codes).finish()
}

/// The transcript of the first of these stored pages.
pub(crate) fn run_pages(pages: &[&str]) -> String {
    Bench::stored(pages).start().finish()
}

impl Bench {
    pub(crate) fn new() -> Self {
        Self::with(Interpreter::new(), |card, interpreter| drop(card.install(interpreter).unwrap()))
    }

    /// Gives the interpreter the plug-in `8000`, and has `install` put it on a card.
    pub(crate) fn with(
        interpreter: Interpreter,
        install: impl FnOnce(&mut Card, Interpreter),
    ) -> Self {
        let (mut card, transcript, failures) = (Card::new(), Log::default(), Log::default());
        let (probed, failed) = (transcript.clone(), failures.clone());
        let probe = move |values: &[Value]| {
            let lines =
                values.iter().map(|value| format!("{:?}:{}", value.kind, hex(&value.bytes)));
            probed.borrow_mut().extend(lines);
            Ok(Vec::new())
        };
        install(&mut card, interpreter.plugin(0x8000, probe));
        card.observe(move |seen| {
            failed.borrow_mut().extend(seen.is_failure().then(|| seen.to_string()))
        });
        let mut bench =
            Self { card, menu: Vec::new(), pending: None, transcript, failures, counter: 0 };
        bench.reset();
        bench
    }

    pub(crate) fn stored(pages: &[&str]) -> Self {
        let mut bench = Self::new();
        bench.store(pages);
        bench
    }

    /// One that has started a page with one unit.
    pub(crate) fn unit(codes: &str) -> Self {
        let mut bench = Self::stored(&[&page(codes)]);
        bench.start();
        bench
    }

    /// Stores pages, and links the entry "Start" to the first.
    pub(crate) fn store(&mut self, pages: &[&str]) -> &mut Self {
        self.issue(|issuer| {
            let ids = pages.iter().map(|page| issuer.store_page(&bytes(page)));
            let ids = ids.collect::<Result<Vec<_>, _>>()?;
            issuer.link_menu("Start", Reference::anchor(&ids[0]))
        })
    }

    #[track_caller]
    pub(crate) fn issue(
        &mut self,
        change: impl FnOnce(&mut Issuer) -> stkit::api::Result<()>,
    ) -> &mut Self {
        self.card.configure::<Interpreter, _>(|cx| change(&mut Issuer::new(cx))).unwrap();
        self.transmit(&bytes("80F2000C00"));
        self
    }

    pub(crate) fn reset(&mut self) -> &mut Self {
        self.card.reset();
        self.pending = None;
        self.put(0x10, &[0xFF; 20]);
        self
    }

    pub(crate) fn menu(&self) -> Vec<String> {
        self.menu.iter().map(|item| String::from_utf8_lossy(&item[1..]).into()).collect()
    }

    pub(crate) fn start(&mut self) -> &mut Self {
        self.select("Start")
    }

    #[track_caller]
    pub(crate) fn select(&mut self, entry: &str) -> &mut Self {
        let id = self.menu.iter().find(|item| &item[1..] == entry.as_bytes()).expect(entry)[0];
        self.envelope(&format!("D3(82(0181) 90({id:02X}))"))
    }

    pub(crate) fn envelope(&mut self, envelope: &str) -> &mut Self {
        self.put(0xC2, &bytes(envelope));
        self
    }

    /// Checks the type, the qualifier, the destination and the objects of the pending command.
    #[track_caller]
    pub(crate) fn expect(&mut self, command: &str) -> &mut Self {
        let got = self.pending.as_ref().expect("a pending command");
        assert_eq!(hex(&[&got[3..5], &got[8..]].concat()), hex(&bytes(command)));
        self
    }

    /// Gives the terminal response: the general result, and then any objects.
    #[track_caller]
    pub(crate) fn answer(&mut self, response: &str) -> &mut Self {
        let (command, response) =
            (self.pending.take().expect("a pending command"), bytes(response));
        self.put(0x14, &[&command[..5], &bytes("82028281 8301"), &response].concat());
        self
    }

    /// Checks that a DISPLAY TEXT with this text is pending.
    #[track_caller]
    pub(crate) fn shows(&mut self, text: &str) -> &mut Self {
        assert_eq!(self.line().as_deref(), Some(text));
        self
    }

    /// The pending command in short: a text, the code of an error, or `<type>`.
    fn line(&self) -> Option<String> {
        let command = self.pending.as_ref()?;
        let text = Tlvs::new(command).first(Tag::TEXT_STRING).and_then(|text| text.get(1..));
        Some(match (command[3], text) {
            (0x21, Some(text)) => {
                let code = text.strip_prefix(b"Error ").and_then(|rest| rest.get(..4));
                String::from_utf8_lossy(code.unwrap_or(text)).into()
            }
            (kind, _) => format!("<{kind:02X}>"),
        })
    }

    /// Performs every command until the session ends, and returns the transcript.
    #[track_caller]
    pub(crate) fn finish(&mut self) -> String {
        self.finish_with(|_| "00".into())
    }

    /// The same, with the responses that `answer` makes for the types of the commands.
    #[track_caller]
    pub(crate) fn finish_with(&mut self, mut answer: impl FnMut(u8) -> String) -> String {
        for _ in 0..3000 {
            let (Some(line), Some(command)) = (self.line(), &self.pending) else {
                return self.transcript.take().join("|");
            };
            let response = answer(command[3]);
            self.transcript.borrow_mut().push(line);
            self.answer(&response);
        }
        panic!("the session does not end: {:?}", self.line());
    }

    /// Performs the SEND SHORT MESSAGE of a short Submit, and checks the data of its packet.
    #[track_caller]
    pub(crate) fn submits(&mut self, data: &str) -> &mut Self {
        let tpdu = Tlvs::new(self.pending.as_ref().unwrap()).first(Tag(0x0B)).expect("a TPDU");
        let mut packet = tpdu[Tpdu::command_packet_offset(tpdu).unwrap()..].to_vec();
        let packet = CommandPacket::open(&mut packet, Some(&self.keys())).unwrap();
        assert_eq!(hex(&packet.data), hex(&bytes(data)));
        self.answer("00")
    }

    /// The number that the pending short message goes to, as its TPDU has it.
    pub(crate) fn recipient(&self) -> String {
        let tpdu = Tlvs::new(self.pending.as_ref().unwrap()).first(Tag(0x0B)).expect("a TPDU");
        hex(&tpdu[4..][..usize::from(tpdu[2]).div_ceil(2)])
    }

    pub(crate) fn push(&mut self, page: &str) -> &mut Self {
        self.receive(&format!("04 00 {page}"))
    }

    pub(crate) fn reply(&mut self, request: u8, page: &str) -> &mut Self {
        self.receive(&format!("03 {request:02X} {page}"))
    }

    pub(crate) fn receive(&mut self, data: &str) -> &mut Self {
        self.counter += 1;
        self.packet(AUTHENTIC, self.counter, &self.keys(), data)
    }

    pub(crate) fn packet(&mut self, spi: Spi, counter: u64, keys: &Keys, data: &str) -> &mut Self {
        let header = Header::new(spi, Interpreter::TAR, 4, keys);
        let packet = CommandPacket { header, counter, data: bytes(data) };
        let mut content = Content::for_card(packet.seal(Some(keys)).unwrap());
        content.header.push(Element::COMMAND_PACKET);
        for part in content.split(counter as u8).unwrap() {
            let tpdu = Tpdu::Deliver(Deliver::new("7002", part)).to_bytes().unwrap();
            self.envelope(&format!("D1(82(8381) 8B({}))", hex(&tpdu)));
        }
        self
    }

    pub(crate) fn keys(&self) -> Keys {
        self.card.key_sets().into_iter().find(|set| set.number == 4).unwrap().keys
    }

    /// What the card has hidden from the terminal. Any that a test leaves here fails it.
    pub(crate) fn failures(&self) -> Vec<String> {
        self.failures.take()
    }

    fn put(&mut self, instruction: u8, data: &[u8]) {
        self.transmit(&[&[0x80, instruction, 0, 0, data.len().try_into().unwrap()], data].concat());
    }

    /// Fetches what the card announces, and performs the framework's own commands.
    fn transmit(&mut self, apdu: &[u8]) {
        let [0x91, len] = self.card.transmit(apdu).status.bytes() else { return };
        let command = self.card.transmit(&[0x80, 0x12, 0, 0, len]).data.to_vec();
        let objects = &command[if command[1] == 0x81 { 3 } else { 2 }..];
        self.pending = Some(objects.into());
        if objects[3] == 0x25 {
            self.menu =
                Tlvs::new(objects).tagged(Tag::ITEM).map(|item| item.value.into()).collect();
            self.menu.retain(|item| !item.is_empty());
        }
        if matches!(objects[3], 0x03..=0x05 | 0x25) {
            self.answer("00");
        }
    }
}

impl Drop for Bench {
    fn drop(&mut self) {
        let failures = self.failures();
        assert!(failures.is_empty() || std::thread::panicking(), "unexpected: {failures:#?}");
    }
}
