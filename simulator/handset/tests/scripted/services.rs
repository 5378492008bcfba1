//! Local services (TS 102 223 §6.4.32 to §6.4.34, §7.5.14).

use stkit_api::wire::object::{ServiceId, Technology};
use stkit_api::wire::sdp::{DeviceAddress, DeviceClass};
use stkit_handset::network::Device;

use crate::bench::{Bench, hex, seconds};

const LAPTOP: DeviceAddress = DeviceAddress([2, 0, 0, 0, 0, 1]);
/// A record with one attribute: its class is the serial port.
const SERIAL: &str = "3508 090001 3503191101";

fn device(last: u8, name: &str) -> Device {
    Device::new(DeviceAddress([2, 0, 0, 0, 0, last]), name)
        .opaque_service(Technology::BLUETOOTH, hex(SERIAL))
}

fn declare(id: u8) -> String {
    format!("47 00 82 C10C 01 {id:02X} {SERIAL}")
}

#[test]
fn a_service_is_declared_called_and_deleted() {
    let mut bench = Bench::new();
    bench.issue("05 00 82 9901 0D").issue(&declare(3)).hears(&["TR 830100"]);
    assert_eq!(bench.services()[0].record, hex("3510 090000 0A00010000 090001 3503191101"));
    let accept = "40 01 82 3503 050300 390200FF";
    bench.issue(accept).hears(&["TR 83023A07 3503050300 390200FF"]);

    let mut caller = bench.connect_from(LAPTOP, ServiceId(3)).unwrap();
    bench.hears(&["D615 99010D 82028381 C103010300 4907 00020000000001"]);
    bench.issue(accept).hears(&["TR 830100 B8028100 3503050300 390200FF"]);
    bench.issue("43 01 21 B602 6869");
    let mut data = [0; 2];
    caller.read_exact(&mut data).unwrap();
    assert_eq!(&data, b"hi");

    bench.issue("47 01 82 C103 010300").hears(&["TR 830100"]);
    assert!(bench.connect_from(LAPTOP, ServiceId(3)).is_err());
    bench.issue(accept).hears(&["TR 83023A09 3503050300 390200FF"]);
}

#[test]
fn a_caller_gives_up() {
    let mut bench = Bench::new();
    let mut caller = bench.issue(&declare(0)).connect_from(LAPTOP, ServiceId(0)).unwrap();
    bench.wait(seconds(29)).unwrap();
    assert!(caller.read(&mut [0]).is_err());
    bench.wait(seconds(1)).unwrap();
    assert_eq!(caller.read(&mut [0]).unwrap(), 0);
}

#[test]
fn declare_service_has_every_outcome() {
    let mut bench = Bench::new();
    bench.issue("47 01 82 C103 010300").hears(&["TR 83023A09"]);
    bench.issue(&declare(8)).hears(&["TR 83023A09"]);
    bench.issue("47 00 82 C103 010300").hears(&["TR 830136"]);
    bench.issue("47 00 82 C104 0103 3505").hears(&["TR 830132"]);
    // RFCOMM channel 5, which the second service cannot have too.
    let on_channel_5 = "350C 090004 3507 3505 190003 0805";
    bench.issue(&format!("47 00 82 C110 0100 {on_channel_5}")).hears(&["TR 830100"]);
    bench.issue(&format!("47 00 82 C110 0101 {on_channel_5}")).hears(&["TR 830107"]);
    assert!(bench.services()[1].record.ends_with(&hex("190003 0801")));

    bench.restart().unwrap();
    assert_eq!(bench.services(), []);
    for (id, result) in ["0100", "0100", "0100", "0100", "0100", "023A04"].iter().enumerate() {
        let opaque = format!("47 00 82 C166 02 {id:02X} {}", "AB".repeat(100));
        bench.issue(&opaque).hears(&[&format!("TR 83{result}")]);
    }
    bench.dial("123").unwrap();
    bench.issue(&declare(7)).hears(&["TR 83022002"]);
}

