//! A cloud's properties: named columns with a value for each row, however they are stored.

pub(crate) mod cells;
mod column;
mod enums;
mod hierarchy;
mod names;
mod shape;

pub(crate) use self::cells::Cells;
pub use self::column::Storage;
pub(crate) use self::column::{Column, DracoLabel, Store};
pub(crate) use self::enums::Enum;
pub(crate) use self::hierarchy::{Hierarchy, Inherited, Instance, Parents};
pub(crate) use self::names::Names;
pub use self::shape::Kind;
pub(crate) use self::shape::Shape;
use super::{Array, Place};
use crate::base::{Budget, List, Shared};

#[derive(Debug)]
pub(crate) struct Table {
    pub rows: u32,
    /// The JSON that columns of [`Cells`] lie in.
    pub text: Place,
    /// Whether that JSON only spells out what the file keeps in binary.
    pub is_transcribed: bool,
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
            is_transcribed: false,
            names: Names::new(budget),
            columns: List::new(budget, WHAT),
            unnamed: List::new(budget, WHAT),
            hierarchy: None,
        }
    }

    /// The named columns that are arrays.
    pub fn arrays(&self) -> impl Iterator<Item = &Array> {
        self.columns.iter().filter_map(|column| match &column.store {
            Store::Array(array) => Some(array),
            _ => None,
        })
    }
}
