//! Chooses an origin among the points, so that floats which are relative to it keep their precision.

use glam::DVec3;

use super::Part;
use crate::base::{Affine, Format, Result};
use crate::convert::{Pipeline, Scratch, unaligned};

/// So many points are looked at, however many there are. It is odd, so that two clusters cannot tie.
const SAMPLES: usize = 31;

/// Whole metres near most points: the median of evenly spaced ones, which strays do not move.
pub(super) fn among(parts: &[Part<'_, '_>], input: &[u8]) -> Result<Option<DVec3>> {
    let count: u64 = parts.iter().map(|part| part.vertices.len() as u64).sum();
    let middles = (0..SAMPLES as u64).map(|at| (2 * at + 1) * count / (2 * SAMPLES as u64));
    let (mut wanted, mut start) = (middles.peekable(), 0);
    let mut scratch = Scratch::<{ SAMPLES * size_of::<[f64; 3]>() }>::sized();
    let mut sink = scratch.sink();
    for Part { primitive, vertices, transform } in parts {
        let end = start + vertices.len() as u64;
        while let Some(point) = wanted.next_if(|&point| point < end) {
            let (stored, format) = (primitive.position.raw(input), Format::of::<[f64; 3]>());
            let pipeline = Pipeline::positions(stored, Some(Affine(*transform)), format);
            pipeline.fill_listed(&[vertices.get((point - start) as usize)], &mut sink)?;
        }
        start = end;
    }

    let (mut points, mut found) = ([DVec3::ZERO; SAMPLES], 0);
    for point in unaligned::<[f64; 3]>(sink.written()).map(DVec3::from).filter(|it| it.is_finite())
    {
        (points[found], found) = (point, found + 1);
    }
    let median = |axis: usize| {
        let by_axis = |a: &DVec3, b: &DVec3| a[axis].total_cmp(&b[axis]);
        points[..found].sort_unstable_by(by_axis);
        points[found / 2][axis].round()
    };
    Ok((found > 0).then(|| [0, 1, 2].map(median).into()))
}
