//! Measures the area that a tile's points cover. Its volume does not tell: most of that may be empty.
//!
//! Among `n` points scattered over an area `A`, the square of the distance from any place to the
//! nearest is `A / (pi * n)` on average. So a few small samples give `A`, whatever the shape.

use std::f64::consts::PI;

use glam::{DVec3, Vec3};

use super::id::scramble;
use crate::base::{Level, Result, vectorize};

/// There is a sample of so many points in each lane.
const SAMPLE: usize = 32;
const LANES: usize = 8;
/// The places from which each is measured.
const PLACES: usize = 48;
/// The upper quartile of the places leaves out strays, and does justice to the thin parts of a scan.
/// On an even square it is this many times the mean in an endless plane.
const QUARTILE: f64 = 1.4;

/// `point` gives one of `count` positions. 0 if they cover no area.
pub(super) fn area(count: usize, point: impl Fn(usize) -> Result<[f32; 3]>) -> Result<f64> {
    if count < 2 * SAMPLE {
        let (mut min, mut max) = (Vec3::INFINITY, Vec3::NEG_INFINITY);
        for index in 0..count {
            if let Some(point) = Some(Vec3::from(point(index)?)).filter(|point| point.is_finite()) {
                (min, max) = (min.min(point), max.max(point));
            }
        }
        let DVec3 { x, y, z } = (max.as_dvec3() - min.as_dvec3()).max(DVec3::ZERO);
        return Ok((x * y).max(y * z).max(x * z));
    }
    // At random, because tilers sort their points, but the same on every run.
    let index = |n| (((scramble(scramble(n)) >> 32) * count as u64) >> 32) as usize;
    let mut draws = (1..).map(index).map(point);
    let mut samples = [[[0f32; LANES]; 3]; SAMPLE];
    for row in &mut samples {
        for (lane, drawn) in (0..LANES).zip(&mut draws) {
            [row[0][lane], row[1][lane], row[2][lane]] = drawn?;
        }
    }
    let mut places = [[0f32; 3]; PLACES];
    for (place, drawn) in places.iter_mut().zip(draws) {
        *place = drawn?;
    }
    let mut sums = [0f32; PLACES];
    vectorize!(Level::new(), |_| {
        for (sum, &place) in sums.iter_mut().zip(&places) {
            *sum = nearest(&samples, place).iter().sum();
        }
    });
    let (_, &mut sum, _) = sums.select_nth_unstable_by(PLACES * 3 / 4, f32::total_cmp);
    let area = f64::from(sum) / LANES as f64 * PI * SAMPLE as f64 / QUARTILE;
    Ok(if area.is_finite() { area } else { 0.0 })
}

/// The square of the distance to the nearest point in each lane.
#[inline(always)]
fn nearest(samples: &[[[f32; LANES]; 3]; SAMPLE], [x, y, z]: [f32; 3]) -> [f32; LANES] {
    let mut nearest = [f32::INFINITY; LANES];
    for [xs, ys, zs] in samples {
        for lane in 0..LANES {
            let [x, y, z] = [xs[lane] - x, ys[lane] - y, zs[lane] - z];
            let square = x * x + y * y + z * z;
            nearest[lane] = if square < nearest[lane] { square } else { nearest[lane] };
        }
    }
    nearest
}
