//! CHN: who holds which channel, and who hears of it.

use crate::support::*;

const EVENTS: [Event; 2] = [Event::DataAvailable, Event::ChannelStatus];

/// A booted card with two applets. Each has both channel events, and may hold `quota` channels.
fn two_clients(quota: u8) -> (Bench, Actor, Actor) {
    let mut bench = Bench::new();
    let [a, b] = ['a', 'b'].map(|name| {
        bench.actor_with(name, defaults().channels(quota), |it| it.set_event_list(&EVENTS))
    });
    bench.boot();
    (bench, a, b)
}

fn held(bench: &Bench, actor: &Actor) -> Vec<u8> {
    bench.info(actor).channels.iter().map(|channel| channel.0).collect()
}

#[test]
fn chn_1_the_terminal_picks_the_channel() {
    let (mut bench, a, b) = two_clients(2);
    bench.open(&a, 7);
    bench.exchange(&a, OPEN_CHANNEL, "830100 B8028100 38028200");
    assert_eq!(held(&bench, &a), [1, 7]);
    assert_eq!(held(&bench, &b), []);
}

#[test]
fn chn_1_no_other_command_opens_a_channel() {
    let (mut bench, a, _) = two_clients(2);
    bench.open(&a, 1);
    // GET CHANNEL STATUS.
    bench.exchange(&a, "D009 8103014400 82028182", "830100 38028200");
    assert_eq!(held(&bench, &a), [1]);
}

#[test]
fn chn_2_only_results_up_to_0f_open_a_channel() {
    let (mut bench, a, _) = two_clients(3);
    for result in ["830110", "83022000", "83023A01"] {
        bench.exchange(&a, OPEN_CHANNEL, &format!("{result} 38028400"));
    }
    for objects in ["830101 38028100", "830107 38028200", "83010F 38028300"] {
        bench.exchange(&a, OPEN_CHANNEL, objects);
    }
    assert_eq!(held(&bench, &a), [1, 2, 3]);
}

#[test]
fn chn_3_channel_events_go_to_the_owner() {
    let (mut bench, a, b) = two_clients(1);
    bench.open(&a, 1);
    bench.open(&b, 7);
    bench.assert_delivers(&data_available(1), "a:22");
    bench.assert_delivers(&data_available(7), "b:22");
    bench.assert_delivers(&channel_status("8100"), "a:23");
    bench.assert_delivers("D60F 99010A 82028281 B8028700 B8028100", "b:23");
    for channel in [0, 2] {
        bench.assert_unheard(&data_available(channel), Unheard::FreeChannel(ChannelId(channel)));
    }
}

#[test]
fn chn_3_the_owner_has_to_have_set_the_event() {
    let (mut bench, a, _) = two_clients(1);
    bench.open(&a, 1);
    bench.run(&a, async |cx| cx.registry().clear_event(Event::DataAvailable), &[]);
    let not_set = Unheard::EventNotSet("probe".into(), Event::DataAvailable);
    bench.assert_unheard(&data_available(1), not_set);
    bench.assert_delivers(&channel_status("8100"), "a:23");
}

#[test]
fn chn_4_the_events_can_be_set_before_a_channel_opens() {
    let (mut bench, a, _) = two_clients(1);
    a.will(async |cx| {
        assert_eq!(EVENTS.map(|event| cx.registry().is_event_set(event)), [true, true]);
        Ok(())
    });
    bench.cue(&a, "9000");
    bench.assert_delivers(&data_available(1), "");
    bench.open(&a, 1);
    bench.assert_delivers(&data_available(1), "a:22");
}

#[test]
fn chn_5_a_successful_close_frees_the_channel_in_the_command() {
    let (mut bench, a, _) = two_clients(2);
    bench.open(&a, 1);
    bench.open(&a, 2);
    bench.exchange(&a, &close_channel(1), "83023A03");
    assert_eq!(held(&bench, &a), [1, 2]);
    bench.exchange(&a, &close_channel(1), "830100 38020200");
    assert_eq!(held(&bench, &a), [2]);
    bench.assert_unheard(&data_available(1), Unheard::FreeChannel(ChannelId(1)));
    bench.open(&a, 3);
}

