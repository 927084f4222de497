//! The calls that describe a tile.

use std::ffi::c_char;

use super::boundary::{Out, get, report, required};
use super::buffer::attribute_of;
use super::{pnts_attribute, pnts_error, pnts_status, pnts_tile};

/// The semantic that an attribute comes from, such as "RGB565" or "COLOR_0". NULL if absent.
///
/// A style's colours are "RGBA" or "CONSTANT_RGBA", and its sizes "pointSize". Source indices, which
/// every tile has, have no semantic.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_attribute_semantic(
    tile: *const pnts_tile,
    attribute: pnts_attribute,
) -> *const c_char {
    let name = |tile: &pnts_tile| {
        Some(tile.0.semantic(attribute_of(attribute).ok()?)?.name_with_nul().as_ptr().cast())
    };
    // SAFETY: the header's rules.
    unsafe { get(tile, |tile| name(tile).unwrap_or_default()) }
}

/// 1 if any point's alpha is below 255, else 0. This may pass over the points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_is_translucent(tile: *const pnts_tile) -> u32 {
    // SAFETY: the header's rules.
    unsafe { get(tile, |tile| tile.0.is_translucent().into()) }
}

/// The bytes of memory that a tile holds, for a host's cache. Borrowed input is not counted. It
/// grows when the first read from a large hierarchy resolves a property.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_memory_usage(tile: *const pnts_tile) -> u64 {
    // SAFETY: the header's rules.
    unsafe { get(tile, |tile| tile.0.memory_usage() as u64) }
}

/// The input was gzip.
pub const PNTS_INFO_GZIP: u32 = 1;
/// The tile was found inside a composite.
pub const PNTS_INFO_COMPOSITE: u32 = 2;
/// The tile has a Draco stream.
pub const PNTS_INFO_DRACO: u32 = 4;
/// The tile has an `RTC_CENTER`, or a `CESIUM_RTC`.
pub const PNTS_INFO_RTC_CENTER: u32 = 8;
/// The file is a glTF. It has no tables, and of the header only a version and a GLB's length.
pub const PNTS_INFO_GLTF: u32 = 16;
/// Buffer views of the glTF were decoded from meshopt.
pub const PNTS_INFO_MESHOPT: u32 = 32;

/// A tile's header and JSON, as written.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct pnts_info {
    /// `RTC_CENTER`, or zero. Positions are relative to `pnts_origin`, which may add to it.
    pub rtc_center: [f64; 3],
    /// The Feature Table's JSON, without padding or a NUL. It need not be UTF-8.
    pub feature_table_json: *const c_char,
    /// The bytes at `feature_table_json`.
    pub feature_table_json_length: usize,
    /// The Batch Table's JSON, without padding or a NUL. It need not be UTF-8, or JSON.
    pub batch_table_json: *const c_char,
    /// The bytes at `batch_table_json`: 0 if there is no Batch Table.
    pub batch_table_json_length: usize,
    /// Any of the `PNTS_INFO_` flags. Later releases may add more.
    pub flags: u32,
    /// The header's `version`.
    pub version: u32,
    /// The header's `byteLength`.
    pub byte_length: u32,
    /// The header's `featureTableJSONByteLength`.
    pub feature_table_json_byte_length: u32,
    /// The header's `featureTableBinaryByteLength`.
    pub feature_table_binary_byte_length: u32,
    /// The header's `batchTableJSONByteLength`.
    pub batch_table_json_byte_length: u32,
    /// The header's `batchTableBinaryByteLength`.
    pub batch_table_binary_byte_length: u32,
    /// Zero.
    pub reserved: [u32; 9],
}

/// Fills `info` with the tile's header and the JSON of both tables.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_get_info(
    tile: *const pnts_tile,
    info: *mut pnts_info,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            let tile = &required(tile, "tile")?.0;
            Out::new(info, "info")?.write(pnts_info::of(tile));
            Ok(())
        })
    }
}

impl pnts_info {
    fn of(tile: &crate::Tile<'_>) -> Self {
        let header = tile.header();
        let flag = |set: bool, flag: u32| if set { flag } else { 0 };
        Self {
            rtc_center: tile.rtc_center().unwrap_or_default(),
            feature_table_json: tile.feature_table_json().as_ptr().cast(),
            feature_table_json_length: tile.feature_table_json().len(),
            batch_table_json: tile.batch_table_json().as_ptr().cast(),
            batch_table_json_length: tile.batch_table_json().len(),
            flags: flag(tile.was_gzip(), PNTS_INFO_GZIP)
                | flag(tile.was_in_composite(), PNTS_INFO_COMPOSITE)
                | flag(tile.provenance.has_draco, PNTS_INFO_DRACO)
                | flag(tile.is_gltf(), PNTS_INFO_GLTF)
                | flag(tile.provenance.has_meshopt, PNTS_INFO_MESHOPT)
                | flag(tile.rtc_center().is_some(), PNTS_INFO_RTC_CENTER),
            version: header.version,
            byte_length: header.byte_length,
            feature_table_json_byte_length: header.feature_table_json_byte_length,
            feature_table_binary_byte_length: header.feature_table_binary_byte_length,
            batch_table_json_byte_length: header.batch_table_json_byte_length,
            batch_table_binary_byte_length: header.batch_table_binary_byte_length,
            reserved: [0; _],
        }
    }
}
