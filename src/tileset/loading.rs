//! Opens a tileset, finds its contents' bytes, and keeps their states.

use std::path::Path;
use std::sync::{Arc, Mutex};

use super::id::ContentId;
use super::ledger::ContentState;
use super::tree::Tree;
use super::warnings::naming;
use super::{State, Tileset, TilesetOptions};
use crate::base::folder::{Folder, RegularFile};
use crate::base::{Error, ErrorKind, Result, error, uri};

/// The bytes of a content, found but perhaps not yet read.
pub(crate) struct Located {
    uri: String,
    found: Found,
}

/// The same, whose faults do not name the file.
pub(crate) enum Found {
    Embedded(Vec<u8>),
    File(RegularFile),
}

impl Located {
    pub fn size(&self) -> usize {
        self.found.size()
    }

    /// Exactly [`Self::size`] bytes.
    pub fn read(self) -> Result<Vec<u8>> {
        self.found.read().map_err(|fault| about(fault, &self.uri))
    }
}

impl Found {
    pub fn size(&self) -> usize {
        match self {
            Self::Embedded(bytes) => bytes.len(),
            Self::File(file) => file.size(),
        }
    }

    pub fn read(self) -> Result<Vec<u8>> {
        match self {
            Self::Embedded(bytes) => Ok(bytes),
            Self::File(file) => file.read(),
        }
    }
}

impl Tileset {
    /// Opens tileset JSON, which may be gzipped. It keeps nothing of `json`.
    ///
    /// `uri` is where the JSON came from. Contents' URIs resolve against it, and take on its query.
    ///
    /// A value that breaks the specification is one of the [`warnings`](Self::warnings). The tile is
    /// kept if the place of its points is certain, and is otherwise dropped with the tiles below it.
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

    pub(crate) fn new(
        json: &[u8],
        uri: &str,
        folder: Option<Folder>,
        options: &TilesetOptions,
    ) -> Result<Self> {
        let tree = Mutex::new(Tree::new(options));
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
        Ok(Located { found: self.find(id, &uri).map_err(|fault| about(fault, &uri))?, uri })
    }

    /// `uri` is that of the content.
    pub(crate) fn find(&self, id: ContentId, uri: &str) -> Result<Found> {
        let pin = self.pin(id)?;
        let found = match &self.0.folder {
            _ if uri::is_data(uri) => uri::decode_data(uri).map(Found::Embedded),
            Some(folder) => {
                folder.locate(uri).and_then(|path| RegularFile::open(&path)).map(Found::File)
            }
            None => Err(error!(
                Unsupported,
                "the tileset was not opened from a file, so the program must fetch this content"
            )),
        };
        if found.as_ref().is_err_and(|fault| fault.kind() == ErrorKind::Io) {
            self.tree().miss(pin.content);
        }
        found
    }

    /// Reports where a content stands. Any state may follow any other: `Unloaded` cancels a load,
    /// or has a failed one tried again. An external tileset that has joined the tree stays ready.
    ///
    /// If what has failed holds only a subtree's metadata, the subtree joins the tree without it.
    pub fn set_state(&self, id: ContentId, state: ContentState) -> Result<()> {
        let pin = self.pin(id)?;
        let (mut tree, content) = (self.tree(), pin.content);
        let record = tree.enrol(content)?;
        let before = tree.record(content).map(|record| (record.state, record.cost));
        match (state, before) {
            (ContentState::Ready { .. }, Some((_, None))) => tree.first_load(content),
            (ContentState::Failed, Some((before, _))) if before != state => tree.miss(content),
            _ => {}
        }
        tree.ledger.set_state(record, state);
        drop(tree);
        // If even that meets a limit, the content stays failed, as the caller has asked.
        if state == ContentState::Failed {
            _ = self.do_without(content).inspect_err(|fault| self.warn_if_limit(fault, content));
        }
        Ok(())
    }
}

/// Names the file last, because a long message is cut.
pub(crate) fn about(fault: Error, file: &str) -> Error {
    fault.reworded(format_args!("{fault}{}", naming(file)))
}
