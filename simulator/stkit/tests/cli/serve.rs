//! `stkit serve`, against a reader that the test plays.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Stdio};

use stkit::api::wire::{Hex, parse_hex};

use crate::{Folder, assert_has, command, stkit};

const ATR: &str = "3B9D96801FC78031E073FE21006573746B6974";

struct Bench {
    card: Child,
    listener: TcpListener,
    link: TcpStream,
}

impl Bench {
    fn start(folder: &Folder, flags: &str) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let arguments = format!("serve --vpcd {} {flags}", listener.local_addr().unwrap());
        let card =
            command(&arguments).current_dir(&folder.0).stderr(Stdio::piped()).spawn().unwrap();
        let link = listener.accept().unwrap().0;
        Self { card, listener, link }
    }

    /// As vpcd does it: the length apart from the rest.
    fn tell(&mut self, frame: &str) {
        let frame = parse_hex(frame).unwrap();
        self.link.write_all(&(frame.len() as u16).to_be_bytes()).unwrap();
        self.link.write_all(&frame).unwrap();
    }

    fn ask(&mut self, frame: &str) -> String {
        self.tell(frame);
        let mut len = [0; 2];
        self.link.read_exact(&mut len).unwrap();
        let mut answer = vec![0; u16::from_be_bytes(len).into()];
        self.link.read_exact(&mut answer).unwrap();
        format!("{:X}", Hex(&answer))
    }

    fn replug(&mut self) {
        self.link.shutdown(std::net::Shutdown::Both).unwrap();
        self.link = self.listener.accept().unwrap().0;
    }
}

impl Drop for Bench {
    fn drop(&mut self) {
        self.card.kill().and_then(|()| self.card.wait()).ok();
    }
}

#[test]
fn only_power_and_reset_end_a_session() {
    let mut bench = Bench::start(&Folder::new(), "--applet hello");
    for control in ["00", "01", "02"] {
        assert_eq!(bench.ask("80 10 0000 04 FFFFFFFF"), "911A");
        assert!(bench.ask("04").starts_with(ATR));
        bench.tell("03");
        bench.tell("");
        assert_eq!(bench.ask("80 F2 000C 00"), "911A");
        bench.tell(control);
        assert_eq!(bench.ask("80 F2 000C 00"), "9000");
    }
    assert_eq!(bench.ask(&"00".repeat(60_000)), "6700");
}

#[test]
fn it_comes_back_to_a_reader_that_has_gone_with_its_files_and_no_session() {
    let folder = Folder::new();
    let mut bench = Bench::start(&folder, "--applet hello --card my.card");
    bench.ask("00 A4 000C 02 2F05");
    assert_eq!(bench.ask("00 D6 0000 02 6465"), "9000");
    bench.link.write_all(&[0, 5, 0x80]).unwrap();
    bench.replug();
    assert_eq!(bench.ask("00 B0 0000 02"), "6986");
    drop(bench);
    let read = folder.stkit("apdu --card my.card", "00A4000C022F05\n00B0000002");
    assert_eq!(read.success(), "9000\n64659000\n");
}

#[cfg(unix)]
#[test]
fn a_signal_stops_it_with_its_trace_and_capture_whole() {
    for signal in ["INT", "TERM"] {
        let folder = Folder::new();
        let mut bench = Bench::start(&folder, "--trace --pcap out.pcap");
        bench.ask("80 F2 000C 00");
        let kill = format!("kill -{signal} {}", bench.card.id());
        std::process::Command::new("sh").args(["-c", &kill]).status().unwrap();
        assert_eq!(bench.card.wait().unwrap().code(), Some(0));
        assert_has(
            &std::io::read_to_string(bench.card.stderr.take().unwrap()).unwrap(),
            "→ STATUS",
        );
        assert!(
            std::fs::read(folder.path("out.pcap"))
                .unwrap()
                .ends_with(b"\x80\xF2\x00\x0C\x00\x90\x00")
        );
    }
}

#[test]
fn an_address_needs_its_port() {
    let outcome = stkit("serve --vpcd 127.0.0.1", "");
    assert_eq!(outcome.code, 2);
    assert_has(&outcome.stderr, "write HOST:PORT");
}
