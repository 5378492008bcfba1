//! EXC: applets that go wrong.

use std::future::{pending, poll_fn};
use std::{pin::pin, task::Poll};

use crate::support::*;

/// The two ways in which an applet fails of its own accord.
#[derive(Clone, Copy)]
enum Failure {
    Error,
    Panic,
}

impl Failure {
    const BOTH: [Self; 2] = [Self::Error, Self::Panic];

    fn happen(self) -> Result<()> {
        match self {
            Self::Error => Err(Error::other("oops")),
            Self::Panic => panic!("oops"),
        }
    }

    /// Checks that it has happened to the actor, and that the author was told.
    #[track_caller]
    fn assert_reported(self, bench: &Bench, actor: &Actor) {
        match self {
            Self::Error => bench.assert_failed(Fault::Error(Error::other("oops"))),
            Self::Panic => {
                bench.assert_failed(Fault::Panic("oops".into()));
                actor.assert_cut_short();
            }
        }
    }
}

/// Panics when it is dropped.
#[derive(Default)]
struct Bomb;

impl Drop for Bomb {
    fn drop(&mut self) {
        panic!("{}", "boom".to_uppercase());
    }
}

#[track_caller]
fn assert_state(bench: &mut Bench, actor: &Actor, expected: &'static [u32]) {
    actor.will(async move |cx| {
        assert_eq!(cx.state(), expected);
        Ok(())
    });
    bench.cue(actor, "9000");
}

/// Polls a future once, and drops it.
async fn begin(future: impl Future) {
    let mut future = pin!(future);
    assert!(poll_fn(|task| Poll::Ready(future.as_mut().poll(task).is_pending())).await);
}

#[test]
fn exc_1_the_terminal_sees_no_failure() {
    Bench::in_both_classes(|mut bench| {
        let a = bench.actor('a', [Event::MtCall]);
        bench.boot();
        for failure in Failure::BOTH {
            a.will(async move |_| failure.happen());
            bench.envelope(MT_CALL, "9000");
            failure.assert_reported(&bench, &a);

            a.will(async move |cx| send(cx, MORE_TIME).await.and_then(|_| failure.happen()));
            bench.envelope(MT_CALL, "910B");
            bench.perform(MORE_TIME, "9000");
            failure.assert_reported(&bench, &a);
        }
    });
}

#[test]
fn exc_1_a_nested_failure_leaves_the_session_alone() {
    for failure in Failure::BOTH {
        let mut bench = Bench::new();
        let a = bench.actor('a', [Event::CallControl]);
        bench.boot();
        bench.start(&a, MORE_TIME);
        a.will(async move |cx| {
            cx.state_mut().push(1);
            failure.happen()
        });
        bench.envelope(CALL, "910B");
        bench.perform(MORE_TIME, "9000");
        failure.assert_reported(&bench, &a);
        assert_state(&mut bench, &a, &[1]);
    }
}

#[test]
fn exc_1_a_panic_in_a_destructor_is_caught_too() {
    let (mut bench, a, _) = two_readers();
    a.will(async |cx| {
        let _held_across_send = Bomb;
        send(cx, MORE_TIME).await.map(drop)
    });
    bench.cue(&a, "910B");
    bench.card.reset();
    bench.assert_failed(Fault::Panic("BOOM".into()));
    a.assert_cut_short();

    let plant = async |cx: &mut Cx| {
        cx.transient::<Bomb>();
        Ok(())
    };
    bench.run(&a, plant, &[]);
    bench.card.reset();
    bench.assert_failed(Fault::Panic("BOOM".into()));
    bench.assert_delivers(SMS, "a:4 b:4");
}

#[test]
fn exc_1_so_is_one_when_an_applet_is_deleted_or_fails_to_install() {
    let planting = |outcome: Result<()>| {
        installer(move |cx| {
            cx.transient::<Bomb>();
            outcome.clone()
        })
    };
    let mut bench = Bench::new();
    let aid = bench.install(planting(Ok(())));
    bench.card.delete(&aid).unwrap();
    bench.assert_failed(Fault::Panic("BOOM".into()));

    bench.card.install(planting(Failure::Error.happen())).unwrap_err();
    bench.assert_failed(Fault::Panic("BOOM".into()));
    assert_eq!(bench.card.applets(), []);
}

#[test]
fn exc_2_the_others_still_run_and_so_does_the_culprit_next_time() {
    for failure in Failure::BOTH {
        let (mut bench, first, second) = two_readers();
        first.will(async move |_| failure.happen());
        second.will_send(MORE_TIME);
        bench.envelope(SMS, "910B");
        bench.perform(MORE_TIME, "9000");
        bench.assert_triggered("a:4 b:4");
        failure.assert_reported(&bench, &first);
        bench.assert_delivers(SMS, "a:4 b:4");
    }
}

