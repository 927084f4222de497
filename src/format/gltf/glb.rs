//! Finds the JSON and the binary chunk of a GLB. A `.gltf` is all JSON.

use std::ops::Range;

use crate::base::{Result, Warnings, ensure, error, warning};
use crate::cloud::Place;
use crate::format::pnts::Header;
use crate::format::u32_at;
use crate::json::BYTE_ORDER_MARK;

pub(crate) const MAGIC: &[u8; 4] = b"glTF";
const HEADER_SIZE: usize = 12;
const CHUNK_HEADER_SIZE: usize = 8;

pub(super) struct Chunks {
    pub header: Header,
    pub json: Range<usize>,
    pub binary: Option<Place>,
}

impl Chunks {
    pub fn find(input: &[u8], warnings: &mut Warnings) -> Result<Self> {
        let mut chunks = match input.starts_with(MAGIC) {
            true => Self::of_glb(input, warnings)?,
            false => {
                Self { header: Header::without_tables(2, 0), json: 0..input.len(), binary: None }
            }
        };
        if input[chunks.json.clone()].starts_with(BYTE_ORDER_MARK) {
            warning!(warnings, JsonSyntax, "the glTF JSON starts with a byte-order mark; skipped");
            chunks.json.start += BYTE_ORDER_MARK.len();
        }
        if input[chunks.json.clone()].ends_with(&[0]) {
            warning!(warnings, JsonSyntax, "the glTF JSON is padded with NUL, not spaces; skipped");
        }
        Ok(chunks)
    }

    fn of_glb(input: &[u8], warnings: &mut Warnings) -> Result<Self> {
        let size = input.len();
        ensure!(
            size >= HEADER_SIZE,
            Truncated,
            "the glb file is cut short: it has {size} bytes, and its header needs 12"
        );
        let (version, length) = (u32_at(input, 4), u32_at(input, 8));
        ensure!(
            version == 2,
            Unsupported,
            "the glb file has version {version}; only glTF 2 is read"
        );
        let cut_short = || {
            error!(
                Truncated,
                "the glb file is cut short: it has {size} bytes, and its length is {length}"
            )
        };
        let whole = |start| match chunk(input, start) {
            Err(_) if length as usize > size => Err(cut_short()),
            chunk => chunk,
        };

        let json = whole(HEADER_SIZE)?;
        ensure!(
            kind(input, json.start) == b"JSON",
            Malformed,
            "the glb file's first chunk is not JSON"
        );
        let (mut binary, mut end) = (None, json.end);
        loop {
            let data = end + CHUNK_HEADER_SIZE;
            let is_binary = binary.is_none() && data <= size && kind(input, data) == b"BIN\0";
            // The binary chunk counts whatever the length says, and what follows it may be anything.
            let next = match whole(end) {
                _ if !is_binary && data > length as usize => break,
                Err(_) if binary.is_some() => break,
                next => next?,
            };
            end = next.end;
            if is_binary {
                binary = Some(Place::in_input(next));
            }
        }
        // 3D Tiles pads a GLB to 8 bytes, inside its length or after it.
        let is_padding = size - end < 8 && input[end..].iter().all(|byte| b"\0 ".contains(byte));
        if !is_padding || !(end..=size).contains(&(length as usize)) {
            warning!(
                warnings,
                ByteLength,
                "the glb file has {size} bytes, its length is {length}, and its chunks end at {end}; went by the chunks"
            );
        }
        Ok(Self { header: Header::without_tables(version, length), json, binary })
    }
}

/// The data of the chunk whose header is at `start`.
fn chunk(input: &[u8], start: usize) -> Result<Range<usize>> {
    let (size, data) = (input.len(), start + CHUNK_HEADER_SIZE);
    let length = if data <= size { u32_at(input, start) } else { 0 };
    let end = data as u64 + u64::from(length);
    ensure!(
        end <= size as u64,
        Truncated,
        "the glb file is cut short: it has {size} bytes, and a chunk ends at {end}"
    );
    Ok(data..end as usize)
}

/// A chunk's type, which stands right before its data.
fn kind(input: &[u8], data: usize) -> &[u8] {
    &input[data - 4..data]
}
