//! # Walking a tileset
//!
//! These calls visit every tile or content, with no camera.

use super::loading::{
    PNTS_STATE_FAILED, PNTS_STATE_LOADING, PNTS_STATE_READY, PNTS_STATE_UNLOADED,
    pnts_content_state,
};
use super::{about_content, pnts_content_id, pnts_tile_id, pnts_tileset};
use crate::base::{ensure, error};
use crate::ffi::boundary::{Out, array, get, report, required};
use crate::ffi::status::{pnts_error, pnts_status};
use crate::tileset::{ContentId, ContentState, TileId};

/// The root tile.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_tileset_root(tileset: *const pnts_tileset) -> pnts_tile_id {
    // SAFETY: the header's rules for pointers.
    unsafe { get(tileset, |tileset| tileset.0.root().to_bits()) }
}

/// A tile is drawn with its children.
pub const PNTS_REFINE_ADD: u32 = 1;
/// A tile's children are drawn in its place.
pub const PNTS_REFINE_REPLACE: u32 = 2;

/// The bounding volume is an oriented box.
pub const PNTS_VOLUME_BOX: u32 = 1;
/// The bounding volume is ranges of longitude, latitude and height on WGS 84.
pub const PNTS_VOLUME_REGION: u32 = 2;
/// The bounding volume is a sphere.
pub const PNTS_VOLUME_SPHERE: u32 = 3;

/// A tile of a tileset, and its relatives. The world is the root tileset's own frame.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct pnts_tileset_tile_info {
    /// For the root of an external tileset, the tile that refers to it. 0 for the root.
    pub parent: pnts_tile_id,
    /// Or 0. External tilesets and subtrees are not among the children: see a content's
    /// `external_root`.
    pub first_child: pnts_tile_id,
    /// The next child of the same parent, in file order, or 0.
    pub next_sibling: pnts_tile_id,
    /// Or 0. `pnts_tileset_next_content` leads from it to the tile's other contents.
    pub first_content: pnts_content_id,
    /// How many contents it has.
    pub content_count: u32,
    /// How many ancestors it has.
    pub depth: u32,
    /// `PNTS_REFINE_ADD` or `PNTS_REFINE_REPLACE`: its own, or else the one that it inherits.
    pub refine: u32,
    /// The form of its bounding volume in the file: one of the `PNTS_VOLUME_` values.
    pub volume_kind: u32,
    /// Scaled by `transform`.
    pub geometric_error: f64,
    /// From the tile to the world, column-major: its own transform after those of its ancestors.
    pub transform: [f64; 16],
    /// A box around its bounding volume, in the world: the centre, then three half-axes at right
    /// angles, in no particular order.
    pub bounding_box: [f64; 12],
    /// Written as zero.
    pub reserved: [u64; 5],
}

/// Describes a tile. That makes an implicit tile's children, or else leaves it without any and adds
/// the warning `PNTS_WARNING_MEMORY_LIMIT`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_tileset_tile(
    tileset: *const pnts_tileset,
    tile: pnts_tile_id,
    info: *mut pnts_tileset_tile_info,
    error: *mut pnts_error,
) -> pnts_status {
    let bits = |tile: Option<TileId>| tile.map_or(0, TileId::to_bits);
    // SAFETY: the header's rules for pointers.
    unsafe {
        report(error, || {
            let id = TileId::from_bits(tile)
                .ok_or_else(|| error!(InvalidArgument, "the tile's id is 0"));
            let tile = required(tileset, "tileset")?.0.tile(id?)?;
            Out::new(info, "info")?.write(pnts_tileset_tile_info {
                parent: bits(tile.parent),
                first_child: bits(tile.first_child),
                next_sibling: bits(tile.next_sibling),
                first_content: tile.first_content.map_or(0, ContentId::to_bits),
                content_count: tile.content_count,
                depth: tile.depth,
                refine: tile.refine as u32,
                volume_kind: tile.volume_kind as u32,
                geometric_error: tile.geometric_error,
                transform: tile.transform,
                bounding_box: tile.bounding_box,
                reserved: [0; _],
            });
            Ok(())
        })
    }
}

