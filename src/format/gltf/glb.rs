//! Finds the JSON and the binary chunk of a GLB. A `.gltf` is all JSON.

use std::ops::Range;

use crate::base::{Result, Warnings, ensure, warning};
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
        ensure!(
            length as usize <= size,
            Truncated,
            "the glb file is cut short: it has {size} bytes, and its length is {length}"
        );

        let json = chunk(input, HEADER_SIZE)?;
        ensure!(kind(input, &json) == b"JSON", Malformed, "the glb file's first chunk is not JSON");
        let (mut binary, mut end) = (None, json.end);
        while end + CHUNK_HEADER_SIZE <= length as usize {
            let next = chunk(input, end)?;
            end = next.end;
            if kind(input, &next) == b"BIN\0" {
                binary.get_or_insert(Place::in_input(next));
            }
        }
        // 3D Tiles pads a GLB to 8 bytes, inside its length or after it.
        let is_padding = size - end < 8 && input[end..].iter().all(|byte| b"\0 ".contains(byte));
        if !is_padding || end > length as usize {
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
fn kind<'i>(input: &'i [u8], data: &Range<usize>) -> &'i [u8] {
    &input[data.start - 4..data.start]
}
