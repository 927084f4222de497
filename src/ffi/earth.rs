//! # The Earth
//!
//! Earth-centred coordinates are in metres, and heights are above the WGS 84 ellipsoid, which lies
//! up to 100 m from sea level.

use super::boundary::{Out, array, get, report};
use super::{pnts_error, pnts_status};
use crate::{Geodetic, Result};

/// A place on Earth.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct pnts_geodetic {
    /// In degrees east.
    pub longitude: f64,
    /// In degrees north, from -90 to 90.
    pub latitude: f64,
    /// In metres.
    pub height: f64,
}

/// Writes the Earth-centred coordinates of `count` places to `xyz`, three doubles for each. It stops
/// at the first that is refused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_from_geodetic(
    places: *const pnts_geodetic,
    count: usize,
    xyz: *mut f64,
    error: *mut pnts_error,
) -> pnts_status {
    let convert = |&pnts_geodetic { longitude, latitude, height }: &pnts_geodetic| {
        Geodetic { longitude, latitude, height }.to_earth_centered()
    };
    // SAFETY: the header's rules.
    unsafe {
        report(error, || write_each(array(places, count, "places")?, convert, xyz.cast(), "xyz"))
    }
}

/// Finds the places of `count` Earth-centred points, with longitudes from -180 to 180. It stops at the
/// first that is refused, for lying under half the Earth's radius from its centre, or over 1e12 m.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_to_geodetic(
    xyz: *const f64,
    count: usize,
    places: *mut pnts_geodetic,
    error: *mut pnts_error,
) -> pnts_status {
    let convert = |&point: &[f64; 3]| {
        let Geodetic { longitude, latitude, height } = Geodetic::from_earth_centered(point)?;
        Ok(pnts_geodetic { longitude, latitude, height })
    };
    // SAFETY: the header's rules.
    unsafe {
        report(error, || write_each(array(xyz.cast(), count, "xyz")?, convert, places, "places"))
    }
}

/// # Safety
/// `to` is NULL, or writable for as many items as `from` has.
unsafe fn write_each<F, T>(
    from: &[F],
    convert: impl Fn(&F) -> Result<T>,
    to: *mut T,
    name: &str,
) -> Result<()> {
    for (index, item) in from.iter().enumerate() {
        // SAFETY: the caller's promise. A NULL is refused before anything is added to it.
        unsafe { Out::new(to.wrapping_add(index), name) }?
            .write(convert(item).map_err(|fault| fault.within(format_args!("item {index}")))?);
    }
    Ok(())
}

/// 1 if data around the point at `xyz` is probably Earth-centred, and else 0. A tile does not say,
/// so let your users overrule this. For a tileset, call `pnts_tileset_is_earth_centered`.
///
/// The point must be within 25 km of the ellipsoid. Projected coordinates can be that by chance, with
/// a z that is only a height. So it must also be 10 km from the equator's plane, or else be at
/// longitude 0, where tilers put data that has no place.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_is_earth_centered(xyz: *const f64) -> u32 {
    // SAFETY: the header's rules.
    unsafe { get(xyz.cast(), |&point| crate::is_earth_centered(point).into()) }
}
