//! Clouds that are interleaved, normalised, transformed, linear and filtered all at once.

use glam::{DAffine3, DMat3, DVec3};

use super::table::{Cells, Column, Store, Table};
use super::{Array, Attribute, Attributes, Cloud, Place, Reader};
use crate::base::{Affine, Budget, Bytes, Element, ErrorKind, Format, List, Warnings};
use crate::convert::{ColorSpace, ColorStyle, Decoding, Output};
use crate::json::Scanner;

const POINTS: usize = 3000;
/// Three `i16` of position, a batch id, RGB, and a `u16` of intensity.
const STRIDE: usize = 12;
const TEXT: &str = r#""intensity" "name" ["even","odd"]"#;

fn file() -> Vec<u8> {
    let vertex = |i: u16| {
        let [low, high] = i.to_le_bytes();
        [low, high, 0xff, 0x7f, 0x00, 0x80, low % 2, low, 0, 255, low, high]
    };
    (0..POINTS as u16).flat_map(vertex).chain(TEXT.bytes()).collect()
}

fn field<E: Element>(offset: usize) -> Array {
    let place = Place::in_input(offset..(POINTS - 1) * STRIDE + offset + size_of::<E>());
    Array { stride: STRIDE, ..Array::packed(place, Format::of::<E>()) }
}

fn cloud<'a>(file: &'a [u8], has_batch_ids: bool, budget: &Budget) -> Cloud<'a> {
    let mut attributes = Attributes::default();
    attributes
        .set(Attribute::Position, Array { decoding: Decoding::Normalized, ..field::<[i16; 3]>(0) });
    attributes.set(Attribute::Color, field::<[u8; 3]>(7));
    attributes.color_space = ColorSpace::Linear;
    attributes.origin = [1e6, 0.0, 0.0];
    // From y-up to z-up, at a scale that makes x the point's index.
    let turn = DMat3::from_cols(DVec3::X * 32767.0, DVec3::Z, DVec3::NEG_Y);
    attributes.transform = Some(Affine(DAffine3::from_mat3(turn)));

    let mut table = Table::new(budget);
    let mut scanner = Scanner::starting_at(file, POINTS * STRIDE);
    table.names.push(scanner.value().unwrap()).unwrap();
    let intensity = Column { per_point: true, ..Column::new(Store::Array(field::<u16>(10))) };
    table.columns.push(intensity).unwrap();
    table.rows = POINTS as u32;
    if has_batch_ids {
        attributes.set(Attribute::BatchId, field::<u8>(6));
        table.names.push(scanner.value().unwrap()).unwrap();
        let cells = Cells::take(&mut scanner, 2, budget).unwrap().unwrap();
        table.columns.push(Column::new(Store::Cells(cells))).unwrap();
        (table.rows, table.text) = (2, Place::in_input(0..file.len()));
    }
    table.names.make_unique(&mut Warnings::default()).unwrap();
    Cloud::new(Bytes::Borrowed(file), POINTS as u32, attributes, table, budget).unwrap()
}

fn list(points: impl IntoIterator<Item = u32>) -> List<u32> {
    List::collect(points, &Budget::new(u64::MAX), "").unwrap()
}

fn all<E: Element>(reader: Reader<'_>, count: usize) -> Vec<E> {
    let mut elements = vec![E::zeroed(); count];
    let mut out = Output::new(bytemuck::cast_slice_mut(&mut elements));
    reader.fill(0..count, &mut out.packed(0, count * size_of::<E>())).unwrap();
    elements
}

fn read<E: Element>(
    cloud: &Cloud<'_>,
    attribute: Attribute,
    transform: Option<Affine>,
    linear: bool,
) -> Vec<E> {
    let style = ColorStyle { linear, bgra: false };
    all(cloud.reader(attribute, Format::of::<E>(), transform, style).unwrap(), cloud.len())
}

fn point_json(cloud: &Cloud<'_>, point: usize) -> String {
    let mut text = Vec::new();
    cloud.write_point(point, &mut |piece| text.extend(piece)).unwrap();
    String::from_utf8(text).unwrap()
}

#[test]
fn positions_go_through_the_clouds_own_transform_and_then_the_callers() {
    let file = file();
    let cloud = cloud(&file, false, &Budget::new(u64::MAX));
    let relative = read::<[f32; 3]>(&cloud, Attribute::Position, None, false);
    assert_eq!(relative, Vec::from_iter((0..POINTS).map(|i| [i as f32, 1.0, 1.0])));
    let doubled = Affine(DAffine3::from_scale(DVec3::splat(2.0)));
    let absolute = read::<[f32; 3]>(&cloud, Attribute::Position, Some(doubled), false);
    assert_eq!(absolute[7], [2_000_014.0, 2.0, 2.0]);
}

#[test]
fn linear_colours_read_as_srgb_unless_asked_for_as_they_are() {
    let file = file();
    let cloud = cloud(&file, false, &Budget::new(u64::MAX));
    assert_eq!(read::<[u8; 4]>(&cloud, Attribute::Color, None, true)[128], [128, 0, 255, 255]);
    assert_eq!(read::<[u8; 4]>(&cloud, Attribute::Color, None, false)[128], [188, 0, 255, 255]);
}

#[test]
fn an_array_that_would_mislead_has_no_view() {
    let file = file();
    let cloud = cloud(&file, true, &Budget::new(u64::MAX));
    for attribute in [Attribute::Position, Attribute::Color, Attribute::BatchId] {
        assert!(cloud.array(attribute).is_some() && cloud.view(attribute).is_none());
    }
    assert!(cloud.property("intensity").unwrap().raw().is_none());
}

#[test]
fn a_view_shows_its_points_in_every_read_and_outlives_its_cloud() {
    let (file, budget) = (file(), Budget::new(u64::MAX));
    for has_batch_ids in [false, true] {
        let backwards =
            cloud(&file, has_batch_ids, &budget).indexed(list((0..POINTS as u32).rev())).unwrap();
        let view = backwards
            .styled(Some(list((0..POINTS as u32).step_by(3).skip(1))), None, None)
            .unwrap();
        drop(backwards);
        let shown = Vec::from_iter((0..POINTS as u16).rev().step_by(3).skip(1));
        assert_eq!((view.len(), view.rows()), (999, if has_batch_ids { 2 } else { 999 }));

        let positions = read::<[f32; 3]>(&view, Attribute::Position, None, false);
        assert!(positions.iter().map(|position| position[0] as u16).eq(shown.iter().copied()));
        assert_eq!(read::<u32>(&view, Attribute::SourceIndex, None, false)[..2], [3, 6]);
        let intensity = view.property("intensity").unwrap().reader(true, Format::of::<u16>());
        assert_eq!(all::<u16>(intensity.unwrap(), view.len()), shown);
        if has_batch_ids {
            assert_eq!(read::<u32>(&view, Attribute::BatchId, None, false)[..2], [0, 1]);
            assert_eq!(point_json(&view, 1), r#"{"intensity":2993,"name":"odd"}"#);
        } else {
            assert_eq!(point_json(&view, 1), r#"{"intensity":2993}"#);
        }
        assert_eq!(view.row_of(999).unwrap_err().kind(), ErrorKind::InvalidArgument);
    }
    assert_eq!(budget.used(), 0);
}
