//! The stream's C API in safe calls. It adds no lock, so that races are the library's own.
#![allow(unsafe_code)]

use std::ffi::{CStr, CString, c_char};
use std::{ptr, slice};

use pnts::ffi::stream::*;
use pnts::ffi::tileset::pnts_camera;
use pnts::ffi::*;

use crate::client::Reply;
use crate::trees::translation;

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub flags: u32,
    pub max_memory: u64,
    pub max_tree_memory: u64,
    pub authorization: Option<&'static CStr>,
}

#[derive(Clone, Debug)]
pub enum Task {
    Request { id: pnts_task_id, url: String, authorization: Option<String> },
    Job(pnts_task_id),
}

pub struct Mesh {
    pub name: String,
    pub vertices: Vec<u8>,
}

#[derive(Debug)]
pub struct Problem {
    pub status: pnts_status,
    pub http_status: u32,
    pub message: String,
}

/// A copy of a step, which outlives the next update.
#[derive(Default)]
pub struct Step {
    /// Only its numbers may be used.
    pub state: pnts_step,
    pub tasks: Vec<Task>,
    pub cancels: Vec<pnts_task_id>,
    pub added: Vec<(pnts_mesh_id, Mesh)>,
    pub removed: Vec<pnts_mesh_id>,
    pub draws: Vec<pnts_mesh_draw>,
    pub problems: Vec<Problem>,
    pub attributions: Vec<(String, u32)>,
}

pub struct Stream(*mut pnts_stream);

// SAFETY: the header lets any thread make any call.
unsafe impl Send for Stream {}
// SAFETY: as above. The tests update a stream on one thread only, so a step lasts while it is copied.
unsafe impl Sync for Stream {}

impl Stream {
    pub fn open(location: &str, options: &Options) -> Self {
        let (location, mut stream) = (CString::new(location).unwrap(), ptr::null_mut());
        let options = pnts_stream_options {
            flags: options.flags,
            max_memory: options.max_memory,
            max_tree_memory: options.max_tree_memory,
            authorization: options.authorization.map_or(ptr::null(), CStr::as_ptr),
            ..Default::default()
        };
        // SAFETY: all the pointers are live.
        call(|error| unsafe { pnts_stream_open(location.as_ptr(), &options, &mut stream, error) });
        Self(stream)
    }

    pub fn set_anchor(&self, anchor: [f64; 3]) {
        // SAFETY: all the pointers are live.
        call(|error| unsafe { pnts_stream_set_anchor(self.0, anchor.as_ptr(), error) });
    }

    pub fn update(&self, cameras: &[pnts_camera], seconds: f64) -> Step {
        let (mut step, count) = (pnts_step::default(), cameras.len() as u32);
        // SAFETY: all the pointers are live, and the step's last until the next update.
        unsafe {
            call(|e| pnts_stream_update(self.0, cameras.as_ptr(), count, seconds, &mut step, e));
            copy(step)
        }
    }

    pub fn respond(&self, request: pnts_task_id, reply: &Reply) {
        let location = reply.location.as_deref().map(|url| CString::new(url).unwrap());
        let reply = pnts_reply {
            data: reply.body.as_ptr().cast(),
            size: reply.body.len(),
            url: location.as_deref().map_or(ptr::null(), CStr::as_ptr),
            retry_after: reply.retry_after,
            status: reply.status,
            ..Default::default()
        };
        // SAFETY: all the pointers are live.
        call(|error| unsafe { pnts_stream_respond(self.0, request, &reply, error) });
    }

    pub fn work(&self, job: pnts_task_id) {
        // SAFETY: all the pointers are live.
        call(|error| unsafe { pnts_stream_work(self.0, job, error) });
    }

    pub fn set_style(&self, json: Option<&str>) {
        let mut style = ptr::null_mut();
        // SAFETY: all the pointers are live, and the style is not used after it is closed.
        unsafe {
            if let Some(json) = json {
                call(|error| pnts_style_open(json.as_ptr().cast(), json.len(), &mut style, error));
            }
            call(|error| pnts_stream_set_style(self.0, style, ptr::null(), error));
            pnts_style_close(style);
        }
    }

