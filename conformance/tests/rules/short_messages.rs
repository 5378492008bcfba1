//! SMS: short messages and broadcast pages. `secured` has the packets that need keys.

use stkit_framework::{Dropped, files::File};

use crate::support::*;

const EF_SMS: [FileId; 2] = [FileId::DF_TELECOM, FileId::EF_SMS];

fn reader(bench: &mut Bench) -> Actor {
    let a = bench.addressee('a', defaults().tar(TAR));
    bench.boot();
    a
}

/// Has the actor check all the objects of its next envelope.
fn will_see(actor: &Actor, list: Vec<u8>) {
    actor.will(async move |cx| {
        assert_eq!(cx.envelope()?.bytes(), list);
        Ok(())
    });
}

fn part(reference: u8, total: u8, number: u8, data: &str) -> String {
    sms(&format!("05 0003 {reference:02X} {total:02X} {number:02X} {data}"))
}

/// The objects of a message that has no header left.
fn joined(data: &str) -> Vec<u8> {
    list_of(&tlv("D1", &format!("82028381 8603912143 {}", tlv("8B", &deliver("04", data)))))
}

#[test]
fn sms_1_only_the_command_packet_element_makes_a_message_formatted() {
    Bench::in_both_classes(|mut bench| {
        reader(&mut bench);
        let packet = plain_packet("0000", "B20001", "4869");
        bench.assert_delivers(&sms(&format!("027000 {packet}")), "a:2");
        bench.assert_delivers(&sms(&format!("05 800100 7000 {packet}")), "a:2");
        bench.assert_delivers(&sms(&format!("027100 {packet}")), "a:4");
        let headless = tlv("8B", &deliver("04", &format!("027000 {packet}")));
        bench.assert_delivers(&tlv("D1", &format!("82028381 {headless}")), "a:4");
    });
}

#[test]
fn sms_2_the_data_lies_between_the_header_and_the_padding() {
    Bench::in_both_classes(|mut bench| {
        reader(&mut bench).will_read("4869", &mut bench, |bench| {
            let packet = "0013 0D 0000 00 00 B20001 0000000000 03 4869 000000";
            bench.assert_delivers(&secured(packet), "a:2");
        });
        // One byte too long, one too short, and cut off in the header.
        for cpl in ["0011", "000F"] {
            let packet = format!("{cpl} 0D 0001 00 00 B20001 0000000000 00 4869");
            bench.assert_rejects(&packet, "000B 0A B20001 0000000000 00 06");
        }
        bench.assert_delivers(&secured("0003 0D 0001"), "");
        assert_eq!(bench.take_failures().len(), 1);
    });
}

#[test]
fn sms_3_a_packet_goes_to_the_owner_of_its_tar_or_to_nobody() {
    Bench::in_both_classes(|mut bench| {
        bench.addressee('b', defaults().tar(Tar([0xB2, 0x00, 0x02])));
        let a = reader(&mut bench);
        bench.assert_delivers(&secured(&plain_packet("0000", "B20001", "")), "a:2");
        bench.assert_delivers(&secured(&plain_packet("0000", "B20002", "")), "b:2");
        bench.assert_rejects(&plain_packet("0001", "B20003", ""), "000B0A B20003 0000000000 0009");
        bench.card.lock(&a.aid).unwrap();
        bench.assert_rejects(&plain_packet("0001", "B20001", ""), "000B0A B20001 0000000000 0009");
    });
}

#[test]
fn sms_5_an_unformatted_message_triggers_all_who_are_registered() {
    Bench::in_both_classes(|mut bench| {
        bench.actor('b', [Event::UnformattedSmsPpEnv]);
        bench.actor('c', [Event::UnformattedSmsCb]);
        reader(&mut bench);
        bench.assert_delivers(SMS, "a:4 b:4");
    });
}

#[test]
fn sms_6_a_receipt_is_made_only_when_it_is_asked_for() {
    Bench::in_both_classes(|mut bench| {
        let a = reader(&mut bench);
        (0..4).for_each(|_| a.will(async |cx| post(cx, Acknowledgement::Ack, "4F4B")));
        bench.assert_delivers(&secured(&plain_packet("0000", "B20001", "")), "a:2");
        bench.assert_delivers(&secured(&plain_packet("0002", "B20001", "")), "a:2");
        let always = secured(&plain_packet("0001", "B20001", ""));
        bench.assert_report(&always, "027100 000D 0A B20001 0000000000 00 00 4F4B");
        bench.assert_report(SMS, "4F4B");
        bench.assert_triggered("a:2 a:4");
        bench.assert_rejects(&plain_packet("0002", "B20003", ""), "000B0A B20003 0000000000 0009");
    });
}

