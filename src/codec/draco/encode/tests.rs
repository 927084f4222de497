//! Round trips through the decoder, at every instruction set.

use fastrand::Rng;

use super::*;
use crate::base::ComponentType::{self, F16, F32, F64, I8, I16, I32, I64, U8, U16, U32, U64};
use crate::base::simd::available_levels;
use crate::base::{Budget, ErrorKind};
use crate::codec::draco::{Transform, decode, decode_at};

const ORIGIN: [f32; 255] = [-1.5; 255];

fn pack(component_type: ComponentType, numbers: impl IntoIterator<Item = u64>) -> Vec<u8> {
    let bytes = |number: u64| number.to_le_bytes().into_iter().take(component_type.size());
    numbers.into_iter().flat_map(bytes).collect()
}

fn exact(component_type: ComponentType, components: usize, bytes: &[u8]) -> Input<'_> {
    Input { kind: Kind::Generic, components, values: Coded::Exact { component_type, bytes } }
}

fn quantized(
    component_type: ComponentType,
    components: usize,
    bytes: &[u8],
    bits: u8,
) -> Input<'_> {
    let origin = &ORIGIN[..components];
    let values = Coded::Quantized { component_type, bytes, origin, range: 7.0, bits };
    Input { kind: Kind::Position, components, values }
}

fn octahedral(bytes: &[u8], bits: u8) -> Input<'_> {
    let values = Coded::Octahedral { component_type: U32, bytes, bits };
    Input { kind: Kind::Normal, components: 3, values }
}

/// The bits of all numbers of each point.
fn rows<'a>(
    columns: impl Iterator<Item = (ComponentType, &'a [u8])>,
    points: usize,
) -> Vec<Vec<u64>> {
    let mut rows = vec![Vec::new(); points];
    for (component_type, bytes) in columns.filter(|(_, bytes)| points + bytes.len() > 0) {
        for (row, point) in rows.iter_mut().zip(bytes.chunks(bytes.len() / points)) {
            let number = |bytes: &[u8]| bytes.iter().rfold(0, |n, &byte| n << 8 | u64::from(byte));
            row.extend(point.chunks(component_type.size()).map(number));
        }
    }
    rows
}

struct Outcome {
    is_kd_tree: bool,
    size: usize,
}

