//! Where the files are, and how one is selected.

use alloc::{borrow::Cow, vec::Vec};

use serde::{Deserialize, Serialize};
use stkit_api::files::SimViewError;
use stkit_api::host::Cursor;
use stkit_api::wire::object::{FileId, FilePath};

use super::defaults::{NAMES, NODES, USIM_AID};
use super::node::{Body, MF, Node, TELECOM, USIM};
use super::{Codes, File, Structure};
use crate::CardError;

const MAX_FILES: usize = 1024;
const MAX_DEPTH: usize = 8;
/// Of all files together.
const MAX_BYTES: usize = 4 << 20;

static NO_FILE: File = File::directory();

/// A file keeps its place for good. A card shares the default table until it writes to it.
pub(crate) struct Files {
    nodes: Cow<'static, [Node]>,
    pub codes: Codes,
}

/// A file, and where it is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileInfo {
    /// Its path, from the MF.
    pub path: FilePath,
    /// Its name in the standards, if the default card has it.
    pub name: Option<&'static str>,
    /// The file.
    pub file: File,
}

/// A file in a card image.
#[derive(Serialize, Deserialize)]
pub(crate) struct StoredFile {
    path: Vec<u16>,
    #[serde(flatten)]
    body: StoredBody,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredBody {
    File(File),
    AsIn(Vec<u16>),
}

/// The ways to name a file (TS 102 221 §8.4).
#[derive(Clone, Copy)]
pub(crate) enum Selector<'a> {
    Id(FileId),
    ChildDirectory(FileId),
    Parent,
    /// An AID, or the start of one.
    Application(&'a [u8]),
    Path {
        from_root: bool,
        steps: &'a [[u8; 2]],
    },
    Short(u8),
}

impl Default for Files {
    fn default() -> Self {
        Self { nodes: NODES.into(), codes: Codes::default() }
    }
}

impl Files {
    #[inline(always)]
    pub(super) fn node(&self, place: u16) -> &Node {
        &self.nodes[usize::from(place)]
    }

    /// The file at a place. `resolve` has seen to it that this is no link.
    #[inline(always)]
    pub(super) fn at(&self, place: u16) -> &File {
        match &self.node(place).body {
            Body::File(file) => file,
            Body::Link(_) => &NO_FILE,
        }
    }

    pub(crate) fn is_invalidated(&self, place: u16) -> bool {
        self.at(place).invalidated
    }

    pub(super) fn change(&mut self, place: u16, change: impl FnOnce(&mut File)) {
        if let Body::File(file) = &mut self.nodes.to_mut()[usize::from(place)].body {
            change(file);
        }
    }

    #[inline(always)]
    fn resolve(&self, place: u16) -> Option<u16> {
        match *self.node(place) {
            Node { id, body: Body::Link(directory), .. } => self.child_place(directory, id),
            _ => Some(place),
        }
    }

    #[inline(always)]
    fn child_place(&self, directory: u16, id: FileId) -> Option<u16> {
        let is_it = |node: &Node| node.id == id && node.parent == directory;
        // Files are asked for more often than the directories that come first in the table.
        let (fixed, rest) = self.nodes.split_at_checked(usize::from(USIM) + 1)?;
        match rest.iter().position(is_it) {
            Some(index) => Some(USIM + 1 + index as u16),
            None => fixed[1..].iter().position(is_it).map(|index| 1 + index as u16),
        }
    }

    #[inline(always)]
    fn child(&self, directory: u16, id: FileId) -> Option<u16> {
        self.resolve(self.child_place(directory, id)?)
    }

    pub(super) fn children(&self, directory: u16) -> impl Iterator<Item = u16> {
        let places = 1..self.nodes.len() as u16;
        places
            .filter(move |&place| self.node(place).parent == directory)
            .filter_map(|place| self.resolve(place))
    }

    #[inline(always)]
    fn enter(&self, directory: u16, place: u16) -> Cursor {
        match self.at(place).structure {
            Structure::Directory => Cursor { directory: place, file: None, record: 0 },
            // GSM 11.11 §8.1: a cyclic file starts at its newest record.
            other => Cursor {
                directory,
                file: Some(place),
                record: matches!(other, Structure::Cyclic(_)).into(),
            },
        }
    }

