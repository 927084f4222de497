//! Any bytes as tileset JSON, and as a subtree. Each is then streamed for a few frames and walked.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    pnts_fuzz::exercise::tileset::tileset(bytes);
    pnts_fuzz::exercise::tileset::subtree(bytes);
});
