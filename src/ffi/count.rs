//! What every read starts from: how many points a tile has, and where they are measured from.

use super::boundary::{Out, get};
use super::pnts_tile;

/// The number of points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_point_count(tile: *const pnts_tile) -> u32 {
    // SAFETY: the header's rules.
    unsafe { get(tile, |tile| tile.0.point_count() as u32) }
}

/// Writes what positions are relative to into three doubles at `xyz`.
///
/// For a `.pnts` that is `RTC_CENTER`, plus `QUANTIZED_VOLUME_OFFSET` where `POSITION_QUANTIZED` is
/// in use. For a glTF it is z-up and includes `CESIUM_RTC`. It is the translation of the points'
/// nodes, or a place among the points where floats would otherwise lose precision.
///
/// A float has 0.5 m steps at the Earth's radius, so this offset stays out of the floats.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_origin(tile: *const pnts_tile, xyz: *mut f64) {
    // SAFETY: the header's rules.
    unsafe {
        if let Ok(xyz) = Out::new(xyz.cast(), "xyz") {
            xyz.write(get(tile, |tile| tile.0.origin()));
        }
    }
}
