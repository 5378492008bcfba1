//! The webs that a gateway can have: servers on the loopback, and folders.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpListener};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use stkit::Sockets;
use stkit::gateway::{Folder, Http, MAX_DECK};

use crate::gateway::open;
use crate::{card, go};

pub(crate) fn http() -> Http {
    Http::new(&Sockets::new().unwrap())
}

/// `head` is the status, and any headers after it.
pub(crate) fn reply(head: &str, body: impl AsRef<[u8]>) -> Vec<u8> {
    let (head, body) = (head.replace('\n', "\r\n"), body.as_ref());
    [format!("HTTP/1.1 {head}\r\nContent-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat()
}

pub(crate) fn ok(content: &str) -> Vec<u8> {
    reply("200 OK", card(content))
}

/// Gives these replies in turn, and reports each request as its method, host, target and body.
pub(crate) fn serve(replies: Vec<Vec<u8>>) -> (SocketAddr, Receiver<String>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let (address, (sender, requests)) = (listener.local_addr().unwrap(), channel());
    std::thread::spawn(move || {
        for (reply, stream) in replies.into_iter().zip(listener.incoming()) {
            let mut stream = BufReader::new(stream.unwrap());
            let lines = stream.by_ref().lines().map(Result::unwrap);
            let head: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
            let header = |name| head.iter().find_map(|line| line.strip_prefix(name));
            let mut body =
                vec![0; header("content-length: ").map_or(0, |len| len.parse().unwrap())];
            stream.read_exact(&mut body).unwrap();
            let is_form = header("content-type: ") == Some("application/x-www-form-urlencoded");
            let form = if is_form { format!(" {}", body.escape_ascii()) } else { String::new() };
            let (start, host) = (Vec::from_iter(head[0].split(' ')), header("host: ").unwrap());
            sender.send(format!("{} {host}{}{form}", start[0], start[1])).ok();
            stream.get_mut().write_all(&reply).ok();
        }
    });
    (address, requests)
}

#[test]
fn the_loopback_needs_no_leave() {
    let (server, requests) = serve(vec![ok("Here")]);
    assert_eq!(open(http(), &go(&format!("http://{server}/a?b"))).text(), "Here");
    assert_eq!(requests.try_recv().unwrap(), format!("GET {server}/a?b"));
}

#[test]
fn any_other_host_is_refused_at_first_and_after_a_redirect() {
    for host in ["bank.invalid", "192.0.2.1"] {
        let (server, _) = serve(vec![reply(&format!("302 Found\nLocation: http://{host}/"), "")]);
        for url in
            [format!("http://{host}/"), format!("https://{host}/"), format!("http://{server}/")]
        {
            assert_eq!(
                open(http(), &go(&url)).text(),
                format!(
                    "Cannot load the page: only the loopback is reached without '--allow-host {host}'"
                )
            );
        }
    }
}

#[test]
fn a_silent_server_is_given_up() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let web = http().stand_in(listener.local_addr().unwrap()).timeout(Duration::from_millis(50));
    let phone = open(web, &go("http://a.invalid/"));
    assert_eq!(phone.text(), "Cannot load the page: the server did not answer in time");
}

#[test]
fn a_reply_may_be_as_large_as_the_limit_and_no_larger() {
    let padded = |len: usize| reply("200 OK", card("Fits") + &" ".repeat(len - card("Fits").len()));
    let web = http().stand_in(serve(vec![padded(MAX_DECK), padded(MAX_DECK + 1)]).0);
    assert_eq!(open(web.clone(), &go("http://a.invalid/")).text(), "Fits");
    let phone = open(web, &go("http://a.invalid/"));
    assert_eq!(phone.text(), "Cannot load the page: the deck has more than 256 KiB");
}

#[test]
fn the_head_of_a_reply_has_a_limit() {
    let filled = |len| reply(&format!("200 OK\nFiller: {}", "a".repeat(len)), card("Fits"));
    let web = http().stand_in(serve(vec![filled(60_000), filled(70_000)]).0);
    assert_eq!(open(web.clone(), &go("http://a.invalid/")).text(), "Fits");
    let phone = open(web, &go("http://a.invalid/"));
    assert!(phone.text().contains("header is too big"), "{}", phone.text());
}

#[test]
fn a_broken_reply_is_a_failure() {
    let whole = reply("200 OK", card("Half") + "    ");
    for broken in [Vec::new(), b"no HTTP\r\n\r\n".into(), whole[..whole.len() - 2].into()] {
        let phone = open(http().stand_in(serve(vec![broken]).0), &go("http://a.invalid/"));
        assert!(phone.text().starts_with("Cannot load the page: "), "{}", phone.text());
    }
}

#[test]
fn a_folder_serves_what_is_below_it_and_nothing_else() {
    let top = tempfile::tempdir().unwrap();
    let site = top.path().join("site");
    std::fs::create_dir_all(site.join("news")).unwrap();
    for (file, text) in
        [("site/news/index.wml", "News"), ("site/é b.wml", "Spaced"), ("out.wml", "Out")]
    {
        std::fs::write(top.path().join(file), card(text)).unwrap();
    }
    #[cfg(unix)]
    std::os::unix::fs::symlink(top.path().join("out.wml"), site.join("link.wml")).unwrap();
    let text = |path| {
        open(Folder::new(&site), &go(&format!("https://a.invalid/{path}"))).text().to_owned()
    };
    assert_eq!(["news", "news/?a=1", "é b.wml"].map(text), ["News", "News", "Spaced"]);
    for path in ["", "../out.wml", "..%2Fout.wml", "%2E%2E/out.wml", "link.wml"] {
        assert_eq!(text(path), "Cannot load the page: the server answered 404", "{path}");
    }
}
