//! # Interleaved vertices
//!
//! One call fills a whole vertex buffer with attributes and properties.

use std::ffi::{c_char, c_void};

use super::boundary::{array, check_flags, check_reserved, matrix, report, required, text};
use super::buffer::{attribute_of, format_of, style_of};
use super::{
    PNTS_ATTRIBUTE_PROPERTY, PNTS_COLOR_BGRA, PNTS_COLOR_LINEAR, pnts_attribute, pnts_error,
    pnts_status, pnts_tile, pnts_type,
};
use crate::base::Format;
use crate::base::ensure;
use crate::convert::Output;
use crate::tile::{FieldContent, MAX_FIELDS};
use crate::{Field, Result};

/// Where the tile lacks the field's attribute or property, writes `default_value` and succeeds.
pub const PNTS_FIELD_OPTIONAL: u32 = 0x1_0000;

/// One field of a vertex. Its type, components and colour flags are as in its attribute's read.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct pnts_field {
    /// What to write.
    pub attribute: pnts_attribute,
    /// The type of each component.
    pub r#type: pnts_type,
    /// The number of components; 0 means the default.
    pub components: u32,
    /// `PNTS_FIELD_OPTIONAL`, and for colours any of the `PNTS_COLOR_` flags.
    pub flags: u32,
    /// The bytes from the start of the vertex to the field.
    pub offset: usize,
    /// The property's name for `PNTS_ATTRIBUTE_PROPERTY`, else NULL.
    pub property: *const c_char,
    /// For `PNTS_FIELD_OPTIONAL`. The numbers are written as they are: white is 255 in U8, and 1
    /// in F32.
    pub default_value: [f64; 4],
    /// Zero.
    pub reserved: [u32; 4],
}

impl pnts_field {
    /// # Safety
    /// `self.property` is NULL or a NUL-terminated string.
    unsafe fn checked(&self) -> Result<Field<'_>> {
        check_flags(self.flags, PNTS_COLOR_LINEAR | PNTS_COLOR_BGRA | PNTS_FIELD_OPTIONAL, "it")?;
        check_reserved(&self.reserved, "it")?;
        let (content, attribute) = if self.attribute == PNTS_ATTRIBUTE_PROPERTY {
            // SAFETY: the caller's promise.
            (FieldContent::Property(unsafe { text(self.property, "property") }?), None)
        } else {
            ensure!(
                self.property.is_null(),
                InvalidArgument,
                "it names a property without PNTS_ATTRIBUTE_PROPERTY"
            );
            let attribute = attribute_of(self.attribute)?;
            (FieldContent::Attribute(attribute), Some(attribute))
        };
        Ok(Field {
            content,
            offset: self.offset,
            format: format_of(attribute, self.r#type, self.components)?,
            style: style_of(self.flags),
            default: (self.flags & PNTS_FIELD_OPTIONAL != 0).then_some(self.default_value),
        })
    }
}

/// Checks an array of fields, and lends it to `body`.
///
/// # Safety
/// `fields` is NULL or points to `count` fields, whose properties are NULL or strings.
pub(super) unsafe fn with_fields<T>(
    fields: *const pnts_field,
    count: u32,
    body: impl FnOnce(&[Field<'_>]) -> Result<T>,
) -> Result<T> {
    let count = count as usize;
    ensure!(
        count <= MAX_FIELDS,
        InvalidArgument,
        "a vertex has 1 to {MAX_FIELDS} fields, not {count}"
    );
    let mut checked = [Field::new(FieldContent::Property(""), 0, Format::of::<u8>()); MAX_FIELDS];
    // SAFETY: the caller's promises.
    unsafe {
        for (index, field) in array(fields, count, "fields")?.iter().enumerate() {
            checked[index] =
                field.checked().map_err(|cause| cause.within(format_args!("field {index}")))?;
        }
    }
    body(&checked[..count])
}

/// Fills an interleaved vertex buffer with `count` points from `first` on, in one pass over it.
///
/// A vertex has 1 to 16 `fields`, which must not overlap. `data`, `size` and `stride` are as in a
/// `pnts_buffer`; a stride of 0 ends the vertex with its last field. Bytes that belong to no field
/// are never touched. `transform` applies to positions and normals, as in their own reads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_get_vertices(
    tile: *const pnts_tile,
    first: u32,
    count: u32,
    transform: *const f64,
    fields: *const pnts_field,
    field_count: u32,
    data: *mut c_void,
    size: usize,
    stride: usize,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            let tile = &required(tile, "tile")?.0;
            let (transform, out) = (matrix(transform), Output::from_raw(data.cast(), size));
            with_fields(fields, field_count, |fields| {
                let (first, count) = (first as usize, count as usize);
                tile.write_vertices(first, count, transform.as_ref(), fields, stride, out)
            })
        })
    }
}
