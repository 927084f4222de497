//! Ranges, strides, interleaving and bounds: however it is asked, the same bytes.

use pnts::Attribute::{BatchId, Color, Normal, Position};
use pnts::ErrorKind::{BufferTooSmall, Conversion, InvalidArgument, NotFound};
use pnts::{Bounds, Element, Field, Half, Matrix, Tile, Values};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::json;

use crate::support::handmade::HandmadeTile;
use crate::{IDENTITY, assert_error, clean};

const POINTS: usize = 1500;
const MATRIX: Matrix = [0., 2., 0., 0., -1., 0., 0.5, 0., 0., 0., 3., 0., -4e6, 8., 9., 1.];

fn random_tile(packed: bool) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(2);
    let shorts: Vec<_> = (0..3 * POINTS).map(|_| rng.u16(..)).collect();
    let floats: Vec<_> = (0..3 * POINTS).map(|_| rng.f32() - 0.5).collect();
    let writer = HandmadeTile::new(POINTS)
        .set("RTC_CENTER", json!([4e6, 5e5, -3.3]))
        .batch_ids(&shorts, 65536);
    if !packed {
        return writer
            .array("POSITION", &floats)
            .array("NORMAL", &floats)
            .array("RGB", &shorts)
            .build();
    }
    writer
        .set("QUANTIZED_VOLUME_OFFSET", json!([1, 2, 3]))
        .set("QUANTIZED_VOLUME_SCALE", json!([10, -200, 3000]))
        .array("POSITION_QUANTIZED", &shorts)
        .array("NORMAL_OCT16P", &shorts)
        .array("RGB565", &shorts)
        .build()
}

