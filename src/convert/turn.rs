//! Kernels for a transform that only swaps and scales axes. That is what most glTF has: the turn
//! from y-up to z-up, and perhaps the scale of quantized positions.

use std::array;

use fearless_simd::prelude::*;
use fearless_simd::{f32x4, i32x4, u8x16, u64x2};
use glam::DVec3;

use super::Sink;
use super::positions::split;
use crate::base::{Affine, Level, vectorize};

/// For each axis of the result, the one that it comes from.
#[derive(Clone, Copy, Debug)]
pub(super) struct Turn([u8; 3]);

impl Turn {
    pub fn of(Affine(transform): &Affine) -> Option<Self> {
        let axis = |row: usize| {
            let row = transform.matrix3.row(row);
            let from = row.abs().max_position();
            (row == row[from] * DVec3::AXES[from]).then_some(from as u8)
        };
        (transform.translation == DVec3::ZERO).then_some(Self([axis(0)?, axis(1)?, axis(2)?]))
    }

    /// What the matrix that this came from multiplies each axis of the result by.
    pub fn scale(self, Affine(transform): &Affine) -> [f64; 3] {
        [0, 1, 2].map(|axis| transform.matrix3.row(axis)[self.0[axis].into()])
    }

    /// Turns floats whose scale is 1 or -1. It moves bytes and flips signs, so it is exact.
    pub fn floats(
        self,
        level: Level,
        source: (&[u8], usize),
        matrix: &Affine,
        sink: &mut Sink<'_>,
    ) {
        let (scale, axis) = (self.scale(matrix), |byte: usize| byte / 4 % 3);
        let places: [u8; 16] = array::from_fn(|byte| 4 * self.0[axis(byte)] + byte as u8 % 4);
        let signs: [u8; 16] =
            array::from_fn(|byte| u8::from(scale[axis(byte)] < 0.0 && byte % 4 == 3) << 7);
        vectorize!(level, also Sse4_2, |simd| {
            let (places, signs) = (u8x16::simd_from(simd, places), u8x16::simd_from(simd, signs));
            sink.map_apart::<[u8; 16], _>(source, 12, #[inline(always)] |bytes| -> [u8; 16] {
                (u8x16::from_slice(simd, bytes).swizzle_dyn_within_blocks(places) ^ signs).into()
            });
        });
    }

    /// Turns unsigned shorts into floats.
    pub fn shorts(
        self,
        level: Level,
        source: (&[u8], usize),
        matrix: &Affine,
        sink: &mut Sink<'_>,
    ) {
        let [high, low] = split(self.scale(matrix)).map(|[x, y, z]| [x, y, z, 0.0]);
        // Each short goes to the low half of a lane. The high half comes from the zeros after them.
        let places: [u8; 16] = array::from_fn(|byte| match byte % 4 {
            half @ (0 | 1) => 2 * self.0[byte / 4 % 3] + half as u8,
            _ => 15,
        });
        vectorize!(level, also Sse4_2, |simd| {
            let places = u8x16::simd_from(simd, places);
            let (high, low) = (f32x4::simd_from(simd, high), f32x4::simd_from(simd, low));
            sink.map_apart::<u64, _>(source, 12, #[inline(always)] |bytes| -> [f32; 4] {
                let shorts: u64 = bytemuck::pod_read_unaligned(bytes);
                let bytes = u64x2::simd_from(simd, [shorts, 0]).bitcast::<u8x16<_>>();
                let lanes = bytes.swizzle_dyn_within_blocks(places).bitcast::<i32x4<_>>();
                let floats: f32x4<_> = lanes.to_float();
                (floats * high + floats * low).into()
            });
        });
    }
}
