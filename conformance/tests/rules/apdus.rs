//! APD: APDUs that the card refuses, and how response data travels.

use crate::support::*;

/// An APDU whose class byte is `A0` on a SIM and `80` on a UICC.
fn toolkit(bench: &Bench, rest: &str) -> String {
    format!("{} {rest}", bench.by_class("A0", "80"))
}

fn get_response(bench: &Bench, rest: &str) -> String {
    format!("{} C0 {rest}", bench.by_class("A0", "00"))
}

/// Runs `refused` at each stage of a proactive session, which has to go on as if nothing happened.
fn at_every_stage(refused: impl Fn(&mut Bench)) {
    Bench::in_both_classes(|mut bench| {
        let a = bench.boot_with_listener_to_all();
        let before = bench.card.applets();
        refused(&mut bench);
        a.will(async |cx| {
            post(cx, Acknowledgement::Ack, "AA")?;
            send(cx, MORE_TIME).await?;
            assert_eq!(cx.profile()?.bytes(), [0xFF; 20]);
            Ok(())
        });
        bench.cue(&a, bench.by_class("9F01", "6101"));
        refused(&mut bench);
        bench.get_response("AA 910B");
        refused(&mut bench);
        bench.fetch(MORE_TIME);
        refused(&mut bench);
        bench.answer(MORE_TIME, PERFORMED, "9000");
        bench.assert_triggered("");
        assert_eq!(bench.card.applets(), before);
    });
}

/// Has an applet post `data`, and checks that the card announces `len` bytes.
#[track_caller]
fn offer(bench: &mut Bench, data: &str, len: &str) {
    let (actor, data) = (bench.actor('a', []), data.to_owned());
    actor.will(async move |cx| post(cx, Acknowledgement::Ack, &data));
    bench.cue(&actor, &format!("{}{len}", bench.by_class("9F", "61")));
}

#[test]
fn apd_1_a_wrong_class_or_instruction_is_refused() {
    at_every_stage(|bench| {
        for (apdu, status) in [
            ("FF F2 0000 00", "6E00"),
            ("A1 F2 0000 00", "6E00"),
            ("84 F2 0000 00", "6E00"),
            ("00 C2 0000 02 D800", "6E00"),
            ("80 C0 0000 01", "6E00"),
            ("81 F2 0000 00", "6881"),
            ("03 C0 0000 01", "6881"),
            ("40 C0 0000 01", "6881"),
            ("CF F2 0000 00", "6881"),
            ("A0 FE 0000 00", "6D00"),
            ("00 FE 0000 00", "6D00"),
            ("80 FE 0000 00", "6D00"),
        ] {
            bench.apdu(apdu, status);
        }
    });
}

#[test]
fn apd_1_wrong_parameters_are_refused() {
    at_every_stage(|bench| {
        let status = bench.by_class("6B00", "6A86");
        for parameters in ["0300", "0002"] {
            for (instruction, body) in [
                ("10", "01 00"),
                ("12", "0B"),
                ("14", "03 830100"),
                ("C2", "02 D800"),
                ("F2", "00"),
            ] {
                bench.apdu(&toolkit(bench, &format!("{instruction} {parameters} {body}")), status);
            }
            bench.apdu(&get_response(bench, &format!("{parameters} 01")), status);
        }
    });
}

#[test]
fn apd_1_a_wrong_length_is_refused() {
    at_every_stage(|bench| {
        bench.apdu("", "6700");
        for rest in [
            "F2 00",
            // P3 disagrees with the data.
            "C2 0000 03 D800",
            "C2 0000 01 D80000",
            "C2 0000 00 D800",
            // Data is missing.
            "10 0000 00",
            "14 0000",
            "C2 0000 02",
            // Data is not expected.
            "12 0000 01 00",
            "F2 0000 01 00",
        ] {
            bench.apdu(&toolkit(bench, rest), "6700");
        }
    });
}

#[test]
fn apd_2_fetch_and_terminal_response_have_to_wait_their_turn() {
    Bench::in_both_classes(|mut bench| {
        let a = bench.actor('a', []);
        bench.boot();
        let (fetch, refused) = (toolkit(&bench, "12 0000 0B"), bench.by_class("6F00", "6985"));
        for _ in 0..2 {
            bench.apdu(&fetch, refused);
            bench.answer(MORE_TIME, PERFORMED, refused);
            bench.start(&a, MORE_TIME);
            bench.answer(MORE_TIME, PERFORMED, refused);
            bench.fetch(MORE_TIME);
            bench.apdu(&fetch, refused);
            bench.answer(MORE_TIME, PERFORMED, "9000");
        }
    });
}

