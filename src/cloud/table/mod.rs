//! A cloud's properties: named columns with a value for each row, however they are stored.

pub(crate) mod cells;
mod column;
mod enums;
mod hierarchy;
mod joined;
mod names;
mod shape;
pub(crate) mod values;

pub(crate) use self::cells::Cells;
pub use self::column::Storage;
pub(crate) use self::column::{Column, DracoLabel, Store};
pub(crate) use self::enums::Enum;
pub(crate) use self::hierarchy::{Hierarchy, Inherited, Instance, Parents};
pub(crate) use self::joined::{Joined, Piece};
pub(crate) use self::names::Names;
pub use self::shape::Kind;
pub(crate) use self::shape::Shape;
use super::Place;
use crate::base::{Budget, List, Shared};

#[derive(Debug)]
pub(crate) struct Table {
    pub rows: u32,
    /// The JSON that columns of [`Cells`] lie in.
    pub text: Place,
    /// One for each of `columns`, unique and sorted.
    pub names: Names,
    pub columns: List<Column>,
    /// What the file holds for each point, and gives no name.
    pub unnamed: List<Column>,
    pub hierarchy: Option<Shared<Hierarchy>>,
}

impl Table {
    /// A table with no rows and no columns.
    pub fn new(budget: &Budget) -> Self {
        const WHAT: &str = "the tile's properties";
        Self {
            rows: 0,
            text: Place::default(),
            names: Names::new(budget),
            columns: List::new(budget, WHAT),
            unnamed: List::new(budget, WHAT),
            hierarchy: None,
        }
    }

    /// Whether a named column of binary values lies in the cloud's input.
    pub fn has_binary_in_input(&self) -> bool {
        self.columns.iter().any(|column| match &column.store {
            Store::Array(array) => array.place.is_in_input(),
            Store::Joined(joined) => joined.is_in_input(),
            Store::Cells(_) | Store::Inherited(_) => false,
        })
    }
}
