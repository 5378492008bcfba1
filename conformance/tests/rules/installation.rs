//! INS: install parameters, and applets that come and go.

use stkit_api::install::{AccessDomain, Aid, MenuSlot};

use crate::support::*;

fn try_install(bench: &mut Bench, parameters: InstallParameters) -> Result<Aid, CardError> {
    bench.install_with(installer(|_| Ok(())), parameters)
}

/// Installs an applet with the bytes of an INSTALL command, and returns what the card made of them.
#[track_caller]
fn installed_with(bytes: &str) -> InstallParameters {
    let mut bench = Bench::new();
    try_install(&mut bench, defaults().with_bytes(&hex(bytes)).unwrap()).unwrap();
    bench.card.applets().remove(0).parameters
}

/// Checks that the parameters are refused with `6A 80` and this message, and that nothing changes.
#[track_caller]
fn assert_refused(bench: &mut Bench, parameters: InstallParameters, message: &str) {
    let before = bench.card.applets();
    let error = try_install(bench, parameters).unwrap_err();
    assert_eq!((error.status().0, error.to_string().as_str()), (0x6A80, message));
    assert_eq!(bench.card.applets(), before);
}

/// Installs an actor with these slots, and fills each with its name.
fn placed(bench: &mut Bench, name: char, places: &[(u8, u8)]) -> Actor {
    let count = places.len();
    bench.actor_with(name, slots(places), move |registry| {
        (0..count).try_for_each(|_| registry.init_menu_entry(name.to_string()).map(drop))
    })
}

#[test]
fn ins_1_the_fields_are_read_in_order() {
    let got = installed_with("EF17 CA15 01FF 11 02 10 02 0105 0006 03 020112 06 B20010 B20011");
    assert_eq!((got.access, got.priority, got.timers), (AccessDomain::None, 0x11, 2));
    assert_eq!(got.menu_text_len, 16);
    let slot = |position, id| MenuSlot { position, id: ItemId(id) };
    assert_eq!(got.menu, [slot(1, 5), slot(0, 6)]);
    assert_eq!((got.channels, got.minimum_security), (3, 0x12));
    assert_eq!(got.tars, [Tar([0xB2, 0x00, 0x10]), Tar([0xB2, 0x00, 0x11])]);
}

#[test]
fn ins_1_the_last_three_fields_may_be_missing() {
    for (bytes, channels, security) in [
        ("CA06 0100 FF 02 10 00", 0, 0),
        ("CA07 0100 FF 02 10 00 03", 3, 0),
        ("CA0A 0100 FF 02 10 00 03 020112", 3, 0x12),
    ] {
        let got = installed_with(bytes);
        assert_eq!((got.channels, got.minimum_security, got.tars), (channels, security, vec![]));
    }
    let cut_short = defaults().with_bytes(&hex("CA05 0100 FF 02 10")).unwrap_err();
    assert_eq!(cut_short.field, "number of menu entries");
}

#[test]
fn ins_1_the_applet_gets_its_own_data() {
    let mut bench = Bench::new();
    let applet = installer(|cx| {
        assert_eq!(cx.install_data(), [0xAA, 0xBB]);
        Ok(())
    });
    let parameters = defaults().with_bytes(&hex("C902 AABB")).unwrap();
    assert_eq!(bench.install_with(applet, parameters).err(), None);
}

#[test]
fn ins_2_the_successors_parameters_end_with_the_services() {
    let got = installed_with("EA11 800F 11 02 10 01 0005 03 00 03B20010 04 EEEE");
    assert_eq!((got.priority, got.timers, got.channels, got.services), (0x11, 2, 3, 4));
    assert_eq!(got.tars, [Tar([0xB2, 0x00, 0x10])]);
}

#[test]
fn ins_3_a_quota_of_more_than_8_timers_is_refused() {
    let mut bench = Bench::new();
    assert_refused(&mut bench, defaults().timers(9), "maximum number of timers: the card has 8");
    try_install(&mut bench, defaults().timers(8)).unwrap();
}

#[test]
fn ins_4_so_are_more_than_7_channels_or_8_services() {
    let mut bench = Bench::new();
    let (channels, services) = (defaults().channels(8), defaults().services(9));
    assert_refused(&mut bench, channels, "maximum number of channels: a terminal has 7");
    assert_refused(&mut bench, services, "maximum number of services: the card has 8");
    try_install(&mut bench, defaults().channels(7).services(8)).unwrap();
}

