//! # Properties as numbers

use std::ffi::c_char;

use super::{named, unnamed};
use crate::base::error;
use crate::ffi::boundary::{Out, report, required};
use crate::ffi::buffer::fill;
use crate::ffi::view::HIDDEN;
use crate::ffi::{pnts_buffer, pnts_error, pnts_status, pnts_tile, pnts_view};
use crate::property::Storage;

/// Reads a property for `count` rows from `first_row` on, however the tile stores it.
///
/// Types: F64, or any other. Components: 1, or 2 to 4; it must be the property's own number.
///
/// Booleans read as 0 and 1, and null as NaN in a float type. `PNTS_ERROR_CONVERSION` is for a
/// value or null that an integer type cannot hold exactly, and for a property that is not numeric
/// or has another number of components.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_batch_property(
    tile: *const pnts_tile,
    name: *const c_char,
    first_row: u32,
    count: u32,
    out: *const pnts_buffer,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            required(out, "out")?;
            fill(named(tile, name)?.by_row(), None, first_row, count, out)
        })
    }
}

/// Like `pnts_batch_property`, for points: it follows their batch ids, if they have any.
///
/// A point whose batch id is past the last row is `PNTS_ERROR_MALFORMED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_point_property(
    tile: *const pnts_tile,
    name: *const c_char,
    first_point: u32,
    count: u32,
    out: *const pnts_buffer,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            required(out, "out")?;
            fill(named(tile, name)?.by_point(), None, first_point, count, out)
        })
    }
}

/// Like `pnts_point_property`, for the Draco attribute at an index below
/// `pnts_unnamed_attribute_count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_unnamed_attribute(
    tile: *const pnts_tile,
    index: u32,
    first_point: u32,
    count: u32,
    out: *const pnts_buffer,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            required(out, "out")?;
            fill(unnamed(tile, index)?.by_point(), None, first_point, count, out)
        })
    }
}

/// Writes the least and the greatest value of one component of a property, for a colour ramp.
///
/// `component` is 0 for a scalar. This passes over the rows. Nulls and values that are not finite
/// are left out, and a property with no others gives `PNTS_ERROR_NOT_FOUND`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_batch_property_range(
    tile: *const pnts_tile,
    name: *const c_char,
    component: u32,
    least: *mut f64,
    greatest: *mut f64,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            let (least, greatest) = (Out::new(least, "least")?, Out::new(greatest, "greatest")?);
            let property = named(tile, name)?;
            let range = property.range(component as usize)?;
            let range = range
                .ok_or_else(|| error!(NotFound, "{} has no finite value", property.label()))?;
            least.write(range[0]);
            greatest.write(range[1]);
            Ok(())
        })
    }
}

/// Fills `view` with a binary or Draco column as it is stored. Any other is
/// `PNTS_ERROR_CONVERSION`, as is a glTF's unless it is packed and its numbers are its values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_batch_property_view(
    tile: *const pnts_tile,
    name: *const c_char,
    view: *mut pnts_view,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            let (view, property) = (Out::new(view, "view")?, named(tile, name)?);
            let array = property.raw().ok_or_else(|| {
                let why = if property.cloud.hides_points() && property.hides_some() {
                    HIDDEN
                } else {
                    "it is no binary or Draco column of packed values"
                };
                error!(Conversion, "{} has no view, since {why}", property.label())
            })?;
            view.write(pnts_view::of(&array, property.storage() == Storage::Draco));
            Ok(())
        })
    }
}

/// Writes a point's row in the Batch Table: its batch id, or else its own index.
///
/// A batch id past the last row is `PNTS_ERROR_MALFORMED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_point_row(
    tile: *const pnts_tile,
    point: u32,
    row: *mut u32,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            let (tile, row) = (&required(tile, "tile")?.0, Out::new(row, "row")?);
            row.write(tile.point_row(point as usize)? as u32);
            Ok(())
        })
    }
}
