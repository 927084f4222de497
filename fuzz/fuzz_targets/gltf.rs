//! A GLB whose lengths are mended, so that a change to its JSON reaches the reader behind them.
#![no_main]

use pnts_fuzz::exercise::{self, OPTIONS};
use pnts_fuzz::gltf::glb;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let rest = bytes.get(20..).filter(|_| bytes.starts_with(b"glTF")).unwrap_or(bytes);
    // The binary chunk's length comes before its type.
    let (json, binary) = match rest.windows(4).position(|kind| kind == b"BIN\0") {
        Some(kind) => (&rest[..kind.saturating_sub(4)], &rest[kind + 4..]),
        None => (rest, &[][..]),
    };
    exercise::tile(&glb(json, binary), &OPTIONS);
});
