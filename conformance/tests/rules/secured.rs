//! SEC: secured packets. Their ciphers and checksums were computed with PyCryptodome.

use stkit_api::wire::secured::{Algorithm, Keys};

use crate::support::*;

/// Key set 2, with a checksum, a rising counter of 5 and the data `48 69`.
const FIFTH: &str = "00181512022222B20001 000000000500135FDD5A51323B3B4869";

fn keyed(bench: &mut Bench, minimum: u8) -> Actor {
    let a = bench.addressee('a', defaults().tar(TAR).key_set(2).minimum_security(minimum));
    bench.boot();
    a
}

fn refusal(status: &str) -> String {
    format!("000B 0A B20001 0000000000 00 {status}")
}

fn received(bench: &Bench) -> Vec<u64> {
    bench.card.key_sets().iter().map(|key_set| key_set.received).collect()
}

#[test]
fn sms_4_each_algorithm_opens_a_packet_and_seals_its_receipt() {
    // Key set 5, whose KIc counts up from 40 and KID from 80. `48 69` is answered by `4F 4B`.
    #[rustfmt::skip]
    let vectors = [
        // DES.
        (Algorithm::Des, 8, "00181516195151B20001 2CD88AB79E1D90CBC5AE48C39F454AB5",
            "001C12B20001 A7E535995B775995A02BE5B64D941D8826FC67A9AFE5F2DE"),
        // DES in ECB mode.
        (Algorithm::Des, 8, "00181516195D51B20001 7A836F72B0F8F8DBD6DB33A64FF572C2",
            "001C12B20001 A7E535995B775995BC899DC4AF2A3F2B724A92E665DFBC1F"),
        // Two keys.
        (Algorithm::TripleDes, 16, "00181516195555B20001 79B6B8DEE1596FAD5F6A485E40DBB94F",
            "001C12B20001 E35311D20AE6A83C0F4B011E4F2F9C7F6AA6182A90D87ADE"),
        // Three keys.
        (Algorithm::TripleDes, 24, "00181516195959B20001 CE23A7356DA2985B615C4C1E6F256F4A",
            "001C12B20001 C3CAE2902E2450A25CEC24D18898E973DD796312E25FB8C0"),
        // AES-128.
        (Algorithm::Aes, 16, "00181516195252B20001 51B6F4BAAB6E5C79A1A8084A39A16CC6",
            "002412B20001 45EA90675A947EE05266A97B9E1406AF6457E97CEA53C321601A8904572E0243"),
        // AES-256.
        (Algorithm::Aes, 32, "00181516195252B20001 3CA443288D786609B4196F894F992127",
            "002412B20001 36336CAB796009632C737E50E59A3C01955D97043758FCDFDF67706EBA8A0D35"),
        // A CMAC of four bytes.
        (Algorithm::Aes, 16, "00141112015252B20001 0000000001004ED3F4FE4869",
            "000D0AB20001 000000000100004F4B"),
        // CRC-16.
        (Algorithm::Aes, 16, "00120F01050001B20001 0000000001002DD84869",
            "000F0CB20001 00000000010000D11B4F4B"),
        // CRC-32.
        (Algorithm::Aes, 16, "00141101050005B20001 0000000001004A18B4F04869",
            "00110EB20001 000000000100005C1E3E734F4B"),
    ];
    for (algorithm, len, packet, receipt) in vectors {
        Bench::in_both_classes(|mut bench| {
            let [kic, kid] = [0x40, 0x80].map(|first| Vec::from_iter(first..first + len));
            bench.card.put_key_set(5, Keys::new(algorithm, &kic, &kid).unwrap()).unwrap();
            let a = bench.addressee('a', defaults().tar(TAR).key_set(5));
            bench.boot();
            let mut damaged = hex(packet);
            *damaged.last_mut().unwrap() ^= 1;
            bench.assert_rejects(&stkit_api::wire::Hex(&damaged).to_string(), &refusal("01"));
            a.will(async |cx| {
                assert_eq!(cx.envelope()?.secured_data()?, b"Hi");
                post(cx, Acknowledgement::Ack, "4F4B")
            });
            bench.assert_report(&secured(packet), &format!("027100 {receipt}"));
        });
    }
}

#[test]
fn ins_13_each_field_has_to_reach_the_minimum() {
    for (minimum, is_met) in
        [(0x12, true), (0x09, true), (0x04, false), (0x18, false), (0x03, false)]
    {
        Bench::in_both_classes(|mut bench| {
            let bytes = hex(&format!("CA0E 0100 FF 00 10 00 00 0201{minimum:02X} 03B20001"));
            bench.addressee('a', defaults().key_set(2).with_bytes(&bytes).unwrap());
            bench.boot();
            match is_met {
                true => bench.assert_delivers(&secured(FIFTH), "a:2"),
                false => bench.assert_rejects(FIFTH, &refusal("0A")),
            }
        });
    }
}

