//! What an applet is given when it is installed (TS 23.048 annex A.1.4.2.1, TS 102 226 §8.2.1.3.2).

use alloc::vec::Vec;

use serde::{Deserialize, Serialize};

use crate::wire::Value;
pub use crate::wire::identifiers::{Aid, ParameterError, Tar};
use crate::wire::object::ItemId;

/// Which of the card's files an applet may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum AccessDomain {
    /// All that anybody may.
    Full,
    /// None.
    None,
    /// Those under the access conditions in this map: bit 0 for "always", bits 1 and 2 for the
    /// CHVs, and bits 4 to 14 for the ADM levels.
    Conditions(u16),
}

/// A place in the card's menu, reserved for an entry.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct MenuSlot {
    /// Its position among all the entries on the card, from 1. Zero puts it last.
    pub position: u8,
    /// Its item identifier, `01` to `7F`. Zero lets the card choose one from `80` up.
    pub id: ItemId,
}

/// What an applet is given when it is installed. The default suits a first applet.
///
/// ```
/// # use stkit_api::install::{InstallParameters, Tar};
/// let typed = InstallParameters::default().timers(2).tar(Tar([0xB2, 0x00, 0x10]));
/// let bytes = [0xCA, 14, 1, 0, 0xFF, 2, 16, 1, 0, 0, 1, 0, 3, 0xB2, 0x00, 0x10];
/// let coded = InstallParameters::default().with_bytes(&bytes)?;
/// assert_eq!((coded.timers, &coded.tars), (typed.timers, &typed.tars));
/// # Ok::<(), stkit_api::install::ParameterError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct InstallParameters {
    /// The AID; by default, [one made from the applet's name](Aid::of_name).
    pub aid: Option<Aid>,
    /// The files that it may use; by default, all.
    pub access: AccessDomain,
    /// Applets on one event run from the lowest number up; by default, `80`.
    pub priority: u8,
    /// How many timers it may hold, up to 8; by default, one.
    pub timers: u8,
    /// How many channels it may hold, up to 7; by default, one.
    pub channels: u8,
    /// How many service identifiers it may hold, up to 8; by default, one.
    pub services: u8,
    /// The most bytes in the text of a menu entry; by default, 32.
    pub menu_text_len: u8,
    /// Its places in the menu; by default, one at the end.
    pub menu: Vec<MenuSlot>,
    /// The least that the first SPI byte of a secured packet has to ask for; by default, nothing.
    pub minimum_security: u8,
    /// Its addresses for secured packets; by default, [the one in its AID](Aid::tar), if any.
    pub tars: Vec<Tar>,
    /// The numbers of the card's key sets that secure those TARs; by default, none.
    pub key_sets: Vec<u8>,
    /// Those that it may [decipher](crate::Context::decipher) with, which secure no TAR; by default, none.
    pub cipher_key_sets: Vec<u8>,
    /// Data of the applet's own, which it reads with [`install_data`](crate::Context::install_data).
    pub data: Vec<u8>,
    /// Whether it is triggered straight away, as by default, or only once it is made selectable.
    pub selectable: bool,
}

impl Default for InstallParameters {
    fn default() -> Self {
        Self {
            aid: None,
            access: AccessDomain::Full,
            priority: 0x80,
            timers: 1,
            channels: 1,
            services: 1,
            menu_text_len: 32,
            menu: alloc::vec![MenuSlot::default()],
            minimum_security: 0,
            tars: Vec::new(),
            key_sets: Vec::new(),
            cipher_key_sets: Vec::new(),
            data: Vec::new(),
            selectable: true,
        }
    }
}

macro_rules! setters {
    ($($field:ident: $type:ty),*) => {$(
        #[doc = concat!("Sets [`", stringify!($field), "`](#structfield.", stringify!($field), ").")]
        #[must_use]
        pub fn $field(self, $field: $type) -> Self {
            Self { $field: $field.into(), ..self }
        }
    )*};
}

impl InstallParameters {
    setters! {
        aid: Aid, access: AccessDomain, priority: u8, timers: u8, channels: u8, services: u8,
        menu_text_len: u8, menu: impl Into<Vec<MenuSlot>>, minimum_security: u8,
        data: impl Into<Vec<u8>>, selectable: bool
    }

    /// Reserves this many places at the end of the menu.
    #[must_use]
    pub fn menu_entries(self, count: u8) -> Self {
        self.menu(alloc::vec![MenuSlot::default(); count.into()])
    }

    /// Adds a TAR.
    #[must_use]
    pub fn tar(mut self, tar: Tar) -> Self {
        self.tars.push(tar);
        self
    }

