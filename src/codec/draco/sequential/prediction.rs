//! Turns codes into values, most often as differences from the previous point.

use fearless_simd::prelude::*;
use fearless_simd::u32x8;

use super::octahedron::Octahedron;
use crate::base::{Level, Result, ensure, error, vectorize};
use crate::codec::draco::reader::{Reader, unzigzag};

/// The kind of prediction, which comes before the codes. Its constants come after them.
#[derive(Clone, Copy)]
pub(super) enum Scheme {
    None,
    Wrap,
    Octahedron { rotates: bool },
}

pub(super) fn read_scheme(reader: &mut Reader<'_>, octahedral: bool) -> Result<Scheme> {
    let predictor = reader.u8("the predictor")?.cast_signed();
    ensure!((-2..=6).contains(&predictor), Malformed, "the predictor is {predictor}, not -2 to 6");
    if predictor == -2 {
        return Ok(Scheme::None);
    }
    // The other predictors are for meshes. Without faces, they all take the previous point.
    match (reader.u8("the prediction's transform")?.cast_signed(), octahedral) {
        (1, false) => Ok(Scheme::Wrap),
        (transform @ (2 | 3), true) => Ok(Scheme::Octahedron { rotates: transform == 3 }),
        (other, _) => {
            Err(error!(Malformed, "prediction transform {other} does not suit the coding"))
        }
    }
}

pub(super) enum Prediction {
    None,
    Wrap(Wrap),
    Octahedron(Octahedron),
}

impl Prediction {
    pub fn read(scheme: Scheme, reader: &mut Reader<'_>) -> Result<Self> {
        match scheme {
            Scheme::None => Ok(Self::None),
            Scheme::Wrap => Wrap::read(reader).map(Self::Wrap),
            Scheme::Octahedron { rotates } => {
                Octahedron::read(reader, rotates).map(Self::Octahedron)
            }
        }
    }

    /// Whether it says that values go beyond this one.
    pub fn exceeds(&self, value: i32) -> bool {
        match self {
            Self::None => false,
            Self::Wrap(wrap) => wrap.high > value,
            Self::Octahedron(octahedron) => octahedron.largest() > value,
        }
    }

    /// Replaces codes by values. `previous` is the point before them, and becomes their last.
    pub fn undo(&self, cpu: Level, previous: &mut [u32], numbers: &mut [u32]) -> Result<()> {
        vectorize!(cpu, |simd| {
            match self {
                Self::None => numbers.iter_mut().for_each(|code| *code = unzigzag(*code)),
                Self::Wrap(wrap) => wrap.undo(simd, previous, numbers),
                Self::Octahedron(octahedron) => octahedron.undo(previous, numbers)?,
            }
            previous.copy_from_slice(&numbers[numbers.len() - previous.len()..]);
            Ok(())
        })
    }
}

/// Differences that wrap round within the bounds of the values.
#[derive(Clone, Copy)]
pub(super) struct Wrap {
    low: i32,
    high: i32,
    range: i32,
}

impl Wrap {
    fn read(reader: &mut Reader<'_>) -> Result<Self> {
        let low = reader.u32("the least value")?.cast_signed();
        let high = reader.u32("the greatest value")?.cast_signed();
        match i32::try_from(i64::from(high) - i64::from(low) + 1) {
            Ok(range) if range > 0 => Ok(Self { low, high, range }),
            _ => Err(error!(Malformed, "the values cannot range from {low} to {high}")),
        }
    }

