//! Any sequence of file commands is answered, and a refused one changes no file.

use proptest::{collection::vec, prelude::*, sample::select};
use stkit_conformance::property_config;

use crate::*;

fn any_apdu() -> impl Strategy<Value = Vec<u8>> {
    let class = || select(&[0xA0u8, 0x00, 0x80]);
    let ids = select(&[0x2F10u16, 0x2F11, 0x2F12, 0x3F00, 0x7F10, 0x6F3C, 0x7FFF]);
    let selection = (class(), ids)
        .prop_map(|(class, id)| [&[class, 0xA4, 0, 0, 2][..], &id.to_be_bytes()].concat());
    let instruction = select(hex("A4 B0 D6 B2 DC A2 32 04 44 20 24 26 28 2C C0 F2"));
    let parameter = || prop_oneof![3 => Just(0), 3 => 0..5u8, 1 => 0x88..0x98u8, 1 => any::<u8>()];
    let len = prop_oneof![6 => 0..4usize, 1 => select(&[8usize, 16, 176]), 1 => 0..256usize];
    let data = len.prop_flat_map(|len| vec(any::<u8>(), len));
    let command = (class(), instruction, parameter(), parameter(), data).prop_map(
        |(class, instruction, p1, p2, data)| {
            [&[class, instruction, p1, p2, data.len() as u8][..], &data].concat()
        },
    );
    prop_oneof![1 => selection, 5 => command]
}

proptest! {
    #![proptest_config(property_config(200))]

    #[test]
    fn a_refused_command_changes_no_file(apdus in vec(any_apdu(), 1..100)) {
        let t = &mut in_class(Class::Uicc);
        t.file_command(VERIFY_ADM, "9000");
        t.select("2F12");
        let mut before = t.card.files();
        for apdu in apdus {
            let [sw1, _] = t.card.transmit(&apdu).status.bytes();
            let after = t.card.files();
            let may_write = [0xD6, 0xDC, 0x32, 0x04, 0x44].contains(&apdu[1]);
            let has_written = may_write && [0x90, 0x9F, 0x61].contains(&sw1);
            prop_assert!(has_written || after == before, "{apdu:02X?}");
            before = after;
        }
    }
}
