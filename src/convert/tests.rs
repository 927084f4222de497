//! Holds every kernel to a plain scalar reference, and every SIMD level to the same bytes.

use half::f16;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{
    ColorSpace, ColorStyle, Decoding, Mapping, Output, Pipeline, RawArray, Sink, largest_unsigned,
    transform_and_join, unaligned,
};
use crate::base::ComponentType::{self, *};
use crate::base::simd::available_levels;
use crate::base::{Affine, Budget, Element, ErrorKind, Format, Level, List, Result};

const STORED: [ComponentType; 10] = [I8, U8, I16, U16, I32, U32, I64, U64, F32, F64];

/// Random bytes at a random alignment and stride, and a range of the elements that they hold.
#[derive(Clone, Debug)]
struct Case {
    seed: u64,
    shift: usize,
    /// The bytes between elements.
    gap: usize,
    first: usize,
    count: usize,
}

fn case() -> impl Strategy<Value = Case> {
    // The long ones span several blocks.
    let count = prop_oneof![3 => 0..70usize, 1 => 500..1700usize];
    let gap = prop_oneof![2 => Just(0), 1 => 1..20usize];
    (any::<u64>(), 0..16usize, gap, 0..40usize, count)
        .prop_map(|(seed, shift, gap, first, count)| Case { seed, shift, gap, first, count })
}

impl Case {
    /// Storage whose bytes from `shift` on are elements, with floats of a moderate size.
    fn storage(&self, format: Format) -> Vec<u8> {
        let mut rng = fastrand::Rng::with_seed(self.seed);
        let mut bytes = vec![0; self.shift];
        for _ in 0..(self.first + self.count) * format.components {
            let float = rng.f64() * 2.4 - 1.2;
            match format.component_type {
                F32 => bytes.extend((float as f32).to_le_bytes()),
                F64 => bytes.extend(float.to_le_bytes()),
                other => bytes.extend(&rng.u64(..).to_le_bytes()[..other.size()]),
            }
        }
        bytes
    }

    /// Runs a pipeline over random elements, and checks each result against `reference` of the
    /// stored components, to within `tolerance` of the result.
    fn check(
        &self,
        stored: Format,
        decoding: Decoding,
        plan: impl for<'b> Fn(RawArray<'b>) -> Pipeline<'b>,
        reference: impl Fn(&[f64]) -> Vec<f64>,
        tolerance: impl Fn(f64) -> f64,
    ) {
        let storage = self.storage(stored);
        let (before, packed) = storage.split_at(self.shift);
        let spread =
            packed.chunks(stored.size()).flat_map(|element| [element, &[0x55; 20][..self.gap]]);
        let spread = [before].into_iter().chain(spread).collect::<Vec<_>>().concat();
        let (bytes, stride) = (&spread[self.shift..], stored.size() + self.gap);
        let array = RawArray { bytes, format: stored, stride, decoding: &decoding };
        let pipeline = plan(array);
        let found = run(&pipeline, self.first, self.count).unwrap();
        let found = numbers(&found, pipeline.format().component_type);
        let inputs = numbers(&packed[self.first * stored.size()..], stored.component_type);
        let expected: Vec<f64> = inputs.chunks(stored.components).flat_map(reference).collect();
        assert_eq!(found.len(), expected.len());
        for (index, (found, expected)) in found.iter().zip(expected).enumerate() {
            assert!(
                (found - expected).abs() <= tolerance(expected),
                "component {index}: {found} is not {expected}"
            );
        }
    }
}

fn run(pipeline: &Pipeline<'_>, first: usize, count: usize) -> Result<Vec<u8>> {
    at_every_level(count * pipeline.format().size(), |level, sink| {
        pipeline.at_level(level).fill(first..first + count, sink)
    })
}

