//! FSC, and the rules of MNU and INS that concern files and TARs.

use stkit_api::install::Aid;
use stkit_framework::files::File;

use crate::support::*;

const SUME: [FileId; 2] = [FileId::DF_GSM, FileId::EF_SUME];
const IMSI: [FileId; 2] = [FileId::DF_GSM, FileId::EF_IMSI];

fn is_at_the_root(cx: &mut Cx) -> Result<()> {
    assert_eq!(cx.files().read(), Err(SimViewError::NoEfSelected.into()));
    let mut header = [0; 6];
    cx.files().status(&mut header)?;
    assert_eq!(header[4..], [0x3F, 0x00]);
    cx.files().select_path(&[FileId::DF_GSM, FileId::EF_AD])
}

#[test]
fn fsc_1_each_triggering_starts_at_the_mf() {
    Bench::in_both_classes(|mut bench| {
        let actors = ['a', 'b'].map(|name| bench.actor(name, [Event::UnformattedSmsPpEnv]));
        for _ in 0..2 {
            actors.iter().for_each(|actor| actor.will(async |cx| is_at_the_root(cx)));
            bench.assert_delivers(SMS, "b:4 a:4");
        }
    });
}

#[test]
fn fsc_2_the_terminal_and_an_applet_do_not_move_each_other() {
    Bench::in_both_classes(|mut bench| {
        let a = bench.actor('a', []);
        bench.select("7F20 6F46");
        bench.run(&a, async |cx| is_at_the_root(cx), &[]);
        bench.file_command("B0 0001 05", "73746B6974 9000");
    });
}

#[test]
fn fsc_3_the_context_outlasts_a_send_and_a_nested_triggering() {
    Bench::in_both_classes(|mut bench| {
        let a = bench.actor('a', [Event::CallControl]);
        bench.boot();
        a.will(async |cx| {
            cx.files().select_path(&IMSI)?;
            send(cx, MORE_TIME).await?;
            assert_eq!(cx.files().read()?, hex("080910101032547698"));
            Ok(())
        });
        a.will(async |cx| is_at_the_root(cx));
        bench.cue(&a, "910B");
        bench.fetch(MORE_TIME);
        bench.select("2FE2");
        bench.assert_delivers(CALL, "a:9");
        bench.answer(MORE_TIME, PERFORMED, "9000");
    });
}

/// Checks what an applet with this access domain may do under ALWAYS, CHV1, CHV2, ADM and NEVER.
#[track_caller]
fn assert_rights(bench: &mut Bench, name: char, domain: &str, expected: &'static str) {
    let bytes = hex(&tlv("CA", &format!("{} FF 00 10 00", tlv("", domain))));
    let actor = bench.actor_with(name, defaults().with_bytes(&bytes).unwrap(), |_| Ok(()));
    let script = async move |cx: &mut Cx| {
        let (mut files, mut outcomes) = (cx.files(), Vec::new());
        files.select(FileId::EF_ICCID)?;
        outcomes.push(files.read().map(drop));
        for path in [&[0x7F20, 0x6F20][..], &[0x7F20, 0x6F37], &[0x7F20, 0x6F46], &[0x2FE2]] {
            files.select_path(&Vec::from_iter(path.iter().copied().map(FileId)))?;
            outcomes.push(files.update_binary(0, &[0]));
        }
        let outcome =
            |mark| if mark == 'Y' { Ok(()) } else { Err(SimViewError::AcNotFulfilled.into()) };
        assert_eq!(outcomes, Vec::from_iter(expected.chars().map(outcome)));
        Ok(())
    };
    bench.run(&actor, script, &[]);
}

#[test]
fn fsc_4_the_terminal_s_codes_give_an_applet_nothing() {
    Bench::in_both_classes(|mut bench| {
        bench.card.set_chv1_enabled(true).unwrap();
        assert_rights(&mut bench, 'a', "00", "YYYYN");
        bench.file_command("20 0001 08 31323334FFFFFFFF", "9000");
        bench.file_command("20 000A 08 3838383838383838", "9000");
        assert_rights(&mut bench, 'b', "010001", "YNNNN");
    });
}

#[test]
fn ins_10_the_tar_defaults_to_a_part_of_the_aid() {
    Bench::in_both_classes(|mut bench| {
        let aid = |bytes| defaults().aid(Aid::new(&hex(bytes)).unwrap());
        bench.addressee('a', aid("F00102030405060708090A0B B20001"));
        bench.assert_delivers(&secured(&plain_packet("0000", "B20001", "")), "a:2");
        bench.actor_with('b', aid("F00102030405060708090A0B B200"), |registry| {
            fails_with(registry.set_event(Event::FormattedSmsPpEnv), ToolkitError::TarNotDefined)
        });
    });
}

#[test]
fn ins_11_a_domain_gives_all_but_never_or_nothing() {
    Bench::in_both_classes(|mut bench| {
        assert_rights(&mut bench, 'a', "00", "YYYYN");
        assert_rights(&mut bench, 'b', "FF", "NNNNN");
    });
}

#[test]
fn ins_12_a_map_grants_single_conditions() {
    Bench::in_both_classes(|mut bench| {
        assert_rights(&mut bench, 'a', "010003", "YYNNN");
        assert_rights(&mut bench, 'b', "010014", "NNYYN");
        assert_rights(&mut bench, 'c', "01FFFF", "YYYYN");
    });
    let error = defaults().with_bytes(&hex("CA06 0102 FF 00 10 00")).unwrap_err();
    assert_eq!(CardError::from(error).status().bytes(), [0x6A, 0x80]);
}

fn titled(title: &str, rest: &str) -> String {
    tlv("D0", &format!("8103012500 82028182 {title} 8F028041 {rest}"))
}

#[test]
fn mnu_3_the_title_is_that_of_ef_sume() {
    Bench::in_both_classes(|mut bench| {
        bench.card.put_file(&SUME, File::transparent(hex("85024869 FFFFFF"))).unwrap();
        bench.menu_actor('a', ["A"]);
        bench.assert_boots_with(&[&titled("85024869", "")]);
    });
}

#[test]
fn mnu_4_the_title_s_icon_follows_the_items() {
    Bench::in_both_classes(|mut bench| {
        bench.card.put_file(&SUME, File::transparent(hex("85024869 9E020107 FF"))).unwrap();
        bench.menu_actor('a', ["A"]);
        bench.assert_boots_with(&[&titled("85024869", "1E020107")]);
    });
}

#[test]
fn mnu_5_an_update_of_ef_sume_sends_the_menu_again() {
    Bench::in_both_classes(|mut bench| {
        let a = bench.menu_actor('a', ["A"]);
        bench.boot();
        bench.file_command("20 000A 08 3838383838383838", "9000");
        bench.select("7F20 6F54");
        bench.file_command("D6 0002 01 53", "9116");
        bench.perform(&titled("8505 53746B6974", ""), "9000");
        let rename = async |cx: &mut Cx| {
            cx.files().select_path(&SUME)?;
            cx.files().update_binary(3, b"T")
        };
        bench.run(&a, rename, &[&titled("8505 53546B6974", "")]);
    });
}
