//! # Properties
//!
//! The Batch Table has a column for each property. It has a row for each point or, in a tile with
//! `BATCH_ID`, for each batch id. Calls named `pnts_batch_` go by row, and `pnts_point_` by point.

// In the order of the header.
mod describe;

mod numbers;

mod text;

mod hierarchy;

pub use describe::*;
pub use hierarchy::*;
pub use numbers::*;
pub use text::*;

use std::ffi::c_char;

use super::boundary::{self, required};
use super::pnts_tile;
use crate::Result;
use crate::base::error;
use crate::property::Property;

/// The property that a call names.
///
/// # Safety
/// The pointers follow the header's rules, and the tile stays open during `'t`.
unsafe fn named<'t>(tile: *const pnts_tile, name: *const c_char) -> Result<Property<'t>> {
    // SAFETY: the caller's promise.
    unsafe { required(tile, "tile")?.0.require_property(boundary::text(name, "name")?) }
}

/// The unnamed Draco attribute that a call asks for.
///
/// # Safety
/// `tile` is NULL, or stays open during `'t`.
unsafe fn unnamed<'t>(tile: *const pnts_tile, index: u32) -> Result<Property<'t>> {
    // SAFETY: the caller's promise.
    let mut unnamed = unsafe { required(tile, "tile") }?.0.unnamed_attributes();
    let count = unnamed.len();
    unnamed.nth(index as usize).ok_or_else(|| {
        error!(InvalidArgument, "there is no unnamed attribute {index}: the tile has {count}")
    })
}

/// A name of the table's, all of which are followed by a NUL, or else NULL.
fn c_name(name: Option<&str>) -> *const c_char {
    name.map_or(std::ptr::null(), |name| name.as_ptr().cast())
}
