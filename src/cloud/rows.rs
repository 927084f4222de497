//! Which elements of an array a run of points or rows takes.

use crate::base::{List, Result, Shared};
use crate::convert::{Pipeline, Sink};

#[derive(Clone, Debug)]
pub(crate) enum Rows {
    /// The first so many, in order.
    First(u32),
    Listed(Shared<List<u32>>),
}

impl Rows {
    /// In a list of a table's rows, one that has no value.
    pub const NULL: u32 = u32::MAX;

    pub fn listed(list: List<u32>) -> Result<Self> {
        list.budget().clone().share(list, "a list of points").map(Self::Listed)
    }

    pub fn len(&self) -> usize {
        match self {
            Self::First(count) => *count as usize,
            Self::Listed(list) => list.len(),
        }
    }

    pub fn get(&self, index: usize) -> u32 {
        match self {
            Self::First(_) => index as u32,
            Self::Listed(list) => list[index],
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = u32> {
        (0..self.len()).map(|index| self.get(index))
    }

    pub fn has_null(&self) -> bool {
        matches!(self, Self::Listed(list) if list.contains(&Self::NULL))
    }

    /// Writes these elements, none of which is null, as a pipeline makes them.
    pub fn fill(&self, pipeline: &Pipeline<'_>, sink: &mut Sink<'_>) -> Result<()> {
        match self {
            Self::First(count) => pipeline.fill(0..*count as usize, sink),
            Self::Listed(list) => pipeline.fill_listed(list, sink),
        }
    }
}
