//! From the card's Submit to the page that answers it.

use stkit_interpreter::Value;
use stkit_interpreter::code::{Tag, Tlv, attributes};
use stkit_interpreter::transport::{Kind, Message};
use url::Url;

use crate::submission::{self, Scope};
use crate::wml::Origin;
use crate::{Compiler, MAX_DECK, Request, Response, Web};

/// How many redirects one request may lead to.
const MAX_REDIRECTS: usize = 5;
/// How many characters of a failure's cause the user sees.
const MAX_CAUSE: usize = 200;

/// Answers the interpreter's requests. It keeps nothing from one to the next.
///
/// ```
/// use stkit_gateway::{Gateway, Request, Response};
///
/// let gateway = Gateway::new(|request: &Request| match request.url.path() {
///     "/" => Ok(Response::new(200, "<wml><card><p>Hi</p></card></wml>")),
///     _ => Ok(Response::new(404, "")),
/// });
/// assert_eq!(gateway.answer(b""), None); // It is no request.
/// ```
pub struct Gateway {
    web: Box<dyn Web>,
    compiler: Compiler,
}

impl Gateway {
    /// A gateway to this web.
    pub fn new(web: impl Web + 'static) -> Self {
        Self { web: Box::new(web), compiler: Compiler::new() }
    }

    /// Has it use a compiler that knows the card's plug-ins.
    #[must_use]
    pub fn compiler(self, compiler: Compiler) -> Self {
        Self { compiler, ..self }
    }

    /// Takes the data of a packet from the interpreter, and returns that of the answer if one is
    /// awaited. A failure is answered with a page that says so.
    pub fn answer(&self, data: &[u8]) -> Option<Vec<u8>> {
        let Message { kind, request, tlv } = Message::decode(data)
            .filter(|message| matches!(message.kind, Kind::Request | Kind::Post))?;
        let tlv = match submission::read(&tlv) {
            Some((wanted, scope)) => self
                .page(wanted, scope.clone())
                .unwrap_or_else(|cause| failure(&cause, scope.as_ref())),
            None => failure("the card asked for no URL that can be fetched", None),
        };
        (kind == Kind::Request).then(|| Message { kind: Kind::Reply, request, tlv }.encode())
    }

    fn page(&self, request: Request, scope: Option<Scope>) -> Result<Vec<u8>, String> {
        let server = request.url.origin();
        let (url, response) = self.fetch(request)?;
        if !(200..300).contains(&response.status) {
            return Err(format!("the server answered {}", response.status));
        }
        if response.body.len() > MAX_DECK {
            return Err(format!("the deck has more than {} KiB", MAX_DECK >> 10));
        }
        let caching = response.get("cache-control").to_lowercase();
        let origin = Origin {
            scope: scope.filter(|_| url.origin() == server),
            is_dynamic: caching.contains("no-store") || caching.contains("no-cache"),
            charset: response.charset(),
            url: Some(url),
        };
        self.compiler
            .compile_from(None, &response.body, origin)
            .map_err(|error| format!("the deck has a fault at {error}"))
    }

    /// Returns the response, and the URL that it is from.
    fn fetch(&self, mut request: Request) -> Result<(Url, Response), String> {
        for _ in 0..=MAX_REDIRECTS {
            if !matches!(request.url.scheme(), "http" | "https") {
                return Err(format!("`{}:` is neither HTTP nor HTTPS", request.url.scheme()));
            }
            let response = self.web.fetch(&request)?;
            if !matches!(response.status, 301..=303 | 307 | 308) {
                return Ok((request.url, response));
            }
            let next = Some(response.get("location")).filter(|location| !location.is_empty());
            let mut next = next
                .and_then(|location| request.url.join(location).ok())
                .ok_or("a redirect leads nowhere")?;
            if request.url.scheme() == "https" && next.scheme() == "http" {
                return Err("a redirect leads from HTTPS to HTTP".into());
            }
            // RFC 9110 §10.2.2 and §15.4.
            if next.fragment().is_none() {
                next.set_fragment(request.url.fragment());
            }
            request = Request { url: next, form: request.form.filter(|_| response.status >= 307) };
        }
        Err(format!("there are more than {MAX_REDIRECTS} redirects"))
    }
}

impl std::fmt::Debug for Gateway {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Gateway").field("compiler", &self.compiler).finish_non_exhaustive()
    }
}

/// It holds on to the variables, so that going back from it finds the deck as it was.
fn failure(cause: &str, scope: Option<&Scope>) -> Vec<u8> {
    let text = format!(
        "Cannot load the page: {}",
        cause.replace('`', "'").chars().take(MAX_CAUSE).collect::<String>()
    );
    let show = Tlv::of(Tag::DISPLAY_TEXT, &[], [Tlv::constant(Tag::INLINE, Value::text(&text))]);
    let head =
        [Tlv::new(Tag::PAGE_ID, "!")].into_iter().chain(scope.into_iter().flat_map(Scope::lock));
    let page = Tlv::of(Tag::PAGE, &[], head.chain([Tlv::of(Tag::UNIT, &[], [show])]));
    page.with(attributes::DYNAMIC | attributes::KEEP_ALL).encode()
}
