//! Finds the tiles inside a Composite (`cmpt`).

use std::ops::Range;

use super::u32_at;
use crate::base::{Result, Warnings, ensure, error, warning};

const HEADER_SIZE: usize = 16;
/// Every inner tile starts with its magic, version and `byteLength`.
const COMMON_HEADER_SIZE: usize = 12;
const MAX_DEPTH: usize = 32;

pub(crate) fn is_composite(bytes: &[u8]) -> bool {
    bytes.starts_with(b"cmpt")
}

/// Calls `visit` with the place of each tile that is not itself a composite, depth first.
pub(crate) fn for_each_leaf(
    input: &[u8],
    warnings: &mut Warnings,
    visit: &mut dyn FnMut(Range<usize>) -> Result<()>,
) -> Result<()> {
    let mut walk = Walk { input, visit, unaligned: false, unused: 0 };
    walk.composite(0..input.len(), 1)?;
    if walk.unaligned {
        warning!(
            warnings,
            Padding,
            "the composite's tiles are not on 8-byte boundaries; read unaligned"
        );
    }
    if walk.unused > 0 {
        warning!(
            warnings,
            ByteLength,
            "{} bytes follow the composite's last tile; ignored",
            walk.unused
        );
    }
    Ok(())
}

/// The one point cloud in a composite.
pub(super) fn find_point_cloud(input: &[u8], warnings: &mut Warnings) -> Result<Range<usize>> {
    let (mut found, mut clouds, mut other) = (0..0, 0, None);
    for_each_leaf(input, warnings, &mut |leaf| {
        match &input[leaf.clone()][..4] {
            b"pnts" => (found, clouds) = (leaf, clouds + 1),
            magic => _ = other.get_or_insert(magic),
        }
        Ok(())
    })?;
    const ADVICE: &str = "list them with pnts_composite_open (Composite in Rust)";
    match (clouds, other) {
        (1, _) => Ok(found),
        (0, None) => {
            Err(error!(Unsupported, "the composite (cmpt) holds no point cloud: it is empty"))
        }
        (0, Some(magic)) => Err(error!(
            Unsupported,
            "the composite (cmpt) holds no point cloud, only tiles such as {}; {ADVICE}",
            magic.escape_ascii()
        )),
        _ => Err(error!(Unsupported, "the composite (cmpt) holds {clouds} point clouds; {ADVICE}")),
    }
}

struct Walk<'a> {
    input: &'a [u8],
    visit: &'a mut dyn FnMut(Range<usize>) -> Result<()>,
    unaligned: bool,
    unused: usize,
}

impl Walk<'_> {
    fn composite(&mut self, place: Range<usize>, depth: usize) -> Result<()> {
        ensure!(
            depth <= MAX_DEPTH,
            Limit,
            "composites nest deeper than the fixed limit of {MAX_DEPTH}"
        );
        let bytes = &self.input[place.clone()];
        let size = bytes.len();
        ensure!(
            size >= HEADER_SIZE,
            Truncated,
            "the composite is cut short: it has {size} bytes, and its header needs 16"
        );
        let [version, byte_length, tiles_length] = [4, 8, 12].map(|offset| u32_at(bytes, offset));
        ensure!(
            version == 1,
            Unsupported,
            "the composite has version {version}, and only version 1 exists"
        );
        let end = byte_length as usize;
        ensure!(
            end <= size,
            Truncated,
            "the composite is cut short: it has {size} bytes, and its byteLength is {end}"
        );
        ensure!(
            end >= HEADER_SIZE,
            Malformed,
            "the composite's byteLength is {end}, less than its header"
        );

        let mut offset = HEADER_SIZE;
        for index in 0..tiles_length {
            let left = end - offset;
            ensure!(
                left >= COMMON_HEADER_SIZE,
                Truncated,
                "the composite ends after {index} tiles, and its tilesLength is {tiles_length}"
            );
            let length = u32_at(bytes, offset + 8) as usize;
            ensure!(
                length >= COMMON_HEADER_SIZE,
                Malformed,
                "tile {index} of the composite has a byteLength of {length}, less than a header"
            );
            ensure!(
                length <= left,
                Truncated,
                "tile {index} of the composite has a byteLength of {length}, and {left} bytes are left"
            );
            let start = place.start + offset;
            self.unaligned |= !start.is_multiple_of(8);
            if is_composite(&bytes[offset..]) {
                self.composite(start..start + length, depth + 1)?;
            } else {
                (self.visit)(start..start + length)?;
            }
            offset += length;
        }
        self.unused += size - offset;
        Ok(())
    }
}
