//! Pages on their way to the interpreter: stored by its issuer, pushed, or asked for.

use std::path::Path;

use stkit_framework::{Card, CardError, Fault};
use stkit_gateway::{Compiler, Gateway, MAX_DECK};
use stkit_handset::Packet;
use stkit_interpreter::transport::{Kind, Message};
use stkit_interpreter::{Interpreter, Issuer, Reference, limits};

use crate::{Error, Phone, Result, input};

/// Byte code, and the name that it goes by.
pub(crate) struct PageFile {
    pub name: String,
    pub code: Vec<u8>,
}

impl PageFile {
    pub(crate) fn read(path: &Path, compiler: &Compiler) -> Result<Self> {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        Self::of(&name, path, &input::read_bytes(path, MAX_DECK)?, compiler)
    }

    /// No XML starts with the tag of a page.
    fn of(name: &str, path: &Path, content: &[u8], compiler: &Compiler) -> Result<Self> {
        let code = match content {
            [0x01 | 0x81, ..] if content.len() > limits::PAGE => {
                return Err(Error::file(
                    path,
                    format_args!("a page has {} bytes at most", limits::PAGE),
                ));
            }
            [0x01 | 0x81, ..] => content.into(),
            _ => compiler.compile(name, content).map_err(|error| {
                let placed =
                    Error::input(&error.message).in_file(path, &error.deck, error.span.clone());
                error.help.iter().fold(placed, Error::help)
            })?,
        };
        Ok(Self { name: name.into(), code })
    }

    /// The data of the packet that pushes it.
    pub(crate) fn pushed(self) -> Vec<u8> {
        Message { kind: Kind::Push, request: 0, tlv: self.code }.encode()
    }

    /// Stores it, with its name as its menu entry.
    pub(crate) fn store(&self, issuer: &mut Issuer<'_>) -> stkit_api::Result<()> {
        let id = issuer.store_page(&self.code)?;
        issuer.link_menu(&self.name, Reference::anchor(id))
    }
}

/// Changes the interpreter on a card. What its issuer is refused is the user's mistake.
pub(crate) fn issue<T>(
    card: &mut Card,
    change: impl FnOnce(&mut Issuer<'_>) -> stkit_api::Result<T>,
) -> Result<T> {
    card.configure::<Interpreter, _>(|cx| change(&mut Issuer::new(cx))).map_err(|error| match error
    {
        CardError::Configure { fault: Fault::Error(error), .. } => Error::input(error),
        other => Error::input(other),
    })
}

impl Phone {
    /// Has a gateway answer the interpreter's requests.
    pub fn set_gateway(&mut self, gateway: Gateway) {
        self.answer_packets(Interpreter::TAR, move |data| gateway.answer(data));
    }

    /// Changes the interpreter as its issuer.
    pub fn issue<T>(
        &mut self,
        change: impl FnOnce(&mut Issuer<'_>) -> stkit_api::Result<T>,
    ) -> Result<T> {
        self.administer(|card| Ok(issue(card, change)))?
    }

    /// Stores byte code or WML in the interpreter, under a menu entry with this text.
    pub fn store_page(&mut self, name: &str, page: &[u8]) -> Result<()> {
        let page = PageFile::of(name, name.as_ref(), page, &self.compiler)?;
        self.issue(|issuer| page.store(issuer))
    }

    /// Has the network push byte code or WML to the interpreter.
    pub fn push_page(&mut self, page: &[u8]) -> Result<()> {
        let page = PageFile::of("push", "push".as_ref(), page, &self.compiler)?;
        self.receive_packet(Packet::new(Interpreter::TAR, page.pushed()))
    }

    /// Has those two compile with a compiler that knows the card's plug-ins.
    pub fn set_compiler(&mut self, compiler: Compiler) {
        self.compiler = compiler;
    }
}
