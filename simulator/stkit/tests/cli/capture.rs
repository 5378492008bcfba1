//! `--pcap`.

use stkit::api::wire::parse_hex;

use crate::Folder;

#[test]
fn an_exchange_is_gsmtap_in_udp() {
    let folder = Folder::new();
    folder.stkit("apdu --applet hello --pcap a.pcap", "A010000004FFFFFFFF").assert(0, "911A\n", "");
    let packet = "45 00 00 37 00 00 40 00 40 11 3C B4 7F 00 00 01 7F 00 00 01
                  12 79 12 79 00 23 00 00
                  02 04 04 00 00 00 00 00 00 00 00 00 00 00 00 00
                  A0 10 00 00 04 FF FF FF FF 91 1A";
    // The headers of the file and of the packet take 24 and 16 bytes.
    assert_eq!(std::fs::read(folder.path("a.pcap")).unwrap()[40..], parse_hex(packet).unwrap());
}

#[test]
fn a_run_repeats_byte_for_byte() {
    let folder = Folder::new().with("a.stk", "select Hello\nwait 1h\n");
    let [first, second] = ["1.pcap", "2.pcap"].map(|name| {
        folder.stkit(&format!("run --applet hello a.stk --pcap {name}"), "").success();
        std::fs::read(folder.path(name)).unwrap()
    });
    assert!(first.windows(12).any(|bytes| bytes == b"Hello, world"));
    assert_eq!(first, second);
}
