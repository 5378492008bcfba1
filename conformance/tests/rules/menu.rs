//! MNU: the content of SET UP MENU.

use stkit_api::wire::object::{Icon, IconUse};

use crate::support::*;

fn with_icon(text: impl Into<String>, shown: IconUse, record: u8) -> MenuEntry<'static> {
    MenuEntry::new(text.into()).icon(Icon { shown, record })
}

fn disable(item: u8) -> impl AsyncFnOnce(&mut Cx) -> Result<()> {
    async move |cx| cx.registry().disable_menu_entry(ItemId(item))
}

fn enable(item: u8) -> impl AsyncFnOnce(&mut Cx) -> Result<()> {
    async move |cx| cx.registry().enable_menu_entry(ItemId(item))
}

fn change(item: u8, entry: MenuEntry<'static>) -> impl AsyncFnOnce(&mut Cx) -> Result<()> {
    async move |cx| cx.registry().change_menu_entry(ItemId(item), entry)
}

/// A script that expects `script` to fail.
fn in_vain(
    script: impl AsyncFnOnce(&mut Cx) -> Result<()>,
    error: ToolkitError,
) -> impl AsyncFnOnce(&mut Cx) -> Result<()> {
    async move |cx| fails_with(script(cx).await, error)
}

#[test]
fn mnu_1_each_change_sends_the_whole_menu() {
    let mut bench = Bench::new();
    let a = bench.menu_actor('a', ["A"]);
    bench.menu_actor('b', ["B"]);
    bench.boot();
    bench.run(&a, change(0x80, "C".into()), &[&menu("8F028043 8F028142")]);
    bench.run(&a, disable(0x80), &[&menu("8F028142")]);
    bench.run(&a, enable(0x80), &[&menu("8F028043 8F028142")]);
    bench.run(&a, disable(0x80), &[&menu("8F028142")]);
    bench.run(&a, change(0x80, "D".into()), &[&menu("8F028044 8F028142")]);
}

#[test]
fn mnu_2_the_menu_has_the_title_and_an_item_for_each_entry() {
    Bench::in_both_classes(|mut bench| {
        bench.menu_actor('a', ["Tea", ""]);
        bench.assert_boots_with(&["D019 8103012500 82028182 850573746B6974 8F0480546561 8F0181"]);
    });
}

#[test]
fn mnu_6_entries_keep_their_place_whatever_their_id_and_priority() {
    let mut bench = Bench::new();
    let [_, b, _] =
        [('a', 0x02, 0x80), ('b', 0x03, 0x01), ('c', 0x01, 0xFF)].map(|(name, item, priority)| {
            bench.actor_with(name, slots(&[(0, item)]).priority(priority), move |registry| {
                registry.init_menu_entry(name.to_string())
            })
        });
    let (all, without_b) = (menu("8F020261 8F020362 8F020163"), menu("8F020261 8F020163"));
    bench.assert_boots_with(&[&all]);
    bench.run(&b, disable(0x03), &[&without_b]);
    bench.run(&b, enable(0x03), &[&all]);
    bench.card.lock(&b.aid).unwrap();
    bench.assert_announces(&[&without_b]);
    bench.card.unlock(&b.aid).unwrap();
    bench.assert_announces(&[&all]);
}

#[test]
fn mnu_7_an_empty_item_removes_the_menu() {
    let mut bench = Bench::new();
    let entry = with_icon("A", IconUse::WITH_TEXT, 1).help().next_action(CommandType::SELECT_ITEM);
    let a = bench.menu_actor('a', [entry]);
    bench.boot();
    bench.run(&a, disable(0x80), &["D012 8103012500 82028182 850573746B6974 8F00"]);
    // There is no menu left to remove.
    bench.run(&a, disable(0x80), &[]);
}

#[test]
fn mnu_8_help_is_on_offer_if_a_shown_entry_has_it() {
    let mut bench = Bench::new();
    let a = bench.menu_actor('a', [MenuEntry::new("A"), MenuEntry::new("B").help()]);
    bench.assert_boots_with(&["D018 8103012580 82028182 850573746B6974 8F028041 8F028142"]);
    bench.run(&a, disable(0x81), &["D014 8103012500 82028182 850573746B6974 8F028041"]);
}

#[test]
fn mnu_9_next_actions_are_listed_if_a_shown_entry_has_one() {
    let mut bench = Bench::new();
    let leading_on = MenuEntry::new("B").next_action(CommandType::SELECT_ITEM);
    let a = bench.menu_actor('a', ["A".into(), leading_on, "C".into()]);
    bench.assert_boots_with(&[&menu("8F028041 8F028142 8F028243 1803 002400")]);
    bench.run(&a, disable(0x80), &[&menu("8F028142 8F028243 1802 2400")]);
    bench.run(&a, disable(0x81), &[&menu("8F028243")]);
}

