//! # Loading a tileset's contents
//!
//! The host gets a content's bytes, from `pnts_tileset_read` or by fetching `pnts_tileset_uri`. It
//! hands them to `pnts_tileset_supply`, opens any points, and calls `pnts_tileset_set_state`.

use std::ffi::{c_char, c_void};

use super::{about_content, pnts_content_id, pnts_tileset};
use crate::Result;
use crate::base::{ensure, error};
use crate::ffi::boundary::{Out, array, get};
use crate::ffi::status::{pnts_error, pnts_status};
use crate::tileset::{ContentId, ContentState};

/// Gives where to fetch a content: its URI, resolved, still percent-encoded, and NUL-terminated.
/// The file chooses it, so it may name any scheme and any host. It may hold credentials, so keep it
/// out of logs.
///
/// `*length` is set, without the NUL, also when `size` is too small; `text` then holds as much as
/// fits. A NULL `text` only asks for the length. `length` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_tileset_uri(
    tileset: *const pnts_tileset,
    content: pnts_content_id,
    text: *mut c_char,
    size: usize,
    length: *mut usize,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules for pointers. At most `size` bytes are written.
    unsafe {
        about_content(tileset, content, error, |tileset, content| {
            let uri = tileset.uri(content)?;
            if !length.is_null() {
                length.write(uri.len());
            }
            if text.is_null() {
                return Ok(());
            }
            if let Some(room) = size.checked_sub(1) {
                let end = uri.floor_char_boundary(room);
                text.copy_from_nonoverlapping(uri.as_ptr().cast(), end);
                text.add(end).write(0);
            }
            check_room(uri.len() + 1, size, "the URI")
        })
    }
}

/// Reads the bytes of a content that is in a data URI or, after `pnts_tileset_open_file`, in a local
/// file. It changes no state.
///
/// `*length` is set also when `size` is too small. A NULL `data` only asks for the length.
/// `PNTS_ERROR_UNSUPPORTED` means that the caller must fetch the content. `PNTS_ERROR_IO` means that
/// the file cannot be read, is not a regular file, or lies outside the root tileset's folder without
/// `PNTS_TILESET_ALLOW_OUTSIDE_FILES`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_tileset_read(
    tileset: *const pnts_tileset,
    content: pnts_content_id,
    data: *mut c_void,
    size: usize,
    length: *mut usize,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules for pointers. At most `size` bytes are written.
    unsafe {
        about_content(tileset, content, error, |tileset, content| {
            let length = Out::new(length, "length")?;
            length.write(0);
            // The size comes first, so that the caller's buffer bounds what is read.
            let located = tileset.locate(content)?;
            length.write(located.size());
            if data.is_null() {
                return Ok(());
            }
            check_room(located.size(), size, "the content")?;
            let bytes = located.read()?;
            data.cast::<u8>().copy_from_nonoverlapping(bytes.as_ptr(), bytes.len());
            Ok(())
        })
    }
}

fn check_room(needed: usize, size: usize, what: &str) -> Result<()> {
    ensure!(
        needed <= size,
        BufferTooSmall,
        "{what} needs {needed} bytes, and the buffer has {size}"
    );
    Ok(())
}

/// What a content has turned out to be: `PNTS_CONTENT_POINT_CLOUD`, `PNTS_CONTENT_COMPOSITE` or
/// `PNTS_CONTENT_TILESET`. Later releases may add more.
pub type pnts_content_kind = u32;

/// A `.pnts`, or glTF that has points, for the caller to open.
pub const PNTS_CONTENT_POINT_CLOUD: pnts_content_kind = 1;
/// A composite tile, which may hold point clouds, for the caller to open.
pub const PNTS_CONTENT_COMPOSITE: pnts_content_kind = 2;
/// An external tileset, a subtree or a file that a subtree needs, which is now part of the tree.
pub const PNTS_CONTENT_TILESET: pnts_content_kind = 3;

/// Takes a content's bytes, and says what they are by their magic, gzipped or not. It keeps no
/// pointer to `data`.
///
/// An external tileset joins the tree and is then ready. So does a subtree of an implicit tree, or a
/// file that one needs, which is known by its role. Points are the caller's to open, and to report
/// with `pnts_tileset_set_state`. Supplying glTF may change the content's transform, so ask for that
/// afterwards.
///
/// Anything else is an error that names it, as is glTF without points, and an external tileset or a
/// subtree that cannot be read; `*kind` is then 0, and the content has failed unless it was ready.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_tileset_supply(
    tileset: *mut pnts_tileset,
    content: pnts_content_id,
    data: *const c_void,
    size: usize,
    kind: *mut pnts_content_kind,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules for pointers.
    unsafe {
        about_content(tileset, content, error, |tileset, content| {
            let kind = Out::new(kind, "kind")?;
            kind.write(0);
            kind.write(tileset.supply(content, array(data.cast(), size, "data")?)? as u32);
            Ok(())
        })
    }
}

/// Where a content stands with the host: one of the `PNTS_STATE_` values.
pub type pnts_content_state = u32;

/// Not in memory. Selections ask for it when they need it.
pub const PNTS_STATE_UNLOADED: pnts_content_state = 0;
/// On its way. Selections wait for it, and do not ask again.
pub const PNTS_STATE_LOADING: pnts_content_state = 1;
/// Drawable; or, for an external tileset, part of the tree.
pub const PNTS_STATE_READY: pnts_content_state = 2;
/// Given up. Selections go on without it, and do not ask again.
pub const PNTS_STATE_FAILED: pnts_content_state = 3;

/// Reports where a content stands. `points` counts only with `PNTS_STATE_READY`; for a composite it
/// is the sum over its point clouds.
///
/// Any state may follow any other: `PNTS_STATE_UNLOADED` cancels a load, or has a failed one tried
/// again. An external tileset that has joined the tree stays ready. Free a content's points
/// yourself if you take it out of `PNTS_STATE_READY`: `pnts_tileset_evict` will not return it.
///
/// If what has failed holds only a subtree's metadata, the subtree joins the tree without it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_tileset_set_state(
    tileset: *mut pnts_tileset,
    content: pnts_content_id,
    state: pnts_content_state,
    points: u64,
    error: *mut pnts_error,
) -> pnts_status {
    let state = || match state {
        PNTS_STATE_UNLOADED => Ok(ContentState::Unloaded),
        PNTS_STATE_LOADING => Ok(ContentState::Loading),
        PNTS_STATE_READY => Ok(ContentState::Ready { points }),
        PNTS_STATE_FAILED => Ok(ContentState::Failed),
        _ => Err(error!(InvalidArgument, "{state} is not one of the PNTS_STATE_ values")),
    };
    // SAFETY: the header's rules for pointers.
    unsafe { about_content(tileset, content, error, |tileset, id| tileset.set_state(id, state()?)) }
}

/// Marks as unloaded the ready content that no selector has needed for longest, and returns it for
/// the caller to free. Returns 0 once all such contents together have at most `keep_points` points.
///
/// Call it until then, after the frame's last `pnts_select`. Under `PNTS_TILESET_FREE_UNUSED` it
/// frees parts of the tree on the way.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_tileset_evict(
    tileset: *mut pnts_tileset,
    keep_points: u64,
) -> pnts_content_id {
    // SAFETY: the header's rules for pointers.
    unsafe { get(tileset, |tileset| tileset.0.evict(keep_points).map_or(0, ContentId::to_bits)) }
}
