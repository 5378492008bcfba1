//! The operations of `docs/performance.md`. Each goes through the public API, and checks each answer.

use std::hint::black_box;

use stkit_api::prelude::*;
use stkit_api::wire::apdu::Status;
use stkit_api::wire::secured::{CommandPacket, Header};
use stkit_framework::Card;
use stkit_hello::Hello;

use crate::hex;

/// Makes a DISPLAY TEXT of 149 bytes.
const TEXT: &str = "A text of some length, to give the card about as much to do as a real applet would \
                    when it tells its user the state of their accounts";

struct Teller;

impl Applet for Teller {
    const NAME: &str = "teller";
    type State = ();

    fn install(&self, cx: &mut Context<()>) -> Result<()> {
        cx.registry().init_menu_entry("Tell").map(drop)
    }

    async fn process_toolkit(&self, _: Event, cx: &mut Context<()>) -> Result<()> {
        cx.send(DisplayText::new(black_box(TEXT))).await
    }
}

/// Sends an APDU, and panics unless it gets this much data and this status word.
#[inline]
pub fn exchange(card: &mut Card, apdu: &[u8], len: usize, status: u16) {
    let response = card.transmit(black_box(apdu));
    assert!(response.data.len() == len && response.status == Status(status));
}

/// Sends a profile, and performs the commands that the card starts with.
pub fn switch_on(card: &mut Card) {
    let mut status = card.transmit(&hex("80 10 0000 05 FFFFFFFFFF")).status;
    while status != Status::OK {
        let command = card.transmit(&hex("80 12 0000 00")).data.to_vec();
        let details = &command[if command[1] == 0x81 { 3 } else { 2 }..][..5];
        status = card
            .transmit(&[&hex("80 14 0000 0C"), details, &hex("82028281 830100")].concat())
            .status;
    }
}

/// The default card with `hello`.
#[inline]
pub fn create() -> Card {
    let mut card = Card::new();
    card.install(Hello).expect("hello installs");
    card
}

/// A card that is switched on, for [`round`], [`status`] and [`read`].
pub fn teller() -> Card {
    let mut card = Card::new();
    card.install(Teller).expect("the teller installs");
    switch_on(&mut card);
    card
}

/// A menu ENVELOPE, the FETCH of a DISPLAY TEXT, and its TERMINAL RESPONSE.
#[inline]
pub fn round(card: &mut Card) {
    exchange(card, b"\x80\xC2\0\0\x09\xD3\x07\x82\x02\x01\x81\x90\x01\x80", 0, 0x9195);
    exchange(card, b"\x80\x12\0\0\x95", 149, 0x9000);
    exchange(card, b"\x80\x14\0\0\x0C\x81\x03\x01\x21\x80\x82\x02\x82\x81\x83\x01\x00", 0, 0x9000);
}

/// STATUS without data, in class `80`.
#[inline]
pub fn status(card: &mut Card) {
    exchange(card, b"\x80\xF2\x00\x0C\x00", 0, 0x9000);
}

/// SELECT and READ BINARY of EF_ICCID, in class `A0`.
#[inline]
pub fn read(card: &mut Card) {
    exchange(card, b"\xA0\xA4\0\0\x02\x2F\xE2", 0, 0x9F0F);
    exchange(card, b"\xA0\xB0\0\0\x0A", 10, 0x9000);
}

/// The ENVELOPE of a packet with AES and the first counter, which has remote management select the MF.
pub fn secured_envelope() -> Vec<u8> {
    let keys = &Card::new().key_sets()[1];
    let header = Header::new(Spi::FULL, Tar([0xB0, 0x00, 0x00]), keys.number, &keys.keys);
    let packet = CommandPacket { header, counter: 1, data: hex("00 A4 00 0C 02 3F00") };
    let user_data =
        [hex("02 70 00"), packet.seal(Some(&keys.keys)).expect("the keys suit")].concat();
    let counted = |head: &str, rest: Vec<u8>| [hex(head), vec![rest.len() as u8], rest].concat();
    let tpdu = counted("44 04 81 0700 7F F6 62101021000000", user_data);
    [counted("80 C2 0000", counted("D1", counted("82028381 8B", tpdu))), vec![0]].concat()
}

/// Has a new card take that. Only a packet that passes every check gets a receipt of this length.
pub fn take_packet(card: &mut Card, envelope: &[u8]) {
    exchange(card, envelope, 41, 0x9000);
}
