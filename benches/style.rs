//! Applies a style, reads the result and closes it, beside a C loop written for that one style.
//!
//! The styles are the samples beside `$PNTS_CORPUS`, and the loops are in `support/style_loops.c`.
#![allow(unsafe_code)]

#[allow(dead_code)]
#[path = "../tests/support/corpus.rs"]
mod corpus;
mod support;
#[path = "../tests/support/tools.rs"]
mod tools;

use std::ffi::{CString, c_void};
use std::fs;
use std::path::{Path, PathBuf};
use std::ptr::{null, null_mut};

use pnts::ffi::property::pnts_point_property;
use pnts::ffi::*;
use serde_json::{Value, json};
use support::{race, selected};
use tools::Run;

/// It matches strings, which no one would do in a loop over points.
const NOT_NUMERIC: &str = "batched-draco-exec";

/// The `input` of the loops.
#[repr(C)]
struct Input {
    reads: [*const c_void; 4],
    tile: *const pnts_tile,
    columns: [*mut f64; 3],
    shown: *mut u8,
    origin: [f64; 3],
    transform: [f64; 16],
    time: f64,
    points: u32,
}

type Loop = unsafe extern "C" fn(*const Input, *mut u32, *mut [u8; 4], *mut f32) -> usize;

/// Compiles the loops for this processor.
fn compile() -> PathBuf {
    let library = tools::scratch("style-loops").join("loops.so");
    tools::compiler("gnu11", None)
        .args(["-O3", "-march=native", "-Wno-unused-parameter", "-shared"])
        // These change no value. Without them GCC vectorises no loop that clamps or takes a root.
        .args(["-fno-trapping-math", "-fno-math-errno"])
        .args(["benches/support/style_loops.c", "-lm", "-o"])
        .arg(&library)
        .succeeds();
    library
}

#[cfg(unix)]
fn find(library: &Path, style: &str) -> Loop {
    let path = CString::new(library.as_os_str().as_encoded_bytes()).unwrap();
    let name = CString::new(style.replace('-', "_")).unwrap();
    // SAFETY: both strings end in a NUL. The library exports only loops, and is never unloaded.
    unsafe {
        let handle = libc::dlopen(path.as_ptr(), libc::RTLD_NOW);
        assert!(!handle.is_null(), "{} does not load", library.display());
        let function = libc::dlsym(handle, name.as_ptr());
        std::mem::transmute::<*mut c_void, Option<Loop>>(function).expect("a loop for each style")
    }
}

#[cfg(not(unix))]
fn find(_: &Path, _: &str) -> Loop {
    panic!("the loops load only on Unix")
}

struct Case {
    name: String,
    json: Vec<u8>,
    tile: PathBuf,
    time: f64,
    transform: Option<[f64; 16]>,
}

fn cases() -> Vec<Case> {
    let case = |path: PathBuf, setting: Value| Case {
        name: path.file_stem().unwrap().display().to_string(),
        json: fs::read(&path).unwrap(),
        tile: corpus::required().join(setting["tile"].as_str().unwrap()),
        time: setting["time"].as_f64().unwrap_or(0.0),
        transform: serde_json::from_value(setting["transform"].clone()).unwrap(),
    };
    let bench = corpus::files(&corpus::samples("styles/bench")).into_iter();
    let bench = bench.map(|path| (path, json!({"tile": "bench/kd-50k-autzen.pnts"})));
    (bench.chain(corpus::cases(&corpus::samples("styles/styles"))))
        .map(|(path, setting)| case(path, setting))
        .filter(|case| case.name != NOT_NUMERIC && selected(&case.name))
        .collect()
}

/// What a style gives for the points that it shows. An output that it lacks is empty.
#[derive(Clone)]
struct Output {
    shown: usize,
    indices: Vec<u32>,
    colors: Vec<[u8; 4]>,
    sizes: Vec<f32>,
}

impl Output {
    fn new(style: &[u8], points: usize) -> Self {
        let style: Value = serde_json::from_slice(style).unwrap();
        let room = |key: &str| if style[key].is_null() { 0 } else { points };
        Self {
            shown: 0,
            indices: vec![0; room("show")],
            colors: vec![[0; 4]; room("color")],
            sizes: vec![0.0; room("pointSize")],
        }
    }

    /// The loops round in their own order, and read positions as floats.
    fn assert_agrees(&self, peer: &Self, name: &str) {
        assert_eq!(self.shown, peer.shown, "{name}: the points shown");
        for point in 0..self.shown {
            assert_eq!(self.indices.get(point), peer.indices.get(point), "{name}: index {point}");
            if let Some((a, b)) = self.colors.get(point).zip(peer.colors.get(point)) {
                let is_close = a.iter().zip(b).all(|(a, b)| a.abs_diff(*b) <= 1);
                assert!(is_close, "{name}: colour {point} is {a:?}, and {b:?} in C");
            }
            if let Some((a, b)) = self.sizes.get(point).zip(peer.sizes.get(point)) {
                assert!((a - b).abs() < 1e-4, "{name}: size {point} is {a}, and {b} in C");
            }
        }
    }
}