fn round_trip(inputs: &[Input<'_>], points: usize, may_reorder: bool) -> Outcome {
    let mut stream = vec![0xff];
    encode(inputs, points as u32, may_reorder, &mut stream).unwrap();
    let budget = Budget::new(u64::MAX);
    let cloud = decode(&stream[1..], points as u32, &budget).unwrap();
    for cpu in available_levels() {
        let decoded = decode_at(cpu, &stream[1..], points as u32, &budget).unwrap();
        let mut pairs = decoded.attributes.iter().zip(cloud.attributes.iter());
        assert!(pairs.all(|(found, best)| found.values[..] == best.values[..]), "{cpu:?}");
        let mut other = vec![0xff];
        encode_at(cpu, inputs, points as u32, may_reorder, &mut other).unwrap();
        assert!(other == stream, "{cpu:?}");
    }
    assert!(may_reorder || !cloud.reorders_points);
    assert_eq!(cloud.attributes.len(), inputs.len());
    for ((attribute, input), id) in cloud.attributes.iter().zip(inputs).zip(0..) {
        assert_eq!((attribute.unique_id, attribute.kind), (id, input.kind as u8));
        assert_eq!(usize::from(attribute.components), input.components);
        match (input.values, &attribute.transform) {
            (Coded::Exact { component_type, .. }, None) => {
                assert_eq!(attribute.stored_type, component_type);
            }
            (
                Coded::Quantized { component_type, bytes, origin, range, bits },
                Some(Transform::Quantization { origin: found, step, .. }),
            ) => {
                assert_eq!((&found[..], *step), (origin, range / ((1 << bits) - 1) as f32));
                let strays = component_type == U32 && bytes.chunks(4).any(|n| n[2..] != [0, 0]);
                assert_eq!(attribute.stored_type, if bits > 16 || strays { U32 } else { U16 });
            }
            (Coded::Octahedral { bits, .. }, Some(Transform::Octahedron { bits: found })) => {
                assert_eq!(*found, bits);
            }
            _ => assert_eq!((points, attribute.stored_type), (0, F32)),
        }
    }
    let given = inputs.iter().map(Input::numbers).map(|n| (n.component_type, n.bytes));
    let found = cloud.attributes.iter().map(|a| (a.stored_type, &a.values[..]));
    let (mut given, mut found) = (rows(given, points), rows(found, points));
    if cloud.reorders_points {
        given.sort();
        found.sort();
    }
    assert!(given == found);
    Outcome { is_kd_tree: cloud.reorders_points, size: stream.len() - 1 }
}

/// Noise, walks, palettes, outliers and runs, which steer the encoder to its different codings.
fn numbers(rng: &mut Rng, count: usize, bits: u32) -> Vec<u64> {
    let (pattern, mask) = (rng.u8(..6), u64::MAX >> (64 - bits));
    let palette = [rng.u64(..), rng.u64(..), 0, mask, mask / 2, mask / 2 + 1];
    let mut number = palette[rng.usize(..6)];
    let next = |_| {
        number = match pattern {
            0 => rng.u64(..),
            1 => number.wrapping_add_signed(rng.i64(-3..=3)),
            2 => palette[rng.usize(..6)],
            3 => rng.u64(..=mask) >> rng.u32(..bits),
            4 if rng.u8(..50) == 0 => rng.u64(..),
            _ => number,
        };
        number & mask
    };
    (0..count).map(next).collect()
}

#[test]
fn random_clouds_come_back_by_both_methods() {
    let mut kd_trees = 0;
    for seed in 0..400 {
        let mut rng = Rng::with_seed(seed);
        let points =
            if seed < 140 { seed as usize } else { (1 << rng.u32(..11)) + rng.usize(..200) };
        let most_bits = rng.choice([5, 16, 16, 24, 32]).unwrap();
        let columns: Vec<_> = (0..rng.choice([1, 1, 2, 3, 4, 9]).unwrap())
            .map(|_| {
                let component_type = rng.choice([I8, U8, I16, U16, I32, U32]).unwrap();
                let bits = rng.u32(1..=40).min(most_bits).min(8 * component_type.size() as u32);
                let components = rng.usize(1..=4);
                let bytes = pack(component_type, numbers(&mut rng, points * components, bits));
                (component_type, components, bytes)
            })
            .collect();
        let inputs: Vec<_> = (columns.iter())
            .map(|&(component_type, components, ref bytes)| match component_type {
                U16 | U32 if rng.bool() => {
                    quantized(component_type, components, bytes, rng.u8(1..=30))
                }
                _ => exact(component_type, components, bytes),
            })
            .collect();
        round_trip(&inputs, points, false);
        kd_trees += usize::from(round_trip(&inputs, points, true).is_kd_tree);
    }
    assert!(kd_trees > 300, "{kd_trees}");
}

#[test]
fn equal_points_take_next_to_no_room() {
    for number in [0, 1, 0xabcd, u32::MAX.into()] {
        let bytes = pack(U32, [number; 3 * 5000]);
        for may_reorder in [false, true] {
            assert!(round_trip(&[exact(U32, 3, &bytes)], 5000, may_reorder).size < 500);
        }
    }
}

/// A lattice splits evenly, so its streams of splits hold next to no ones. One that does come
/// takes a whole byte, and a few in a row take more than the decoder has at hand.
#[test]
fn rare_uneven_splits_come_back() {
    for strays in [0, 1, 5, 40, 300] {
        let mut rng = Rng::with_seed(strays);
        let lattice =
            (0..1 << 15).flat_map(|index| [0, 5, 10].map(|shift| 8 * (index >> shift & 31)));
        let bytes = pack(U8, lattice.chain((0..3 * strays).map(|_| rng.u64(..16))));
        assert!(round_trip(&[exact(U8, 3, &bytes)], bytes.len() / 3, true).is_kd_tree);
    }
}

/// The first attribute is decoded while the end of the second is sought, which is before the
/// stream says how many bits its floats have.
#[test]
fn floats_that_are_decoded_early_end_in_their_own_width() {
    let mut rng = Rng::with_seed(5);
    let noise = pack(U32, (0..3000).map(|_| rng.u64(..1 << 30) >> rng.u32(..30)));
    for (largest, bits) in [(900, 10), (900, 20), (70_000, 20), (70_000, 10)] {
        let walk = pack(U32, (0..9000).map(|index| largest - index / 30 - rng.u64(..3)));
        round_trip(&[quantized(U32, 3, &walk, bits), exact(U32, 1, &noise)], 3000, false);
    }
}

#[test]
fn the_ends_of_the_32_bit_types_come_back() {
    let (min, max) = (i32::MIN, i32::MAX);
    for (ends, signed_fits_a_tree) in [
        ([min, max], false),
        ([-1, max], false),
        ([0, max], true),
        ([1, max], true),
        ([min, -2], true),
        ([max - 9, max], true),
        ([min, min + 9], true),
    ] {
        let bytes = pack(I32, [0, 1, 1, 0, 1].map(|end| ends[end] as u64));
        assert_eq!(round_trip(&[exact(I32, 1, &bytes)], 5, true).is_kd_tree, signed_fits_a_tree);
        assert!(round_trip(&[exact(U32, 1, &bytes)], 5, true).is_kd_tree);
        round_trip(&[exact(I32, 1, &bytes)], 5, false);
        round_trip(&[quantized(U32, 1, &bytes, 30)], 5, false);
    }
}

#[test]
fn floats_and_64_bit_integers_keep_their_bits_and_the_order() {
    let nans = [0x7ff0_0001_7f80_0001, 0xfff8_1234_ffc0_1234, 1 << 63, 1 << 31, u64::MAX];
    for component_type in [F32, F64, I64, U64] {
        let (bytes, small) = (pack(component_type, nans), [5, 4, 3, 2, 1]);
        let inputs = [exact(U8, 1, &small), exact(component_type, 1, &bytes)];
        assert!(!round_trip(&inputs, 5, true).is_kd_tree);
    }
}

#[test]
fn every_step_between_octahedral_pairs_comes_back() {
    for bits in [2, 3] {
        // The last row and column lie outside the square.
        let side = 1u64 << bits;
        for index in 0..side.pow(4) {
            let bytes = pack(U32, [0, 1, 2, 3].map(|digit| index / side.pow(digit) % side));
            assert!(!round_trip(&[octahedral(&bytes, bits)], 2, true).is_kd_tree);
        }
    }
    let mut rng = Rng::with_seed(1);
    for bits in [8, 16, 30] {
        let bytes = pack(U32, (0..2000).map(|_| rng.u64(1..(1 << bits) - 2)));
        round_trip(&[octahedral(&bytes, bits)], 1000, false);
    }
}

#[test]
fn smooth_values_are_predicted_and_entropy_coded() {
    let mut rng = Rng::with_seed(2);
    let mut number = 1 << 15;
    let mut step = |_| {
        number += 25 * rng.i64(-1..=1);
        number as u64
    };
    let bytes = pack(U32, (0..8000).map(&mut step));
    // Three equal chances are 1.58 bits, and the five sums of two steps are 2.20.
    assert!(round_trip(&[exact(U32, 1, &bytes)], 8000, false).size < 8000 * 17 / 80);
    // A step back has a code near 2^16, and the table takes a byte for each 64 symbols before it.
    assert!(round_trip(&[octahedral(&bytes, 16)], 4000, false).size < 8000 * 23 / 80 + 1024);
}

#[test]
fn a_large_alphabet_with_a_long_tail_comes_back() {
    let mut rng = Rng::with_seed(3);
    let number = |_| if rng.u8(..8) == 0 { 64 * rng.u64(..2000) } else { 0 };
    let bytes = pack(U32, (0..90_000).map(number));
    round_trip(&[exact(U32, 3, &bytes)], 30_000, false);
}

#[test]
fn a_tree_has_no_more_dimensions_than_the_decoder_takes() {
    let mut rng = Rng::with_seed(4);
    let columns: Vec<_> = (0..1024).map(|_| pack(U8, numbers(&mut rng, 70, 3))).collect();
    let inputs: Vec<_> = columns.iter().map(|bytes| exact(U8, 1, bytes)).collect();
    for count in [0, 15, 16, 256, 257, 1024] {
        assert_eq!(round_trip(&inputs[..count], 70, true).is_kd_tree, (1..=256).contains(&count));
    }
}

#[test]
fn bad_inputs_are_named_and_write_nothing() {
    use ErrorKind::{InvalidArgument, Limit};
    let bytes = [0; 8];
    let lacks_an_origin = Input { components: 2, ..quantized(U32, 1, &bytes, 8) };
    for (inputs, points, kind, words) in [
        (vec![exact(U16, 3, &bytes)], 1, InvalidArgument, "0: 8 bytes, where 1 points of 3 x U16"),
        (vec![exact(F16, 4, &bytes)], 1, InvalidArgument, "F16"),
        (vec![quantized(U8, 8, &bytes, 8)], 1, InvalidArgument, "quantized as U8"),
        (vec![quantized(U16, 4, &bytes, 31)], 1, InvalidArgument, "31 bits"),
        (vec![octahedral(&bytes, 1)], 1, InvalidArgument, "1 bits, not 2 to 30"),
        (vec![lacks_an_origin], 1, InvalidArgument, "its quantization has 1"),
        (vec![exact(U8, 256, &[])], 0, Limit, "256 components"),
        (vec![exact(U8, 1, &[]); 1025], 0, Limit, "1025 attributes"),
        (vec![], 1 << 31, Limit, "2147483648 points"),
    ] {
        let mut out = vec![7];
        let error = encode(&inputs, points, true, &mut out).unwrap_err();
        assert!(error.kind() == kind && error.message().contains(words), "{error}");
        assert_eq!(out, [7]);
    }
}
