//! An attribute or a column as it is stored.

use std::ops::Range;

use super::Mapping;
use crate::base::ComponentType::{F32, F64};
use crate::base::{ComponentType, Format, List, Shared};

/// How the stored numbers of a [`RawArray`] stand for values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Encoding {
    /// The numbers are the values.
    Plain,
    /// A component is `stored * scale + offset`.
    Quantized,
    /// One `u16` holds 5 bits of red at the top, 6 of green and 5 of blue.
    Rgb565,
    /// One element serves every point.
    Constant,
    /// `stored * scale + offset` is a place `(x, y)` on an octahedron whose pole is z.
    Oct16p,
    /// `stored * scale + offset` is a place `(y, z)` on an octahedron whose pole is x.
    DracoOctahedral,
}

/// How stored numbers become values, with the constants that it takes.
#[derive(Clone, Debug)]
pub(crate) enum Decoding {
    Plain,
    /// Integers whose range stands for 0 to 1, or for -1 to 1 if they are signed.
    Normalized,
    /// Channels that are floats or normalised integers, each times its factor. Alpha is 1 if absent.
    Tinted {
        factor: [f32; 4],
    },
    Mapped(Shared<Mapping>),
    QuantizedVolume {
        scale: [f64; 3],
    },
    Rgb565,
    Oct16p,
    DracoQuantized {
        origin: Shared<List<f32>>,
        step: f32,
        bits: u8,
    },
    DracoOctahedral {
        bits: u8,
    },
}

/// An attribute or a column as it is stored, for renderers that upload it as it is and decode it
/// in a shader.
#[derive(Clone, Copy, Debug)]
pub struct RawArray<'a> {
    /// From the start of the first element to the end of the last.
    pub(crate) bytes: &'a [u8],
    pub(crate) format: Format,
    /// From one element to the next. It is 0 if one element serves every point.
    pub(crate) stride: usize,
    pub(crate) decoding: &'a Decoding,
}

impl<'a> RawArray<'a> {
    pub(crate) fn plain(bytes: &'a [u8], format: Format) -> Self {
        Self { bytes, format, stride: format.size(), decoding: const { &Decoding::Plain } }
    }

    /// The packed, little-endian elements.
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// The type of a stored component.
    pub fn component_type(&self) -> ComponentType {
        self.format.component_type
    }

    /// The stored components of an element.
    pub fn components(&self) -> usize {
        self.format.components
    }

    /// The greatest power of two, up to 16, that divides the address of the bytes. In many real
    /// tiles it is less than a component's size.
    pub fn alignment(&self) -> usize {
        1 << (self.bytes.as_ptr().addr() | 16).trailing_zeros()
    }

    /// How the stored numbers stand for values.
    pub fn encoding(&self) -> Encoding {
        match self.decoding {
            _ if self.stride == 0 => Encoding::Constant,
            Decoding::Plain | Decoding::Tinted { .. } | Decoding::Mapped(_) => Encoding::Plain,
            Decoding::Normalized
            | Decoding::QuantizedVolume { .. }
            | Decoding::DracoQuantized { .. } => Encoding::Quantized,
            Decoding::Rgb565 => Encoding::Rgb565,
            Decoding::Oct16p => Encoding::Oct16p,
            Decoding::DracoOctahedral { .. } => Encoding::DracoOctahedral,
        }
    }

    /// The bits that a component was quantized to, or else those of its type.
    pub fn bits(&self) -> u32 {
        match *self.decoding {
            Decoding::DracoQuantized { bits, .. } | Decoding::DracoOctahedral { bits } => {
                bits.into()
            }
            _ => 8 * self.format.component_type.size() as u32,
        }
    }

    /// The `scale` of a component in its [`Encoding`], or 1 where there is none.
    pub fn scale(&self, component: usize) -> f64 {
        match *self.decoding {
            _ if component >= self.components() => 1.0,
            Decoding::Normalized => 1.0 / super::numbers::full_scale(self.component_type()),
            Decoding::QuantizedVolume { scale } => scale[component] / 65535.0,
            Decoding::DracoQuantized { step, .. } => step.into(),
            Decoding::Oct16p => 2.0 / 255.0,
            Decoding::DracoOctahedral { bits } => super::normals::draco_step(bits).into(),
            _ => 1.0,
        }
    }

    /// The `offset` of a component in its [`Encoding`], or 0 where there is none. Positions come
    /// out relative to [`Tile::origin`](crate::Tile::origin).
    pub fn offset(&self, component: usize) -> f64 {
        match self.decoding {
            _ if component >= self.components() => 0.0,
            Decoding::DracoQuantized { origin, .. } => origin[component].into(),
            Decoding::Oct16p | Decoding::DracoOctahedral { .. } => -1.0,
            _ => 0.0,
        }
    }

    /// The format that holds the decoded values exactly.
    pub(crate) fn decoded_format(&self) -> Format {
        match self.decoding {
            Decoding::Plain | Decoding::Rgb565 => self.format,
            Decoding::Normalized => Format::new(F64, self.components()),
            Decoding::Tinted { .. } => Format::new(F32, 4),
            Decoding::Mapped(mapping) => Format::new(mapping.value_type, self.components()),
            Decoding::QuantizedVolume { .. } | Decoding::Oct16p => Format::new(F64, 3),
            Decoding::DracoQuantized { .. } => Format::new(F32, self.components()),
            Decoding::DracoOctahedral { .. } => Format::new(F32, 3),
        }
    }

    /// Whether the public methods tell all that it takes to read it, in terms that a `.pnts` has.
    pub(crate) fn is_self_describing(&self) -> bool {
        use Decoding::{Mapped, Normalized, Tinted};
        !matches!(self.decoding, Normalized | Tinted { .. } | Mapped(_))
    }

    /// Whether these colours can be anything but opaque.
    pub(crate) fn has_alpha(&self) -> bool {
        self.components() == 4
            || matches!(self.decoding, Decoding::Tinted { factor } if factor[3] < 1.0)
    }

    /// Whether the elements have no gaps between them.
    pub(crate) fn is_packed(&self) -> bool {
        self.stride == self.format.size()
    }

    pub(crate) fn element(&self, index: usize) -> &'a [u8] {
        &self.bytes[index * self.stride..][..self.format.size()]
    }

    /// The bytes from the start of the first of these elements to the end of the last.
    pub(crate) fn strided(&self, range: Range<usize>) -> &'a [u8] {
        let length = range.len().checked_sub(1).map(|last| last * self.stride + self.format.size());
        length.map_or(&[], |length| &self.bytes[range.start * self.stride..][..length])
    }

    /// The bytes of these elements, if they are packed.
    pub(crate) fn packed(&self, range: Range<usize>) -> Option<&'a [u8]> {
        self.is_packed().then(|| &self.bytes[range.start * self.stride..range.end * self.stride])
    }
}