    #[inline(always)]
    pub(crate) fn select(
        &self,
        from: Cursor,
        selector: Selector<'_>,
    ) -> Result<Cursor, SimViewError> {
        if let Selector::Id(id) = selector
            && let Some(place) = self.child(from.directory, id)
        {
            return Ok(self.enter(from.directory, place));
        }
        self.select_elsewhere(from, selector)
    }

    fn select_elsewhere(
        &self,
        from: Cursor,
        selector: Selector<'_>,
    ) -> Result<Cursor, SimViewError> {
        let (here, above) = (from.directory, self.node(from.directory).parent);
        let is_directory = |&place: &u16| self.at(place).is_directory();
        let place = match selector {
            Selector::Id(FileId::MF) => Some(MF),
            Selector::Id(FileId::ADF_USIM) => Some(USIM),
            // GSM 11.11 §6.5.
            Selector::Id(id) => {
                self.child(above, id)
                    .filter(is_directory)
                    .or((self.node(above).id == id).then_some(above))
            }
            Selector::ChildDirectory(id) => self.child(here, id).filter(is_directory),
            Selector::Parent => (here != MF).then_some(above),
            Selector::Application(aid) => USIM_AID.starts_with(aid).then_some(USIM),
            Selector::Path { from_root, steps } => {
                let steps = steps.iter().map(|&step| FileId(u16::from_be_bytes(step)));
                return self
                    .walk(if from_root { MF } else { here }, steps)
                    .ok_or(SimViewError::FileNotFound);
            }
            Selector::Short(id) => {
                match self.children(here).find(|&place| self.at(place).short_id == Some(id)) {
                    // TS 102 221 §8.4.3: the current file keeps its record pointer.
                    place @ Some(_) if place == from.file => return Ok(from),
                    place => place,
                }
            }
        };
        place.map(|place| self.enter(here, place)).ok_or(SimViewError::FileNotFound)
    }

    fn walk(&self, directory: u16, steps: impl IntoIterator<Item = FileId>) -> Option<Cursor> {
        steps.into_iter().try_fold(self.enter(directory, directory), |at, step| {
            Some(
                self.enter(
                    at.directory,
                    self.child(at.directory, step).filter(|_| at.file.is_none())?,
                ),
            )
        })
    }

    fn place_of(&self, path: &[FileId]) -> Option<u16> {
        let at = self.walk(MF, below_root(path).iter().copied())?;
        Some(at.file.unwrap_or(at.directory))
    }

    pub(crate) fn get(&self, path: &[FileId]) -> Option<&File> {
        self.place_of(path).map(|place| self.at(place))
    }

    /// EF_SMS, if that is the current file.
    pub(crate) fn short_messages(&self, at: Cursor) -> Option<&File> {
        at.file
            .filter(|&place| Some(place) == self.child(TELECOM, FileId::EF_SMS))
            .map(|place| self.at(place))
    }

    /// Adds a file, or replaces one.
    pub(crate) fn put(&mut self, path: &[FileId], file: File) -> Result<(), CardError> {
        let refuse = |problem| CardError::File { path: FilePath(path.into()), problem };
        file.check().map_err(refuse)?;
        let old = self.place_of(path);
        let others = (0..self.nodes.len() as u16).filter(|&place| Some(place) != old);
        if others.map(|place| self.at(place).content.len()).sum::<usize>() + file.content.len()
            > MAX_BYTES
        {
            return Err(refuse("the files of a card have 4 MiB at most"));
        }
        match old {
            Some(place) if self.at(place).is_directory() != file.is_directory() => {
                return Err(refuse("a file and a directory cannot replace each other"));
            }
            Some(place) => self.change(place, |old| *old = file),
            None => self.add(path, Body::File(file)).map_err(refuse)?,
        }
        Ok(())
    }

