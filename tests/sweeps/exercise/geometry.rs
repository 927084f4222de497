//! Every read of positions, normals, colours and batch ids.

use std::ptr;

use pnts::ffi::*;

use super::{Output, TRANSFORM, Tile, check_view, expect, window};

/// Attribute, type, components and flags: each conversion's kernel at least once.
const LAYOUTS: [(pnts_attribute, pnts_type, u32, u32); 12] = [
    (PNTS_ATTRIBUTE_POSITION, PNTS_TYPE_F32, 3, 0),
    (PNTS_ATTRIBUTE_POSITION, PNTS_TYPE_F64, 4, 0),
    (PNTS_ATTRIBUTE_NORMAL, PNTS_TYPE_F32, 3, 0),
    (PNTS_ATTRIBUTE_NORMAL, PNTS_TYPE_F16, 4, 0),
    (PNTS_ATTRIBUTE_NORMAL, PNTS_TYPE_I8, 4, 0),
    (PNTS_ATTRIBUTE_NORMAL, PNTS_TYPE_I16, 3, 0),
    (PNTS_ATTRIBUTE_COLOR, PNTS_TYPE_U8, 4, 0),
    (PNTS_ATTRIBUTE_COLOR, PNTS_TYPE_U16, 3, PNTS_COLOR_BGRA),
    (PNTS_ATTRIBUTE_COLOR, PNTS_TYPE_F16, 4, 0),
    (PNTS_ATTRIBUTE_COLOR, PNTS_TYPE_F32, 4, PNTS_COLOR_LINEAR),
    (PNTS_ATTRIBUTE_BATCH_ID, PNTS_TYPE_U32, 1, 0),
    (PNTS_ATTRIBUTE_BATCH_ID, PNTS_TYPE_F64, 1, 0),
];

pub fn read(tile: &Tile<'_>) {
    for transform in [None, Some(&TRANSFORM)] {
        let transform = transform.map_or(ptr::null(), |matrix| matrix.as_ptr());
        // SAFETY: the transform is NULL or 16 doubles.
        unsafe {
            attributes(tile, transform);
            bounds_and_picking(tile, transform);
        }
    }
    views(tile);
}