    pub fn pick(&self, ray: &pnts_ray) -> Option<pnts_stream_hit> {
        let mut hit = pnts_stream_hit::default();
        // SAFETY: all the pointers are live.
        finds(|error| unsafe { pnts_stream_pick(self.0, ray, &mut hit, error) }).then_some(hit)
    }

    pub fn tile(&self, mesh: pnts_mesh_id) -> Option<Tile> {
        let mut tile = ptr::null_mut();
        // SAFETY: all the pointers are live.
        let is_found =
            finds(|error| unsafe { pnts_stream_open_tile(self.0, mesh, &mut tile, error) });
        is_found.then(|| Tile(tile))
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        // SAFETY: nothing else has the handle.
        unsafe { pnts_stream_close(self.0) }
    }
}

pub struct Tile(*mut pnts_tile);

impl Tile {
    /// The box around its points in its own frame, which takes a read of them all.
    pub fn bounds(&self) -> [[f64; 3]; 2] {
        let (identity, mut min, mut max) = (translation(0.0, 0.0, 0.0), [0.0; 3], [0.0; 3]);
        // SAFETY: all the pointers are live.
        call(|error| unsafe {
            pnts_get_bounds(self.0, identity.as_ptr(), min.as_mut_ptr(), max.as_mut_ptr(), error)
        });
        [min, max]
    }
}

impl Drop for Tile {
    fn drop(&mut self) {
        // SAFETY: nothing else has the handle.
        unsafe { pnts_close(self.0) }
    }
}

/// Makes a call that may find nothing, but must not fail otherwise.
#[track_caller]
fn finds(function: impl FnOnce(&mut pnts_error) -> pnts_status) -> bool {
    let mut error = pnts_error { status: PNTS_OK, message: [0; _] };
    let status = function(&mut error);
    // SAFETY: the message ends in a NUL.
    let message = unsafe { text(error.message.as_ptr()) };
    assert!([PNTS_OK, PNTS_ERROR_NOT_FOUND].contains(&status), "{message}");
    status == PNTS_OK
}

#[track_caller]
fn call(function: impl FnOnce(&mut pnts_error) -> pnts_status) {
    assert!(finds(function));
}

/// # Safety
/// `text` ends in a NUL.
unsafe fn text(text: *const c_char) -> String {
    // SAFETY: the caller's promise.
    unsafe { CStr::from_ptr(text) }.to_str().unwrap().to_owned()
}

/// # Safety
/// `items` has `count` elements.
unsafe fn each<T, U>(items: *const T, count: u32, copy: impl Fn(&T) -> U) -> Vec<U> {
    // SAFETY: the caller's promise.
    (0..count as usize).map(|index| copy(unsafe { &*items.add(index) })).collect()
}

/// # Safety
/// No update has run since the one that wrote `step`.
unsafe fn copy(step: pnts_step) -> Step {
    // SAFETY: the caller's promise, and the header's.
    unsafe {
        let requests = each(step.requests, step.request_count, |it| Task::Request {
            id: it.id,
            url: text(it.url),
            authorization: (!it.authorization.is_null()).then(|| text(it.authorization)),
        });
        Step {
            state: step,
            tasks: [requests, each(step.jobs, step.job_count, |&id| Task::Job(id))].concat(),
            cancels: each(step.cancels, step.cancel_count, |&id| id),
            added: each(step.added, step.added_count, |it| {
                let size = it.count as usize * it.stride as usize;
                let vertices = slice::from_raw_parts(it.vertices.cast(), size).to_vec();
                (it.id, Mesh { name: text(it.name), vertices })
            }),
            removed: each(step.removed, step.removed_count, |&id| id),
            draws: each(step.draws, step.draw_count, |&draw| draw),
            problems: each(step.problems, step.problem_count, |it| Problem {
                status: it.status,
                http_status: it.http_status,
                message: text(it.message),
            }),
            attributions: each(step.attributions, step.attribution_count, |it| {
                (text(it.html), it.flags)
            }),
        }
    }
}
