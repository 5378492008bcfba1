//! The card's files, from scenarios and from the phone.

use stkit::api::wire::apdu::Class;
use stkit::{Card, Phone, Result};

use crate::support::assert_has;

#[test]
fn files_are_written_and_checked_by_name_or_path() -> Result<()> {
    let mut phone = Phone::builder().build()?;
    phone.play(
        "write file df_gsm/ef.spn 01 41
         expect file 3F00/7F20/6F46 01 41 74 6B
         expect file ADF_USIM/EF_SPN 01 41
         write file 7F10/6F99 CA FE
         expect file DF_TELECOM/6F99 CA FE
         show files
         show file EF_SPN",
    )?;
    for (line, cause) in [
        ("expect file 7F10/6F99 CA FE 00", "expected the start of the file"),
        ("expect file EF_SPN 02", "expected the start of the file"),
        ("show file 2F77", "the card has no file 2F77"),
        ("show file +F05", "no file is called `+F05`"),
        ("write file DF_GSM 00", "a directory has no content"),
    ] {
        assert_has(&phone.play(line).unwrap_err().to_string(), cause);
    }
    Ok(())
}

#[test]
fn the_phone_reads_the_imsi_once_it_has_the_pin() -> Result<()> {
    for class in [Class::Sim, Class::Uicc] {
        let mut card = Card::new();
        card.set_chv1_enabled(true)?;
        let mut phone = Phone::builder().card(card).class(class).build()?;
        assert!(phone.play("pin 12").is_err() && phone.play("pin 0000").is_err());
        assert_eq!(phone.card().attempts_left(stkit::card::files::Code::Chv1), 2);
        assert_eq!(phone.imsi(), None);
        phone.play("pin 1234 \n expect imsi 001010123456789")?;
        phone.restart()?;
        assert_eq!(phone.imsi(), None);
    }
    Ok(())
}

#[test]
fn messages_of_class_2_fill_ef_sms_and_overwrite_nothing() -> Result<()> {
    for class in [Class::Sim, Class::Uicc] {
        let mut phone = Phone::builder().class(class).build()?;
        (0..11).try_for_each(|n| phone.play(&format!("store sms {n:02X}")))?;
        // Unread, and then the service centre.
        phone.play("expect file EF_SMS 03 07 91 44 77 00 09 00 00")?;
        let file = phone.card().files().into_iter().find(|file| file.name == Some("EF_SMS"));
        let last_byte = |record: &[u8]| record.iter().copied().rfind(|&byte| byte != 0xFF);
        let stored: Vec<_> = file.unwrap().file.records().filter_map(last_byte).collect();
        assert_eq!(stored, [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
    }
    Ok(())
}
