//! One planted bug each.

use stkit::explore::FindingKind as Kind;
use stkit_api::prelude::*;

use crate::{applet, assert_finds, explorer, finds, offers, show};

#[test]
fn going_back_three_screens_deep_panics() {
    let applet = applet!((), [], |_, cx| {
        if cx.send(SelectItem::new("Main", ["News", "Setup"])).await? == ItemId(2)
            && cx.send(SelectItem::new("Setup", ["Sound", "Light", "Name"])).await? == ItemId(3)
        {
            let name = cx.send(GetInput::new("Name").length(1..=9)).await.or_back()?;
            return show(cx, &name.unwrap()).await;
        }
        Ok(())
    });
    let message = finds(applet, Kind::Panic, r#"select "Go"; select "Setup"; select "Name"; back"#);
    assert!(message.contains("bugs.rs:"), "{message}");
}

#[test]
fn a_timeout_is_not_foreseen() {
    let applet = applet!((), [], |_, cx| match cx.send(GetInkey::new("Key")).await {
        Err(Error::Timeout) => unreachable!(),
        other => other.map(drop),
    });
    finds(applet, Kind::Panic, r#"select "Go"; timeout"#);
}

#[test]
fn an_empty_answer_is_indexed() {
    let applet = applet!((), [], |_, cx| {
        let name = cx.send(GetInput::new("Name").length(0..=9)).await?;
        show(cx, &format!("Initial {}", name.as_bytes()[0])).await
    });
    finds(applet, Kind::Panic, r#"select "Go"; input """#);
}

#[test]
fn the_keypad_has_more_than_digits() {
    let applet = applet!((), [], |_, cx| {
        let amount = cx.send(GetInput::new("Amount").digits().length(1..=4)).await?;
        amount.parse::<u32>().map(drop).map_err(Error::other)
    });
    finds(applet, Kind::Error, r#"select "Go"; input "*""#);
}

#[test]
fn the_longest_answer_overflows_a_command_two_screens_later() {
    let applet = applet!((), [], |_, cx| {
        let note = cx.send(GetInput::new("Note").length(1..=30)).await?;
        show(cx, "Thank you").await?;
        cx.send(SelectItem::new("Next", ["End", "Print"])).await?;
        show(cx, &note.repeat(9)).await
    });
    let lines = format!(r#"select "Go"; input "{}"; ok; select "End""#, "€".repeat(30));
    finds(applet, Kind::Error, &lines);
}

#[test]
fn a_message_that_the_network_refuses_escapes() {
    let applet = applet!((), [], |_, cx| cx.send(SendShortMessage::new("7000", "Hi")).await);
    finds(applet, Kind::Error, r#"force for send-short-message 20 04; select "Go""#);
}

#[test]
fn a_notice_is_lost_on_a_busy_screen() {
    let applet = applet!((), [Event::UnformattedSmsPpEnv], |_, cx| match offers(
        cx,
        Facility::DISPLAY_TEXT
    ) {
        true => show(cx, "News").await,
        false => Ok(()),
    });
    finds(applet, Kind::Error, "force for display-text 20 01; download sms 48656C6C6F");
}

#[test]
fn the_filter_refuses_a_timer_that_was_never_allocated() {
    let applet = applet!((), [], |_, cx| {
        show(cx, "Stop the timer?").await?;
        cx.send(TimerManagement::stop(TimerId(1))).await.ok();
        Ok(())
    });
    finds(applet, Kind::Refusal, r#"select "Go"; ok"#);
}

#[test]
fn a_tone_is_beyond_a_simple_phone() {
    let applet = applet!((), [], |_, cx| cx.send(PlayTone::default()).await.or(Ok(())));
    finds(applet, Kind::Rejection, r#"profile minimal; select "Go"; expect no rejection"#);
}

#[test]
fn a_command_lacks_its_text() {
    let applet = applet!((), [], |_, cx| {
        let mut handler = cx.proactive()?;
        handler.init(CommandType::DISPLAY_TEXT, 0x80, Device::DISPLAY);
        handler.send().await.map(drop)
    });
    finds(applet, Kind::Rejection, r#"select "Go"; expect no rejection"#);
}

#[test]
fn a_question_is_asked_until_it_is_answered() {
    let applet = applet!((), [], |_, cx| {
        show(cx, "Welcome").await?;
        while cx.send(GetInput::new("Name")).await.is_err() {}
        Ok(())
    });
    finds(applet, Kind::Trap, r#"select "Go"; ok; leave"#);
}

#[test]
fn a_phone_in_a_pocket_is_asked_for_ever() {
    let applet = applet!((), [], |_, cx| {
        while show(cx, "Hello?").await == Err(Error::Timeout) {}
        Ok(())
    });
    finds(applet, Kind::Trap, r#"select "Go"; abandon"#);
}

#[test]
fn more_time_never_ends() {
    let applet = applet!((), [], |_, cx| {
        if !cx.send(GetInkey::new("Stop?").yes_no()).await? {
            while cx.send(MoreTime::default()).await.is_ok() {}
        }
        Ok(())
    });
    assert_finds(&applet, explorer(&applet).budget(1000), Kind::Endless, r#"select "Go"; no"#);
}

#[test]
fn going_back_skips_the_release_of_a_timer() {
    for quota in [1, 8] {
        let applet = applet!((), [], |_, cx| {
            let Ok(timer) = cx.registry().allocate_timer() else { return show(cx, "Busy").await };
            show(cx, "Working").await?;
            cx.registry().release_timer(timer)
        });
        let parameters = InstallParameters::default().timers(quota);
        let phone = || Ok(stkit::Phone::builder().applet_with(applet.clone(), parameters.clone()));
        let explorer = stkit::Explorer::new(phone).budget(2000);
        assert_finds(&applet, explorer, Kind::Leak, r#"select "Go"; leave; expect timers held 0"#);
    }
}

#[test]
fn declining_skips_the_closing_of_a_channel() {
    let applet = applet!((), [], with InstallParameters::default().channels(4), |event, cx| {
        if event != Event::MenuSelection || !offers(cx, Facility::OPEN_CHANNEL) {
            return Ok(());
        }
        let Ok(channel) = Channel::connect(cx, ([127, 0, 0, 1], 80).into()).await else { return Ok(()) };
        if cx.send(GetInkey::new("Send?").yes_no()).await != Ok(false) {
            channel.close(cx).await.ok();
        }
        Ok(())
    });
    finds(
        applet,
        Kind::Leak,
        r#"peer listen tcp 127.0.0.1:80; select "Go"; no; expect channels held 0"#,
    );
}

#[test]
fn a_channel_outlives_its_server() {
    let applet = applet!((), [], |event, cx| {
        if event == Event::MenuSelection
            && offers(cx, Facility::OPEN_CHANNEL)
            && !*cx.transient::<bool>()
        {
            *cx.transient() = Channel::connect(cx, ([127, 0, 0, 1], 80).into()).await.is_ok();
        }
        Ok(())
    });
    let lines = r#"peer listen tcp 127.0.0.1:80; select "Go"; select "Go"; peer close; expect channels held 0"#;
    finds(applet, Kind::Leak, lines);
}

#[test]
fn a_call_empties_the_list_that_is_on_the_screen() {
    let applet = applet!(Vec<String>, [Event::CallControl], |event, cx| {
        if event == Event::CallControl {
            cx.state_mut().clear();
            return Ok(());
        }
        *cx.state_mut() = vec!["Ada".into(), "Bob".into()];
        let names = cx.state().clone();
        let chosen = cx.send(SelectItem::new("Recent", names)).await?;
        let name = cx.state()[chosen.index()].clone();
        show(cx, &name).await
    });
    finds(applet, Kind::Panic, r#"select "Go"; dial 5550100; select "Ada""#);
}

#[test]
fn a_reset_leaves_a_flag_set() {
    let applet = applet!(bool, [], |_, cx| {
        assert!(!std::mem::replace(cx.state_mut(), true), "it runs already");
        let shown = show(cx, "Working").await;
        *cx.state_mut() = false;
        shown
    });
    finds(applet, Kind::Panic, r#"select "Go"; reset; select "Go""#);
}

#[test]
fn the_fourth_visit_runs_off_an_array() {
    let applet = applet!(([u8; 3], usize), [], |_, cx| {
        let (slots, used) = cx.state_mut();
        slots[*used] = 1;
        *used += 1;
        Ok(())
    });
    finds(applet, Kind::Panic, &[r#"select "Go""#; 4].join("; "));
}

#[test]
fn a_timer_finds_its_data_deleted() {
    let applet = applet!((Option<TimerId>, Option<String>), [], |event, cx| {
        if event == Event::TimerExpiration {
            return cx.state_mut().1.take().map(drop).ok_or(Error::other("no note"));
        }
        if cx.send(SelectItem::new("Alarm", ["Set", "Delete"])).await? == ItemId(2) {
            cx.state_mut().1 = None;
        } else if offers(cx, Facility::TIMER_START_STOP) {
            let timer = cx.state().0.map_or_else(|| cx.registry().allocate_timer(), Ok)?;
            *cx.state_mut() = (Some(timer), Some("Tea".into()));
            cx.send(TimerManagement::start(timer, Duration::from_secs(60))).await.ok();
        }
        Ok(())
    });
    finds(
        applet,
        Kind::Error,
        r#"select "Go"; select "Set"; select "Go"; select "Delete"; wait 1m"#,
    );
}

#[test]
fn an_empty_packet_is_indexed() {
    let applet = applet!(u8, [Event::FormattedSmsPpEnv], with InstallParameters::default().tar(Tar([1, 2, 3])).key_set(4), |event, cx| {
        if event == Event::FormattedSmsPpEnv {
            *cx.state_mut() = cx.envelope()?.secured_data()?[0];
        }
        Ok(())
    });
    finds(applet, Kind::Panic, r#"secured text 010203 """#);
}

#[test]
fn a_bug_behind_a_pin_needs_the_authors_input() {
    let applet = applet!((), [], |_, cx| {
        let pin = cx.send(GetInput::new("PIN").digits().hidden().length(4..=4)).await?;
        assert_ne!(pin, "4711");
        Ok(())
    });
    explorer(&applet).check().unwrap();
    assert_finds(
        &applet,
        explorer(&applet).input("4711"),
        Kind::Panic,
        r#"select "Go"; input "4711""#,
    );
}

#[test]
fn going_back_pays_twice() {
    let applet = applet!((), [], |_, cx| loop {
        show(cx, "Pay?").await?;
        cx.send(SendShortMessage::new("7000", "PAY")).await.ok();
        if show(cx, "Paid").await.or_back()?.is_some() {
            cx.registry().disable_menu_entry(ItemId(0x80))?;
            return Ok(());
        }
    });
    let once = explorer(&applet).invariant("it pays once", |phone| phone.outbox().len() < 2);
    let lines = r#"select "Go"; ok; back; ok; # Here the invariant "it pays once" does not hold."#;
    assert_finds(&applet, once, Kind::Invariant, lines);
    let never = explorer(&applet).expect("expect no sms");
    assert_finds(&applet, never, Kind::Invariant, r#"select "Go"; ok; expect no sms"#);
}
