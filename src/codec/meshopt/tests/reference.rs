//! Beside meshoptimizer, the C++ reference.

use std::array::from_fn;

use bytemuck::{Pod, cast_slice, pod_collect_to_vec};
use fastrand::Rng;
use meshopt::EncodeExpMode;

use super::composed::compose;
use super::*;

/// The reference's Rust API takes the stride from a type.
#[derive(Clone)]
struct Element<const STRIDE: usize>([u8; STRIDE]);

impl<const STRIDE: usize> Default for Element<STRIDE> {
    fn default() -> Self {
        Self([0; STRIDE])
    }
}

macro_rules! strides {
    ($($stride:literal),+) => {
        const STRIDES: &[usize] = &[$($stride),+];

        fn encode(elements: &[u8], stride: usize, level: i32, version: i32) -> Vec<u8> {
            match stride {
                $($stride => {
                    let elements = elements.as_chunks::<$stride>().0;
                    meshopt::encode_vertex_buffer_level(elements, level, Some(version)).unwrap()
                })+
                _ => unreachable!(),
            }
        }

        fn reference_attributes(stream: &[u8], count: usize, stride: u32) -> Option<Vec<u8>> {
            match stride {
                $($stride => {
                    let elements = meshopt::decode_vertex_buffer::<Element<$stride>>(stream, count);
                    Some(elements.ok()?.iter().flat_map(|element| element.0).collect())
                })+
                _ => unreachable!(),
            }
        }
    };
}

strides!(4, 8, 12, 16, 20, 24, 32, 36, 48, 64, 100, 128, 252, 256);

fn reference(view: View, stream: &[u8]) -> Option<Vec<u8>> {
    fn bytes<T: Pod>(indices: meshopt::Result<Vec<T>>) -> Option<Vec<u8>> {
        Some(pod_collect_to_vec(&indices.ok()?))
    }
    let count = view.count as usize;
    match (view.mode, view.stride) {
        (Mode::Attributes, stride) => reference_attributes(stream, count, stride),
        (Mode::Triangles, 2) => bytes(meshopt::decode_index_buffer::<u16>(stream, count)),
        (Mode::Triangles, _) => bytes(meshopt::decode_index_buffer::<u32>(stream, count)),
        (Mode::Indices, 2) => bytes(meshopt::decode_index_sequence::<u16>(stream, count)),
        (Mode::Indices, _) => bytes(meshopt::decode_index_sequence::<u32>(stream, count)),
    }
}

/// Each channel wanders in bytes, in shorts or in a run of bits, by steps of its own size.
fn wandering(random: &mut Rng, count: usize, stride: usize) -> Vec<u8> {
    let mut words = vec![0u32; count * stride / 4];
    for channel in 0..stride / 4 {
        let (shape, bits, shift) = (random.u8(..3), random.u32(..=12), random.u32(..32));
        let mut word = random.u32(..);
        for out in words[channel..].iter_mut().step_by(stride / 4) {
            let bits = if random.u8(..24) == 0 { 16 } else { bits };
            let mut step = || random.u32(..1 << bits).wrapping_sub(1 << bits >> 1);
            word = match shape {
                0 => u32::from_le_bytes(word.to_le_bytes().map(|b| b.wrapping_add(step() as u8))),
                1 => word.wrapping_add(step()).wrapping_add(step() << 16),
                _ => word ^ random.u32(..1 << bits).rotate_left(shift),
            };
            *out = word;
        }
    }
    pod_collect_to_vec(&words)
}

/// Patches of a grid, some of them in the order of a vertex cache, with stray triangles between.
fn mesh(random: &mut Rng) -> Vec<u32> {
    let mut indices = Vec::new();
    for _ in 0..random.u8(1..4) {
        let (columns, rows) = (random.u32(1..9), random.u32(1..9));
        let corners = (0..rows).flat_map(|y| (0..columns).map(move |x| y * (columns + 1) + x));
        let quad = |a: u32| [a, a + 1, a + columns + 1, a + columns + 1, a + 1, a + columns + 2];
        let mut patch = Vec::from_iter(corners.flat_map(quad));
        let vertices = ((columns + 1) * (rows + 1)) as usize;
        if random.bool() {
            patch = meshopt::optimize_vertex_cache(&patch, vertices);
            meshopt::optimize_vertex_fetch(&mut patch, &vec![0u32; vertices]);
        }
        for _ in 0..random.u8(..6) {
            let (at, bits) = (random.usize(..patch.len()), random.u32(3..30));
            patch[at] = random.u32(..1 << bits);
        }
        indices.extend(patch);
    }
    indices
}

