//! Streams a location whose every file has the same bytes, for a few frames, and picks.

use std::ptr::{null, null_mut};

use pnts::ffi::stream::*;
use pnts::ffi::tileset::pnts_camera;
use pnts::ffi::*;

use super::{expect, string};

const MAX_MEMORY: u64 = 16 << 20;
const FRAMES: u32 = 12;

/// # Safety
/// `items` points to `count` items, which live for `'a`.
unsafe fn list<'a, T>(items: *const T, count: u32) -> &'a [T] {
    // SAFETY: the caller's promise.
    unsafe { std::slice::from_raw_parts(items, count as usize) }
}

/// Gives the points that are drawn in the end.
pub fn stream(bytes: &[u8]) -> u64 {
    let options =
        pnts_stream_options { max_memory: MAX_MEMORY, max_requests: 2, ..Default::default() };
    let reply = pnts_reply {
        data: bytes.as_ptr().cast(),
        size: bytes.len(),
        status: 200,
        ..Default::default()
    };
    let (mut stream, mut step) = (null_mut(), pnts_step::default());
    // SAFETY: each pointer is to a live local, or is the stream's and is read before its next update.
    unsafe {
        expect(&[PNTS_OK], |error| {
            pnts_stream_open(c"http://host.test/a".as_ptr(), &options, &mut stream, error)
        });
        let mut camera = pnts_camera {
            direction: [0.0, 0.0, -1.0],
            up: [0.0, 1.0, 0.0],
            vertical_fov: 1.5,
            viewport_width: 100,
            viewport_height: 100,
            ..Default::default()
        };
        for frame in 0..FRAMES {
            camera.position[2] = (1.0 + step.max[2]).min(1e30);
            expect(&[PNTS_OK], |error| {
                pnts_stream_update(stream, &camera, 1, frame.into(), &mut step, error)
            });
            assert!(step.memory <= MAX_MEMORY);
            assert!(
                [step.anchor, step.min, step.max].as_flattened().iter().all(|it| it.is_finite())
            );
            for problem in list(step.problems, step.problem_count) {
                let message = string(problem.message);
                assert!(
                    problem.status != PNTS_ERROR_INTERNAL && !message.contains(char::is_control),
                    "{message}"
                );
            }
            for draw in list(step.draws, step.draw_count) {
                assert!(draw.matrix.iter().chain([&draw.spacing]).all(|it| it.is_finite()));
            }
            for request in list(step.requests, step.request_count) {
                expect(&[PNTS_OK], |error| pnts_stream_respond(stream, request.id, &reply, error));
            }
            for &job in list(step.jobs, step.job_count) {
                expect(&[PNTS_OK], |error| pnts_stream_work(stream, job, error));
            }
        }
        let ray = pnts_ray {
            origin: camera.position,
            direction: camera.direction,
            radius: 1e3,
            ..Default::default()
        };
        let mut hit = pnts_stream_hit::default();
        expect(&[PNTS_OK, PNTS_ERROR_NOT_FOUND], |error| {
            pnts_stream_pick(stream, &ray, &mut hit, error)
        });
        expect(&[PNTS_OK], |error| {
            pnts_stream_update(stream, null(), 0, FRAMES.into(), &mut pnts_step::default(), error)
        });
        pnts_stream_close(stream);
    }
    step.points
}
