//! Kernels for normals: the two octahedral encodings, unit length, and signed-normalised integers.

use std::ops::{Div, Mul};

use bytemuck::Pod;

use super::Sink;
use super::numbers::{Number, with_type};
use crate::base::ComponentType::{F32, F64, I8, I16, U16, U32};
use crate::base::{ComponentType, Level, vectorize};

/// `NORMAL_OCT16P`. The vector is kept 127.5 times too long, which makes all of it exact up to the
/// square root.
pub(super) fn oct16p(level: Level, source: &[u8], to: ComponentType, sink: &mut Sink<'_>) {
    with_type!(to, F in [F32: f32, F64: f64] => {
        vectorize!(level, also Avx512, |_| unit_vectors::<_, F, { block::<F>() }>(source, sink, #[inline(always)] |pair: u16| {
            let pair = i32::from(pair);
            let (x, y) = ((pair & 0xff) as F - 127.5, (pair >> 8) as F - 127.5);
            let z = 127.5 - x.abs() - y.abs();
            let fold = if z < 0.0 { z } else { 0.0 };
            let (x, y) = (x - fold.copysign(x), y - fold.copysign(y));
            [x, y, z, (x * x + y * y + z * z).sqrt()]
        }))
    });
}

/// The distance between neighbours on Draco's octahedron.
pub(super) fn draco_step(bits: u8) -> f32 {
    2.0 / ((1u32 << bits) - 2) as f32
}

/// Draco's octahedral normals, with the operations of its decoder in their order.
pub(super) fn draco_octahedral(
    level: Level,
    source: &[u8],
    stored: ComponentType,
    bits: u8,
    sink: &mut Sink<'_>,
) {
    let step = draco_step(bits);
    with_type!(stored, S in [U16: u16, U32: i32] => {
        vectorize!(level, also Avx512, |_| unit_vectors::<_, f32, { block::<f32>() }>(source, sink, #[inline(always)] |[s, t]: [S; 2]| {
            let (y, z) = (s.to_f32() * step - 1.0, t.to_f32() * step - 1.0);
            let x = 1.0 - y.abs() - z.abs();
            let fold = if x < 0.0 { -x } else { 0.0 };
            let y = y + if y < 0.0 { fold } else { -fold };
            let z = z + if z < 0.0 { fold } else { -fold };
            [x, y, z, (x * x + y * y + z * z).sqrt()]
        }))
    });
}

/// How many vectors of a float type are made unit length together. They wait on the stack.
const fn block<F>() -> usize {
    512 / size_of::<F>()
}

/// Divides the vectors that `unfold` makes by the length that it gives with them.
///
/// In one loop, the chain through the root and the quotient is too long for the processor to
/// overlap with the next. Two short ones are a quarter faster.
#[inline(always)]
fn unit_vectors<S: Pod, F, const BLOCK: usize>(
    source: &[u8],
    sink: &mut Sink<'_>,
    unfold: impl Fn(S) -> [F; 4],
) where
    F: Pod + From<u8> + Mul<Output = F> + Div<Output = F>,
{
    let [mut x, mut y, mut z, mut length] = [[F::zeroed(); BLOCK]; 4];
    let mut stored = [S::zeroed(); BLOCK];
    for block in source.chunks(size_of_val(&stored)) {
        let count = BLOCK.min(block.len() / size_of::<S>());
        bytemuck::bytes_of_mut(&mut stored)[..block.len()].copy_from_slice(block);
        for i in 0..count {
            [x[i], y[i], z[i], length[i]] = unfold(stored[i]);
        }
        sink.generate(
            count,
            #[inline(always)]
            |i| {
                let shrink = F::from(1) / length[i];
                [x[i] * shrink, y[i] * shrink, z[i] * shrink]
            },
        );
    }
}

/// Makes vectors unit length. One of no length, which real scans have, stays as it is.
pub(super) fn normalize(level: Level, source: &[u8], float: ComponentType, sink: &mut Sink<'_>) {
    with_type!(float, F in [F32: f32, F64: f64] => {
        vectorize!(level, also Avx512, |_| unit_vectors::<_, F, { block::<F>() }>(source, sink, #[inline(always)] |[x, y, z]: [F; 3]| {
            let squared = x * x + y * y + z * z;
            [x, y, z, if squared > 0.0 { squared } else { 1.0 }.sqrt()]
        }))
    });
}

/// Maps -1..1 to the whole range of an integer type, to nearest. NaN gives 0.
pub(super) fn signed_normalized(
    level: Level,
    source: &[u8],
    to: ComponentType,
    sink: &mut Sink<'_>,
) {
    /// Adding this leaves the nearest integer in a double's low bits, at every SIMD level.
    const ROUNDER: f64 = (3u64 << 51) as f64;
    with_type!(to, D in [I8: i8, I16: i16] => {
        vectorize!(level, |_| sink.map(source, #[inline(always)] |value: f32| {
            let value = if value.is_nan() { 0.0 } else { value.clamp(-1.0, 1.0) };
            (f64::from(value) * f64::from(D::MAX) + ROUNDER).to_bits() as D
        }))
    });
}