#[test]
fn ins_5_the_installer_chooses_free_ids_below_80() {
    let mut bench = Bench::new();
    placed(&mut bench, 'A', &[(0, 0x01), (0, 0x7F)]);
    let in_use = |id| format!("menu entries: item identifier {id} is in use");
    assert_refused(&mut bench, slots(&[(0, 0x02), (0, 0x7F)]), &in_use("7F"));
    assert_refused(&mut bench, slots(&[(0, 0x02), (0, 0x03), (0, 0x02)]), &in_use("02"));
    for id in [0x80, 0xFF] {
        let message = "menu entries: item identifiers from 80 up are the card's to give";
        assert_refused(&mut bench, slots(&[(0, id)]), message);
    }
    placed(&mut bench, 'B', &[(0, 0x02)]);
    bench.assert_boots_with(&[&menu("8F020141 8F027F41 8F020242")]);
}

#[test]
fn ins_6_the_card_gives_the_lowest_free_id_from_80() {
    let mut bench = Bench::new();
    let a = placed(&mut bench, 'A', &[(0, 0)]);
    placed(&mut bench, 'B', &[(0, 0)]);
    bench.card.delete(&a.aid).unwrap();
    placed(&mut bench, 'C', &[(0, 0), (0, 0x01), (0, 0)]);
    bench.assert_boots_with(&[&menu("8F028142 8F028043 8F020143 8F028243")]);
}

#[test]
fn ins_6_the_ids_run_out_after_ff() {
    let mut bench = Bench::new();
    let chosen: Vec<_> = (0x01..=0x7F).map(|id| (0, id)).collect();
    try_install(&mut bench, slots(&chosen)).unwrap();
    try_install(&mut bench, defaults().menu_entries(127)).unwrap();
    placed(&mut bench, 'A', &[(0, 0)]);
    assert_refused(&mut bench, defaults(), "menu entries: no item identifier is left");
    bench.assert_boots_with(&[&menu("8F02FF41")]);
    bench.assert_delivers(&selection(0xFF), "A:7");
}

#[test]
fn ins_7_a_position_inserts_into_the_card_wide_list() {
    for (places, items) in [
        (&[(1, 3)][..], "8F020342 8F020141 8F020241"),
        (&[(2, 3)], "8F020141 8F020342 8F020241"),
        (&[(3, 3)], "8F020141 8F020241 8F020342"),
        (&[(0, 3)], "8F020141 8F020241 8F020342"),
        (&[(0xFF, 3)], "8F020141 8F020241 8F020342"),
        (&[(1, 3), (1, 4)], "8F020442 8F020342 8F020141 8F020241"),
    ] {
        let mut bench = Bench::new();
        placed(&mut bench, 'A', &[(0, 1), (0, 2)]);
        placed(&mut bench, 'B', places);
        bench.assert_boots_with(&[&menu(items)]);
        bench.assert_delivers(&selection(2), "A:7");
        bench.assert_delivers(&selection(3), "B:7");
    }
}

#[test]
fn ins_8_positions_count_hidden_entries_but_not_deleted_ones() {
    let mut bench = Bench::new();
    let [disabled, locked, deleted, _] = [('A', 1), ('B', 2), ('C', 3), ('D', 4)]
        .map(|(name, id)| placed(&mut bench, name, &[(0, id)]));
    bench.run(&disabled, async |cx| cx.registry().disable_menu_entry(ItemId(1)), &[]);
    bench.card.lock(&locked.aid).unwrap();
    bench.card.delete(&deleted.aid).unwrap();
    bench.assert_delivers(&selection(4), "D:7");
    placed(&mut bench, 'E', &[(4, 5)]);
    placed(&mut bench, 'F', &[(3, 6)]);
    bench.assert_boots_with(&[&menu("8F020646 8F020444 8F020545")]);
}

#[test]
fn ins_9_a_tar_has_one_applet() {
    let mut bench = Bench::new();
    let (taken, free) = (Tar([0xB2, 0, 1]), Tar([0xB2, 0, 2]));
    try_install(&mut bench, defaults().tar(taken)).unwrap();
    assert_refused(&mut bench, defaults().tar(free).tar(taken), "TARs: B20001 is in use");
    assert_refused(&mut bench, defaults().tar(free).tar(free), "TARs: B20002 is in use");
    try_install(&mut bench, defaults().tar(free)).unwrap();
}

