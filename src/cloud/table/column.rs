//! The values of one property.

use super::{Cells, Enum, Inherited, Joined, Shape};
use crate::base::Shared;
use crate::cloud::Array;
use crate::convert::RawArray;

/// Where the tile keeps a property.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Storage {
    /// An array in the Batch Table's JSON.
    Json,
    /// The Batch Table's binary body, or a glTF's buffers.
    Binary,
    /// The Draco stream.
    Draco,
    /// Classes of the hierarchy, from which rows inherit it.
    Hierarchy,
}

#[derive(Debug)]
pub(crate) struct Column {
    pub store: Store,
    /// Whether it has a value for each point, whatever the rows are.
    pub per_point: bool,
    pub draco: Option<DracoLabel>,
    /// Whether NaN in an array stands for null.
    pub nullable: bool,
    /// Whether the elements of an array are declared to be arrays, and not vectors.
    pub has_arrays: bool,
    /// What the numbers in an array stand for.
    pub names: Option<Shared<Enum>>,
}

/// What a Draco stream calls the attribute that a column came from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DracoLabel {
    pub unique_id: u32,
    pub kind: u8,
}

impl Column {
    /// A column with a value for each row.
    pub fn new(store: Store) -> Self {
        Self {
            store,
            per_point: false,
            draco: None,
            nullable: false,
            has_arrays: false,
            names: None,
        }
    }
}

/// How values are kept.
#[derive(Debug)]
pub(crate) enum Store {
    Array(Array),
    Cells(Cells),
    Inherited(Inherited),
    Joined(Joined),
}

impl Store {
    /// The values as an array of numbers, if they are kept so.
    pub fn array<'t>(&'t self, input: &'t [u8]) -> Option<RawArray<'t>> {
        match self {
            Self::Array(array) => Some(array.raw(input)),
            Self::Cells(cells) => cells.packed(),
            Self::Inherited(_) | Self::Joined(_) => None,
        }
    }

    pub fn shape(&self) -> Shape {
        match self {
            Self::Array(array) => Shape::of_format(array.format),
            Self::Cells(cells) => cells.shape,
            Self::Inherited(inherited) => inherited.shape,
            Self::Joined(joined) => joined.shape,
        }
    }
}
