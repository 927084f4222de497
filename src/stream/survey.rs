//! Finds where a tileset's points are, before any camera can be aimed at them.
//!
//! The root's volume does not tell: it can be a cell of a global grid, 40 km tall. So the coarsest
//! tiles are loaded, a level at a time, until their points fill their volumes. A level is judged only
//! once it is whole, so the answer does not depend on the order of the replies.

use std::collections::BTreeMap;

use glam::{DAffine3, DVec3};

use super::vertices::pivot;
use crate::base::{Affine, Matrix, Result, earth};
use crate::tile::{Axes, Bounds, Frame, Tile};
use crate::tileset::{ContentId, ContentState, TileId, TileInfo, Tileset};

const MAX_FILES: usize = 32;
const FILES_PER_LEVEL: usize = 8;
/// How many tiles without content are looked through in one level.
const MAX_EMPTY_TILES: usize = 1024;

/// The corners of boxes, in the world.
pub(super) type Corners = Vec<DVec3>;

/// What a survey has found.
#[derive(Clone, Default)]
pub(super) struct Extent {
    pub points: Corners,
    /// Those of the tiles that it has not read.
    pub volumes: Corners,
    /// Whether some volume has turned out far larger than its points.
    pub is_loose: bool,
}

#[derive(Default)]
pub(super) struct Survey {
    has_begun: bool,
    files: usize,
    /// It has gone on without a file that may yet come.
    has_skipped: bool,
    /// The level that is being loaded: each tile, and its contents.
    level: Vec<(TileInfo, Vec<ContentId>)>,
    found: BTreeMap<ContentId, Corners>,
    extent: Extent,
}

impl Survey {
    /// The contents that it waits for.
    pub fn needs(&self) -> impl Iterator<Item = ContentId> {
        let contents = self.level.iter().flat_map(|(_, contents)| contents);
        contents.copied().filter(|content| !self.found.contains_key(content))
    }

    pub fn note(&mut self, content: ContentId, corners: Corners) {
        self.found.insert(content, corners);
    }

    /// Goes on as far as the loads allow. With `is_brief` it settles for the first volumes.
    pub fn advance(
        &mut self,
        tileset: &Tileset,
        is_brief: bool,
        is_stalled: impl Fn(ContentId) -> bool,
    ) -> Result<Option<Extent>> {
        if !std::mem::replace(&mut self.has_begun, true) {
            self.enter(tileset, vec![tileset.root()])?;
        }
        while !self.level.is_empty() {
            for (tile, contents) in &self.level {
                // Without a volume, only points can say where the data is.
                let is_needed = !is_brief || is_boundless(tile);
                for &content in contents.iter().filter(|_| is_needed) {
                    match self.is_awaited(tileset, content)? {
                        true if is_stalled(content) => self.has_skipped = true,
                        true => return Ok(None),
                        false => {}
                    }
                }
            }
            let next = self.judge_level(tileset, is_brief)?;
            self.enter(tileset, next)?;
        }
        let mut extent = std::mem::take(&mut self.extent);
        if extent.points.is_empty() && self.has_skipped {
            // An outage must not leave the anchor far from the points for good.
            *self = Self { found: std::mem::take(&mut self.found), ..Self::default() };
            return Ok(None);
        } else if extent.points.is_empty() && extent.volumes.is_empty() {
            let root = tileset.tile(tileset.root())?;
            add_volume(&root, &mut extent.volumes);
            extent.volumes.push(DVec3::from_slice(&root.bounding_box));
        }
        Ok(Some(extent))
    }

    fn is_awaited(&self, tileset: &Tileset, content: ContentId) -> Result<bool> {
        let state = tileset.content(content)?.state;
        Ok(matches!(state, ContentState::Unloaded | ContentState::Loading)
            && !self.found.contains_key(&content))
    }

    /// Gives the tiles of the next level.
    fn judge_level(&mut self, tileset: &Tileset, is_brief: bool) -> Result<Vec<TileId>> {
        let mut next = Vec::new();
        for (tile, contents) in std::mem::take(&mut self.level) {
            let [center, x, y, z] =
                [0, 3, 6, 9].map(|at| DVec3::from_slice(&tile.bounding_box[at..]));
            let radius = x.length().max(y.length()).max(z.length());
            // No camera that looked at points far outside their volume would be given them.
            let is_near =
                |corners: &&Corners| corners.iter().all(|it| it.distance(center) <= 8.0 * radius);
            let (first, mut is_read) = (self.extent.points.len(), true);
            for content in contents {
                is_read &= !self.is_awaited(tileset, content)?;
                self.extent
                    .points
                    .extend(self.found.get(&content).filter(is_near).into_iter().flatten());
                next.extend(tileset.content(content)?.external_root);
            }
            let own = &self.extent.points[first..];
            let (is_filled, is_loose) = compare(own, [x, y, z]);
            self.extent.is_loose |= is_loose && !is_boundless(&tile);
            if !is_read && (is_brief || tile.first_child.is_none()) {
                add_volume(&tile, &mut self.extent.volumes);
            } else if !is_filled {
                add_children(tileset, &tile, &mut next)?;
            }
        }
        Ok(next)
    }