#[test]
fn chn_6_triggering_ends_when_the_link_drops() {
    let (mut bench, a, _) = two_clients(2);
    bench.open(&a, 1);
    bench.open(&a, 2);
    bench.assert_delivers(&channel_status("0105"), "a:23");
    bench.assert_unheard(&data_available(1), Unheard::DroppedLink(ChannelId(1)));
    bench.assert_unheard(&channel_status("0105"), Unheard::DroppedLink(ChannelId(1)));
    bench.assert_delivers(&data_available(2), "a:22");
}

#[test]
fn chn_7_a_dropped_channel_is_the_applets_until_it_closes_it() {
    let (mut bench, a, _) = two_clients(1);
    bench.open(&a, 1);
    bench.assert_delivers(&channel_status("0105"), "a:23");
    bench.assert_forbids(&a, OPEN_CHANNEL, Forbidden::ChannelQuota(1));
    bench.exchange(&a, &receive_data(1), "830100 B60141 B70100");
    bench.exchange(&a, &close_channel(1), PERFORMED);
    bench.open(&a, 1);
    bench.assert_delivers(&data_available(1), "a:22");
}

#[test]
fn chn_8_reset_frees_all_channels() {
    let (mut bench, a, b) = two_clients(1);
    bench.open(&a, 1);
    bench.open(&b, 2);
    bench.card.reset();
    assert_eq!((held(&bench, &a), held(&bench, &b)), (vec![], vec![]));
}

#[test]
fn chn_8_running_out_of_channels_is_for_the_terminal_to_say() {
    let (mut bench, a, b) = two_clients(7);
    (1..=7).for_each(|channel| bench.open(&a, channel));
    bench.exchange(&b, OPEN_CHANNEL, "83023A01");
}

#[test]
fn chn_9_only_a_server_channel_goes_back_to_listening() {
    let (mut bench, a, _) = two_clients(2);
    bench.exchange(&a, OPEN_SERVER, "830100 38024100");
    bench.open(&a, 2);
    bench.exchange(&a, "D009 8103014101 82028121", PERFORMED);
    bench.exchange(&a, "D009 8103014101 82028122", PERFORMED);
    assert_eq!(held(&bench, &a), [1]);
    bench.assert_delivers(&channel_status("8100"), "a:23");

    bench.exchange(&a, &close_channel(1), PERFORMED);
    assert_eq!(held(&bench, &a), []);
}

#[test]
fn chn_10_triggering_resumes_when_the_link_is_up_again() {
    let (mut bench, a, _) = two_clients(1);
    bench.open(&a, 1);
    bench.assert_delivers(&channel_status("0105"), "a:23");
    bench.assert_delivers(&channel_status("8100"), "a:23");
    bench.assert_delivers(&data_available(1), "a:22");
}

#[test]
fn chn_10_a_server_that_listens_again_has_not_been_dropped() {
    let (mut bench, a, _) = two_clients(1);
    bench.exchange(&a, OPEN_SERVER, "830100 38024100");
    for status in ["8100", "4100", "4105"] {
        bench.assert_delivers(&channel_status(status), "a:23");
        bench.assert_delivers(&data_available(1), "a:22");
    }
}

#[test]
fn chn_11_a_response_without_a_usable_id_allocates_nothing() {
    let (mut bench, a, _) = two_clients(1);
    for objects in ["830100", "830100 3800", "830100 38028000"] {
        bench.exchange(&a, OPEN_CHANNEL, objects);
        assert_eq!(held(&bench, &a), []);
    }
}

#[test]
fn chn_11_an_id_that_the_terminal_gives_out_again_moves() {
    let (mut bench, a, b) = two_clients(1);
    bench.open(&a, 1);
    bench.assert_delivers(&channel_status("0105"), "a:23");
    bench.open(&b, 1);
    assert_eq!(held(&bench, &a), []);
    bench.assert_delivers(&data_available(1), "b:22");
}

#[test]
fn chn_1_a_channel_stays_with_its_owner_when_a_save_fails() {
    let mut bench = Bench::new();
    let a = bench.actor('a', []);
    bench.boot();
    bench.open(&a, 1);
    bench.card.save_with(|_| Err("disk full".into())).unwrap();
    let aid = bench.info(&a).aid;
    bench.card.lock(&aid).unwrap_err();
    assert_eq!(bench.take_failures().len(), 1);
    assert_eq!(bench.info(&a).channels, [ChannelId(1)]);
}
