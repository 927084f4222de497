//! A buffer in a file of its own. It has no magic and may start like anything, so only its length
//! tells whether a server has gzipped it.

use crate::base::{Budget, Bytes, Result};
use crate::codec::gzip;

/// Whether there is a `length`, and these are so many bytes, perhaps with padding.
pub(crate) fn fits(bytes: &[u8], length: Option<usize>) -> bool {
    length.is_some_and(|length| bytes.len() >= length && bytes.len() - length < 8)
}

/// Inflates a file that is gzip, unless it has the declared length only as it is.
pub(crate) fn unwrap<'a>(
    file: &'a [u8],
    length: Option<usize>,
    budget: &Budget,
) -> Result<Bytes<'a>> {
    let fits = |bytes: &[u8]| fits(bytes, length);
    match gzip::unwrap(Bytes::Borrowed(file), budget) {
        Ok(inflated) if fits(&inflated) || !fits(file) => Ok(inflated),
        Err(fault) if !fits(file) && gzip::is_surely_gzip(file) => Err(fault),
        _ => Ok(Bytes::Borrowed(file)),
    }
}
