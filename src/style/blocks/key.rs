//! Small integers that values depend on: a point's row, or its value in a column.

use std::cell::OnceCell;
use std::ops::Range;

use bytemuck::Pod;

use crate::base::{Budget, ComponentType, List, Result};
use crate::cloud::Reader;
use crate::convert::{Scratch, Sink, blocks, largest_unsigned, unaligned};

/// The most numbers that the tables of either evaluator may hold. They leave half of the budget.
pub(super) fn table_room(points: usize, budget: &Budget) -> usize {
    let affordable = budget.left() / 2 / size_of::<f64>() as u64;
    affordable.min((2 * points as u64).max(1 << 22)) as usize
}

/// What a value varies with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Depends {
    Nothing,
    Key(usize),
    Point,
}

impl Depends {
    pub fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Nothing, it) | (it, Self::Nothing) => it,
            _ if self == other => self,
            _ => Self::Point,
        }
    }
}

/// An integer of each point. Its stored bits, taken as unsigned, are the index into a table.
pub(super) struct Key<'t> {
    reader: Reader<'t>,
    of: ComponentType,
    points: usize,
    /// One more than the largest index.
    pub count: usize,
    pub is_row: bool,
    examples: OnceCell<List<u32>>,
}

impl<'t> Key<'t> {
    /// No point has this index.
    pub const UNUSED: u32 = u32::MAX;

    /// `reader` gives one integer `of` up to 32 bits.
    pub fn new(reader: Reader<'t>, of: ComponentType, points: usize, is_row: bool) -> Result<Self> {
        let mut key = Self { reader, of, points, count: 0, is_row, examples: OnceCell::new() };
        let mut largest = 0;
        key.scan(0..points, |bytes| largest = largest.max(largest_unsigned(bytes, of.size())))?;
        key.count = (largest as usize).saturating_add(1);
        Ok(key)
    }

    /// Whether a table is less work than the points.
    pub fn pays(&self) -> bool {
        self.count <= self.points / 2
    }

    /// A table has so many entries, so that a look-up needs no check.
    pub fn table_length(&self) -> usize {
        self.count.next_power_of_two().max(256)
    }

    /// The number that an index stands for.
    pub fn number(&self, index: usize) -> f64 {
        match self.of {
            ComponentType::I8 => (index as i8).into(),
            ComponentType::I16 => (index as i16).into(),
            _ => index as f64,
        }
    }

    /// For each index, a point that has it.
    pub fn examples(&self, budget: &Budget) -> Result<&[u32]> {
        if let Some(examples) = self.examples.get() {
            return Ok(examples);
        }
        let mut examples = List::collect(
            std::iter::repeat_n(Self::UNUSED, self.count),
            budget,
            "a style's table",
        )?;
        let mut points = 0..;
        self.scan(0..self.points, |bytes| {
            let mut note =
                |index: u32| examples[index as usize] = points.next().unwrap_or_default();
            match self.of.size() {
                1 => bytes.iter().for_each(|&index| note(index.into())),
                2 => unaligned::<u16>(bytes).for_each(|index| note(index.into())),
                _ => unaligned(bytes).for_each(note),
            }
        })?;
        Ok(self.examples.get_or_init(|| examples))
    }

    /// Writes the entry of each of these points.
    pub fn look_up<T: Pod>(
        &self,
        points: Range<usize>,
        table: &[T],
        sink: &mut Sink<'_>,
    ) -> Result<()> {
        self.scan(points, |bytes| match self.of.size() {
            1 => look_up::<u8, T>(bytes, &table[..256], sink),
            2 => look_up::<u16, T>(bytes, table, sink),
            _ => look_up::<u32, T>(bytes, table, sink),
        })
    }

    #[inline(never)] // Its block is on the stack only where it is used.
    fn scan(&self, points: Range<usize>, mut visit: impl FnMut(&[u8])) -> Result<()> {
        let mut scratch = Scratch::new();
        blocks(points, Scratch::capacity(self.of.size()))
            .try_for_each(|block| self.reader.block(block, &mut scratch).map(&mut visit))
    }
}

/// Eight to a round, since the loop's own work would cost as much as a look-up.
#[inline(always)]
fn look_up<I: Pod + Into<u32>, T: Pod>(indices: &[u8], table: &[T], sink: &mut Sink<'_>) {
    let Some(last) = table.len().checked_sub(1) else { return };
    sink.map_groups(
        indices,
        #[inline(always)]
        |group: [I; 8]| -> [T; 8] {
            std::array::from_fn(|at| table[group[at].into() as usize & last])
        },
    );
}
