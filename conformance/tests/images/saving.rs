//! When a card writes its image, and what it does if that fails.

use std::{cell::Cell, rc::Rc};

use stkit_api::prelude::*;
use stkit_api::wire::apdu::Class;
use stkit_conformance::{Log, Terminal};
use stkit_framework::files::{Code, File};
use stkit_framework::{Card, CardError};

use crate::{DISPLAY_HI, SELECTION, Visits, visitor};

#[derive(Clone, Default)]
struct Disk {
    images: Log<Vec<u8>>,
    is_full: Rc<Cell<bool>>,
}

/// Installs a visitor, has the card save itself, and starts it up.
fn attach(terminal: &mut Terminal) -> Disk {
    terminal.install(visitor());
    let disk = Disk::default();
    let Disk { images, is_full } = disk.clone();
    let write = move |image: &[u8]| {
        if is_full.get() {
            return Err("disk full".into());
        }
        images.push(image.into());
        Ok(())
    };
    terminal.card.save_with(write).unwrap();
    terminal.boot();
    disk
}

#[test]
fn img_1_a_change_is_written_before_its_answer_and_nothing_else_is() {
    let mut terminal = Terminal::new(Class::Uicc);
    let disk = attach(&mut terminal);
    terminal.apdu("00A4000C02 2F05", "9000");
    terminal.apdu("00B0000002", "656E 9000");
    terminal.apdu("00D6000002 656E", "9000");
    terminal.status("9000");
    assert_eq!(disk.images.take().len(), 0);

    terminal.apdu("00D6000002 6465", "9000");
    terminal.envelope(SELECTION, "9110");
    let open = |image: Vec<u8>| Card::from_image(&image, &[visitor()]).unwrap();
    let cards: Vec<_> = disk.images.take().into_iter().map(open).collect();
    assert_eq!(cards.len(), 2);
    assert_eq!(cards[0].file(&[FileId(0x2F05)]).unwrap().content[..2], *b"de");
    assert_eq!(cards[1].state::<Visits>(), Some(vec![7]));
}

#[test]
fn img_2_a_failed_save_undoes_the_command_and_drops_the_session() {
    Terminal::in_both_classes(|mut terminal| {
        let disk = attach(&mut terminal);
        let before = terminal.card.to_image().unwrap();
        disk.is_full.set(true);
        let memory_error = if terminal.class == Class::Sim { "9240" } else { "6581" };
        assert_eq!(
            terminal.put(0xC2, &stkit_conformance::hex(SELECTION)),
            stkit_conformance::hex(memory_error)
        );
        assert!(terminal.take_failures()[0].contains("disk full"));
        assert_eq!(terminal.card.to_image().unwrap(), before);
        terminal.status("9000");

        disk.is_full.set(false);
        terminal.envelope(SELECTION, "9110");
        terminal.fetch(DISPLAY_HI);
        assert_eq!(terminal.card.state::<Visits>(), Some(vec![7]));
    });
}

#[test]
fn img_2_a_failed_save_undoes_each_change_of_the_issuer() {
    let mut terminal = Terminal::new(Class::Uicc);
    let disk = attach(&mut terminal);
    let (before, aid) = (terminal.card.to_image().unwrap(), terminal.card.applets().remove(0).aid);
    disk.is_full.set(true);
    for change in 0..5 {
        let card = &mut terminal.card;
        let result = match change {
            0 => card.install(visitor()).map(drop),
            1 => card.delete(&aid),
            2 => card.lock(&aid),
            3 => card.set_code(Code::Chv1, "0000"),
            _ => card.put_file(&[FileId(0x2F10)], File::transparent([1])),
        };
        assert_eq!(result, Err(CardError::Save("disk full".into())));
        assert_eq!(card.to_image().unwrap(), before);
        assert_eq!(terminal.take_failures().len(), 1);
    }
    disk.is_full.set(false);
    let status = terminal.card.transmit(&[0x80, 0xF2, 0x00, 0x0C]).to_vec();
    terminal.perform_all(status);
    terminal.envelope(SELECTION, "9110");
}
