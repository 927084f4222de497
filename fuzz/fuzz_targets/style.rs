//! Any bytes as a style or as one expression, whose results must agree with `meta`'s.
#![no_main]

use std::sync::LazyLock;

use pnts::ffi::PNTS_OK;
use pnts_fuzz::exercise::{self, OPTIONS, Tile};
use pnts_fuzz::styles;

static FILES: LazyLock<[Vec<u8>; 3]> = LazyLock::new(|| styles::tiles(styles::POINTS));

thread_local! {
    static TILES: [Tile<'static>; 3] = FILES.each_ref().map(|file| Tile::open(file, &OPTIONS).unwrap());
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    TILES.with(|tiles| {
        if exercise::style(bytes, tiles) != PNTS_OK {
            exercise::expression(bytes, tiles);
        }
    });
});
