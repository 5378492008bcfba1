//! The chores of T=0, and cards that misbehave.

use stkit_api::MeProfile;
use stkit_api::wire::apdu::{Class, Instruction, Status};
use stkit_api::wire::object::FileId;
use stkit_api::wire::sms::Content;
use stkit_handset::{Error, Result, Settings};

use crate::bench::{Bench, command};

#[test]
fn a_card_that_refuses_class_80_is_taken_for_a_sim() -> Result<()> {
    let mut bench = Bench::with_profile(MeProfile::new(&[1, 0, 8]).unwrap());
    bench.card.reply(0x10, "6E00");
    bench.restart()?;
    let mut profiles = bench.card.apdus();
    profiles.retain(|apdu| apdu[2..].starts_with("10"));
    assert_eq!(profiles, ["8010000003010008", "A010000003010008"]);

    let apdus = bench.issue("02 00 82").card.apdus();
    assert_eq!(apdus[1..], ["A01200000B", "A01400000C810301020082028281830100"]);
    Ok(())
}

#[test]
fn a_class_that_was_chosen_is_kept_to() {
    let mut settings = Settings::default();
    settings.class = Some(Class::Uicc);
    let mut bench = Bench::with(settings);
    bench.card.reply(0x10, "6E00");
    assert_eq!(bench.restart(), Err(Error::Status(Instruction::TERMINAL_PROFILE, Status(0x6E00))));
}

#[test]
#[rustfmt::skip]
fn response_data_is_collected_however_it_is_offered() -> Result<()> {
    // The envelope's status, each GET RESPONSE as its length and its answer, and the outcome.
    let cases: [(_, &[_], _); 6] = [
        ("9F02", &[("02", "CAFE 9000")], "accepts"),
        ("6102", &[("02", "CAFE 9000")], "accepts"),
        ("6101", &[("01", "CA 6101"), ("01", "FE 9000")], "accepts"),
        ("6109", &[("09", "6C02"), ("02", "CAFE 9000")], "accepts"),
        ("9E02", &[("02", "CAFE 9000")], "refuses"),
        ("6200", &[("00", "6C02"), ("02", "CAFE 9000")], "refuses"),
    ];
    for (status, rounds, outcome) in cases {
        let mut bench = Bench::new();
        bench.card.reply(0xC2, status);
        rounds.iter().for_each(|(_, answer)| bench.card.reply(0xC0, answer));
        bench.receive_sms("12", Content::for_card([0]))?;
        let asked: Vec<_> = rounds.iter().map(|(len, _)| format!("00C00000{len}")).collect();
        assert_eq!(bench.card.apdus()[1..], asked);
        assert_eq!(bench.noticed(), [format!("the card {outcome} the SMS, and answers CA FE")]);
    }
    Ok(())
}

#[test]
fn a_card_that_breaks_the_protocol_is_an_error() {
    let cases = [
        (0xF2, "90", "the card cannot be reached: its response has no status word"),
        (0x12, "6F00", "the card answered FETCH with 6F 00 (technical problem)"),
        (0x14, "6700", "the card answered TERMINAL RESPONSE with 67 00 (wrong length)"),
    ];
    for (instruction, response, message) in cases {
        let mut bench = Bench::new();
        bench.card.0.borrow_mut().commands.push_back(command("02 00 82"));
        bench.card.reply(instruction, response);
        assert_eq!(bench.poll().unwrap_err().to_string(), message);
    }
}

#[test]
fn a_card_that_never_stops_runs_into_the_step_limit() {
    for (count, outcome) in [(9, Ok(())), (11, Err(Error::Endless(10)))] {
        let mut settings = Settings::default();
        settings.step_limit = 10;
        let mut bench = Bench::with(settings);
        bench.card.0.borrow_mut().commands.extend(vec![command("02 00 82"); count]);
        assert_eq!(bench.poll(), outcome);
    }
}

#[test]
fn a_card_that_never_runs_out_of_response_data_is_asked_16_times() {
    let mut bench = Bench::new();
    bench.card.reply(0xF2, "6101");
    (0..100).for_each(|_| bench.card.reply(0xC0, "CA 6101"));
    assert_eq!(bench.poll(), Err(Error::Status(Instruction::STATUS, Status(0x6101))));
    assert_eq!(bench.card.apdus()[1..], ["00C0000001"; 16]);
}

#[test]
fn any_refusal_of_class_80_makes_the_phone_try_a_sim() -> Result<()> {
    for status in ["6D00", "6E15", "6700", "6F00"] {
        let mut bench = Bench::with_profile(MeProfile::new(&[1]).unwrap());
        bench.card.reply(0x10, status);
        bench.restart()?;
        assert!(bench.card.apdus().contains(&"A01000000101".into()), "{status}");
    }
    Ok(())
}

#[test]
fn a_file_is_read_and_written_in_pieces() -> Result<()> {
    let mut bench = Bench::new();
    bench.card.reply(0xA4, "6120");
    bench.card.reply(0xB0, &("AA".repeat(255) + "9000"));
    bench.card.reply(0xB0, "BB 9000");
    assert_eq!(bench.read_file(&[FileId(0x2F05)], 256)?, [&[0xAA; 255][..], &[0xBB]].concat());
    assert_eq!(bench.card.apdus(), ["00A4000C022F05", "00B00000FF", "00B000FF01"]);

    bench.card.reply(0xA4, "9000");
    bench.write_file(&[FileId(0x2F05)], &[0xCC; 257])?;
    assert_eq!(bench.card.apdus()[2], "00D600FF02CCCC");
    Ok(())
}
