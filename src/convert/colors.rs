//! Kernels for colours: any stored form to four bytes, and four bytes to the type asked for.

use bytemuck::Pod;
use fearless_simd::prelude::*;
use fearless_simd::{u8x16, u8x32, u16x16};
use half::f16;

use super::Sink;
use crate::base::ComponentType::{F16, U8, U16};
use crate::base::{ComponentType, Format, Level, vectorize};

/// How the caller wants colours.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ColorStyle {
    pub linear: bool,
    pub bgra: bool,
}

impl ColorStyle {
    pub(super) fn space(self) -> ColorSpace {
        if self.linear { ColorSpace::Linear } else { ColorSpace::Srgb }
    }
}

/// How red, green and blue stand for light. Alpha is always linear.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum ColorSpace {
    #[default]
    Srgb,
    Linear,
}

/// What it takes to get from one colour space to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Recoding {
    None,
    ToLinear,
    ToSrgb,
}

impl Recoding {
    pub fn between(from: ColorSpace, to: ColorSpace) -> Self {
        match to {
            _ if from == to => Self::None,
            ColorSpace::Linear => Self::ToLinear,
            ColorSpace::Srgb => Self::ToSrgb,
        }
    }
}

/// `RGBA`, `RGB` or `RGB565` to RGBA or BGRA bytes.
pub(super) fn rgba(level: Level, source: &[u8], stored: Format, bgra: bool, sink: &mut Sink<'_>) {
    match stored.components {
        1 => vectorize!(level, |simd| expand_rgb565(simd, source, bgra, sink)),
        3 => vectorize!(level, also as_sse4_2, |simd| expand_rgb(simd, source, bgra, sink)),
        _ => vectorize!(level, |_| sink.map(source, |rgba: u32| rgba.swap_bytes().rotate_right(8))),
    }
}

#[inline(always)]
fn expand_rgb<S: Simd>(simd: S, source: &[u8], bgra: bool, sink: &mut Sink<'_>) {
    // Eight colours are loaded as bytes 0..16 and 8..24, so the second four start 4 bytes in.
    let channels = if bgra { [2, 1, 0, 0] } else { [0, 1, 2, 0] };
    let places = u8x32::from_fn(simd, |i| (i / 16 * 4 + i % 16 / 4 * 3 + channels[i % 4]) as u8);
    let opaque = u8x32::from_fn(simd, |i| if i % 4 == 3 { 255 } else { 0 });
    sink.map_groups(
        source,
        #[inline(always)]
        |rgb: [u8; 24]| -> [u8; 32] {
            let loaded =
                u8x16::from_slice(simd, &rgb[..16]).combine(u8x16::from_slice(simd, &rgb[8..]));
            (loaded.swizzle_dyn_within_blocks(places) | opaque).into()
        },
    );
}

#[inline(always)]
fn expand_rgb565<S: Simd>(simd: S, source: &[u8], bgra: bool, sink: &mut Sink<'_>) {
    let (first_shift, third_shift) = if bgra { (0, 11) } else { (11, 0) };
    sink.map_groups(
        source,
        #[inline(always)]
        |packed: [u16; 16]| -> [[u16; 16]; 2] {
            let packed = u16x16::simd_from(simd, packed);
            // These equal round(v * 255 / 31) and round(v * 255 / 63) for every v, without a division.
            let first = (((packed >> first_shift) & 31) * 527 + 23) >> 6;
            let green = (((packed >> 5) & 63) * 259 + 33) >> 6;
            let third = (((packed >> third_shift) & 31) * 527 + 23) >> 6;
            let (low, high) = (first | (green << 8)).interleave(third | 0xff00);
            [low.into(), high.into()]
        },
    );
}

/// RGBA bytes to a type that spans 0 to 1.
pub(super) fn intensities(
    level: Level,
    source: &[u8],
    recoding: Recoding,
    to: ComponentType,
    sink: &mut Sink<'_>,
) {
    let curve = match recoding {
        Recoding::None => &AS_STORED,
        Recoding::ToLinear => &TO_LINEAR,
        Recoding::ToSrgb => &TO_SRGB,
    };
    match (to, recoding != Recoding::None) {
        (U8, _) => look_up(source, &curve.bytes, &AS_STORED.bytes, sink),
        (U16, _) => look_up(source, &curve.shorts, &AS_STORED.shorts, sink),
        (F16, _) => look_up(source, &curve.halves, &AS_STORED.halves, sink),
        (_, true) => look_up(source, &curve.floats, &AS_STORED.floats, sink),
        (_, false) => vectorize!(level, |_| sink.map(source, |byte: u8| f32::from(byte) / 255.0)),
    }
}

fn look_up<T: Pod>(source: &[u8], color: &[T; 256], alpha: &[T; 256], sink: &mut Sink<'_>) {
    sink.map(source, |[r, g, b, a]: [u8; 4]| {
        [color[r as usize], color[g as usize], color[b as usize], alpha[a as usize]]
    });
}

/// What each byte becomes, in each output type.
struct Curve {
    bytes: [u8; 256],
    shorts: [u16; 256],
    halves: [u16; 256],
    floats: [f32; 256],
}

// Built by the compiler, so they do not depend on the platform's `pow`.
static AS_STORED: Curve = Curve::new(Recoding::None);
static TO_LINEAR: Curve = Curve::new(Recoding::ToLinear);
static TO_SRGB: Curve = Curve::new(Recoding::ToSrgb);

impl Curve {
    const fn new(recoding: Recoding) -> Self {
        let mut curve = Self { bytes: [0; _], shorts: [0; _], halves: [0; _], floats: [0.0; _] };
        let mut byte = 0;
        while byte < 256 {
            let stored = byte as f64 / 255.0;
            let value = match recoding {
                Recoding::None => stored,
                Recoding::ToLinear => srgb_to_linear(stored),
                Recoding::ToSrgb => linear_to_srgb(stored),
            };
            curve.bytes[byte] = (value * 255.0).round() as u8;
            curve.shorts[byte] = (value * 65535.0).round() as u16;
            curve.halves[byte] = f16::from_f64_const(value).to_bits();
            curve.floats[byte] = value as f32;
            byte += 1;
        }
        curve
    }
}

const fn srgb_to_linear(value: f64) -> f64 {
    if value <= 0.04045 {
        return value / 12.92;
    }
    // 2.4 is 2 + 2 / 5.
    let base = (value + 0.055) / 1.055;
    base * base * root(base * base, 5)
}

const fn linear_to_srgb(value: f64) -> f64 {
    if value <= 0.003_130_8 {
        return value * 12.92;
    }
    // 1 / 2.4 is 1 / 3 + 1 / 12.
    let cube_root = root(value, 3);
    1.055 * cube_root * root(cube_root, 4) - 0.055
}

/// A root of a number from 0.001 to 1, by Newton's method.
const fn root(value: f64, degree: u32) -> f64 {
    let (mut root, mut round) = (1.0, 0);
    while round < 20 {
        let (mut power, mut exponent) = (root, 2);
        while exponent < degree {
            (power, exponent) = (power * root, exponent + 1);
        }
        root = ((degree - 1) as f64 * root + value / power) / degree as f64;
        round += 1;
    }
    root
}
