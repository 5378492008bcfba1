//! What the explorer lets pass, and what it says of a run.

use stkit::{ErrorKind, Result as Test};
use stkit_api::AnyApplet;
use stkit_api::prelude::*;

use crate::{applet, explorer, offers, show};

fn greeter() -> AnyApplet {
    applet!((), [], |_, cx| {
        let name = cx.send(GetInput::new("Your \"name\" <b>\\").length(3..=9)).await?;
        show(cx, &format!("Hello, {name}")).await
    })
}

#[test]
fn a_dialogue_may_end_when_the_screen_fails() -> Test<()> {
    let report = explorer(&greeter()).run()?;
    assert_eq!((&report.findings[..], report.untried), (&[][..], 0));
    let [coverage] = &report.coverage[..] else { panic!("{report}") };
    assert_eq!(coverage.entry, "Go");
    assert!(coverage.screens.contains("Hello, …"));
    assert_eq!(coverage.commands, [CommandType::DISPLAY_TEXT, CommandType::GET_INPUT].into());
    Ok(())
}

#[test]
fn a_timer_may_be_allocated_late_and_kept() -> Test<()> {
    let applet = applet!(Option<TimerId>, [], |_, cx| {
        if cx.state().is_none() {
            *cx.state_mut() = Some(cx.registry().allocate_timer()?);
            show(cx, "Welcome").await?;
        }
        Ok(())
    });
    explorer(&applet).check()
}

#[test]
fn each_visit_may_take_a_timer_until_that_runs_out() -> Test<()> {
    let applet = applet!((), [], with InstallParameters::default().timers(3), |event, cx| {
        if event == Event::TimerExpiration {
            return cx.registry().release_timer(cx.envelope()?.decode::<envelope::TimerExpiration>()?.timer);
        }
        if offers(cx, Facility::TIMER_START_STOP) && let Ok(timer) = cx.registry().allocate_timer()
            && cx.send(TimerManagement::start(timer, Duration::from_secs(60))).await.is_err()
        {
            cx.registry().release_timer(timer)?;
        }
        Ok(())
    });
    // A reset stops the timers, and this applet does not notice. That is the only leak.
    for finding in explorer(&applet).run()?.findings {
        assert!(finding.scenario.contains("\nreset\n"), "{finding}");
    }
    Ok(())
}

#[test]
fn a_seed_gives_one_run_and_a_budget_bounds_it() -> Test<()> {
    let run =
        |seed| explorer(&greeter()).seed(seed).run().map(|report| (report.paths, report.apdus));
    assert_eq!(run(1)?, run(1)?);
    assert_ne!(run(1)?, run(2)?);

    let report = explorer(&greeter()).budget(300).run()?;
    assert!((300..600).contains(&report.apdus), "{report}");
    assert!(report.to_string().contains("The run has ended early"));
    Ok(())
}

#[test]
fn an_applets_text_stays_text_in_a_graph() -> Test<()> {
    let report = explorer(&greeter()).run()?;
    assert!(report.to_dot().contains(r#"n1 [shape=note, label="Your \"name\" <b>\\"];"#));
    assert!(report.to_dot().contains(r#"n0 -> n1 [label="Go"];"#));
    assert!(report.to_mermaid().contains(r#"n1[/"Your #34;name#34; #60;b#62;#92;"/]"#));
    Ok(())
}

#[test]
fn a_failed_check_has_the_scenario_in_it() {
    let error = explorer(&applet!((), [], |_, _cx| panic!("oh"))).check().unwrap_err();
    assert_eq!((error.kind(), &*error.to_string()), (ErrorKind::Finding, "1 finding"));
    assert!(format!("{error:?}").contains("\n    select \"Go\"\n"), "{error:?}");
}

#[test]
fn lines_that_cannot_work_are_refused() {
    let applet = greeter();
    for (explorer, message) in [
        (explorer(&applet).setup("network real"), "only the network in memory"),
        (explorer(&applet).setup("select Nothing"), "cannot select"),
        (explorer(&applet).action("selct Go"), "unknown word"),
        (explorer(&applet).action("dial"), "NUMBER is missing"),
        (explorer(&applet).action("download sms XY"), "hex"),
        (explorer(&applet).expect("ok"), "is no expectation"),
        (explorer(&applet).expect("expect timers many"), "expected a number"),
    ] {
        let error = explorer.run().unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn a_success_without_its_answer_is_not_held_against_an_applet() -> Test<()> {
    let applet = applet!((), [], |_, cx| cx.send(GetInkey::new("Sure?").yes_no()).await.map(drop));
    let findings = explorer(&applet).run()?.findings;
    // The minimal phone has no such question, and that is all.
    let kinds: Vec<_> = findings.iter().map(|finding| finding.kind).collect();
    assert_eq!(kinds, [stkit::explore::FindingKind::Rejection]);
    Ok(())
}

#[test]
fn a_dialogue_may_be_long_and_may_ask_before_it_ends() -> Test<()> {
    let applet = applet!((), [], |_, cx| {
        for page in 0..30 {
            match show(cx, &format!("Page {page}")).await {
                Err(Error::Quit) => show(cx, "Read on?").await?,
                Err(Error::Timeout) => {}
                shown => shown?,
            }
        }
        Ok(())
    });
    explorer(&applet).check()
}

#[test]
fn a_packet_that_makes_no_sense_may_be_refused_in_mid_session() -> Test<()> {
    let applet = applet!((), [Event::FormattedSmsPpEnv], with InstallParameters::default().tar(Tar([1, 2, 3])).key_set(4), |event, cx| {
        if event == Event::FormattedSmsPpEnv {
            return Err(Error::other("no such order"));
        }
        cx.registry().allow_nested(Event::FormattedSmsPpEnv, true);
        show(cx, "Waiting").await
    });
    explorer(&applet).check()
}

#[test]
fn a_channel_that_opens_has_a_number() -> Test<()> {
    let applet = applet!((), [], |_, cx| {
        if !offers(cx, Facility::OPEN_CHANNEL) || std::mem::replace(cx.transient(), true) {
            return Ok(());
        }
        match Channel::connect(cx, ([127, 0, 0, 1], 80).into()).await {
            Ok(channel) => channel.close(cx).await.or(Ok(())),
            Err(Error::Terminal(_)) => Ok(()),
            Err(other) => Err(other),
        }
    });
    explorer(&applet).check()
}

#[test]
fn a_message_that_has_waited_gets_no_arrow_from_the_dialogue() -> Test<()> {
    let applet = applet!((), [Event::UnformattedSmsPpEnv], |event, cx| {
        show(cx, if event == Event::MenuSelection { "Hello" } else { "News" }).await
    });
    let dot = explorer(&applet).profile(stkit::Preset::Full).run()?.to_dot();
    for line in [r#"n1 [shape=box, label="Hello"]"#, r#"n2 [shape=box, label="News"]"#, "n1 -> n0"]
    {
        assert!(dot.contains(line), "{dot}");
    }
    assert!(!dot.contains("n1 -> n2"), "{dot}");
    Ok(())
}
