//! Any bytes as the reply to every request of a stream: a tileset, a tile, or an endpoint of ion.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    pnts_fuzz::exercise::stream(bytes);
});