    /// Grants one of the card's key sets for the applet's TARs.
    #[must_use]
    pub fn key_set(mut self, number: u8) -> Self {
        self.key_sets.push(number);
        self
    }

    /// Grants one of the card's key sets for deciphering.
    #[must_use]
    pub fn cipher_key_set(mut self, number: u8) -> Self {
        self.cipher_key_sets.push(number);
        self
    }

    /// Takes the parameters of an INSTALL command, and keeps those that it does not speak of.
    ///
    /// It reads the toolkit parameters under tag `CA`, alone or inside `EF`; those of TS 102 226
    /// under tag `80`, alone or inside `EA`; and the applet's own data under `C9`.
    pub fn with_bytes(mut self, bytes: &[u8]) -> Result<Self, ParameterError> {
        if self.read_tagged(Fields(bytes), true)? {
            Ok(self)
        } else {
            Err(ParameterError {
                field: "install parameters",
                problem: "there is no tag CA, 80 or C9",
            })
        }
    }

    /// Returns whether it found anything that it knows.
    fn read_tagged(
        &mut self,
        mut list: Fields<'_>,
        outermost: bool,
    ) -> Result<bool, ParameterError> {
        let mut found = false;
        while let Some(tag) = u8::read(&mut list.0) {
            if list.0.first() == Some(&0x81) {
                list.byte("length")?;
            }
            let mut value = Fields(list.counted("install parameters")?);
            match tag {
                0xEF | 0xEA if outermost => {
                    found |= self.read_tagged(value, false)?;
                    continue;
                }
                0xC9 => self.data = value.0.to_vec(),
                0xCA => {
                    self.access = read_access(value.counted("access domain")?)?;
                    self.read_toolkit(&mut value)?;
                    self.services = 0;
                }
                0x80 => {
                    self.read_toolkit(&mut value)?;
                    self.services = u8::read(&mut value.0).unwrap_or(0);
                }
                _ => continue,
            }
            found = true;
        }
        Ok(found)
    }

    fn read_toolkit(&mut self, fields: &mut Fields<'_>) -> Result<(), ParameterError> {
        self.priority = fields.byte("priority")?;
        self.timers = fields.byte("maximum number of timers")?;
        self.menu_text_len = fields.byte("maximum text length of a menu entry")?;
        let entries = usize::from(fields.byte("number of menu entries")?);
        let slots = fields.take(2 * entries, "menu entries")?.as_chunks().0.iter();
        self.menu = slots.map(|&[position, id]| MenuSlot { position, id: ItemId(id) }).collect();

        // INS-1: the rest came with later releases, and may be missing.
        self.channels = u8::read(&mut fields.0).unwrap_or(0);
        let field = "minimum security level";
        self.minimum_security = match *fields.counted_if_any(field)? {
            [] => 0,
            [0x01, spi] => spi,
            _ => {
                return Err(ParameterError {
                    field,
                    problem: "it has to be empty, or 01 and an SPI byte",
                });
            }
        };
        let field = "TARs";
        let uneven = ParameterError { field, problem: "their length is not a multiple of 3" };
        self.tars = Value::from_bytes(fields.counted_if_any(field)?).ok_or(uneven)?;
        Ok(())
    }
}

fn read_access(bytes: &[u8]) -> Result<AccessDomain, ParameterError> {
    match *bytes {
        [0x00] => Ok(AccessDomain::Full),
        [0xFF] => Ok(AccessDomain::None),
        [0x01, high, low] => Ok(AccessDomain::Conditions(u16::from_be_bytes([high, low]))),
        _ => Err(ParameterError {
            field: "access domain",
            problem: "it has to be 00, FF, or 01 and two bytes",
        }),
    }
}

/// Reads fields in order, and names the one that is cut short.
struct Fields<'a>(&'a [u8]);

impl<'a> Fields<'a> {
    fn take(&mut self, len: usize, field: &'static str) -> Result<&'a [u8], ParameterError> {
        self.0.split_off(..len).ok_or(ParameterError { field, problem: "the bytes end too early" })
    }

    fn byte(&mut self, field: &'static str) -> Result<u8, ParameterError> {
        Ok(self.take(1, field)?[0])
    }

    fn counted(&mut self, field: &'static str) -> Result<&'a [u8], ParameterError> {
        let len = self.byte(field)?;
        self.take(len.into(), field)
    }

    fn counted_if_any(&mut self, field: &'static str) -> Result<&'a [u8], ParameterError> {
        if self.0.is_empty() { Ok(&[]) } else { self.counted(field) }
    }
}