/// The content after this one, or the first after 0. Returns 0 after the last.
///
/// An external tileset or a subtree adds its contents to the end when it is supplied, so one loop
/// that supplies each content in turn meets them all. If the memory limit leaves part of an implicit
/// tree out, the tileset has the warning `PNTS_WARNING_MEMORY_LIMIT` when the loop ends.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_tileset_next_content(
    tileset: *const pnts_tileset,
    content: pnts_content_id,
) -> pnts_content_id {
    let after = ContentId::from_bits(content);
    // SAFETY: the header's rules for pointers.
    unsafe { get(tileset, |tileset| tileset.0.next_content(after).map_or(0, ContentId::to_bits)) }
}

/// Some selector's latest selection needs the content. A load without it may be cancelled.
pub const PNTS_CONTENT_IS_WANTED: u32 = 1;
/// The content is in a data URI, which `pnts_tileset_read` decodes for any tileset.
pub const PNTS_CONTENT_IS_EMBEDDED: u32 = 2;

/// A content of a tileset, and where it stands.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct pnts_tileset_content_info {
    /// The tile that has it.
    pub tile: pnts_tile_id,
    /// The root of the external tileset or the subtree that it has turned out to be, or 0.
    pub external_root: pnts_tile_id,
    /// As reported with `PNTS_STATE_READY`; 0 in any other state.
    pub points: u64,
    /// The last that was reported.
    pub state: pnts_content_state,
    /// `PNTS_CONTENT_IS_WANTED`, `PNTS_CONTENT_IS_EMBEDDED`. Later releases may add more.
    pub flags: u32,
    /// From its points to the world, column-major, as `pnts_get_positions` takes it. It is its tile's
    /// transform. Once glTF that is not y-up has been supplied, it also stands that upright.
    pub transform: [f64; 16],
    /// Written as zero.
    pub reserved: [u64; 4],
}

/// Describes a content.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_tileset_content(
    tileset: *const pnts_tileset,
    content: pnts_content_id,
    info: *mut pnts_tileset_content_info,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules for pointers.
    unsafe {
        about_content(tileset, content, error, |tileset, content| {
            let content = tileset.content(content)?;
            let (state, points) = match content.state {
                ContentState::Unloaded => (PNTS_STATE_UNLOADED, 0),
                ContentState::Loading => (PNTS_STATE_LOADING, 0),
                ContentState::Ready { points } => (PNTS_STATE_READY, points),
                ContentState::Failed => (PNTS_STATE_FAILED, 0),
            };
            let flag = |set: bool, flag: u32| if set { flag } else { 0 };
            Out::new(info, "info")?.write(pnts_tileset_content_info {
                tile: content.tile.to_bits(),
                external_root: content.external_root.map_or(0, TileId::to_bits),
                points,
                state,
                flags: flag(content.wanted, PNTS_CONTENT_IS_WANTED)
                    | flag(content.embedded, PNTS_CONTENT_IS_EMBEDDED),
                transform: content.transform,
                reserved: [0; _],
            });
            Ok(())
        })
    }
}

/// Measures how far each of `count` points of a content lies outside its tile's bounding volume or
/// its own, whichever is farther: 0 inside, and infinity for a point that is not finite.
///
/// `xyz` holds three doubles for each point, in the world, and `distances` takes one; they must not
/// overlap. Regions are measured as regions. Where a box is sheared or a sphere squashed, a distance
/// above 0 may be too long.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_tileset_distances_outside(
    tileset: *const pnts_tileset,
    content: pnts_content_id,
    xyz: *const f64,
    count: u32,
    distances: *mut f64,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules for pointers. One distance is written for each of `count` points.
    unsafe {
        about_content(tileset, content, error, |tileset, content| {
            let points = array(xyz.cast::<[f64; 3]>(), count as usize, "xyz")?.iter().copied();
            ensure!(count == 0 || !distances.is_null(), InvalidArgument, "distances is NULL");
            for (index, distance) in tileset.distances_outside(content, points)?.enumerate() {
                distances.add(index).write(distance);
            }
            Ok(())
        })
    }
}