/// The output, which must be the same at every level and stay inside its bytes.
fn at_every_level(
    length: usize,
    write: impl Fn(Level, &mut Sink<'_>) -> Result<()>,
) -> Result<Vec<u8>> {
    let mut outputs = Vec::new();
    for level in available_levels() {
        let mut bytes = vec![0xaa; length + 65];
        let mut out = Output::new(&mut bytes);
        let mut sink = out.packed(1, length + 64);
        write(level, &mut sink)?;
        outputs.push(sink.into_written().to_vec());
        assert!(bytes[length + 1..].iter().all(|&byte| byte == 0xaa));
    }
    assert!(outputs.iter().all(|output| output.len() == length && *output == outputs[0]));
    Ok(outputs.remove(0))
}

fn numbers(bytes: &[u8], component_type: ComponentType) -> Vec<f64> {
    match component_type {
        I8 => unaligned::<i8>(bytes).map(f64::from).collect(),
        U8 => unaligned::<u8>(bytes).map(f64::from).collect(),
        I16 => unaligned::<i16>(bytes).map(f64::from).collect(),
        U16 => unaligned::<u16>(bytes).map(f64::from).collect(),
        I32 => unaligned::<i32>(bytes).map(f64::from).collect(),
        U32 => unaligned::<u32>(bytes).map(f64::from).collect(),
        I64 => unaligned::<i64>(bytes).map(|number| number as f64).collect(),
        U64 => unaligned::<u64>(bytes).map(|number| number as f64).collect(),
        F16 => unaligned::<u16>(bytes).map(|bits| f16::from_bits(bits).to_f64()).collect(),
        F32 => unaligned::<f32>(bytes).map(f64::from).collect(),
        F64 => unaligned(bytes).collect(),
    }
}

/// The step between values of a type, at a value.
fn last_place(component_type: ComponentType, value: f64) -> f64 {
    let power = f64::from_bits(value.to_bits() & (0x7ff << 52));
    match component_type {
        F16 => power.max(2f64.powi(-14)) / 1024.0,
        F32 => power * f64::from(f32::EPSILON),
        F64 => power * f64::EPSILON,
        _ => 1.0,
    }
}

fn exact(_: f64) -> f64 {
    0.0
}

fn apply(matrix: &[f64; 16], p: &[f64]) -> Vec<f64> {
    (0..3)
        .map(|row| {
            matrix[row] * p[0] + matrix[4 + row] * p[1] + matrix[8 + row] * p[2] + matrix[12 + row]
        })
        .collect()
}

fn unit(vector: &[f64]) -> Vec<f64> {
    let length = vector.iter().map(|c| c * c).sum::<f64>().sqrt();
    vector.iter().map(|c| c / length).collect()
}

fn with_w(mut vector: Vec<f64>, components: usize, w: f64) -> Vec<f64> {
    vector.resize(components, w);
    vector
}

fn unfold_octahedron(x: f64, y: f64) -> Vec<f64> {
    let z = 1.0 - x.abs() - y.abs();
    if z < 0.0 {
        unit(&[(1.0 - y.abs()) * x.signum(), (1.0 - x.abs()) * y.signum(), z])
    } else {
        unit(&[x, y, z])
    }
}

/// A colour from 0 to 1 in the output's colour space, order and range, before it is rounded.
fn encoded(mut color: Vec<f64>, space: ColorSpace, style: ColorStyle, to: Format) -> Vec<f64> {
    for c in color.iter_mut().take(3) {
        *c = match (space, style.linear) {
            (ColorSpace::Srgb, true) if *c <= 0.04045 => *c / 12.92,
            (ColorSpace::Srgb, true) => ((*c + 0.055) / 1.055).powf(2.4),
            (ColorSpace::Linear, false) if *c <= 0.0031308 => *c * 12.92,
            (ColorSpace::Linear, false) => 1.055 * c.powf(1.0 / 2.4) - 0.055,
            _ => *c,
        };
    }
    color.swap(0, if style.bgra { 2 } else { 0 });
    let full = match to.component_type {
        U8 => 255.0,
        U16 => 65535.0,
        _ => 1.0,
    };
    color[..to.components].iter().map(|c| c * full).collect()
}

/// A shear with a scale, and its inverse transpose.
const MATRIX: [f64; 16] = [2., 0., 0., 0., 1., 0.5, 0., 0., 0., 0., -4., 0., 6e6, -7.5, 0.1, 1.];
const INVERSE_TRANSPOSE: [f64; 16] =
    [0.5, -1., 0., 0., 0., 2., 0., 0., 0., 0., -0.25, 0., 0., 0., 0., 1.];

fn pick<T: Clone + std::fmt::Debug + 'static>(choices: &[T]) -> impl Strategy<Value = T> + use<T> {
    prop::sample::select(choices.to_vec())
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn positions(
        case in case(),
        stored in pick(&[U16, F32, F64]),
        to in pick(&[F32, F64]),
        components in 3..=4usize,
        transformed: bool,
        scale in prop::array::uniform3(prop_oneof![Just(0.0), -1e4..1e4f64]),
    ) {
        let decoding = if stored == U16 { Decoding::QuantizedVolume { scale } } else { Decoding::Plain };
        let matrix = transformed.then(|| Affine::new(&MATRIX).unwrap());
        let reference = |p: &[f64]| {
            let p: Vec<_> = (0..3).map(|i| if stored == U16 { p[i] * scale[i] / 65535.0 } else { p[i] }).collect();
            with_w(if transformed { apply(&MATRIX, &p) } else { p }, components, 1.0)
        };
        let slack = if transformed && stored == U16 { 1e-9 } else { 0.0 };
        case.check(
            Format::new(stored, 3),
            decoding,
            |array| Pipeline::positions(array, matrix, Format::new(to, components)),
            reference,
            |value| 0.51 * last_place(to, value) + slack,
        );
    }

    #[test]
    fn transforms_keep_the_order_of_their_operations(
        case in case(),
        stored in pick(&[U16, F32, F64]),
        to in pick(&[F32, F64]),
        columns in prop::array::uniform16(-9.0..9f64),
    ) {
        let mut matrix = columns;
        [matrix[3], matrix[7], matrix[11], matrix[15]] = [0.0, 0.0, 0.0, 1.0];
        let narrow = |value: f64| if to == F32 { f64::from(value as f32) } else { value };
        case.check(
            Format::new(stored, 3),
            Decoding::Plain,
            |array| Pipeline::positions(array, Affine::new(&matrix).ok(), Format::new(to, 3)),
            |p| apply(&matrix, p).into_iter().map(narrow).collect(),
            exact,
        );
    }

    #[test]
    fn a_transform_that_joins_gives_the_same_positions(case in case(), stored in pick(&[U16, F32])) {
        let (format, count) = (Format::new(stored, 3), case.count);
        let (positions, words) = (case.storage(format), case.storage(Format::new(U32, 1)));
        let (array, words) = (RawArray::plain(&positions[case.shift..], format), &words[case.shift..][..4 * count]);
        let whole = Pipeline::positions(array, Affine::new(&MATRIX).ok(), Format::new(F32, 3));
        let (start, matrix) = whole.before_transform().unwrap();
        let floats = run(&start, case.first, count).unwrap();
        let found = at_every_level(16 * count, |level, sink| {
            transform_and_join(level, &floats, &matrix, words, sink);
            Ok(())
        });
        let positions = run(&whole, case.first, count).unwrap();
        let expected = positions.chunks(12).zip(words.chunks(4)).flat_map(|(p, word)| [p, word].concat());
        assert!(expected.eq(found.unwrap()));
    }

    #[test]
    fn draco_quantized(case in case(), stored in pick(&[U16, U32]), components in 1..=7usize, to in pick(&[F32, F64])) {
        let origin = &[-3.25f32, 0.1, 1e6, 7.0, -0.0, 2.5, 9.75][..components];
        let reference = |q: &[f64]| {
            q.iter().zip(origin).map(|(&q, origin)| f64::from(q as u32 as i32 as f32 * 0.013 + origin)).collect()
        };
        let budget = Budget::new(u64::MAX);
        let origin = budget.share(List::adopt(origin.to_vec(), &budget, "").unwrap(), "").unwrap();
        let decoding = Decoding::DracoQuantized { origin, step: 0.013, bits: 16 };
        case.check(Format::new(stored, components), decoding, |array| Pipeline::numbers(array, to), reference, exact);
    }

    #[test]
    fn normals(
        case in case(),
        stored in pick(&[U8, U16, F32]),
        to in pick(&[F32, F16, F64, I8, I16]),
        components in 3..=4usize,
        transformed: bool,
    ) {
        let (format, decoding) = match stored {
            U8 => (Format::new(U8, 2), Decoding::Oct16p),
            U16 => (Format::new(U16, 2), Decoding::DracoOctahedral { bits: 16 }),
            _ => (Format::new(F32, 3), Decoding::Plain),
        };
        let full = match to { I8 => 127.0, I16 => 32767.0, _ => 1.0 };
        let reference = |n: &[f64]| {
            let mut n = match stored {
                U8 => unfold_octahedron(n[0] / 127.5 - 1.0, n[1] / 127.5 - 1.0),
                U16 => unfold_octahedron(n[0] / 32767.0 - 1.0, n[1] / 32767.0 - 1.0),
                _ => n.to_vec(),
            };
            n.rotate_right(usize::from(stored == U16));
            if transformed {
                n = unit(&apply(&INVERSE_TRANSPOSE, &n));
            }
            let scaled = n.iter().map(|c| if to.is_float() { *c } else { c.clamp(-1.0, 1.0) * full });
            with_w(scaled.collect(), components, 0.0)
        };
        let matrix = transformed.then(|| Affine::new(&MATRIX).unwrap().for_normals().unwrap());
        let slack = match (stored, to, transformed) {
            (F32, _, false) => 0.0,
            (U8 | F32, F64, _) => 1e-14,
            (U16, _, true) => 3e-6,
            _ => 6e-7,
        };
        case.check(
            format,
            decoding,
            |array| Pipeline::normals(array, matrix, Format::new(to, components)),
            reference,
            |value| 0.5 * last_place(to, value) + slack * full,
        );
    }

    #[test]
    fn colors(
        case in case(),
        stored in pick(&[1usize, 3, 4]),
        to in pick(&[U8, U16, F16, F32]),
        components in 3..=4usize,
        space in pick(&[ColorSpace::Srgb, ColorSpace::Linear]),
        linear: bool,
        bgra: bool,
    ) {
        let reference = |c: &[f64]| {
            let expand = |shift: u32, max: u32| (f64::from(c[0] as u32 >> shift & max) * 255.0 / f64::from(max)).round();
            let bytes = if stored == 1 { vec![expand(11, 31), expand(5, 63), expand(0, 31)] } else { c.to_vec() };
            let color = with_w(bytes, 4, 255.0).iter().map(|byte| byte / 255.0).collect();
            encoded(color, space, ColorStyle { linear, bgra }, Format::new(to, components))
        };
        let (format, decoding) =
            if stored == 1 { (Format::new(U16, 1), Decoding::Rgb565) } else { (Format::new(U8, stored), Decoding::Plain) };
        case.check(
            format,
            decoding,
            |array| Pipeline::colors(array, space, ColorStyle { linear, bgra }, Format::new(to, components)),
            reference,
            |value| 0.5 * last_place(to, value),
        );
    }

    #[test]
    fn tinted_colors(
        case in case(),
        (stored, one) in pick(&[(U8, 255f32), (U16, 65535.0), (F32, 1.0)]),
        (channels, components) in (3..=4usize, 3..=4usize),
        to in pick(&[U8, U16, F16, F32]),
        space in pick(&[ColorSpace::Srgb, ColorSpace::Linear]),
        style in (any::<bool>(), any::<bool>()).prop_map(|(linear, bgra)| ColorStyle { linear, bgra }),
        factor in prop::array::uniform4(prop_oneof![Just(1f32), 0f32..1.0]),
    ) {
        let reference = |c: &[f64]| {
            let channels = with_w(c.to_vec(), 4, one.into()).into_iter().zip(factor);
            let color = channels.map(|(c, factor)| (c as f32 / one * factor).clamp(0.0, 1.0).into());
            encoded(color.collect(), space, style, Format::new(to, components))
        };
        case.check(
            Format::new(stored, channels),
            Decoding::Tinted { factor },
            |array| Pipeline::colors(array, space, style, Format::new(to, components)),
            reference,
            |value| 0.501 * last_place(to, value),
        );
    }

    #[test]
    fn turns(
        case in case(),
        axes in Just([0, 1, 2]).prop_shuffle(),
        signs in prop::array::uniform3(pick(&[1.0, -1.0])),
        (stored, scale, to) in pick(&[(F32, 1.0, F32), (F32, 1.0, F64), (U16, 0.0123, F32)]),
        components in 3..=4usize,
    ) {
        let mut matrix = [0.0; 16];
        (0..3).for_each(|row| matrix[4 * axes[row] + row] = signs[row] * scale);
        matrix[15] = 1.0;
        let turn = Affine::new(&matrix).unwrap();
        case.check(
            Format::new(stored, 3),
            Decoding::Plain,
            |array| Pipeline::turned(array, turn, Format::new(to, components)).unwrap(),
            |p| with_w(apply(&matrix, p), components, 1.0),
            |value| if stored == F32 { 0.0 } else { 0.51 * last_place(to, value) },
        );
    }

    #[test]
    fn mappings(case in case(), (stored, one) in pick(&[(I8, 127.0), (U8, 255.0)]), components in 1..=4usize, normalized: bool) {
        let (offset, scale, default) = ([-40.0, 1.0, 2.0, 3.0], [100.0, 0.5, -2.0, 0.0], [7.0; 4]);
        let mapping = Mapping { normalized, offset, scale, no_data: Some([3; 32]), default, value_type: F64 };
        let reference = |n: &[f64]| match n.iter().all(|&n| n == 3.0) {
            true => default[..components].to_vec(),
            false => (n.iter().map(|&n| if normalized { f64::max(n / one, -1.0) } else { n }))
                .enumerate()
                .map(|(at, n)| offset[at] + scale[at] * n)
                .collect(),
        };
        let decoding = Decoding::Mapped(Budget::new(u64::MAX).share(mapping, "").unwrap());
        case.check(Format::new(stored, components), decoding, |array| Pipeline::numbers(array, F64), reference, exact);
    }

    #[test]
    fn normalized(
        case in case(),
        (stored, one) in pick(&[(I8, 127.0), (U8, 255.0), (I16, 32767.0), (U16, 65535.0), (U32, 4294967295.0)]),
        to in pick(&[F32, F64]),
    ) {
        let reference = |n: &[f64]| n.iter().map(|n| f64::max(n / one, -1.0)).collect();
        let tolerance = |value| 0.5 * last_place(to, value);
        case.check(Format::new(stored, 3), Decoding::Normalized, |array| Pipeline::numbers(array, to), reference, tolerance);
    }

    #[test]
    fn casts_to_floats(case in case(), stored in pick(&STORED), to in pick(&[F32, F64])) {
        let tolerance = |value| 0.500_000_01 * last_place(to, value);
        case.check(Format::new(stored, 2), Decoding::Plain, |array| Pipeline::numbers(array, to), <[f64]>::to_vec, tolerance);
    }

    #[test]
    fn casts_that_widen(case in case(), (stored, to) in pick(&[(U8, U32), (U16, U32), (I8, I64), (U32, U64), (U8, I16), (U8, F16)])) {
        case.check(Format::new(stored, 1), Decoding::Plain, |array| Pipeline::numbers(array, to), <[f64]>::to_vec, exact);
    }

    #[test]
    fn largest(case in case(), stored in pick(&[U8, U16, U32])) {
        let bytes = &case.storage(Format::new(stored, 1))[case.shift..];
        let expected = numbers(bytes, stored).into_iter().fold(0.0, f64::max);
        assert_eq!(f64::from(largest_unsigned(bytes, stored.size())), expected);
    }
}

