//! FLT: the commands that an applet may not send.

use crate::support::*;

fn start_timer(timer: u8) -> String {
    format!("D011 8103012700 82028182 A401{timer:02X} A503001000")
}

fn send_data(channel: u8) -> String {
    format!("D00C 8103014301 820281 2{channel} B60141")
}

fn booted() -> (Bench, Actor) {
    let mut bench = Bench::new();
    let a = bench.actor('a', []);
    bench.boot();
    (bench, a)
}

#[test]
fn flt_1_system_commands_are_forbidden() {
    let (mut bench, a) = booted();
    for (command, kind) in [
        (NO_MENU, 0x25),
        (&event_list("00"), 0x05),
        (&poll_interval("011E"), 0x03),
        (POLLING_OFF, 0x04),
    ] {
        bench.assert_forbids(&a, command, Forbidden::SystemCommand(CommandType(kind)));
    }
}

#[test]
fn flt_2_only_the_owner_manages_a_timer() {
    let mut bench = Bench::new();
    let [a, _] =
        ['a', 'b'].map(|name| bench.actor_with(name, defaults(), |it| it.allocate_timer()));
    bench.boot();
    bench.exchange(&a, &start_timer(1), PERFORMED);
    // Another applet's, a free one, and two that do not exist.
    for timer in [2, 3, 0, 9] {
        bench.assert_forbids(&a, &start_timer(timer), Forbidden::Timer(TimerId(timer)));
    }
}

#[test]
fn flt_3_only_the_owner_uses_a_channel() {
    let (mut bench, a) = booted();
    let b = bench.actor('b', []);
    bench.open(&a, 1);
    bench.open(&b, 2);
    for command in [send_data, receive_data, close_channel] {
        // Another applet's, a free one, and two devices that are no channels.
        for channel in [2, 3, 0, 9] {
            bench.assert_forbids(&a, &command(channel), Forbidden::Channel(Device(0x20 + channel)));
        }
        bench.exchange(&a, &command(1), PERFORMED);
    }
}

#[test]
fn flt_4_open_channel_keeps_to_the_quota() {
    for quota in [0, 1, 2, 7] {
        let mut bench = Bench::new();
        let a = bench.actor_with('a', defaults().channels(quota), |_| Ok(()));
        bench.boot();
        (1..=quota).for_each(|channel| bench.open(&a, channel));
        bench.assert_forbids(&a, OPEN_CHANNEL, Forbidden::ChannelQuota(quota));
    }
}

#[test]
fn flt_5_the_filter_reads_the_final_bytes() {
    let (mut bench, a) = booted();
    let with_init = async |cx: &mut Cx| {
        let mut handler = cx.proactive()?;
        handler.init(CommandType::POLLING_OFF, 0, Device::TERMINAL);
        fails_with(handler.send().await, ToolkitError::CommandNotAllowed)?;
        send(cx, MORE_TIME).await.map(drop)
    };
    let refusal = Forbidden::SystemCommand(CommandType::POLLING_OFF);
    bench.run(&a, with_init, &[MORE_TIME]);
    bench.assert_refused(refusal);
    // Without the comprehension flag, and with the details last.
    bench.assert_forbids(&a, "D009 02028182 0103010400", refusal);
}

#[test]
fn flt_6_everything_else_goes_out_as_it_was_built() {
    let (mut bench, a) = booted();
    let b = bench.actor('b', []);
    bench.exchange(&a, "D00D 0103FEEEFF 0202AABB 7002CCDD", PERFORMED);
    bench.exchange(&a, "D009 8103014400 82028182", PERFORMED);
    // SET UP IDLE MODE TEXT, from one applet after the other.
    bench.exchange(&a, "D00D 8103012800 82028182 8D020441", PERFORMED);
    bench.exchange(&b, "D00D 8103012800 82028182 8D020442", PERFORMED);
}

#[test]
fn flt_7_a_guarded_command_has_to_name_what_it_is_for() {
    let mut bench = Bench::new();
    let a = bench.boot_with_listener_to_all();
    for (command, kind) in [
        ("D009 8103012700 82028182", 0x27),
        ("D00B 8103012700 82028182 A400", 0x27),
        ("D005 8103014100", 0x41),
        ("D008 8103014200 820181", 0x42),
        ("D008 8103014301 B60141", 0x43),
        ("D009 8103014700 82028182", 0x47),
    ] {
        bench.assert_forbids(&a, command, Forbidden::Unclear(CommandType(kind)));
    }
}

#[test]
fn flt_8_a_refused_send_leaves_the_handlers_alone() {
    let (mut bench, a) = booted();
    a.will(async |cx| {
        cx.envelope_response()?.append_array(&[0xAA])?;
        fails_with(send(cx, POLLING_OFF).await, ToolkitError::CommandNotAllowed)?;
        assert_eq!(cx.proactive()?.bytes(), list_of(POLLING_OFF));
        post(cx, Acknowledgement::Ack, "BB")
    });
    bench.cue(&a, "6102");
    bench.get_response("AABB 9000");
    bench.assert_refused(Forbidden::SystemCommand(CommandType::POLLING_OFF));

    let after_a_response = async |cx: &mut Cx| {
        send(cx, MORE_TIME).await?;
        fails_with(send(cx, POLLING_OFF).await, ToolkitError::CommandNotAllowed)?;
        assert_eq!(cx.proactive_response()?.bytes(), hex("8103010200 82028281 830100"));
        Ok(())
    };
    bench.run(&a, after_a_response, &[MORE_TIME]);
    bench.assert_refused(Forbidden::SystemCommand(CommandType::POLLING_OFF));
}
