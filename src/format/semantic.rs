//! The names that the formats give to attributes.

use std::fmt;

use crate::cloud::Attribute;

/// What the file calls the data that an [`Attribute`] comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Semantic {
    /// `POSITION`: three floats, or in a glTF any three numbers.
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
    /// `NORMAL`: three floats, or in a glTF any three numbers.
    Normal,
    /// `NORMAL_OCT16P`: two bytes.
    NormalOct16p,
    /// `BATCH_ID`: an integer of 8, 16 or 32 bits.
    BatchId,
    /// A glTF's `COLOR_0`, times any `baseColorFactor`.
    Color0,
    /// A glTF's `baseColorFactor` alone.
    BaseColorFactor,
    /// The first of a glTF's `featureIds`.
    FeatureIds,
    /// A style's `pointSize`.
    PointSize,
}

impl Semantic {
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
            Self::Color0 => "COLOR_0\0",
            Self::BaseColorFactor => "baseColorFactor\0",
            Self::FeatureIds => "featureIds\0",
            Self::PointSize => "pointSize\0",
        }
    }

    pub(super) fn attribute(self) -> Attribute {
        match self {
            Self::Position | Self::PositionQuantized => Attribute::Position,
            Self::Rgba
            | Self::Rgb
            | Self::Rgb565
            | Self::ConstantRgba
            | Self::Color0
            | Self::BaseColorFactor => Attribute::Color,
            Self::Normal | Self::NormalOct16p => Attribute::Normal,
            Self::BatchId | Self::FeatureIds => Attribute::BatchId,
            Self::PointSize => Attribute::PointSize,
        }
    }
}

impl fmt::Display for Semantic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