#[test]
fn exc_3_what_was_done_before_the_failure_stands() {
    for failure in Failure::BOTH {
        let (mut bench, a, _) = two_readers();
        a.will(async move |cx| {
            cx.state_mut().push(1);
            cx.registry().set_event(Event::MtCall)?;
            post(cx, Acknowledgement::Ack, "AA")?;
            failure.happen()
        });
        bench.envelope(SMS, "6101");
        bench.get_response("AA 910E");
        bench.perform(&event_list("00"), "9000");
        failure.assert_reported(&bench, &a);
        assert_state(&mut bench, &a, &[1]);
    }
}

#[test]
fn exc_4_the_failure_of_the_only_applet_is_hidden_for_every_envelope() {
    Bench::in_both_classes(|mut bench| {
        let a = bench.boot_with_listener_to_all();
        for (_, envelope) in every_envelope() {
            a.will(async |_| Failure::Error.happen());
            bench.envelope(&envelope, "9000");
            Failure::Error.assert_reported(&bench, &a);
        }
    });
}

#[test]
fn exc_5_a_transaction_commits_when_it_succeeds() {
    let (mut bench, a, _) = two_readers();
    a.will(async |cx| {
        let len = cx.transaction(|state| {
            state.extend([1, 2]);
            Ok(state.len())
        });
        assert_eq!(len, Ok(2));
        Failure::Error.happen()
    });
    bench.cue(&a, "9000");
    Failure::Error.assert_reported(&bench, &a);
    assert_state(&mut bench, &a, &[1, 2]);
}

#[test]
fn exc_5_an_error_or_a_panic_undoes_a_transaction() {
    for failure in Failure::BOTH {
        let (mut bench, a, _) = two_readers();
        a.will(async move |cx| {
            cx.state_mut().push(1);
            cx.transaction(|state| {
                state.push(2);
                failure.happen()
            })
        });
        bench.cue(&a, "9000");
        failure.assert_reported(&bench, &a);
        assert_state(&mut bench, &a, &[1]);
    }
}

#[test]
fn exc_6_an_applet_that_awaits_something_else_is_stopped() {
    let (mut bench, first, _) = two_readers();
    first.will(async |_| pending().await);
    bench.assert_delivers(SMS, "a:4 b:4");
    bench.assert_failed(Fault::Stalled);
    first.assert_cut_short();

    first.will(async |cx| {
        send(cx, MORE_TIME).await?;
        cx.state_mut().push(1);
        pending().await
    });
    bench.envelope(SMS, "910B");
    bench.perform(MORE_TIME, "9000");
    bench.assert_failed(Fault::Stalled);
    first.assert_cut_short();
    assert_state(&mut bench, &first, &[1]);
}

#[test]
fn exc_6_a_nested_applet_is_stopped_without_harm_to_the_session() {
    let mut bench = Bench::new();
    let (a, b) = (bench.actor('a', []), bench.actor('b', [Event::CallControl]));
    bench.boot();
    bench.start(&a, MORE_TIME);
    b.will(async |_| pending().await);
    bench.envelope(CALL, "910B");
    bench.perform(MORE_TIME, "9000");
    bench.assert_failed(Fault::Stalled);
    b.assert_cut_short();
}

#[test]
fn exc_6_a_command_that_is_not_awaited_is_not_sent() {
    let (mut bench, a, _) = two_readers();
    let walks_away = async |cx: &mut Cx| {
        begin(send(cx, MORE_TIME)).await;
        Ok(())
    };
    bench.run(&a, walks_away, &[]);

    // Were this one suspended, it would keep its state from a nested triggering.
    let takes_its_state_back = async |cx: &mut Cx| {
        begin(send(cx, MORE_TIME)).await;
        cx.state_mut().push(1);
        pending().await
    };
    bench.run(&a, takes_its_state_back, &[]);
    bench.assert_failed(Fault::Stalled);
    a.assert_cut_short();
}

#[test]
fn exc_6_an_applet_that_retries_a_hopeless_command_is_stopped() {
    let mut bench = Bench::new();
    let a = bench.actor('a', []);
    // With no profile, the command fails each time.
    a.will(async |cx| {
        while cx.send(MoreTime::default()).await.is_err() {}
        Ok(())
    });
    bench.cue(&a, "9000");
    bench.assert_failed(Fault::Stalled);
    a.assert_cut_short();
}

#[test]
fn exc_7_the_users_choice_is_no_failure() {
    let (mut bench, a, _) = two_readers();
    for (result, expected) in [
        ("830110", Error::Quit),
        ("830111", Error::Back),
        ("830112", Error::Timeout),
        ("830113", Error::Help(None)),
        ("830122", Error::Declined),
    ] {
        a.will(async |cx| cx.send(MoreTime::default()).await);
        bench.cue(&a, "910B");
        bench.fetch(MORE_TIME);
        bench.observations.take();
        bench.answer(MORE_TIME, result, "9000");
        let seen = bench.observations.take();
        assert!(matches!(&seen[0], Observation::Left { choice, .. } if *choice == expected));
        assert_eq!(bench.take_failures(), [""; 0]);
    }
}
