//! SVC: the service identifiers of TS 102 241.

use crate::support::*;

/// Installs an actor that may hold `quota` service identifiers, and takes `count`.
fn holder(bench: &mut Bench, name: char, quota: u8, count: u8) -> Actor {
    bench.actor_with(name, defaults().services(quota), move |registry| {
        (0..count).try_for_each(|_| registry.allocate_service_identifier().map(drop))
    })
}

/// A booted card on which `a` holds service 0, and `b` service 1.
fn two_holders() -> (Bench, Actor, Actor) {
    let mut bench = Bench::new();
    let [a, b] = ['a', 'b'].map(|name| holder(&mut bench, name, 1, 1));
    bench.boot();
    (bench, a, b)
}

async fn finds_none(cx: &mut Cx) -> Result<()> {
    fails_with(cx.registry().allocate_service_identifier(), ToolkitError::NoServiceIdAvailable)
}

#[track_caller]
fn assert_undeclared(bench: &mut Bench, service: u8) {
    let reason = Unheard::UndeclaredService(ServiceId(service));
    bench.assert_unheard(&local_connection(service), reason);
}

#[test]
fn svc_1_the_card_has_identifiers_0_to_7_under_a_quota() {
    let mut bench = Bench::new();
    let a = holder(&mut bench, 'a', 2, 2);
    bench.run(&a, finds_none, &[]);
    let b = holder(&mut bench, 'b', 8, 6);
    bench.run(&b, finds_none, &[]);
    bench.card.reset();
    assert_eq!(bench.info(&a).services, [0, 1].map(ServiceId));
    assert_eq!(bench.info(&b).services, [2, 3, 4, 5, 6, 7].map(ServiceId));
}

#[test]
fn svc_1_only_its_owner_releases_an_identifier() {
    let (mut bench, a, b) = two_holders();
    for service in [1, 2, 8].map(ServiceId) {
        a.will(async move |cx| {
            let released = cx.registry().release_service_identifier(service);
            fails_with(released, ToolkitError::InvalidServiceId)
        });
        bench.cue(&a, "9000");
    }
    assert_eq!(bench.info(&b).services, [ServiceId(1)]);
}

#[test]
fn svc_2_only_its_owner_declares_a_service() {
    let (mut bench, a, _) = two_holders();
    for command in [add_service, delete_service] {
        bench.exchange(&a, &command(0), PERFORMED);
        for service in [1, 2, 8] {
            bench.assert_forbids(&a, &command(service), Forbidden::Service(ServiceId(service)));
        }
    }
}

#[test]
fn svc_2_only_its_owner_takes_the_caller_of_a_service() {
    let (mut bench, a, _) = two_holders();
    let accept = |service: u8| format!("D012 8103014001 82028182 350305{service:02X}00 390200FF");
    for service in [1, 2] {
        bench.assert_forbids(&a, &accept(service), Forbidden::Service(ServiceId(service)));
    }
    bench.exchange(&a, &accept(0), PERFORMED);
}

#[test]
fn svc_3_allocating_lists_the_event() {
    let mut bench = Bench::new();
    let a = bench.actor('a', []);
    bench.boot();
    let allocate = async |cx: &mut Cx| cx.registry().allocate_service_identifier().map(drop);
    let release = async |cx: &mut Cx| cx.registry().release_service_identifier(ServiceId(0));
    bench.run(&a, allocate, &[&event_list("0D")]);
    bench.run(&a, release, &[&event_list("")]);
}

#[test]
fn svc_3_a_connection_reaches_the_owner_once_the_service_is_declared() {
    let (mut bench, _, b) = two_holders();
    assert_undeclared(&mut bench, 1);
    bench.exchange(&b, &add_service(1), UNABLE);
    assert_undeclared(&mut bench, 1);
    bench.exchange(&b, &add_service(1), PERFORMED);
    bench.assert_delivers(&local_connection(1), "b:27");
    assert_undeclared(&mut bench, 0);
    assert_undeclared(&mut bench, 0xFF);
}

#[test]
fn svc_4_triggering_ends_with_a_successful_delete() {
    let (mut bench, a, _) = two_holders();
    bench.exchange(&a, &add_service(0), PERFORMED);
    bench.exchange(&a, &delete_service(0), UNABLE);
    bench.assert_delivers(&local_connection(0), "a:27");
    bench.exchange(&a, &delete_service(0), PERFORMED);
    assert_undeclared(&mut bench, 0);
}

#[test]
fn svc_4_triggering_ends_with_a_reset() {
    let (mut bench, a, _) = two_holders();
    bench.exchange(&a, &add_service(0), PERFORMED);
    bench.card.reset();
    assert_undeclared(&mut bench, 0);
}

#[test]
fn svc_4_an_identifier_released_during_its_declaration_stays_free() {
    let (mut bench, a, _) = two_holders();
    bench.run(&a, async |cx| cx.registry().set_event(Event::CallControl), &[]);
    bench.start(&a, &add_service(0));
    a.will(async |cx| cx.registry().release_service_identifier(ServiceId(0)));
    bench.envelope(CALL, "9110");
    bench.assert_triggered("a:9");
    bench.perform(&add_service(0), "9000");
    assert_eq!(bench.info(&a).services, []);
    assert_undeclared(&mut bench, 0);
}
