//! Takes in the bytes that the host has loaded for a content.

use super::Tileset;
use super::allowance::{Fingerprint, Novelty, hash};
use super::content::{self, ContentKind, Form};
use super::document::Document;
use super::id::{Address, ContentId};
use super::implicit::{Assembly, Need, Progress};
use super::inherit::Heritage;
use super::ledger::ContentState;
use super::loading::about;
use super::notes::{Fault, Notes};
use super::parse::{Parsed, parse};
use super::tree::{Scion, Source};
use super::volume::Volume;
use crate::base::{Budget, Bytes, ErrorKind, Result, uri};

/// A file on its way into the tree.
pub(super) struct Arrival<'a> {
    pub uri: &'a str,
    /// `None` for the root tileset.
    pub content: Option<Address>,
    pub bytes: &'a [u8],
}

impl Arrival<'_> {
    fn is_embedded(&self) -> bool {
        self.content.is_some() && uri::is_data(self.uri)
    }
}

impl Tileset {
    /// Takes a content's bytes, and says what they are by their magic, gzipped or not. It keeps no
    /// reference to them.
    ///
    /// An external tileset joins the tree and is then ready. So does a subtree of an implicit tree,
    /// or a file that one needs: these are known by their role, and count as tilesets. Points are
    /// the caller's to open, and to report with [`set_state`](Self::set_state).
    ///
    /// # Errors
    /// Anything else is named, as is a fault in an external tileset or a subtree. The content has
    /// then failed, unless it was ready.
    pub fn supply(&self, id: ContentId, bytes: &[u8]) -> Result<ContentKind> {
        let content = self.tree().find_content(id)?;
        self.take(content, bytes).or_else(|fault| {
            // The host holds the points of a ready content, and must still be told to evict them.
            if !matches!(self.content(id)?.state, ContentState::Ready { .. }) {
                self.set_state(id, ContentState::Failed)?;
            }
            Err(about(fault, &self.uri(id)?))
        })
    }

    fn take(&self, content: Address, bytes: &[u8]) -> Result<ContentKind> {
        let tree = self.tree();
        let (assembly, has_joined) = (tree.assembly(content), tree.external(content).is_some());
        let (uri, is_implicit) = (tree.uri(content)?, tree.is_implicit(content));
        drop(tree);
        let file = Arrival { uri: &uri, content: Some(content), bytes };
        match assembly {
            Some(_) if has_joined => {}
            Some(assembly) => self.assemble(assembly, content, &file).inspect_err(|fault| {
                if fault.kind() == ErrorKind::Limit {
                    let mut tree = self.tree();
                    let tile = tree.owner(content);
                    tree.warn_of_limit(tile);
                }
            })?,
            None => {
                let kind = self.take_by_magic(&file)?;
                if is_implicit && kind != ContentKind::Tileset {
                    let fingerprint = self.fingerprint(&file);
                    self.tree().allowance.earn_by_points(fingerprint);
                }
                return Ok(kind);
            }
        }
        Ok(ContentKind::Tileset)
    }

    fn take_by_magic(&self, file: &Arrival<'_>) -> Result<ContentKind> {
        match content::peek(file.bytes)? {
            Some(Form::Pnts) => return Ok(ContentKind::PointCloud),
            Some(Form::Composite) => return Ok(ContentKind::Composite),
            Some(Form::Json) | None => {}
        }
        let (text, novelty) = self.inflate(file, content::text)?;
        match content::identify(&text)? {
            Form::Pnts => Ok(ContentKind::PointCloud),
            Form::Composite => Ok(ContentKind::Composite),
            Form::Json => self.graft(file, &text, novelty).map(|()| ContentKind::Tileset),
        }
    }

    /// Adds the root tileset.
    pub(super) fn take_root(&self, bytes: &[u8], uri: &str) -> Result<()> {
        let file = Arrival { uri, content: None, bytes };
        content::peek(bytes)?.map_or(Ok(()), Form::expect_json)?;
        let (text, novelty) = self.inflate(&file, content::text)?;
        content::identify(&text)?.expect_json()?;
        self.graft(&file, &text, novelty)
    }

