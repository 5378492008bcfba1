//! Data elements and records (Bluetooth Core, volume 3, part B, §3 and §5.1).

use proptest::collection::vec;
use proptest::prelude::*;
use stkit_api::wire::sdp::{AttributeList, Element, Uuid};
use stkit_conformance::{hex, property_config};

#[test]
fn each_type_has_its_header() {
    let long = format!("26 0100 {}", "41".repeat(256));
    for (element, bytes) in [
        (Element::Nil, "00"),
        (Element::U8(5), "08 05"),
        (Element::U16(0x0102), "09 0102"),
        (Element::U32(1), "0A 00000001"),
        (Element::U64(1), "0B 0000000000000001"),
        (Element::I16(-2), "11 FFFE"),
        (Element::I128(-1), "14 FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFF"),
        (Uuid::SERIAL_PORT.into(), "19 1101"),
        (Uuid::short(0x1_0000).into(), "1A 00010000"),
        (Uuid(1).into(), "1C 00000000000000000000000000000001"),
        ("Hat".into(), "25 03 486174"),
        (Element::Text(vec![0x41; 256]), &long),
        (Element::Bool(true), "28 01"),
        (Element::Sequence(vec![Element::Nil]), "35 01 00"),
        (Element::Alternative(vec![]), "3D 00"),
        (Element::Url(b"a:".into()), "45 02 613A"),
    ] {
        assert_eq!(element.encode(), hex(bytes), "{element:?}");
        assert_eq!(Element::decode(&hex(bytes)), Some(element));
    }
}

#[test]
fn longer_forms_are_read() {
    let serial_port = hex("1C 00001101 0000 1000 8000 00805F9B34FB");
    assert_eq!(Element::decode(&serial_port), Some(Uuid::SERIAL_PORT.into()));
    assert_eq!(Element::decode(&hex("27 00000001 41")), Some("A".into()));
}

#[test]
fn malformed_elements_are_refused() {
    for bytes in [
        "01 0000",
        "09 01",
        "08 01 00",
        "0D 01 00",
        "18 01",
        "20 41",
        "29 0000",
        "35 01 09",
        "48 00",
        "37 FFFFFFFF",
    ] {
        assert_eq!(Element::decode(&hex(bytes)), None, "{bytes}");
    }
    let nested =
        |depth| (0..depth).fold(Element::Nil, |inner, _| Element::Sequence(vec![inner])).encode();
    assert!(Element::decode(&nested(16)).is_some() && Element::decode(&nested(17)).is_none());
}

#[test]
fn a_serial_port_record() {
    let record = AttributeList::new(Uuid::SERIAL_PORT).with_name("Hi").with_rfcomm(3);
    let bytes =
        hex("3520 090001 3503191101 090004 350C 3503190100 3505190003 0803 090100 25024869");
    assert_eq!(record.encode(), bytes);
    assert_eq!(AttributeList::decode(&bytes), Some(record));
    assert_eq!(AttributeList::decode(&hex("3503 090001")), None);
}

fn element() -> impl Strategy<Value = Element> {
    let leaf = prop_oneof![
        Just(Element::Nil),
        any::<u8>().prop_map(Element::U8),
        any::<u128>().prop_map(Element::U128),
        any::<i32>().prop_map(Element::I32),
        any::<bool>().prop_map(Element::Bool),
        any::<u32>().prop_map(|alias| Uuid::short(alias).into()),
        any::<u128>().prop_map(|uuid| Uuid(uuid).into()),
        vec(any::<u8>(), 0..300).prop_map(Element::Text),
    ];
    leaf.prop_recursive(4, 24, 4, |inner| {
        prop_oneof![
            vec(inner.clone(), 0..4).prop_map(Element::Sequence),
            vec(inner, 0..4).prop_map(Element::Alternative)
        ]
    })
}

proptest! {
    #![proptest_config(property_config(3000))]

    #[test]
    fn elements_come_back_and_damage_does_no_harm(element in element(), at: usize, byte: u8) {
        let mut bytes = element.encode();
        prop_assert_eq!(Element::decode(&bytes), Some(element));
        let at = at % bytes.len();
        prop_assert_eq!(Element::decode(&bytes[..at]), None);
        bytes[at] = byte;
        if let Some(other) = Element::decode(&bytes) {
            prop_assert_eq!(Element::decode(&other.encode()), Some(other));
        }
    }
}
