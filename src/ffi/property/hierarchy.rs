//! # The classes of a hierarchy
//!
//! These come from `3DTILES_batch_table_hierarchy`. An inherited property reads like any other.

use std::ffi::c_char;

use super::c_name;
use crate::ffi::boundary::{get, text};
use crate::ffi::pnts_tile;

/// The number of classes in the Batch Table's hierarchy, or 0 if there is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_batch_class_count(tile: *const pnts_tile) -> u32 {
    // SAFETY: the header's rules.
    unsafe { get(tile, |tile| tile.0.classes().len() as u32) }
}

/// A class's name, or NULL past the end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_batch_class_name(
    tile: *const pnts_tile,
    index: u32,
) -> *const c_char {
    // SAFETY: the header's rules.
    unsafe { get(tile, |tile| c_name(tile.0.cloud.class_name(index as usize))) }
}

/// The name of a row's own class. NULL past the last row, or without a hierarchy.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_batch_row_class(tile: *const pnts_tile, row: u32) -> *const c_char {
    // SAFETY: the header's rules.
    unsafe { get(tile, |tile| c_name(tile.0.row_class(row as usize))) }
}

/// 1 if a row, or any of its ancestors, is of the class of this name. Otherwise 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_batch_row_is_class(
    tile: *const pnts_tile,
    row: u32,
    class_name: *const c_char,
) -> u32 {
    // SAFETY: the header's rules.
    unsafe {
        get(tile, |tile| {
            let name = text(class_name, "class_name");
            name.is_ok_and(|name| tile.0.row_is_class(row as usize, name)).into()
        })
    }
}
