//! The semantics of a Feature Table.

use crate::base::ComponentType::{F32, U8, U16};
use crate::base::Format;
use crate::format::Semantic;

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

    pub(super) fn from_name(name: &[u8]) -> Option<Self> {
        Self::ALL.into_iter().find(|semantic| semantic.name().as_bytes() == name)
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
            Self::Color0 | Self::BaseColorFactor | Self::FeatureIds | Self::PointSize => {
                unreachable!("not in ALL")
            }
        }
    }
}
