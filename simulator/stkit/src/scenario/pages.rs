//! The lines for the USAT Interpreter. Their files are found from the scenario's own folder.

use stkit_handset::Carrier;
use stkit_interpreter::Interpreter;

use super::Player;
use super::word::{Word, word};
use crate::gateway::{Folder, Gateway, PageFile};
use crate::{Error, Result};

#[rustfmt::skip]
pub(super) const WORDS: &[Word] = &[
    word("page FILE", "Stores byte code or WML, with the file's stem as its menu entry", |p, a| {
        let page = p.page(a.text(0))?;
        if p.phone.has_reader {
            let wanted = format_args!("the card in the reader to have the page {:?} already", page.name);
            return p.check(p.phone.screen().find(&page.name).is_some(), wanted, p.phone.screen());
        }
        p.phone.issue(|issuer| page.store(issuer))
    }),
    word("push FILE", "Has the network push it, in a secured packet", |p, a| {
        let data = p.page(a.text(0))?.pushed();
        p.send(Interpreter::TAR, data, Carrier::Download)
    }),
    word("set no site", "Leaves the interpreter's requests without an answer", |p, _| {
        p.phone.answer_packets(Interpreter::TAR, |_| None);
        Ok(())
    }),
    word("set site FOLDER", "Has a folder stand for every host of the web", |p, a| {
        let folder = p.folder.join(a.text(0));
        if !folder.is_dir() {
            return Err(Error::file(&folder, "it is no folder"));
        }
        p.phone.set_gateway(Gateway::new(Folder::new(folder)).compiler(p.phone.compiler.clone()));
        Ok(())
    }),
];

impl Player<'_> {
    fn page(&self, file: &str) -> Result<PageFile> {
        PageFile::read(&self.folder.join(file), &self.phone.compiler)
    }
}
