//! # Choosing tiles for a camera
//!
//! Each frame, call `pnts_select`, draw its `draws`, start some of its `loads`, and free what
//! `pnts_tileset_evict` returns.

use super::{pnts_content_id, pnts_tile_id, pnts_tileset};
use crate::Result;
use crate::base::fallible;
use crate::base::{ensure, error};
use crate::ffi::boundary::{Out, check_flags, check_reserved, close, matrix, report, required};
use crate::ffi::status::{pnts_error, pnts_status};
use crate::tileset::{Camera, Projection, Selector};

/// Chooses tiles for one camera, frame after frame. Give each camera its own.
///
/// One thread at a time may use it. What its latest selection needs is safe from
/// `pnts_tileset_evict` until its next selection, or until it is closed.
pub struct pnts_selector {
    selector: Selector,
    draws: Vec<pnts_draw>,
    loads: Vec<pnts_load>,
}

/// Makes a selector for a tileset. On failure `*selector` is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_selector_open(
    tileset: *mut pnts_tileset,
    selector: *mut *mut pnts_selector,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules for pointers.
    unsafe {
        report(error, || {
            Out::new(selector, "selector")?.write_handle(|| {
                let selector = Selector::new(&required(tileset, "tileset")?.0);
                Ok(pnts_selector { selector, draws: Vec::new(), loads: Vec::new() })
            })
        })
    }
}

/// Closes a selector. What only it needed can then be evicted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_selector_close(selector: *mut pnts_selector) {
    // SAFETY: the header's rules for pointers.
    unsafe { close(selector) }
}

/// Also load the culled children of a REPLACE tile that is refined, after all else. Turning the
/// camera then seldom brings the coarse tile back.
pub const PNTS_CAMERA_PRELOAD_SIBLINGS: u32 = 1;
/// Asks for the finest tiles in view, whatever their errors and request volumes, to read every point.
pub const PNTS_CAMERA_FULL_DETAIL: u32 = 256;

/// A point of view, and how much detail it asks for. Its frame may be left-handed, in any unit.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct pnts_camera {
    /// Where the eye is.
    pub position: [f64; 3],
    /// Where it looks. Any length.
    pub direction: [f64; 3],
    /// The top of the viewport. Any length, and any angle to `direction` but parallel.
    pub up: [f64; 3],
    /// The whole angle from the bottom of the viewport to its top, in radians. 0 if orthographic.
    pub vertical_fov: f64,
    /// The length that fills the viewport from bottom to top. 0 if in perspective.
    pub orthographic_height: f64,
    /// Tiles wholly nearer than this, along `direction`, are culled.
    pub near_distance: f64,
    /// Tiles wholly farther than this are culled. 0 means no limit.
    pub far_distance: f64,
    /// A tile is refined while its geometric error covers more pixels than this. 0 means 16.
    pub max_screen_error: f64,
    /// The tiles to draw never have more points than this. 0 means no limit.
    pub max_points: u64,
    /// In pixels.
    pub viewport_width: u32,
    /// In pixels.
    pub viewport_height: u32,
    /// Any of the `PNTS_CAMERA_` flags.
    pub flags: u32,
    /// Zero.
    pub reserved: [u32; 15],
}

/// A content to draw.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct pnts_draw {
    /// What to draw.
    pub content: pnts_content_id,
    /// The tile that has it.
    pub tile: pnts_tile_id,
    /// Takes the content's points, with their origin added, to the camera's frame. Column-major.
    pub transform: [f64; 16],
    /// The likely distance between neighbouring points, counting the tiles drawn with this one, and
    /// taking the points to lie on a surface across the tile. 0 if the tile has no extent.
    pub spacing: f64,
    /// The tile's geometric error, scaled by `transform`.
    pub geometric_error: f64,
    /// From the eye to the tile's bounding volume.
    pub distance: f64,
    /// Written as zero.
    pub reserved: [u64; 3],
}

/// A content to load.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct pnts_load {
    /// What to load.
    pub content: pnts_content_id,
    /// The screen-space error that it cures, by which to merge the loads of several cameras or
    /// tilesets. `DBL_MAX` for the root, and 0 for what is loaded only in case it is needed.
    pub priority: f64,
    /// Written as zero.
    pub reserved: [u64; 2],
}

/// The camera's `max_points` held back some detail.
pub const PNTS_SELECTION_LIMITED: u32 = 1;

