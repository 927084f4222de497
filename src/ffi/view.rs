//! # Arrays as they are stored

use std::ffi::c_void;

use super::boundary::{Out, report, required};
use super::buffer::{attribute_of, type_code};
use super::{pnts_attribute, pnts_error, pnts_status, pnts_tile, pnts_type};
use crate::base::error;
use crate::{Encoding, RawArray};

/// How the stored numbers of a view stand for values: one of the `PNTS_ENCODING_` values.
pub type pnts_encoding = u32;

/// The numbers are the values.
pub const PNTS_ENCODING_PLAIN: pnts_encoding = 0;
/// A component is `stored * scale + offset`.
pub const PNTS_ENCODING_QUANTIZED: pnts_encoding = 1;
/// One U16 holds 5 bits of red at the top, 6 of green and 5 of blue.
pub const PNTS_ENCODING_RGB565: pnts_encoding = 2;
/// One element serves every point.
pub const PNTS_ENCODING_CONSTANT: pnts_encoding = 3;
/// `stored * scale + offset` is a place (x, y) on an octahedron whose pole is z.
pub const PNTS_ENCODING_OCT16P: pnts_encoding = 4;
/// `stored * scale + offset` is a place (y, z) on an octahedron whose pole is x.
pub const PNTS_ENCODING_DRACO_OCTAHEDRAL: pnts_encoding = 5;

/// Why a styled tile has no view of its source's arrays.
pub(super) const HIDDEN: &str =
    "it would show points that a style hides; read them, or use PNTS_STYLE_KEEP_HIDDEN";

/// The data was decoded from a Draco stream.
pub const PNTS_VIEW_DRACO: u32 = 1;

/// An array as it is stored, for renderers that upload it as it is and decode it in a shader.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct pnts_view {
    /// The encoding's scale for each component, or 1.
    pub scale: [f64; 4],
    /// The encoding's offset for each component, or 0. Positions are relative to `pnts_origin`.
    pub offset: [f64; 4],
    /// Packed, little-endian elements. They live until `pnts_close`.
    pub data: *const c_void,
    /// The bytes at `data`.
    pub size: usize,
    /// The type of a stored component.
    pub r#type: pnts_type,
    /// The stored components of an element.
    pub components: u32,
    /// How the stored numbers stand for values.
    pub encoding: pnts_encoding,
    /// The bits that a component was quantized to, or else those of its type.
    pub bits: u32,
    /// The greatest power of two, up to 16, that divides `data`. In many real tiles it is less
    /// than a component's size: then copy the bytes, and do not cast the pointer.
    pub alignment: u32,
    /// `PNTS_VIEW_DRACO`, or 0. Later releases may add more.
    pub flags: u32,
    /// Zero.
    pub reserved: [u32; 6],
}

impl pnts_view {
    pub(super) fn of(array: &RawArray<'_>, from_draco: bool) -> Self {
        Self {
            scale: [0, 1, 2, 3].map(|component| array.scale(component)),
            offset: [0, 1, 2, 3].map(|component| array.offset(component)),
            data: array.bytes().as_ptr().cast(),
            size: array.bytes().len(),
            r#type: type_code(array.component_type()),
            components: array.components() as u32,
            encoding: match array.encoding() {
                Encoding::Plain => PNTS_ENCODING_PLAIN,
                Encoding::Quantized => PNTS_ENCODING_QUANTIZED,
                Encoding::Rgb565 => PNTS_ENCODING_RGB565,
                Encoding::Constant => PNTS_ENCODING_CONSTANT,
                Encoding::Oct16p => PNTS_ENCODING_OCT16P,
                Encoding::DracoOctahedral => PNTS_ENCODING_DRACO_OCTAHEDRAL,
            },
            bits: array.bits(),
            alignment: array.alignment() as u32,
            flags: if from_draco { PNTS_VIEW_DRACO } else { 0 },
            reserved: [0; _],
        }
    }
}

/// Fills `view` with an attribute as it is stored, or gives `PNTS_ERROR_NOT_FOUND`.
///
/// Floats that Draco quantized are its integers, usually U16, with their constants. An array
/// that a view cannot describe is `PNTS_ERROR_CONVERSION`. Most of a glTF's are, being interleaved,
/// transformed or linear, and so is one that has points which a style has hidden.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_get_view(
    tile: *const pnts_tile,
    attribute: pnts_attribute,
    view: *mut pnts_view,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            let (tile, view) = (&required(tile, "tile")?.0, Out::new(view, "view")?);
            let attribute = attribute_of(attribute)?;
            let _ = tile.require(attribute)?;
            let array = tile.raw(attribute).ok_or_else(|| {
                let what = attribute.plural();
                let why = if tile.cloud.hides_points() && tile.semantic(attribute).is_some() {
                    HIDDEN
                } else {
                    "they are not stored as they read"
                };
                error!(Conversion, "the {what} have no view, since {why}")
            })?;
            view.write(pnts_view::of(&array, tile.is_compressed(attribute)));
            Ok(())
        })
    }
}
