//! HTTP, as far as the gateway needs it.

use url::Url;

/// An HTTP request.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Request {
    /// Its scheme is `http` or `https`.
    pub url: Url,
    /// The body of a POST, as `application/x-www-form-urlencoded`. Without one it is a GET.
    pub form: Option<String>,
}

/// An HTTP response.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Response {
    /// The status code.
    pub status: u16,
    /// The headers, with names in any case.
    pub headers: Vec<(String, String)>,
    /// The body. More than one byte past [`MAX_DECK`](crate::MAX_DECK) need not be read.
    pub body: Vec<u8>,
}

impl Response {
    /// A response with no headers.
    pub fn new(status: u16, body: impl Into<Vec<u8>>) -> Self {
        Self { status, headers: Vec::new(), body: body.into() }
    }

    /// Adds a header.
    #[must_use]
    pub fn header(mut self, name: &str, value: &str) -> Self {
        self.headers.push((name.into(), value.into()));
        self
    }

    pub(crate) fn get(&self, name: &str) -> &str {
        self.headers
            .iter()
            .find(|header| header.0.eq_ignore_ascii_case(name))
            .map_or("", |header| &header.1)
    }

    pub(crate) fn charset(&self) -> Option<&str> {
        let mut parameters =
            self.get("content-type").split(';').filter_map(|part| part.split_once('='));
        parameters
            .find(|part| part.0.trim().eq_ignore_ascii_case("charset"))
            .map(|part| part.1.trim().trim_matches('"'))
    }
}

/// The web, or what stands for it. Any function from a request to a response does.
pub trait Web {
    /// Makes one request, and follows no redirect. An error says why, for the user to read.
    fn fetch(&self, request: &Request) -> Result<Response, String>;
}

impl<F: Fn(&Request) -> Result<Response, String>> Web for F {
    fn fetch(&self, request: &Request) -> Result<Response, String> {
        self(request)
    }
}
