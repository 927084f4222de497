//! Walks a tileset without a camera.

use glam::{DAffine3, DVec3};

use super::Tileset;
use super::document::{NONE, Refine};
use super::expansion::Visitor;
use super::id::{Address, ContentId, TileId};
use super::ledger::ContentState;
use super::transform::largest_scale;
use super::volume::{Gauge, VolumeKind};
use crate::base::affine::to_matrix;
use crate::base::uri;
use crate::base::{Matrix, Result, Warning};

/// A tile and its relatives. The world is the root tileset's own frame.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TileInfo {
    /// For the root of an external tileset, the tile that refers to it.
    pub parent: Option<TileId>,
    /// External tilesets and subtrees are not among the children: see [`ContentInfo::external_root`].
    pub first_child: Option<TileId>,
    /// The next child of the same parent, in file order.
    pub next_sibling: Option<TileId>,
    /// [`Tileset::next_content`] leads from it to the tile's other contents.
    pub first_content: Option<ContentId>,
    /// How many contents it has.
    pub content_count: u32,
    /// How many ancestors it has.
    pub depth: u32,
    /// Its own, or else the one that it inherits.
    pub refine: Refine,
    /// The form of its bounding volume in the file.
    pub volume_kind: VolumeKind,
    /// Scaled by `transform`.
    pub geometric_error: f64,
    /// From the tile to the world, column-major: its own transform after those of its ancestors.
    pub transform: Matrix,
    /// A box around its bounding volume, in the world: the centre, then three half-axes at right
    /// angles, in no particular order.
    pub bounding_box: [f64; 12],
}

/// A content, and where it stands.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ContentInfo {
    /// The tile that has it.
    pub tile: TileId,
    /// The root of the external tileset or the subtree that it has turned out to be.
    pub external_root: Option<TileId>,
    /// The last that was reported.
    pub state: ContentState,
    /// Whether some selector's latest selection needs it. A load that is not needed may be cancelled.
    pub wanted: bool,
    /// Whether it is in a data URI, which [`Tileset::read`] decodes for any tileset.
    pub embedded: bool,
    /// From its points to the world: its tile's [`TileInfo::transform`]. Once glTF that is not y-up
    /// has been supplied, this also stands it upright.
    pub transform: Matrix,
}

impl Tileset {
    /// The root tile.
    pub fn root(&self) -> TileId {
        self.tree().root(0).tile_id()
    }

    /// Describes a tile. That makes an implicit tile's children, or else leaves it without any and
    /// adds the warning `MemoryLimit`.
    pub fn tile(&self, id: TileId) -> Result<TileInfo> {
        let mut tree = self.tree();
        let tile = tree.find_tile(id)?;
        tree.expand(tile, Visitor::Walk)?;
        let (document, node, heritage) =
            (tree.document(tile), tree.node(tile), tree.heritage(tile));
        let parent = (node.parent != NONE).then(|| tile.with(node.parent));
        let has_next =
            parent.is_some_and(|at| tree.node(at).children().contains(&(tile.index + 1)));
        let volume = document.volume(node);
        let geometric_error = heritage.geometric_error * largest_scale(&heritage.transform);
        Ok(TileInfo {
            parent: parent.or(tree.branch(tile).parent).map(Address::tile_id),
            first_child: node.children().next().map(|index| tile.with(index).tile_id()),
            next_sibling: has_next.then(|| tile.with(tile.index + 1).tile_id()),
            first_content: node.contents().next().map(|index| tile.with(index).content_id()),
            content_count: node.content_count.into(),
            depth: heritage.depth - 1,
            refine: node.refine.unwrap_or(Refine::Replace),
            volume_kind: volume.kind,
            geometric_error: geometric_error.min(f64::MAX),
            transform: to_matrix(&heritage.transform),
            bounding_box: volume.place(&heritage.transform, &DAffine3::IDENTITY).to_box(),
        })
    }

    /// Describes a content.
    pub fn content(&self, id: ContentId) -> Result<ContentInfo> {
        let tree = self.tree();
        let content = tree.find_content(id)?;
        let (tile, record) = (tree.owner(content), tree.record(content));
        Ok(ContentInfo {
            tile: tile.tile_id(),
            external_root: tree.external(content).map(Address::tile_id),
            state: record.map(|record| record.state).unwrap_or_default(),
            wanted: tree.is_wanted(content),
            embedded: uri::is_data(tree.document(content).uri(content.index)),
            transform: tree.content_transform(content, &tree.heritage(tile).transform),
        })
    }

    /// Every content. An external tileset or a subtree that is supplied on the way adds its own to
    /// the end. If the memory limit leaves some out, [`warnings`](Self::warnings) has `MemoryLimit`.
    pub fn contents(&self) -> impl Iterator<Item = ContentId> {
        // Not `successors`, which would look ahead before the last content has been supplied.
        let mut last = None;
        std::iter::from_fn(move || self.next_content(last).inspect(|&next| last = Some(next)))
    }

    /// One step of [`contents`](Self::contents): the content after this one, or the first.
    pub fn next_content(&self, after: Option<ContentId>) -> Option<ContentId> {
        let mut tree = self.tree();
        let start = match after {
            Some(id) => tree.find_content(id).map(|at| at.with(at.index + 1)).ok()?,
            None => Address { document: 0, index: 0 },
        };
        tree.content_from(start).map(Address::content_id)
    }

    /// How far each of a content's points, given in the world, lies outside its tile's bounding
    /// volume or its own, whichever is farther. 0 inside; infinite for a point that is not finite.
    ///
    /// Regions are measured as regions. Where a box is sheared or a sphere squashed, a distance
    /// above 0 may be too long.
    pub fn distances_outside<P: IntoIterator<Item = [f64; 3]>>(
        &self,
        id: ContentId,
        points: P,
    ) -> Result<impl Iterator<Item = f64> + use<P>> {
        let (outer, inner) = self.gauges(id)?;
        Ok(points.into_iter().map(DVec3::from).map(move |point| {
            outer.distance(point).max(inner.as_ref().map_or(0.0, |inner| inner.distance(point)))
        }))
    }

    fn gauges(&self, id: ContentId) -> Result<(Gauge, Option<Gauge>)> {
        let tree = self.tree();
        let content = tree.find_content(id)?;
        let (document, tile) = (tree.document(content), tree.owner(content));
        let world = tree.heritage(tile).transform;
        let inner = document.content_volume(content.index).map(|tight| Gauge::new(&tight, &world));
        Ok((Gauge::new(&document.volume(tree.node(tile)), &world), inner))
    }

    /// Where the tilesets and subtrees so far depart from the specification, and what was done about
    /// it. Each kind of fault is listed once for a file.
    pub fn warnings(&self) -> Vec<Warning> {
        self.tree().warnings.list.clone()
    }

    /// Gives the warnings, whose messages stay where they are as the list grows.
    pub(crate) fn with_warnings<T>(&self, look: impl FnOnce(&[Warning]) -> T) -> T {
        look(&self.tree().warnings.list)
    }
}