#[test]
fn sms_7_a_receipt_repeats_the_tar_and_the_counter() {
    Bench::in_both_classes(|mut bench| {
        reader(&mut bench);
        let packet = secured("000E 0D 0801 00 00 B20001 0102030405 00");
        bench.assert_report(&packet, "027100 000B 0A B20001 0102030405 00 00");
    });
}

#[test]
fn sms_8_a_receipt_can_be_a_message_of_its_own() {
    Bench::in_both_classes(|mut bench| {
        let a = reader(&mut bench);
        a.will(async |cx| post(cx, Acknowledgement::Error, "4F4B"));
        let status = bench.put(0xC2, &hex(&secured(&plain_packet("0021", "B20001", ""))));
        let [command] = &bench.perform_all(status)[..] else { panic!("not one command") };
        assert_eq!(command[2..11], hex("8103011300 82028183"));
        assert!(command.windows(4).any(|bytes| bytes == hex("04812143")), "to the sender");
        assert!(command.ends_with(&hex("F6 12 027100 000D 0A B20001 0000000000 00 00 4F4B")));
    });
}

#[test]
fn sms_9_parts_may_be_reordered_repeated_and_interleaved() {
    Bench::in_both_classes(|mut bench| {
        let a = reader(&mut bench);
        let wide = |number, data| sms(&format!("06 0804 0107 02 0{number} {data}"));
        for early in [part(7, 3, 3, "CC"), wide(2, "22"), part(7, 3, 1, "AA"), part(7, 3, 3, "CC")]
        {
            bench.assert_delivers(&early, "");
        }
        will_see(&a, joined("AABBCC"));
        bench.assert_delivers(&part(7, 3, 2, "BB"), "a:4");
        will_see(&a, joined("1122"));
        bench.assert_delivers(&wide(1, "11"), "a:4");
    });
}

#[test]
fn sms_9_an_element_with_an_impossible_count_or_number_is_ignored() {
    Bench::in_both_classes(|mut bench| {
        reader(&mut bench);
        for (total, number) in [(0, 1), (2, 0), (2, 3)] {
            bench.assert_delivers(&part(7, total, number, "AA"), "a:4");
        }
    });
}

#[test]
fn sms_9_a_last_part_that_finds_the_card_busy_can_come_again() {
    Bench::in_both_classes(|mut bench| {
        let a = reader(&mut bench);
        bench.start(&a, MORE_TIME);
        bench.envelope(&part(7, 2, 1, "AA"), "910B");
        bench.envelope(&part(7, 2, 2, "BB"), "9300");
        bench.perform(MORE_TIME, "9000");
        bench.assert_delivers(&part(7, 2, 2, "BB"), "a:4");
    });
}

#[test]
fn sms_10_the_other_fields_are_those_of_the_part_received_last() {
    Bench::in_both_classes(|mut bench| {
        let a = reader(&mut bench);
        bench.assert_delivers(&part(7, 2, 2, "BB"), "");
        will_see(&a, hex("82028381 8603916587 8B11 04 04812143 7FF6 62211299000000 02 AABB"));
        let last =
            "D121 82028381 8603916587 8B16 44 04812143 7FF6 62211299000000 07 050003070201 AA";
        bench.assert_delivers(last, "a:4");
    });
}

#[test]
fn sms_11_a_packet_may_be_longer_than_its_length_byte_can_say() {
    Bench::in_both_classes(|mut bench| {
        reader(&mut bench).will_read(&"5A".repeat(300), &mut bench, |bench| {
            let data = "5A".repeat(100);
            let first = format!("07 0003070301 7000 013A 0D 0000 0000 B20001 0000000000 00 {data}");
            bench.assert_delivers(&sms(&first), "");
            bench.assert_delivers(&part(7, 3, 3, &data), "");
            bench.assert_delivers(&part(7, 3, 2, &data), "a:2");
        });
    });
}

