//! Where a new crate gets stkit from, since no registry has it.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::{Error, Result};

const VERSION: &str = env!("CARGO_PKG_VERSION");

#[derive(Debug, PartialEq)]
pub(super) enum Source {
    Git {
        url: String,
        rev: Option<String>,
    },
    /// The top of a checkout.
    Checkout(PathBuf),
    /// A folder into which the crates of `cargo package` are unpacked.
    Packages(PathBuf),
}

impl Source {
    /// The source that this program was built from.
    pub(super) fn own() -> Result<Self> {
        let built_in = Path::new(env!("CARGO_MANIFEST_DIR"));
        let installed = std::env::current_exe().ok().and_then(|program| {
            let record =
                std::fs::read_to_string(program.parent()?.with_file_name(".crates.toml")).ok()?;
            Self::of_installation(&record).filter(|_| program.file_stem() == Some("stkit".as_ref()))
        });
        installed.or_else(|| Self::around(built_in)).ok_or_else(|| {
            Error::file(built_in, "this program was built from there, and the source has gone")
                .help("say where stkit is with --from PATH or --from GIT-URL")
        })
    }

    /// Cargo's own checkout may be cleaned away, but its record of what it installed has the URL.
    fn of_installation(record: &str) -> Option<Self> {
        let (_, rest) = record.split_once(&format!("\"stkit {VERSION} (git+"))?;
        let (url, rev) = rest.split_once(")\"")?.0.rsplit_once('#')?;
        Some(Self::Git { url: url.split('?').next()?.into(), rev: Some(rev.into()) })
    }

    pub(super) fn given(from: &str) -> Result<Self> {
        if let Ok(path) = Path::new(from).canonicalize() {
            return Self::around(&path).ok_or_else(|| {
                Error::file(from.as_ref(), "it holds no source of stkit")
                    .help("name a checkout of stkit, or its git URL")
            });
        }
        match from.split_once(':') {
            Some((_, rest)) if rest.starts_with("//") => {
                Ok(Self::Git { url: from.into(), rev: None })
            }
            // Cargo does not take git's short form.
            Some((host, path)) if host.contains('@') => {
                Ok(Self::Git { url: format!("ssh://{host}/{path}"), rev: None })
            }
            _ => Err(Error::file(from.as_ref(), "it is neither a folder nor a git URL")),
        }
    }

    /// The source in this folder, or the one that it is the crate `stkit` of.
    fn around(folder: &Path) -> Option<Self> {
        let sources = folder
            .ancestors()
            .take(3)
            .flat_map(|top| [Self::Checkout(top.into()), Self::Packages(top.into())]);
        let has_both = |source: &Self| {
            source
                .folders()
                .is_some_and(|both| both.iter().all(|folder| folder.join("Cargo.toml").is_file()))
        };
        sources.into_iter().find(has_both)
    }

    /// Those of `stkit-api` and `stkit`.
    fn folders(&self) -> Option<[PathBuf; 2]> {
        match self {
            Self::Git { .. } => None,
            Self::Checkout(top) => {
                Some([top.join("toolkit-api"), top.join("simulator").join("stkit")])
            }
            Self::Packages(top) => {
                Some(["stkit-api", "stkit"].map(|name| top.join(format!("{name}-{VERSION}"))))
            }
        }
    }

    /// Puts the dependencies into the template of a manifest.
    pub(super) fn fill_in(&self, manifest: &str) -> String {
        let [api, stkit] = match self {
            Self::Git { url, rev } => {
                let rev = rev.iter().map(|rev| format!(", rev = {}", quoted(rev)));
                [(); 2]
                    .map(|()| format!("git = {}{}", quoted(url), rev.clone().collect::<String>()))
            }
            _ => self.folders().unwrap_or_default().map(|folder| path_key(&folder)),
        };
        manifest.replace("STKIT_SOURCE", &stkit).replacen("API_SOURCE", &api, 1) + &self.patches()
    }

    /// Packaged crates ask the registry for each other.
    fn patches(&self) -> String {
        let Self::Packages(top) = self else { return String::new() };
        let patch = |folder: PathBuf| {
            let name = folder.file_name()?.to_str()?.strip_suffix(VERSION)?.strip_suffix('-')?;
            let is_needed = name.starts_with("stkit-") && name != "stkit-conformance";
            is_needed.then(|| format!("{} = {{ {} }}\n", quoted(name), path_key(&folder)))
        };
        let folders = top.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        let mut patches: Vec<_> = folders.filter_map(patch).collect();
        patches.sort();
        format!("\n[patch.crates-io]\n{}", patches.concat())
    }
}

fn path_key(folder: &Path) -> String {
    format!("path = {}", quoted(&folder.to_string_lossy()))
}

/// Every string of JSON is one of TOML too, but for the character DEL.
fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string().replace('\x7F', "\\u007F")
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Git { url, .. } => f.write_str(url),
            Self::Checkout(top) | Self::Packages(top) => top.display().fmt(f),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_installation_from_git_gives_its_url_and_commit() {
        let record = |source| format!("[v1]\n\"stkit {VERSION} ({source})\" = [\"stkit\"]\n");
        assert_eq!(
            Source::of_installation(&record("git+https://example.com/stkit?branch=main#0123abc")),
            Some(Source::Git {
                url: "https://example.com/stkit".into(),
                rev: Some("0123abc".into())
            })
        );
        assert_eq!(Source::of_installation(&record("path+file:///stkit")), None);
    }
}
