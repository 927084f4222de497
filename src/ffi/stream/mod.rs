//! # Streams
//!
//! A stream turns a URL or a path, and cameras, into meshes. The host supplies HTTP, threads and the
//! GPU. In each frame, call `pnts_stream_update` and do what its step lists.

// In the order of the header.
mod step;

mod update;

mod reply;

mod pick;

use std::ffi::c_char;
use std::sync::{Mutex, MutexGuard, PoisonError};

pub use self::pick::*;
pub use self::reply::*;
pub use self::step::*;
pub use self::update::*;
use super::boundary::{Out, check_flags, check_reserved, close, report, required, text};
use super::frame::axes_of;
use super::style::style_options;
use super::vertices::with_fields;
use super::{pnts_axes, pnts_error, pnts_field, pnts_status, pnts_style, pnts_style_options};
use crate::Result;
use crate::base::ensure;
use crate::stream::{Stream, StreamOptions, Worker};

/// A tileset or a single tile on its way to the screen.
///
/// Any thread may make any call on it at any time, except `pnts_stream_close`. Only
/// `pnts_stream_respond` and `pnts_stream_work` decode, and no other call waits for them.
pub struct pnts_stream {
    worker: Worker,
    front: Mutex<Front>,
}

struct Front {
    stream: Stream,
    arrays: update::Arrays,
}

impl pnts_stream {
    fn front(&self) -> MutexGuard<'_, Front> {
        self.front.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Names a request or a job. The number is opaque, never 0, and never used again by its stream.
pub type pnts_task_id = u64;

/// Names a mesh. The number is opaque, never 0, and never used again by its stream.
pub type pnts_mesh_id = u64;

/// Takes the data to be in a local or projected frame, whatever it looks like.
pub const PNTS_STREAM_LOCAL: u32 = 1;
/// Takes the data to be Earth-centred, whatever it looks like.
pub const PNTS_STREAM_EARTH_CENTERED: u32 = 2;
/// Refines by the tileset's geometric errors alone, as `pnts_select` does. By default a stream also
/// measures the points, and refines until they are an eighth of `max_screen_error` apart.
pub const PNTS_STREAM_TRUST_GEOMETRIC_ERRORS: u32 = 4;
/// Lets a local tileset name regular files outside its folder.
pub const PNTS_STREAM_ALLOW_OUTSIDE_FILES: u32 = 8;
/// Hands the host requests with any scheme, `file` included, and not only http and https.
pub const PNTS_STREAM_ALLOW_ANY_SCHEME: u32 = 16;
/// Takes glTF to be z-up, whatever the tileset says, as py3dtiles writes it.
pub const PNTS_STREAM_GLTF_Z_UP: u32 = 256;
/// Takes glTF's colours to be sRGB and not linear, as several tilers write them.
pub const PNTS_STREAM_GLTF_SRGB: u32 = 512;

/// How to open a stream. NULL, or all zero, gives the defaults. The stream keeps copies of what the
/// pointers lead to.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct pnts_stream_options {
    /// The bytes that the stream may hold, with the vertices of all meshes that it has added and not
    /// removed. The default is 1 GiB.
    pub max_memory: u64,
    /// How much of that the tileset's tree may take. The default is that of `pnts_tileset_options`,
    /// and at most half.
    pub max_tree_memory: u64,
    /// An update adds no more meshes once it has added so many bytes. The default is 8 MiB.
    pub max_upload: u64,
    /// The fields of a vertex, as for `pnts_get_vertices`. The default has 16 bytes: the position as
    /// three floats, then RGBA as four bytes, which are white if the tile has no colours.
    pub fields: *const pnts_field,
    /// The value of an Authorization header for the URL's own server, such as "Bearer abc", or NULL.
    pub authorization: *const c_char,
    /// The length of `fields`.
    pub field_count: u32,
    /// The bytes from one vertex to the next. 0 ends the vertex with its last field.
    pub stride: u32,
    /// The host's axes and unit.
    pub axes: pnts_axes,
    /// The most requests that are under way at once. The default is 16. There may be four times as
    /// many jobs.
    pub max_requests: u32,
    /// Any of the `PNTS_STREAM_` flags.
    pub flags: u32,
    /// Zero.
    pub reserved: [u32; 15],
}

