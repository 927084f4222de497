//! The formats of tiles: from a file's bytes to a [`Cloud`].

pub(crate) mod cmpt;
mod options;
pub(crate) mod pnts;
pub(crate) mod sniff;

use std::path::Path;

pub use self::options::Options;
use crate::base::{Budget, Bytes, Result, Warnings, file};
use crate::cloud::Cloud;
use crate::codec::gzip;

/// What a file says of itself, beside its points.
#[derive(Clone, Debug)]
pub(crate) struct Provenance {
    pub was_gzip: bool,
    pub was_in_composite: bool,
    pub pnts: pnts::Facts,
}

/// Unwraps a file, and hands it to the module of the format that its first bytes name.
pub(crate) fn read<'a>(
    input: Bytes<'a>,
    options: &Options,
    budget: &Budget,
    warnings: &mut Warnings,
) -> Result<(Cloud<'a>, Provenance)> {
    let was_gzip = gzip::is_gzip(&input);
    let input = gzip::unwrap(input, budget)?;
    let was_in_composite = cmpt::is_composite(&input);
    let place = match was_in_composite {
        true => cmpt::find_point_cloud(&input, warnings)?,
        false => 0..input.len(),
    };
    let (cloud, pnts) = match &input[place.clone()] {
        tile if pnts::is_point_cloud(tile) => pnts::read(input, place, options, budget, warnings)?,
        other => return Err(sniff::not_a_point_cloud(other)),
    };
    Ok((cloud, Provenance { was_gzip, was_in_composite, pnts }))
}

/// A file's bytes, and a budget for that much input that has paid for them.
pub(crate) fn read_file(path: &Path, max_memory: Option<u64>) -> Result<(Bytes<'static>, Budget)> {
    file::read(path, max_memory, sniff::known_other_format)
}

/// The little-endian number at `offset`, which the caller has checked to be inside `bytes`.
fn u32_at(bytes: &[u8], offset: usize) -> u32 {
    bytemuck::pod_read_unaligned(&bytes[offset..offset + 4])
}
