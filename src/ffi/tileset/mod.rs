//! # Tilesets
//!
//! A tileset's tiles (`pnts_tile_id`) are the nodes of its tree. Their contents are files: points
//! to open as a `pnts_tile`, or further parts of the tree: external tilesets, and the subtrees of
//! implicit tiling.

// In the order of the header.
mod loading;

mod walk;

mod selector;

use std::ffi::{c_char, c_void};

pub use self::loading::*;
pub use self::selector::*;
pub use self::walk::*;
use super::boundary::{
    Out, array, check_flags, check_reserved, close, get, report, required, text,
};
use super::status::{pnts_error, pnts_status};
use super::warning::{code_at, message_at, pnts_warning};
use crate::Result;
use crate::base::error;
use crate::tileset::{ContentId, Tileset, TilesetOptions};

/// A tileset: its tree, the external tilesets supplied so far, and the state of each content. It
/// holds no points.
///
/// Any thread may make any call on it at any time, except `pnts_tileset_close`.
pub struct pnts_tileset(Tileset);

/// Names a tile of a tileset until that is closed, or frees it under `PNTS_TILESET_FREE_UNUSED`. The
/// number is opaque; 0 is no tile.
pub type pnts_tile_id = u64;

/// Names one content of one tile for as long as the tile has its id. The number is opaque; 0 is none.
/// Ids mean nothing to another tileset, which may take one for its own.
pub type pnts_content_id = u64;

/// Lets `pnts_tileset_read` read regular files outside the root tileset's folder.
pub const PNTS_TILESET_ALLOW_OUTSIDE_FILES: u32 = 1;
/// Takes glTF contents to be z-up, whatever the tileset says, as py3dtiles writes them.
pub const PNTS_TILESET_GLTF_Z_UP: u32 = 256;
/// Keeps up to 8 MiB of warnings instead of 100, for a validator that counts them.
pub const PNTS_TILESET_MORE_WARNINGS: u32 = 512;
/// Lets `pnts_tileset_evict` also free the external tilesets and subtrees that no selector needs, so
/// that memory follows the view. The ids inside them are then refused, and are never used again.
pub const PNTS_TILESET_FREE_UNUSED: u32 = 1024;

/// How to open a tileset. NULL, or all zero, gives the defaults.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct pnts_tileset_options {
    /// The bytes that the tree may take, with its external tilesets and subtrees, and the parsing of
    /// one. With 0 it may take 128 MiB plus 64 times the size of each different file, and a walk of
    /// an implicit tree goes only so far ahead of the files that it finds.
    pub max_memory: u64,
    /// Any of the `PNTS_TILESET_` flags.
    pub flags: u32,
    /// Zero.
    pub reserved: [u32; 13],
}

/// # Safety
/// `options` is NULL or readable.
unsafe fn read_options(options: *const pnts_tileset_options) -> Result<TilesetOptions> {
    // SAFETY: the caller's promise.
    let options = unsafe { options.as_ref() }.copied().unwrap_or_default();
    let reading = PNTS_TILESET_ALLOW_OUTSIDE_FILES | PNTS_TILESET_GLTF_Z_UP;
    let keeping = PNTS_TILESET_MORE_WARNINGS | PNTS_TILESET_FREE_UNUSED;
    check_flags(options.flags, reading | keeping, "options")?;
    check_reserved(&options.reserved, "options")?;
    let chosen = TilesetOptions::new()
        .allow_outside_files(options.flags & PNTS_TILESET_ALLOW_OUTSIDE_FILES != 0)
        .gltf_z_up(options.flags & PNTS_TILESET_GLTF_Z_UP != 0)
        .more_warnings(options.flags & PNTS_TILESET_MORE_WARNINGS != 0)
        .free_unused(options.flags & PNTS_TILESET_FREE_UNUSED != 0);
    Ok(if options.max_memory == 0 { chosen } else { chosen.max_memory(options.max_memory) })
}

