//! What trips applet authors on physical cards and other emulators.

use stkit::Phone;
use stkit::api::prelude::*;
use stkit::api::wire::sms::{Body, Content};
use stkit::handset::Activity;

use crate::support::{Counter, assert_has, hex, probe, traced};

/// Notes where the phone is.
struct Tracker;

impl Applet for Tracker {
    const NAME: &str = "tracker";
    type State = Vec<String>;

    fn install(&self, cx: &mut Context<Self::State>) -> Result<()> {
        cx.registry().set_event(Event::LocationStatus)
    }

    async fn process_toolkit(&self, _: Event, cx: &mut Context<Self::State>) -> Result<()> {
        let event: envelope::LocationStatus = cx.envelope()?.decode()?;
        let place = event.location.map(|at| format!("{} {} {}", at.network, at.area, at.cell));
        cx.state_mut().extend(place);
        Ok(())
    }
}

#[test]
fn a_menu_entry_that_does_nothing_is_explained_by_the_trace() -> stkit::Result<()> {
    let applet = probe(async |_| Err(ToolkitError::UnavailableElement.into()));
    let (mut phone, trace) = traced(Phone::builder().applet(applet))?;
    assert_has(&phone.select("Go").unwrap_err().to_string(), "`probe` failed: ");
    assert_has(
        &trace.text(),
        "  card: `probe` is triggered by MENU_SELECTION\n! card: `probe` failed: ",
    );
    Ok(())
}

#[test]
fn an_event_that_never_fires_is_explained_by_the_registry_and_the_trace() -> stkit::Result<()> {
    let (mut phone, trace) = traced(Phone::builder().applet(Tracker))?;
    assert_eq!(phone.card().applets()[0].events, [Event::LocationStatus]);

    phone.play("language de")?;
    assert_has(&trace.text(), "is not reported, since it is not in the card's event list");
    phone.play("download sms 00")?;
    assert_has(&trace.text(), "nobody is triggered: no applet is registered for UNFORMATTED_SMS");
    phone.play("profile minimal \n move to 262-01")?;
    assert_has(&trace.text(), "SET UP EVENT LIST is not sent, since the terminal's profile");
    assert!(phone.state::<Tracker>()?.is_empty());
    Ok(())
}

#[test]
fn a_refused_installation_names_the_field() -> stkit::Result<()> {
    let mut phone = Phone::builder().installable(Tracker).installable(Counter).build()?;
    phone.play("install tracker CA 0E 01 00 FF 00 00 00 00 02 01 16 03 42 42 42")?;
    let granted = phone.card().applets()[0].parameters.clone();
    assert_eq!((granted.priority, granted.minimum_security), (0xFF, 0x16));
    assert_eq!(granted.tars, [Tar([0x42; 3])]);

    let cases = [
        ("CA 0E 01 00 FF 00 00 00 00 02 01 16 03 42 42 42", "TARs: 424242 is in use"),
        ("CA 0D 01 00 FF 00 00 00 00 02 01 16 02 42 42", "TARs: their length"),
        ("CA 0A 01 00 FF 00 00 00 00 02 07 16", "minimum security level: "),
        ("CA 06 01 05 FF 00 00 00", "access domain: "),
        ("CA 06 01 00 FF 09 00 00", "timers: "),
    ];
    for (parameters, field) in cases {
        let error = phone.play(&format!("install counter {parameters}")).unwrap_err();
        assert_has(&error.to_string(), field);
    }
    assert_eq!(phone.card().applets().len(), 1);
    Ok(())
}

#[test]
fn an_applet_can_be_installed_again_after_it_was_deleted() -> stkit::Result<()> {
    let mut phone = Phone::builder().build()?;
    for _ in 0..3 {
        phone.install_with(Counter, InstallParameters::default().tar(Tar([0x42; 3])))?;
        phone.select("Count")?;
        assert_eq!(phone.text(), "Visit 1");
        phone.ok()?;
        phone.delete("counter")?;
        assert!(phone.items().is_empty());
    }
    Ok(())
}

