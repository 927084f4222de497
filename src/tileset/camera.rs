//! Cameras, and what they can see.

use std::f64::consts::PI;

use glam::{DAffine3, DVec3};

use super::transform::{self, MAX_MAGNITUDE};
use super::volume::Bounds;
use crate::base::{Matrix, Result, affine, ensure, error};

/// How a camera maps the world to its viewport.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Projection {
    /// Things shrink with distance.
    Perspective {
        /// The whole angle from the bottom of the viewport to its top, in radians.
        vertical_fov: f64,
    },
    /// Things keep their size.
    Orthographic {
        /// The length that fills the viewport from bottom to top.
        height: f64,
    },
}

/// A point of view, and how much detail it asks for.
///
/// Lengths and directions are in the frame that [`transform`](Self::transform) leads to, which may
/// be left-handed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// Where the eye is.
    pub position: [f64; 3],
    /// Where it looks. Any length.
    pub direction: [f64; 3],
    /// The top of the viewport. Any length, and any angle to `direction` but parallel.
    pub up: [f64; 3],
    /// Perspective or orthographic.
    pub projection: Projection,
    /// Width and height in pixels.
    pub viewport: [u32; 2],
    /// Tiles wholly nearer than this, along `direction`, are culled. The default is 0.
    pub near_distance: f64,
    /// Tiles wholly farther than this are culled. The default is infinity.
    pub far_distance: f64,
    /// A tile is refined while its geometric error covers more pixels than this. The default is 16.
    pub max_screen_error: f64,
    /// The tiles to draw never have more points than this. The default is no limit.
    pub max_points: u64,
    /// Also load the culled children of a REPLACE tile that is refined, after all else. Turning the
    /// camera then seldom brings the coarse tile back. The default is off.
    pub preload_siblings: bool,
    /// Asks for the finest tiles in view, whatever their errors and request volumes, to read every
    /// point. The default is off.
    pub full_detail: bool,
    /// Places the tileset in the camera's frame: a column-major 4x4 matrix. The default is the
    /// identity.
    pub transform: Matrix,
}

impl Camera {
    /// A camera with the default detail.
    pub fn new(
        position: [f64; 3],
        direction: [f64; 3],
        up: [f64; 3],
        projection: Projection,
        viewport: [u32; 2],
    ) -> Self {
        Self {
            position,
            direction,
            up,
            projection,
            viewport,
            near_distance: 0.0,
            far_distance: f64::INFINITY,
            max_screen_error: 16.0,
            max_points: u64::MAX,
            preload_siblings: false,
            full_detail: false,
            transform: affine::to_matrix(&DAffine3::IDENTITY),
        }
    }
}

/// A camera that has been checked.
#[derive(Debug)]
pub(super) struct Frustum {
    pub eye: DVec3,
    pub placement: DAffine3,
    pub max_screen_error: f64,
    pub preload_siblings: bool,
    pub full_detail: bool,
    /// A unit normal that points inwards, and the plane's distance from the eye along it.
    planes: [(DVec3, f64); 6],
    /// The pixels that a unit of length covers; in perspective, at a distance of 1.
    pixels_per_unit: f64,
    perspective: bool,
}

impl Frustum {
    pub fn new(camera: &Camera) -> Result<Self> {
        let Camera {
            position,
            direction,
            up,
            viewport: [width, height],
            near_distance: near,
            far_distance: far,
            ..
        } = *camera;
        for (name, vector) in [("position", position), ("direction", direction), ("up", up)] {
            let finite = vector.iter().all(|number| number.abs() <= MAX_MAGNITUDE);
            ensure!(finite, InvalidArgument, "the camera's {name} {vector:?} is NaN or too large");
        }
        let forward = DVec3::from(direction).normalize_or_zero();
        let side = forward.cross(DVec3::from(up).normalize_or_zero());
        ensure!(
            side.length() > 1e-12,
            InvalidArgument,
            "the camera's direction and up must not be zero or parallel"
        );
        ensure!(width > 0 && height > 0, InvalidArgument, "the viewport is {width} by {height}");
        ensure!(
            near.is_finite() && near < far,
            InvalidArgument,
            "the camera's near ({near:?}) must be finite and less than its far ({far:?})"
        );
        ensure!(
            camera.max_screen_error >= 0.0,
            InvalidArgument,
            "max_screen_error is {:?}, and must be a number of pixels",
            camera.max_screen_error
        );
        let placement = transform::from_matrix(&camera.transform)
            .map_err(|fault| error!(InvalidArgument, "the tileset's transform {fault}"))?;

        let (perspective, half_height) = match camera.projection {
            Projection::Perspective { vertical_fov } => {
                ensure!(
                    (1.0 / MAX_MAGNITUDE..PI).contains(&vertical_fov),
                    InvalidArgument,
                    "the camera's vertical_fov is {vertical_fov:?}, and must be in radians, \
                     between 0 and pi"
                );
                (true, (vertical_fov / 2.0).tan())
            }
            Projection::Orthographic { height } => {
                ensure!(
                    (1.0 / MAX_MAGNITUDE..MAX_MAGNITUDE).contains(&height),
                    InvalidArgument,
                    "the camera's orthographic height is {height:?}, and must be a length above 0"
                );
                (false, height / 2.0)
            }
        };
        let half_width = half_height * f64::from(width) / f64::from(height);
        let edge = |inward: DVec3, half: f64| {
            if perspective { ((inward + forward * half).normalize(), 0.0) } else { (inward, -half) }
        };
        let side = side.normalize();
        let up = side.cross(forward);
        Ok(Self {
            eye: position.into(),
            placement,
            max_screen_error: camera.max_screen_error,
            preload_siblings: camera.preload_siblings,
            full_detail: camera.full_detail,
            planes: [
                edge(side, half_width),
                edge(-side, half_width),
                edge(up, half_height),
                edge(-up, half_height),
                (forward, near),
                (-forward, -far),
            ],
            pixels_per_unit: f64::from(height) / (2.0 * half_height),
            perspective,
        })
    }

    /// False only if no part of the volume is in view.
    pub fn sees(&self, bounds: &Bounds) -> bool {
        let center = bounds.center() - self.eye;
        self.planes.iter().all(|&(normal, offset)| {
            let inside = normal.dot(center) - offset;
            inside >= 0.0 || inside + bounds.reach(normal) >= 0.0
        })
    }

    /// The pixels that a geometric error covers at a distance.
    pub fn screen_error(&self, geometric_error: f64, distance: f64) -> f64 {
        // Not zero, so that the tiles around the eye still come in the order of their errors.
        let distance = if self.perspective { distance.max(1e-12) } else { 1.0 };
        geometric_error * self.pixels_per_unit / distance
    }

    /// How much detail it asks for at a distance, to compare with another camera.
    pub fn demand(&self, distance: f64) -> f64 {
        let allowed = if self.full_detail { 0.0 } else { self.max_screen_error };
        self.screen_error(1.0, distance) / allowed
    }
}
