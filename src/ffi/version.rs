//! # The version

use std::ffi::c_char;

/// The version of the library that is running, in the form of `PNTS_VERSION`.
///
/// A program works with any library for which `pnts_version() >= PNTS_VERSION`.
#[unsafe(no_mangle)]
pub extern "C" fn pnts_version() -> u32 {
    const fn part(digits: &str) -> u32 {
        match u32::from_str_radix(digits, 10) {
            Ok(number) => number,
            Err(_) => panic!("a part of the crate's version is not a number"),
        }
    }
    const {
        part(env!("CARGO_PKG_VERSION_MAJOR")) * 1_000_000
            + part(env!("CARGO_PKG_VERSION_MINOR")) * 1_000
            + part(env!("CARGO_PKG_VERSION_PATCH"))
    }
}

/// The version of the library that is running, in the form of `PNTS_VERSION_STRING`.
#[unsafe(no_mangle)]
pub extern "C" fn pnts_version_string() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
