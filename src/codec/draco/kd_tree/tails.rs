//! Completes the points of a run with the low bits that the tree leaves open.
//!
//! A point's tail holds a field for each axis, from its leaf's own axis onwards and round.

use super::direct::Direct;
use super::path::{Shape, Step};
use super::{Block, LANES};
use crate::base::Level;

/// One block of axes of the points of a run.
pub(super) struct Points<'a> {
    /// The known bits that all of them share.
    pub base: Block,
    /// The known bits in which each differs from the one before. They are left zero.
    pub changes: &'a mut [Block],
    /// For each point, its index in `steps` and `shapes`.
    pub depths: &'a [u16],
    pub steps: &'a [Step],
    pub shapes: &'a [Shape],
    #[cfg_attr(not(any(target_arch = "x86", target_arch = "x86_64")), allow(dead_code))]
    pub longest_tail: usize,
    /// The axes that the block has.
    pub lanes: usize,
}

/// Writes the points to every `stride`th item of `rows`, and gives the position after their tails.
#[inline(always)]
pub(super) fn complete(
    cpu: Level,
    points: Points<'_>,
    tails: Direct<'_>,
    rows: &mut [Block],
    stride: usize,
) -> u64 {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    if let Some(avx2) = cpu.0.as_avx2().filter(|_| avx2::suits(&points, &tails)) {
        return avx2::complete(avx2, points, tails, rows, stride);
    }
    let _ = cpu;
    complete_portably(points, tails, rows, stride)
}

#[inline(never)]
fn complete_portably(
    points: Points<'_>,
    mut tails: Direct<'_>,
    rows: &mut [Block],
    stride: usize,
) -> u64 {
    let Points { mut base, changes, depths, steps, shapes, lanes, .. } = points;
    for (point, (change, &depth)) in changes.iter_mut().zip(depths).enumerate() {
        let depth = usize::from(depth);
        let (shape, Step { pivot, length, .. }) = (&shapes[depth], steps[depth]);
        let offsets = shape.offsets.map(|offset| {
            let offset = u32::from(offset).wrapping_sub(pivot);
            offset.min(offset.wrapping_add(length))
        });
        base = std::array::from_fn(|lane| base[lane] ^ change[lane]);
        let row = &mut rows[point * stride];
        for lane in 0..lanes.min(LANES) {
            row[lane] = base[lane] | tails.peek(offsets[lane], shape.widths[lane].into());
        }
        *change = [0; LANES];
        tails.position += u64::from(length);
    }
    tails.position
}

/// The stream's words are the lanes of a vector as they are, so each axis picks the two words that
/// its field lies in, and shifts it out.
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
mod avx2 {
    #[cfg(target_arch = "x86")]
    use std::arch::x86::*;
    #[cfg(target_arch = "x86_64")]
    use std::arch::x86_64::*;

    use bytemuck::cast;

    use super::{Block, Direct, LANES, Points};

    /// Whether every field begins within a vector of its tail's first word, and whole vectors can
    /// be loaded.
    #[inline(always)]
    pub fn suits(points: &Points<'_>, tails: &Direct<'_>) -> bool {
        let end = tails.position + (points.depths.len() * points.longest_tail) as u64;
        points.longest_tail <= 32 * (LANES - 1)
            && end / 32 + (LANES as u64) < tails.words.len() as u64
    }

    fearless_simd::kernel!(
        #[inline(never)]
        pub fn complete(
            _avx2: Avx2,
            points: Points<'_>,
            tails: Direct<'_>,
            rows: &mut [Block],
            stride: usize,
        ) -> u64 {
            let Points { base, changes, depths, steps, shapes, .. } = points;
            let shapes = &shapes[..steps.len()];
            let words = &tails.words[(tails.position / 32) as usize..];
            let mut position = (tails.position % 32) as usize;
            let mut base: __m256i = cast(base);
            let (all_32, all_31) = (_mm256_set1_epi32(32), _mm256_set1_epi32(31));
            let mut start = _mm256_set1_epi32(position as i32);
            for (point, (change, &depth)) in changes.iter_mut().zip(depths).enumerate() {
                let (shape, step) = (&shapes[usize::from(depth)], &steps[usize::from(depth)]);
                let length = _mm256_set1_epi32(step.length as i32);
                let offsets = _mm256_cvtepu16_epi32(cast(shape.offsets));
                let offsets = _mm256_sub_epi32(offsets, _mm256_set1_epi32(step.pivot as i32));
                let offsets = _mm256_min_epu32(offsets, _mm256_add_epi32(offsets, length));
                let offsets = _mm256_add_epi32(offsets, start);
                let index = _mm256_srli_epi32(offsets, 5);
                let skip = _mm256_and_si256(offsets, all_31);

                let window = words[position / 32..position / 32 + LANES + 1].as_flattened();
                let pick =
                    |bytes| _mm256_permutevar8x32_epi32(bytemuck::pod_read_unaligned(bytes), index);
                let high = _mm256_sllv_epi32(pick(&window[..32]), skip);
                let low = _mm256_srlv_epi32(pick(&window[4..]), _mm256_sub_epi32(all_32, skip));
                let excess = _mm256_sub_epi32(all_32, _mm256_cvtepu16_epi32(cast(shape.widths)));
                let fields = _mm256_srlv_epi32(_mm256_or_si256(high, low), excess);

                base = _mm256_xor_si256(base, cast(std::mem::take(change)));
                rows[point * stride] = cast(_mm256_or_si256(base, fields));
                position += step.length as usize;
                start = _mm256_and_si256(_mm256_add_epi32(start, length), all_31);
            }
            tails.position / 32 * 32 + position as u64
        }
    );
}