    /// Chooses a few of a level's tiles to load, spread over it, and notes the volumes of the rest.
    fn enter(&mut self, tileset: &Tileset, mut ids: Vec<TileId>) -> Result<()> {
        let (mut tiles, mut index) = (Vec::new(), 0);
        while let Some(&id) = ids.get(index) {
            let tile = tileset.tile(id)?;
            index += 1;
            match tile.first_content {
                None if index - tiles.len() <= MAX_EMPTY_TILES => {
                    add_children(tileset, &tile, &mut ids)?
                }
                _ => tiles.push(id),
            }
        }
        let step = tiles.len().div_ceil(FILES_PER_LEVEL);
        for (index, id) in tiles.into_iter().enumerate() {
            let tile = tileset.tile(id)?;
            let count = (tile.content_count as usize).min(MAX_FILES - self.files);
            if index % step != step / 2 || count == 0 {
                add_volume(&tile, &mut self.extent.volumes);
                continue;
            }
            let mut contents = Vec::from_iter(tile.first_content);
            while contents.len() < count {
                let Some(next) = tileset.next_content(contents.last().copied()) else { break };
                contents.push(next);
            }
            self.files += count;
            self.level.push((tile, contents));
        }
        Ok(())
    }
}

/// Whether points span a box along two of its longer half-axes, and whether they leave much of it empty.
fn compare(points: &[DVec3], half_axes: [DVec3; 3]) -> (bool, bool) {
    let Some(&first) = points.first() else { return (false, false) };
    let mut sides = half_axes.map(|axis| {
        let along = points.iter().map(|&point| (point - first).dot(axis.normalize_or_zero()));
        let span = along.clone().fold(0.0, f64::max) - along.fold(0.0, f64::min);
        (2.0 * axis.length(), span)
    });
    sides.sort_by(|a, b| a.0.total_cmp(&b.0));
    let is_spanned = |&&(side, span): &&(f64, f64)| side >= 0.5 * sides[1].0 && span >= 0.8 * side;
    let reach = DVec3::from(sides.map(|(_, span)| span)).length();
    let is_loose = sides.iter().any(|(side, span)| side - span > 0.5 * reach);
    (sides.iter().filter(is_spanned).count() >= 2, is_loose)
}

fn add_children(tileset: &Tileset, tile: &TileInfo, out: &mut Vec<TileId>) -> Result<()> {
    let mut next = tile.first_child;
    while let Some(child) = next {
        out.push(child);
        next = tileset.tile(child)?.next_sibling;
    }
    Ok(())
}

/// A tile without a usable volume has a sphere that holds everything.
fn is_boundless(tile: &TileInfo) -> bool {
    DVec3::from_slice(&tile.bounding_box[3..]).length() > 1e11
}

fn add_volume(tile: &TileInfo, out: &mut Corners) {
    if !is_boundless(tile) {
        let mut columns = tile.bounding_box;
        // A box starts with its centre, and a transform ends with it.
        columns.rotate_left(3);
        let cube = Bounds { min: [-1.0; 3], max: [1.0; 3] };
        out.extend(
            corners(&cube)
                .map(|corner| DAffine3::from_cols_array(&columns).transform_point3(corner)),
        );
    }
}

pub(super) fn corners(bounds: &Bounds) -> [DVec3; 8] {
    let end = |corner: usize, axis: usize| [bounds.min, bounds.max][corner >> axis & 1][axis];
    std::array::from_fn(|corner| [0, 1, 2].map(|axis| end(corner, axis)).into())
}

/// Boxes around the points of tiles. They stand upright, or they would be far too large.
pub(super) fn corners_of(
    tiles: &[Tile<'_>],
    to_world: &Matrix,
    is_on_earth: Option<bool>,
) -> Result<Corners> {
    let mut all = Vec::new();
    for tile in tiles {
        let anchor = Affine::new(to_world)?.apply(pivot(tile)?.into());
        let frame = match is_on_earth.unwrap_or_else(|| earth::is_earth_centered(anchor)) {
            true => Frame::earth_centered(anchor, Axes::EastNorthUp).ok(),
            false => None,
        };
        let frame = frame.map_or_else(|| Frame::local(anchor, Axes::EastNorthUp), Ok)?;
        let back = frame.affine(None)?.inverse();
        if let Some(bounds) = tile.bounds(Some(&frame.transform(Some(to_world))?))? {
            all.extend(corners(&bounds).map(|corner| back.transform_point3(corner)));
        }
    }
    Ok(all)
}
