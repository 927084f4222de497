//! The calls of the host's workers.

use std::ffi::{c_char, c_void};

use super::{pnts_stream, pnts_task_id};
use crate::Result;
use crate::base::error;
use crate::ffi::boundary::{array, check_flags, check_reserved, report, required, text};
use crate::ffi::{pnts_error, pnts_status};
use crate::stream::{Reply, TaskId};

/// Another try would fail in the same way, as for a bad certificate.
pub const PNTS_REPLY_NO_RETRY: u32 = 1;

/// What became of a request.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct pnts_reply {
    /// The body, gzipped or not.
    pub data: *const c_void,
    /// Its length in bytes.
    pub size: usize,
    /// The URL that answered, if you followed redirects. If you leave a redirect to the stream, its
    /// Location header. Otherwise NULL.
    pub url: *const c_char,
    /// If `status` is 0, your HTTP client's reason, for the problem's message. It may be NULL.
    pub reason: *const c_char,
    /// The seconds of a Retry-After header, or 0.
    pub retry_after: f64,
    /// The HTTP status, or 0 if no whole reply came.
    pub status: u32,
    /// `PNTS_REPLY_NO_RETRY`, or 0.
    pub flags: u32,
    /// Zero.
    pub reserved: [u32; 6],
}

/// Answers a request, and decodes the reply on this thread. It keeps nothing of `reply`.
///
/// It fails only for a bad argument: a fault in the reply is a problem of a later step. A reply that
/// comes twice, late or after a cancel is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_stream_respond(
    stream: *mut pnts_stream,
    request: pnts_task_id,
    reply: *const pnts_reply,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules for pointers.
    unsafe {
        report(error, || {
            let (stream, given) = (required(stream, "stream")?, required(reply, "reply")?);
            check_flags(given.flags, PNTS_REPLY_NO_RETRY, "reply")?;
            check_reserved(&given.reserved, "reply")?;
            let status = u16::try_from(given.status)
                .map_err(|_| error!(InvalidArgument, "{} is no HTTP status", given.status))?;
            let mut reply = Reply::new(status, array(given.data.cast(), given.size, "data")?)
                .retry_after(given.retry_after)
                .no_retry(given.flags & PNTS_REPLY_NO_RETRY != 0);
            if !given.url.is_null() {
                reply = reply.url(text(given.url, "url")?);
            }
            // The system's words may be in any encoding, and are not worth a failure.
            if let Ok(reason) = text(given.reason, "reason") {
                reply = reply.reason(reason);
            }
            stream.worker.respond(task(request)?, &reply)
        })
    }
}

/// Does a job on this thread: it reads a local file or a data URI, or makes vertices. Like
/// `pnts_stream_respond`, it fails only for a bad argument.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_stream_work(
    stream: *mut pnts_stream,
    job: pnts_task_id,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules for pointers.
    unsafe { report(error, || required(stream, "stream")?.worker.work(task(job)?)) }
}

fn task(id: pnts_task_id) -> Result<TaskId> {
    TaskId::from_bits(id).ok_or_else(|| error!(InvalidArgument, "the task's id is 0"))
}
