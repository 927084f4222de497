//! Puts the words of up to four channels into their elements.

use fearless_simd::prelude::*;
use fearless_simd::u32x4;

use super::{BLOCK, Words};

/// `out` starts at the first channel's word of the first element, and an element has `width` words.
#[inline(always)]
pub(super) fn interleave<S: Simd>(simd: S, channels: &[Words], width: usize, out: &mut [[u8; 4]]) {
    match (width, channels) {
        (1, [a]) => whole([a], out),
        (2, [a, b]) => whole([a, b], out),
        (3, [a, b, c]) => whole([a, b, c], out),
        (_, [a, b, c, d]) => quads(simd, [a, b, c, d], width, out),
        _ => singly(channels, width, out),
    }
}

/// With the width a constant, the compiler does this by vector shuffles.
#[inline(always)]
fn whole<const WIDTH: usize>(channels: [&Words; WIDTH], out: &mut [[u8; 4]]) {
    for (index, element) in out.as_chunks_mut::<WIDTH>().0.iter_mut().take(BLOCK).enumerate() {
        for (bytes, words) in element.iter_mut().zip(channels) {
            *bytes = words[index].to_le_bytes();
        }
    }
}

/// Transposes four words of four elements at a time, which takes a quarter of the stores.
#[inline(always)]
fn quads<S: Simd>(simd: S, channels: [&Words; 4], width: usize, out: &mut [[u8; 4]]) {
    for (quad, elements) in out.chunks_mut(4 * width).take(BLOCK / 4).enumerate() {
        let load = |channel: usize| u32x4::from_slice(simd, &channels[channel][4 * quad..][..4]);
        let ((ac_low, ac_high), (bd_low, bd_high)) =
            (load(0).interleave(load(2)), load(1).interleave(load(3)));
        let ((first, second), (third, fourth)) =
            (ac_low.interleave(bd_low), ac_high.interleave(bd_high));
        for (index, words) in [first, second, third, fourth].into_iter().enumerate() {
            if let Some(element) = elements.get_mut(index * width..index * width + 4) {
                words.to_bytes().store_slice(element.as_flattened_mut());
            }
        }
    }
}

#[inline(always)]
fn singly(channels: &[Words], width: usize, out: &mut [[u8; 4]]) {
    for (channel, words) in channels.iter().enumerate() {
        for (bytes, word) in out[channel..].iter_mut().step_by(width).zip(words) {
            *bytes = word.to_le_bytes();
        }
    }
}
