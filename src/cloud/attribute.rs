//! What each point can have, and what the stored values mean.

use super::Array;
use crate::base::{Affine, Error, error};
use crate::convert::ColorSpace;

/// Something that each point of a tile can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Attribute {
    /// Every tile has positions.
    Position,
    /// A colour with alpha.
    Color,
    /// A unit vector.
    Normal,
    /// The point's row in the Batch Table.
    BatchId,
    /// The size in pixels that a [style](crate::Style) gave the point.
    PointSize,
    /// The point's index in the tile as it was opened, before a style hid any.
    SourceIndex,
}

impl Attribute {
    pub(crate) fn not_found(self) -> Error {
        // Literals, so that asking whether a tile has an attribute allocates nothing.
        match self {
            Self::Position => error!(NotFound, "the tile has no positions"),
            Self::Color => {
                error!(NotFound, "the tile has no colours (RGBA, RGB, RGB565 or CONSTANT_RGBA)")
            }
            Self::Normal => error!(NotFound, "the tile has no normals (NORMAL or NORMAL_OCT16P)"),
            Self::BatchId => error!(NotFound, "the tile has no batch ids (BATCH_ID)"),
            Self::PointSize => error!(
                NotFound,
                "the tile has no point sizes, which only a style with pointSize gives"
            ),
            Self::SourceIndex => error!(NotFound, "the tile has no source indices"),
        }
    }

    pub(crate) fn plural(self) -> &'static str {
        match self {
            Self::Position => "positions",
            Self::Color => "colours",
            Self::Normal => "normals",
            Self::BatchId => "batch ids",
            Self::PointSize => "point sizes",
            Self::SourceIndex => "source indices",
        }
    }
}

/// The arrays of a cloud's attributes, and what their values mean.
#[derive(Clone, Debug, Default)]
pub(crate) struct Attributes {
    /// By [`Attribute`], for those that a file can have. Batch ids are unsigned integers of up to 32 bits.
    arrays: [Option<Array>; 4],
    /// Whether each point's batch id is its index in the arrays, which takes no array.
    pub ids_are_indices: bool,
    /// What positions are relative to.
    pub origin: [f64; 3],
    /// Takes decoded positions and normals to z-up metres around the origin, unless they are there.
    pub transform: Option<Affine>,
    pub color_space: ColorSpace,
}

impl Attributes {
    pub fn get(&self, attribute: Attribute) -> Option<&Array> {
        self.arrays.get(attribute as usize)?.as_ref()
    }

    pub fn has(&self, attribute: Attribute) -> bool {
        self.get(attribute).is_some() || attribute == Attribute::BatchId && self.ids_are_indices
    }

    pub fn arrays(&self) -> impl Iterator<Item = &Array> {
        self.arrays.iter().flatten()
    }

    pub fn set(&mut self, attribute: Attribute, array: Array) {
        self.arrays[attribute as usize] = Some(array);
    }
}