#[test]
fn sec_1_the_first_check_that_fails_names_the_status_and_nothing_moves() {
    Bench::in_both_classes(|mut bench| {
        let a = keyed(&mut bench, 0x12);
        // Each has a wrong checksum as well.
        for (header, status) in [
            ("0A01 22 22", "0A"),
            ("1201 15 15", "06"),
            ("1601 32 22", "06"),
            ("1201 21 21", "06"),
            ("1601 22 22", "05"),
            ("1201 22 22", "01"),
        ] {
            let packet = format!("0016 15 {header} B20001 0000000009 00 0000000000000000");
            bench.assert_rejects(&packet, &refusal(status));
        }
        bench.start(&a, MORE_TIME);
        bench.envelope(&secured(FIFTH), "9300");
        bench.perform(MORE_TIME, "9000");
        assert_eq!(received(&bench), [0; 4]);
        bench.assert_delivers(&secured(FIFTH), "a:2");
        assert_eq!(received(&bench), [0, 5, 0, 0]);
    });
}

#[test]
fn sec_2_a_counter_has_to_rise_and_stops_at_its_end() {
    Bench::in_both_classes(|mut bench| {
        keyed(&mut bench, 0x12);
        bench.assert_delivers(&secured(FIFTH), "a:2");
        bench.card.reset();
        bench.boot();
        bench.assert_rejects(FIFTH, "000B 0A B20001 0000000005 00 02");
        // These two ask for "one higher".
        bench.assert_rejects(
            "0018151A022222B20001 000000000700CED2E4037465D9934869",
            "000B 0A B20001 0000000007 00 03",
        );
        bench.assert_delivers(
            &secured("0018151A022222B20001 000000000600B07F68CCC05424904869"),
            "a:2",
        );
        let last = "00181512022222B20001 FFFFFFFFFF00682E1C4B18ABCC6D4869";
        bench.assert_delivers(&secured(last), "a:2");
        bench.assert_rejects(last, "000B 0A B20001 FFFFFFFFFF 00 04");
    });
}

#[test]
fn sec_2_a_packet_that_anybody_can_make_does_not_use_up_a_counter() {
    Bench::in_both_classes(|mut bench| {
        keyed(&mut bench, 0x00);
        bench.assert_delivers(&secured("000E 0D 1000 22 22 B20001 FFFFFFFFFF 00"), "a:2");
        assert_eq!(received(&bench), [0; 4]);
    });
}

#[test]
fn sec_2_a_minimum_of_a_counter_alone_makes_it_count() {
    Bench::in_both_classes(|mut bench| {
        keyed(&mut bench, 0x10);
        let packet = "000E 0D 1002 22 22 B20001 0000000003 00";
        bench.assert_delivers(&secured(packet), "a:2");
        bench.assert_rejects(packet, &refusal("02"));
    });
}

#[test]
fn sec_3_only_an_authentic_sender_gets_a_secured_refusal() {
    Bench::in_both_classes(|mut bench| {
        keyed(&mut bench, 0x12);
        // It asks for a checksum on its receipt, and for SMS-SUBMIT.
        let forged = "0016 15 1229 22 22 B20001 0000000009 00 0000000000000000";
        bench.assert_rejects(forged, &refusal("01"));
        bench.assert_rejects(
            "00181512092222B20001 000000000000E2EC8BC34E07EEE44869",
            "001312B20001 0000000000000273A5437DBCDE7274",
        );
    });
}

#[test]
fn sec_4_a_packet_without_a_checksum_gets_no_secured_receipt() {
    Bench::in_both_classes(|mut bench| {
        keyed(&mut bench, 0x00);
        for spi in ["0009", "0011"] {
            bench.assert_rejects(
                &format!("000E 0D {spi} 22 22 B20001 0000000001 00"),
                &refusal("0A"),
            );
        }
    });
}

