//! The command filter (GSM 03.19 §6.4) against lists that were written byte by byte.

mod literal;
mod terminals;

use std::cell::RefCell;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::TestRunner;
use stkit_api::prelude::InstallParameters;
use stkit_api::wire::{Hex, apdu::Class};
use stkit_conformance::{hex, property_config};
use stkit_framework::Forbidden;

use crate::support::{Coverage, Puppets};
use terminals::{TERMINALS, reads_as_forbidden};

const GUARDED: [u8; 10] = [0x03, 0x04, 0x05, 0x25, 0x27, 0x40, 0x41, 0x42, 0x43, 0x47];

/// Puts lists to the filter. The sender holds timer 1, service 0 and channel 1, which is all that
/// its quota allows. Another applet holds timer 2, service 1 and channel 2.
fn filter() -> impl Fn(&[u8]) -> Result<(), Forbidden> {
    let mut puppets = Puppets::new(Class::Sim);
    puppets.terminal.boot();
    for n in [1, 2] {
        puppets.install(n, InstallParameters::default().menu_entries(0));
        puppets.call(n, |registry| registry.allocate_timer().map(drop));
        puppets.call(n, |registry| registry.allocate_service_identifier().map(drop));
        puppets.send(n, &hex("8103014001 82028182"), &format!("830100 B8028{n}00")).unwrap();
    }
    let puppets = RefCell::new(puppets);
    // The terminal performs nothing, so what they hold stays the same.
    move |list| puppets.borrow_mut().send(1, list, "830130")
}

/// An object as the standard writes it, with or without the comprehension flag.
fn regular(tag: u8, value: Vec<u8>) -> impl Strategy<Value = Vec<u8>> {
    let long: &[u8] = if value.len() < 0x80 { &[] } else { &[0x81] };
    any::<bool>().prop_map(move |flag| {
        [&[tag | u8::from(flag) << 7], long, &[value.len() as u8], &value].concat()
    })
}

/// The same with a tag, a length or a value that is not as it should be.
fn irregular(tag: u8, value: Vec<u8>) -> impl Strategy<Value = Vec<u8>> {
    let len = value.len() as u8;
    let tags = vec![vec![tag], vec![tag | 0x80], vec![0x7F, 0x00, tag], vec![0x7F, 0x80, tag]];
    let lengths = prop_oneof![
        Just(vec![len]),
        (1..=6_u8).prop_map(move |count| [
            vec![0x80 + count],
            vec![0; usize::from(count) - 1],
            vec![len]
        ]
        .concat()),
        select(vec![0, 1, len - 1, len + 1, 0x7F, 0x80, 0x82, 0x84, 0xFF])
            .prop_map(|len| vec![len]),
    ];
    (select(tags), lengths).prop_map(move |(tag, length)| [tag, length, value.clone()].concat())
}

/// One of the objects that decide whether a command is allowed, for the sender or against it.
fn deciding_object() -> impl Strategy<Value = (u8, Vec<u8>)> {
    prop_oneof![
        2 => select(&GUARDED).prop_map(|command| (0x01, vec![1, command, 0])),
        2 => select(&[0x21, 0x22, 0x82]).prop_map(|to| (0x02, vec![0x81, to])),
        1 => (1..=3_u8).prop_map(|timer| (0x24, vec![timer])),
        1 => (0..=2_u8).prop_map(|service| (0x41, vec![1, service, 0])),
    ]
}

/// A command that is allowed.
fn allowed_objects() -> impl Strategy<Value = Vec<Vec<u8>>> {
    let unguarded = any::<u8>().prop_filter("guarded", |command| !GUARDED.contains(command));
    let command = prop_oneof![unguarded, select(&[0x27, 0x41, 0x42, 0x43, 0x47])];
    (command, any::<[u8; 2]>()).prop_flat_map(|(command, [number, qualifier])| {
        let mut objects = vec![(0x01, vec![number, command, qualifier])];
        objects.extend(match command {
            0x27 => vec![(0x02, vec![0x81, 0x82]), (0x24, vec![1])],
            0x47 => vec![(0x02, vec![0x81, 0x82]), (0x41, vec![1, 0, 0])],
            _ => vec![(0x02, vec![0x81, 0x21])],
        });
        Vec::from_iter(objects.into_iter().map(|(tag, value)| regular(tag, value)))
    })
}

/// Something to slip into a list.
fn trick() -> impl Strategy<Value = Vec<u8>> {
    let object = || deciding_object().prop_flat_map(|(tag, value)| regular(tag, value));
    // To one terminal this is the value of another object, and to the next it is not.
    let wrappers =
        select(vec![vec![0x00], vec![0xFF], vec![0x80], vec![0x7F], vec![0x7F, 0, 0], vec![0x0D]]);
    let wrapped = (wrappers, object())
        .prop_map(|(wrapper, object)| [wrapper, vec![object.len() as u8], object].concat());
    prop_oneof![
        2 => object(),
        4 => deciding_object().prop_flat_map(|(tag, value)| irregular(tag, value)),
        2 => wrapped,
        2 => vec(select(&[0x00, 0xFF]), 1..=3),
        1 => vec(any::<u8>(), 1..=4),
    ]
}

/// An allowed command with tricks in it, in any order, and perhaps cut short.
fn tampered_list() -> impl Strategy<Value = Vec<u8>> {
    let pieces = (allowed_objects(), vec(trick(), 1..=3)).prop_map(|(a, b)| [a, b].concat());
    (pieces.prop_shuffle(), prop_oneof![3 => Just(0), 1 => 1..=4_usize]).prop_map(
        |(pieces, cut)| {
            let list = pieces.concat();
            list[..list.len() - cut].to_vec()
        },
    )
}

#[test]
fn what_any_terminal_could_read_as_forbidden_is_refused() {
    let (filter, coverage) = (filter(), Coverage::default());
    let result = TestRunner::new(property_config(5000)).run(&tampered_list(), |list| {
        let is_refused = filter(&list).is_err();
        let fooled = TERMINALS.map(|(_, parse)| reads_as_forbidden(parse, &list));
        prop_assert!(is_refused || fooled == [false; 4], "{} fools {fooled:?}", Hex(&list));

        let they_differ = fooled.contains(&false);
        for ((name, _), fooled) in TERMINALS.into_iter().zip(fooled) {
            coverage.note(name, fooled && they_differ);
        }
        coverage.note("an odd list that passes", !is_refused);
        Ok(())
    });
    result.unwrap();
    coverage.require(5, 10);
}

/// An object that decides nothing. Its value looks like anything, forbidden commands included.
fn bystander() -> impl Strategy<Value = Vec<u8>> {
    let tag = (0x03..=0x7E_u8).prop_filter("deciding", |tag| ![0x24, 0x41].contains(tag));
    let value = prop_oneof![trick(), vec(any::<u8>(), 0..8), Just(hex(&"8103012500".repeat(26)))];
    (tag, value).prop_flat_map(|(tag, value)| regular(tag, value))
}

#[test]
fn an_allowed_command_passes_in_any_order_and_with_any_other_objects() {
    let filter = filter();
    let pieces = (allowed_objects(), vec(bystander(), 0..=3)).prop_map(|(a, b)| [a, b].concat());
    let lists = pieces.prop_shuffle().prop_map(|pieces| pieces.concat());
    let lists = lists.prop_filter("too long", |list| list.len() <= 253);
    let result = TestRunner::new(property_config(1000)).run(&lists, |list| {
        prop_assert_eq!(filter(&list), Ok(()), "{}", Hex(&list));
        Ok(())
    });
    result.unwrap();
}