    /// Adds a tileset. The tree is not locked while the JSON is parsed, so that frames go on.
    fn graft(&self, file: &Arrival<'_>, json: &[u8], novelty: Novelty) -> Result<()> {
        let mut tree = self.tree();
        tree.allowance.spend_on_text(novelty, Some(json.len()));
        let parent = file.content.map(|content| tree.owner(content));
        let heritage = parent.map_or(Heritage::TOP, |tile| tree.heritage(tile));
        let volume = parent.map_or(Volume::EVERYWHERE, |tile| tree.volume(tile));
        let holder = parent.filter(|_| file.is_embedded());
        let base = holder.map_or(file.uri, |tile| &tree.branch(tile).base).to_owned();
        let budget = tree.allowance.budget().clone();
        drop(tree);

        let Parsed { document, schema, notes } = parse(json, heritage, &volume, &budget)?;
        let identity = (!file.is_embedded()).then(|| self.identity(file.uri));

        let mut tree = self.tree();
        // A camera asks only for what it sees, but a walk for every content of every copy.
        if file.content.and_then(|content| tree.record(content)).is_none_or(|it| it.wanted == 0) {
            tree.allowance.spend_on_requests(novelty, 1 + document.contents.len());
        }
        let scion = Scion { document, source: Source::Tileset(schema), base, identity, heritage };
        if tree.graft(scion, file.content)? {
            tree.warnings.add(notes, file.uri);
        }
        Ok(())
    }

    /// Adds a subtree, or else a tile whose content is the next file that it needs.
    fn assemble(&self, mut assembly: Assembly, content: Address, file: &Arrival<'_>) -> Result<()> {
        let (need, home) = (assembly.need, assembly.home);
        let (bytes, novelty) = self.inflate(file, |bytes, budget| need.inflate(bytes, budget))?;

        let mut tree = self.tree();
        // Subtrees may share one large buffer, which is only copied.
        if !matches!((need, &bytes), (Need::Buffer { .. }, Bytes::Borrowed(_))) {
            tree.allowance.spend_on_text(novelty, Some(bytes.len()));
        }
        let link = tree.owner(content);
        let heritage = tree.heritage(link);
        heritage.check_depth()?;
        let (mut schema, budget) = (tree.schema(home), tree.allowance.budget().clone());
        let mut base = tree.branch(home).base.clone();
        drop(tree);

        if need == Need::Subtree {
            assembly.base = if file.is_embedded() { base.clone() } else { file.uri.to_owned() };
        }
        let (mut notes, mut document) = (Notes::new(&budget), Document::new(&budget));
        let progress = assembly.take(&bytes, &mut schema, &mut notes, &budget)?;

        let mut tree = self.tree();
        if need == Need::Schema {
            tree.branches[home.document as usize].source = Source::Tileset(schema);
        }
        let source = match progress {
            Progress::Whole(mut growth) => {
                if growth.check_levels(&mut notes) && tree.is_first_to_exceed_levels(home) {
                    let fault = Fault::invalid("implicitTiling.availableLevels", "is too low");
                    notes.add(fault.so("the subtree's bits are followed"));
                }
                tree.plant(&mut growth, &mut document)?;
                Source::Subtree(growth)
            }
            Progress::Waiting(assembly, uri) => {
                document.add_link(&uri, &tree.volume(link), &heritage)?;
                if assembly.need != Need::Schema {
                    base.clone_from(&assembly.base);
                }
                Source::Waiting(assembly)
            }
        };
        let scion = Scion { document, source, base, identity: None, heritage };
        if tree.graft(scion, Some(content))? {
            tree.warnings.add(notes, file.uri);
            tree.allowance.earn_by_subtree(novelty);
        }
        Ok(())
    }

    /// Runs `inflate` on a file, if the allowance admits it.
    fn inflate<'a>(
        &self,
        file: &Arrival<'a>,
        inflate: impl FnOnce(&'a [u8], &Budget) -> Result<Bytes<'a>>,
    ) -> Result<(Bytes<'a>, Novelty)> {
        let fingerprint = self.fingerprint(file);
        let mut tree = self.tree();
        let novelty = tree.allowance.admit(fingerprint)?;
        let budget = tree.allowance.budget_to_inflate(file.bytes);
        drop(tree);
        let bytes = inflate(file.bytes, &budget);
        let bytes = bytes.inspect_err(|_| self.tree().allowance.spend_on_text(novelty, None))?;
        Ok((bytes, novelty))
    }

    fn fingerprint(&self, file: &Arrival<'_>) -> Fingerprint {
        match file.is_embedded() {
            true => Fingerprint::EMBEDDED,
            false => Fingerprint::of(file.bytes, self.local_identity(file.uri)),
        }
    }

    fn local_identity(&self, uri: &str) -> Option<u64> {
        self.0.folder.as_ref()?.identity(uri).map(hash)
    }

    /// The same for the same file.
    fn identity(&self, uri: &str) -> u64 {
        // Spelled as it would be if it referred to itself.
        let spelled = || hash(uri::resolve(uri, "").as_deref().unwrap_or(uri));
        self.local_identity(uri).unwrap_or_else(spelled)
    }
}