fn index_streams(random: &mut Rng) -> [(View, Vec<u8>); 2] {
    let (indices, stride) = (mesh(random), [2, 4][random.usize(..2)]);
    [
        (Mode::Triangles, meshopt::encode_index_buffer(&indices, 1 << 30)),
        (Mode::Indices, meshopt::encode_index_sequence(&indices, 1 << 30)),
    ]
    .map(|(mode, stream)| (view(indices.len(), stride, mode), stream.unwrap()))
}

#[test]
fn attributes_come_back_from_every_level_of_the_encoder() {
    let (mut random, mut modes) = (Rng::with_seed(3), Vec::new());
    for (&stride, count) in STRIDES.iter().flat_map(|stride| COUNTS.map(|count| (stride, count))) {
        let (view, elements) =
            (view(count, stride, Mode::Attributes), wandering(&mut random, count, stride));
        for (version, level) in [(0, 0), (0, 3), (1, 0), (1, 1), (1, 2), (1, 3)] {
            let stream = encode(&elements, stride, level, version);
            assert!(decoded(view, &stream).unwrap() == elements, "{view:?}, {version}, {level}");
            modes.extend_from_slice(&stream[stream.len() - version as usize * stride / 4..]);
        }
    }
    modes.sort();
    modes.dedup();
    assert_eq!(modes, [0, 1, 0x02, 0x12, 0x22, 0x32, 0x42, 0x52, 0x62, 0x72]);
}

#[test]
fn the_reference_reads_composed_streams_alike() {
    let mut random = Rng::with_seed(4);
    for (&stride, count) in STRIDES.iter().flat_map(|stride| COUNTS.map(|count| (stride, count))) {
        for version in [0, 1] {
            let view = view(count, stride, Mode::Attributes);
            let (stream, elements) = compose(&mut random, version, view);
            assert!(reference(view, &stream) == Some(elements), "{view:?}, version {version}");
        }
    }
}

#[test]
fn indices_and_triangles_match() {
    let mut random = Rng::with_seed(5);
    for (view, stream) in (0..1000).flat_map(|_| index_streams(&mut random)) {
        assert_eq!(decoded(view, &stream).unwrap(), reference(view, &stream).unwrap());
    }
}

/// The reference lets through some streams of indices that the specification calls invalid.
#[test]
fn damage_gives_an_error_or_the_bytes_of_the_reference() {
    let mut random = Rng::with_seed(6);
    let mut streams = Vec::from_iter((0..12).flat_map(|_| index_streams(&mut random)));
    for (count, stride) in [(1, 4), (40, 4), (300, 4), (70, 12), (20, 36)] {
        let (view, elements) =
            (view(count, stride, Mode::Attributes), wandering(&mut random, count, stride));
        for version in [0, 1] {
            streams.push((view, encode(&elements, stride, 3, version.into())));
            streams.push((view, compose(&mut random, version, view).0));
        }
    }
    for (view, stream) in streams {
        let check = |damaged: &[u8]| match (decoded(view, damaged), reference(view, damaged)) {
            (Ok(ours), theirs) => assert!(Some(ours) == theirs, "{view:?}, {damaged:02x?}"),
            (Err(error), Some(_)) if view.mode == Mode::Attributes => {
                assert!(error.message().contains("channel's mode"), "{view:?}, {error}");
            }
            (Err(_), _) => {}
        };
        for at in 0..stream.len() {
            check(&stream[..at]);
            check(&[&stream[..at], &stream[at + 1..]].concat());
            for byte in [0, 0xff, stream[at] ^ 1 << random.u8(..8), random.u8(..)] {
                check(&[&stream[..at], &[byte], &stream[at + 1..]].concat());
            }
        }
    }
}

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
    use meshopt::*;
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
    check_filter(Filter::Exponential, words, meshopt::decode_filter_exp, 0);
    for bits in 1..=24 {
        let mode = [EncodeExpMode::Separate, EncodeExpMode::SharedComponent][bits as usize % 2];
        let words = meshopt::encode_filter_exp(&vectors(&mut random), bits, mode);
        check_filter(Filter::Exponential, words, meshopt::decode_filter_exp, 0);
    }
}