/// Runs the body of an export that is about one content.
///
/// # Safety
/// `tileset` is NULL or a live handle, and `error` is NULL or writable.
unsafe fn about_content(
    tileset: *const pnts_tileset,
    content: pnts_content_id,
    error: *mut pnts_error,
    body: impl FnOnce(&Tileset, ContentId) -> Result<()>,
) -> pnts_status {
    // SAFETY: the caller's promises.
    unsafe {
        report(error, || {
            let tileset = &required(tileset, "tileset")?.0;
            let content = ContentId::from_bits(content);
            body(tileset, content.ok_or_else(|| error!(InvalidArgument, "the content's id is 0"))?)
        })
    }
}

/// Opens tileset JSON, which may be gzipped. It keeps nothing of `data`.
///
/// `uri` is where the JSON came from. Contents' URIs resolve against it, and take on its query. It
/// may be empty. On failure `*tileset` is NULL.
///
/// A value that breaks the specification is a warning. The tile is kept if the place of its points
/// is certain, and is otherwise dropped with the tiles below it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_tileset_open(
    data: *const c_void,
    size: usize,
    uri: *const c_char,
    options: *const pnts_tileset_options,
    tileset: *mut *mut pnts_tileset,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules for pointers.
    unsafe {
        report(error, || {
            Out::new(tileset, "tileset")?.write_handle(|| {
                let json = array(data.cast::<u8>(), size, "data")?;
                Tileset::parse_with(json, text(uri, "uri")?, &read_options(options)?)
                    .map(pnts_tileset)
            })
        })
    }
}

/// Opens a local tileset, whose contents `pnts_tileset_read` can then read. Their URIs are relative
/// to this file's folder.
///
/// A file that is no tileset, such as a single tile or glTF, is `PNTS_ERROR_UNSUPPORTED`. On failure
/// `*tileset` is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_tileset_open_file(
    utf8_path: *const c_char,
    options: *const pnts_tileset_options,
    tileset: *mut *mut pnts_tileset,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules for pointers.
    unsafe {
        report(error, || {
            Out::new(tileset, "tileset")?.write_handle(|| {
                let path = text(utf8_path, "utf8_path")?;
                Tileset::open_with(path, &read_options(options)?).map(pnts_tileset)
            })
        })
    }
}

/// Closes a tileset. No other call on this handle may be running. Its selectors may be closed before
/// or after it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_tileset_close(tileset: *mut pnts_tileset) {
    // SAFETY: the header's rules for pointers.
    unsafe { close(tileset) }
}

/// 1 if the tileset is probably Earth-centred, and else 0.
///
/// It is if the volume at its top is a region, or if the transform there is an east-north-up frame on
/// the Earth. Otherwise `pnts_is_earth_centered` judges the centre of that volume.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_tileset_is_earth_centered(tileset: *const pnts_tileset) -> u32 {
    // SAFETY: the header's rules for pointers.
    unsafe { get(tileset, |tileset| tileset.0.is_earth_centered().into()) }
}

/// The number of warnings: where the tilesets and subtrees so far depart from the specification,
/// once for each kind of fault in a file. It can grow with any call that adds to the tree.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_tileset_warning_count(tileset: *const pnts_tileset) -> u32 {
    // SAFETY: the header's rules for pointers.
    unsafe { get(tileset, |tileset| tileset.0.with_warnings(|warnings| warnings.len() as u32)) }
}

/// A warning's text, which lives until the tileset is closed. NULL past the last.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_tileset_warning_message(
    tileset: *const pnts_tileset,
    index: u32,
) -> *const c_char {
    // SAFETY: the header's rules for pointers.
    unsafe {
        get(tileset, |tileset| tileset.0.with_warnings(|warnings| message_at(warnings, index)))
    }
}

/// Like `pnts_warning_code`, for a tileset.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_tileset_warning_code(
    tileset: *const pnts_tileset,
    index: u32,
) -> pnts_warning {
    // SAFETY: the header's rules for pointers.
    unsafe { get(tileset, |tileset| tileset.0.with_warnings(|warnings| code_at(warnings, index))) }
}
