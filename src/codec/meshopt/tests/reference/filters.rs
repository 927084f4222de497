//! The filters, on what the reference's own make of random vectors.

use std::array::from_fn;

use bytemuck::cast_slice;
use meshopt::{
    EncodeExpMode, decode_filter_color, decode_filter_exp, decode_filter_oct, decode_filter_quat,
    encode_filter_color, encode_filter_exp, encode_filter_oct, encode_filter_quat,
};

use super::*;

/// Holds a filter to the reference's, within `tolerance` in each component.
#[track_caller]
fn check_filter<C: Pod + Into<i64>, const N: usize>(
    filter: Filter,
    mut elements: Vec<[C; N]>,
    reference: fn(&mut [[C; N]]),
    tolerance: u64,
) {
    let stride = size_of::<[C; N]>();
    let stream = encode(cast_slice(elements.as_flattened()), stride, 2, 1);
    let view = View { filter, ..view(elements.len(), stride, Mode::Attributes) };
    let ours: Vec<C> = pod_collect_to_vec(&decoded(view, &stream).unwrap());
    reference(&mut elements);
    for (&ours, &theirs) in ours.iter().zip(elements.as_flattened()) {
        let (ours, theirs) = (ours.into(), theirs.into());
        assert!(ours.abs_diff(theirs) <= tolerance, "{view:?}: {ours} is not {theirs}");
    }
}

/// Numbers from -1 to 1, many of them at the ends or 0.
fn vectors(random: &mut Rng) -> Vec<[f32; 4]> {
    let mut number =
        || *[-1.0, 0.0, 1.0].get(random.usize(..12)).unwrap_or(&(random.f32() * 2.0 - 1.0));
    (0..5003).map(|_| from_fn(|_| number())).collect()
}

#[test]
fn filters_match_at_every_precision() {
    // The reference takes approximate reciprocals for 8 bits, and may fuse operations on ARM.
    let wide = u64::from(!cfg!(target_arch = "x86_64"));
    let mut random = Rng::with_seed(7);
    for bits in 2..=16 {
        let vectors = vectors(&mut random);
        let colors = Vec::from_iter(vectors.iter().map(|vector| vector.map(f32::abs)));
        let unit = |&vector| glam::Vec4::from(vector).normalize_or(glam::Vec4::W).to_array();
        let rotations = Vec::from_iter(vectors.iter().map(unit));
        if bits <= 8 {
            check_filter::<i8, 4>(
                Filter::Octahedral,
                encode_filter_oct(&vectors, bits),
                decode_filter_oct,
                1,
            );
            check_filter::<u8, 4>(
                Filter::Color,
                encode_filter_color(&colors, bits),
                decode_filter_color,
                1,
            );
        }
        check_filter::<i16, 4>(
            Filter::Octahedral,
            encode_filter_oct(&vectors, bits),
            decode_filter_oct,
            wide,
        );
        check_filter::<u16, 4>(
            Filter::Color,
            encode_filter_color(&colors, bits),
            decode_filter_color,
            wide,
        );
        if bits >= 4 {
            check_filter(
                Filter::Quaternion,
                encode_filter_quat(&rotations, bits),
                decode_filter_quat,
                wide,
            );
        }
    }
}

#[test]
fn the_exponential_filter_is_exact() {
    let mut random = Rng::with_seed(8);
    let mut word = || (random.i32(-100..=100) << 24) as u32 | random.u32(..1 << 24);
    let words = (0..5003).map(|_| [word(), word(), word()]).collect();
    check_filter(Filter::Exponential, words, decode_filter_exp, 0);
    for bits in 1..=24 {
        let mode = [EncodeExpMode::Separate, EncodeExpMode::SharedComponent][bits as usize % 2];
        let words = encode_filter_exp(&vectors(&mut random), bits, mode);
        check_filter(Filter::Exponential, words, decode_filter_exp, 0);
    }
}
