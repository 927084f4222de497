//! Compressed bytes to plain ones. The codecs know nothing of tiles.

pub(crate) mod draco;
pub(crate) mod gzip;
pub(crate) mod meshopt;
