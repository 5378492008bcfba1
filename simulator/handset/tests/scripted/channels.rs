//! The bytes of the bearer independent protocol (TS 102 223 §6.4.27 to §6.4.31).

use stkit_handset::network::Transport;

use crate::bench::Bench;

#[test]
fn a_server_channel_from_open_to_close() {
    let mut bench = Bench::new();
    bench.issue("05 00 82 9902 090A");
    bench.issue("40 00 82 390205DC 3C03031F90").hears(&["TR 830100 B8024100 390205DC"]);
    let mut client =
        bench.network().connect(Transport::Tcp, ([127, 0, 0, 1], 8080).into()).unwrap();
    client.write_all(b"abc").unwrap();
    bench.serve().unwrap();
    bench.hears(&["D60B 99010A 82028281 B8028100", "D60E 990109 82028281 B8028100 B70103"]);
    bench.issue("42 00 21 B70102").hears(&["TR 830100 B6026162 B70101"]);
    bench.issue("42 00 21 B70102").hears(&["TR 830102 B60163 B70100"]);
    bench.issue("43 01 21 B60121").hears(&["TR 830100 B701FF"]);
    drop(client);
    bench.serve().unwrap();
    bench.hears(&["D60B 99010A 82028281 B8024100"]);
    bench.issue("41 00 21").hears(&["TR 830100"]);
}

#[test]
fn a_closed_channel_differs_from_one_that_never_was() {
    let mut bench = Bench::new();
    bench.issue("40 00 82 390205DC 3C03031F90").issue("41 00 21");
    for command in ["41 00 2#", "42 00 2# B70101", "43 01 2# B60100"] {
        bench.issue(&command.replace('#', "1")).hears(&["TR 83023A02"]);
        bench.issue(&command.replace('#', "2")).hears(&["TR 83023A03"]);
    }
}

#[test]
fn the_packet_bearer_and_the_local_transports_reach_a_server() {
    let cases = [
        (Transport::Tcp, "3507 02030403041F02 390200FF", "3C03020050 3E05217F000001"),
        (Transport::Tcp, "390200FF", "3C03050050"),
        (Transport::Udp, "390200FF", "3C03040050"),
    ];
    for (transport, terms, target) in cases {
        let mut bench = Bench::new();
        let mut server = bench.network().listen(transport, ([127, 0, 0, 1], 80).into()).unwrap();
        bench
            .issue(&format!("40 01 82 {terms} {target}"))
            .hears(&[&format!("TR 830100 B8028100 {terms}")]);
        bench.issue("43 01 21 B602 6869");
        let mut data = [0; 2];
        server.accept().unwrap().read_exact(&mut data).unwrap();
        assert_eq!(&data, b"hi");
    }
}
