//! `stkit web`, as a client of HTTP sees it. The page itself is for `.ci/checks/workbench`.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Stdio};

use serde_json::{Value, json};

use crate::{Folder, assert_has, command, stkit};

struct Server {
    process: Child,
    host: String,
}

impl Server {
    fn start(flags: &str) -> Self {
        let mut process =
            command(&format!("web --port 0 {flags}")).stdout(Stdio::piped()).spawn().unwrap();
        let line = BufReader::new(process.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { process, host: line.split('/').nth(2).unwrap().into() }
    }

    /// The head and the body of the answer. `HOST` in the request is the server's.
    fn raw(&self, request: &str) -> (String, Vec<u8>) {
        let (mut stream, mut answer) = (TcpStream::connect(&self.host).unwrap(), Vec::new());
        stream.write_all(request.replace("HOST", &self.host).as_bytes()).unwrap();
        stream.read_to_end(&mut answer).unwrap();
        let body =
            answer.split_off(4 + answer.windows(4).position(|end| end == b"\r\n\r\n").unwrap());
        (String::from_utf8(answer).unwrap(), body)
    }

    fn get(&self, path: &str) -> Vec<u8> {
        self.raw(&format!("GET {path} HTTP/1.1\r\nHost: HOST\r\n\r\n")).1
    }

    fn post(&self, headers: &str, line: &str) -> (String, Vec<u8>) {
        self.raw(&format!(
            "POST /api/line HTTP/1.1\r\n{headers}Content-Length: {}\r\n\r\n{line}",
            line.len()
        ))
    }

    fn play(&self, line: &str) -> Value {
        serde_json::from_slice(&self.post("Host: HOST\r\nOrigin: http://HOST\r\n", line).1).unwrap()
    }

    fn state(&self) -> Value {
        serde_json::from_slice(&self.get("/api/state")).unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().and_then(|()| self.process.wait()).ok();
    }
}

#[test]
fn a_line_shows_on_the_screen_and_in_the_feed_with_its_bytes() {
    let server = Server::start("--applet hello");
    assert_eq!(server.play("select Hello"), json!({ "refusal": null }));
    let state = server.state();
    assert_eq!(state["screen"]["text"], "Hello, world");
    let [.., envelope, fetch] = &state["feed"].as_array().unwrap()[..] else { panic!() };
    assert_eq!(envelope["card"][0]["text"], "`hello` is triggered by MENU_SELECTION");
    let item = &envelope["command"]["parts"][1]["parts"][1];
    assert_eq!((&item["start"], &item["end"]), (&json!(11), &json!(14)));
    assert_eq!(&envelope["command"]["hex"].as_str().unwrap()[22..28], "900180");
    assert_eq!(
        fetch["response"]["parts"][0]["parts"][2]["label"],
        r#"8D text string: "Hello, world""#
    );

    let current = format!("/api/state?{}.{}", state["run"].as_str().unwrap(), state["count"]);
    assert_eq!(server.get(&current), b"");
    assert_has(server.play("yes")["refusal"].as_str().unwrap(), "cannot answer yes or no");
}

#[test]
fn another_site_gets_nothing_and_changes_nothing() {
    let server = Server::start("--applet hello");
    let port = server.host.rsplit(':').next().unwrap();
    for headers in [
        "",
        "Host: HOST\r\nHost: other.test\r\n",
        &format!("Host: other.test:{port}\r\n"),
        &format!("Host: localhost.other.test:{port}\r\n"),
        "Host: 127.0.0.1:1\r\n",
        "Host: HOST\r\nOrigin: http://other.test\r\n",
        "Host: HOST\r\nOrigin: http://127.0.0.1:1\r\n",
        "Host: HOST\r\nOrigin: null\r\n",
    ] {
        assert_has(&server.post(headers, "select Hello").0, " 403 ");
        assert_has(&server.raw(&format!("GET /scenario.stk HTTP/1.1\r\n{headers}\r\n")).0, " 403 ");
    }
    assert_eq!(server.state()["screen"]["prompt"], "menu");
    let (head, _) = server.raw(&format!("GET / HTTP/1.1\r\nHost: LocalHost:{port}\r\n\r\n"));
    assert_has(&head, " 200 ");
    assert_has(&head, "default-src 'none'");
}

#[test]
fn a_bad_request_is_refused_and_a_silent_one_holds_nobody_up() {
    let server = Server::start("--applet hello");
    let _silent = TcpStream::connect(&server.host).unwrap();
    for (request, status) in [
        ("\0\r\n\r\n", " 400 "),
        ("GET /../Cargo.toml HTTP/1.1\r\nHost: HOST\r\n\r\n", " 404 "),
        ("GET /api/line HTTP/1.1\r\nHost: HOST\r\n\r\n", " 404 "),
        ("POST /api/line HTTP/1.1\r\nHost: HOST\r\nContent-Length: 9999999\r\n\r\n", " 413 "),
        ("POST /api/line HTTP/1.1\r\nHost: HOST\r\nContent-Length: 10\r\n\r\npoll\nreset", " 400 "),
    ] {
        assert_has(&server.raw(request).0, status);
    }
}

#[test]
fn a_run_is_saved_as_the_scenario_and_the_capture_of_the_console() {
    let server = Server::start("--applet hello");
    for line in ["1", "nonsense", "ok", "wait 1h"] {
        server.play(line);
    }
    let folder = Folder::new().with("s.stk", server.get("/scenario.stk"));
    assert_eq!(
        folder.read("s.stk"),
        "# Run with: stkit run --applet hello FILE\nselect \"Hello\"\nok\nwait 1h\n"
    );
    folder.stkit("run --applet hello --pcap s.pcap s.stk", "").success();
    assert_eq!(server.get("/capture.pcap"), std::fs::read(folder.path("s.pcap")).unwrap());
}

#[test]
fn the_cards_server_answers_while_the_page_is_still() {
    let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    let server = Server::start("--applet web-server");
    for line in
        ["delete web-server", &format!("install web-server C902{port:04X}"), "select Web server"]
    {
        assert_eq!(server.play(line), json!({ "refusal": null }));
    }
    let mut client = TcpStream::connect(("127.0.0.1", port)).unwrap();
    client.write_all(b"GET / HTTP/1.0\r\n\r\n").unwrap();
    assert_has(&std::io::read_to_string(client).unwrap(), "Hello from the SIM card");
}

#[test]
fn a_port_in_use_is_named() {
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let outcome = stkit(&format!("web --port {}", taken.local_addr().unwrap().port()), "");
    assert_eq!(outcome.code, 2);
    assert_has(&outcome.stderr, "choose another with --port");
}
