//! Opens a tileset, and takes in what the host loads for it.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::sync::{Arc, Mutex};

use super::content::{self, ContentKind};
use super::document::WHAT;
use super::id::{Address, ContentId};
use super::inherit::Heritage;
use super::ledger::ContentState;
use super::parse::{Parsed, parse};
use super::tree::{Branch, Tree};
use super::volume::Volume;
use super::{State, Tileset, TilesetOptions};
use crate::base::folder::{Folder, RegularFile};
use crate::base::{Budget, Error, Location, Result, error, uri};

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
        let (tree, budget) = (Mutex::new(Tree::new()), options.max_memory.map(Budget::new));
        let tileset = Self(Arc::new(State { tree, folder, budget }));
        content::expect_tileset(json, &tileset.budget_for(json))?;
        tileset.graft(json, uri, None)?;
        Ok(tileset)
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

    /// Takes a content's bytes, and says what they are by their magic, gzipped or not. It keeps
    /// nothing of them.
    ///
    /// An external tileset joins the tree and is then ready. Points are the caller's to open, and to
    /// report with [`set_state`](Self::set_state).
    ///
    /// # Errors
    /// Anything else is named, as is a fault in an external tileset. The content has then failed,
    /// unless it was ready.
    pub fn supply(&self, id: ContentId, bytes: &[u8]) -> Result<ContentKind> {
        let content = self.tree().find_content(id)?;
        let take = || {
            let kind = content::identify(bytes, &self.budget_for(bytes))?;
            if kind == ContentKind::Tileset {
                self.graft(bytes, &self.uri(id)?, Some(content))?;
            }
            Ok(kind)
        };
        take().or_else(|fault| {
            // The host holds the points of a ready content, and must still be told to evict them.
            if !matches!(self.content(id)?.state, ContentState::Ready { .. }) {
                self.set_state(id, ContentState::Failed)?;
            }
            Err(about(fault, &self.uri(id)?))
        })
    }

    /// Reports where a content stands. Any state may follow any other: `Unloaded` cancels a load,
    /// or has a failed one tried again. An external tileset that has joined the tree stays ready.
    pub fn set_state(&self, id: ContentId, state: ContentState) -> Result<()> {
        let mut tree = self.tree();
        let content = tree.find_content(id)?;
        let record = tree.enrol(content)?;
        tree.ledger.set_state(record, state);
        Ok(())
    }

    /// Marks as unloaded the ready content that no selector has needed for longest, for the caller
    /// to free. `None` once all such contents together have at most `keep_points` points.
    ///
    /// Call it until then, after the frame's last selection.
    pub fn evict(&self, keep_points: u64) -> Option<ContentId> {
        self.tree().ledger.evict(keep_points).map(Address::content_id)
    }

    /// Adds the root tileset, or the external one that a content has turned out to be. The tree is
    /// not locked while the JSON is parsed, so that frames go on.
    fn graft(&self, bytes: &[u8], uri: &str, content: Option<Address>) -> Result<()> {
        let embedded = uri::is_data(uri) && content.is_some();
        let tree = self.tree();
        let parent = content.map(|content| tree.owner(content));
        let heritage = parent.map_or(Heritage::TOP, |tile| tree.heritage(tile));
        let volume =
            parent.map_or(Volume::EVERYWHERE, |tile| tree.document(tile).volume(tree.node(tile)));
        let base =
            parent.filter(|_| embedded).map_or(uri, |tile| &tree.branch(tile).base).to_owned();
        drop(tree);

        let budget = self.budget_for(bytes);
        let Parsed { document, notes } =
            parse(&content::text(bytes, &budget)?, heritage, &volume, &budget)?;
        let _charge = budget.charge((size_of::<Branch>() + base.len()) as u64, WHAT)?;
        let identity = (!embedded).then(|| self.identity(uri));

        let mut tree = self.tree();
        let record = content.map(|content| tree.enrol(content)).transpose()?;
        if record.and_then(|record| tree.ledger.get(record)?.external).is_none() {
            let index =
                tree.graft(Branch { document, base, identity, parent, heritage, _charge })?;
            tree.warn(notes, uri);
            record.inspect(|&record| tree.ledger.set_external(record, index));
        }
        Ok(())
    }

    fn budget_for(&self, bytes: &[u8]) -> Budget {
        self.0.budget.clone().unwrap_or_else(|| Budget::for_input(bytes.len() as u64, None))
    }

    fn identity(&self, uri: &str) -> u64 {
        let mut hasher = DefaultHasher::new();
        match self.0.folder.as_ref().and_then(|folder| folder.identity(uri)) {
            Some(path) => path.hash(&mut hasher),
            // Spelled as it would be if it referred to itself.
            None => uri::resolve(uri, "").as_deref().unwrap_or(uri).hash(&mut hasher),
        }
        hasher.finish()
    }
}

/// Names the file last, because a long message is cut.
fn about(fault: Error, file: &str) -> Error {
    match Location(file).to_string() {
        file if file.is_empty() => fault,
        file => Error::new(fault.kind(), format_args!("{fault}: {file}")),
    }
}
