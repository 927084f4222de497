//! Rules out points that are far from a ray, in floats, straight from the stored positions.
//!
//! The test may pass a point that misses, and never stops one that hits. So it can use fused
//! operations, and the result of a pick is still the same at every SIMD level.
//!
//! # The test
//!
//! The ray is taken into the tile's space, where `w` is the axis that it runs along most, and `u`
//! and `v` are the others. With the apex as zero, it meets a point's `w` after a length of
//! `s = w / direction[w]`, and there it has `u = shear[u] * w`. So the point lies
//! `|u - shear[u] * w|` to its side, and likewise for `v`: two products each.
//!
//! In the world, a hit at the distance `d` is a step of at most `r = radius + slope * d` off the
//! ray. In the tile's space that step moves it by at most `gain * r` to the side, and changes `s`
//! by at most `along_gain * r`. From `d <= s + along_gain * r` follows
//! `r <= (radius + slope * s) * widening`, where `widening = 1 / (1 - along_gain * slope)`. So a hit
//! has
//!
//! - `side <= gain * widening * (radius + slope * s)`, which is [`Sieve::reach`], and
//! - `s <= d + along_gain * r`, which with `d <= length` is [`Sieve::lead`].
//!
//! # Rounding
//!
//! Each side of a test is a sum of products of floats, so it is wrong by less than [`ROUNDING`]
//! times the sum of its terms' sizes. With `|shear| <= 1`, that sum is bounded by three parts, and
//! each has its allowance:
//!
//! - The apex and the array's offset. They are constant, and make `margin`. Their error in `w` also
//!   shifts `s` by `1 / step` times as much, and so the reach by `slope / step` times.
//! - The way along the ray, `step * s` on each of two axes. That widens the slope.
//! - The step off the ray. To the side it is within 0.1% more `gain`. Along `w` it is at most
//!   `step * along_gain * r`, and it enters two terms, each through a rounded factor.
//!
//! The doubles that judge a hit round too, at the size of the world's coordinates. That is the
//! `1e-14` in `radius`. The factors are themselves good to 1e-8 only if the matrix is well
//! conditioned, and must fit a float, or else there is no sieve. Nor is there one for a `widening`
//! of 8 or more: its denominator then starts to cancel, and so wide a ray rules out few points.

use bytemuck::Pod;
use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8, mask16x8, mask32x8, u16x8};
use glam::{DAffine3, DVec3};

use super::Cone;
use crate::base::ComponentType::{F32, U16, U32};
use crate::base::{Affine, ComponentType, Level, vectorize};
use crate::convert::{Encoding, RawArray, floats};

/// The points that the sieve passes or stops together.
pub(super) const GROUP: usize = 8;
/// Several times the relative error of the few operations in a test.
const ROUNDING: f64 = 16.0 * f32::EPSILON as f64;

pub(super) struct Sieve {
    component_type: ComponentType,
    /// The two axes across the ray, then `w`.
    axes: [usize; 3],
    /// For each axis across: the factors of that component and of `w`, and a constant.
    across: [[f32; 3]; 2],
    /// The pyramid's half width, as a factor of `w` and a constant.
    reach: [f32; 2],
    /// How far along the ray a point's `w` is reached, in the same form.
    along: [f64; 2],
    /// How much more than a hit's distance that can be: a factor of the distance, and a constant.
    lead: [f64; 2],
    /// What is positive for points beyond the ray's end, as a factor of `w` and a constant.
    beyond: [f32; 2],
}