fn cast<T: Element>(value: T, to: ComponentType) -> Result<Vec<u8>> {
    run(
        &Pipeline::numbers(RawArray::plain(bytemuck::bytes_of(&value), Format::of::<T>()), to),
        0,
        1,
    )
}

#[test]
fn an_integer_type_takes_exactly_its_range() {
    let ranges: [(_, i128, i128); 8] = [
        (I8, -128, 127),
        (U8, 0, 255),
        (I16, -32768, 32767),
        (U16, 0, 65535),
        (I32, i32::MIN.into(), i32::MAX.into()),
        (U32, 0, u32::MAX.into()),
        (I64, i64::MIN.into(), i64::MAX.into()),
        (U64, 0, u64::MAX.into()),
    ];
    for (to, min, max) in ranges {
        for value in [min - 1, min, 0, max, max + 1] {
            let outcomes = [
                i64::try_from(value).ok().map(|value| cast(value, to)),
                u64::try_from(value).ok().map(|value| cast(value, to)),
                (value as f64 as i128 == value).then(|| cast(value as f64, to)),
            ];
            let expected =
                (min..=max).contains(&value).then(|| value.to_le_bytes()[..to.size()].to_vec());
            for outcome in outcomes.into_iter().flatten() {
                assert_eq!(
                    outcome.map_err(|error| error.kind()),
                    expected.clone().ok_or(ErrorKind::Conversion),
                    "{value} to {to}"
                );
            }
        }
        for misfit in [0.5, -0.5, f64::NAN, f64::INFINITY, -1e300] {
            let error = cast(misfit, to).unwrap_err();
            assert!(
                error.message().contains("does not fit") && error.message().len() < 120,
                "{error}"
            );
        }
    }
}