/// What one camera needs of a tileset now. The arrays are the selector's, and live until its next
/// `pnts_select` or until it is closed.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct pnts_selection {
    /// All are ready. Coarse tiles come first.
    pub draws: *const pnts_draw,
    /// All are unloaded. The most urgent comes first.
    pub loads: *const pnts_load,
    /// The length of `draws`.
    pub draw_count: u32,
    /// The length of `loads`.
    pub load_count: u32,
    /// How many of the contents that this camera needs are loading. With no `loads` either, the
    /// picture is final.
    pub loading_count: u32,
    /// `PNTS_SELECTION_LIMITED`. Later releases may add more.
    pub flags: u32,
    /// The points of all `draws`.
    pub points: u64,
    /// Written as zero.
    pub reserved: [u64; 5],
}

/// Chooses the tiles for a frame. On failure `*selection` is empty, and what the last one needed
/// stays safe from eviction.
///
/// `transform` places the tileset in the camera's frame: a column-major 4x4 matrix, or NULL for the
/// identity. The call takes time in proportion to the tiles that it visits. It allocates only to
/// meet a content or an implicit tile for the first time, or to visit more tiles than ever before.
/// Where the memory limit leaves no room for implicit tiles, their parent is not refined, and the
/// tileset gets the warning `PNTS_WARNING_MEMORY_LIMIT`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_select(
    selector: *mut pnts_selector,
    camera: *const pnts_camera,
    transform: *const f64,
    selection: *mut pnts_selection,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules for pointers, and one thread at a time uses the selector.
    unsafe {
        report(error, || {
            let selection = Out::new(selection, "selection")?;
            selection.write(pnts_selection::default());
            let selector =
                selector.as_mut().ok_or_else(|| error!(InvalidArgument, "selector is NULL"))?;
            let mut camera = read_camera(required(camera, "camera")?)?;
            camera.transform = matrix(transform).unwrap_or(camera.transform);
            selection.write(select(selector, &camera)?);
            Ok(())
        })
    }
}

pub(in crate::ffi) fn read_camera(from: &pnts_camera) -> Result<Camera> {
    check_flags(from.flags, PNTS_CAMERA_PRELOAD_SIBLINGS | PNTS_CAMERA_FULL_DETAIL, "camera")?;
    check_reserved(&from.reserved, "camera")?;
    let pnts_camera { vertical_fov, orthographic_height: height, .. } = *from;
    ensure!(
        (vertical_fov == 0.0) != (height == 0.0),
        InvalidArgument,
        "the camera needs either a vertical_fov or an orthographic_height, and the other must be 0"
    );
    let projection = match height == 0.0 {
        true => Projection::Perspective { vertical_fov },
        false => Projection::Orthographic { height },
    };
    let viewport = [from.viewport_width, from.viewport_height];
    let usual = Camera::new(from.position, from.direction, from.up, projection, viewport);
    let or = |given: f64, usual: f64| if given == 0.0 { usual } else { given };
    Ok(Camera {
        near_distance: from.near_distance,
        far_distance: or(from.far_distance, usual.far_distance),
        max_screen_error: or(from.max_screen_error, usual.max_screen_error),
        max_points: if from.max_points == 0 { usual.max_points } else { from.max_points },
        preload_siblings: from.flags & PNTS_CAMERA_PRELOAD_SIBLINGS != 0,
        full_detail: from.flags & PNTS_CAMERA_FULL_DETAIL != 0,
        ..usual
    })
}

fn select(handle: &mut pnts_selector, camera: &Camera) -> Result<pnts_selection> {
    let pnts_selector { selector, draws, loads } = handle;
    let selection = selector.select(camera)?;
    draws.clear();
    fallible::reserve(draws, selection.draws.len(), "the tiles to draw")?;
    draws.extend(selection.draws.iter().map(|draw| pnts_draw {
        content: draw.content.to_bits(),
        tile: draw.tile.to_bits(),
        transform: draw.transform,
        spacing: draw.spacing,
        geometric_error: draw.geometric_error,
        distance: draw.distance,
        reserved: [0; _],
    }));
    loads.clear();
    fallible::reserve(loads, selection.loads.len(), "the tiles to load")?;
    loads.extend(selection.loads.iter().map(|load| pnts_load {
        content: load.content.to_bits(),
        priority: load.priority,
        reserved: [0; _],
    }));
    Ok(pnts_selection {
        draws: draws.as_ptr(),
        loads: loads.as_ptr(),
        draw_count: draws.len() as u32,
        load_count: loads.len() as u32,
        loading_count: selection.loading_count,
        flags: if selection.limited { PNTS_SELECTION_LIMITED } else { 0 },
        points: selection.points,
        reserved: [0; _],
    })
}
