//! `Context::send`: what it makes of a response, of the user's choices and of too much text.

use stkit_api::prelude::*;
use stkit_api::wire::DecodeError::{Malformed, Missing};
use stkit_api::wire::EncodeError;
use stkit_api::wire::apdu::Class;
use stkit_api::wire::object::{BearerType, Link, Text};
use stkit_conformance::{Probe, Terminal};
use stkit_framework::Observation;

use crate::support::{ANY_ENVELOPE, MORE_TIME, dialogue, in_applet};

const ASK: &str = "8103012301 82028182 8D02043F 910200FF";
const ASK_WITH_HELP: &str = "8103012381 82028182 8D02043F 910200FF";
const HELP_TEXT: &str = "8103012180 82028102 8D020421";

const CHOICES: [(&str, Error); 8] = [
    ("830110", Error::Quit),
    ("830111", Error::Back),
    ("830112", Error::Timeout),
    ("830113", Error::Help(None)),
    ("830113 900102", Error::Help(Some(ItemId(2)))),
    ("830114", Error::Quit),
    ("830122", Error::Declined),
    ("830123", Error::Declined),
];

#[test]
fn a_question_returns_its_answer() {
    let steps = [
        (ASK, "830100 8D03044869"),
        (ASK, "830100 8D00"),
        ("8103012201 82028182 8D02043F", "830100 8D03080414"),
        ("8103012204 82028182 8D02043F", "830100 8D020401"),
        ("8103012204 82028182 8D02043F", "830100 8D020400"),
        ("8103012400 82028182 85013F 8F020141 8F020242", "830100 900102"),
    ];
    dialogue(&steps, async |cx| {
        assert_eq!(cx.send(GetInput::new("?")).await?, "Hi");
        assert_eq!(cx.send(GetInput::new("?")).await?, "");
        assert_eq!(cx.send(GetInkey::new("?")).await?, 'Д');
        assert!(cx.send(GetInkey::new("?").yes_no()).await?);
        assert!(!cx.send(GetInkey::new("?").yes_no()).await?);
        assert_eq!(cx.send(SelectItem::new("?", ["A", "B"])).await?, ItemId(2));
        Ok(())
    });
}

#[test]
fn channel_commands_return_what_the_terminal_reports() {
    let steps = [
        ("8103014001 82028182 350103 39020578", "830107 B8028300 350103 39020100"),
        ("8103014301 82028123 B6024869", "830100 B701FE"),
        ("8103014200 82028123 B70102", "830100 B6024F4B B70105"),
        ("8103014100 82028123", "830100"),
    ];
    dialogue(&steps, async |cx| {
        let opened = cx.send(OpenChannel::on(BearerType::DEFAULT)).await?;
        assert_eq!((opened.link, opened.buffer_size), (Link::ESTABLISHED, 256));
        assert_eq!(cx.send(SendData::new(opened.channel, b"Hi").immediate()).await?, 254);
        let received = cx.send(ReceiveData::new(opened.channel, 2)).await?;
        assert_eq!((&received.data[..], received.remaining), (&b"OK"[..], 5));
        cx.send(CloseChannel::new(opened.channel)).await
    });
}

#[test]
fn results_up_to_0f_are_successes_and_other_ones_keep_their_cause() {
    dialogue(&[(MORE_TIME, "83010F"), (MORE_TIME, "83022001")], async |cx| {
        cx.send(MoreTime::default()).await?;
        let error = cx.send(MoreTime::default()).await.unwrap_err();
        assert_eq!(error.general_result(), Some(GeneralResult::TERMINAL_UNABLE));
        assert!(error.to_string().ends_with("screen is busy"), "{error}");
        assert!(!error.is_user_choice());
        Ok(())
    });
}

#[test]
fn each_choice_of_the_user_has_its_error() {
    for (response, choice) in CHOICES {
        dialogue(&[(ASK, response)], async move |cx| {
            assert_eq!(cx.send(GetInput::new("?")).await, Err(choice.clone()));
            Ok(())
        });
    }
}

#[test]
fn a_choice_that_is_passed_up_ends_the_applet_without_a_failure() {
    let mut terminal = Terminal::new(Class::Sim);
    terminal.install(Probe::new(
        |cx| cx.registry().set_event(Event::UnrecognizedEnvelope),
        async |_, cx| cx.send(MoreTime::default()).await,
    ));
    terminal.boot();
    let mut answer = |response: &str| {
        terminal.envelope(ANY_ENVELOPE, "910B");
        terminal.fetch(&format!("D009 {MORE_TIME}"));
        terminal.respond(&format!("8103010200 82028281 {response}"), "9000");
        (terminal.observations.take().pop(), terminal.take_failures().len())
    };
    for (response, expected) in CHOICES {
        let (last, failures) = answer(response);
        assert!(matches!(last, Some(Observation::Left { choice, .. }) if choice == expected));
        assert_eq!(failures, 0);
    }
    assert!(matches!(answer("830130"), (Some(Observation::Failed { .. }), 1)));
}

#[test]
fn or_back_catches_only_going_back() {
    let steps = [(ASK, "830100 8D020441"), (ASK, "830111"), (ASK, "830110"), (ASK, "830112")];
    dialogue(&steps, async |cx| {
        for expected in [Ok(Some("A".into())), Ok(None), Err(Error::Quit), Err(Error::Timeout)] {
            assert_eq!(cx.send(GetInput::new("?")).await.or_back(), expected);
        }
        Ok(())
    });
}