#[test]
fn halves_are_rounded_once() {
    let half = |value: f64| numbers(&cast(value, F16).unwrap(), F16)[0];
    // Halfway between 2048 and 2050, and so near to it that a float cannot tell.
    assert_eq!(
        [half(2049.0), half(2049.0 + 1e-9), half(2051.0 - 1e-9), half(2051.0)],
        [2048.0, 2050.0, 2050.0, 2052.0]
    );
    assert_eq!(
        [half(65519.9), half(65520.0), half(-1e300), half(1e-300)],
        [65504.0, f64::INFINITY, f64::NEG_INFINITY, 0.0]
    );
    assert!(half(f64::NAN).is_nan());
}

#[test]
fn every_srgb_byte_starts_at_the_right_float() {
    let (style, rgba) = (ColorStyle::default(), Format::new(U8, 4));
    // Each step's first and last float, and then the floats on either side of each byte's first,
    // from next to it to where an estimate is trusted.
    let steps = (0..=1f32.to_bits() >> 16).flat_map(|step| [step << 16, step << 16 | 0xffff]);
    let edges = (0..255).flat_map(|byte| {
        let (style, alpha) =
            (ColorStyle { linear: true, ..style }, (f64::from(byte) + 0.5) / 255.0);
        let edges = encoded(vec![alpha; 4], ColorSpace::Srgb, style, Format::new(F32, 4));
        let around = |edge: u32| (0..60).flat_map(move |n| [edge - n * n, edge + n * n]);
        [edges[0], edges[3]].map(|edge| (edge as f32).to_bits()).into_iter().flat_map(around)
    });
    let others = [-0.0, -1.0, 2.0, f32::INFINITY, f32::NEG_INFINITY, f32::NAN];
    let decoding = Decoding::Tinted { factor: [1.0; 4] };
    for linear in steps.chain(edges).map(f32::from_bits).chain(others) {
        // Each is read alone, since a neighbour in doubt would have it looked up.
        let stored = [linear; 4];
        let plain = RawArray::plain(bytemuck::bytes_of(&stored), Format::new(F32, 4));
        let array = RawArray { decoding: &decoding, ..plain };
        let found = run(&Pipeline::colors(array, ColorSpace::Linear, style, rgba), 0, 1).unwrap();
        let clamped = if linear > 0.0 { linear.min(1.0) } else { 0.0 };
        let exact = encoded(vec![clamped.into(); 4], ColorSpace::Linear, style, rgba);
        assert_eq!(
            numbers(&found, U8),
            Vec::from_iter(exact.into_iter().map(f64::round)),
            "{linear}"
        );
    }
}

