//! Bugs that need two faults, several sessions, or an answer of the network's.

use stkit::explore::FindingKind as Kind;
use stkit_api::prelude::*;

use crate::{applet, assert_finds, explorer, finds, offers, show};

#[test]
fn the_last_item_has_no_help() {
    let applet = applet!((), [], |_, cx| loop {
        match cx.send(SelectItem::new("Tea", ["Green", "Black", "Mint"]).help()).await {
            Err(Error::Help(Some(item))) => show(cx, ["Mild", "Strong"][item.index()]).await?,
            other => return other.map(drop),
        }
    });
    finds(applet, Kind::Panic, r#"select "Go"; ask help "Mint""#);
}

#[test]
fn only_one_of_two_items_deals_with_a_failure() {
    let applet = applet!((), [], |_, cx| {
        match cx.send(SelectItem::new("News", ["Start", "Stop"])).await? {
            ItemId(1) => cx.send(SendShortMessage::new("7000", "START")).await.or(Ok(())),
            _ => cx.send(SendShortMessage::new("7000", "STOP")).await,
        }
    });
    finds(applet, Kind::Error, r#"select "Go"; force for send-short-message 20 04; select "Stop""#);
}

#[test]
fn the_retry_that_the_user_asks_for_fails_too() {
    let applet = applet!((), [], |_, cx| {
        show(cx, "Send?").await?;
        if cx.send(SendShortMessage::new("7000", "Hi")).await.is_err() {
            show(cx, "Again?").await?;
            cx.send(SendShortMessage::new("7000", "Hi")).await?;
        }
        Ok(())
    });
    let force = "force for send-short-message 20 04";
    finds(applet, Kind::Error, &format!(r#"select "Go"; {force}; ok; {force}; ok"#));
}

#[test]
fn the_fallback_fails_too() {
    let applet = applet!((), [], |_, cx| {
        if offers(cx, Facility::SEND_USSD) && cx.send(SendUssd::new("*100#")).await.is_err() {
            cx.send(SendShortMessage::new("7000", "Hi")).await?;
        }
        Ok(())
    });
    let lines = r#"force for send-ussd 20 00; force for send-short-message 20 00; select "Go""#;
    let explorer = explorer(&applet).setup("set ussd *100# Done");
    let report = explorer.run().unwrap();
    let [finding] = &report.findings[..] else { panic!("{report}") };
    assert_eq!(finding.scenario.lines().skip(2).collect::<Vec<_>>().join("; "), lines);
}

#[test]
fn a_long_ussd_answer_overflows_the_text() {
    let applet = applet!((), [], |_, cx| {
        if offers(cx, Facility::SEND_USSD)
            && let Ok(answer) = cx.send(SendUssd::new("*100#")).await
        {
            show(cx, &format!("{}{answer}", "Your balance. ".repeat(8))).await?;
        }
        Ok(())
    });
    let lines = format!(r#"set ussd "*100#" "{}"; select "Go""#, "W".repeat(182));
    finds(applet, Kind::Error, &lines);
}

#[test]
fn a_command_fails_while_the_phone_starts() {
    let applet = applet!((), [Event::ProfileDownload], |event, cx| {
        if event == Event::ProfileDownload && offers(cx, Facility::LOCAL_DATE_TIME) {
            cx.send(ProvideLocalInformation::date_time()).await?;
        }
        Ok(())
    });
    finds(applet, Kind::Error, "force for provide-local-information 20 04; class sim");
}

#[test]
fn a_buffer_of_the_low_layer_is_one_byte_short() {
    let applet = applet!((), [], |_, cx| {
        let mut command = cx.proactive()?;
        command.init_get_input(0, Dcs::UNPACKED, b"Code", 4, 6)?;
        if command.send().await?.is_success() {
            cx.proactive_response()?.copy_text_string(&mut [0; 5])?;
        }
        Ok(())
    });
    finds(applet, Kind::Error, r#"select "Go"; input "999999""#);
}

#[test]
fn polling_goes_on_after_the_countdown() {
    let applet = applet!(u8, [], |event, cx| {
        if event == Event::MenuSelection {
            *cx.state_mut() = 3;
            return cx.registry().request_poll_interval(Duration::from_secs(30));
        }
        *cx.state_mut() = cx.state().checked_sub(1).unwrap();
        Ok(())
    });
    finds(applet, Kind::Panic, r#"select "Go"; poll; poll; poll; poll"#);
}

#[test]
fn an_index_outlives_its_entry_by_two_sessions() {
    let applet = applet!((Vec<u8>, usize), [], |_, cx| {
        let item = cx.send(SelectItem::new("Notes", ["Add", "Delete", "Last"])).await?;
        let (notes, last) = cx.state_mut();
        match item {
            ItemId(1) if notes.len() < 5 => {
                *last = notes.len();
                notes.push(0);
            }
            ItemId(2) => drop(notes.pop()),
            ItemId(3) if !notes.is_empty() => notes[*last] = 1,
            _ => {}
        }
        Ok(())
    });
    let lines =
        ["Add", "Add", "Delete", "Last"].map(|item| format!(r#"select "Go"; select "{item}""#));
    assert_finds(&applet, explorer(&applet).budget(30_000), Kind::Panic, &lines.join("; "));
}