    #[inline(always)]
    fn undo<S: Simd>(self, simd: S, previous: &mut [u32], numbers: &mut [u32]) {
        // When no difference exceeds the range and nothing overflows, a value is the plain sum of
        // the differences, modulo the range.
        let largest = i64::from(numbers.iter().fold(0, |largest, &code| code.max(largest)) / 2) + 1;
        let farthest = i64::from(self.low).abs() + i64::from(self.range);
        let tame = largest <= self.range.into()
            && farthest + largest * (numbers.len() / previous.len()) as i64 <= i32::MAX.into();
        match previous.len() {
            1 if tame => self.add_up::<S, 1>(simd, previous, numbers),
            2 if tame => self.add_up::<S, 2>(simd, previous, numbers),
            3 if tame => self.add_up::<S, 3>(simd, previous, numbers),
            4 if tame => self.add_up::<S, 4>(simd, previous, numbers),
            _ => return self.undo_any(previous, numbers),
        }
        self.reduce(numbers);
    }

    /// Leaves each value's distance from the least, give or take some multiple of the range.
    #[inline(always)]
    fn add_up<S: Simd, const N: usize>(self, simd: S, previous: &[u32], numbers: &mut [u32]) {
        let mut sums = [0; 8];
        for (sum, &value) in sums[8 - N..].iter_mut().zip(previous) {
            *sum = self.clamp(value).abs_diff(self.low);
        }
        let (groups, rest) = numbers.as_chunks_mut::<8>();
        let mut carried = u32x8::simd_from(simd, sums);
        for group in groups {
            let codes = u32x8::simd_from(simd, *group);
            let mut steps = (codes >> 1u32) ^ (u32x8::splat(simd, 0) - (codes & 1));
            for reach in [N, 2 * N, 4 * N] {
                steps += shuffled(
                    steps,
                    #[inline(always)]
                    |lane| lane.checked_sub(reach),
                );
            }
            carried = steps
                + shuffled(
                    carried,
                    #[inline(always)]
                    |lane| Some(8 - N + lane % N),
                );
            *group = carried.into();
        }
        sums = carried.into();
        for (index, number) in rest.iter_mut().enumerate() {
            let sum = &mut sums[8 - N + index % N];
            *sum = sum.wrapping_add(unzigzag(*number));
            *number = *sum;
        }
    }

    /// Takes the multiples away. They are a few thousand at most, so floats find the nearest, and
    /// unlike a division they vectorize.
    #[inline(always)]
    fn reduce(self, sums: &mut [u32]) {
        /// Adding this rounds a float to an integer, which its low bits then hold.
        const ROUNDER: f32 = (3 << 22) as f32;
        let (range, inverse) = (self.range.cast_unsigned(), 1.0 / self.range as f32);
        for sum in sums {
            let rounded = sum.cast_signed() as f32 * inverse + ROUNDER;
            let multiple = rounded.to_bits().wrapping_sub(ROUNDER.to_bits());
            let rest = sum.wrapping_sub(multiple.wrapping_mul(range));
            *sum = rest.min(rest.wrapping_add(range)).wrapping_add_signed(self.low);
        }
    }

    #[inline(never)]
    fn undo_any(self, previous: &mut [u32], numbers: &mut [u32]) {
        for point in numbers.chunks_exact_mut(previous.len()) {
            for (number, previous) in point.iter_mut().zip(&mut *previous) {
                let sum = self.clamp(*previous).wrapping_add(unzigzag(*number).cast_signed());
                let turns = i32::from(sum < self.low) - i32::from(sum > self.high);
                *number = sum.wrapping_add(turns * self.range).cast_unsigned();
                *previous = *number;
            }
        }
    }

    #[inline(always)]
    fn clamp(self, value: u32) -> i32 {
        value.cast_signed().max(self.low).min(self.high)
    }
}

/// Fills each lane from the one that `source` names, or with zero. That must be a constant.
#[inline(always)]
fn shuffled<S: Simd>(vector: u32x8<S>, source: impl Fn(usize) -> Option<usize>) -> u32x8<S> {
    let (lanes, mut shuffled): ([u32; 8], _) = (vector.into(), [0; 8]);
    for (lane, number) in shuffled.iter_mut().enumerate() {
        *number = source(lane).map_or(0, |source| lanes[source]);
    }
    shuffled.simd_into(vector.simd)
}
