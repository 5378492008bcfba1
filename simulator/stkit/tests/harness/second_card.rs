//! Another stkit card in the phone's additional reader.

use stkit::api::prelude::*;
use stkit::api::wire::Hex;
use stkit::{Card, Phone};

use crate::support::{Counter, assert_has, hex, probe};

/// Reads the menu of the second card, and shows the bytes.
async fn read_menu(cx: &mut Context<()>) -> Result<()> {
    let apdu = |bytes| PerformCardApdu::new(Device::READER_1, hex(bytes));
    cx.send(PowerOnCard::new(Device::READER_1)).await?;
    let status = cx.send(apdu("80 10 00 00 04 FF FF FF FF")).await?;
    let menu = cx.send(apdu("80 12 00 00 1A")).await?;
    cx.send(PowerOffCard::new(Device::READER_1)).await?;
    cx.send(DisplayText::new(format!("{:X} {:X}", Hex(&status), Hex(&menu)))).await
}

#[test]
fn an_applet_talks_to_the_second_card_until_that_is_taken_out() -> stkit::Result<()> {
    let mut second = Card::new();
    second.install(Counter)?;
    let mut phone = Phone::with_applet(probe(read_menu))?;
    phone.insert_card(second)?;

    phone.select("Go")?;
    assert_eq!(phone.text(), "911A D018810301250082028182850573746B69748F0680436F756E749000");
    phone.ok()?;
    assert_eq!(phone.items(), ["Go"]);

    phone.remove_card()?;
    let report = format!("{:?}", phone.select("Go").unwrap_err());
    assert_has(&report, "the phone rejects POWER ON CARD with 38");
    assert_has(&report, "because the reader is empty");
    Ok(())
}
