//! The reads of one attribute.

use std::ptr;

use super::boundary::{Out, matrix, report, required};
use super::buffer::fill;
use super::{pnts_buffer, pnts_error, pnts_status, pnts_tile};
use crate::base::error;
use crate::{Attribute, Bounds};

/// # Safety
/// The pointers follow the header's rules.
pub(super) unsafe fn read(
    tile: *const pnts_tile,
    attribute: Attribute,
    (first, count): (u32, u32),
    transform: *const f64,
    out: *const pnts_buffer,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the caller's promise.
    unsafe {
        report(error, || {
            let tile = &required(tile, "tile")?.0;
            required(out, "out")?;
            let mut values = tile.require(attribute)?;
            values.transform = matrix(transform);
            fill(values, Some(attribute), first, count, out)
        })
    }
}

/// Reads `count` positions from `first` on. They are z-up, a glTF's too.
///
/// Types: F32 or F64. Components: 3, or 4 with w = 1.
///
/// With a NULL `transform` they are relative to `pnts_origin`, and a `.pnts`'s floats come back bit
/// for bit. Otherwise they are `transform * (origin + position)`, worked out in doubles and narrowed
/// last. So the identity gives absolute positions, and is not the same as NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_get_positions(
    tile: *const pnts_tile,
    first: u32,
    count: u32,
    transform: *const f64,
    out: *const pnts_buffer,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules.
    unsafe { read(tile, Attribute::Position, (first, count), transform, out, error) }
}

/// Reads `count` normals from `first` on, or gives `PNTS_ERROR_NOT_FOUND`.
///
/// Types: F32, F16 or F64; I8 and I16 are signed-normalised. Components: 3, or 4 with w = 0.
///
/// With a NULL `transform` a `.pnts`'s floats come back bit for bit. Otherwise pass the one for
/// positions, which must not be singular: normals take its inverse transpose and are made unit
/// length again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_get_normals(
    tile: *const pnts_tile,
    first: u32,
    count: u32,
    transform: *const f64,
    out: *const pnts_buffer,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules.
    unsafe { read(tile, Attribute::Normal, (first, count), transform, out, error) }
}

/// Reads `count` colours from `first` on, or gives `PNTS_ERROR_NOT_FOUND`.
///
/// Types: U8; U16 is normalised; F16 and F32 run from 0 to 1. Components: 4, or 3 without alpha.
///
/// They are RGBA and sRGB unless the buffer's flags say otherwise. Alpha is opaque where none is
/// stored, and `CONSTANT_RGBA` is repeated for each point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_get_colors(
    tile: *const pnts_tile,
    first: u32,
    count: u32,
    out: *const pnts_buffer,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules.
    unsafe { read(tile, Attribute::Color, (first, count), ptr::null(), out, error) }
}

/// Reads `count` batch ids from `first` on, or gives `PNTS_ERROR_NOT_FOUND`.
///
/// Types: U32, or any other. An id that an integer type cannot hold is `PNTS_ERROR_CONVERSION`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_get_batch_ids(
    tile: *const pnts_tile,
    first: u32,
    count: u32,
    out: *const pnts_buffer,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules.
    unsafe { read(tile, Attribute::BatchId, (first, count), ptr::null(), out, error) }
}

/// Writes the corners of the box around the points to `min_xyz` and `max_xyz`, three doubles each.
///
/// `transform` is as for `pnts_get_positions`. This passes over the points. Coordinates that are
/// not finite are left out, and a tile with no others gives `PNTS_ERROR_NOT_FOUND`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_get_bounds(
    tile: *const pnts_tile,
    transform: *const f64,
    min_xyz: *mut f64,
    max_xyz: *mut f64,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            let tile = &required(tile, "tile")?.0;
            let (min_xyz, max_xyz) =
                (Out::new(min_xyz.cast(), "min_xyz")?, Out::new(max_xyz.cast(), "max_xyz")?);
            let bounds = tile.bounds(matrix(transform).as_ref())?;
            let Bounds { min, max } =
                bounds.ok_or_else(|| error!(NotFound, "the tile has no points to bound"))?;
            min_xyz.write(min);
            max_xyz.write(max);
            Ok(())
        })
    }
}
