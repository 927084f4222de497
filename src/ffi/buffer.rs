//! # Reading points
//!
//! Each read converts a range of points into memory of yours, in the layout that a `pnts_buffer`
//! describes. It lists the types and the numbers of components that it offers, the default first.

use std::ffi::c_void;

use super::attribute::*;
use super::boundary::{check_flags, check_reserved, required};
use crate::base::Format;
use crate::base::error;
use crate::convert::{ColorStyle, Output};
use crate::{Attribute, ComponentType, Result, Values};

/// The type of one component: one of the `PNTS_TYPE_` values.
pub type pnts_type = u32;

/// Whichever type the call names first.
pub const PNTS_TYPE_DEFAULT: pnts_type = 0;
/// `int8_t`.
pub const PNTS_TYPE_I8: pnts_type = 1;
/// `uint8_t`.
pub const PNTS_TYPE_U8: pnts_type = 2;
/// `int16_t`.
pub const PNTS_TYPE_I16: pnts_type = 3;
/// `uint16_t`.
pub const PNTS_TYPE_U16: pnts_type = 4;
/// `int32_t`.
pub const PNTS_TYPE_I32: pnts_type = 5;
/// `uint32_t`.
pub const PNTS_TYPE_U32: pnts_type = 6;
/// `int64_t`.
pub const PNTS_TYPE_I64: pnts_type = 7;
/// `uint64_t`.
pub const PNTS_TYPE_U64: pnts_type = 8;
/// An IEEE 754 half-precision float.
pub const PNTS_TYPE_F16: pnts_type = 9;
/// `float`.
pub const PNTS_TYPE_F32: pnts_type = 10;
/// `double`.
pub const PNTS_TYPE_F64: pnts_type = 11;

/// Applies the exact sRGB curve to colours, and leaves alpha alone.
pub const PNTS_COLOR_LINEAR: u32 = 1;
/// Puts blue first, as Unreal does.
pub const PNTS_COLOR_BGRA: u32 = 2;

/// Memory of the caller's that a read fills.
///
/// Element `first` lands at `data[0]`. A read never reads the output or touches the bytes between
/// elements, so several threads can fill one buffer. It needs `(count - 1) * stride + element`
/// bytes. Float types round to nearest. Only the first read from a large hierarchy allocates.
///
/// A read with bad arguments writes nothing. Only `PNTS_ERROR_CONVERSION` and
/// `PNTS_ERROR_MALFORMED` can leave part of the output written.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct pnts_buffer {
    /// Any alignment. It may be uninitialised or mapped GPU memory, and NULL for a count of 0.
    pub data: *mut c_void,
    /// The bytes available at `data`.
    pub size: usize,
    /// The bytes from one element to the next; 0 means packed.
    pub stride: usize,
    /// The type of each component.
    pub r#type: pnts_type,
    /// Any of the `PNTS_COLOR_` flags, for colours.
    pub flags: u32,
    /// The components of each element; 0 means the call's default.
    pub components: u32,
    /// Zero.
    pub reserved: [u32; 3],
}

/// In the order of the `PNTS_TYPE_` values.
const TYPES: [ComponentType; 11] = {
    use ComponentType::*;
    [I8, U8, I16, U16, I32, U32, I64, U64, F16, F32, F64]
};

pub(super) fn type_code(component_type: ComponentType) -> pnts_type {
    (1..)
        .zip(TYPES)
        .find(|&(_, known)| known == component_type)
        .map_or(PNTS_TYPE_DEFAULT, |(code, _)| code)
}

pub(super) fn attribute_of(code: pnts_attribute) -> Result<Attribute> {
    match code {
        PNTS_ATTRIBUTE_POSITION => Ok(Attribute::Position),
        PNTS_ATTRIBUTE_COLOR => Ok(Attribute::Color),
        PNTS_ATTRIBUTE_NORMAL => Ok(Attribute::Normal),
        PNTS_ATTRIBUTE_BATCH_ID => Ok(Attribute::BatchId),
        PNTS_ATTRIBUTE_POINT_SIZE => Ok(Attribute::PointSize),
        PNTS_ATTRIBUTE_SOURCE_INDEX => Ok(Attribute::SourceIndex),
        _ => Err(error!(InvalidArgument, "the attribute {code} is not one that this call takes")),
    }
}

/// The format asked for, with the defaults of an attribute, or else of a property.
pub(super) fn format_of(
    attribute: Option<Attribute>,
    code: pnts_type,
    components: u32,
) -> Result<Format> {
    let default = match attribute {
        Some(Attribute::Position | Attribute::Normal) => Format::of::<[f32; 3]>(),
        Some(Attribute::Color) => Format::of::<[u8; 4]>(),
        Some(Attribute::BatchId | Attribute::SourceIndex) => Format::of::<u32>(),
        Some(Attribute::PointSize) => Format::of::<f32>(),
        None => Format::of::<f64>(),
    };
    let component_type = match code.checked_sub(1) {
        None => default.component_type,
        Some(index) => *TYPES
            .get(index as usize)
            .ok_or_else(|| error!(InvalidArgument, "the type {code} is unknown"))?,
    };
    match components {
        0 => Ok(Format { component_type, ..default }),
        1..=255 => Ok(Format::new(component_type, components as usize)),
        _ => Err(error!(InvalidArgument, "an element cannot have {components} components")),
    }
}

pub(super) fn style_of(flags: u32) -> ColorStyle {
    ColorStyle { linear: flags & PNTS_COLOR_LINEAR != 0, bgra: flags & PNTS_COLOR_BGRA != 0 }
}

/// Reads a range of the values of an attribute, or else of a property, into `out`.
///
/// # Safety
/// `out` is NULL or readable, and describes memory as the header's rules ask.
pub(super) unsafe fn fill(
    mut values: Values<'_>,
    attribute: Option<Attribute>,
    first: u32,
    count: u32,
    out: *const pnts_buffer,
) -> Result<()> {
    // SAFETY: the caller's promise.
    let out = *unsafe { required(out, "out") }?;
    check_flags(out.flags, PNTS_COLOR_LINEAR | PNTS_COLOR_BGRA, "out")?;
    check_reserved(&out.reserved, "out")?;
    let format = format_of(attribute, out.r#type, out.components)?;
    values.style = style_of(out.flags);
    let stride = if out.stride == 0 { format.size() } else { out.stride };
    // SAFETY: the caller's promise.
    let output = unsafe { Output::from_raw(out.data.cast(), out.size) };
    values.write(first as usize, count as usize, format, stride, output)
}
