//! # Placing a tile in an engine
//!
//! This makes the `transform` that the reads take, from the engine's origin, axes and unit.

use super::boundary::{Out, check_flags, check_reserved, matrix, report, required};
use super::{pnts_error, pnts_status, pnts_tile};
use crate::base::error;
use crate::{Axes, Frame, Matrix, Result};

/// What x, y and z mean in an engine: one of the `PNTS_AXES_` values.
pub type pnts_axes = u32;

/// East, north and up in metres, as in 3D Tiles. Right-handed.
pub const PNTS_AXES_EAST_NORTH_UP: pnts_axes = 0;
/// East, up and south in metres, as in glTF and Godot. Right-handed.
pub const PNTS_AXES_GLTF: pnts_axes = 1;
/// East, up and north in metres. Left-handed.
pub const PNTS_AXES_UNITY: pnts_axes = 2;
/// East, south and up in centimetres. Left-handed.
pub const PNTS_AXES_UNREAL: pnts_axes = 3;

/// The data's axes are east, north and up already, as in a local or projected frame. Without this
/// flag the data and the anchor are Earth-centred (WGS 84).
pub const PNTS_FRAME_LOCAL: u32 = 1;

/// An engine's world: where its origin is in the data, and what its axes mean.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct pnts_frame {
    /// The point that becomes the engine's origin, in the tileset's world.
    pub anchor: [f64; 3],
    /// The engine's axes and unit.
    pub axes: pnts_axes,
    /// `PNTS_FRAME_LOCAL`, or 0.
    pub flags: u32,
    /// Zero.
    pub reserved: [u64; 4],
}

pub(super) fn axes_of(axes: pnts_axes) -> Result<Axes> {
    match axes {
        PNTS_AXES_EAST_NORTH_UP => Ok(Axes::EastNorthUp),
        PNTS_AXES_GLTF => Ok(Axes::Gltf),
        PNTS_AXES_UNITY => Ok(Axes::Unity),
        PNTS_AXES_UNREAL => Ok(Axes::Unreal),
        unknown => Err(error!(InvalidArgument, "the axes {unknown} are unknown")),
    }
}

impl pnts_frame {
    fn checked(&self) -> Result<Frame> {
        check_flags(self.flags, PNTS_FRAME_LOCAL, "frame")?;
        check_reserved(&self.reserved, "frame")?;
        let axes = axes_of(self.axes)?;
        match self.flags & PNTS_FRAME_LOCAL {
            0 => Frame::earth_centered(self.anchor, axes),
            _ => Frame::local(self.anchor, axes),
        }
    }
}

/// Writes to `transform` the 16 doubles that take a tile into an engine's world, standing upright
/// at the frame's anchor.
///
/// `tile_transform` is the tile's own, from its tileset; NULL is the identity.
///
/// If `offset_xyz` is NULL, positions come out relative to the anchor, and `tile` may be NULL.
/// Otherwise they come out relative to the tile, which keeps floats exact however far it is from
/// the anchor, and the three doubles at `offset_xyz` say where to put it in the engine. They are
/// then relative to `pnts_origin`, or to the first point where that is zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_frame_transform(
    frame: *const pnts_frame,
    tile: *const pnts_tile,
    tile_transform: *const f64,
    transform: *mut f64,
    offset_xyz: *mut f64,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            let frame = required(frame, "frame")?.checked()?;
            let (own, out) =
                (matrix(tile_transform), Out::<Matrix>::new(transform.cast(), "transform")?);
            if offset_xyz.is_null() {
                out.write(frame.transform(own.as_ref())?);
            } else {
                let (relative, offset) =
                    frame.relative_transform(&required(tile, "tile")?.0, own.as_ref())?;
                out.write(relative);
                Out::new(offset_xyz.cast(), "offset_xyz")?.write(offset);
            }
            Ok(())
        })
    }
}
