//! A card's profile in TOML: what its issuer makes different from the default card.

mod interpreter;

use std::path::{Path, PathBuf};

use serde::Deserialize;
use stkit_api::wire::object::{Digits, FileId, Imsi};
use stkit_api::wire::secured::Keys;
use stkit_api::wire::{Value, parse_hex};
use stkit_framework::Card;
use stkit_framework::files::{Code, Condition, File, Structure};
use toml::Spanned;

use crate::scenario::Argument;
use crate::{Error, Result, input, paths};

/// The parser can take several hundred times a file's size in memory.
const MAX_PROFILE: usize = 512 << 10;

type Text = Spanned<String>;

pub(super) struct Profile {
    path: PathBuf,
    source: String,
    content: Content,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Content {
    iccid: Option<Text>,
    imsi: Option<Text>,
    codes: Codes,
    key_sets: Vec<Spanned<KeySet>>,
    files: Vec<FileEntry>,
    interpreter: interpreter::Section,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct Codes {
    chv1: Option<Text>,
    chv1_enabled: Option<bool>,
    chv2: Option<Text>,
    puk1: Option<Text>,
    puk2: Option<Text>,
    adm: Option<Text>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct KeySet {
    number: u8,
    algorithm: Text,
    kic: Text,
    kid: Text,
}

/// What it leaves out stays as it is in the default card's file of that path, if there is one.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct FileEntry {
    path: Text,
    structure: Option<Kind>,
    /// Of a transparent file, or of each record.
    length: Option<u16>,
    count: Option<u8>,
    content: Option<Text>,
    records: Option<Vec<Text>>,
    read: Option<Condition>,
    update: Option<Condition>,
    increase: Option<Condition>,
    invalidate: Option<Condition>,
    short_id: Option<u8>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Directory,
    Transparent,
    Linear,
    Cyclic,
}

impl Profile {
    pub(super) fn read(path: &Path) -> Result<Self> {
        let source = input::read(path, MAX_PROFILE)?;
        // It would give the public test keys to somebody who meant to replace them.
        if source.lines().map(str::trim).all(|line| line.is_empty() || line.starts_with('#')) {
            return Err(Error::file(path, "the profile sets nothing")
                .help("leave out --profile for the default card"));
        }
        let content = toml::from_str(&source).map_err(|error| {
            Error::input(error.message().trim()).in_file(
                path,
                &source,
                error.span().unwrap_or_default(),
            )
        })?;
        Ok(Self { path: path.into(), source, content })
    }

    /// Uses a value, and points at it if that fails.
    fn with<V, T>(&self, value: &Spanned<V>, apply: impl FnOnce(&V) -> Result<T>) -> Result<T> {
        apply(value.get_ref())
            .map_err(|error| error.of_input().in_file(&self.path, &self.source, value.span()))
    }

    fn hex(&self, hex: &Text) -> Result<Vec<u8>> {
        self.with(hex, |hex| Ok(parse_hex(hex)?))
    }

    pub(super) fn personalise(&self, card: &mut Card) -> Result<()> {
        let Content { iccid, imsi, codes, key_sets, files, .. } = &self.content;
        if let Some(iccid) = iccid {
            self.with(iccid, |digits| set_content(card, &[FileId::EF_ICCID], code_iccid(digits)?))?;
        }
        if let Some(imsi) = imsi {
            self.with(imsi, |digits| {
                set_content(
                    card,
                    &[FileId::DF_GSM, FileId::EF_IMSI],
                    Imsi(digits.clone()).to_bytes()?,
                )
            })?;
        }
        let Codes { chv1, chv1_enabled, chv2, puk1, puk2, adm } = codes;
        for (code, digits) in [
            (Code::Chv1, chv1),
            (Code::Chv2, chv2),
            (Code::Unblock1, puk1),
            (Code::Unblock2, puk2),
            (Code::Adm, adm),
        ] {
            digits.iter().try_for_each(|digits| {
                self.with(digits, |digits| Ok(card.set_code(code, digits)?))
            })?;
        }
        chv1_enabled.map_or(Ok(()), |enabled| card.set_chv1_enabled(enabled))?;
        for key_set in key_sets {
            let KeySet { number, algorithm, kic, kid } = key_set.get_ref();
            let (algorithm, kic, kid) = (
                self.with(algorithm, |name| Argument::parse(name))?,
                self.hex(kic)?,
                self.hex(kid)?,
            );
            self.with(key_set, |_| {
                Ok(card.put_key_set(*number, Keys::new(algorithm, &kic, &kid)?)?)
            })?;
        }
        files.iter().try_for_each(|entry| {
            let given = entry.content.iter().chain(entry.records.iter().flatten());
            let given = given.map(|hex| self.hex(hex)).collect::<Result<_>>()?;
            self.with(&entry.path, |path| {
                let path = paths::parse(path, card)?;
                Ok(card.put_file(&path, entry.applied_to(card.file(&path), given)?)?)
            })
        })
    }
}

impl FileEntry {
    /// `given` is the content, or the records. What is too short is filled with `FF`.
    fn applied_to(&self, old: Option<File>, given: Vec<Vec<u8>>) -> Result<File> {
        let kind = self.structure.unwrap_or(match old.as_ref().map(|old| old.structure) {
            Some(Structure::Directory) => Kind::Directory,
            Some(Structure::Linear(_)) => Kind::Linear,
            Some(Structure::Cyclic(_)) => Kind::Cyclic,
            None if self.records.is_some() => Kind::Linear,
            _ => Kind::Transparent,
        });
        let has_records = matches!(kind, Kind::Linear | Kind::Cyclic);
        if has_records && self.content.is_some()
            || !has_records && (self.records.is_some() || self.count.is_some())
        {
            return Err(Error::input(
                "a transparent file has `content`; a linear or cyclic one has `records` and `count`",
            ));
        }
        let mut records: Vec<_> = old.iter().flat_map(File::records).map(<[u8]>::to_vec).collect();
        let longest = given.iter().chain(&records).map(Vec::len).max().unwrap_or(0);
        let len = self.length.map_or(longest, usize::from);
        let count = self.count.map_or(given.len().max(records.len()).max(1), usize::from);
        if given.len() > count || given.iter().any(|record| record.len() > len) {
            return Err(Error::input(
                "the file has more content than its `length` and `count` allow",
            ));
        }
        records.splice(..given.len().min(records.len()), given);
        records.resize(count, Vec::new());
        records.iter_mut().for_each(|record| record.resize(len, 0xFF));

        let record_len =
            || u8::try_from(len).map_err(|_| Error::input("a record has 255 bytes at most"));
        let new = match kind {
            Kind::Directory if len > 0 => return Err(Error::input("a directory has no content")),
            Kind::Directory => File::directory(),
            Kind::Transparent => File::transparent(records.concat()),
            Kind::Linear => File::linear(record_len()?, records.concat()),
            Kind::Cyclic => File::cyclic(record_len()?, records.concat()),
        };
        let mut file = old.unwrap_or_else(|| new.clone());
        (file.structure, file.content) = (new.structure, new.content);
        file.read = self.read.unwrap_or(file.read);
        file.update = self.update.unwrap_or(file.update);
        file.increase = self.increase.unwrap_or(file.increase);
        file.invalidate = self.invalidate.unwrap_or(file.invalidate);
        file.short_id = self.short_id.or(file.short_id);
        Ok(file)
    }
}

/// GSM 11.11 §10.1.1.
fn code_iccid(digits: &str) -> Result<Vec<u8>> {
    if !(18..=20).contains(&digits.len()) || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
        return Err(Error::input("an ICCID has 18 to 20 digits"));
    }
    let mut bytes = Digits::from(digits).to_bytes()?;
    bytes.resize(10, 0xFF);
    Ok(bytes)
}

fn set_content(card: &mut Card, path: &[FileId], content: Vec<u8>) -> Result<()> {
    let mut file = card.file(path).unwrap_or_else(|| File::transparent([]));
    file.content = content.into();
    Ok(card.put_file(path, file)?)
}