#[test]
fn send_with_help_shows_the_help_for_the_item_and_asks_again() {
    const LIST: &str = "8103012480 82028182 85013F 8F020141 8F020242";
    let steps = [
        (LIST, "830113 900102"),
        ("8103012180 82028102 8D020432", "830100"),
        (LIST, "830113 900101"),
        // Going back from the help leads to the question too.
        ("8103012180 82028102 8D020431", "830111"),
        (LIST, "830100 900101"),
    ];
    dialogue(&steps, async |cx| {
        let list = SelectItem::new("?", ["A", "B"]);
        assert_eq!(cx.send_with_help(list, |item| item.unwrap().0.to_string()).await?, ItemId(1));
        Ok(())
    });
}

#[test]
fn send_with_help_passes_up_the_other_choices() {
    let steps = [
        (ASK_WITH_HELP, "830111"),
        (ASK_WITH_HELP, "830113"),
        (HELP_TEXT, "830110"),
        (ASK_WITH_HELP, "830113"),
        (HELP_TEXT, "830112"),
    ];
    dialogue(&steps, async |cx| {
        for choice in [Error::Back, Error::Quit, Error::Timeout] {
            assert_eq!(cx.send_with_help(GetInput::new("?"), |_| "!").await, Err(choice));
        }
        Ok(())
    });
}

#[test]
fn the_longest_texts_go_out_whole() {
    let display = |text: String| format!("8103012180 82028102 8D81F1 {text}");
    let unpacked = display(format!("04 {}", "41".repeat(240)));
    // Eight septets of `A` make seven bytes.
    let packed = display(format!("00 {} C120", "C16030180C0683".repeat(34)));
    let ucs2 = display(format!("08 {}", "0414".repeat(120)));
    dialogue(&[(&unpacked, "830100"), (&packed, "830100"), (&ucs2, "830100")], async |cx| {
        cx.send(DisplayText::new("A".repeat(240))).await?;
        cx.send(DisplayText::new("A".repeat(274))).await?;
        cx.send(DisplayText::new("Д".repeat(120))).await
    });
}

#[test]
fn text_that_does_not_fit_is_an_error_and_nothing_is_sent() {
    in_applet(async |cx| {
        let long = "A".repeat(275);
        let errors = [
            cx.send(DisplayText::new(&long)).await.err(),
            cx.send(DisplayText::new("Д".repeat(121))).await.err(),
            // Each of these takes two septets.
            cx.send(DisplayText::new("€".repeat(138))).await.err(),
            cx.send(DisplayText::new(Text::coded(&long[..241], Dcs::UNPACKED))).await.err(),
            cx.send(GetInput::new("?").default_text(&long)).await.err(),
            cx.send(SelectItem::new(&long, ["A"])).await.err(),
            cx.send(SelectItem::new("?", [""; 300])).await.err(),
        ];
        for error in errors {
            assert!(matches!(error, Some(Error::Encode(EncodeError::TooLong { .. }))), "{error:?}");
        }
        assert_eq!(cx.proactive()?.length(), 0);
        Ok(())
    });
}

#[test]
fn a_character_that_cannot_be_coded_is_an_error_and_is_not_replaced() {
    in_applet(async |cx| {
        for (text, character) in [(Text::from("A🙂"), '🙂'), (Text::coded("AД", Dcs::PACKED), 'Д')]
        {
            let expected = Err(EncodeError::Character(character).into());
            assert_eq!(cx.send(DisplayText::new(text)).await, expected);
        }
        Ok(())
    });
}

#[test]
fn a_response_without_a_result_is_a_decode_error() {
    dialogue(&[(ASK, "8D020441"), (ASK, "8300")], async |cx| {
        assert_eq!(cx.send(GetInput::new("?")).await, Err(Missing("result").into()));
        assert_eq!(cx.send(GetInput::new("?")).await, Err(Malformed("result").into()));
        Ok(())
    });
}

#[test]
fn a_response_without_the_answer_is_a_decode_error() {
    const CHOOSE: &str = "8103012400 82028182 85013F 8F020141";
    let steps = [
        (ASK, "830100"),
        ("8103012201 82028182 8D02043F", "830100"),
        ("8103012204 82028182 8D02043F", "830100"),
        (CHOOSE, "830100"),
        (CHOOSE, "830100 9000"),
        ("8103012601 82028182", "830100"),
        ("8103014001 82028182 350103 39020578", "830100"),
    ];
    dialogue(&steps, async |cx| {
        let missing = |object| Some(Error::Decode(Missing(object)));
        assert_eq!(cx.send(GetInput::new("?")).await.err(), missing("text string"));
        assert_eq!(cx.send(GetInkey::new("?")).await.err(), missing("text string"));
        assert_eq!(cx.send(GetInkey::new("?").yes_no()).await.err(), missing("text string"));
        let choose = SelectItem::new("?", ["A"]);
        assert_eq!(cx.send(&choose).await.err(), missing("item identifier"));
        assert_eq!(cx.send(&choose).await, Err(Malformed("item identifier").into()));
        assert_eq!(cx.send(ProvideLocalInformation::imei()).await.err(), missing("IMEI"));
        let opened = cx.send(OpenChannel::on(BearerType::DEFAULT)).await;
        assert_eq!(opened.err(), missing("channel status"));
        Ok(())
    });
}
