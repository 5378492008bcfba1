//! The USAT Interpreter: a browser for byte code that lives on the card, after a draft of TS 31.113
//! from 2001. Clause numbers here are that draft's.
//!
//! It is an ordinary applet. Its [`Issuer`] stores pages, and links them to the menu and to events:
//!
//! ```
//! use stkit_interpreter::{Interpreter, Issuer, Reference};
//!
//! // The page "p", with one unit that displays "Hi".
//! let page = b"\x01\x0C\x02\x01p\x09\x07\x20\x05\x0D\x03\x02Hi";
//! let mut phone = stkit::Phone::with_applet(Interpreter::new())?;
//! phone.administer(|card| {
//!     card.configure::<Interpreter, _>(|cx| {
//!         let mut issuer = Issuer::new(cx);
//!         issuer.store_page(page)?;
//!         issuer.link_menu("Greeting", Reference::anchor("p"))
//!     })
//! })?;
//! phone.select("Greeting")?;
//! assert_eq!(phone.text(), "Hi");
//! # Ok::<(), stkit::Error>(())
//! ```

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

pub mod code;
mod details;
mod error;
mod handler;
mod issuer;
pub mod limits;
mod machine;
mod memory;
mod page;
mod plugin;
mod reference;
pub mod transport;
mod value;
mod variables;

use alloc::{boxed::Box, collections::BTreeMap, vec::Vec};

use stkit_api::prelude::*;

pub use error::ErrorCode;
pub use handler::SystemAction;
pub use issuer::Issuer;
use machine::{Machine, Origin};
pub use memory::Memory;
use memory::Volatile;
pub use plugin::{Outputs, Plugin};
pub use reference::Reference;
use transport::{Kind, Message};
pub use value::{Value, ValueType};

/// What the interpreter has of the card.
type Cx = Context<Memory>;

/// The applet. Its install data, if any, is the name of the card's issuer.
#[derive(Default)]
pub struct Interpreter {
    plugins: BTreeMap<u16, Box<dyn Plugin>>,
}

impl Interpreter {
    /// The TAR that it has unless its installer says otherwise.
    pub const TAR: Tar = Tar([0xC0, 0x00, 0x02]);

    /// An interpreter with no plug-ins of the issuer's.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a native command. §8.10 leaves the identifiers from `8000` to issuers; those from `FF00`
    /// are taken by the [conversions](code::Conversion).
    #[must_use]
    pub fn plugin(mut self, identifier: u16, plugin: impl Plugin + 'static) -> Self {
        self.plugins.insert(identifier, Box::new(plugin));
        self
    }

    /// §4.4: renders a page for an applet that has the interpreter inside it, and returns the values
    /// that Exit names.
    pub async fn call(&self, cx: &mut Context<Memory>, target: &Reference) -> Result<Vec<Value>> {
        cx.proactive()?;
        let values = Machine::new(self, cx, Origin::Local).follow_link(&target.0).await;
        self.render_pushed(cx).await;
        Ok(values)
    }

    /// §4.2: keeps the page that is waited for, and a pushed one. Any other is discarded.
    fn receive(&self, cx: &mut Cx) -> Result<()> {
        // The installer may have asked for less, but a page must never come from just anybody.
        if !cx.envelope()?.secured_header()?.spi.meets(Spi::AUTHENTIC) {
            return Err(Error::other("a page needs a cryptographic checksum and a rising counter"));
        }
        let message = Message::decode(cx.envelope()?.secured_data()?);
        let Volatile { awaited, reply, pushed, .. } = cx.transient();
        match message {
            Some(Message { kind: Kind::Reply, request, tlv }) if *awaited == Some(request) => {
                (*awaited, *reply) = (None, Some(tlv));
            }
            Some(Message { kind: Kind::Reply, .. }) => {}
            Some(Message { kind: Kind::Push, tlv, .. }) if pushed.len() < limits::PUSHED_PAGES => {
                pushed.push_back(tlv)
            }
            Some(Message { kind: Kind::Push, .. }) => {
                return Err(Error::other("too many pushed pages are waiting"));
            }
            _ => return Err(Error::other("the packet holds no page")),
        }
        Ok(())
    }

    /// A push that came in a wait state has had to wait for the end of that dialogue.
    async fn render_pushed(&self, cx: &mut Cx) {
        while cx.proactive().is_ok()
            && let Some(page) = cx.transient::<Volatile>().pushed.pop_front()
        {
            Machine::new(self, cx, Origin::Push).render_received(&page).await;
        }
    }
}

impl Applet for Interpreter {
    const NAME: &str = "interpreter";
    type State = Memory;

    fn parameters(&self) -> InstallParameters {
        let parameters = InstallParameters::default().menu_entries(limits::MENU_ENTRIES);
        let parameters = parameters.timers(0).channels(0).services(0);
        parameters.tar(Self::TAR).key_set(4).minimum_security(Spi::AUTHENTIC)
    }

    fn install(&self, cx: &mut Cx) -> Result<()> {
        cx.registry().set_event(Event::FormattedSmsPpEnv)?;
        let mut issuer = Issuer::new(cx);
        issuer.store_page(&details::page())?;
        issuer.link_menu(details::TITLE, Reference::anchor(details::ID))
    }

    async fn process_toolkit(&self, event: Event, cx: &mut Cx) -> Result<()> {
        let target = match event {
            Event::FormattedSmsPpEnv => {
                self.receive(cx)?;
                self.render_pushed(cx).await;
                return Ok(());
            }
            // A reset has cut a wait state short.
            Event::FirstCommandAfterSelect => return machine::set_waiting(cx, None),
            Event::MenuSelection => cx.state().menu_link(cx.envelope()?.item_identifier()?),
            _ => cx.state().event_link(event),
        };
        match target {
            // An event in the middle of another dialogue has no screen to use.
            Some(target) if cx.proactive().is_ok() => self.call(cx, &target).await.map(drop),
            _ => Ok(()),
        }
    }
}