#[test]
fn sec_5_a_long_receipt_follows_in_messages() {
    Bench::in_both_classes(|mut bench| {
        let (a, packet) = (keyed(&mut bench, 0x00), secured(&plain_packet("0001", "B20001", "")));
        a.will(async |cx| post(cx, Acknowledgement::Ack, &"5A".repeat(240)));
        bench.envelope(&packet, bench.by_class("9F00", "6100"));
        bench.get_response(&format!(
            "027100 00FB 0A B20001 0000000000 0000 {} 9000",
            "5A".repeat(240)
        ));

        // The script selects this file and reads it.
        let long = stkit_framework::files::File::transparent([0x5A; 250]);
        bench.card.put_file(&[FileId(0x2F10)], long).unwrap();
        bench.envelope(
            &secured("00221512012222B00000 00000000010000CD13D27FDDD93200A4000C022F1000B00000FA"),
            bench.by_class("9F10", "6110"),
        );
        let class = hex(bench.by_class("A0", "00"))[0];
        let mut notice = bench.card.transmit(&[class, 0xC0, 0, 0, 0x10]).to_vec();
        let status = notice.split_off(0x10);
        assert_eq!(notice, hex("027100 000B 0A B00000 0000000001 00 0B"));
        let [first, second] = &bench.perform_all(status)[..] else { panic!("not two parts") };
        let head = "8C 07 0003010201 7100 0108 0A B00000 0000000001 00 00 029000";
        assert!(first.ends_with(&[hex(head), vec![0x5A; 116]].concat()));
        assert!(second.ends_with(&[hex("8C 05 0003010202"), vec![0x5A; 134]].concat()));
    });
}

#[test]
fn sec_6_a_script_runs_up_to_its_first_failure() {
    Bench::in_both_classes(|mut bench| {
        bench.boot();
        // Select DF_GSM and EF_SPN, write `01 41`, and read three bytes.
        let sim = secured(
            "00301512011515B00010 00000000010009D97F01DC1E8B8AA0A40000027F20A0A40000026F46A0D60000020141A0B0000003",
        );
        bench.assert_report(&sim, "027100 0011 0A B00010 0000000001 00 00 04 9000 014174");
        // Select EF_ICCID, write it, which nobody may, and go on to write EF_PL.
        let before = bench.card.files();
        let uicc = secured(
            "00291512012222B00000 00000000010083DA1ACE1C2E502D00A4000C022FE200D60000010000D685000100",
        );
        bench.assert_report(&uicc, "027100 000E 0A B00000 0000000001 00 00 02 6982");
        assert_eq!(bench.card.files(), before);
        let no_file = bench.by_class("9400", "6986");
        bench.file_command("B0 0000 01", no_file);

        let unsecured = plain_packet("0001", "B00010", "A0A40000023F00");
        bench.assert_rejects(&unsecured, "000B 0A B00010 0000000000 00 0A");
        bench.assert_rejects(
            "001D1512013232B00000 0000000001003FF7673734B06E6C00A4000C023F00",
            "000B 0A B00000 0000000000 00 06",
        );
        let taken = Tar([0xB0, 0x00, 0x10]);
        let installed = bench.install_with(installer(|_| Ok(())), defaults().tar(taken));
        assert_eq!(installed, Err(CardError::TarInUse(taken)));
    });
}

#[test]
fn sec_7_an_applet_secures_packets_with_its_own_grant_alone() {
    Bench::in_both_classes(|mut bench| {
        let b = bench.addressee('b', defaults().tar(Tar([0xB2, 0x00, 0x02])));
        let (a, handles) = (keyed(&mut bench, 0x12), Log::default());
        let passed = handles.clone();
        a.will(async move |cx| {
            fails_with(cx.key_set_for(1, TAR), ToolkitError::KeySetNotGranted)?;
            fails_with(cx.key_set_for(2, Tar([0xB0, 0, 0])), ToolkitError::KeySetNotGranted)?;
            passed.push(cx.key_set()?);
            let part = cx.secure(cx.key_set()?, "1234", b"Hi")?.remove(0);
            cx.send(part).await.map(drop)
        });
        let (status, packet) = (
            bench.put(0xC2, b"\xEE\x01a"),
            "0018150E002222B20001 60701CA0FABD6E1E69DB82B79E4F8994",
        );
        assert!(bench.perform_all(status)[0].ends_with(&hex(&format!("027000 {packet}"))));
        let borrow = async move |cx: &mut Cx| {
            fails_with(cx.key_set(), ToolkitError::KeySetNotGranted)?;
            fails_with(cx.secure(handles.take()[0], "1234", b""), ToolkitError::KeySetNotGranted)
        };
        bench.run(&b, borrow, &[]);
        assert_eq!(bench.card.key_sets()[1].sent, 1);
        // Played back, it lacks the rising counter.
        bench.assert_delivers(&secured(packet), "");
        assert_eq!(bench.take_failures().len(), 1);
    });
}