#[test]
fn only_a_last_transform_of_floats_is_left_to_the_caller() {
    let matrix = Some(Affine::IDENTITY);
    let array = |stored| RawArray::plain(&[], Format::new(stored, 3));
    for pipeline in [
        Pipeline::positions(array(F32), None, Format::new(F32, 3)),
        Pipeline::positions(array(F64), matrix, Format::new(F32, 3)),
        Pipeline::positions(array(F32), matrix, Format::new(F64, 3)),
        Pipeline::positions(array(F32), matrix, Format::new(F32, 4)),
        Pipeline::normals(array(F32), matrix, Format::new(F32, 3)),
    ] {
        assert!(pipeline.before_transform().is_none(), "{pipeline:?}");
    }
}

#[test]
fn indices_of_each_width_find_their_elements() {
    let mut rng = fastrand::Rng::with_seed(1);
    // Around the ends of a half page, a page, and the largest table that registers hold.
    let tables = [1, 128, 129, 256, 257, 1000, 2048, 2049, 70_000];
    let layouts = [(1, 1), (1, 2), (2, 2), (3, 4), (5, 5)];
    for (rows, (size, stride)) in tables.into_iter().flat_map(|rows| layouts.map(|it| (rows, it))) {
        let bytes = Vec::from_iter((0..(rows - 1) * stride + size).map(|_| rng.u8(..)));
        let array = RawArray { stride, ..RawArray::plain(&bytes, Format::new(U8, size)) };
        for width in [1, 2, 4] {
            let last = (rows as u32 - 1).min(u32::MAX >> (32 - 8 * width));
            for count in [0, 1, 63, 64, 65, 7000] {
                let list = (0..count).map(|nth| if nth % 9 == 0 { last } else { rng.u32(..=last) });
                let list = Vec::from_iter(list);
                // A first byte puts them out of alignment.
                let mut stored = vec![0];
                list.iter().for_each(|index| stored.extend(&index.to_le_bytes()[..width]));
                let found = at_every_level(count * size, |level, sink| {
                    Pipeline::stored(array).at_level(level).fill_indexed(&stored[1..], width, sink)
                });
                let expected = list.iter().flat_map(|&index| array.element(index as usize));
                assert!(expected.eq(&found.unwrap()), "{count} of {rows}, {width} bytes each");
            }
        }
    }
}