#[test]
fn a_search_goes_by_pattern_and_class() {
    let mut bench = Bench::new();
    bench.issue(&declare(0));
    bench.add_device(device(1, "A")).unwrap();
    bench.add_device(device(2, "B").class(DeviceClass::PHONE)).unwrap();
    let computer = format!("020000000001 00010000 000100 41{}", "00".repeat(19));
    let phone = format!("020000000002 00010000 000200 42{}", "00".repeat(19));

    let search = "45 00 82 C306 01 3503191101";
    bench.issue(search).hears(&[&format!("TR 830100 C542 {computer} {phone}")]);
    bench
        .issue(&format!("{search} 4207 01 000200 001F00"))
        .hears(&[&format!("TR 830100 C521 {phone}")]);
    bench.issue("45 00 82 C309 01 3506 191101 191108").hears(&["TR 830100 C500"]);
    bench.issue(&format!("{search} 4202 01 00")).hears(&["TR 830132"]);
    bench.issue("45 00 82 C303 01 3500").hears(&["TR 830132"]);
    bench.issue("45 00 82 C302 02 00").hears(&["TR 830130"]);
}

#[test]
fn service_information_has_the_attributes_asked_for() {
    let mut bench = Bench::new();
    bench.add_device(device(1, "A")).unwrap();
    let ask = |target: &str| format!("46 00 82 C410 01 0200000000{target} 3503 090001");
    bench.issue(&ask("01 00010000")).hears(&[&format!("TR 830100 C10C 01FF {SERIAL}")]);
    bench.issue(&ask("01 00010001")).hears(&["TR 83023A08"]);
    bench.issue(&ask("02 00010000")).hears(&["TR 83023A07"]);
    bench.issue("46 00 82 C403 01 0200").hears(&["TR 830132"]);
}

#[test]
fn a_device_may_want_a_password() {
    let mut bench = Bench::new();
    bench.add_device(device(1, "A").password("12")).unwrap();
    let terms = format!("350C 05FF {SERIAL} 390200FF");
    let open = |password: &str| format!("40 01 82 {terms} {password} 4907 00020000000001");
    bench.issue(&open("")).hears(&[&format!("TR 83023A05 {terms}")]);
    bench.issue(&open("0D03 04 3133")).hears(&[&format!("TR 83023A05 {terms}")]);
    bench.issue(&open("0D03 04 3132")).hears(&[&format!("TR 830100 B8028100 {terms}")]);
}

#[test]
fn opaque_records_are_compared_whole_and_links_end_with_their_device() {
    for (technology, bearer, address) in
        [(Technology::IRDA, "06", "4905 01 00000001"), (Technology::RS232, "07", "")]
    {
        let mut bench = Bench::new();
        let _device = bench
            .add_device(Device::new(LAPTOP, "A").opaque_service(technology, [0xAB, 0xCD]))
            .unwrap();
        let terms = |record: &str| format!("3504 {bearer}FF {record} 390200FF");
        let problem = if address.is_empty() { "07" } else { "08" };
        bench.issue("05 00 82 9901 0A");
        bench.issue(&format!("40 01 82 {} {address}", terms("ABCE")));
        bench.hears(&[&format!("TR 83023A{problem} {}", terms("ABCE"))]);
        bench.issue(&format!("40 01 82 {} {address}", terms("ABCD")));
        bench.hears(&[&format!("TR 830100 B8028100 {}", terms("ABCD"))]);
        bench.remove_device(LAPTOP).unwrap();
        bench.hears(&["D60B 99010A 82028281 B8020105"]);
    }
}

#[test]
fn a_search_finds_seven_services_at_most() {
    let mut bench = Bench::new();
    let _devices: Vec<_> =
        (1..=8).map(|last| bench.add_device(device(last, "A")).unwrap()).collect();
    let found =
        (1..=7).map(|last| format!("0200000000{last:02X} 00010000 000100 41{}", "00".repeat(19)));
    bench
        .issue("45 00 82 C306 01 3503191101")
        .hears(&[&format!("TR 830100 C581E7 {}", found.collect::<String>())]);
}

#[test]
fn the_event_repeats_the_transport_level_that_was_declared() {
    let mut bench = Bench::new();
    bench
        .issue("05 00 82 9901 0D")
        .issue(&format!("{} 3C03 020050", declare(3)))
        .hears(&["TR 830100"]);
    let _caller = bench.connect_from(LAPTOP, ServiceId(3)).unwrap();
    bench.hears(&["D61A 99010D 82028381 C103010300 4907 00020000000001 3C03020050"]);
}
