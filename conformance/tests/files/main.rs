//! The commands for files and codes, as `docs/files.md` has them.

mod codes;
mod contents;
mod issuer;
mod properties;
mod selection;
mod terminals;

use stkit_api::wire::{apdu::Class, object::FileId};
use stkit_conformance::{Terminal, hex};
use stkit_framework::files::File;

const VERIFY_ADM: &str = "20 000A 08 3838383838383838";

/// Runs a test in each class, on a card that also has a transparent file 2F10, a linear one 2F11
/// and a cyclic one 2F12. Their short identifiers are 16, 17 and 18.
fn with_files(test: impl Fn(&mut Terminal)) {
    Terminal::in_both_classes(|mut terminal| {
        add_files(&mut terminal);
        test(&mut terminal);
    });
}

fn in_class(class: Class) -> Terminal {
    let mut terminal = Terminal::new(class);
    add_files(&mut terminal);
    terminal
}

fn add_files(terminal: &mut Terminal) {
    let files = [
        File::transparent(hex("00112233")),
        File::linear(2, hex("AA01 BB02 AA03")),
        File::cyclic(3, hex("0000FF 000002 000001")),
    ];
    for (mut file, id) in files.into_iter().zip(0x10..) {
        file.short_id = Some(id);
        terminal.card.put_file(&[FileId(0x2F00 | u16::from(id))], file).unwrap();
    }
}

/// Sends a command whose response depends on the class.
#[track_caller]
fn differs(terminal: &mut Terminal, command: &str, sim: &str, uicc: &str) {
    let expected = if terminal.class == Class::Sim { sim } else { uicc };
    terminal.file_command(command, expected);
}
