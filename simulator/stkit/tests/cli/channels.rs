//! The console on real sockets.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::process::Stdio;

use crate::{assert_has, command, stkit};

#[test]
fn the_console_serves_while_it_waits_for_a_line() {
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    let mut console = command("--applet http-client")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut input = console.stdin.take().unwrap();
    let mut output = BufReader::new(console.stdout.take().unwrap()).lines().map(Result::unwrap);
    writeln!(input, "select Fetch\ninput {}/\nshow phone", server.local_addr().unwrap()).unwrap();
    // Once that last line has had its answer, only the wait for the next can serve.
    assert!(output.any(|line| line.starts_with("IMSI")));

    let mut client = server.accept().unwrap().0;
    client.write_all(b"HTTP/1.0 200 OK\r\n\r\nLate news").unwrap();
    client.shutdown(std::net::Shutdown::Write).unwrap();
    assert!(output.any(|line| line.contains("Late news")));
    let mut request = String::new();
    client.read_to_string(&mut request).unwrap();
    assert_has(&request, "GET / HTTP/1.0\r\n");
    drop(input);
    assert!(console.wait().unwrap().success());
}

/// The address is one for documentation (RFC 5737), and is refused before a socket is made.
#[test]
fn a_refused_host_is_explained() {
    let outcome = stkit("--applet http-client --trace", "select Fetch\ninput 192.0.2.1/\n");
    assert_has(&outcome.stdout, "Cannot connect to 192.0.2.1:80");
    assert_has(&outcome.stderr, "`--allow-host 192.0.2.1`");
}
