//! # Picking

use super::boundary::{Out, check_reserved, matrix, report, required};
use super::{pnts_error, pnts_status, pnts_tile};
use crate::base::error;
use crate::{Ray, Result};

/// A ray with some thickness, since points have none. It accepts a point that is at most
/// `radius + distance * tan(angle)` to its side.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct pnts_ray {
    /// Where it starts.
    pub origin: [f64; 3],
    /// Where it points, at any length.
    pub direction: [f64; 3],
    /// Its radius at the origin.
    pub radius: f64,
    /// The angle to the ray at which it widens, in radians: the way to pick within some pixels
    /// under a perspective camera.
    pub angle: f64,
    /// Where it ends, such as at the best hit in the tiles tried so far. 0 means never, so stop
    /// searching after a hit at distance 0.
    pub max_distance: f64,
    /// Zero.
    pub reserved: [u64; 3],
}

impl pnts_ray {
    pub(super) fn checked(&self) -> Result<Ray> {
        check_reserved(&self.reserved, "ray")?;
        let max_distance = if self.max_distance == 0.0 { f64::INFINITY } else { self.max_distance };
        let ray = Ray::new(self.origin, self.direction);
        Ok(ray.radius(self.radius).angle(self.angle).max_distance(max_distance))
    }
}

/// The point that a ray met.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct pnts_hit {
    /// Where it is, in the ray's space.
    pub position: [f64; 3],
    /// How far along the ray it is.
    pub distance: f64,
    /// The point's index, for reading its properties.
    pub index: u32,
    /// Zero.
    pub reserved: [u32; 7],
}

/// Finds the point nearest along a ray of those that it accepts; of equals, the first.
///
/// The ray is in the space that `pnts_get_positions` gives for the same `transform`. A miss is
/// `PNTS_ERROR_NOT_FOUND`, and leaves `hit` alone. It passes over the points and allocates nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_pick(
    tile: *const pnts_tile,
    transform: *const f64,
    ray: *const pnts_ray,
    hit: *mut pnts_hit,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            let (tile, ray) = (&required(tile, "tile")?.0, required(ray, "ray")?.checked()?);
            let out = Out::new(hit, "hit")?;
            let hit = tile.pick(matrix(transform).as_ref(), &ray)?;
            let hit = hit.ok_or_else(|| error!(NotFound, "the ray meets no point"))?;
            out.write(pnts_hit {
                position: hit.position,
                distance: hit.distance,
                index: hit.index as u32,
                reserved: [0; _],
            });
            Ok(())
        })
    }
}
