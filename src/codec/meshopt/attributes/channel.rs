//! Turns a channel's four planes of deltas into its 4-byte words.

use fearless_simd::prelude::*;
use fearless_simd::{u8x16, u16x8, u32x4};

use super::GROUP;
use super::planes::Plane;
use crate::base::{Result, error};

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

    /// Fills `words`, which are whole groups. Only the last block has a group that is part padding.
    #[inline(always)]
    pub fn accumulate<S: Simd>(&mut self, simd: S, planes: &[Plane; 4], words: &mut [[u8; 4]]) {
        match self.mode {
            ChannelMode::Bytes => self.accumulate_as(simd, ChannelMode::Bytes, planes, words),
            ChannelMode::Shorts => self.accumulate_as(simd, ChannelMode::Shorts, planes, words),
            xor @ ChannelMode::Xor { .. } => self.accumulate_as(simd, xor, planes, words),
        }
    }

    /// Each call has a constant mode, and so a loop of its own.
    #[inline(always)]
    fn accumulate_as<S: Simd>(
        &mut self,
        simd: S,
        mode: ChannelMode,
        planes: &[Plane; 4],
        words: &mut [[u8; 4]],
    ) {
        let mut previous = u32x4::splat(simd, self.previous);
        for (group, words) in words.chunks_exact_mut(GROUP).enumerate().take(planes[0].len()) {
            let load = |byte: usize| u8x16::load_array(simd, planes[byte][group]);
            let codes = transpose([load(0), load(1), load(2), load(3)]);
            for (codes, words) in codes.into_iter().zip(words.chunks_exact_mut(4)) {
                let mut sums = mode.deltas(codes);
                sums = mode.add(sums, sums.shift_elements_right::<1>(0));
                sums = mode.add(sums, sums.shift_elements_right::<2>(0));
                mode.add(previous, sums).to_bytes().store_slice(words.as_flattened_mut());
                previous = mode.add(previous, u32x4::splat(simd, sums[3]));
            }
        }
        self.previous = previous[0];
    }
}

impl ChannelMode {
    /// Undoes the zigzag, which maps 0, -1, 1, -2 to 0, 1, 2, 3, or the rotation.
    #[inline(always)]
    fn deltas<S: Simd>(self, codes: u32x4<S>) -> u32x4<S> {
        match self {
            Self::Bytes => {
                let codes: u8x16<S> = codes.bitcast();
                ((codes >> 1) ^ (0 - (codes & 1))).bitcast()
            }
            Self::Shorts => {
                let codes: u16x8<S> = codes.bitcast();
                ((codes >> 1) ^ (0 - (codes & 1))).bitcast()
            }
            Self::Xor { rotation } => {
                let right = u32::from(rotation);
                (codes >> right) | (codes << (right.wrapping_neg() % 32))
            }
        }
    }

    #[inline(always)]
    fn add<S: Simd>(self, a: u32x4<S>, b: u32x4<S>) -> u32x4<S> {
        match self {
            Self::Bytes => (a.bitcast::<u8x16<S>>() + b.bitcast::<u8x16<S>>()).bitcast(),
            Self::Shorts => (a.bitcast::<u16x8<S>>() + b.bitcast::<u16x8<S>>()).bitcast(),
            Self::Xor { .. } => a ^ b,
        }
    }
}

/// Four planes' bytes to words, in the order of the elements.
#[inline(always)]
fn transpose<S: Simd>([a, b, c, d]: [u8x16<S>; 4]) -> [u32x4<S>; 4] {
    let ((ab_low, ab_high), (cd_low, cd_high)) = (a.interleave(b), c.interleave(d));
    let (first, second) = ab_low.bitcast::<u16x8<S>>().interleave(cd_low.bitcast::<u16x8<S>>());
    let (third, fourth) = ab_high.bitcast::<u16x8<S>>().interleave(cd_high.bitcast::<u16x8<S>>());
    [first.bitcast(), second.bitcast(), third.bitcast(), fourth.bitcast()]
}
