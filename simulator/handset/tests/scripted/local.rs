//! The phone's own state: local information, AT commands, the browser, REFRESH, the second reader.

use stkit_api::wire::apdu::Class;
use stkit_api::wire::object::{Language, ServiceState};
use stkit_handset::{Result, Settings};

use crate::bench::{Bench, Card, seconds};

#[test]
fn local_information() -> Result<()> {
    let mut bench = Bench::new();
    bench.wait(seconds(31 * 24 * 3600 + 61))?;
    let cases = [
        ("00", "9307 00F110 0001 0001"),
        ("01", "9408 0A10100000000080"),
        ("02", "9610 3434 0000000000000000000000000000 9D00"),
        ("03", "A607 62 20 10 21 10 10 00"),
        ("04", "AD02 656E"),
        ("05", "AE02 0000"),
        ("06", "3F01 00"),
        ("08", "E209 0310100000000000F1"),
        ("09", "E501 01"),
        ("0A", "E301 04"),
    ];
    for (qualifier, answer) in cases {
        bench.issue(&format!("26 {qualifier} 82")).hears(&[&format!("TR 830100 {answer}")]);
    }

    bench.set_service(ServiceState::LIMITED)?;
    bench.issue("26 00 82").hears(&["TR 830106 9307 00F110 0001 0001"]);
    bench.set_service(ServiceState::NONE)?;
    bench.issue("26 00 82").hears(&["TR 8302 2004"]);
    Ok(())
}

#[test]
fn at_commands() {
    let mut bench = Bench::new();
    bench.issue("34 00 82 A803 415449").hears(&["TR 830100 A905 4552524F52"]);
    bench.set_at_response("ati", "1");
    bench.issue("34 00 82 A804 4154490D").hears(&["TR 830100 A901 31"]);
    bench.set_at_response("ATI", &"1".repeat(300));
    bench.issue("34 00 82 A803 415449").hears(&["TR 8302 2000"]);
}

#[test]
fn the_cards_language_lasts_until_it_is_taken_back_or_reset() {
    let mut bench = Bench::new();
    for ending in ["35 00 82", "01 04 82"] {
        bench.issue("35 01 82 AD026669").hears(&["TR 830100"]);
        assert_eq!(bench.card_language(), Some(Language(*b"fi")));
        assert_eq!(bench.issue(ending).card_language(), None);
    }
}

#[test]
fn the_browser() -> Result<()> {
    let mut bench = Bench::new();
    bench.issue("05 00 82 990108");
    assert_eq!(bench.issue("15 00 82 3100").hears(&["TR 830100"]).page(), Some("about:home"));
    bench.issue("15 00 82 310161").hears(&["TR 8302 2602"]);
    bench.issue("15 02 82 310161 850154").hears(&[]).yes()?;
    assert_eq!(bench.hears(&["TR 830100"]).page(), Some("a"));

    bench.close_browser()?;
    assert!(bench.hears(&["D60A 990108 82028281 B40100"]).close_browser().is_err());
    Ok(())
}

#[test]
#[rustfmt::skip]
fn each_refresh_mode_costs_what_it_should() -> Result<()> {
    // The command, what the card hears, and whether the idle text and a timer outlast it.
    let cases = [
        ("01 00 82", "TR 830100", false, true),
        ("01 01 82 9205 013F002FE2", "TR 830100", true, true),
        ("01 02 82 9205 013F002FE2", "TR 830100", false, true),
        ("01 03 82", "TR 830100", false, true),
        ("01 04 82", "RESET", false, false),
        ("01 05 82", "TR 830100", false, true),
        ("01 06 82", "TR 830100", false, true),
        ("01 07 82", "TR 830100", true, true),
        ("01 7E 82", "TR 830130", true, true),
    ];
    for (refresh, heard, keeps_text, keeps_timer) in cases {
        let mut bench = Bench::new();
        bench.issue("28 00 82 8D020441").issue("27 00 82 A40101 A503100000").issue(refresh).hears(&[heard]);
        assert_eq!((bench.idle_text() == "A", bench.timers().len() == 1), (keeps_text, keeps_timer), "{refresh}");
    }

    let mut bench = Bench::new();
    bench.dial("112")?;
    bench.issue("01 04 82").hears(&["TR 8302 2002"]);
    bench.issue("01 01 82 9205 013F002FE2").hears(&["TR 830100"]);

    let mut sim = Settings::default();
    sim.class = Some(Class::Sim);
    Bench::with(sim).issue("01 05 82").hears(&["TR 830130"]);
    Ok(())
}

#[test]
fn the_second_reader() -> Result<()> {
    let (mut bench, second) = (Bench::new(), Card::default());
    let read = "30 00 11 A205 00B0000001";
    bench.issue("33 00 82").hears(&["TR 830100 A00131"]);
    bench.issue("33 01 11").hears(&["TR 830100 BA05 73746B6974"]);
    bench.issue("31 00 11").hears(&["TR 8302 3802"]);
    bench.issue("31 00 12").hears(&["TR 8302 3809"]).insert_card(second.clone())?;

    bench.issue(read).hears(&["TR 8302 3804"]);
    bench.issue("31 00 11").hears(&["TR 830100 A102 3B00"]);
    bench.issue("33 00 82").hears(&["TR 830100 A001F1"]);
    second.reply(0xB0, "AB 9000");
    bench.issue(read).hears(&["TR 830100 A303 AB9000"]);
    bench.issue("30 00 11 A202 00B0").hears(&["TR 8302 3805"]);
    bench.issue("32 00 11").hears(&["TR 830100"]);
    bench.issue(read).hears(&["TR 8302 3804"]);

    bench.issue("31 00 11").restart()?;
    bench.issue(read).hears(&["TR 8302 3804"]).remove_card()?;
    bench.issue(read).hears(&["TR 8302 3802"]);
    assert_eq!(second.apdus(), ["00B0000001"]);
    Ok(())
}
