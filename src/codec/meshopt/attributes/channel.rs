//! Turns a channel's four planes of deltas into its 4-byte words.
//!
//! The running sums take two groups at a time, one in each half of a 32-byte vector. AVX2 shuffles
//! cheaply only within halves, and the narrower levels hold each half in a register of its own.

use fearless_simd::prelude::*;
use fearless_simd::{u8x32, u16x16, u32x4, u32x8};

use super::planes::Plane;
use super::{GROUP, Words};
use crate::base::{Result, error};

const PAIR: usize = 2 * GROUP;

/// Four bytes of every element.
#[derive(Clone, Copy, Default)]
pub(super) struct Channel {
    mode: ChannelMode,
    /// The word of the last element so far.
    previous: u32,
}

/// What the deltas are differences of.
#[derive(Clone, Copy, Default)]
enum ChannelMode {
    #[default]
    Bytes,
    Shorts,
    /// The bits that differ in the word, rotated to the left.
    Xor {
        rotation: u8,
    },
}

impl Channel {
    pub fn new(mode: u8, baseline: [u8; 4]) -> Result<Self> {
        let mode = match (mode >> 4, mode & 0xf) {
            (0, 0) => ChannelMode::Bytes,
            (0, 1) => ChannelMode::Shorts,
            (rotation, 2) => ChannelMode::Xor { rotation },
            _ => {
                return Err(error!(
                    Malformed,
                    "a channel's mode is {mode:#04x}, and must be 0x00, 0x01 or end in 2"
                ));
            }
        };
        Ok(Self { mode, previous: u32::from_le_bytes(baseline) })
    }

    /// Makes the first `count` words. Those after them may be overwritten with anything.
    #[inline(always)]
    pub fn accumulate<S: Simd>(
        &mut self,
        simd: S,
        planes: &[Plane; 4],
        count: usize,
        words: &mut Words,
    ) {
        let previous = u32x8::splat(simd, self.previous);
        // Each call has a constant mode, and so a loop of its own.
        match self.mode {
            ChannelMode::Bytes => ChannelMode::Bytes.accumulate(previous, planes, count, words),
            ChannelMode::Shorts => ChannelMode::Shorts.accumulate(previous, planes, count, words),
            xor @ ChannelMode::Xor { .. } => xor.accumulate(previous, planes, count, words),
        }
        self.previous = words[count - 1];
    }
}

impl ChannelMode {
    #[inline(always)]
    fn accumulate<S: Simd>(
        self,
        mut previous: u32x8<S>,
        planes: &[Plane; 4],
        count: usize,
        words: &mut Words,
    ) {
        let simd = previous.simd;
        let pairs = words.as_chunks_mut::<PAIR>().0.iter_mut().take(count.div_ceil(PAIR));
        for (pair, words) in pairs.enumerate() {
            let load = |byte: usize| u8x32::from_slice(simd, &planes[byte][pair * PAIR..][..PAIR]);
            let mut sums = transpose([load(0), load(1), load(2), load(3)]);
            let totals = self.running_sums(&mut sums);

            // The second group starts where the first ends, and the next pair after both.
            let (first, second) = totals.split();
            let starts = self.add(previous, u32x4::splat(simd, 0).combine(first));
            previous = self.add(previous, self.add(totals, second.combine(first)));
            for (index, sums) in sums.into_iter().enumerate() {
                let (first, second) = self.add(starts, sums).split();
                first.store_slice(&mut words[4 * index..][..4]);
                second.store_slice(&mut words[GROUP + 4 * index..][..4]);
            }
        }
    }

    /// Replaces each code with the sum of its group's deltas up to there. Gives the groups' totals,
    /// each in every lane of its half.
    #[inline(always)]
    fn running_sums<S: Simd>(self, codes: &mut [u32x8<S>; 4]) -> u32x8<S> {
        let zeros = u32x8::splat(codes[0].simd, 0);
        let last_lane = u32x8::splat(zeros.simd, u32::from_le_bytes([12, 13, 14, 15])).to_bytes();
        let mut totals = zeros;
        for codes in codes {
            // Each lane gains the one before it, and then the two before those.
            let mut sums = self.deltas(*codes);
            sums = self.add(sums, zeros.slide_within_blocks::<3>(sums));
            sums = self.add(sums, zeros.slide_within_blocks::<2>(sums));
            *codes = self.add(sums, totals);
            totals = codes.swizzle_dyn_within_blocks(last_lane);
        }
        totals
    }

    /// Undoes the zigzag, which maps 0, -1, 1, -2 to 0, 1, 2, 3, or the rotation.
    #[inline(always)]
    fn deltas<S: Simd>(self, codes: u32x8<S>) -> u32x8<S> {
        match self {
            Self::Bytes => {
                let codes: u8x32<S> = codes.bitcast();
                ((codes >> 1) ^ (0 - (codes & 1))).bitcast()
            }
            Self::Shorts => {
                let codes: u16x16<S> = codes.bitcast();
                ((codes >> 1) ^ (0 - (codes & 1))).bitcast()
            }
            Self::Xor { rotation } => {
                let right = u32::from(rotation);
                (codes >> right) | (codes << (right.wrapping_neg() % 32))
            }
        }
    }

    #[inline(always)]
    fn add<S: Simd>(self, a: u32x8<S>, b: u32x8<S>) -> u32x8<S> {
        match self {
            Self::Bytes => (a.bitcast::<u8x32<S>>() + b.bitcast::<u8x32<S>>()).bitcast(),
            Self::Shorts => (a.bitcast::<u16x16<S>>() + b.bitcast::<u16x16<S>>()).bitcast(),
            Self::Xor { .. } => a ^ b,
        }
    }
}

/// Four planes' bytes to words. Each half of the vectors keeps to its own group.
#[inline(always)]
fn transpose<S: Simd>([a, b, c, d]: [u8x32<S>; 4]) -> [u32x8<S>; 4] {
    let ((ab_low, ab_high), (cd_low, cd_high)) = (interleave_halves(a, b), interleave_halves(c, d));
    let (first, second) = interleave_halves::<S, u16x16<S>>(ab_low.bitcast(), cd_low.bitcast());
    let (third, fourth) = interleave_halves::<S, u16x16<S>>(ab_high.bitcast(), cd_high.bitcast());
    [first.bitcast(), second.bitcast(), third.bitcast(), fourth.bitcast()]
}

#[inline(always)]
fn interleave_halves<S: Simd, V>(a: V, b: V) -> (V, V)
where
    V: SimdSplit<S, Split: SimdCombine<S, Combined = V>>,
{
    let ((a_first, a_second), (b_first, b_second)) = (a.split(), b.split());
    let (first, second) = (a_first.interleave(b_first), a_second.interleave(b_second));
    (first.0.combine(second.0), first.1.combine(second.1))
}
