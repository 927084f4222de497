//! Every read of the Batch Table.

use std::ffi::c_char;
use std::ptr;

use pnts::ffi::property::*;
use pnts::ffi::*;
use serde::de::IgnoredAny;

use super::{Output, Tile, UNTOUCHED, check_view, expect, string, window};

/// How many properties and classes are read.
const MOST: u32 = 24;
/// The file decides whether a value fits a type, and whether a point has a row.
const BY_POINT: [pnts_status; 3] = [PNTS_OK, PNTS_ERROR_CONVERSION, PNTS_ERROR_MALFORMED];

pub fn read(tile: &Tile<'_>) {
    let (points, may_lack_views, tile) = (tile.points(), tile.may_lack_views(), tile.handle);
    let mut info = pnts_property_info::default();
    // SAFETY: the tile is open, and every output is as large as it says.
    unsafe {
        let rows = pnts_batch_length(tile);
        for index in 0..pnts_batch_property_count(tile).min(MOST) {
            let name = pnts_batch_property_name(tile, index);
            expect(&[PNTS_OK], |error| pnts_batch_property_info_at(tile, index, &mut info, error));
            expect(&[PNTS_OK], |error| pnts_batch_property_info(tile, name, &mut info, error));
            assert_eq!(info.name, name, "{} is not unique", string(name));
            by_point(tile, &info, points);
            if info.flags & PNTS_PROPERTY_BY_POINT_ONLY == 0 {
                by_row(tile, &info, rows, may_lack_views);
            }
        }
        for index in 0..pnts_unnamed_attribute_count(tile).min(MOST) {
            expect(&[PNTS_OK], |error| pnts_unnamed_attribute_info(tile, index, &mut info, error));
            let (first, count) = window(points);
            let out = Output::new(count, info.r#type, info.components, 1);
            expect(&[PNTS_OK], |error| {
                pnts_unnamed_attribute(tile, index, first, count, &out.buffer, error)
            });
        }
        if let Some(point) = points.checked_sub(1) {
            let mut row = 0;
            let has_row = expect(&BY_POINT, |error| pnts_point_row(tile, point, &mut row, error));
            assert!(!has_row || row < rows);
            json(&BY_POINT, |text, size, length, error| {
                pnts_point_json(tile, point, text, size, length, error)
            });
        }
        if let Some(row) = rows.checked_sub(1) {
            json(&[PNTS_OK], |text, size, length, error| {
                pnts_batch_row_json(tile, row, text, size, length, error)
            });
            for class in 0..pnts_batch_class_count(tile).min(MOST) {
                let name = pnts_batch_class_name(tile, class);
                let is_own = string(name) == string(pnts_batch_row_class(tile, row));
                assert!(pnts_batch_row_is_class(tile, row, name) >= is_own.into());
            }
        }
    }
}

unsafe fn by_point(tile: *const pnts_tile, info: &pnts_property_info, points: u32) {
    let (name, (first, count), components) = (info.name, window(points), info.components.max(1));
    // SAFETY: the tile is open, and every output is as large as it says.
    unsafe {
        for (r#type, gap) in [(PNTS_TYPE_F16, 0), (PNTS_TYPE_I32, 2), (PNTS_TYPE_U64, 0)] {
            let out = Output::new(count, r#type, components, gap);
            expect(&BY_POINT, |e| pnts_point_property(tile, name, first, count, &out.buffer, e));
        }
        let (attribute, r#type) = (PNTS_ATTRIBUTE_PROPERTY, PNTS_TYPE_F32);
        let field =
            pnts_field { attribute, r#type, components, property: name, ..Default::default() };
        let out = Output::new(count, r#type, components, 1);
        let pnts_buffer { data, size, stride, .. } = out.buffer;
        expect(&BY_POINT, |error| {
            pnts_get_vertices(tile, first, count, ptr::null(), &field, 1, data, size, stride, error)
        });
        if count > 0 {
            json(&BY_POINT, |text, size, length, error| {
                pnts_point_property_json(tile, name, first, text, size, length, error)
            });
        }
    }
}

unsafe fn by_row(
    tile: *const pnts_tile,
    info: &pnts_property_info,
    rows: u32,
    may_lack_views: bool,
) {
    let (name, (first, count)) = (info.name, window(rows));
    let only_if = |holds: bool| [if holds { PNTS_OK } else { PNTS_ERROR_CONVERSION }];
    let (mut view, mut least, mut greatest) = (pnts_view::default(), 0.0, 0.0);
    // SAFETY: the tile is open, and every output is as large as it says.
    unsafe {
        let has_view = matches!(info.storage, PNTS_STORAGE_BINARY | PNTS_STORAGE_DRACO);
        let either = [PNTS_OK, PNTS_ERROR_CONVERSION];
        let allowed = if may_lack_views { &either[..] } else { &only_if(has_view) };
        if expect(allowed, |e| pnts_batch_property_view(tile, name, &mut view, e)) {
            check_view(&view, rows);
        }
        if count == 0 {
            return;
        }
        let cell = json(&[PNTS_OK], |text, size, length, error| {
            pnts_batch_property_json(tile, name, first, text, size, length, error)
        });

        let numbers = Output::new(count, PNTS_TYPE_F64, info.components.max(1), 0);
        if expect(&only_if(info.components > 0), |error| {
            pnts_batch_property(tile, name, first, count, &numbers.buffer, error)
        }) {
            // A stored float is written with the digits that tell it from other floats.
            let narrow = |x: f64| if info.r#type == PNTS_TYPE_F32 { (x as f32).into() } else { x };
            let (cell, number) = (cell.unwrap(), numbers.doubles().next().unwrap());
            let written = cell.parse().map(narrow);
            assert!(written.is_err() || written == Ok(number), "{cell} reads as {number}");

            expect(&[PNTS_OK, PNTS_ERROR_NOT_FOUND], |error| {
                pnts_batch_property_range(tile, name, 0, &mut least, &mut greatest, error)
            });
            assert!(!number.is_finite() || (least..=greatest).contains(&number));
        }

        let allowed = if info.kind == PNTS_KIND_STRING { &either[..1] } else { &either };
        text(allowed, 1, |text, size, length, error| {
            pnts_batch_property_string(tile, name, first, text, size, length, error)
        });
        let (mut offsets, mut nulls) = (vec![0; count as usize + 1], vec![0; count as usize]);
        let strings = text(allowed, 0, |text, size, length, error| {
            let (offsets, nulls) = (offsets.as_mut_ptr(), nulls.as_mut_ptr());
            pnts_batch_property_strings(
                tile, name, first, count, text, size, length, offsets, nulls, error,
            )
        });
        if let Some(strings) = strings {
            assert!(offsets.windows(2).all(|ends| strings[ends[0]..ends[1]].ends_with('\0')));
        }
    }
}

/// Asks for a text's length, and then for the text in just that room and `nul` more.
#[track_caller]
pub fn text(
    allowed: &[pnts_status],
    nul: usize,
    mut read: impl FnMut(*mut c_char, usize, *mut usize, *mut pnts_error) -> pnts_status,
) -> Option<String> {
    let mut length = 0;
    expect(allowed, |error| read(ptr::null_mut(), 0, &mut length, error)).then_some(())?;
    let mut bytes = vec![UNTOUCHED; length + nul];
    expect(&[PNTS_OK], |error| read(bytes.as_mut_ptr().cast(), bytes.len(), &mut length, error));
    assert_eq!(bytes.split_off(length), vec![0; nul]);
    Some(String::from_utf8(bytes).unwrap())
}

/// A text that must be JSON.
#[track_caller]
fn json(
    allowed: &[pnts_status],
    read: impl FnMut(*mut c_char, usize, *mut usize, *mut pnts_error) -> pnts_status,
) -> Option<String> {
    let text = text(allowed, 1, read)?;
    assert!(serde_json::from_str::<IgnoredAny>(&text).is_ok(), "{text} is not JSON");
    Some(text)
}
