use std::io::Read;
use std::path::PathBuf;

use stkit_gateway::{MAX_DECK, Request, Response, Url, Web};

/// A folder that stands for every host. A URL's path names a file in it, and a folder means its
/// `index.wml`. Queries and forms are ignored.
#[derive(Clone, Debug)]
pub struct Folder(PathBuf);

impl Folder {
    /// Serves the files below this folder, and no others.
    pub fn new(root: impl Into<PathBuf>) -> Self {
        Self(root.into())
    }

    fn read(&self, url: &Url) -> Option<Vec<u8>> {
        let root = self.0.canonicalize().ok()?;
        let path = Url::from_directory_path(&root)
            .ok()?
            .join(&format!(".{}", url.path()))
            .ok()?
            .to_file_path()
            .ok()?;
        let path = if path.is_dir() { path.join("index.wml") } else { path };
        let path =
            path.canonicalize().ok().filter(|path| path.starts_with(&root) && path.is_file())?;
        let mut body = Vec::new();
        std::fs::File::open(path)
            .and_then(|file| file.take(MAX_DECK as u64 + 1).read_to_end(&mut body))
            .ok()
            .map(|_| body)
    }
}

impl Web for Folder {
    fn fetch(&self, request: &Request) -> Result<Response, String> {
        Ok(self.read(&request.url).map_or(Response::new(404, ""), |body| Response::new(200, body)))
    }
}
