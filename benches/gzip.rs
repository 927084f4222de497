//! Opens a gzipped tile and closes it, beside libdeflate, which only inflates it.
//!
//! Both sides check the CRC. libdeflate has its decoder and its output beforehand. We allocate
//! ours, parse the tile, and free it all.
//!
//! The tiles are those of `$PNTS_CORPUS/bench`, or else synthetic scans, each plain and with Draco.
#![allow(unsafe_code)]

#[path = "../tests/support/built.rs"]
#[allow(dead_code)]
mod built;
#[path = "../tests/support/handmade.rs"]
#[allow(dead_code)]
mod handmade;
mod support;

use std::ffi::{c_int, c_void};
use std::fs;
use std::hint::black_box;
use std::path::Path;
use std::ptr::null_mut;

use handmade::{HandmadeTile, gzip};
use pnts::{EncodeOptions, Form, Tile};
use support::{race, selected};

#[link(name = "deflate")]
unsafe extern "C" {
    safe fn libdeflate_alloc_decompressor() -> *mut c_void;
    fn libdeflate_free_decompressor(decoder: *mut c_void);
    fn libdeflate_gzip_decompress(
        decoder: *mut c_void,
        input: *const u8,
        input_size: usize,
        out: *mut u8,
        out_size: usize,
        written: *mut usize,
    ) -> c_int;
}

/// A decoder, and room for exactly what it is to inflate.
struct Libdeflate(*mut c_void, Vec<u8>);

impl Libdeflate {
    fn new(size: usize) -> Self {
        let decoder = libdeflate_alloc_decompressor();
        assert!(!decoder.is_null());
        Self(decoder, vec![0; size])
    }

    fn inflate(&mut self, gzip: &[u8]) {
        let Self(decoder, out) = self;
        let (input, to) = (gzip.as_ptr(), out.as_mut_ptr());
        // SAFETY: the decoder is live, and each pointer comes with the size of its slice.
        let status = unsafe {
            libdeflate_gzip_decompress(*decoder, input, gzip.len(), to, out.len(), null_mut())
        };
        assert_eq!(status, 0);
    }
}

impl Drop for Libdeflate {
    fn drop(&mut self) {
        // SAFETY: the decoder is live, and is not used again.
        unsafe { libdeflate_free_decompressor(self.0) }
    }
}

fn corpus(folder: &Path) -> Vec<(String, Vec<u8>)> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut tiles: Vec<_> = paths
        .filter(|path| path.extension() == Some("pnts".as_ref()))
        .map(|path| (path.file_stem().unwrap().display().to_string(), fs::read(path).unwrap()))
        .collect();
    tiles.sort();
    tiles
}

/// Rough hills, which are lighter towards their tops.
fn synthetic(points: usize) -> (String, Vec<u8>) {
    let mut rng = fastrand::Rng::with_seed(1);
    let positions = Vec::from_iter((0..points).map(|_| {
        let (x, y) = (rng.f32() * 200.0, rng.f32() * 200.0);
        [x, y, 10.0 * (x / 30.0).sin() * (y / 20.0).cos() + rng.f32()]
    }));
    let colors = positions.iter().map(|[.., z]| [90.0, 120.0, 70.0].map(|c| (c + 5.0 * z) as u8));
    let colors = Vec::from_iter(colors);
    let plain = built::cloud_with(&positions, |tile| tile.colors(&colors));
    let draco = encode(&plain, EncodeOptions::new(Form::PntsDraco).precision(0.004));
    (format!("hills-{}k", points / 1000), draco)
}

fn encode(tile: &[u8], options: EncodeOptions) -> Vec<u8> {
    Tile::parse(tile).unwrap().encode(&options).unwrap().into_bytes()
}

fn plain(draco: &[u8]) -> Vec<u8> {
    encode(draco, EncodeOptions::new(Form::Pnts))
}

/// Decoding Draco takes many times as long as inflating it, and has a benchmark of its own. So the
/// file is carried in a tile that does not look at it.
fn undecoded(draco: &[u8]) -> Vec<u8> {
    HandmadeTile::line(1).batch_table("{}", draco).build()
}

/// Gives our speed, where libdeflate's is 1.
fn compare(case: &str, tile: &[u8]) -> f64 {
    let (file, mut peer) = (gzip(tile), Libdeflate::new(tile.len()));
    let [ours, libdeflate] =
        race([&mut || drop(black_box(Tile::parse(black_box(&file)).unwrap())), &mut || {
            peer.inflate(&file)
        }]);
    let (size, speed) = (file.len() as f64 / tile.len() as f64, tile.len() as f64 / ours / 1e6);
    println!("{case:44}{size:6.2}{speed:8.0}{:14.2}", libdeflate / ours);
    libdeflate / ours
}

fn main() {
    let tiles = match std::env::var_os("PNTS_CORPUS") {
        Some(root) => corpus(&Path::new(&root).join("bench")),
        None => [2000, 50_000, 500_000].map(synthetic).into(),
    };
    println!("{:44}{:>6}{:>8}{:>14}", "tile", "size", "MB/s", "x libdeflate");
    for (form, make) in [("plain", plain as fn(&[u8]) -> Vec<u8>), ("draco", undecoded)] {
        let cases = tiles.iter().map(|(name, draco)| (format!("gzip, {form} {name}"), draco));
        let cases = cases.filter(|(case, _)| selected(case));
        let ratios = Vec::from_iter(cases.map(|(case, draco)| compare(&case, &make(draco))));
        if !ratios.is_empty() {
            let mean = ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64);
            println!("{:58}{mean:14.2}", format!("gzip, {form}, geometric mean"));
        }
    }
}
