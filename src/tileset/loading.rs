//! Opens a tileset, finds its contents' bytes, and keeps their states.

use std::path::Path;
use std::sync::{Arc, Mutex};

use super::id::{Address, ContentId};
use super::ledger::ContentState;
use super::tree::Tree;
use super::{State, Tileset, TilesetOptions};
use crate::base::folder::{Folder, RegularFile};
use crate::base::{Error, Location, Result, error, uri};

/// The bytes of a content, found but perhaps not yet read.
pub(crate) struct Located {
    uri: String,
    found: Found,
}

enum Found {
    Embedded(Vec<u8>),
    File(RegularFile),
}

impl Located {
    pub fn size(&self) -> usize {
        match &self.found {
            Found::Embedded(bytes) => bytes.len(),
            Found::File(file) => file.size(),
        }
    }

    /// Exactly [`Self::size`] bytes.
    pub fn read(self) -> Result<Vec<u8>> {
        match self.found {
            Found::Embedded(bytes) => Ok(bytes),
            Found::File(file) => file.read().map_err(|fault| about(fault, &self.uri)),
        }
    }
}

impl Tileset {
    /// Opens tileset JSON, which may be gzipped. It keeps nothing of `json`.
    ///
    /// `uri` is where the JSON came from. Contents' URIs resolve against it, and take on its query.
    pub fn parse(json: &[u8], uri: &str) -> Result<Self> {
        Self::parse_with(json, uri, &TilesetOptions::new())
    }

    /// [`parse`](Self::parse), with options.
    pub fn parse_with(json: &[u8], uri: &str, options: &TilesetOptions) -> Result<Self> {
        Self::new(json, uri, None, options).map_err(|fault| about(fault, uri))
    }

    /// Opens a local tileset, whose contents [`read`](Self::read) can then read. Their URIs are
    /// relative to this file's folder.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, &TilesetOptions::new())
    }

    /// [`open`](Self::open), with options.
    pub fn open_with(path: impl AsRef<Path>, options: &TilesetOptions) -> Result<Self> {
        let path = path.as_ref();
        let (json, _) = crate::format::read_file(path, options.max_memory)?;
        Folder::around(path, options.allow_outside_files)
            .and_then(|(folder, uri)| Self::new(&json, &uri, Some(folder), options))
            .map_err(|fault| about(fault, &path.to_string_lossy()))
    }

    fn new(
        json: &[u8],
        uri: &str,
        folder: Option<Folder>,
        options: &TilesetOptions,
    ) -> Result<Self> {
        let tree = Mutex::new(Tree::new(options.max_memory));
        let tileset = Self(Arc::new(State { tree, folder, options: options.clone() }));
        tileset.take_root(json, uri).map(|()| tileset)
    }

    /// Where to fetch a content: its URI, resolved and still percent-encoded.
    ///
    /// The file chooses it, so it may name any scheme and any host.
    pub fn uri(&self, id: ContentId) -> Result<String> {
        let tree = self.tree();
        tree.uri(tree.find_content(id)?)
    }

    /// The bytes of a content that is in a data URI or, after [`open`](Self::open), in a
    /// local file. It changes no state.
    ///
    /// # Errors
    /// `Unsupported` if the host must fetch it. `Io` if the file cannot be read, is not a regular
    /// file, or lies outside the root tileset's folder without the options' leave.
    pub fn read(&self, id: ContentId) -> Result<Vec<u8>> {
        self.locate(id)?.read()
    }

    /// The first half of [`read`](Self::read), for a caller that needs the size first.
    pub(crate) fn locate(&self, id: ContentId) -> Result<Located> {
        let uri = self.uri(id)?;
        let found = match &self.0.folder {
            _ if uri::is_data(&uri) => uri::decode_data(&uri).map(Found::Embedded),
            Some(folder) => {
                folder.locate(&uri).and_then(|path| RegularFile::open(&path)).map(Found::File)
            }
            None => Err(error!(
                Unsupported,
                "the tileset was not opened from a file, so the program must fetch this content"
            )),
        };
        Ok(Located { found: found.map_err(|fault| about(fault, &uri))?, uri })
    }

    /// Reports where a content stands. Any state may follow any other: `Unloaded` cancels a load,
    /// or has a failed one tried again. An external tileset that has joined the tree stays ready.
    pub fn set_state(&self, id: ContentId, state: ContentState) -> Result<()> {
        let mut tree = self.tree();
        let content = tree.find_content(id)?;
        let record = tree.enrol(content)?;
        let is_first = tree.record(content).is_some_and(|it| it.points.is_none() && it.wanted > 0);
        tree.ledger.set_state(record, state);
        let has_loaded = tree.record(content).is_some_and(|it| it.points.is_some());
        if is_first && has_loaded && tree.is_implicit(content) {
            tree.allowance.earn_by_load();
        }
        Ok(())
    }

    /// Marks as unloaded the ready content that no selector has needed for longest, for the caller
    /// to free. `None` once all such contents together have at most `keep_points` points.
    ///
    /// Call it until then, after the frame's last selection.
    pub fn evict(&self, keep_points: u64) -> Option<ContentId> {
        self.tree().ledger.evict(keep_points).map(Address::content_id)
    }
}

/// Names the file last, because a long message is cut.
pub(super) fn about(fault: Error, file: &str) -> Error {
    match Location(file).to_string() {
        file if file.is_empty() => fault,
        file => Error::new(fault.kind(), format_args!("{fault}: {file}")),
    }
}
