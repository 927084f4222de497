//! # Composites
//!
//! `pnts_open` takes a composite with one point cloud. These calls list the tiles of any other.

use std::ffi::{c_char, c_void};

use super::boundary::{Out, array, close, get, report, required, text};
use super::open::read_options;
use super::warning::{code_at, message_at};
use super::{pnts_error, pnts_options, pnts_status, pnts_warning};
use crate::Composite;
use crate::base::error;

/// The list of tiles in a Composite (`cmpt`). It never changes, and threads may share it.
pub struct pnts_composite(Composite<'static>);

/// Lists the tiles in a composite, nested and gzipped ones too.
///
/// A lone `.pnts` or point glTF lists as a composite of one, so one loop serves all. The options are
/// those of `pnts_open`. On failure `*composite` is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_composite_open(
    data: *const c_void,
    size: usize,
    options: *const pnts_options,
    composite: *mut *mut pnts_composite,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules. Borrowed bytes outlive the handle, which is all `'static` says.
    unsafe {
        report(error, || {
            Out::new(composite, "composite")?.write_handle(|| {
                let bytes = array(data.cast::<u8>(), size, "data")?;
                match read_options(options)? {
                    (options, true) => Composite::parse_with(bytes, &options).map(pnts_composite),
                    (options, false) => Composite::copy_of(bytes, &options).map(pnts_composite),
                }
            })
        })
    }
}

/// Reads a file and lists it like `pnts_composite_open`. `PNTS_OPEN_BORROW` is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_composite_open_file(
    utf8_path: *const c_char,
    options: *const pnts_options,
    composite: *mut *mut pnts_composite,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            Out::new(composite, "composite")?.write_handle(|| {
                Composite::open_with(text(utf8_path, "utf8_path")?, &read_options(options)?.0)
                    .map(pnts_composite)
            })
        })
    }
}

/// Frees a composite. Close the tiles that borrow from it first. NULL does nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_composite_close(composite: *mut pnts_composite) {
    // SAFETY: by the header's rules, it is NULL or an open composite that is not used again.
    unsafe { close(composite) }
}

/// The number of inner tiles that are not themselves composites.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_composite_tile_count(composite: *const pnts_composite) -> u32 {
    // SAFETY: the header's rules.
    unsafe { get(composite, |composite| composite.0.tiles().len() as u32) }
}

/// One tile of a composite.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct pnts_inner_tile {
    /// Where it starts in the composite, after any gzip is undone.
    pub offset: u64,
    /// The whole tile, for `pnts_open` or another loader. It lives until `pnts_composite_close`.
    pub data: *const c_void,
    /// The bytes at `data`.
    pub size: usize,
    /// Its first four bytes, such as "pnts" or "b3dm", then NULs. Any that are not printable ASCII
    /// show as `?`. A lone glTF with points has "pnts" too, which means that `pnts_open` takes it;
    /// `PNTS_INFO_GLTF` then tells them apart.
    pub magic: [c_char; 8],
    /// Zero.
    pub reserved: [u32; 4],
}

/// Fills `inner` with one of those tiles. They are listed depth first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_composite_tile(
    composite: *const pnts_composite,
    index: u32,
    inner: *mut pnts_inner_tile,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            let (composite, out) =
                (&required(composite, "composite")?.0, Out::new(inner, "inner")?);
            let inner = composite.get(index as usize).ok_or_else(|| {
                error!(
                    InvalidArgument,
                    "there is no tile {index}: the composite has {}",
                    composite.tiles().len()
                )
            })?;
            let [a, b, c, d] =
                inner.magic().map(|byte| if byte.is_ascii_graphic() { byte } else { b'?' });
            out.write(pnts_inner_tile {
                offset: inner.offset() as u64,
                data: inner.bytes().as_ptr().cast(),
                size: inner.bytes().len(),
                magic: bytemuck::cast([a, b, c, d, 0, 0, 0, 0]),
                reserved: [0; _],
            });
            Ok(())
        })
    }
}

/// The number of places where the composite's own headers depart from the specification.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_composite_warning_count(composite: *const pnts_composite) -> u32 {
    // SAFETY: the header's rules.
    unsafe { get(composite, |composite| composite.0.warnings().len() as u32) }
}

/// Like `pnts_warning_message`, for a composite.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_composite_warning_message(
    composite: *const pnts_composite,
    index: u32,
) -> *const c_char {
    // SAFETY: the header's rules.
    unsafe { get(composite, |composite| message_at(composite.0.warnings(), index)) }
}

/// Like `pnts_warning_code`, for a composite.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_composite_warning_code(
    composite: *const pnts_composite,
    index: u32,
) -> pnts_warning {
    // SAFETY: the header's rules.
    unsafe { get(composite, |composite| code_at(composite.0.warnings(), index)) }
}
