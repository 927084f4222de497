//! A stream beside the calls that it is made of, through the C API, and two workers beside one.
#![allow(unsafe_code, clippy::undocumented_unsafe_blocks)] // Every pointer is to a live local.

#[path = "../tests/support/built.rs"]
#[allow(dead_code)]
mod built;
mod support;
#[path = "../tests/tileset/trees.rs"]
mod trees;

use std::path::Path;
use std::ptr::{null, null_mut};
use std::sync::{Mutex, mpsc};
use std::time::{Duration, Instant};

use pnts::ffi::stream::*;
use pnts::ffi::tileset::*;
use pnts::ffi::*;
use pnts::stream::{Phase, Reply, Stream};
use serde_json::json;
use support::{race, race_timed, selected};
use trees::{above, document, leaf, quadtree, with};

const URL: &std::ffi::CStr = c"http://host.test/r.json";
const NO_ERROR: *mut pnts_error = null_mut();

fn main() {
    println!("{:<32}{:>12}{:>12}{:>8}", "stream", "stream us", "peer us", "times");
    for refine in ["ADD", "REPLACE"] {
        for (name, flags) in [("", 0), (", stated errors", PNTS_STREAM_TRUST_GEOMETRIC_ERRORS)] {
            print_if_selected(&format!("update {refine}{name}"), || update(refine, flags));
        }
    }
    let mut random = fastrand::Rng::with_seed(1);
    let plain = |count: usize, random: &mut fastrand::Rng| {
        let points = Vec::from_iter((0..count).map(|_| [random.f32(), random.f32(), 0.0]));
        built::cloud_with(&points, |tile| tile.colors(&vec![[9u8; 3]; count]))
    };
    for count in [2000, 50_000, 1_000_000] {
        print_if_selected(&format!("vertices plain {count}"), || {
            vertices(&plain(count, &mut random))
        });
    }
    let Some(corpus) = std::env::var_os("PNTS_CORPUS") else {
        return println!("Draco and workers: skipped, because PNTS_CORPUS is not set");
    };
    let draco = std::fs::read(Path::new(&corpus).join("bench/kd-50k-autzen.pnts")).unwrap();
    print_if_selected("vertices Draco 50000", || vertices(&draco));
    print_if_selected("one worker, beside two", || {
        race_timed([&mut || load(&draco, 1), &mut || load(&draco, 2)])
    });
}

fn print_if_selected(name: &str, times: impl FnOnce() -> [f64; 2]) {
    if selected(&format!("stream {name}")) {
        let [ours, peer] = times();
        println!("{name:<32}{:>12.1}{:>12.1}{:>8.2}", ours * 1e6, peer * 1e6, ours / peer);
    }
}

/// A stream whose frame is the world, and which has been given its tileset.
struct Handle(*mut pnts_stream);

impl Handle {
    fn new(json: &str, flags: u32) -> Self {
        let mut stream = Self(null_mut());
        let options = pnts_stream_options { flags, max_upload: u64::MAX, ..Default::default() };
        unsafe { pnts_stream_open(URL.as_ptr(), &options, &mut stream.0, NO_ERROR) };
        unsafe { pnts_stream_set_anchor(stream.0, [0.0; 3].as_ptr(), NO_ERROR) };
        stream.respond(&stream.update(&camera(16.0)), json.as_bytes());
        stream.update(&camera(16.0));
        stream
    }

    fn update(&self, camera: &pnts_camera) -> pnts_step {
        let mut step = pnts_step::default();
        assert_eq!(
            unsafe { pnts_stream_update(self.0, camera, 1, 0.0, &mut step, NO_ERROR) },
            PNTS_OK
        );
        step
    }

    fn respond(&self, step: &pnts_step, body: &[u8]) {
        let reply = reply(body);
        for index in 0..step.request_count as usize {
            unsafe {
                pnts_stream_respond(self.0, (*step.requests.add(index)).id, &reply, NO_ERROR)
            };
        }
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        unsafe { pnts_stream_close(self.0) };
    }
}

fn reply(body: &[u8]) -> pnts_reply {
    pnts_reply { data: body.as_ptr().cast(), size: body.len(), status: 200, ..Default::default() }
}

fn camera(max_screen_error: f64) -> pnts_camera {
    pnts_camera {
        position: [-300.0, -300.0, 150.0],
        direction: [1.0, 1.0, -1.0],
        up: [0.0, 0.0, 1.0],
        vertical_fov: 1.5,
        viewport_width: 1000,
        viewport_height: 1000,
        max_screen_error,
        flags: PNTS_CAMERA_PRELOAD_SIBLINGS,
        ..Default::default()
    }
}

