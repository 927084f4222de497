//! # Styles
//!
//! A style is JSON in the 3D Tiles Styling language, which hides, colours and sizes points. Applying
//! one to a tile gives a tile, and a stream takes one too.

use std::ffi::c_char;
use std::ptr;

use super::boundary::{
    Out, array, check_flags, check_reserved, close, get, matrix, report, required, text,
};
use super::property::Room;
use super::read::read;
use super::{pnts_buffer, pnts_error, pnts_status, pnts_tile};
use crate::{Attribute, Result, Style, StyleOptions};

/// A parsed style. It never changes, and any number of threads may use it.
pub struct pnts_style(pub(super) Style);

/// Keeps hidden points, with an alpha of 0, for a renderer that replaces only its colour buffer.
pub const PNTS_STYLE_KEEP_HIDDEN: u32 = 1;
/// Multiplies each point's own colour and alpha by the style's, instead of replacing them.
pub const PNTS_STYLE_MULTIPLY: u32 = 2;

/// How to apply a style. NULL, or all zero, gives the defaults.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct pnts_style_options {
    /// The value of `${tiles3d_tileset_time}`, in milliseconds.
    pub time: f64,
    /// Any of the `PNTS_STYLE_` flags.
    pub flags: u32,
    /// Zero.
    pub reserved: [u32; 13],
}

/// # Safety
/// `options` is NULL or readable.
pub(super) unsafe fn style_options(options: *const pnts_style_options) -> Result<StyleOptions> {
    // SAFETY: the caller's promise.
    let given = unsafe { options.as_ref() }.copied().unwrap_or_default();
    check_flags(given.flags, PNTS_STYLE_KEEP_HIDDEN | PNTS_STYLE_MULTIPLY, "options")?;
    check_reserved(&given.reserved, "options")?;
    Ok((StyleOptions::new().time(given.time))
        .keep_hidden(given.flags & PNTS_STYLE_KEEP_HIDDEN != 0)
        .multiply(given.flags & PNTS_STYLE_MULTIPLY != 0))
}

/// Parses the `size` bytes of a style's JSON, which need no NUL. On failure `*style` is NULL.
///
/// A syntax error is `PNTS_ERROR_MALFORMED`, with a message that names the key and the column. A
/// style that is too large or too deep is `PNTS_ERROR_LIMIT`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_style_open(
    json: *const c_char,
    size: usize,
    style: *mut *mut pnts_style,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            Out::new(style, "style")?.write_handle(|| {
                Style::parse(array(json.cast::<u8>(), size, "json")?).map(pnts_style)
            })
        })
    }
}

/// Closes a style. The tiles that it has made, and a stream that has it, are not affected.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_style_close(style: *mut pnts_style) {
    // SAFETY: the header's rules.
    unsafe { close(style) }
}

/// 1 if the style reads `${tiles3d_tileset_time}`, and so must be applied again as time passes. Else 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_style_uses_time(style: *const pnts_style) -> u32 {
    // SAFETY: the header's rules.
    unsafe { get(style, |style| style.0.uses_time().into()) }
}

/// Makes a tile of the points that a style shows, in their order, with its colours as 8-bit sRGB.
///
/// `transform` is the tile's own, from its tileset, for `${POSITION_ABSOLUTE}`. NULL is the identity.
///
/// Where an expression fails or no condition matches, that output alone takes its default: shown, the
/// point's own colour or else white, and a size of 1. The new tile's warnings are the style's alone:
/// those failures, and the names that `tile` lacks.
///
/// It shares the arrays of `tile`, which its `pnts_memory_usage` leaves out. Close the two with
/// `pnts_close`, in any order. Borrowed input must outlive both. Every call on a tile works on it, but
/// a view that would show hidden points is `PNTS_ERROR_CONVERSION`. On failure `*styled` is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_style_apply(
    style: *const pnts_style,
    tile: *const pnts_tile,
    transform: *const f64,
    options: *const pnts_style_options,
    styled: *mut *mut pnts_tile,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            Out::new(styled, "styled")?.write_handle(|| {
                let (style, tile) = (&required(style, "style")?.0, &required(tile, "tile")?.0);
                let (transform, options) = (matrix(transform), style_options(options)?);
                style.apply_with(tile, transform.as_ref(), &options).map(pnts_tile)
            })
        })
    }
}

/// Writes the value of one of a style's `meta` expressions for one point, as `String()` gives it.
///
/// `text`, `size` and `length` are as for `pnts_batch_property_string`. A `name` that the style lacks
/// is `PNTS_ERROR_NOT_FOUND`. An expression that fails for this point, or gives an object, is
/// `PNTS_ERROR_CONVERSION`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_style_meta(
    style: *const pnts_style,
    name: *const c_char,
    tile: *const pnts_tile,
    point: u32,
    transform: *const f64,
    options: *const pnts_style_options,
    text: *mut c_char,
    size: usize,
    length: *mut usize,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            let (style, name) = (&required(style, "style")?.0, self::text(name, "name")?);
            let (tile, options) = (&required(tile, "tile")?.0, style_options(options)?);
            let transform = matrix(transform);
            let value =
                style.meta_with(name, tile, point as usize, transform.as_ref(), &options)?;
            Room { text, size, length }.fill(&mut |out| {
                out(value.as_bytes());
                Ok(())
            })
        })
    }
}

/// Reads `count` sizes in pixels from `first` on. It gives `PNTS_ERROR_NOT_FOUND` unless a style with
/// `pointSize` made the tile, or one that it was made from. No size is negative or NaN.
///
/// Types: F32, or any other. A size that an integer type cannot hold is `PNTS_ERROR_CONVERSION`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_get_point_sizes(
    tile: *const pnts_tile,
    first: u32,
    count: u32,
    out: *const pnts_buffer,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules.
    unsafe { read(tile, Attribute::PointSize, (first, count), ptr::null(), out, error) }
}

/// Reads, for `count` points from `first` on, the index of each in the tile as it was opened. Unless a
/// style has hidden points, those are 0, 1, 2 and so on.
///
/// Types: U32, or any other. An index that an integer type cannot hold is `PNTS_ERROR_CONVERSION`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_get_source_indices(
    tile: *const pnts_tile,
    first: u32,
    count: u32,
    out: *const pnts_buffer,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules.
    unsafe { read(tile, Attribute::SourceIndex, (first, count), ptr::null(), out, error) }
}