/// # Safety
/// `options` is NULL or readable, and so is what it points to.
unsafe fn read_options(options: *const pnts_stream_options) -> Result<StreamOptions> {
    const PLACES: u32 = PNTS_STREAM_LOCAL | PNTS_STREAM_EARTH_CENTERED;
    const LEAVES: u32 = PNTS_STREAM_ALLOW_OUTSIDE_FILES | PNTS_STREAM_ALLOW_ANY_SCHEME;
    const GLTF: u32 = PNTS_STREAM_GLTF_Z_UP | PNTS_STREAM_GLTF_SRGB;
    // SAFETY: the caller's promise.
    let given = unsafe { options.as_ref() }.copied().unwrap_or_default();
    check_flags(
        given.flags,
        PLACES | LEAVES | GLTF | PNTS_STREAM_TRUST_GEOMETRIC_ERRORS,
        "options",
    )?;
    check_reserved(&given.reserved, "options")?;
    let has = |flags: u32| given.flags & flags == flags;
    ensure!(!has(PLACES), InvalidArgument, "the data cannot be both local and Earth-centred");

    let mut options = StreamOptions::new()
        .axes(axes_of(given.axes)?)
        .stride(given.stride as usize)
        .trust_geometric_errors(has(PNTS_STREAM_TRUST_GEOMETRIC_ERRORS))
        .allow_outside_files(has(PNTS_STREAM_ALLOW_OUTSIDE_FILES))
        .allow_any_scheme(has(PNTS_STREAM_ALLOW_ANY_SCHEME))
        .gltf_z_up(has(PNTS_STREAM_GLTF_Z_UP))
        .gltf_srgb(has(PNTS_STREAM_GLTF_SRGB));
    if given.flags & PLACES != 0 {
        options = options.earth_centered(has(PNTS_STREAM_EARTH_CENTERED));
    }
    if given.max_memory != 0 {
        options = options.max_memory(given.max_memory);
    }
    if given.max_tree_memory != 0 {
        options = options.max_tree_memory(given.max_tree_memory);
    }
    if given.max_upload != 0 {
        options = options.max_upload(given.max_upload);
    }
    if given.max_requests != 0 {
        options = options.max_requests(given.max_requests);
    }
    if !given.authorization.is_null() {
        // SAFETY: the caller's promise.
        options = options.authorization(unsafe { text(given.authorization, "authorization") }?);
    }
    match given.field_count {
        0 => Ok(options),
        // SAFETY: the caller's promise.
        count => unsafe { with_fields(given.fields, count, |fields| Ok(options.fields(fields))) },
    }
}

/// Opens a stream of a tileset, a single tile, or an asset's endpoint on Cesium ion. `location` is an
/// http, https, data or file URL, or a path.
///
/// It reads nothing: the first update asks for the file, and a later one reports any failure. On
/// failure `*stream` is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_stream_open(
    location: *const c_char,
    options: *const pnts_stream_options,
    stream: *mut *mut pnts_stream,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules for pointers.
    unsafe {
        report(error, || {
            Out::new(stream, "stream")?.write_handle(|| {
                let stream =
                    Stream::open_with(text(location, "location")?, &read_options(options)?)?;
                let worker = stream.worker();
                let front = Mutex::new(Front { stream, arrays: update::Arrays::default() });
                Ok(pnts_stream { worker, front })
            })
        })
    }
}

/// Closes a stream. No other call on it may be running or come later, so stop your workers first.
/// Its requests and jobs need no answer, and its meshes are yours to release.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_stream_close(stream: *mut pnts_stream) {
    // SAFETY: the header's rules for pointers.
    unsafe { close(stream) }
}

/// Makes the point in three doubles at `xyz`, in the tileset's world, the origin of the host's frame
/// from the next update on. Nothing is loaded again: only the draws' matrices change.
///
/// Until this is called, the anchor is the middle of the first points that load. An anchor that is no
/// place on Earth is refused for Earth-centred data, or if it comes first, makes the data local.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_stream_set_anchor(
    stream: *mut pnts_stream,
    xyz: *const f64,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules for pointers.
    unsafe {
        report(error, || {
            required(stream, "stream")?.front().stream.set_anchor(*required(xyz.cast(), "xyz")?)
        })
    }
}

/// Styles the stream's points, or with a NULL `style` stops doing so. The stream keeps what it needs, so
/// the style may be closed at once. `PNTS_STYLE_KEEP_HIDDEN` is refused.
///
/// Nothing is fetched again. Jobs remake the meshes, and each is drawn until the step that replaces it
/// with one of another id. The phase is not `PNTS_PHASE_FINAL` until all have been. Hidden points are in no
/// mesh, but still count towards the budgets. The style's warnings are problems of later steps.
///
/// To animate a style, call this in each frame with the time. A call that changes nothing costs nothing.
///
/// For sizes, give the vertex a `PNTS_ATTRIBUTE_POINT_SIZE` of a float type. Where there are none it is 1,
/// unless the field has a default of its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_stream_set_style(
    stream: *mut pnts_stream,
    style: *const pnts_style,
    options: *const pnts_style_options,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules for pointers.
    unsafe {
        report(error, || {
            let (stream, options) = (required(stream, "stream")?, style_options(options)?);
            stream.front().stream.set_style(style.as_ref().map(|style| &style.0), &options)
        })
    }
}