/// A steady update beside a selection of the same 1,000 tiles.
fn update(refine: &str, flags: u32) -> [f64; 2] {
    let json = document(quadtree(8, refine)).to_string();
    let (mut tileset, mut selector, mut selection) =
        (null_mut(), null_mut(), pnts_selection::default());
    unsafe {
        pnts_tileset_open(
            json.as_ptr().cast(),
            json.len(),
            URL.as_ptr(),
            null(),
            &mut tileset,
            NO_ERROR,
        );
        pnts_selector_open(tileset, &mut selector, NO_ERROR);
        let mut content = pnts_tileset_next_content(tileset, 0);
        while pnts_tileset_set_state(tileset, content, PNTS_STATE_READY, 100, NO_ERROR) == PNTS_OK {
            content = pnts_tileset_next_content(tileset, content);
        }
    }
    let mut select = |camera: &pnts_camera| {
        unsafe { pnts_select(selector, camera, null(), &mut selection, NO_ERROR) };
        selection.draw_count
    };
    let cameras = (0..).map(|step| camera(16.0 * 0.99f64.powi(step)));
    let camera = { cameras }.find(|camera| select(camera) >= 1000).unwrap();

    // Its points are so dense that the geometric errors decide in any case.
    let dense = built::cloud(&[[0.0, 0.0, 0.0], [1e-3, 1e-3, 0.0]]);
    let stream = Handle::new(&json, flags);
    while let step @ pnts_step { phase: PNTS_PHASE_LOADING, .. } = stream.update(&camera) {
        stream.respond(&step, &dense);
    }
    assert_eq!(stream.update(&camera).draw_count, select(&camera));
    let times = race([&mut || _ = stream.update(&camera), &mut || _ = select(&camera)]);
    unsafe { (pnts_selector_close(selector), pnts_tileset_close(tileset)) };
    times
}

/// Answering a request, beside `pnts_open` and `pnts_get_vertices` into a buffer that exists.
fn vertices(bytes: &[u8]) -> [f64; 2] {
    let tile = with(leaf("a"), json!({ "boundingVolume": trees::cube([0.0; 3], 999.0) }));
    let keys = json!({ "refine": "ADD", "geometricError": 1e9, "children": [tile] });
    let json = document(with(tile, keys)).to_string();
    // The second tile of a stream, which can use the buffer of the first.
    let mut ours = || {
        let stream = Handle::new(&json, 0);
        stream.respond(&stream.update(&camera(16.0)), bytes);
        let step = stream.update(&camera(16.0));
        assert_eq!(step.request_count, 1);
        let (id, reply) = (unsafe { (*step.requests).id }, reply(bytes));
        stream.update(&camera(16.0));
        let start = Instant::now();
        unsafe { pnts_stream_respond(stream.0, id, &reply, NO_ERROR) };
        let time = start.elapsed();
        assert_eq!(stream.update(&camera(16.0)).added_count, 1);
        time
    };
    let field =
        |attribute, r#type, offset| pnts_field { attribute, r#type, offset, ..Default::default() };
    let fields = [
        field(PNTS_ATTRIBUTE_POSITION, PNTS_TYPE_F32, 0),
        field(PNTS_ATTRIBUTE_COLOR, PNTS_TYPE_U8, 12),
    ];
    let (transform, mut out) = (trees::translation(1.0, 2.0, 3.0), vec![0u8; 16_000_000]);
    let mut peer = || unsafe {
        let (mut tile, start) = (null_mut(), Instant::now());
        pnts_open(bytes.as_ptr().cast(), bytes.len(), null(), &mut tile, NO_ERROR);
        let (count, data) = (pnts_point_count(tile), out.as_mut_ptr().cast());
        let status = pnts_get_vertices(
            tile,
            0,
            count,
            transform.as_ptr(),
            fields.as_ptr(),
            2,
            data,
            out.len(),
            16,
            NO_ERROR,
        );
        let time = start.elapsed();
        pnts_close(tile);
        assert_eq!(status, PNTS_OK);
        time
    };
    race_timed([&mut ours, &mut peer])
}

/// The time to the final picture of 341 tiles, for a host that updates every 4 ms.
fn load(tile: &[u8], workers: usize) -> Duration {
    let json = document(quadtree(5, "ADD")).to_string();
    let (mut stream, start) = (Stream::open(URL.to_str().unwrap()).unwrap(), Instant::now());
    stream.set_anchor([0.0; 3]).unwrap();
    let (worker, mut camera) = (stream.worker(), above(0.0, 0.0, 700.0));
    camera.full_detail = true;
    let (sender, receiver) = mpsc::channel::<pnts::stream::Request>();
    let receiver = Mutex::new(receiver);
    std::thread::scope(|scope| {
        for _ in 0..workers {
            scope.spawn(|| {
                for request in std::iter::from_fn(|| receiver.lock().unwrap().recv().ok()) {
                    let body =
                        if request.url().ends_with(".json") { json.as_bytes() } else { tile };
                    worker.respond(request.id, &Reply::new(200, body)).unwrap();
                }
            });
        }
        loop {
            let step = stream.update(&[camera], start.elapsed().as_secs_f64()).unwrap();
            step.requests.iter().for_each(|request| sender.send(request.clone()).unwrap());
            if step.phase != Phase::Loading {
                assert_eq!(step.draws.len(), 341);
                drop(sender);
                return start.elapsed();
            }
            std::thread::sleep(Duration::from_millis(4));
        }
    })
}
