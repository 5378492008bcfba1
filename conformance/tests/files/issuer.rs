//! The files and codes that an issuer puts on the card.

use stkit_framework::{Card, CardError, files::Code};

use crate::*;

#[track_caller]
fn assert_refused(card: &mut Card, path: &[u16], file: File, words: &str) {
    let before = card.files();
    match card.put_file(&Vec::from_iter(path.iter().copied().map(FileId)), file) {
        Err(CardError::File { problem, .. }) => assert!(problem.contains(words), "{problem}"),
        other => panic!("{other:?}"),
    }
    assert!(card.files() == before);
}

#[test]
fn a_file_has_to_be_well_formed_and_well_placed() {
    let (card, byte) = (&mut Card::new(), || File::transparent([0]));
    assert_refused(card, &[1], File::transparent(vec![0; 65_536]), "65,535");
    assert_refused(card, &[1], File::linear(0, []), "1 byte");
    assert_refused(card, &[1], File::linear(2, [0; 3]), "whole number");
    assert_refused(card, &[1], File::cyclic(2, []), "1 to 254");
    assert_refused(card, &[1], File::linear(1, [0; 255]), "1 to 254");
    assert_refused(card, &[0x7F10], byte(), "replace");
    assert_refused(card, &[0x7F11, 1], byte(), "does not exist");
    assert_refused(card, &[0x2FE2, 1], byte(), "does not exist");
    assert_refused(card, &[0x7F10, 0x7F10], byte(), "above it");
    assert_refused(card, &[0xFFFF], byte(), "reserved");
    let mut named = byte();
    named.short_id = Some(31);
    assert_refused(card, &[1], named, "1 to 30");
}

#[test]
fn depth_size_and_count_are_bounded() {
    let (card, path) = (&mut Card::new(), Vec::from_iter(1..=9));
    for depth in 1..=8 {
        card.put_file(&Vec::from_iter((1..=depth).map(FileId)), File::directory()).unwrap();
    }
    assert_refused(card, &path, File::directory(), "8 deep");
    let large = || File::transparent(vec![0; 65_535]);
    (0x100..0x100 + 63).for_each(|id| card.put_file(&[FileId(id)], large()).unwrap());
    assert_refused(card, &[0x200], large(), "4 MiB");
    for id in card.files().len() as u16..1024 {
        card.put_file(&[FileId(0x1000 + id)], File::transparent([])).unwrap();
    }
    assert_refused(card, &[0x200], File::directory(), "1,024");
}

#[test]
fn the_current_file_can_be_replaced_by_a_shorter_one() {
    with_files(|t| {
        t.select("2F11");
        t.file_command("B2 0003 02", "AA03 9000");
        t.card.put_file(&[FileId::MF, FileId(0x2F11)], File::linear(1, [7])).unwrap();
        differs(t, "B2 0004 01", "9402", "6A83");
        t.file_command("B2 0104 01", "07 9000");
    });
}

#[test]
fn a_code_is_set_in_digits() {
    with_files(|t| {
        for (code, digits) in [(Code::Chv1, "123"), (Code::Chv2, "12a4"), (Code::Adm, "1234567")] {
            assert!(t.card.set_code(code, digits).is_err());
        }
        t.card.set_code(Code::Chv1, "24680").unwrap();
        t.file_command("28 0001 08 3234363830FFFFFF", "9000");
    });
}
