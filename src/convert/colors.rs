//! Kernels for colours: any stored form to four bytes or four floats, and those to the type asked
//! for.

use bytemuck::Pod;
use fearless_simd::prelude::*;
use fearless_simd::{u8x16, u8x32, u16x16};

use super::Sink;
use super::curve::{self, AS_STORED, Recoding};
use super::numbers::{Number, with_type};
use crate::base::ComponentType::{F16, F32, U8, U16};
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
    let curve = recoding.of_bytes();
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

/// Channels of any type to RGBA floats from 0 to 1, each times its factor. NaN gives 0.
pub(super) fn tinted(
    level: Level,
    source: &[u8],
    stored: Format,
    factor: [f32; 4],
    sink: &mut Sink<'_>,
) {
    with_type!(stored.component_type, S in [U8: u8, U16: u16, F32: f32] => {
        let one = if stored.component_type == F32 { 1.0 } else { S::MAX.to_f32() };
        let tint = |value: f32, channel: usize| {
            let value = value / one * factor[channel];
            if value > 0.0 { value.min(1.0) } else { 0.0 }
        };
        vectorize!(level, |_| match stored.components {
            3 => sink.map(source, #[inline(always)] |[r, g, b]: [S; 3]| {
                [tint(r.to_f32(), 0), tint(g.to_f32(), 1), tint(b.to_f32(), 2), tint(one, 3)]
            }),
            _ => sink.map(source, #[inline(always)] |[r, g, b, a]: [S; 4]| {
                [tint(r.to_f32(), 0), tint(g.to_f32(), 1), tint(b.to_f32(), 2), tint(a.to_f32(), 3)]
            }),
        })
    });
}

/// RGBA floats from 0 to 1 to the output's type, colour space and order.
pub(super) fn encode(
    source: &[u8],
    recoding: Recoding,
    bgra: bool,
    to: ComponentType,
    sink: &mut Sink<'_>,
) {
    #[inline(always)]
    fn each<T: Pod>(
        (source, bgra, sink): (&[u8], bool, &mut Sink<'_>),
        color: impl Fn(f32) -> T,
        alpha: impl Fn(f32) -> T,
    ) {
        sink.map(source, |[r, g, b, a]: [f32; 4]| {
            let (first, third) = if bgra { (b, r) } else { (r, b) };
            [color(first), color(g), color(third), alpha(a)]
        });
    }
    #[inline(always)]
    fn exactly<T: Pod>(
        job: (&[u8], bool, &mut Sink<'_>),
        recoding: Recoding,
        narrow: fn(f64) -> T,
    ) {
        each(job, |value| narrow(recoding.apply(value.into())), |alpha| narrow(alpha.into()));
    }
    let job = (source, bgra, sink);
    match to {
        U8 if recoding == Recoding::ToSrgb => {
            each(job, curve::to_srgb_byte, |alpha| curve::to_byte(alpha.into()));
        }
        U8 => exactly(job, recoding, curve::to_byte),
        U16 => exactly(job, recoding, curve::to_short),
        F16 => exactly(job, recoding, curve::to_half),
        _ => exactly(job, recoding, |value| value as f32),
    }
}
