//! What an issuer puts on a card besides applets: files, codes and keys. No access condition applies.

use alloc::vec::Vec;

use stkit_api::wire::object::FileId;
use stkit_api::wire::secured::Keys;

use super::Card;
use crate::files::{Code, File, FileInfo};
use crate::{CardError, KeySetInfo};

impl Card {
    /// Every file, in the order of their paths.
    pub fn files(&self) -> Vec<FileInfo> {
        self.runtime.files.borrow().describe()
    }

    /// A copy of the file at this path from the MF, which may be left out.
    pub fn file(&self, path: &[FileId]) -> Option<File> {
        self.runtime.files.borrow().get(path).cloned()
    }

    /// Adds a file to a directory that exists, or replaces one.
    ///
    /// ```
    /// use stkit_api::wire::object::FileId;
    /// use stkit_framework::{Card, files::File};
    ///
    /// let mut card = Card::new();
    /// card.put_file(&[FileId(0x2F10)], File::transparent(*b"Hi"))?;
    /// card.transmit(&[0x00, 0xA4, 0x00, 0x0C, 0x02, 0x2F, 0x10]);
    /// assert_eq!(card.transmit(&[0x00, 0xB0, 0x00, 0x00, 0x02]).data, b"Hi");
    /// # Ok::<(), stkit_framework::CardError>(())
    /// ```
    pub fn put_file(&mut self, path: &[FileId], file: File) -> Result<(), CardError> {
        self.runtime.files.borrow_mut().put(path, file)?;
        self.runtime.read_menu_title();
        self.save()
    }

    /// Sets a secret code, with all its attempts.
    pub fn set_code(&mut self, code: Code, digits: &str) -> Result<(), CardError> {
        self.runtime.files.borrow_mut().codes.set(code, digits)?;
        self.save()
    }

    /// How often a code may still be presented wrongly.
    pub fn attempts_left(&self, code: Code) -> u8 {
        self.runtime.files.borrow().codes.attempts_left(code)
    }

    /// Whether the terminal has to present CHV1.
    pub fn is_chv1_enabled(&self) -> bool {
        self.runtime.files.borrow().codes.is_chv1_enabled
    }

    /// Says whether the terminal has to present CHV1.
    pub fn set_chv1_enabled(&mut self, enabled: bool) -> Result<(), CardError> {
        self.runtime.files.borrow_mut().codes.is_chv1_enabled = enabled;
        self.save()
    }

    /// The key sets for secured packets, with their counters.
    pub fn key_sets(&self) -> Vec<KeySetInfo> {
        self.runtime.key_sets.borrow().all().to_vec()
    }

    /// Adds key set 1 to 15, or replaces it. Its counters start at zero.
    pub fn put_key_set(&mut self, number: u8, keys: Keys) -> Result<(), CardError> {
        self.runtime.key_sets.borrow_mut().put(number, keys)?;
        self.save()
    }
}