#[test]
fn apd_3_a_malformed_envelope_is_refused() {
    at_every_stage(|bench| {
        for envelope in [
            // The outer length is missing, too large, too small, or not in its shortest form.
            "D8",
            "D308 82020181 900180",
            "D306 82020181 900180",
            "D38107 82020181 900180",
            // An object runs past the end.
            "D309 82020181 900180 1501",
            "D403 820282",
            "D103 820283",
            // The item, timer, event, channel or service is missing.
            "D304 82020181",
            "D306 82020181 9000",
            "D704 82028281",
            "D604 82028281",
            "D606 9900 82028281",
            "D607 990109 82028281",
            "D607 99010A 82028281",
            "D60A 99010A 82028281 B80101",
            "D607 99010D 82028281",
        ] {
            bench.envelope(envelope, bench.by_class("6F00", "6A80"));
        }
    });
}

#[test]
fn apd_4_without_a_length_all_the_data_is_returned() {
    Bench::in_both_classes(|mut bench| {
        let b = bench.actor('b', []);
        bench.boot();
        for parameters in ["0000 00", "0000"] {
            bench.start(&b, MORE_TIME);
            bench.apdu(&toolkit(&bench, &format!("12 {parameters}")), &format!("{MORE_TIME} 9000"));
            bench.answer(MORE_TIME, PERFORMED, "9000");
            offer(&mut bench, "AABB", "02");
            bench.apdu(&get_response(&bench, parameters), "AABB 9000");
        }
    });
}

#[test]
fn apd_4_a_wrong_length_is_answered_with_the_right_one() {
    Bench::in_both_classes(|mut bench| {
        let b = bench.actor('b', []);
        bench.boot();
        bench.start(&b, MORE_TIME);
        for fetch in ["12 0000 0A", "12 0000 0C"] {
            bench.apdu(&toolkit(&bench, fetch), bench.by_class("670B", "6C0B"));
        }
        bench.perform(MORE_TIME, "9000");

        offer(&mut bench, "AABB", "02");
        bench.apdu(&get_response(&bench, "0000 03"), bench.by_class("6702", "6C02"));
        bench.get_response("AABB 9000");
    });
}

#[test]
fn apd_5_data_waits_until_it_is_read_or_another_apdu_is_accepted() {
    Bench::in_both_classes(|mut bench| {
        bench.get_response("6F00");
        offer(&mut bench, "AABB", "02");
        bench.get_response("AABB 9000");
        bench.get_response("6F00");

        offer(&mut bench, "AABB", "02");
        bench.status("9000");
        bench.get_response("6F00");
    });
}

#[test]
fn apd_5_the_longest_response_is_announced_as_00() {
    Bench::in_both_classes(|mut bench| {
        let data = "AB".repeat(256);
        offer(&mut bench, &data, "00");
        bench.apdu(&get_response(&bench, "0000 00"), &format!("{data} 9000"));
    });
}

#[test]
fn apd_5_a_uicc_offers_the_rest_and_a_sim_drops_it() {
    let mut uicc = Bench::in_class(Class::Uicc);
    offer(&mut uicc, "AABBCCDD", "04");
    uicc.get_response("AA 6103");
    uicc.get_response("BBCC 6101");
    uicc.apdu("00C0000002", "6C01");
    uicc.get_response("DD 9000");

    let mut sim = Bench::in_class(Class::Sim);
    offer(&mut sim, "AABBCCDD", "04");
    sim.get_response("AA 9000");
    sim.get_response("6F00");
}

#[test]
fn apd_6_only_a_uicc_answers_an_apdu_with_le_at_once() {
    Bench::in_both_classes(|mut bench| {
        let a = bench.actor('a', [Event::UnrecognizedEnvelope]);
        a.will(async |cx| post(cx, Acknowledgement::Ack, "AABB"));
        bench.apdu(&toolkit(&bench, "C2 0000 02 D800 00"), bench.by_class("9F02", "AABB 9000"));
        bench.apdu(&get_response(&bench, "0000 02"), bench.by_class("AABB 9000", "6F00"));
    });
}