fn buffer<T>(values: &mut [T]) -> Option<pnts_buffer> {
    let (data, size) = (values.as_mut_ptr().cast(), size_of_val(values));
    (size > 0).then(|| pnts_buffer { data, size, ..Default::default() })
}

/// # Safety
/// The style and the tile are open.
unsafe fn apply_read_close(
    style: *const pnts_style,
    tile: *const pnts_tile,
    case: &Case,
    out: &mut Output,
) {
    let transform = case.transform.as_ref().map_or(null(), |matrix| matrix.as_ptr());
    let options = pnts_style_options { time: case.time, ..Default::default() };
    let mut styled = null_mut();
    // SAFETY: the caller's promise, and each buffer is as large as it says.
    unsafe {
        let mut status =
            pnts_style_apply(style, tile, transform, &options, &mut styled, null_mut());
        let count = pnts_point_count(styled);
        if let Some(indices) = buffer(&mut out.indices) {
            status |= pnts_get_source_indices(styled, 0, count, &indices, null_mut());
        }
        if let Some(colors) = buffer(&mut out.colors) {
            status |= pnts_get_colors(styled, 0, count, &colors, null_mut());
        }
        if let Some(sizes) = buffer(&mut out.sizes) {
            status |= pnts_get_point_sizes(styled, 0, count, &sizes, null_mut());
        }
        pnts_close(styled);
        assert_eq!(status, PNTS_OK, "{}", case.name);
        out.shown = count as usize;
    }
}

/// Checks that the two agree, and then times them.
fn compare(case: &Case, peer: Loop) {
    let Case { name, json, .. } = case;
    let file = fs::read(&case.tile).unwrap();
    let (mut tile, mut style, mut origin) = (null_mut(), null_mut(), [0.0; 3]);
    // SAFETY: every pointer is NULL or to a live value of the size that the header asks for.
    let points = unsafe {
        let status = pnts_open(file.as_ptr().cast(), file.len(), null(), &mut tile, null_mut())
            | pnts_style_open(json.as_ptr().cast(), json.len(), &mut style, null_mut());
        assert_eq!(status, PNTS_OK, "{name}");
        pnts_origin(tile, origin.as_mut_ptr());
        pnts_point_count(tile) as usize
    };
    let (mut columns, mut shown) = ([(); 3].map(|()| vec![0.0; 3 * points]), vec![0; points]);
    let input = Input {
        reads: [
            pnts_get_positions as _,
            pnts_get_normals as _,
            pnts_get_colors as _,
            pnts_point_property as _,
        ],
        tile,
        columns: columns.each_mut().map(|column| column.as_mut_ptr()),
        shown: shown.as_mut_ptr(),
        origin,
        transform: case.transform.unwrap_or(glam::DMat4::IDENTITY.to_cols_array()),
        time: case.time,
        points: points as u32,
    };
    // SAFETY: the style and the tile are open.
    let run_ours = |out: &mut Output| unsafe { apply_read_close(style, tile, case, out) };
    // SAFETY: a loop writes only the outputs of its style, which have room for every point.
    let run_peer = |Output { shown, indices, colors, sizes }: &mut Output| unsafe {
        *shown = peer(&input, indices.as_mut_ptr(), colors.as_mut_ptr(), sizes.as_mut_ptr());
    };

    let mut ours = Output::new(json, points);
    let mut theirs = ours.clone();
    run_ours(&mut ours);
    run_peer(&mut theirs);
    ours.assert_agrees(&theirs, name);

    let times = race([&mut || run_ours(&mut ours), &mut || run_peer(&mut theirs)]);
    let [ours, theirs] = times.map(|seconds| seconds * 1e9 / points as f64);
    println!("{name:28}{points:8}{ours:12.2}{theirs:12.2}{:10.2}", ours / theirs);
    // SAFETY: neither is used again.
    unsafe {
        pnts_style_close(style);
        pnts_close(tile);
    }
}

fn main() {
    if std::env::var_os("PNTS_CORPUS").is_none() {
        return eprintln!("the benchmark of styles needs PNTS_CORPUS");
    }
    let cases = cases();
    if cases.is_empty() {
        return;
    }
    let library = compile();
    println!("{:28}{:>8}{:>12}{:>12}{:>10}", "style", "points", "ns a point", "ns in C", "x C");
    for case in &cases {
        compare(case, find(&library, &case.name));
    }
}
