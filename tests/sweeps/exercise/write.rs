//! Encoding what has opened, however damaged its file was.

use std::{ptr, slice};

use pnts::ffi::write::*;
use pnts::ffi::*;

use super::{OPTIONS, Tile, call, string};

/// Each form, without and with a precision.
pub const ENCODINGS: usize = 8;

impl Tile<'_> {
    /// Encodes the tile in one of the ways, and hands the file to `check`.
    pub fn encode(&self, way: usize, check: impl FnOnce(&[u8])) -> pnts_status {
        let (form, precision) = (way as u32 % 4, [0.0, 0.01][way / 4]);
        let options = pnts_encode_options { form, precision, ..Default::default() };
        let mut encoded = ptr::dangling_mut();
        // SAFETY: the tile is open, and the file's bytes and messages are used before it is closed.
        unsafe {
            let status = call(|error| pnts_encode(self.handle, &options, &mut encoded, error));
            assert_eq!(encoded.is_null(), status != PNTS_OK);
            for index in 0..pnts_encoded_warning_count(encoded) {
                let message = string(pnts_encoded_warning_message(encoded, index));
                assert!(!message.contains(char::is_control));
            }
            if status == PNTS_OK {
                let data = pnts_encoded_data(encoded).cast();
                check(slice::from_raw_parts(data, pnts_encoded_size(encoded)));
            }
            pnts_encoded_close(encoded);
            status
        }
    }

    /// Whatever is written must open in strict mode, with as many points.
    pub fn write_and_reopen(&self, way: usize) {
        let strict = pnts_options { flags: PNTS_OPEN_STRICT, max_memory: 0, ..OPTIONS };
        let mut file = Vec::new();
        let status = self.encode(way, |bytes| file = bytes.to_vec());
        if status == PNTS_OK && !mimics_draco(&file) {
            let expected =
                if self.points() > 0 { Ok(self.points()) } else { Err(PNTS_ERROR_MALFORMED) };
            assert_eq!(Tile::open(&file, &strict).map(|tile| tile.points()), expected, "way {way}");
        }
    }
}

/// The reader takes a plain array that begins as a Draco stream for one, and fuzzers make those.
fn mimics_draco(file: &[u8]) -> bool {
    let has = |bytes: &[u8], text: &[u8]| bytes.windows(text.len()).any(|window| window == text);
    file.starts_with(b"pnts") && {
        let json_length: u32 = bytemuck::pod_read_unaligned(&file[12..16]);
        let (json, rest) = file[28..].split_at(json_length as usize);
        !has(json, b"3DTILES_draco_point_compression") && has(rest, b"DRACO\x02")
    }
}
