//! What an update gives the host.

use std::ffi::{c_char, c_void};

use super::{pnts_mesh_id, pnts_task_id};
use crate::ffi::{pnts_status, pnts_warning};

/// An HTTP GET to start. Answer it with `pnts_stream_respond`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct pnts_request {
    /// What to call it in the answer.
    pub id: pnts_task_id,
    /// It may hold a token, so do not log it.
    pub url: *const c_char,
    /// The value of the Authorization header to send, or NULL for none.
    pub authorization: *const c_char,
    /// Written as zero.
    pub reserved: [u64; 3],
}

/// Points to upload. They are in the host's axes and unit, relative to a place among them.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct pnts_mesh {
    /// What draws call it.
    pub id: pnts_mesh_id,
    /// In the layout of the stream's options, aligned to 8 bytes. Bytes of no field are zero.
    pub vertices: *const c_void,
    /// The file that it came from, without credentials.
    pub name: *const c_char,
    /// The number of vertices. Never 0.
    pub count: u32,
    /// The bytes from one vertex to the next. There are `count * stride` bytes.
    pub stride: u32,
    /// The least x, y and z of the vertices that are finite.
    pub min: [f64; 3],
    /// The greatest.
    pub max: [f64; 3],
    /// What to read the mesh's `pnts_stream_open_tile` with, to get positions in the tileset's world.
    pub tile_transform: [f64; 16],
    /// Written as zero.
    pub reserved: [u64; 4],
}

/// A mesh to draw.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct pnts_mesh_draw {
    /// One that this step or an earlier one has added.
    pub mesh: pnts_mesh_id,
    /// Takes its vertices to the host's frame. It only moves them, and turns them if the anchor has
    /// moved across the Earth since they were decoded.
    pub matrix: [f64; 16],
    /// The distance between neighbouring points, in the host's unit, counting the meshes drawn with
    /// this one. It takes a quarter of a second to double or halve. 0 if it cannot be told.
    pub spacing: f64,
    /// Written as zero.
    pub reserved: [u64; 2],
}

/// Something to log. Each is listed once, and not in every frame.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct pnts_problem {
    /// The kind of failure, which is `PNTS_ERROR_IO` for one of HTTP. `PNTS_OK` for a warning.
    pub status: pnts_status,
    /// The kind of warning, or `PNTS_WARNING_NONE` for a failure.
    pub warning: pnts_warning,
    /// The cause and the file, with no control characters or credentials.
    pub message: *const c_char,
    /// The status of the reply that caused it, or 0.
    pub http_status: u32,
    /// Written as zero.
    pub reserved: [u32; 5],
}

/// The attribution may be in a panel that the user opens. Without this, keep it on screen.
pub const PNTS_ATTRIBUTION_COLLAPSIBLE: u32 = 1;

/// A credit that Cesium ion requires you to show.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct pnts_attribution {
    /// As the server sent it, so treat it as any HTML from the network.
    pub html: *const c_char,
    /// The same as one line of plain text, with an image as its `alt`, its `title` or `[image]`.
    pub text: *const c_char,
    /// `PNTS_ATTRIBUTION_COLLAPSIBLE`. Later releases may add more.
    pub flags: u32,
    /// Written as zero.
    pub reserved: [u32; 3],
}

/// Where a stream stands: one of the `PNTS_PHASE_` values.
pub type pnts_phase = u32;

/// The picture will change, even if the cameras do not.
pub const PNTS_PHASE_LOADING: pnts_phase = 0;
/// All that the cameras need, and the budgets allow, is drawn or has failed for good.
pub const PNTS_PHASE_FINAL: pnts_phase = 1;
/// All that is missing waits for a server that has been failing for several seconds. The stream
/// keeps trying for as long as it is updated.
pub const PNTS_PHASE_OUTAGE: pnts_phase = 2;
/// The location cannot be read, and never will be. A problem has said why.
pub const PNTS_PHASE_FAILED: pnts_phase = 3;

/// The stream has found its points, so the step's anchor, transform and bounds are set. Until then
/// it ignores the cameras.
pub const PNTS_STEP_PLACED: u32 = 1;
/// The data is taken to be Earth-centred.
pub const PNTS_STEP_EARTH_CENTERED: u32 = 2;
/// A camera's `max_points` holds back some detail.
pub const PNTS_STEP_LIMITED_BY_POINTS: u32 = 4;
/// The stream's `max_memory` holds back some detail.
pub const PNTS_STEP_LIMITED_BY_MEMORY: u32 = 8;

/// What the host is to do in this frame, and where the stream stands. The arrays, and all that they
/// point to, live until the stream's next update or until it is closed.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct pnts_step {
    /// To start, the most urgent first.
    pub requests: *const pnts_request,
    /// Requests that need no answer any more. To answer one all the same does no harm.
    pub cancels: *const pnts_task_id,
    /// To pass to `pnts_stream_work` on any thread, the most urgent first.
    pub jobs: *const pnts_task_id,
    /// To upload or copy before the next update.
    pub added: *const pnts_mesh,
    /// Meshes to release. Earlier steps added them.
    pub removed: *const pnts_mesh_id,
    /// The whole picture, for all the cameras. Coarse meshes come first.
    pub draws: *const pnts_mesh_draw,
    /// Those that are new.
    pub problems: *const pnts_problem,
    /// All of them, in every step.
    pub attributions: *const pnts_attribution,
    /// The length of `requests`.
    pub request_count: u32,
    /// The length of `cancels`.
    pub cancel_count: u32,
    /// The length of `jobs`.
    pub job_count: u32,
    /// The length of `added`.
    pub added_count: u32,
    /// The length of `removed`.
    pub removed_count: u32,
    /// The length of `draws`.
    pub draw_count: u32,
    /// The length of `problems`.
    pub problem_count: u32,
    /// The length of `attributions`.
    pub attribution_count: u32,
    /// Whether to wait for more.
    pub phase: pnts_phase,
    /// Any of the `PNTS_STEP_` flags. Later releases may add more.
    pub flags: u32,
    /// The files that the picture still waits for, as far as they are known.
    pub pending_count: u32,
    /// The files in view that have failed for good.
    pub failed_count: u32,
    /// The share of the picture's files that have come, from 0 to 1. It can fall as more are found,
    /// and while meshes wait for a new style.
    pub progress: f64,
    /// The points of all `draws`.
    pub points: u64,
    /// The bytes that count towards `max_memory`.
    pub memory: u64,
    /// The origin of the host's frame, in the tileset's world.
    pub anchor: [f64; 3],
    /// Takes the tileset's world to the host's frame.
    pub transform: [f64; 16],
    /// A box in the host's frame to aim a camera at: its least x, y and z. It is around the coarsest
    /// points, or around the tileset's volumes if the anchor was set before those had loaded.
    pub min: [f64; 3],
    /// The greatest.
    pub max: [f64; 3],
    /// Written as zero.
    pub reserved: [u64; 8],
}