#[test]
fn colours_become_shorts_alike_in_vectors_and_alone() {
    // Every byte comes in every channel.
    let bytes = Vec::from_iter((0..4 * 256).map(|at| (at / 4 + at % 4 * 67) as u8));
    let (srgb, linear) = (ColorSpace::Srgb, ColorSpace::Linear);
    for (channels, stride) in [(3, 3), (3, 4), (4, 4)] {
        let plain = RawArray::plain(&bytes[..255 * stride + channels], Format::new(U8, channels));
        let array = RawArray { stride, ..plain };
        for (space, linear) in [(srgb, false), (srgb, true), (linear, false)] {
            for (to, bgra) in [(U16, false), (U16, true), (F16, false), (F16, true)] {
                let (style, to) = (ColorStyle { linear, bgra }, Format::new(to, 4));
                let pipeline = Pipeline::colors(array, space, style, to);
                let alone = Vec::from_iter((0..256).flat_map(|at| run(&pipeline, at, 1).unwrap()));
                for count in (0..40).chain([255, 256]) {
                    assert!(alone.ends_with(&run(&pipeline, 256 - count, count).unwrap()));
                }
            }
        }
    }
}

#[test]
fn a_constant_colour_is_converted_and_repeated() {
    let array = RawArray { stride: 0, ..RawArray::plain(&[255, 0, 51, 102], Format::new(U8, 4)) };
    let pipeline = Pipeline::colors(
        array,
        ColorSpace::Srgb,
        ColorStyle { linear: false, bgra: true },
        Format::new(U16, 3),
    );
    for count in [0, 1, 32, 33, 1000] {
        assert_eq!(
            numbers(&run(&pipeline, 7, count).unwrap(), U16),
            [13107.0, 0.0, 65535.0].repeat(count)
        );
    }
}

#[test]
fn normals_without_a_direction_stay_harmless() {
    let stored = [[0.0, 0.0, 0.0], [f32::NAN, 2.0, -2.0]];
    let array = RawArray::plain(bytemuck::bytes_of(&stored), Format::new(F32, 3));
    let bytes = run(&Pipeline::normals(array, None, Format::new(I8, 3)), 0, 2).unwrap();
    assert_eq!(numbers(&bytes, I8), [0.0, 0.0, 0.0, 0.0, 127.0, -127.0]);
    let bytes =
        run(&Pipeline::normals(array, Some(Affine::IDENTITY), Format::new(F32, 3)), 0, 1).unwrap();
    assert_eq!(numbers(&bytes, F32), [0.0; 3]);
}