impl Sieve {
    /// There is no sieve for a very wide ray, a transform near to singular, or an unusual type.
    pub fn new(stored: RawArray<'_>, cone: &Cone, to_world: Affine) -> Option<Self> {
        let quantized = stored.encoding() == Encoding::Quantized;
        if !matches!((stored.component_type(), quantized), (F32, false) | (U16, _) | (U32, true)) {
            return None;
        }
        let DAffine3 { matrix3, translation } = to_world.0;
        let inverse = matrix3.inverse();
        let size = |matrix: glam::DMat3| matrix.abs().mul_vec3(DVec3::ONE).element_sum();
        let (origin, direction) = (inverse * (cone.apex - translation), inverse * cone.axis);
        let w = direction.abs().max_position();
        let [u, v] = [(w + 1) % 3, (w + 2) % 3];
        let shear = direction / direction[w];

        // The most that one unit of the world, in any direction, adds across and along the ray.
        let across_gain = |axis: usize| (inverse.row(axis) - shear[axis] * inverse.row(w)).length();
        let (step, along_gain) = (direction[w].abs(), inverse.row(w).length() / direction[w].abs());
        let gain = across_gain(u).max(across_gain(v)) * 1.001 + 4.0 * ROUNDING * step * along_gain;
        let widening = 1.0 / (1.0 - along_gain * cone.slope);
        let radius = cone.radius + 1e-14 * (cone.apex.length() + translation.length());
        let slope = gain * widening * cone.slope;
        let offset = DVec3::from([0, 1, 2].map(|axis| stored.offset(axis)));
        let margin = ROUNDING * (origin.abs() + offset.abs()).element_sum() * (1.0 + slope / step);
        let slope = slope * (1.0 + ROUNDING) + 2.0 * ROUNDING * step;

        let (start, scale) = (offset - origin, |axis| stored.scale(axis));
        let along = [scale(w) / direction[w], start[w] / direction[w]];
        let across = [u, v].map(|axis| {
            [scale(axis), -shear[axis] * scale(w), start[axis] - shear[axis] * start[w]]
        });
        let reach = [slope * along[0], slope * along[1] + gain * widening * radius + margin];
        let lead =
            [1.0 + along_gain * cone.slope + ROUNDING, along_gain * radius * 1.001 + margin / step];

        let fits_a_float = |number: &f64| *number == 0.0 || (1e-30..1e30).contains(&number.abs());
        let sound = size(matrix3) * size(inverse) < 1e8
            && (1.0..8.0).contains(&widening)
            && [across.as_flattened(), &reach, &along, &lead]
                .into_iter()
                .flatten()
                .all(fits_a_float);
        let (across, reach) = (across.map(|row| row.map(|n| n as f32)), reach.map(|n| n as f32));
        let component_type = stored.component_type();
        let mut sieve =
            Self { component_type, axes: [u, v, w], across, reach, along, lead, beyond: [0.0; 2] };
        sieve.shorten(cone.length);
        sound.then_some(sieve)
    }

    /// Stops points further along than `length`.
    pub fn shorten(&mut self, length: f64) {
        let end = length * self.lead[0] + self.lead[1];
        self.beyond = [self.along[0] as f32, (self.along[1] - end) as f32];
    }

    /// The first group of the `stored` points, from `first` on, that may hold a hit. The last one
    /// always may.
    pub fn skip(&self, stored: &[u8], first: usize) -> usize {
        vectorize!(Level::new(), |simd| {
            // Three overlapping loads hold eight of one component, each in a lane of its own.
            let (second, third) = (0b1001_0010, 0b0010_0100);
            let wide = (mask32x8::from_bitmask(simd, second), mask32x8::from_bitmask(simd, third));
            let narrow =
                (mask16x8::from_bitmask(simd, second), mask16x8::from_bitmask(simd, third));
            match self.component_type {
                U16 => self.skip_with(
                    simd,
                    stored,
                    first,
                    #[inline(always)]
                    |[a, b, c]: [[u16; 8]; 3]| {
                        let [a, b, c] =
                            [u16x8::simd_from(simd, a), b.simd_into(simd), c.simd_into(simd)];
                        floats(simd, narrow.1.select(c, narrow.0.select(b, a)).into())
                    },
                ),
                other => self.skip_with(
                    simd,
                    stored,
                    first,
                    #[inline(always)]
                    |[a, b, c]: [[f32; 8]; 3]| {
                        let [a, b, c] =
                            [f32x8::simd_from(simd, a), b.simd_into(simd), c.simd_into(simd)];
                        let lanes = wide.1.select(c, wide.0.select(b, a));
                        if other == F32 { lanes } else { lanes.bitcast::<i32x8<_>>().to_float() }
                    },
                ),
            }
        })
    }

    #[inline(always)]
    fn skip_with<S: Simd, T: Pod>(
        &self,
        simd: S,
        stored: &[u8],
        mut first: usize,
        component: impl Fn([[T; 8]; 3]) -> f32x8<S>,
    ) -> usize {
        let Self { axes, across, reach, beyond, .. } = *self;
        let (unit, group_size) = (size_of::<T>(), size_of::<[[T; 8]; 3]>());
        let mut rest = &stored[first * 3 * unit..];
        while let Some(window) = rest.get(..group_size + 2 * unit) {
            let u = component(load(window, axes[0]));
            let v = component(load(window, axes[1]));
            let w = component(load(window, axes[2]));
            let u = u.mul_add(across[0][0], w.mul_add(across[0][1], across[0][2]));
            let v = v.mul_add(across[1][0], w.mul_add(across[1][1], across[1][2]));
            let outside = u.abs().max(v.abs()) - w.mul_add(reach[0], reach[1]);
            if !outside
                .max(w.mul_add(beyond[0], beyond[1]))
                .simd_gt(f32x8::splat(simd, 0.0))
                .all_true()
            {
                break;
            }
            (first, rest) = (first + GROUP, &rest[group_size..]);
        }
        first
    }
}

/// A group's numbers from those of one axis on.
#[inline(always)]
fn load<T: Pod>(window: &[u8], axis: usize) -> [[T; 8]; 3] {
    bytemuck::pod_read_unaligned(
        &window[axis.min(2) * size_of::<T>()..][..size_of::<[[T; 8]; 3]>()],
    )
}
