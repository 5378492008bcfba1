use stkit_api::MeProfile;
use stkit_api::prelude::*;

use crate::support::{ANY_ENVELOPE, assert_fails, run, run_unbooted};

/// The profile has to lack SET UP EVENT LIST, so that the card has nothing to announce.
fn with_profile(profile: &str, check: impl Fn(MeProfile) -> Result<()> + 'static) {
    run_unbooted(
        |terminal| {
            terminal.profile(profile, "9000");
            terminal.envelope(ANY_ENVELOPE, "9000");
        },
        async move |cx| check(cx.profile()?),
    );
}

#[test]
fn there_is_none_until_the_terminal_sends_it_and_none_after_a_reset() {
    let check = async |cx: &mut Context<_>| {
        assert_fails!(cx.profile(), MeProfileNotAvailable);
        Ok(())
    };
    run_unbooted(|terminal| terminal.envelope(ANY_ENVELOPE, "9000"), check);
    run(
        |terminal| {
            terminal.card.reset();
            terminal.envelope(ANY_ENVELOPE, "9000");
        },
        check,
    );
}

#[test]
fn indexes_count_from_the_lowest_bit_of_the_first_byte() {
    with_profile("01 80 06", |profile| {
        let set: Vec<_> = (0..=u16::MAX).filter(|&index| profile.check(Facility(index))).collect();
        assert_eq!(set, [0, 15, 17, 18]);
        Ok(())
    });
}

#[test]
fn facilities_have_the_indexes_of_the_standard() {
    use Facility as F;
    let runs: [(u16, &[Facility]); 10] = [
        (21, &[F::POLL_INTERVAL, F::POLLING_OFF]),
        (29, &[F::SET_UP_MENU]),
        (32, &[F::SET_UP_EVENT_LIST]),
        (42, &[F::EVENT_DATA_AVAILABLE, F::EVENT_CHANNEL_STATUS]),
        (45, &[F::EVENT_DISPLAY_PARAMETERS, F::EVENT_LOCAL_CONNECTION]),
        (72, &[F::SOFT_KEYS_SELECT_ITEM, F::SOFT_KEYS_MENU]),
        (88, &[F::OPEN_CHANNEL, F::CLOSE_CHANNEL, F::RECEIVE_DATA, F::SEND_DATA]),
        (
            92,
            &[
                F::GET_CHANNEL_STATUS,
                F::SERVICE_SEARCH,
                F::GET_SERVICE_INFORMATION,
                F::DECLARE_SERVICE,
            ],
        ),
        (96, &[F::CSD, F::GPRS, F::BLUETOOTH, F::IRDA, F::RS232]),
        (128, &[F::TCP, F::UDP]),
    ];
    for (first, facilities) in runs {
        for (index, facility) in (first..).zip(facilities) {
            assert_eq!(facility.0, index, "{facility}");
        }
    }
}

#[test]
fn a_mask_asks_for_all_of_its_bits() {
    with_profile("0F 81", |profile| {
        assert!(profile.check_mask(&[0x05]));
        assert!(profile.check_mask(&[0x0F, 0x81, 0x00]));
        assert!(!profile.check_mask(&[0x1F]));
        assert!(!profile.check_mask(&[0x01, 0x03]));
        assert!(!profile.check_mask(&[0x00, 0x00, 0x01]));
        Ok(())
    });
}

#[test]
fn an_empty_mask_is_met_by_any_profile() {
    with_profile("00", |profile| {
        assert!(profile.check_mask(&[]));
        Ok(())
    });
}

#[test]
fn value_reads_up_to_sixteen_bits() {
    with_profile("01 23 45 E7", |profile| {
        assert_eq!(profile.value(31, 16)?, 0xE745);
        assert_eq!(profile.value(19, 12)?, 0x52);
        assert_eq!(profile.value(0, 0)?, 1);
        assert_eq!(profile.value(39, 28)?, 0x00E);
        assert_eq!(profile.value(u16::MAX, u16::MAX - 15)?, 0);
        assert_fails!(profile.value(16, 0), BadInputParameter);
        assert_fails!(profile.value(3, 4), BadInputParameter);
        Ok(())
    });
}

#[test]
fn copy_fills_up_with_zeros() {
    with_profile("01 23 45", |profile| {
        let mut bytes = [0xAA; 4];
        profile.copy(1, &mut bytes);
        assert_eq!(bytes, [0x23, 0x45, 0, 0]);
        profile.copy(usize::MAX, &mut bytes);
        assert_eq!(bytes, [0; 4]);
        Ok(())
    });
}

#[test]
fn the_number_of_channels_is_in_bits_101_to_103() {
    with_profile("000000000000000000000000 7F", |profile| {
        assert_eq!((profile.channels(), profile.value(103, 101)?), (3, 3));
        Ok(())
    });
}