#[test]
fn a_short_message_needs_the_right_device_and_its_tpdu() -> stkit::Result<()> {
    const TPDU: &str = "8B 0A 01 00 03 81 21 F3 00 04 01 41";
    let cases = [
        (Device::NETWORK, TPDU, "00", 1),
        (Device::TERMINAL, TPDU, "32", 0),
        (Device::NETWORK, "", "36", 0),
    ];
    for (device, objects, result, sent) in cases {
        let mut phone = Phone::with_applet(probe(async move |cx| {
            let mut handler = cx.proactive()?;
            handler.init(CommandType::SEND_SHORT_MESSAGE, 0, device);
            handler.append_array(&hex(objects))?;
            handler.send().await.map(drop)
        }))?;
        phone.play(&format!("select Go \n expect result {result}"))?;
        assert_eq!(phone.outbox().len(), sent);
    }
    Ok(())
}

#[test]
fn a_command_that_the_profile_offers_can_be_made_to_fail() -> stkit::Result<()> {
    let mut phone = Phone::with_applet(probe(async |cx| {
        assert!(cx.profile()?.check(Facility::RUN_AT_COMMAND));
        let text = match cx.send(RunAtCommand::new("AT")).await {
            Err(Error::Terminal(result)) => format!("Refused: {:02X}", result.general.0),
            response => response?,
        };
        cx.send(DisplayText::new(text)).await
    }))?;
    phone.force(GeneralResult(0x30));
    for text in ["Refused: 30", "OK"] {
        phone.select("Go")?;
        assert_eq!(phone.text(), text);
        phone.ok()?;
    }
    Ok(())
}

#[test]
fn a_command_that_is_texted_to_the_card_is_not_run_and_the_trace_says_why() -> stkit::Result<()> {
    let display_text = hex("D0 0E 81 03 01 21 80 82 02 81 02 8D 03 04 48 69");
    let (mut phone, trace) = traced(Phone::builder().applet(Counter))?;

    phone.receive_sms("7000", Content::data(display_text.clone()))?;
    assert_eq!(phone.inbox()[0].content.body, Body::Data(display_text.clone()));
    for part in ["it has PID 00", "PID 7F and class 2", "never runs their content", "its TAR"] {
        assert_has(&trace.text(), part);
    }

    phone.receive_sms("7000", Content::for_card(display_text))?;
    assert_has(&trace.text(), "nobody is triggered");
    assert!(trace.commands().is_empty());
    Ok(())
}

#[test]
fn a_location_is_typed_whichever_tag_it_has() -> stkit::Result<()> {
    let mut phone = Phone::with_applet(Tracker)?;
    for location in ["13 07 62 F2 10 00 07 04 D2", "93 07 13 00 62 01 00 00 01"] {
        phone.transmit(&hex(&format!(
            "80 C2 00 00 15 D6 13 99 01 03 82 02 82 81 9B 01 00 {location}"
        )))?;
    }
    assert_eq!(phone.state::<Tracker>()?, ["262-01 7 1234", "310-260 256 1"]);
    Ok(())
}

#[test]
fn an_absent_an_empty_and_a_filled_alpha_identifier_differ() -> stkit::Result<()> {
    let (mut phone, trace) = traced(Phone::builder().applet(probe(async |cx| {
        cx.send(PlayTone::default()).await?;
        cx.send(PlayTone::default().alpha("")).await?;
        cx.send(PlayTone::default().alpha("Hi")).await
    })))?;
    phone.select("Go")?;
    let commands = [
        "D0 09 81 03 01 20 00 82 02 81 03",
        "D0 0B 81 03 01 20 00 82 02 81 03 85 00",
        "D0 0D 81 03 01 20 00 82 02 81 03 85 02 48 69",
    ];
    assert_eq!(trace.commands(), commands.map(hex));
    let notices = phone.activity().iter().filter(|seen| matches!(seen, Activity::Notice(_)));
    assert_eq!(notices.collect::<Vec<_>>(), [&Activity::Notice("Hi".into())]);
    Ok(())
}

#[test]
fn a_ussd_string_of_seven_characters_gains_no_at_sign() -> stkit::Result<()> {
    let applet = probe(async |cx| cx.send(SendUssd::new("*115*5#")).await.map(drop));
    let (mut phone, trace) = traced(Phone::builder().applet(applet))?;
    phone.play("set ussd *115*5# Done \n select Go \n expect ussd *115*5#")?;
    assert_eq!(
        trace.commands(),
        [hex("D0 13 81 03 01 12 00 82 02 81 83 8A 08 0F AA 58 AC A6 AA 8D 1A")]
    );
    Ok(())
}
