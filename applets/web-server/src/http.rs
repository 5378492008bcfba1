//! As much of HTTP/1.1 as one page needs (RFC 9112).

use alloc::{format, string::String};

/// The most bytes in the head of a request.
const MAX_HEAD: usize = 2048;

/// A request for the page.
pub(crate) struct Request {
    pub wants_body: bool,
}

/// `None` until the head is whole. An error is the status to answer with.
pub(crate) fn parse(received: &[u8]) -> Option<Result<Request, &'static str>> {
    let text =
        String::from_utf8_lossy(&received[..received.len().min(MAX_HEAD)]).replace("\r\n", "\n");
    let Some((head, _)) = text.split_once("\n\n") else {
        return (received.len() >= MAX_HEAD).then_some(Err("431 Request Header Fields Too Large"));
    };
    let mut start = head.lines().next().unwrap_or_default().split(' ');
    let (method, target, version) = (start.next(), start.next(), start.next());
    let header = |name: &str| {
        let mut fields = head.lines().filter_map(|line| line.split_once(':'));
        fields.find(|field| field.0.eq_ignore_ascii_case(name)).map(|field| field.1.trim())
    };
    // Else any web site could read the page, by pointing its own name at the loopback.
    let is_ours = |host: &str| matches!(host.split(':').next(), Some("127.0.0.1" | "localhost"));
    Some(match (method, target.and_then(|target| target.split('?').next())) {
        _ if !matches!(version, Some("HTTP/1.0" | "HTTP/1.1")) => Err("400 Bad Request"),
        _ if header("content-length").is_some_and(|len| len != "0") => Err("413 Content Too Large"),
        (Some("GET" | "HEAD"), Some("/")) if !header("host").is_none_or(is_ours) => {
            Err("421 Misdirected Request")
        }
        (Some(method @ ("GET" | "HEAD")), Some("/")) => Ok(Request { wants_body: method == "GET" }),
        (Some("GET" | "HEAD"), _) => Err("404 Not Found"),
        _ => Err("501 Not Implemented"),
    })
}

pub(crate) fn response(status: &str, body: &str, with_body: bool) -> String {
    format!(
        "HTTP/1.1 {status}\r\nContent-Type: text/html; charset=utf-8\r\nContent-Length: {}\r\nConnection: close\r\n\r\n{}",
        body.len(),
        if with_body { body } else { "" },
    )
}

/// Text as HTML shows it.
pub(crate) fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
