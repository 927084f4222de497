//! Tells from the top of a tree whether it lies on the Earth.

use glam::DAffine3;

use super::Tileset;
use super::id::Address;
use super::volume::VolumeKind;
use crate::base::earth;

/// Tilers put a few tiles without a place above the one that has it, and the centre of a volume that
/// spans a country lies deep in the ground.
const LEVELS: usize = 8;

impl Tileset {
    /// Whether the tileset is probably Earth-centred.
    ///
    /// It is if the volume at its top is a region, or if the transform there is an east-north-up frame
    /// on the Earth. Otherwise [`is_earth_centered`](crate::is_earth_centered) judges the centre of
    /// that volume.
    pub fn is_earth_centered(&self) -> bool {
        let tree = self.tree();
        let first_below = |&tile: &Address| {
            let node = tree.node(tile);
            let child = node.children().next().map(|child| tile.with(child));
            child.or_else(|| node.contents().find_map(|content| tree.external(tile.with(content))))
        };
        std::iter::successors(Some(tree.root(0)), first_below).take(LEVELS).any(|tile| {
            let (volume, transform) = (tree.volume(tile), tree.heritage(tile).transform);
            let center = volume.place(&transform, &DAffine3::IDENTITY).center();
            volume.kind == VolumeKind::Region
                || earth::stands_on_earth(&transform)
                || earth::is_earth_centered(center.into())
        })
    }
}
