//! The filters, which turn decoded elements into normals, rotations, floats or colours in place.
//!
//! Each is plain arithmetic on one element, which the compiler vectorises. Input that the
//! specification leaves undefined never makes a NaN, whose bits would differ between processors.

use std::f32::consts::FRAC_1_SQRT_2;

use super::{BLOCK, Words};
use crate::base::{Level, vectorize};
use crate::codec::meshopt::Filter;

/// Filters the first `count` words of some channels. Only the exponential filter, which takes each
/// word alone, can have elements of more than two.
pub(super) fn apply(cpu: Level, filter: Filter, channels: &mut [Words], count: usize) {
    macro_rules! each {
        ($function:path) => {
            vectorize!(cpu, |_| map(
                channels,
                count,
                #[inline(always)]
                |element| $function(element)
            ))
        };
    }
    match (filter, channels.len()) {
        (Filter::None, _) => {}
        (Filter::Octahedral, 1) => each!(octahedral::<[u32; 1]>),
        (Filter::Octahedral, _) => each!(octahedral::<[u32; 2]>),
        (Filter::Quaternion, _) => each!(quaternion),
        (Filter::Exponential, _) => each!(exponential),
        (Filter::Color, 1) => each!(color::<[u32; 1]>),
        (Filter::Color, _) => each!(color::<[u32; 2]>),
    }
}

/// Replaces each element, which is a word from each of `N` channels.
#[inline(always)]
fn map<const N: usize>(
    channels: &mut [Words],
    count: usize,
    function: impl Fn([u32; N]) -> [u32; N],
) {
    for channels in channels.as_chunks_mut::<N>().0 {
        for index in 0..count.min(BLOCK) {
            let element = function(std::array::from_fn(|channel| channels[channel][index]));
            for (words, word) in channels.iter_mut().zip(element) {
                words[index] = word;
            }
        }
    }
}

/// Four components, of 8 bits in one word or of 16 bits in two.
trait Element {
    const BITS: u32;
    const MAX: i32 = (1 << Self::BITS) - 1;

    fn signed(self) -> [i32; 4];

    /// Takes the low bits of each component.
    fn pack(components: [i32; 4]) -> Self;
}

impl Element for [u32; 1] {
    const BITS: u32 = 8;

    #[inline(always)]
    fn signed(self) -> [i32; 4] {
        let word = self[0] as i32;
        [word << 24 >> 24, word << 16 >> 24, word << 8 >> 24, word >> 24]
    }

    #[inline(always)]
    fn pack([x, y, z, w]: [i32; 4]) -> Self {
        [(x & 0xff | (y & 0xff) << 8 | (z & 0xff) << 16 | w << 24) as u32]
    }
}

impl Element for [u32; 2] {
    const BITS: u32 = 16;

    #[inline(always)]
    fn signed(self) -> [i32; 4] {
        let (low, high) = (self[0] as i32, self[1] as i32);
        [low << 16 >> 16, low >> 16, high << 16 >> 16, high >> 16]
    }

    #[inline(always)]
    fn pack([x, y, z, w]: [i32; 4]) -> Self {
        [(x & 0xffff | y << 16) as u32, (z & 0xffff | w << 16) as u32]
    }
}

/// Gives the nearest integer in the low 22 bits: floats near 1.5 × 2²³ are 1 apart, so the sum
/// rounds. A tie goes to the even neighbour, which is within the one unit that is allowed.
#[inline(always)]
fn round(value: f32) -> i32 {
    (value + (3 << 22) as f32).to_bits() as i32
}

/// One instruction, where `f32::max` takes three to mind NaN.
#[inline(always)]
fn at_least(value: f32, least: f32) -> f32 {
    if value > least { value } else { least }
}

/// The vector is left `one` times too long, since it is normalised anyway.
#[inline(always)]
fn octahedral<E: Element>(element: E) -> E {
    let [x, y, one, w] = element.signed();
    let (x, y) = (x as f32, y as f32);
    let z = one as f32 - (x.abs() + y.abs());
    let fold = if z < 0.0 { z } else { 0.0 };
    let (x, y) = (x - fold.copysign(x), y - fold.copysign(y));
    let scale = (E::MAX / 2) as f32 / at_least(x * x + (y * y + z * z), 1.0).sqrt();
    E::pack([round(x * scale), round(y * scale), round(z * scale), w])
}

/// The components are left `one` × √2 times too large until the end.
#[inline(always)]
fn quaternion(element: [u32; 2]) -> [u32; 2] {
    let [x, y, z, last] = element.signed();
    let (x, y, z, one) = (x as f32, y as f32, z as f32, (last | 3) as f32);
    let w = at_least(2.0 * one * one - (x * x + (y * y + z * z)), 0.0).sqrt();
    let scale = 32767.0 * FRAC_1_SQRT_2 / one;
    let (x, y, z, w) = (round(x * scale), round(y * scale), round(z * scale), round(w * scale));
    // The low two bits of the last component say where `w`, the largest, belongs.
    let [low, high] = Element::pack(if last & 1 == 0 { [w, x, y, z] } else { [z, w, x, y] });
    if last & 2 == 0 { [low, high] } else { [high, low] }
}

#[inline(always)]
fn exponential([word]: [u32; 1]) -> [u32; 1] {
    let (exponent, mantissa) = (word as i32 >> 24, (word << 8) as i32 >> 8);
    // Only -100 to 100 are valid. The bits made from -128 would be those of an infinity.
    let power = f32::from_bits(((exponent + 127).max(0) as u32) << 23);
    [(power * mantissa as f32).to_bits()]
}

/// YCoCg to RGB. The highest set bit of alpha marks how many bits the components have.
#[inline(always)]
fn color<E: Element>(element: E) -> E {
    let [y, co, cg, alpha] = element.signed();
    let (y, alpha) = (y & E::MAX, alpha & E::MAX);
    // A float without its fraction is the highest bit of the integer that it was made from.
    let marker = f32::from_bits(((alpha | 1) as f32).to_bits() & 0xff80_0000);
    let one = 2.0 * marker - 1.0;
    // Alpha has one bit fewer than the others, and repeats its lowest.
    let a = (alpha << 1 | alpha & 1) as f32 - 2.0 * marker;
    let (r, g, b) = ((y + co - cg) as f32, (y + cg) as f32, (y - co - cg) as f32);
    let scale = E::MAX as f32 / one;
    E::pack([round(r * scale), round(g * scale), round(b * scale), round(a * scale)])
}