#[test]
fn ins_9_a_tar_has_three_bytes() {
    let error = defaults().with_bytes(&hex("CA0D 0100 FF 00 00 00 00 00 04 B2001000")).unwrap_err();
    assert_eq!((error.field, CardError::from(error).status().0), ("TARs", 0x6A80));
}

#[test]
fn ins_14_a_running_card_announces_a_change_at_its_next_apdu() {
    Bench::in_both_classes(|mut bench| {
        bench.boot();
        let a = bench.menu_actor('a', ["A"]);
        bench.status("9116");
        bench.perform(&menu("8F028041"), "9000");
        bench.assert_delivers(&selection(0x80), "a:7");
        bench.card.delete(&a.aid).unwrap();
        bench.status("9114");
        bench.perform(NO_MENU, "9000");
    });
}

#[test]
fn ins_14_changes_during_a_session_wait_for_its_end() {
    let mut bench = Bench::new();
    let [a, b, c] = ['A', 'B', 'C'].map(|name| placed(&mut bench, name, &[(0, 0)]));
    bench.boot();
    bench.start(&a, MORE_TIME);
    placed(&mut bench, 'D', &[(0, 0)]);
    bench.card.lock(&b.aid).unwrap();
    bench.card.delete(&c.aid).unwrap();
    bench.status("910B");
    bench.perform(MORE_TIME, "911A");
    bench.perform(&menu("8F028041 8F028344"), "9000");
}

#[test]
fn ins_15_an_applet_that_waits_in_send_cannot_be_deleted() {
    let mut bench = Bench::new();
    let a = bench.actor('a', []);
    bench.boot();
    bench.start(&a, MORE_TIME);
    let error = bench.card.delete(&a.aid).unwrap_err();
    assert_eq!((error.status().0, error), (0x6985, CardError::InSession(a.aid.clone())));
    bench.perform(MORE_TIME, "9000");
    bench.card.delete(&a.aid).unwrap();
    assert_eq!(bench.card.applets(), []);
}

#[test]
fn ins_15_an_aid_names_one_installed_applet() {
    let mut bench = Bench::new();
    let aid: Aid = "A000000001".parse().unwrap();
    let card = &mut bench.card;
    for result in
        [card.lock(&aid), card.unlock(&aid), card.make_selectable(&aid), card.delete(&aid)]
    {
        let error = result.unwrap_err();
        assert_eq!((error.status().0, error), (0x6A88, CardError::NotInstalled(aid.clone())));
    }
    assert_eq!(try_install(&mut bench, defaults().aid(aid.clone())), Ok(aid.clone()));
    let message =
        "AID: A000000001 is in use; a second instance of an applet needs an AID of its own";
    assert_refused(&mut bench, defaults().aid(aid), message);
}

#[test]
fn ins_16_a_failed_install_leaves_no_trace() {
    let grab = |cx: &mut Cx| {
        let registry = cx.registry();
        assert_eq!(registry.init_menu_entry("B")?, ItemId(0x81));
        assert_eq!(registry.allocate_timer()?, TimerId(1));
        registry.set_event_list(&[Event::CallControl, Event::MtCall])
    };
    let erring = installer(move |cx| grab(cx).and(Err(Error::other("oops"))));
    let panicking = installer(move |cx| grab(cx).map(|()| panic!("oops")));

    let mut bench = Bench::new();
    bench.menu_actor('a', ["A"]);
    bench.boot();
    let before = bench.card.applets();
    for (applet, fault) in
        [(erring, Fault::Error(Error::other("oops"))), (panicking, Fault::Panic("oops".into()))]
    {
        let error = bench.card.install(applet).unwrap_err();
        assert!(
            matches!(&error, CardError::Install { applet: "probe", fault: found, .. } if *found == fault),
            "{error:?}"
        );
        assert_eq!(bench.card.applets(), before);
        bench.assert_announces(&[]);
    }
    bench.card.install(installer(grab)).unwrap();
    bench.assert_announces(&[&menu("8F028041 8F028142"), &event_list("00")]);
}