/// Has the terminal write a record of EF_SMS, and returns it.
fn store(bench: &mut Bench, number: u8, start: &str) -> Vec<u8> {
    let record = format!("{start} {}", "FF".repeat(176 - hex(start).len()));
    bench.select("7F10 6F3C");
    bench.file_command(&format!("DC {number:02X}04 B0 {record}"), "9000");
    hex(&record)
}

#[test]
fn sms_12_only_the_terminal_s_update_of_a_message_triggers() {
    Bench::in_both_classes(|mut bench| {
        let a = reader(&mut bench);
        let packet = deliver("44", &format!("027000 {}", plain_packet("0001", "B20001", "4869")));
        let record = store(&mut bench, 1, &format!("03 03912143 {packet}"));
        bench.assert_triggered("a:3");
        assert_eq!(
            bench.card.file(&EF_SMS).as_ref().map(File::records).unwrap().next(),
            Some(&*record)
        );
        store(&mut bench, 2, &format!("03 03912143 {}", deliver("04", "4869")));
        bench.assert_triggered("a:5");
        store(&mut bench, 2, &format!("00 03912143 {}", deliver("04", "4869")));
        let write = async move |cx: &mut Cx| {
            cx.files().select_path(&EF_SMS)?;
            cx.files().update_record(Record::Number(3), 0, &record)
        };
        bench.run(&a, write, &[]);
        bench.assert_triggered("");
    });
}

#[test]
fn sms_13_a_record_arrives_as_an_envelope_that_names_it() {
    Bench::in_both_classes(|mut bench| {
        let (a, tpdu) = (reader(&mut bench), deliver("04", "4869"));
        let list = hex(&format!("82020403 0603912143 8B11 {tpdu}"));
        a.will(async move |cx| {
            assert_eq!((cx.envelope()?.envelope_tag().0, cx.envelope()?.bytes()), (0xD1, &*list));
            Ok(())
        });
        store(&mut bench, 4, &format!("03 03912143 {tpdu}"));
    });
}

#[test]
fn sms_14_the_identifier_says_whether_a_page_is_formatted() {
    Bench::in_both_classes(|mut bench| {
        let (a, packet) = (reader(&mut bench), plain_packet("0001", "B20001", "4869"));
        for (identifier, event) in [("107F", 6), ("1080", 24), ("109F", 24), ("10A0", 6)] {
            a.will(async |cx| has_handlers(cx, "YYN"));
            bench.assert_delivers(&page(identifier, &packet), &format!("a:{event}"));
        }
        a.will_read("4869", &mut bench, |bench| bench.envelope(&page("1080", &packet), "9000"));
    });
}

#[test]
fn sms_15_the_card_waits_for_four_messages_of_sixty_four_parts() {
    Bench::in_both_classes(|mut bench| {
        let a = reader(&mut bench);
        bench.observations.take();
        (1..=5).for_each(|reference| bench.assert_delivers(&part(reference, 2, 1, "AA"), ""));
        bench.assert_delivers(&part(9, 65, 1, "AA"), "");
        let dropped = [Dropped::Incomplete(1), Dropped::TooManyParts(65)];
        assert_eq!(bench.observations.take(), dropped.map(Observation::Dropped));
        bench.take_failures();
        bench.assert_delivers(&part(2, 2, 2, "BB"), "a:4");
        bench.assert_delivers(&part(1, 2, 2, "BB"), "");

        bench.card.reset();
        bench.assert_delivers(&part(3, 2, 2, "BB"), "");
        a.will(async |cx| {
            assert_eq!(
                cx.envelope()?.bytes().iter().filter(|&&byte| byte == 0x5A).count(),
                64 * 134
            );
            Ok(())
        });
        (1..=64).for_each(|number| bench.envelope(&part(9, 64, number, &"5A".repeat(134)), "9000"));
    });
}

#[test]
fn sms_16_packed_text_is_not_joined_and_a_packet_has_one_page() {
    Bench::in_both_classes(|mut bench| {
        reader(&mut bench);
        bench.assert_delivers(&part(7, 2, 1, "82").replace("7FF6", "7FF2"), "a:4");
        bench.assert_delivers(&page("1080", "0060 0D 0000 0000 B20001 0000000000 00"), "");
        assert_eq!(bench.take_failures().len(), 1);
    });
}
