//! Which properties a tile has, and what they hold.

use std::ffi::c_char;

use super::{c_name, named, unnamed};
use crate::base::error;
use crate::ffi::boundary::{Out, get, report, required};
use crate::ffi::buffer::type_code;
use crate::ffi::{PNTS_TYPE_DEFAULT, pnts_error, pnts_status, pnts_tile, pnts_type};
use crate::property::{Kind, Property, Storage};

/// The number of rows, which is the number of points unless the tile has batch ids.
///
/// With batch ids, a `.pnts` has `BATCH_LENGTH` rows. A glTF has those of the property tables that
/// its first sets of feature ids name, or without a table one for each id up to the greatest, and
/// at least `featureCount`. It has one more, of nulls, if any point has no feature.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_batch_length(tile: *const pnts_tile) -> u32 {
    // SAFETY: the header's rules.
    unsafe { get(tile, |tile| tile.0.batch_length() as u32) }
}

/// The number of properties: the Batch Table's columns and those that rows inherit, or a glTF's
/// metadata and custom attributes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_batch_property_count(tile: *const pnts_tile) -> u32 {
    // SAFETY: the header's rules.
    unsafe { get(tile, |tile| tile.0.properties().len() as u32) }
}

/// A property's name, or NULL past the end. Names are unique, and in file order with the inherited
/// ones last.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_batch_property_name(
    tile: *const pnts_tile,
    index: u32,
) -> *const c_char {
    // SAFETY: the header's rules.
    unsafe {
        get(tile, |tile| c_name(tile.0.property_at(index as usize).map(|found| found.name())))
    }
}

/// What a property's values are: one of the `PNTS_KIND_` values. Any kind may have nulls.
pub type pnts_kind = u32;

/// Numbers, or vectors of one length. A boolean among numbers counts as 0 or 1.
pub const PNTS_KIND_NUMBER: pnts_kind = 0;
/// Booleans, which read as 0 and 1.
pub const PNTS_KIND_BOOLEAN: pnts_kind = 1;
/// Strings. A glTF's enum also has a `type`, and gives its integers in a read of numbers.
pub const PNTS_KIND_STRING: pnts_kind = 2;
/// Objects, other arrays, or a mixture. They read as JSON.
pub const PNTS_KIND_OTHER: pnts_kind = 3;

/// Where the tile keeps a property: one of the `PNTS_STORAGE_` values.
pub type pnts_storage = u32;

/// An array in the Batch Table's JSON.
pub const PNTS_STORAGE_JSON: pnts_storage = 0;
/// The Batch Table's binary body, or a glTF's buffers.
pub const PNTS_STORAGE_BINARY: pnts_storage = 1;
/// The Draco stream.
pub const PNTS_STORAGE_DRACO: pnts_storage = 2;
/// Classes of the hierarchy, from which rows inherit it.
pub const PNTS_STORAGE_HIERARCHY: pnts_storage = 3;

/// A value may be null, which reads as NaN in a float type and fails in any other.
pub const PNTS_PROPERTY_NULLABLE: u32 = 1;
/// There are values for points but not for rows, as in a Draco column or a glTF's attribute beside
/// batch ids. Calls that take a row give `PNTS_ERROR_INVALID_ARGUMENT`, so read its strings with
/// `pnts_point_property_json`.
pub const PNTS_PROPERTY_BY_POINT_ONLY: u32 = 2;

/// The description of a property, or of a Draco attribute that none names.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct pnts_property_info {
    /// It lives until `pnts_close`. NULL for an unnamed attribute.
    pub name: *const c_char,
    /// What the values are.
    pub kind: pnts_kind,
    /// Where the tile keeps them.
    pub storage: pnts_storage,
    /// The type that holds the numbers exactly, or 0 if the values do not read as numbers.
    ///
    /// For JSON and inherited numbers that is I64, U64 or F64, and for booleans U8. Nulls make it
    /// F64, unless that would round an integer. Where no one type holds every number it is F64,
    /// and each still reads exactly in a type that holds it.
    pub r#type: pnts_type,
    /// The numbers in each value, or 0 if the values do not read as numbers.
    pub components: u32,
    /// Any of the `PNTS_PROPERTY_` flags. Later releases may add more.
    pub flags: u32,
    /// For `PNTS_STORAGE_DRACO`, the attribute's unique id in the stream.
    pub draco_id: u32,
    /// For `PNTS_STORAGE_DRACO`, what the stream says the attribute is, in Draco's own numbers:
    /// 0 position, 1 normal, 2 colour, 3 texture coordinate, 4 generic.
    pub draco_kind: u32,
    /// Zero.
    pub reserved: [u32; 7],
}

impl pnts_property_info {
    fn of(property: Property<'_>) -> Self {
        let flag = |flag: u32, is_set: bool| if is_set { flag } else { 0 };
        Self {
            name: c_name(property.name),
            kind: match property.kind() {
                Kind::Number => PNTS_KIND_NUMBER,
                Kind::Boolean => PNTS_KIND_BOOLEAN,
                Kind::String => PNTS_KIND_STRING,
                Kind::Other => PNTS_KIND_OTHER,
            },
            storage: match property.storage() {
                Storage::Json => PNTS_STORAGE_JSON,
                Storage::Binary => PNTS_STORAGE_BINARY,
                Storage::Draco => PNTS_STORAGE_DRACO,
                Storage::Hierarchy => PNTS_STORAGE_HIERARCHY,
            },
            r#type: property.component_type().map_or(PNTS_TYPE_DEFAULT, type_code),
            components: property.components() as u32,
            flags: flag(PNTS_PROPERTY_NULLABLE, property.is_nullable())
                | flag(PNTS_PROPERTY_BY_POINT_ONLY, property.is_by_point_only()),
            draco_id: property.draco_id().unwrap_or(0),
            draco_kind: property.draco_kind().unwrap_or(0),
            reserved: [0; _],
        }
    }
}

/// Describes the property of this name, or gives `PNTS_ERROR_NOT_FOUND`. Letter case counts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_batch_property_info(
    tile: *const pnts_tile,
    name: *const c_char,
    info: *mut pnts_property_info,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            Out::new(info, "info")?.write(pnts_property_info::of(named(tile, name)?));
            Ok(())
        })
    }
}

/// Describes the property at an index below `pnts_batch_property_count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_batch_property_info_at(
    tile: *const pnts_tile,
    index: u32,
    info: *mut pnts_property_info,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            let (tile, info) = (&required(tile, "tile")?.0, Out::new(info, "info")?);
            let property = tile.property_at(index as usize).ok_or_else(|| {
                let count = tile.properties().len();
                error!(InvalidArgument, "there is no property {index}: the tile has {count}")
            })?;
            info.write(pnts_property_info::of(property));
            Ok(())
        })
    }
}

/// The number of attributes in the Draco stream that neither a semantic nor a property names.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_unnamed_attribute_count(tile: *const pnts_tile) -> u32 {
    // SAFETY: the header's rules.
    unsafe { get(tile, |tile| tile.0.unnamed_attributes().len() as u32) }
}

/// Describes one of those attributes. It may have up to 255 components.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_unnamed_attribute_info(
    tile: *const pnts_tile,
    index: u32,
    info: *mut pnts_property_info,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            Out::new(info, "info")?.write(pnts_property_info::of(unnamed(tile, index)?));
            Ok(())
        })
    }
}
