//! Card images on disk: one process at a time, and never half written.

use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use atomic_write_file::AtomicWriteFile;
use stkit_api::AnyApplet;
use stkit_framework::{Card, ImageError, MAX_IMAGE_LEN};

use crate::{Error, Result, input};

/// The right to an image, for as long as this lives.
pub(super) struct ImageFile {
    /// As the user wrote it.
    name: PathBuf,
    /// With its links followed, so that all its names share a lock and a write keeps the links.
    path: PathBuf,
    lock: Option<Lock>,
}

/// A lock on a file beside the image. The image's own inode is replaced by each write.
struct Lock {
    path: PathBuf,
    _file: File,
}

impl Lock {
    /// `None` if another process has it.
    fn take(path: PathBuf) -> io::Result<Option<Self>> {
        loop {
            let file = File::options().write(true).create(true).truncate(false).open(&path)?;
            match file.try_lock() {
                Err(TryLockError::WouldBlock) => return Ok(None),
                Err(TryLockError::Error(error)) => return Err(error),
                // Else its last holder removed it between our opening and our locking.
                Ok(()) if is_at(&file, &path) => return Ok(Some(Self { path, _file: file })),
                Ok(()) => {}
            }
        }
    }
}

#[cfg(unix)]
fn is_at(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let inode = |metadata: io::Result<fs::Metadata>| metadata.ok().map(|metadata| metadata.ino());
    inode(file.metadata()) == inode(fs::metadata(path))
}

#[cfg(not(unix))]
fn is_at(_: &File, path: &Path) -> bool {
    path.exists()
}

impl Drop for Lock {
    fn drop(&mut self) {
        // One that stays behind, as after a kill, is in nobody's way.
        fs::remove_file(&self.path).ok();
    }
}

impl ImageFile {
    pub(super) fn lock(name: &Path) -> Result<Self> {
        let path = name.canonicalize().unwrap_or_else(|_| name.into());
        if path.exists() && !path.is_file() {
            return Err(Error::file(name, "it is no regular file, and so no card image"));
        }
        let mut sidecar = path.clone().into_os_string();
        sidecar.push(".lock");
        let lock = match Lock::take(sidecar.into()) {
            Ok(None) => return Err(Error::file(name, "another process is using this card image")),
            Ok(lock) => lock,
            // Where we cannot write a lock we cannot replace the image either, but may read it.
            Err(error) if is_read_only(&error) && path.exists() => None,
            Err(error) => return Err(Error::file(name, error)),
        };
        Ok(Self { name: name.into(), path, lock })
    }

    pub(super) fn exists(&self) -> bool {
        self.path.exists()
    }

    pub(super) fn read(&self, applets: &[AnyApplet]) -> Result<Card> {
        let image = input::read_bytes(&self.name, MAX_IMAGE_LEN)?;
        Card::from_image(&image, applets).map_err(|error| Error::file(&self.name, error))
    }

    /// Writes the card now.
    pub(super) fn save(&self, card: &Card) -> Result<()> {
        self.write(&card.to_image()?).map_err(|error| Error::file(&self.name, error))
    }

    /// Has the card write itself from now on, and hold the lock.
    pub(super) fn attach(self, card: &mut Card) -> Result<()> {
        Ok(card.save_with(move |image| {
            self.write(image).map_err(|error| format!("{}: {error}", self.name.display()))
        })?)
    }

    /// The new file and its name are both on disk when this returns.
    fn write(&self, image: &[u8]) -> io::Result<()> {
        if self.lock.is_none() {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        let mut options = AtomicWriteFile::options();
        #[cfg(unix)]
        {
            use atomic_write_file::unix::OpenOptionsExt as _;
            use std::os::unix::fs::OpenOptionsExt as _;
            // It holds keys.
            options.preserve_mode(false).mode(0o600);
        }
        let mut file = options.open(&self.path)?;
        file.write_all(image)?;
        file.commit()
    }
}

/// Keeps a capture or a report from being written over an image.
pub(super) fn check_is_no_image(output: &Path) -> Result<()> {
    let mut start = Vec::new();
    // Reading from a pipe would wait.
    if output.is_file() {
        File::open(output).and_then(|file| file.take(16).read_to_end(&mut start)).ok();
    }
    match Card::from_image(&start, &[]) {
        Err(ImageError::NotAnImage) => Ok(()),
        _ => Err(Error::file(output, "it is a card image, and would be overwritten")),
    }
}

fn is_read_only(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::PermissionDenied | io::ErrorKind::ReadOnlyFilesystem)
}
