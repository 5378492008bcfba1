//! The ways to start the interpreter (§4.4).

use stkit::api::prelude::*;
use stkit_interpreter::{Interpreter, Issuer, Memory, Reference};

use crate::bench::Bench;
use crate::notation::{bytes, page, say};

pub(crate) const USER_ACTIVITY: &str = "D6(99(04) 82(8281))";

#[test]
fn s4_4_a_page_is_rendered_alike_by_menu_event_pull_and_push() {
    let page = page("14(80 0D(('a'))) 20(0D(C080)) 20(0D(('b')))");
    let mut bench = Bench::stored(&[&page]);
    bench.issue(|issuer| {
        issuer.link_event(Event::UserActivity, Reference::anchor("p"))?;
        issuer.link_menu("Remote", Reference::submit(b"\x01u"))
    });
    assert_eq!(bench.start().finish(), "a|b");
    assert_eq!(bench.envelope(USER_ACTIVITY).finish(), "a|b");
    bench.select("Remote").submits("01 01 12(13(('u')))").reply(1, &page).answer("00");
    assert_eq!(bench.finish(), "a|b");
    assert_eq!(bench.push(&page).finish(), "a|b");
}

#[test]
fn s4_4_an_event_without_a_page_or_in_a_dialogue_is_ignored() {
    let mut bench = Bench::stored(&[&page(&say("a"))]);
    assert_eq!(bench.envelope(USER_ACTIVITY).finish(), "");
    bench.issue(|issuer| issuer.link_event(Event::UserActivity, Reference::anchor("p")));
    assert_eq!(bench.start().envelope(USER_ACTIVITY).finish(), "a");
}

#[test]
fn s4_4_a_link_to_no_page_is_an_error() {
    let mut bench = Bench::new();
    for name in ["nowhere", "#a"] {
        bench.issue(|issuer| issuer.link_menu("Start", Reference::anchor(name)));
        assert_eq!(bench.start().finish(), "6F02");
    }
}

struct Caller(Interpreter);

impl Applet for Caller {
    const NAME: &str = "caller";
    type State = Memory;

    fn install(&self, cx: &mut Context<Memory>) -> Result<()> {
        let codes = "21(80 0D(('?'))) 14(81 0D(('b'))) 08(1010 22(00)) 1B(0C(81)) 20(0D(('sure?')))
                     9B(01 0C(80 81))";
        Issuer::new(cx).store_page(&bytes(&page(codes)))?;
        cx.registry().init_menu_entry("Start").map(drop)
    }

    async fn process_toolkit(&self, _: Event, cx: &mut Context<Memory>) -> Result<()> {
        let values = self.0.call(cx, &Reference::anchor("p")).await?;
        let texts: Vec<_> = values.iter().map(|value| value.to_text()).collect();
        cx.send(DisplayText::new(&*format!("got {}", texts.join(",")))).await.map(drop)
    }
}

#[test]
fn s4_4_s8_8_a_call_returns_the_values_of_the_exit_that_ends_it() {
    let install = |card: &mut stkit::Card, inner| drop(card.install(Caller(inner)).unwrap());
    let mut bench = Bench::with(Interpreter::new(), install);
    assert_eq!(bench.start().answer("00 8D(04 'a')").finish(), "sure?|got a,b");
    assert_eq!(bench.start().answer("00 8D(04 'a')").answer("12").finish(), "got ");
}