/// Reads each layout alone, and then all as one vertex, which must hold the same bytes.
unsafe fn attributes(tile: &Tile<'_>, transform: *const f64) {
    let ((first, count), tile) = (window(tile.points()), tile.handle);
    let (mut fields, mut outputs, mut offset) = (Vec::new(), Vec::new(), 0);
    // SAFETY: the tile is open, and the outputs are as large as they say.
    unsafe {
        for (attribute, r#type, components, flags) in LAYOUTS {
            let gap = if transform.is_null() { 0 } else { 3 };
            let output = Output::new(count, r#type, components, gap);
            let out = &pnts_buffer { flags, ..output.buffer };
            let is_absent = pnts_attribute_semantic(tile, attribute).is_null();
            let status = if is_absent { PNTS_ERROR_NOT_FOUND } else { PNTS_OK };
            let found = expect(&[status], |e| match attribute {
                PNTS_ATTRIBUTE_POSITION => {
                    pnts_get_positions(tile, first, count, transform, out, e)
                }
                PNTS_ATTRIBUTE_NORMAL => pnts_get_normals(tile, first, count, transform, out, e),
                PNTS_ATTRIBUTE_COLOR => pnts_get_colors(tile, first, count, out, e),
                _ => pnts_get_batch_ids(tile, first, count, out, e),
            });
            let flags = flags | PNTS_FIELD_OPTIONAL;
            let field = pnts_field { attribute, r#type, components, flags, ..Default::default() };
            fields.push(pnts_field { offset, ..field });
            offset += output.element;
            outputs.push(found.then_some(output));
        }
        let vertices = Output::new(count, PNTS_TYPE_U8, offset as u32, 1);
        let pnts_buffer { data, size, stride, .. } = vertices.buffer;
        let (list, length) = (fields.as_ptr(), fields.len() as u32);
        expect(&[PNTS_OK], |error| {
            pnts_get_vertices(
                tile, first, count, transform, list, length, data, size, stride, error,
            )
        });
        for (field, output) in fields.iter().zip(outputs) {
            let elements = output.iter().flat_map(Output::elements);
            for (vertex, element) in vertices.elements().zip(elements) {
                let in_vertex = &vertex[field.offset..][..element.len()];
                assert!(in_vertex == element || holds_nan(element, field.r#type), "{field:?}");
            }
        }
    }
}

/// The payload of a NaN may differ from one path to another.
fn holds_nan(element: &[u8], r#type: pnts_type) -> bool {
    use bytemuck::pod_read_unaligned as number;
    element.chunks(super::size_of_type(r#type)).any(|bytes| match r#type {
        PNTS_TYPE_F16 => number::<u16>(bytes) & 0x7fff > 0x7c00,
        PNTS_TYPE_F32 => number::<f32>(bytes).is_nan(),
        PNTS_TYPE_F64 => number::<f64>(bytes).is_nan(),
        _ => false,
    })
}

unsafe fn bounds_and_picking(tile: &Tile<'_>, transform: *const f64) {
    let (points, tile) = (tile.points(), tile.handle);
    let (first, count) = window(points);
    let positions = Output::new(count, PNTS_TYPE_F64, 3, 0);
    let (mut min, mut max, mut hit) = ([0.0; 3], [0.0; 3], pnts_hit::default());
    // SAFETY: the tile is open, and every output has the size that the header asks for.
    unsafe {
        expect(&[PNTS_OK], |error| {
            pnts_get_positions(tile, first, count, transform, &positions.buffer, error)
        });
        let has_bounds = expect(&[PNTS_OK, PNTS_ERROR_NOT_FOUND], |error| {
            pnts_get_bounds(tile, transform, min.as_mut_ptr(), max.as_mut_ptr(), error)
        });
        for (axis, value) in (0..3).cycle().zip(positions.doubles()).filter(|_| has_bounds) {
            let is_inside = (min[axis]..=max[axis]).contains(&value);
            assert!(is_inside || !value.is_finite(), "{value} is outside {min:?} to {max:?}");
        }

        let ray = pnts_ray { direction: [1.0, 2.0, 3.0], angle: 0.3, ..Default::default() };
        let ray = pnts_ray { origin: min, radius: 1.0, ..ray };
        let outcomes = [PNTS_OK, PNTS_ERROR_NOT_FOUND];
        if expect(&outcomes, |error| pnts_pick(tile, transform, &ray, &mut hit, error)) {
            assert!(hit.index < points && hit.distance >= 0.0, "{hit:?}");
        }

        let frame = pnts_frame { anchor: [1.2e6, -4.7e6, 4.1e6], ..Default::default() };
        let mut matrix = [0.0; 16];
        expect(&[PNTS_OK], |e| {
            pnts_frame_transform(&frame, tile, transform, matrix.as_mut_ptr(), min.as_mut_ptr(), e)
        });
        assert!(matrix.iter().chain(&min).all(|number| number.is_finite()), "{matrix:?} {min:?}");
    }
}

fn views(tile: &Tile<'_>) {
    let mut view = pnts_view::default();
    // SAFETY: the tile is open.
    unsafe {
        assert!(pnts_is_translucent(tile.handle) <= 1);
        for attribute in PNTS_ATTRIBUTE_POSITION..=PNTS_ATTRIBUTE_BATCH_ID {
            let is_absent = pnts_attribute_semantic(tile.handle, attribute).is_null();
            let allowed: &[_] = match is_absent {
                true => &[PNTS_ERROR_NOT_FOUND],
                false if tile.may_lack_views() => &[PNTS_OK, PNTS_ERROR_CONVERSION],
                false => &[PNTS_OK],
            };
            if expect(allowed, |error| pnts_get_view(tile.handle, attribute, &mut view, error)) {
                check_view(&view, tile.points());
            }
        }
    }
}
