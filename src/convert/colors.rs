//! Kernels for colours: any stored form to four bytes or four floats, and those to the type asked
//! for.

use bytemuck::{Pod, pod_read_unaligned};
use fearless_simd::prelude::*;
use fearless_simd::{u8x16, u8x32, u16x16};

use super::Sink;
use super::curve::{self, AS_STORED, Recoding, SRGB_OF_SHORTS, Shorts, clamped};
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

/// What is left to do to colours on their way to the output's type.
#[derive(Clone, Copy, Debug)]
pub(super) struct Encode {
    pub recoding: Recoding,
    pub bgra: bool,
    /// Otherwise the colours are opaque, and any fourth channel is not read.
    pub has_alpha: bool,
}

/// `RGBA`, `RGB` or `RGB565` to RGBA or BGRA bytes.
pub(super) fn rgba(level: Level, source: &[u8], stored: Format, bgra: bool, sink: &mut Sink<'_>) {
    match stored.components {
        1 => vectorize!(level, |simd| expand_rgb565(simd, source, bgra, sink)),
        3 => vectorize!(level, also Sse4_2, |simd| expand_rgb(simd, source, bgra, sink)),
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

/// RGBA bytes to floats.
pub(super) fn to_floats(level: Level, source: &[u8], sink: &mut Sink<'_>) {
    vectorize!(level, |_| sink.map(source, |byte: u8| f32::from(byte) / 255.0));
}

/// Colours that lie some bytes apart, and the order to write their channels in.
struct Channels<'c, 's> {
    source: (&'c [u8], usize),
    has_alpha: bool,
    bgra: bool,
    sink: &'c mut Sink<'s>,
}

impl Channels<'_, '_> {
    /// Writes red, green and blue through `color`, and alpha through `alpha` or else as `opaque`.
    #[inline(always)]
    fn map<S: Pod, D: Pod>(self, color: impl Fn(S) -> D, alpha: impl Fn(S) -> D, opaque: D) {
        // The constants give each case a loop of its own, with no choices left in it.
        macro_rules! with {
            ($has_alpha:literal, $bgra:literal) => {
                self.sink.map_apart::<[S; 4], _>(
                    self.source,
                    size_of::<[D; 4]>(),
                    #[inline(always)]
                    |bytes| {
                        let [r, g, b, a] = channels::<S>(bytes);
                        let (first, third) = if $bgra { (b, r) } else { (r, b) };
                        [
                            color(first),
                            color(g),
                            color(third),
                            if $has_alpha { alpha(a) } else { opaque },
                        ]
                    },
                )
            };
        }
        match (self.has_alpha, self.bgra) {
            (false, false) => with!(false, false),
            (false, true) => with!(false, true),
            (true, false) => with!(true, false),
            (true, true) => with!(true, true),
        }
    }

    fn look_up_floats(self, color: &[f32; 256], alpha: &[f32; 256]) {
        self.map(|byte: u8| color[usize::from(byte)], |byte| alpha[usize::from(byte)], alpha[255]);
    }

    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_mut, unused_variables))]
    fn look_up_shorts(mut self, level: Level, color: &Shorts, alpha: &Shorts) {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx512) = level.0.as_avx512() {
            let alpha = self.has_alpha.then_some(alpha);
            self.source.0 =
                super::permute::colors(avx512, self.source, self.bgra, color, alpha, self.sink);
        }
        let ([first, green, third], alpha) = (&color.placed, &alpha.placed[0]);
        let (red, blue) = if self.bgra { (third, first) } else { (first, third) };
        // The look-ups keep the load ports busy, so it pays to load a colour once and take it apart.
        let byte =
            |color: &[u8], nth: u32| (pod_read_unaligned::<u32>(color) >> (8 * nth) & 255) as usize;
        let rgb = |it: &[u8]| red[byte(it, 0)] | green[byte(it, 1)] | blue[byte(it, 2)];
        let opaque = alpha[255] << 48;
        let Self { source, sink, .. } = self;
        match self.has_alpha {
            true => sink.map_apart::<u32, _>(source, 8, |it| rgb(it) | alpha[byte(it, 3)] << 48),
            false => sink.map_apart::<u32, _>(source, 8, |it| rgb(it) | opaque),
        }
    }

    /// The default read. Its tables have each byte already in its place.
    fn look_up_bytes(self, [first, green, third]: &[[u32; 256]; 3]) {
        let (red, blue) = if self.bgra { (third, first) } else { (first, third) };
        let rgb = |color: &[u8]| {
            red[color[0] as usize] | green[color[1] as usize] | blue[color[2] as usize]
        };
        let Self { source, sink, .. } = self;
        match self.has_alpha {
            true => sink.map_apart::<u32, _>(source, 4, |it| rgb(it) | u32::from(it[3]) << 24),
            false => sink.map_apart::<[u8; 3], _>(source, 4, |it| rgb(it) | 255 << 24),
        }
    }

    #[inline(always)]
    fn compute<D: Pod>(self, recoding: Recoding, narrow: impl Fn(f64) -> D) {
        let color = |value: f32| narrow(recoding.apply(clamped(value).into()));
        self.map(color, |alpha| narrow(clamped(alpha).into()), narrow(1.0));
    }
}

/// Three or four channels to the output's type, colour space and order. Shorts only ever come here
/// to become sRGB bytes.
pub(super) fn encode(
    level: Level,
    source: (&[u8], usize),
    stored: ComponentType,
    Encode { recoding, bgra, has_alpha }: Encode,
    to: ComponentType,
    sink: &mut Sink<'_>,
) {
    let channels = Channels { source, has_alpha, bgra, sink };
    let curve = recoding.of_bytes();
    match (stored, to) {
        (U8, U8) => channels.look_up_bytes(&curve.bytes),
        (U8, U16) => channels.look_up_shorts(level, &curve.shorts, &AS_STORED.shorts),
        (U8, F16) => channels.look_up_shorts(level, &curve.halves, &AS_STORED.halves),
        (U8, _) => channels.look_up_floats(&curve.floats, &AS_STORED.floats),
        (U16, _) => {
            let alpha = |short: u16| ((u32::from(short) + 128) / 257) as u8;
            channels.map(|short: u16| SRGB_OF_SHORTS[usize::from(short)], alpha, 255);
        }
        (_, U8) => channels.compute(recoding, curve::to_byte),
        (_, U16) => channels.compute(recoding, curve::to_short),
        (_, F16) => channels.compute(recoding, curve::to_half),
        _ => channels.compute(recoding, |value| value as f32),
    }
}

/// Loads each channel by itself, which is faster than to take a word apart.
#[inline(always)]
fn channels<S: Pod>(bytes: &[u8]) -> [S; 4] {
    let channel = |at: usize| pod_read_unaligned(&bytes[at * size_of::<S>()..][..size_of::<S>()]);
    [channel(0), channel(1), channel(2), channel(3)]
}

/// Channels of any type to RGBA floats, each times its factor.
pub(super) fn tinted(source: &[u8], stored: Format, factor: [f32; 4], sink: &mut Sink<'_>) {
    with_type!(stored.component_type, S in [U8: u8, U16: u16, F32: f32] => {
        let one = if stored.component_type == F32 { 1.0 } else { S::MAX.to_f32() };
        sink.map_apart::<[S; 4], _>((source, stored.size()), 16, |bytes| {
            let [r, g, b, a] = channels::<S>(bytes).map(Number::to_f32);
            let channels = [r, g, b, if stored.components == 4 { a } else { one }];
            [0, 1, 2, 3].map(|channel| channels[channel] / one * factor[channel])
        });
    });
}
