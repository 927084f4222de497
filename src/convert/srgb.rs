//! The kernel from linear floats to the nearest sRGB bytes.
//!
//! A look-up for each channel is exact, but has no vector form. So a polynomial estimates a group of
//! channels, and the group is looked up only if an estimate is too near a half to be trusted. The
//! bytes do not depend on an estimate's last bits, so this kernel may fuse its operations.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8, u32x8};

use super::Sink;
use super::curve::{LINEAR_END, LINEAR_SLOPE, clamped, to_byte, to_srgb_byte};
use crate::base::{Level, vectorize};

/// Above its linear part, the curve is 1.055 t^(5/3) - 0.055 of a value's fourth root t. This meets
/// it at the Chebyshev nodes, lowest power first, and is within 0.0006 of a byte.
const POLYNOMIAL: [f32; 7] =
    [-0.059739012, 0.14195827, 1.3545727, -0.82528, 0.62100226, -0.29424763, 0.061734308];

/// An estimate has this many bits of fraction, so it is right to within one unit.
const FRACTION_BITS: u32 = 10;
const BYTE: u32 = 1 << FRACTION_BITS;
const WHITE: f32 = (255 * BYTE) as f32;
/// A half, so that cutting the fraction rounds, and a unit, so that the fractions in doubt are 0 and 1.
const BIAS: f32 = (BYTE / 2 + 1) as f32;

/// Colours of three or four channels. Alpha stays linear, and NaN gives 0.
pub(super) fn bytes(level: Level, source: &[u8], has_alpha: bool, sink: &mut Sink<'_>) {
    vectorize!(level, |simd| encode(simd, source, has_alpha, sink));
}

#[inline(always)]
fn encode<S: Simd>(simd: S, source: &[u8], has_alpha: bool, sink: &mut Sink<'_>) {
    let is_alpha = move |lane: usize| has_alpha && lane % 4 == 3;
    let [end, slope] = [LINEAR_END, LINEAR_SLOPE]
        .map(|color| std::array::from_fn(|lane| if is_alpha(lane) { 1.0 } else { color as f32 }));
    let (end, slope) = (f32x8::simd_from(simd, end), f32x8::simd_from(simd, slope) * WHITE);
    sink.map_groups(
        source,
        #[inline(always)]
        |group: [[f32; 8]; 4]| -> [u8; 32] {
            let mut estimates = [u32x8::splat(simd, 0); 4];
            let (mut largest, mut nearest) = (u32x8::splat(simd, 0), u32x8::splat(simd, BYTE));
            for (estimated, values) in estimates.iter_mut().zip(group) {
                let values = f32x8::simd_from(simd, values);
                *estimated = estimate(values, end, slope);
                largest = largest.max(values.to_bits());
                nearest = nearest.min(*estimated & (BYTE - 1));
            }
            // As bits, negative numbers and NaN are larger than 1 too.
            if (largest.simd_gt(1f32.to_bits()) | nearest.simd_le(1)).any_true() {
                return look_up(group.as_flattened(), is_alpha);
            }
            let [a, b, c, d] = estimates;
            let low = (a >> FRACTION_BITS).relaxed_narrow(b >> FRACTION_BITS);
            low.relaxed_narrow((c >> FRACTION_BITS).relaxed_narrow(d >> FRACTION_BITS)).into()
        },
    );
}

/// The bytes of values from 0 to 1, in fixed point.
#[inline(always)]
fn estimate<S: Simd>(value: f32x8<S>, end: f32x8<S>, slope: f32x8<S>) -> u32x8<S> {
    // The value is t^4 and its root t^2, so most of the sum need not wait for t.
    let [c0, c1, c2, c3, c4, c5, c6] = POLYNOMIAL.map(|coefficient| coefficient * WHITE);
    let square = value.sqrt();
    let even = value.mul_add(square.mul_add(c6, c4), square.mul_add(c2, c0 + BIAS));
    let odd = value.mul_add(c5, square.mul_add(c3, c1));
    let curve = square.sqrt().mul_add(odd, even);
    value.simd_le(end).select(value.mul_add(slope, BIAS), curve).to_int::<i32x8<S>>().bitcast()
}

#[cold]
#[inline(never)]
fn look_up(channels: &[f32], is_alpha: impl Fn(usize) -> bool) -> [u8; 32] {
    std::array::from_fn(|lane| match is_alpha(lane) {
        true => to_byte(clamped(channels[lane]).into()),
        false => to_srgb_byte(channels[lane]),
    })
}
