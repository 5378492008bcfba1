//! As much of HTTP as one page on the loopback needs: a request on each connection.

use std::io::{self, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::input::MAX_LINE;

const MAX_HEAD: usize = 64 << 10;
const MAX_HEADERS: usize = 100;
const MAX_CONNECTIONS: usize = 64;
/// How long a browser has for a request, and for each part of an answer.
const PATIENCE: Duration = Duration::from_secs(10);

/// Nothing but the page's own files may run, be fetched, or have it in a frame.
const HEADERS: &str = "Connection: close\r\nCache-Control: no-store\r\nX-Content-Type-Options: nosniff\r\n\
    Cross-Origin-Resource-Policy: same-origin\r\n\
    Content-Security-Policy: default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
    connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'\r\n";

pub(super) struct Request {
    pub method: String,
    pub path: String,
    pub query: String,
    pub body: Vec<u8>,
}

pub(super) struct Response {
    status: &'static str,
    media_type: &'static str,
    body: Vec<u8>,
}

impl Response {
    pub(super) fn ok(media_type: &'static str, body: impl Into<Vec<u8>>) -> Self {
        Self { status: "200 OK", media_type, body: body.into() }
    }

    pub(super) fn plain(status: &'static str, text: impl ToString) -> Self {
        Self { status, media_type: "text/plain; charset=utf-8", body: text.to_string().into() }
    }
}

/// Answers each request in a thread of its own, for as long as the process lives.
pub(super) fn serve(
    listener: TcpListener,
    answer: impl Fn(Request) -> Response + Send + Sync + 'static,
) {
    let answer = Arc::new(answer);
    std::thread::spawn(move || {
        for stream in listener.incoming() {
            match stream {
                Ok(stream) if Arc::strong_count(&answer) <= MAX_CONNECTIONS => {
                    let answer = answer.clone();
                    // A browser that has gone needs no answer.
                    std::thread::Builder::new().spawn(move || converse(stream, &*answer).ok()).ok();
                }
                Ok(_) => {}
                // Out of file descriptors, probably, until a connection ends.
                Err(_) => std::thread::sleep(Duration::from_millis(100)),
            }
        }
    });
}

fn converse(mut stream: TcpStream, answer: &impl Fn(Request) -> Response) -> io::Result<()> {
    let Response { status, media_type, body } =
        receive(&mut stream)?.map_or_else(|refusal| refusal, answer);
    let head = format!(
        "HTTP/1.1 {status}\r\nContent-Type: {media_type}\r\nContent-Length: {}\r\n{HEADERS}\r\n",
        body.len()
    );
    stream.set_write_timeout(Some(PATIENCE))?;
    stream.write_all(&[head.as_bytes(), &body].concat())
}

fn receive(stream: &mut TcpStream) -> io::Result<Result<Request, Response>> {
    let (deadline, port) = (Instant::now() + PATIENCE, stream.local_addr()?.port());
    let (mut bytes, mut buffer) = (Vec::new(), [0; 16 << 10]);
    loop {
        if let Some(whole) = parse(&bytes, port).transpose() {
            return Ok(whole);
        }
        // A timeout of zero is an error, as it should be.
        stream.set_read_timeout(Some(deadline.saturating_duration_since(Instant::now())))?;
        match stream.read(&mut buffer)? {
            0 => return Err(io::ErrorKind::UnexpectedEof.into()),
            len => bytes.extend(&buffer[..len]),
        }
    }
}

/// `None` if more has to come.
fn parse(bytes: &[u8], port: u16) -> Result<Option<Request>, Response> {
    let malformed = |why: &dyn std::fmt::Display| Response::plain("400 Bad Request", why);
    let mut headers = [httparse::EMPTY_HEADER; MAX_HEADERS];
    let mut head = httparse::Request::new(&mut headers);
    let head_len =
        match head.parse(&bytes[..bytes.len().min(MAX_HEAD)]).map_err(|error| malformed(&error))? {
            httparse::Status::Complete(len) => len,
            httparse::Status::Partial if bytes.len() < MAX_HEAD => return Ok(None),
            httparse::Status::Partial => return Err(malformed(&"the head has more than 64 KiB")),
        };
    let values = |name: &'static str| {
        let named =
            head.headers.iter().filter(move |header| header.name.eq_ignore_ascii_case(name));
        named.map(|header| String::from_utf8_lossy(header.value).to_lowercase()).collect::<Vec<_>>()
    };
    if !is_own(&values("Host"), &values("Origin"), port) {
        return Err(Response::plain(
            "403 Forbidden",
            format_args!("only the page at http://127.0.0.1:{port}/ is answered"),
        ));
    }
    let len = match (&values("Content-Length")[..], values("Transfer-Encoding").is_empty()) {
        ([], true) => 0,
        ([len], true) => len.parse().map_err(|error| malformed(&error))?,
        _ => return Err(malformed(&"a body needs one Content-Length")),
    };
    if len > MAX_LINE {
        return Err(Response::plain("413 Content Too Large", "a line has 1 MiB at most"));
    }
    let target = head.path.unwrap_or_default();
    let (path, query) = target.split_once('?').unwrap_or((target, ""));
    Ok(bytes[head_len..].get(..len).map(|body| Request {
        method: head.method.unwrap_or_default().into(),
        path: path.into(),
        query: query.into(),
        body: body.into(),
    }))
}

/// Any site can make a browser send requests here: under its own name, if it points that at the
/// loopback, or else with its name as the origin.
fn is_own(hosts: &[String], origins: &[String], port: u16) -> bool {
    let [host] = hosts else { return false };
    let (name, its_port) = host.split_once(':').unwrap_or((host, "80"));
    matches!(name, "127.0.0.1" | "localhost")
        && its_port == port.to_string()
        && origins.iter().all(|origin| origin.strip_prefix("http://") == Some(host))
}