/// One of several fields, and the packed bytes that its own read gives.
fn field(
    choice: usize,
    tile: &Tile<'_>,
    offset: usize,
    transform: Option<&Matrix>,
) -> (Field<'static>, Vec<u8>) {
    fn pair<E: Element>(
        attribute: pnts::Attribute,
        values: Values<'_>,
        offset: usize,
    ) -> (Field<'static>, Vec<u8>) {
        (
            Field::attribute::<E>(attribute, offset),
            bytemuck::cast_slice(&values.to_vec::<E>().unwrap()).to_vec(),
        )
    }
    let [positions, normals] = [tile.positions(), tile.normals().unwrap()]
        .map(|values| transform.map_or(values, |matrix| values.transform(matrix)));
    let (colors, ids) = (tile.colors().unwrap(), tile.batch_ids().unwrap());
    match choice {
        0 => pair::<[f32; 3]>(Position, positions, offset),
        1 => pair::<[f64; 3]>(Position, positions, offset),
        2 => pair::<[f64; 4]>(Position, positions, offset),
        3 => pair::<[i8; 3]>(Normal, normals, offset),
        4 => pair::<[Half; 3]>(Normal, normals, offset),
        5 => pair::<[f32; 4]>(Normal, normals, offset),
        6 => pair::<[u8; 4]>(Color, colors, offset),
        7 => pair::<u16>(BatchId, ids, offset),
        8 => pair::<f64>(BatchId, ids, offset),
        9 => {
            let (field, bytes) = pair::<[u16; 4]>(Color, colors.linear().bgra(), offset);
            (field.linear().bgra(), bytes)
        }
        _ => (Field::property::<i8>("absent", offset).or([-3.0, 0.5, 0.5, 0.5]), vec![253; POINTS]),
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn vertices_hold_each_fields_own_read_and_leave_the_gaps_alone(
        packed: bool,
        transformed: bool,
        gaps: bool,
        layout in prop::collection::vec((0..11usize, 0..5usize), 1..=16).prop_shuffle(),
        kept in prop_oneof![1..4usize, Just(16)],
        tail in prop_oneof![4 => 0..20usize, 1 => Just(9000)],
        (first, count) in (0..POINTS).prop_flat_map(|first| (Just(first), 1..=POINTS - first)),
        shift in 0..8usize,
    ) {
        let bytes = random_tile(packed);
        let (tile, transform) = (clean(&bytes), transformed.then_some(&MATRIX));
        let (mut fields, mut columns, mut extent) = (Vec::new(), Vec::new(), 0);
        for (choice, gap) in layout.into_iter().take(kept) {
            let offset = extent + if gaps { gap } else { 0 };
            let (field, column) = field(choice, &tile, offset, transform);
            extent = offset + column.len() / POINTS;
            fields.insert(gap % (fields.len() + 1), field);
            columns.push((offset, column));
        }
        let stride = extent + if gaps { tail } else { 0 };
        let mut expected = vec![0xaa; shift + (count - 1) * stride + extent];
        let mut found = expected.clone();
        for (offset, column) in &columns {
            for (index, element) in column.chunks(column.len() / POINTS).skip(first).take(count).enumerate() {
                expected[shift + index * stride + offset..][..element.len()].copy_from_slice(element);
            }
        }
        let points = first..first + count;
        assert_error(tile.read_vertices(points.clone(), transform, &fields, stride, &mut found[shift + 1..]), BufferTooSmall, "need");
        tile.read_vertices(points, transform, &fields, stride, &mut found[shift..]).unwrap();
        assert!(found == expected);
    }
}

#[test]
fn the_commonest_vertex_is_right_at_every_length() {
    for (packed, transform) in [(false, None), (false, Some(&MATRIX)), (true, Some(&MATRIX))] {
        let bytes = random_tile(packed);
        let tile = clean(&bytes);
        let ((position, positions), (color, colors)) =
            (field(0, &tile, 0, transform), field(6, &tile, 12, transform));
        let expected: Vec<u8> =
            positions.chunks(12).zip(colors.chunks(4)).flat_map(|(p, c)| [p, c].concat()).collect();
        for count in (0..20).chain([512, 513, POINTS]) {
            for fields in [[position, color], [color, position]] {
                let mut found = vec![0; 16 * count];
                tile.read_vertices(POINTS - count..POINTS, transform, &fields, 0, &mut found)
                    .unwrap();
                assert!(expected.ends_with(&found));
            }
        }
    }
}

#[test]
fn bounds_are_those_of_the_positions_as_doubles() {
    for bytes in [random_tile(false), random_tile(true), HandmadeTile::line(3).build()] {
        let tile = clean(&bytes);
        for transform in [None, Some(&MATRIX)] {
            let values =
                transform.map_or(tile.positions(), |matrix| tile.positions().transform(matrix));
            let points = values.to_vec::<[f64; 3]>().unwrap();
            let extreme = |pick: fn(f64, f64) -> f64| {
                [0, 1, 2].map(|axis| points.iter().map(|p| p[axis]).reduce(pick).unwrap())
            };
            assert_eq!(
                tile.bounds(transform).unwrap(),
                Some(Bounds { min: extreme(f64::min), max: extreme(f64::max) })
            );
        }
    }
}

#[test]
fn bounds_leave_out_what_is_not_finite() {
    let points = [[f32::NAN, 1.0, f32::INFINITY], [2.0, f32::NEG_INFINITY, 3.0]];
    let bytes = HandmadeTile::new(20).array("POSITION", &points.repeat(10)).build();
    assert_eq!(
        clean(&bytes).bounds(None).unwrap(),
        Some(Bounds { min: [2.0, 1.0, 3.0], max: [2.0, 1.0, 3.0] })
    );
    assert_eq!(clean(&bytes).bounds(Some(&IDENTITY)).unwrap(), None);
}

#[test]
fn what_a_read_does_not_offer_is_refused() {
    let bytes = random_tile(false);
    let tile = clean(&bytes);
    let (colors, normals) = (tile.colors().unwrap(), tile.normals().unwrap());
    let mut one = [[0f32; 3]];
    let with = |index: usize, value: f64| {
        std::array::from_fn(|i| if i == index { value } else { IDENTITY[i] })
    };
    for (result, words) in [
        (tile.positions().read(POINTS, &mut one), "past the end"),
        (tile.positions().read(usize::MAX, &mut one), "past the end"),
        (tile.positions().read(0, &mut [[0u8; 3]]), "positions cannot be read as 3 x U8"),
        (normals.read(0, &mut [[0f32; 2]]), "normals cannot be read as 2 x F32"),
        (colors.read(0, &mut [[0f64; 4]]), "colours cannot"),
        (tile.batch_ids().unwrap().read(0, &mut one), "batch ids cannot"),
        (normals.linear().read(0, &mut one), "apply to colours"),
        (colors.transform(&IDENTITY).read(0, &mut one), "only positions and normals"),
        (tile.positions().transform(&with(5, f64::NAN)).read(0, &mut one), "not finite"),
        (tile.positions().transform(&with(3, 1e-8)).read(0, &mut one), "row-major"),
        (normals.transform(&with(5, 0.0)).read(0, &mut one), "singular"),
        (
            normals
                .transform(&[1., 2., 3., 0., 0.4, 0.5, 0.6, 0., 7., 8., 9., 0., 0., 0., 0., 1.])
                .read(0, &mut one),
            "singular",
        ),
    ] {
        assert_error(result, InvalidArgument, words);
    }
    assert_eq!(one, [[0.0; 3]]);
    let backwards = std::ops::Range { start: 2, end: 1 };
    assert_error(
        tile.read_vertices(backwards, None, &[], 0, &mut []),
        InvalidArgument,
        "before it starts",
    );
    tile.positions().transform(&with(5, 0.0)).read(POINTS, &mut one[..0]).unwrap();
    assert_error(tile.batch_ids().unwrap().to_vec::<u8>(), Conversion, "does not fit U8");
}

#[test]
fn normals_do_not_depend_on_the_size_of_the_scale() {
    let bytes = random_tile(true);
    let tile = clean(&bytes);
    let scaled = |scale: f64| {
        let matrix = std::array::from_fn(|i| if i < 12 { MATRIX[i] * scale } else { MATRIX[i] });
        tile.normals().unwrap().transform(&matrix).to_vec::<[f32; 3]>().unwrap()
    };
    assert!(scaled(2f64.powi(-500)) == scaled(1.0) && scaled(2f64.powi(500)) == scaled(1.0));
}

#[test]
fn a_bad_layout_writes_nothing_whatever_the_tile_holds() {
    let bytes = HandmadeTile::line(2).build();
    let position = Field::attribute::<[f32; 3]>(Position, 0);
    let color = |offset| Field::attribute::<[u8; 4]>(Color, offset);
    for (fields, stride, kind, words) in [
        (vec![position, color(12)], 16, NotFound, "field 1: the tile has no colours"),
        (vec![position, Field::property::<f32>("absent", 12)], 16, NotFound, "absent"),
        (vec![position, color(11).or([0.0; 4])], 16, InvalidArgument, "fields 0 and 1 overlap"),
        (vec![position, color(12).or([0.0; 4])], 15, InvalidArgument, "stride"),
        (vec![position, color(usize::MAX).or([0.0; 4])], 0, BufferTooSmall, "64 bytes"),
        (vec![position, color(12).or([256.0; 4])], 16, InvalidArgument, "default"),
        (
            vec![Field::attribute::<[u8; 3]>(Normal, 0).or([0.0; 4])],
            16,
            InvalidArgument,
            "normals cannot",
        ),
        (
            vec![Field::property::<[u8; 5]>("wide", 0).or([0.0; 4])],
            16,
            InvalidArgument,
            "at most 4",
        ),
        (vec![], 16, InvalidArgument, "1 to 16 fields"),
        (vec![position; 17], 16, InvalidArgument, "1 to 16 fields"),
    ] {
        let mut out = [0xaa; 64];
        assert_error(
            clean(&bytes).read_vertices(0..2, None, &fields, stride, &mut out),
            kind,
            words,
        );
        assert_eq!(out, [0xaa; 64]);
    }
}
