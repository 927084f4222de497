//! The box around a tile's points.

use std::ops::Range;

use bytemuck::Pod;

use super::Tile;
use crate::base::{Element, Format, Level, Matrix, Result, vectorize};
use crate::cloud::Reader;
use crate::convert::{Scratch, blocks, unaligned};

/// An axis-aligned box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The least x, y and z.
    pub min: [f64; 3],
    /// The greatest x, y and z.
    pub max: [f64; 3],
}

impl Bounds {
    /// The box around the origin alone.
    pub(crate) const POINT: Self = Self { min: [0.0; 3], max: [0.0; 3] };
}

impl Tile<'_> {
    /// The box around the positions as they read in `f64`: relative to the origin, or under
    /// `transform`. This passes over the points. Coordinates that are not finite are left out, and
    /// a tile with no others has no box.
    pub fn bounds(&self, transform: Option<&Matrix>) -> Result<Option<Bounds>> {
        let mut positions = self.positions();
        positions.transform = transform.copied();
        let points = 0..self.point_count();
        let bounds = if transform.is_none() && self.cloud.has_float_positions() {
            extremes(
                &positions.reader(Format::of::<[f32; 3]>())?,
                points,
                f32::NEG_INFINITY..f32::INFINITY,
            )?
        } else {
            extremes(
                &positions.reader(Format::of::<[f64; 3]>())?,
                points,
                f64::NEG_INFINITY..f64::INFINITY,
            )?
        };
        Ok((0..3).all(|axis| bounds.min[axis] <= bounds.max[axis]).then_some(bounds))
    }
}

/// Eight points, so that each lane of a vector stays on one axis.
const LANES: usize = 24;

fn extremes<F>(reader: &Reader<'_>, points: Range<usize>, infinite: Range<F>) -> Result<Bounds>
where
    F: Element + Pod + PartialOrd + Into<f64>,
{
    let widen = |min: &mut F, max: &mut F, value: F| {
        *min = if (value < *min) & (value > infinite.start) { value } else { *min };
        *max = if (value > *max) & (value < infinite.end) { value } else { *max };
    };
    let (mut min, mut max) = ([infinite.end; LANES], [infinite.start; LANES]);
    let mut scratch = Scratch::new();
    for block in blocks(points, Scratch::capacity(size_of::<[F; 3]>())) {
        let bytes = reader.block(block, &mut scratch)?;
        (min, max) = vectorize!(Level::new(), |_| {
            let (mut min, mut max) = (min, max);
            for group in unaligned::<[F; LANES]>(bytes) {
                for lane in 0..LANES {
                    widen(&mut min[lane], &mut max[lane], group[lane]);
                }
            }
            (min, max)
        });
        let rest = bytes.chunks_exact(size_of::<[F; LANES]>()).remainder();
        for (lane, value) in unaligned(rest).enumerate() {
            widen(&mut min[lane], &mut max[lane], value);
        }
    }
    let by_axis = |lanes: [F; LANES], pick: fn(f64, f64) -> f64| {
        [0, 1, 2].map(|axis| {
            lanes[axis..].iter().step_by(3).map(|&lane| lane.into()).fold(lanes[axis].into(), pick)
        })
    };
    Ok(Bounds { min: by_axis(min, f64::min), max: by_axis(max, f64::max) })
}
