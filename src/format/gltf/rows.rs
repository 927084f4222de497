//! Which elements of an array a run of points or rows takes.

use crate::base::{List, Result, Shared};
use crate::convert::{Pipeline, Sink, repeat};

/// In a list, an element that has no value.
pub(super) const NULL: u32 = u32::MAX;

#[derive(Clone)]
pub(super) enum Rows {
    /// The first so many, in order.
    First(u32),
    Listed(Shared<List<u32>>),
}

impl Rows {
    pub fn listed(list: List<u32>) -> Result<Self> {
        list.budget().clone().share(list, "a list of points").map(Self::Listed)
    }

    pub fn len(&self) -> usize {
        match self {
            Self::First(count) => *count as usize,
            Self::Listed(list) => list.len(),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = u32> {
        let (first, list) = match self {
            Self::First(count) => (0..*count, &[][..]),
            Self::Listed(list) => (0..0, &list[..]),
        };
        first.chain(list.iter().copied())
    }

    pub fn has_null(&self) -> bool {
        matches!(self, Self::Listed(list) if list.contains(&NULL))
    }

    /// Writes these elements as a pipeline makes them, and `null` for each that is [`NULL`].
    pub fn fill(&self, pipeline: &Pipeline<'_>, null: &[u8], sink: &mut Sink<'_>) -> Result<()> {
        let Self::Listed(list) = self else { return pipeline.fill(0..self.len(), sink) };
        for run in list.chunk_by(|&a, &b| (a == NULL) == (b == NULL)) {
            match run[0] {
                NULL => repeat(null, run.len(), sink),
                _ => pipeline.fill_listed(run, sink)?,
            }
        }
        Ok(())
    }
}