#[test]
fn mnu_10_icons_are_listed_if_every_shown_entry_has_one() {
    let mut bench = Bench::new();
    let first = with_icon("A", IconUse::INSTEAD_OF_TEXT, 5).next_action(CommandType::SELECT_ITEM);
    let a = bench.menu_actor('a', [first, "B".into(), with_icon("C", IconUse::INSTEAD_OF_TEXT, 7)]);
    bench.assert_boots_with(&[&menu("8F028041 8F028142 8F028243 1803 240000")]);
    bench.run(&a, disable(0x81), &[&menu("8F028041 8F028243 1802 2400 1F03 00 0507")]);
}

#[test]
fn mnu_11_icons_come_with_text_if_any_entry_asks_for_that() {
    let mut bench = Bench::new();
    let entries =
        [with_icon("A", IconUse::INSTEAD_OF_TEXT, 5), with_icon("B", IconUse::WITH_TEXT, 6)];
    let a = bench.menu_actor('a', entries);
    bench.assert_boots_with(&[&menu("8F028041 8F028142 1F03 01 0506")]);
    bench.run(&a, disable(0x81), &[&menu("8F028041 1F02 00 05")]);
}

#[test]
fn mnu_12_the_menu_fills_one_command_and_no_more() {
    let mut bench = Bench::new();
    // 16 bytes up to the items, 4 for the first, and 4 before the text of the second.
    let a = bench.menu_actor('a', ["A".to_owned(), "B".repeat(229)]);
    let start = "D081FD 8103012500 82028182 850573746B6974 8F028041 8F81E681";
    let full = format!("{start} {}", "42".repeat(229));
    bench.assert_boots_with(&[&full]);
    bench.run(&a, in_vain(change(0x80, "AA".into()), ToolkitError::RegistryError), &[]);

    let latecomer = installer(|cx| cx.registry().init_menu_entry("").map(drop));
    let fault = Fault::Error(ToolkitError::RegistryError.into());
    let error = bench.card.install(latecomer).unwrap_err();
    assert!(
        matches!(&error, CardError::Install { applet: "probe", fault: found, .. } if *found == fault),
        "{error:?}"
    );
    bench.assert_boots_with(&[&full]);
}

#[test]
fn mnu_12_hidden_entries_count() {
    let mut bench = Bench::new();
    let a = bench.menu_actor('a', ["A".to_owned(), "B".repeat(229)]);
    bench.boot();
    bench.run(&a, disable(0x81), &[&menu("8F028041")]);
    bench.run(&a, in_vain(change(0x80, "AA".into()), ToolkitError::RegistryError), &[]);
    // A change that is refused does not enable the entry either.
    let longer = change(0x81, "B".repeat(230).into());
    bench.run(&a, in_vain(longer, ToolkitError::RegistryError), &[]);
    bench.assert_boots_with(&[&menu("8F028041")]);
}

#[test]
fn mnu_12_an_icon_list_that_could_appear_counts() {
    let mut bench = Bench::new();
    let entry = |len| with_icon("B".repeat(len), IconUse::WITH_TEXT, 1);
    // Hiding the first entry saves 3 bytes, and brings an icon list of 4.
    let a = bench.menu_actor('a', ["".into(), entry(229)]);
    bench.boot();
    bench.run(&a, in_vain(change(0x81, entry(230)), ToolkitError::RegistryError), &[]);
    bench.run(&a, disable(0x80), &[&menu(&format!("8F81E681 {} 1F020101", "42".repeat(229)))]);
}

#[test]
fn mnu_13_entries_fill_the_reserved_slots_in_order() {
    let mut bench = Bench::new();
    let a = bench.actor_with('a', slots(&[(0, 0x09), (1, 0x05)]), |_| Ok(()));
    bench.assert_boots_with(&[]);
    let fill = async |cx: &mut Cx| {
        assert_eq!(cx.registry().init_menu_entry("A")?, ItemId(0x09));
        assert_eq!(cx.registry().init_menu_entry("B")?, ItemId(0x05));
        fails_with(cx.registry().init_menu_entry("C"), ToolkitError::RegistryError)
    };
    bench.run(&a, fill, &[&menu("8F020542 8F020941")]);
}

#[test]
fn mnu_13_a_text_has_to_keep_to_the_install_limit() {
    let mut bench = Bench::new();
    let too_long = ToolkitError::AllowedLengthExceeded;
    let a = bench.actor_with('a', defaults().menu_text_len(3), move |registry| {
        fails_with(registry.init_menu_entry("ABCD"), too_long)?;
        registry.init_menu_entry("A")
    });
    bench.boot();
    bench.run(&a, change(0x80, "ABC".into()), &[&menu("8F0480414243")]);
    bench.run(&a, in_vain(change(0x80, "ABCD".into()), too_long), &[]);
}

#[test]
fn mnu_13_an_applet_reaches_only_its_own_entries() {
    let mut bench = Bench::new();
    bench.menu_actor('b', ["B"]);
    let a = bench.actor('a', []);
    bench.boot();
    // Another applet's, reserved but not filled, and free.
    for item in [0x80, 0x81, 0x82] {
        let not_found = ToolkitError::MenuEntryNotFound;
        bench.run(&a, in_vain(change(item, "A".into()), not_found), &[]);
        bench.run(&a, in_vain(enable(item), not_found), &[]);
        bench.run(&a, in_vain(disable(item), not_found), &[]);
    }
}
