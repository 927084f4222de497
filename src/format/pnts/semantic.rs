//! The per-point semantics of the specification.

use std::fmt;

use crate::base::ComponentType::{F32, U8, U16};
use crate::base::Format;
use crate::cloud::Attribute;

/// The Feature Table semantic that an [`Attribute`] is stored under.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Semantic {
    /// `POSITION`: three floats.
    Position,
    /// `POSITION_QUANTIZED`: three 16-bit integers in the quantized volume.
    PositionQuantized,
    /// `RGBA`: four bytes.
    Rgba,
    /// `RGB`: three bytes.
    Rgb,
    /// `RGB565`: 16 bits.
    Rgb565,
    /// `CONSTANT_RGBA`: one colour for the whole tile.
    ConstantRgba,
    /// `NORMAL`: three floats.
    Normal,
    /// `NORMAL_OCT16P`: two bytes.
    NormalOct16p,
    /// `BATCH_ID`: an integer of 8, 16 or 32 bits.
    BatchId,
}

impl Semantic {
    /// In order of precedence within each attribute.
    pub(super) const ALL: [Self; 9] = [
        Self::Position,
        Self::PositionQuantized,
        Self::Rgba,
        Self::Rgb,
        Self::Rgb565,
        Self::ConstantRgba,
        Self::Normal,
        Self::NormalOct16p,
        Self::BatchId,
    ];

    /// The specification's name, such as `"NORMAL_OCT16P"`.
    pub fn name(self) -> &'static str {
        self.name_with_nul().trim_end_matches('\0')
    }

    pub(crate) fn name_with_nul(self) -> &'static str {
        match self {
            Self::Position => "POSITION\0",
            Self::PositionQuantized => "POSITION_QUANTIZED\0",
            Self::Rgba => "RGBA\0",
            Self::Rgb => "RGB\0",
            Self::Rgb565 => "RGB565\0",
            Self::ConstantRgba => "CONSTANT_RGBA\0",
            Self::Normal => "NORMAL\0",
            Self::NormalOct16p => "NORMAL_OCT16P\0",
            Self::BatchId => "BATCH_ID\0",
        }
    }

    pub(super) fn from_name(name: &[u8]) -> Option<Self> {
        Self::ALL.into_iter().find(|semantic| semantic.name().as_bytes() == name)
    }

    pub(super) fn attribute(self) -> Attribute {
        match self {
            Self::Position | Self::PositionQuantized => Attribute::Position,
            Self::Rgba | Self::Rgb | Self::Rgb565 | Self::ConstantRgba => Attribute::Color,
            Self::Normal | Self::NormalOct16p => Attribute::Normal,
            Self::BatchId => Attribute::BatchId,
        }
    }

    /// An element in the binary body. Only `BATCH_ID` can choose another type.
    pub(super) fn format(self) -> Format {
        match self {
            Self::Position | Self::Normal => Format::new(F32, 3),
            Self::PositionQuantized => Format::new(U16, 3),
            Self::Rgba | Self::ConstantRgba => Format::new(U8, 4),
            Self::Rgb => Format::new(U8, 3),
            Self::Rgb565 | Self::BatchId => Format::new(U16, 1),
            Self::NormalOct16p => Format::new(U8, 2),
        }
    }
}

impl fmt::Display for Semantic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
