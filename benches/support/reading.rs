//! Times a read beside a `memcpy` of its output.
#![allow(unsafe_code)]

use std::hint::black_box;
use std::ptr::{null, null_mut};

use pnts::ffi::*;

use super::{race, selected};

/// Opens a tile, reads each attribute that it has in its default type, and closes it.
pub fn open_read_close(bytes: &[u8], out: &mut [u8]) {
    let options = pnts_options { flags: PNTS_OPEN_BORROW, ..Default::default() };
    let mut tile = null_mut();
    // SAFETY: every pointer is NULL or to a live value, and each buffer is a part of `out`.
    unsafe {
        assert_eq!(
            pnts_open(bytes.as_ptr().cast(), bytes.len(), &options, &mut tile, null_mut()),
            PNTS_OK
        );
        let count = pnts_point_count(tile);
        let mut rest = out;
        let mut take = |element: usize| {
            let part = rest.split_off_mut(..count as usize * element).unwrap();
            pnts_buffer { data: part.as_mut_ptr().cast(), size: part.len(), ..Default::default() }
        };
        let mut status = pnts_get_positions(tile, 0, count, null(), &take(12), null_mut());
        status |= pnts_get_colors(tile, 0, count, &take(4), null_mut());
        if !pnts_attribute_semantic(tile, PNTS_ATTRIBUTE_NORMAL).is_null() {
            status |= pnts_get_normals(tile, 0, count, null(), &take(12), null_mut());
            status |= pnts_get_batch_ids(tile, 0, count, &take(4), null_mut());
        }
        assert_eq!(status, PNTS_OK);
        pnts_close(tile);
    }
}

/// Times `read`, which fills `bytes_per_point` for each point, beside a copy of as many bytes.
pub fn against_memcpy(
    name: &str,
    points: usize,
    bytes_per_point: usize,
    mut read: impl FnMut(&mut [u8]),
) {
    let case = format!("{name}, {points} points");
    if !selected(&case) {
        return;
    }
    let size = points * bytes_per_point;
    let (source, mut copy, mut out) = (vec![1u8; size], vec![2u8; size], vec![3u32; size / 4]);
    let [ours, memcpy] =
        race([&mut || read(black_box(bytemuck::cast_slice_mut(&mut out))), &mut || {
            black_box(&mut copy).copy_from_slice(black_box(&source));
        }]);
    println!(
        "{case:<62}{:>6.2} x memcpy {:>7.2} ns a point",
        ours / memcpy,
        ours * 1e9 / points as f64
    );
}