    fn add(&mut self, path: &[FileId], body: Body) -> Result<(), &'static str> {
        let (&id, above) = below_root(path).split_last().ok_or("it is there already")?;
        let parent = self.place_of(above).filter(|&place| self.at(place).is_directory());
        let parent = parent.ok_or("its directory does not exist")?;
        // GSM 11.11 §6.2.
        if [FileId::MF, FileId::ADF_USIM, FileId(0xFFFF)].contains(&id)
            || above.contains(&id)
            || self.child(parent, id).is_some()
        {
            return Err("its identifier is reserved, in use, or that of a directory above it");
        }
        if self.nodes.len() == MAX_FILES || above.len() == MAX_DEPTH {
            return Err("a card has 1,024 files at most, 8 deep");
        }
        self.nodes.to_mut().push(Node { parent, id, body });
        Ok(())
    }

    fn path_of(&self, place: u16) -> Vec<FileId> {
        let upward = core::iter::successors(Some(place), |&place| {
            (place != MF).then(|| self.node(place).parent)
        });
        let mut path: Vec<_> = upward.map(|place| self.node(place).id).collect();
        path.reverse();
        path
    }

    /// Every file, in the order of their paths.
    pub(crate) fn describe(&self) -> Vec<FileInfo> {
        let info = |(node, place): (&Node, u16)| {
            let default =
                NODES.iter().position(|known| (known.parent, known.id) == (node.parent, node.id));
            let file = self.at(self.resolve(place)?).clone();
            Some(FileInfo {
                path: FilePath(self.path_of(place)),
                name: default.map(|index| NAMES[index]),
                file,
            })
        };
        let mut all: Vec<_> = self.nodes.iter().zip(0..).filter_map(info).collect();
        all.sort_by(|a, b| a.path.0.cmp(&b.path.0));
        all
    }

    pub(crate) fn store(&self) -> Vec<StoredFile> {
        let path = |place| self.path_of(place).into_iter().map(|id| id.0).collect();
        let stored = self.nodes.iter().zip(0..).map(|(node, place)| StoredFile {
            path: path(place),
            body: match &node.body {
                Body::File(file) => StoredBody::File(file.clone()),
                Body::Link(directory) => StoredBody::AsIn(path(*directory)),
            },
        });
        stored.collect()
    }

    /// All files, or none while they are still the default ones.
    pub(crate) fn written(&self) -> impl Iterator<Item = &File> {
        let nodes = if let Cow::Owned(nodes) = &self.nodes { &nodes[..] } else { &[] };
        nodes.iter().filter_map(|node| match &node.body {
            Body::File(file) => Some(file),
            Body::Link(_) => None,
        })
    }

    /// Each file comes back to the place that it had.
    pub(crate) fn restore(stored: Vec<StoredFile>, codes: Codes) -> Result<Self, CardError> {
        let mut files = Self { nodes: NODES[..=USIM.into()].into(), codes };
        let ids = |path: Vec<u16>| path.into_iter().map(FileId).collect::<Vec<_>>();
        for StoredFile { path, body } in stored {
            match body {
                StoredBody::File(file) => files.put(&ids(path), file)?,
                StoredBody::AsIn(directory) => {
                    let path = ids(path);
                    let linked = files.link(&path, &ids(directory));
                    linked.map_err(|problem| CardError::File { path: FilePath(path), problem })?;
                }
            }
        }
        Ok(files)
    }

    fn link(&mut self, path: &[FileId], directory: &[FileId]) -> Result<(), &'static str> {
        // A link passes for a directory here, so none leads to another.
        let has_file = |&directory: &u16| {
            let target = path.last().and_then(|&id| self.child_place(directory, id));
            target.is_some_and(|place| !self.at(place).is_directory())
        };
        let directory =
            self.place_of(directory).filter(has_file).ok_or("it is linked to no file")?;
        self.add(path, Body::Link(directory))
    }
}

/// A path may start with the MF, or not.
fn below_root(path: &[FileId]) -> &[FileId] {
    path.strip_prefix(&[FileId::MF]).unwrap_or(path)
}
