//! Kernels for positions: dequantization and the affine transform.

use std::array;

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, f64x4, i32x8, u16x8};

use super::numbers::{Number, with_type};
use super::{Sink, unaligned};
use crate::base::ComponentType::{F32, F64, U16, U32};
use crate::base::{Affine, ComponentType, Level, vectorize};

/// Constants for three vectors, which hold whole elements of one to four components. Each lane
/// then stays on one axis, and nothing has to be shuffled.
type Lanes = [[f32; 8]; 3];

fn lanes(by_component: &[f32]) -> Lanes {
    let mut lanes = [[0.0; 8]; 3];
    for (lane, constant) in lanes.as_flattened_mut().iter_mut().zip(by_component.iter().cycle()) {
        *lane = *constant;
    }
    lanes
}

/// `POSITION_QUANTIZED`, without the volume's offset.
pub(super) fn quantized_volume(
    level: Level,
    source: &[u8],
    scale: &[f64; 3],
    to: ComponentType,
    sink: &mut Sink<'_>,
) {
    if to == F64 {
        let scale: [[f64; 4]; 6] =
            array::from_fn(|row| array::from_fn(|lane| scale[(4 * row + lane) % 3]));
        return vectorize!(level, |simd| {
            sink.map_groups(
                source,
                #[inline(always)]
                |group: [[u16; 8]; 3]| {
                    let mut doubles = [[0.0; 4]; 6];
                    for row in 0..3 {
                        let (low, high) = floats(simd, group[row]).widen();
                        doubles[2 * row] =
                            (low * f64x4::simd_from(simd, scale[2 * row]) / 65535.0).into();
                        doubles[2 * row + 1] =
                            (high * f64x4::simd_from(simd, scale[2 * row + 1]) / 65535.0).into();
                    }
                    doubles
                },
            );
        });
    }
    let [high, low] = split(scale.map(|scale| scale / 65535.0)).map(|part| lanes(&part));
    vectorize!(level, |simd| {
        map_lanes::<_, u16>(
            simd,
            source,
            sink,
            #[inline(always)]
            |row, q| q * f32x8::simd_from(simd, high[row]) + q * f32x8::simd_from(simd, low[row]),
        );
    });
}

/// Splits steps so that a 16-bit integer times their top 8 bits is exact. Adding its product with
/// the rest is then as good as working in doubles, to 0.51 of the last place, at twice the lanes.
pub(super) fn split(step: [f64; 3]) -> [[f32; 3]; 2] {
    let high = step.map(|step| f32::from_bits((step as f32).to_bits() & 0xffff_0000));
    [high, [0, 1, 2].map(|axis| (step[axis] - f64::from(high[axis])) as f32)]
}

/// Draco's quantized floats, with the operations of its decoder in their order.
pub(super) fn draco_quantized(
    level: Level,
    source: &[u8],
    stored: ComponentType,
    origin: &[f32],
    step: f32,
    sink: &mut Sink<'_>,
) {
    // Draco reads its 32-bit integers as signed.
    with_type!(stored, S in [U16: u16, U32: i32] => {
        if origin.len() > 4 {
            let pairs = unaligned::<S>(source).zip(origin.iter().cycle());
            return pairs.for_each(|(q, origin)| sink.push(q.to_f32() * step + origin));
        }
        let origin = lanes(origin);
        vectorize!(level, |simd| map_lanes::<_, S>(simd, source, sink, #[inline(always)] |row, q| {
            q * step + f32x8::simd_from(simd, origin[row])
        }));
    });
}

/// An integer that quantized components are stored in.
trait Quantized: Number {
    fn floats<S: Simd>(simd: S, integers: [Self; 8]) -> f32x8<S>;
}

impl Quantized for u16 {
    #[inline(always)]
    fn floats<S: Simd>(simd: S, integers: [Self; 8]) -> f32x8<S> {
        floats(simd, integers)
    }
}

impl Quantized for i32 {
    #[inline(always)]
    fn floats<S: Simd>(simd: S, integers: [Self; 8]) -> f32x8<S> {
        i32x8::simd_from(simd, integers).to_float()
    }
}

/// Maps integers, as floats, by their row of [`Lanes`].
#[inline(always)]
fn map_lanes<S: Simd, Q: Quantized>(
    simd: S,
    source: &[u8],
    sink: &mut Sink<'_>,
    kernel: impl Fn(usize, f32x8<S>) -> f32x8<S>,
) {
    sink.map_groups(
        source,
        #[inline(always)]
        |[a, b, c]: [[Q; 8]; 3]| -> Lanes {
            [
                kernel(0, Q::floats(simd, a)).into(),
                kernel(1, Q::floats(simd, b)).into(),
                kernel(2, Q::floats(simd, c)).into(),
            ]
        },
    );
}

#[inline(always)]
pub(crate) fn floats<S: Simd>(simd: S, integers: [u16; 8]) -> f32x8<S> {
    let integers = u16x8::simd_from(simd, integers);
    integers.combine(integers).widen().0.bitcast::<i32x8<S>>().to_float()
}

/// Applies a matrix in doubles, and narrows last. Integers become floats in a pass before, which
/// costs less than to shuffle them into lanes here.
pub(super) fn transform(
    level: Level,
    source: &[u8],
    stored: ComponentType,
    matrix: &Affine,
    to: ComponentType,
    sink: &mut Sink<'_>,
) {
    let matrix = *matrix;
    with_type!(stored, S in [F32: f32, F64: f64] => with_type!(to, D in [F32: f32, F64: f64] => {
        vectorize!(level, also Avx512, |_| sink.map(source, #[inline(always)] |[x, y, z]: [S; 3]| {
            let [x, y, z] = matrix.apply([x.to_f64(), y.to_f64(), z.to_f64()]);
            [x as D, y as D, z as D]
        }))
    }));
}

/// [`transform`] from floats to floats, and [`join`](super::join), in one pass. Each position
/// goes from the lanes that it was worked out in straight to its vertex.
pub(crate) fn transform_and_join(
    level: Level,
    positions: &[u8],
    matrix: &Affine,
    words: &[u8],
    sink: &mut Sink<'_>,
) {
    vectorize!(level, also Avx512, |_| {
        let (matrix, (words, _)) = (*matrix, words.as_chunks::<4>());
        let positions = &positions.as_chunks::<12>().0[..words.len()];
        sink.generate(words.len(), #[inline(always)] |index| {
            let [x, y, z]: [f32; 3] = bytemuck::cast(positions[index]);
            let [x, y, z] = matrix.apply([x.into(), y.into(), z.into()]);
            let bits = |value: f64| (value as f32).to_bits();
            [bits(x), bits(y), bits(z), u32::from_le_bytes(words[index])]
        });
    });
}
