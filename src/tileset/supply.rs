//! Takes in the bytes that the host has loaded for a content.

use super::allowance::{Fingerprint, Novelty, hash};
use super::content::{self, ContentKind, Form};
use super::id::{Address, ContentId};
use super::ledger::ContentState;
use super::loading::about;
use super::up_axis::UpAxis;
use super::{Tileset, TilesetOptions};
use crate::base::{Budget, Bytes, Error, ErrorKind, Result, error, uri};
use crate::codec::gzip;
use crate::format::gltf;

/// A file on its way into the tree.
pub(super) struct Arrival<'a> {
    pub uri: &'a str,
    /// `None` for the root tileset.
    pub content: Option<Address>,
    pub bytes: &'a [u8],
}

impl Arrival<'_> {
    pub fn is_embedded(&self) -> bool {
        self.content.is_some() && uri::is_data(self.uri)
    }
}

/// A file whose kind is known, inflated if more of it is to be read.
enum Sorted<'a> {
    Pnts,
    Composite,
    Gltf(Bytes<'a>),
    Tileset(Bytes<'a>, Novelty),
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
    /// Anything else is named, as is glTF without points, and a fault in an external tileset or a
    /// subtree. The content has then failed, unless it was ready.
    pub fn supply(&self, id: ContentId, bytes: &[u8]) -> Result<ContentKind> {
        let _pin = self.pin(id)?;
        self.take(id, bytes, None).or_else(|fault| {
            // The host holds the points of a ready content, and must still be told to evict them.
            if !matches!(self.content(id)?.state, ContentState::Ready { .. }) {
                self.set_state(id, ContentState::Failed)?;
            }
            Err(about(fault, &self.uri(id)?))
        })
    }

    /// Like [`supply`](Self::supply), but a fault changes no state and names no file. `moved_to` is
    /// where a redirect has led.
    pub(crate) fn take(
        &self,
        id: ContentId,
        bytes: &[u8],
        moved_to: Option<&str>,
    ) -> Result<ContentKind> {
        let pin = self.pin(id)?;
        self.take_by_role(pin.content, bytes, moved_to).inspect_err(|fault| {
            let mut tree = self.tree();
            if tree.frees_branches && fault.is_lifted_by_max_memory() && !tree.starved.contains(&id)
            {
                tree.starved.push(id);
            }
        })
    }

    fn take_by_role(
        &self,
        content: Address,
        bytes: &[u8],
        moved_to: Option<&str>,
    ) -> Result<ContentKind> {
        let tree = self.tree();
        let (assembly, has_joined) = (tree.assembly(content), tree.external(content).is_some());
        // The fingerprints of all that a long flight loads would be the one thing that is never freed.
        let is_counted =
            tree.is_implicit(content) && !(tree.frees_branches && tree.is_wanted(content));
        let uri = tree.uri(content)?;
        drop(tree);
        let file = Arrival { uri: moved_to.unwrap_or(&uri), content: Some(content), bytes };
        match assembly {
            Some(_) if has_joined => {}
            Some(assembly) => (self.assemble(assembly, content, &file))
                .inspect_err(|fault| self.warn_if_limit(fault, content))?,
            None => {
                let kind = self.take_by_magic(content, &file);
                if is_counted && kind != Ok(ContentKind::Tileset) {
                    self.account_for(content, &file, kind.is_ok());
                }
                return kind;
            }
        }
        Ok(ContentKind::Tileset)
    }

    /// Lets the content of an implicit tile lengthen a walk if it is new, and shorten it if not.
    fn account_for(&self, content: Address, file: &Arrival<'_>, has_points: bool) {
        let fingerprint = self.fingerprint(file);
        let is_echo = self.tree().allowance.meet_content(content, fingerprint, has_points);
        if is_echo && self.0.options.max_memory.is_none() && !self.tree().is_wanted(content) {
            // Only inflating tells the size, since gzip may have several members and layers.
            let budget = self.budget_for_points(file);
            let size = gzip::unwrap(Bytes::Borrowed(file.bytes), &budget).map(|bytes| bytes.len());
            self.tree().allowance.spend_on_echo(size.map_or(budget.refunded(), |it| it as u64));
        }
    }

    /// Says so if the memory limit has kept a subtree out of the tree.
    pub(super) fn warn_if_limit(&self, fault: &Error, content: Address) {
        if fault.is_lifted_by_max_memory() {
            let mut tree = self.tree();
            let tile = tree.owner(content);
            tree.warn_of_limit(tile);
        }
    }

    fn take_by_magic(&self, content: Address, file: &Arrival<'_>) -> Result<ContentKind> {
        let form = content::peek(file.bytes)?;
        // JSON is charged when it is parsed.
        if let Some(Form::Pnts | Form::Composite | Form::Glb) = form {
            self.vet(content, file)?;
        }
        let (kind, survey) = match self.sort(file, form)? {
            Sorted::Tileset(json, novelty) => {
                return self.graft(file, &json, novelty).map(|()| ContentKind::Tileset);
            }
            Sorted::Pnts => (ContentKind::PointCloud, None),
            Sorted::Composite => (ContentKind::Composite, None),
            Sorted::Gltf(bytes) => (
                ContentKind::PointCloud,
                Some(gltf::survey(&bytes, &self.budget_for_points(file))?),
            ),
        };
        let mut tree = self.tree();
        let axis = if self.0.options.gltf_z_up { UpAxis::Z } else { tree.branch(content).up_axis };
        let correction = survey.map_or(Ok(None), |survey| axis.correction(survey.rtc_center))?;
        tree.set_correction(content, correction).map(|()| kind)
    }

    /// A gzipped tileset can embed or name thousands of bombs at a few bytes each, and a walk would
    /// open them all. So what one inflates to beyond any honest ratio is charged before the host gets
    /// to it.
    fn vet(&self, content: Address, file: &Arrival<'_>) -> Result<()> {
        let has_own_limit = self.0.options.max_memory.is_some();
        if !gzip::is_gzip(file.bytes) || has_own_limit || self.tree().is_wanted(content) {
            return Ok(());
        }
        // The files of an implicit tree shorten its walk instead.
        let is_echo = || {
            let fingerprint = self.fingerprint(file);
            let mut tree = self.tree();
            !tree.is_implicit(content) && tree.allowance.is_echo(content, fingerprint)
        };
        if file.is_embedded() || is_echo() {
            let (bytes, novelty) = self.inflate(file, content::text)?;
            let honest = Budget::earned_by(file.bytes.len().try_into().unwrap_or(u32::MAX));
            let excess = (bytes.len() as u64).saturating_sub(honest);
            self.tree().allowance.spend_on_text(novelty, Some(excess as usize));
        }
        Ok(())
    }

    /// Adds the root tileset.
    pub(super) fn take_root(&self, bytes: &[u8], uri: &str) -> Result<()> {
        let file = Arrival { uri, content: None, bytes };
        let name = match self.sort(&file, content::peek(bytes)?)? {
            Sorted::Tileset(json, novelty) => return self.graft(&file, &json, novelty),
            _ if self.0.options.is_streamed => return self.take_lone(uri),
            Sorted::Pnts => "a point cloud tile",
            Sorted::Composite => "a composite tile",
            Sorted::Gltf(bytes) => match gltf::survey(&bytes, &self.budget_for_points(&file)) {
                Err(fault) if fault.kind() == ErrorKind::Unsupported => {
                    return Err(fault.within("not a tileset, but glTF"));
                }
                _ => "glTF",
            },
        };
        Err(error!(Unsupported, "not a tileset: this is {name}"))
    }

    /// Inflates no more of a file than its kind needs. `form` is what its start shows.
    fn sort<'a>(&self, file: &Arrival<'a>, form: Option<Form>) -> Result<Sorted<'a>> {
        Ok(match form {
            Some(Form::Pnts) => Sorted::Pnts,
            Some(Form::Composite) => Sorted::Composite,
            Some(Form::Glb) => {
                Sorted::Gltf(content::text(file.bytes, &self.budget_for_points(file))?)
            }
            Some(Form::Json) | None => {
                let (text, novelty) = self.inflate(file, content::text)?;
                match content::identify(&text)? {
                    Form::Pnts => Sorted::Pnts,
                    Form::Composite => Sorted::Composite,
                    _ if gltf::is_gltf(&text) => Sorted::Gltf(text),
                    _ => Sorted::Tileset(text, novelty),
                }
            }
        })
    }

    /// Points are no part of the tree, so a full tree must not keep them from being looked at.
    fn budget_for_points(&self, file: &Arrival<'_>) -> Budget {
        let TilesetOptions { max_memory, is_streamed, .. } = self.0.options;
        Budget::for_input(file.bytes.len() as u64, max_memory.filter(|_| !is_streamed))
    }

    /// Runs `inflate` on a file, if the allowance admits it.
    pub(super) fn inflate<'a>(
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
        // Only gzip can have cost more than its size, and an error page must not count as that.
        let cost = (!gzip::is_gzip(file.bytes)).then_some(file.bytes.len());
        let bytes = bytes.inspect_err(|_| self.tree().allowance.spend_on_text(novelty, cost))?;
        Ok((bytes, novelty))
    }

    fn fingerprint(&self, file: &Arrival<'_>) -> Fingerprint {
        match file.is_embedded() {
            true => Fingerprint::EMBEDDED,
            false => Fingerprint::of(file.bytes, self.local_identity(file.uri)),
        }
    }

    pub(super) fn local_identity(&self, uri: &str) -> Option<u64> {
        self.0.folder.as_ref()?.identity(uri).map(hash)
    }
}
