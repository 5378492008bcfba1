//! What a card reads.

use std::cell::RefCell;
use std::rc::Rc;

use crc::{CRC_32_ISO_HDLC, Crc};
use stkit::Card;
use stkit::api::wire::split_ber;

use super::{applets, assert_no_panic, full_card, show, steps, tagged, watched_phone};

/// A terminal that knows just enough to keep a proactive session going.
struct Terminal {
    card: Card,
    class: u8,
    announced: Option<u8>,
    /// The command details of the command that it has fetched.
    details: Vec<u8>,
}

impl Terminal {
    fn transmit(&mut self, apdu: &[u8]) -> Vec<u8> {
        let response = self.card.transmit(apdu);
        assert!(response.data.len() <= 256);
        if let [0x91, len] = response.status.bytes() {
            self.announced = Some(len);
        }
        response.data.to_vec()
    }

    fn put(&mut self, instruction: u8, data: &[u8]) {
        self.transmit(&[&[self.class, instruction, 0, 0, data.len() as u8], data].concat());
    }

    fn respond(&mut self, rest: &[u8]) {
        if let Some(len) = self.announced.take() {
            let command = self.transmit(&[self.class, 0x12, 0, 0, len]);
            if let Ok((_, list)) = split_ber(&command) {
                self.details = list.iter().take(5).copied().collect();
            }
        }
        self.put(0x14, &[&self.details[..], &[0x82, 2, 0x82, 0x81], rest].concat());
    }

    fn boot(&mut self, profile: &[u8]) {
        self.card.reset();
        self.put(0x10, profile);
        for _ in 0..20 {
            if self.announced.is_some() {
                self.respond(&[0x83, 1, 0]);
            }
        }
    }
}

/// Steps into a card with every applet. Whatever they leave has to fit in an image.
pub fn apdus(input: &[u8]) {
    let (mut card, seen) = (full_card(), Rc::new(RefCell::new(Vec::new())));
    let sink = seen.clone();
    card.observe(move |observation| sink.borrow_mut().push(observation));
    let mut terminal = Terminal { card, class: 0x80, announced: None, details: Vec::new() };
    terminal.boot(&[0xFF; 20]);
    for (kind, data) in steps(input) {
        match kind {
            0xD1..=0xE4 => terminal.put(0xC2, &tagged(kind, data)),
            0x80 | 0xA0 => terminal.class = kind,
            0x10 => terminal.boot(data),
            0x14 => terminal.respond(data),
            0xFF => assert_reopens(&terminal.card),
            _ => drop(terminal.transmit(data)),
        }
    }
    seen.take().iter().for_each(assert_no_panic);
}

fn assert_reopens(card: &Card) {
    let image = card.to_image().unwrap();
    let reopened = Card::from_image(&image, &applets()).unwrap();
    assert!(reopened.to_image().unwrap() == image, "the image has changed");
}

/// An image, with its length and checksum put right. A card that opens has to work.
pub fn images(input: &[u8]) {
    let mut image = input.to_vec();
    if let Some(len) = image.len().checked_sub(18) {
        image[10..14].copy_from_slice(&(len as u32).to_be_bytes());
        let checksum = Crc::<u32>::new(&CRC_32_ISO_HDLC).checksum(&image[..14 + len]);
        image[14 + len..].copy_from_slice(&checksum.to_be_bytes());
    }
    match Card::from_image(&image, &applets()) {
        Ok(card) => exercise(card),
        Err(error) => show(error),
    }
}

/// Parameters of INSTALL, each for the applet that its step names.
pub fn install(input: &[u8]) {
    let (mut card, applets) = (Card::new(), applets());
    for (kind, data) in steps(input) {
        let applet = &applets[usize::from(kind) % applets.len()];
        match applet.parameters().with_bytes(data) {
            Ok(parameters) => {
                let aid = stkit::api::install::Aid::new(&[0xF0, 0, 0, 0, kind]).unwrap();
                card.delete(&aid).ok();
                if let Err(error) = card.install_with(applet.clone(), parameters.aid(aid)) {
                    assert!(!error.to_string().contains("panicked"), "{error}");
                }
            }
            Err(error) => show(error),
        }
    }
    exercise(card);
}

/// Uses each menu entry, reads each file, and then deletes each applet.
fn exercise(mut card: Card) {
    assert_reopens(&card);
    for file in card.files() {
        for (class, p2) in [(0xA0, 0x00), (0x00, 0x04)] {
            for id in &file.path.0 {
                card.transmit(&[&[class, 0xA4, 0, p2, 2][..], &id.0.to_be_bytes()].concat());
            }
            card.transmit(&[class, 0xB0, 0, 0, 1]);
            card.transmit(&[class, 0xB2, 0, 2, 0]);
        }
    }
    card.transmit(b"\xA0\x20\x00\x01\x080000\xFF\xFF\xFF\xFF");
    let Ok(mut phone) = watched_phone().card(card).build() else { return };
    for item in 1..=phone.items().len().min(12) {
        phone.select(&item.to_string()).and_then(|()| phone.play("1\nok\nok")).ok();
        phone.quit().ok();
    }
    for line in ["dial 123", "move to 262-01", "secured sms B00000 00B0000001", "wait 10m"] {
        phone.play(line).ok();
    }
    let applets = phone.card().applets();
    for applet in applets {
        phone.delete(&applet.aid.to_string()).ok();
    }
}
