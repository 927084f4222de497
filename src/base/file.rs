//! Reads a whole file within the memory budget.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::{Budget, Bytes, Error, List, Location, Result, error};

/// A tile's `byteLength` has 32 bits.
const MAX_SIZE: u64 = u32::MAX as u64;

/// The file's bytes, and a budget for that much input that has paid for them.
///
/// A file that is too large is most likely the scan itself, so `recognise` may refuse it by name
/// from its first bytes.
pub(crate) fn read(
    path: &Path,
    max_memory: Option<u64>,
    recognise: fn(&[u8]) -> Option<Error>,
) -> Result<(Bytes<'static>, Budget)> {
    // The reason comes first, because a long message loses its end in C.
    let failed = |reason: io::Error| {
        error!(Io, "{reason}: cannot read {}", Location(&path.to_string_lossy()))
    };
    let mut file = File::open(path).map_err(failed)?;
    let metadata = file.metadata().map_err(failed)?;
    let size = if metadata.is_file() { metadata.len() } else { 0 };
    let mut piece = [0; 4096];
    if size > MAX_SIZE {
        let length = fill(&mut file, &mut piece).map_err(failed)?;
        return Err(recognise(&piece[..length]).unwrap_or_else(|| {
            error!(Limit, "the file has {size} bytes, past the fixed limit of 4 GiB")
        }));
    }

    let budget = Budget::for_input(size, max_memory);
    let mut bytes = List::zeroed(size, &budget, "the file")?;
    let length = fill(&mut file, &mut bytes).map_err(failed)?;
    bytes.truncate(length);
    // A pipe has no size, and a file may have grown.
    while let length @ 1.. = fill(&mut file, &mut piece).map_err(failed)? {
        bytes.extend_from_slice(&piece[..length])?;
    }
    Ok((bytes.into(), budget))
}

/// Reads until `out` is full or the file ends, and gives the number of bytes.
fn fill(file: &mut File, out: &mut [u8]) -> io::Result<usize> {
    let mut filled = 0;
    while filled < out.len() {
        match file.read(&mut out[filled..]) {
            Ok(0) => break,
            Ok(count) => filled += count,
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            Err(cause) => return Err(cause),
        }
    }
    Ok(filled)
}
