//! The USAT Interpreter's gateway, and the webs that it can reach.
//!
//! ```
//! use stkit::gateway::{Gateway, Request, Response};
//!
//! let server = |request: &Request| Ok(Response::new(200, format!("<wml><card>At {}</card></wml>", request.url.path())));
//! let mut phone = stkit::Phone::with_applet(stkit::gateway::interpreter::Interpreter::new())?;
//! phone.set_gateway(Gateway::new(server));
//! phone.store_page("Home", br#"<wml><card><do type="accept"><go href="http://example.com/news"/></do></card></wml>"#)?;
//! phone.select("Home")?;
//! assert_eq!(phone.text(), "At /news");
//! # Ok::<(), stkit::Error>(())
//! ```

mod folder;
mod http;
mod pages;

pub use folder::Folder;
pub use http::Http;
pub(crate) use pages::PageFile;
#[cfg(feature = "cli")]
pub(crate) use pages::issue;
pub use stkit_gateway::*;
pub use stkit_interpreter as interpreter;
