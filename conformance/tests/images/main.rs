//! Card images: what lasts, when it is written, and what is refused.

mod saving;
mod state;

use stkit_api::install::Aid;
use stkit_api::prelude::*;
use stkit_api::wire::apdu::Class;
use stkit_api::wire::secured::{Algorithm, Keys};
use stkit_conformance::{Probe, Terminal};
use stkit_framework::files::{Code, File};
use stkit_framework::{Card, ImageError};

/// MENU SELECTION of item `80`.
const SELECTION: &str = "D307 82020181 900180";
const DISPLAY_HI: &str = "D00E 8103012180 82028102 8D03044869";

/// Has a menu entry, a timer and events. Each selection adds to its state, and shows "Hi".
fn visitor() -> stkit_api::AnyApplet {
    let install = |cx: &mut Context<Vec<u32>>| {
        cx.registry().init_menu_entry("Go")?;
        cx.registry().allocate_timer()?;
        cx.registry().allocate_service_identifier()?;
        cx.registry().set_event(Event::UnformattedSmsPpEnv)
    };
    Probe::new(install, async |_, cx| {
        cx.state_mut().push(7);
        if let Ok(keys) = cx.key_set() {
            cx.secure(keys, "7000", b"")?;
        }
        cx.send(DisplayText::new("Hi")).await
    })
    .into()
}

/// Reads the state of a [`visitor`].
struct Visits;

impl Applet for Visits {
    const NAME: &str = "probe";
    type State = Vec<u32>;

    fn install(&self, _: &mut Context<Vec<u32>>) -> Result<()> {
        Ok(())
    }

    async fn process_toolkit(&self, _: Event, _: &mut Context<Vec<u32>>) -> Result<()> {
        Ok(())
    }
}

#[test]
fn all_that_a_card_keeps_without_power_lasts() {
    let mut terminal = Terminal::new(Class::Sim);
    let keys = Keys::new(Algorithm::Des, b"ciphers!", b"checks!!").unwrap();
    terminal.card.put_key_set(9, keys).unwrap();
    let granted = InstallParameters::default().tar(Tar([1, 2, 3])).key_set(9);
    terminal.install_with(visitor(), granted).unwrap();
    let first = stkit_api::install::MenuSlot { position: 1, id: ItemId(5) };
    terminal.install_with(visitor(), InstallParameters::default().menu([first])).unwrap();
    let locked: Aid = terminal.install(visitor());
    terminal.card.lock(&locked).unwrap();
    terminal.card.put_file(&[FileId(0x2F10)], File::cyclic(1, [1, 2, 3])).unwrap();
    terminal.card.set_code(Code::Chv2, "2468").unwrap();
    terminal.apdu("A020000208 31313131FFFFFFFF", "9804");
    let start_up = terminal.boot();
    terminal.envelope(SELECTION, "9110");

    let image = terminal.card.to_image().unwrap();
    let card = Card::from_image(&image, &[visitor()]).unwrap();
    assert_eq!(card.to_image().unwrap(), image);
    assert_eq!((card.applets(), card.files()), (terminal.card.applets(), terminal.card.files()));
    assert_eq!((card.state::<Visits>(), card.attempts_left(Code::Chv2)), (Some(vec![7]), 2));
    let set = card.key_sets().pop().unwrap();
    assert_eq!((set.number, set.keys.kic(), set.sent), (9, &b"ciphers!"[..], 1));

    let mut reopened = Terminal::with_card(Class::Sim, card);
    reopened.apdu("A020000208 32343638FFFFFFFF", "9000");
    assert_eq!(reopened.boot(), start_up);
    assert!(start_up[0].ends_with(b"\x8F\x03\x05Go\x8F\x03\x80Go"), "{start_up:02X?}");
    reopened.envelope(SELECTION, "9110");
    reopened.fetch(DISPLAY_HI);
}

#[test]
fn every_truncation_and_every_flipped_bit_is_refused() {
    let mut card = Card::new();
    card.install(visitor()).unwrap();
    let mut image = card.to_image().unwrap();
    for place in 0..image.len() {
        assert!(Card::from_image(&image[..place], &[]).is_err(), "cut at {place}");
        for bit in 0..8 {
            image[place] ^= 1 << bit;
            assert!(Card::from_image(&image, &[]).is_err(), "bit {bit} of byte {place}");
            image[place] ^= 1 << bit;
        }
    }
    assert!(Card::from_image(&image, &[]).is_ok());
}

#[test]
fn the_header_is_as_documented() {
    let mut image = Card::new().to_image().unwrap();
    assert_eq!(image[..10], *b"STKCARD\x1A\x00\x01");
    assert_eq!(image[10..14], (image.len() as u32 - 18).to_be_bytes());
    image[9] = 2;
    assert_eq!(Card::from_image(&image, &[]).unwrap_err(), ImageError::Newer(2));
}
