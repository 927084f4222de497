//! The sRGB curve. It is built from the four basic operations, so that it does not depend on the
//! platform's `pow`, and the compiler can fill the tables.

use half::f16;

use super::ColorSpace;

/// Up to this linear value the curve is a straight line.
pub(super) const LINEAR_END: f64 = 0.003_130_8;
pub(super) const LINEAR_SLOPE: f64 = 12.92;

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

    /// Recodes a value from 0 to 1.
    #[inline(always)]
    pub const fn apply(self, value: f64) -> f64 {
        match self {
            Self::None => value,
            Self::ToLinear => srgb_to_linear(value),
            Self::ToSrgb => linear_to_srgb(value),
        }
    }

    pub fn of_bytes(self) -> &'static Curve {
        match self {
            Self::None => &AS_STORED,
            Self::ToLinear => &TO_LINEAR,
            Self::ToSrgb => &TO_SRGB,
        }
    }
}

/// What each byte becomes, in each output type.
pub(super) struct Curve {
    /// Shifted to each of the three low bytes of a word.
    pub bytes: [[u32; 256]; 3],
    pub shorts: Shorts,
    pub halves: Shorts,
    pub floats: [f32; 256],
}

/// Sixteen bits for each byte, in two arrangements.
pub(super) struct Shorts {
    /// Shifted to each of the three low quarters of a word.
    pub placed: [[u64; 256]; 3],
    /// The low bytes and the high ones, for vectors that look up bytes.
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
    pub planes: [[u8; 256]; 2],
}

impl Shorts {
    const ZEROS: Self = Self { placed: [[0; _]; _], planes: [[0; _]; _] };

    const fn set(&mut self, byte: usize, short: u16) {
        let word = short as u64;
        [self.placed[0][byte], self.placed[1][byte], self.placed[2][byte]] =
            [word, word << 16, word << 32];
        [self.planes[0][byte], self.planes[1][byte]] = short.to_le_bytes();
    }
}

pub(super) static AS_STORED: Curve = Curve::new(Recoding::None);
static TO_LINEAR: Curve = Curve::new(Recoding::ToLinear);
static TO_SRGB: Curve = Curve::new(Recoding::ToSrgb);

impl Curve {
    const fn new(recoding: Recoding) -> Self {
        let mut curve = Self {
            bytes: [[0; _]; _],
            shorts: Shorts::ZEROS,
            halves: Shorts::ZEROS,
            floats: [0.0; _],
        };
        let mut byte = 0;
        while byte < 256 {
            let value = recoding.apply(byte as f64 / 255.0);
            let word = to_byte(value) as u32;
            [curve.bytes[0][byte], curve.bytes[1][byte], curve.bytes[2][byte]] =
                [word, word << 8, word << 16];
            curve.shorts.set(byte, to_short(value));
            curve.halves.set(byte, to_half(value));
            curve.floats[byte] = value as f32;
            byte += 1;
        }
        curve
    }
}

/// From 0 to 1, with 0 for NaN.
#[inline(always)]
pub(super) fn clamped(value: f32) -> f32 {
    let value = if value > 0.0 { value } else { 0.0 };
    if value < 1.0 { value } else { 1.0 }
}

#[inline(always)]
pub(super) const fn to_byte(value: f64) -> u8 {
    (value * 255.0 + 0.5) as u8
}

#[inline(always)]
pub(super) const fn to_short(value: f64) -> u16 {
    (value * 65535.0 + 0.5) as u16
}

#[inline(always)]
pub(super) const fn to_half(value: f64) -> u16 {
    f16::from_f64_const(value).to_bits()
}

/// Linear values up to this one are black in sRGB bytes.
const DARKEST: f32 = 1.0 / 8192.0;

/// A step is all floats that have the same top 16 bits, so each power of two has 128. No step spans
/// more than two sRGB bytes. Its entry has the first in its top half, and in the bottom what makes
/// a float's low bits carry into that where the second starts.
static SRGB_STEPS: [u32; 13 * 128 + 1] = {
    let (mut steps, mut step, mut byte) = ([0; 13 * 128 + 1], 0, 0);
    while step < steps.len() {
        let start = DARKEST.to_bits() + ((step as u32) << 16);
        // The bits of the least float that rounds to the next byte.
        let edge = edge_after(byte);
        let edge = (edge as f32).to_bits() + ((edge as f32 as f64) < edge) as u32;
        let is_inside = byte < 255 && edge - start < 1 << 16;
        byte += is_inside as u32;
        steps[step] = (byte << 16) - if is_inside { edge - start } else { 0 };
        step += 1;
    }
    steps
};

/// The nearest sRGB byte to a linear value, without a root. NaN gives 0.
#[inline(always)]
pub(super) fn to_srgb_byte(value: f32) -> u8 {
    let value = if value > DARKEST { value } else { DARKEST };
    let bits = (if value < 1.0 { value } else { 1.0 }).to_bits() - DARKEST.to_bits();
    ((SRGB_STEPS[bits as usize >> 16] + (bits & 0xffff)) >> 16) as u8
}

/// The nearest sRGB byte to each linear short.
pub(super) static SRGB_OF_SHORTS: [u8; 1 << 16] = {
    let (mut bytes, mut short, mut byte) = ([255; 1 << 16], 0, 0);
    while byte < 255 {
        let end = edge_after(byte) * 65535.0;
        while (short as f64) < end {
            (bytes[short], short) = (byte as u8, short + 1);
        }
        byte += 1;
    }
    bytes
};

/// The linear value from which the next sRGB byte is nearer.
const fn edge_after(byte: u32) -> f64 {
    srgb_to_linear((byte as f64 + 0.5) / 255.0)
}

const fn srgb_to_linear(value: f64) -> f64 {
    if value <= 0.04045 {
        return value / LINEAR_SLOPE;
    }
    // 2.4 is 2 + 2 / 5.
    let base = (value + 0.055) / 1.055;
    base * base * root(base * base, 5)
}

const fn linear_to_srgb(value: f64) -> f64 {
    if value <= LINEAR_END {
        return value * LINEAR_SLOPE;
    }
    // 1 / 2.4 is 1 / 3 + 1 / 12.
    let cube_root = root(value, 3);
    1.055 * cube_root * root(cube_root, 4) - 0.055
}

/// A root of a number from 0.001 to 1, by Newton's method.
#[inline(always)]
const fn root(value: f64, degree: u32) -> f64 {
    // A double's bits are nearly its logarithm, so this guess is within 7%. Each round then about
    // squares the error.
    const ONE: u64 = 1f64.to_bits();
    let mut root = f64::from_bits(ONE - ONE.saturating_sub(value.to_bits()) / degree as u64);
    let mut round = 0;
    while round < 5 {
        let (mut power, mut exponent) = (root, 2);
        while exponent < degree {
            (power, exponent) = (power * root, exponent + 1);
        }
        root = ((degree - 1) as f64 * root + value / power) / degree as f64;
        round += 1;
    }
    root
}
