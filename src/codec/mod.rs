//! Compressed bytes to plain ones. The codecs know nothing of tiles.

pub(crate) mod draco;
pub(crate) mod gzip;
#[allow(dead_code)]
pub(crate) mod meshopt;
