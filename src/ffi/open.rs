//! # Opening and closing a tile
//!
//! Opening does all the checking and decoding. Then count the points, and read what you need.

use std::ffi::{c_char, c_void};

use super::boundary::{Out, array, check_flags, check_reserved, close, report, text};
use super::{pnts_error, pnts_status};
use crate::{Options, Result, Tile};

/// An open tile. Its values never change, and any number of threads may read it.
pub struct pnts_tile(pub(super) Tile<'static>);

/// Does not copy the input. It must then stay unchanged and unmoved until the handle is closed.
pub const PNTS_OPEN_BORROW: u32 = 1;
/// Makes the first warning `PNTS_ERROR_MALFORMED`.
pub const PNTS_OPEN_STRICT: u32 = 2;
/// Leaves the Batch Table or a glTF's metadata unparsed, so that the tile has no properties.
pub const PNTS_OPEN_SKIP_BATCH_TABLE: u32 = 4;
/// Takes a glTF to be z-up already. For a tileset's contents, set `PNTS_TILESET_GLTF_Z_UP`.
pub const PNTS_OPEN_GLTF_Z_UP: u32 = 256;
/// Takes a glTF's colours to be sRGB and not linear, as several tilers write them.
pub const PNTS_OPEN_GLTF_SRGB: u32 = 512;

/// How to open a tile. NULL, or all zero, gives the defaults.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct pnts_options {
    /// Any of the `PNTS_OPEN_` flags.
    pub flags: u32,
    /// The most points that a tile may have. The default is 250 million.
    pub max_points: u32,
    /// The most bytes that opening may allocate. The default is 128 MiB plus 64 times the input.
    pub max_memory: u64,
    /// Zero.
    pub reserved: [u64; 6],
}

/// The options, and whether to borrow the input.
///
/// # Safety
/// `options` is NULL or readable.
pub(super) unsafe fn read_options(options: *const pnts_options) -> Result<(Options, bool)> {
    // SAFETY: the caller's promise.
    let given = unsafe { options.as_ref() }.copied().unwrap_or_default();
    let any_format = PNTS_OPEN_BORROW | PNTS_OPEN_STRICT | PNTS_OPEN_SKIP_BATCH_TABLE;
    check_flags(given.flags, any_format | PNTS_OPEN_GLTF_Z_UP | PNTS_OPEN_GLTF_SRGB, "options")?;
    check_reserved(&given.reserved, "options")?;
    let mut options = Options::new()
        .strict(given.flags & PNTS_OPEN_STRICT != 0)
        .skip_batch_table(given.flags & PNTS_OPEN_SKIP_BATCH_TABLE != 0)
        .gltf_z_up(given.flags & PNTS_OPEN_GLTF_Z_UP != 0)
        .gltf_srgb(given.flags & PNTS_OPEN_GLTF_SRGB != 0);
    if given.max_points != 0 {
        options = options.max_points(given.max_points);
    }
    if given.max_memory != 0 {
        options = options.max_memory(given.max_memory);
    }
    Ok((options, given.flags & PNTS_OPEN_BORROW != 0))
}

/// Opens a tile from memory: a `.pnts`, a GLB or glTF with points, or a composite with one point
/// cloud, gzipped or not.
///
/// This checks everything, and decodes gzip, Draco and meshopt. On failure `*tile` is NULL.
/// The input is copied unless `PNTS_OPEN_BORROW` is set. With that flag, a tile of plain arrays of
/// numbers opens in time that does not grow with its points, bar a check of its batch ids.
/// A glTF without points, or with a buffer in another file, is `PNTS_ERROR_UNSUPPORTED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_open(
    data: *const c_void,
    size: usize,
    options: *const pnts_options,
    tile: *mut *mut pnts_tile,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules. Borrowed bytes outlive the handle, which is all `'static` says.
    unsafe {
        report(error, || {
            Out::new(tile, "tile")?.write_handle(|| {
                let bytes = array(data.cast::<u8>(), size, "data")?;
                let (options, borrow) = read_options(options)?;
                if borrow {
                    Tile::parse_with(bytes, &options)
                } else {
                    Tile::copy_of(bytes, &options)
                }
                .map(pnts_tile)
            })
        })
    }
}

/// Reads a file and opens it like `pnts_open`. `PNTS_OPEN_BORROW` is ignored.
///
/// The path is UTF-8 on every platform, Windows too. A glTF's buffers and schema may be other files
/// under its folder.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_open_file(
    utf8_path: *const c_char,
    options: *const pnts_options,
    tile: *mut *mut pnts_tile,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            Out::new(tile, "tile")?.write_handle(|| {
                Tile::open_with(text(utf8_path, "utf8_path")?, &read_options(options)?.0)
                    .map(pnts_tile)
            })
        })
    }
}

/// Frees a tile, and with it every string and view that it gave out. NULL does nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_close(tile: *mut pnts_tile) {
    // SAFETY: by the header's rules, it is NULL or an open tile that is not used again.
    unsafe { close(tile) }
}
