//! `stkit new`: an author's own crate.

mod source;

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;

use super::{Exit, print};
use crate::text::printable;
use crate::{Error, Result};
use source::Source;

/// Each file of the crate, as it would be for the name `my-applet`.
const TEMPLATE: [(&str, &str); 5] = [
    ("Cargo.toml", include_str!("../../../template/Cargo.toml.in")),
    ("src/lib.rs", include_str!("../../../template/lib.rs")),
    ("src/main.rs", include_str!("../../../template/main.rs")),
    ("tests/applet.rs", include_str!("../../../template/applet.rs")),
    ("scenarios/greet.stk", include_str!("../../../template/greet.stk")),
];

/// Rust's keywords, the folders that Cargo builds into, and the crates that the template uses.
const RESERVED: &str = "abstract alloc as async await become box break build const continue core crate deps \
    do dyn else enum examples extern false final fn for gen if impl in incremental let loop macro match mod \
    move mut override priv proc_macro pub ref return self serde static std struct super test trait true try \
    type typeof unsafe unsized use virtual where while yield";

#[derive(Args)]
#[group(skip)]
pub(super) struct Options {
    /// The folder, which is made if it does not exist
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The name of the crate and its applet, if not the folder's
    #[arg(long)]
    name: Option<String>,
    /// Where the crate gets stkit from, if not from the source that this program was built from
    #[arg(long, value_name = "PATH|GIT-URL")]
    from: Option<String>,
}

pub(super) fn main(options: &Options) -> Result<Exit> {
    let folder = &options.folder;
    let name = options.name.clone().map_or_else(|| name_of(folder), Ok).and_then(Name::new)?;
    let source = options.from.as_deref().map_or_else(Source::own, Source::given)?;
    // All are checked first, so that a refusal leaves no half of a crate.
    if let Some(path) = TEMPLATE.iter().find_map(|(file, _)| obstacle(&folder.join(file))) {
        return Err(Error::file(&path, "it exists already")
            .help("nothing was written; choose another folder"));
    }
    for (file, text) in TEMPLATE {
        let text = name.fill_in(text);
        create(
            &folder.join(file),
            &if file == "Cargo.toml" { source.fill_in(&text) } else { text },
        )?;
    }
    if folder.join(".gitignore").symlink_metadata().is_err() {
        create(&folder.join(".gitignore"), "/target\n")?;
    }
    print(&printable(&format!(
        "made `{}` in {}, with stkit from {source}\n\nIn that folder:\n  \
         cargo test    runs its tests\n  cargo run     puts it in a phone\n",
        name.0,
        folder.display()
    )))?;
    Ok(Exit::Success)
}

/// The file if it exists, or what stands in the place of one of its folders.
fn obstacle(file: &Path) -> Option<PathBuf> {
    let nearest = file.ancestors().find(|path| path.symlink_metadata().is_ok())?;
    (nearest == file || !nearest.is_dir()).then(|| nearest.into())
}

fn create(path: &Path, text: &str) -> Result<()> {
    let made =
        path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| File::create_new(path));
    made.and_then(|mut file| file.write_all(text.as_bytes()))
        .map_err(|error| Error::file(path, error))
}

fn name_of(folder: &Path) -> Result<String> {
    let whole = folder.canonicalize().or_else(|_| std::path::absolute(folder));
    let whole = whole.map_err(|error| Error::file(folder, error))?;
    Ok(whole.file_name().unwrap_or_default().to_string_lossy().to_lowercase().replace(' ', "-"))
}

/// A name that suits a package, a program and an applet.
struct Name(String);

impl Name {
    fn new(name: String) -> Result<Self> {
        let is_allowed = |c: char| matches!(c, 'a'..='z' | '0'..='9' | '-' | '_');
        let library = name.replace('-', "_");
        let fault = if !name.starts_with(|c: char| c.is_ascii_lowercase())
            || !name.chars().all(is_allowed)
        {
            "a name starts with a small letter, and has only those, digits, `-` and `_`"
        } else if name.len() > 64 {
            "a name has 64 characters at most"
        } else if RESERVED.split(' ').any(|word| word == library)
            || library.split('_').next() == Some("stkit")
        {
            "Rust, Cargo or stkit uses that name"
        } else {
            return Ok(Self(name));
        };
        Err(Error::input(format_args!("a crate cannot be called `{name:.80}`: {fault}"))
            .help("give another with --name"))
    }

    fn fill_in(&self, template: &str) -> String {
        let words = self.0.split(['-', '_']).filter(|word| !word.is_empty());
        let mut type_name: String =
            words.map(|word| word[..1].to_uppercase() + &word[1..]).collect();
        // `State` and `Result` are taken, and so are the names of the prelude.
        let mut used =
            TEMPLATE.iter().flat_map(|(_, text)| text.split(|c: char| !c.is_alphanumeric()));
        let is_taken = matches!(&*type_name, "Err" | "Self") || used.any(|word| word == type_name);
        if is_taken && type_name != "MyApplet" {
            type_name += "Applet";
        }
        // A checkout on Windows may have changed the template's line endings.
        let template = template.replace("\r\n", "\n").replace("MyApplet", &type_name);
        let parts = template
            .split("my-applet")
            .map(|part| part.replace("my_applet", &self.0.replace('-', "_")));
        parts.collect::<Vec<_>>().join(&self.0)
    }
}
