//! Completes the points of a run with the low bits that the tree leaves open.
//!
//! A point's tail holds a field for each axis, from its leaf's own axis onwards and round. A vector
//! takes eight fields at once from a window of the stream.

use fearless_simd::prelude::*;
use fearless_simd::{u8x32, u16x8, u32x8};

use super::direct::Direct;
use super::path::Shape;
use super::{LANES, Row};

/// The word before a tail, and the eight in which it lies.
type Window = [[u8; 4]; LANES + 1];

/// The points of a run.
pub(super) struct Points<'a, const BLOCKS: usize> {
    /// The known bits that all of them share.
    pub base: &'a Row<BLOCKS>,
    /// The known bits in which each differs from the one before. They are left zero.
    pub changes: &'a mut [Row<BLOCKS>],
    /// For each point, its index in `shapes`.
    pub depths: &'a [u16],
    /// Down to the bottom, where tails are empty.
    pub shapes: &'a [Shape<BLOCKS>],
    /// The depth of the run's cells.
    pub top: usize,
}

/// Reads the points' tails, and writes the points to `rows`.
#[inline(always)]
pub(super) fn complete<S: Simd, const BLOCKS: usize>(
    simd: S,
    points: Points<'_, BLOCKS>,
    tails: &mut Direct<'_>,
    rows: &mut [Row<BLOCKS>],
) {
    let Points { base, changes, depths, shapes, top } = points;
    let longest = shapes.len() - 1 - top;
    let end = tails.position + (depths.len() * longest) as u64;
    let fits =
        longest <= 32 * (LANES - 1) && end / 32 + (LANES as u64) < tails.surroundings.len() as u64;
    if !fits || !has_fields_for(simd, &shapes[top]) {
        return complete_one_by_one(Points { base, changes, depths, shapes, top }, tails, rows);
    }

    let words = &tails.surroundings[(tails.position / 32) as usize..];
    let mut position = (tails.position % 32) as usize;
    let mut known = base.map(
        #[inline(always)]
        |block| u32x8::simd_from(simd, block),
    );
    for ((change, &depth), row) in changes.iter_mut().zip(depths).zip(rows) {
        let Shape { masks, ends } = &shapes[usize::from(depth)];
        let window = words[position / 32..position / 32 + LANES + 1]
            .first_chunk()
            .expect("that is its length");
        for block in 0..BLOCKS {
            known[block] ^= u32x8::simd_from(simd, std::mem::take(&mut change[block]));
            let ends = u16x8::simd_from(simd, ends[block].map(i16::cast_unsigned));
            let fields =
                ending_at(simd, window, ends.combine(ends).widen().0 + position as u32 % 32);
            row[block] = (fields & u32x8::simd_from(simd, masks[block]) | known[block]).into();
        }
        position += shapes.len() - 1 - usize::from(depth);
    }
    tails.position = tails.position / 32 * 32 + position as u64;
}

/// Whether [`ending_at`] is fast at this level, and gives all bits that a shape lacks.
#[inline(always)]
fn has_fields_for<S: Simd, const BLOCKS: usize>(simd: S, shape: &Shape<BLOCKS>) -> bool {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    if simd.level().as_avx2().is_some() || simd.level().as_sse4_2().is_none() {
        return simd.level().as_avx2().is_some();
    }
    !simd.level().is_fallback()
        && shape.masks.as_flattened().iter().fold(0, |all, mask| all | mask) < 1 << 25
}

/// At least the 25 bits before each of these places in a window. Not every instruction set can
/// shift each lane by its own count, but all can multiply.
#[inline(always)]
fn ending_at<S: Simd>(simd: S, window: &Window, ends: u32x8<S>) -> u32x8<S> {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    if let Some(avx2) = simd.level().as_avx2() {
        return avx2::ending_at(avx2, window, ends.into()).simd_into(simd);
    }
    let last = ends - 1;
    // The stream's bytes come from the top of each word down, and a number's from the bottom up.
    let places = ((last >> 3u32) * 0x0101_0101).bitcast::<u8x32<S>>()
        - u32x8::splat(simd, 0x0302_0100).bitcast::<u8x32<S>>();
    let bytes = u8x32::from_slice(simd, window[1..].as_flattened()).swizzle_dyn(places ^ 3);
    let powers = u8x32::from_fn(
        simd,
        #[inline(always)]
        |index| 1_u8.unbounded_shl(index as u32 % 16),
    );
    let factors = powers.swizzle_dyn_within_blocks((last & 7 | 0x0808_0800).bitcast::<u8x32<S>>());
    (bytes.bitcast::<u32x8<S>>() * factors.bitcast::<u32x8<S>>()) >> 7u32
}

#[inline(never)]
fn complete_one_by_one<const BLOCKS: usize>(
    Points { base, changes, depths, shapes, .. }: Points<'_, BLOCKS>,
    tails: &mut Direct<'_>,
    rows: &mut [Row<BLOCKS>],
) {
    let mut known = *base;
    for ((change, &depth), row) in changes.iter_mut().zip(depths).zip(rows) {
        for (known, change) in known.as_flattened_mut().iter_mut().zip(change.as_flattened_mut()) {
            *known ^= std::mem::take(change);
        }
        *row = known;
        let Shape { masks, ends } = &shapes[usize::from(depth)];
        let fields = masks.as_flattened().iter().zip(ends.as_flattened());
        for (number, (&mask, &end)) in row.as_flattened_mut().iter_mut().zip(fields) {
            if mask != 0 {
                *number |= tails.ending_at(end as u32) & mask;
            }
        }
        tails.position += (shapes.len() - 1 - usize::from(depth)) as u64;
    }
}

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
mod avx2 {
    #[cfg(target_arch = "x86")]
    use std::arch::x86::*;
    #[cfg(target_arch = "x86_64")]
    use std::arch::x86_64::*;

    use bytemuck::{cast, pod_read_unaligned};

    use super::Window;

    fearless_simd::kernel!(
        /// All 32 bits before each place. The stream's words are the lanes of a vector as they are,
        /// so each axis picks the two that its field lies in.
        #[inline(always)]
        pub fn ending_at(_avx2: Avx2, window: &Window, ends: [u32; 8]) -> [u32; 8] {
            let (index, taken) = (
                _mm256_srli_epi32(cast(ends), 5),
                _mm256_and_si256(cast(ends), _mm256_set1_epi32(31)),
            );
            let pick = |words: &[[u8; 4]]| {
                _mm256_permutevar8x32_epi32(pod_read_unaligned(words.as_flattened()), index)
            };
            let high = _mm256_sllv_epi32(pick(&window[..8]), taken);
            let low = _mm256_srlv_epi32(
                _mm256_srli_epi32(pick(&window[1..]), 1),
                _mm256_xor_si256(_mm256_set1_epi32(31), taken),
            );
            cast(_mm256_or_si256(high, low))
        }
    );
}
