//! The shapes of the cells on the way down from the root, by depth.
//!
//! The axis of a small cell follows from the shape of its parent alone. So below the last axis
//! that the stream names, all cells of one depth have the same axis and the same shape, and both
//! are worked out once for all of them.

use super::{LANES, SCRATCH};
use crate::base::{Budget, List, Result};

/// How the cells of one depth divide.
#[derive(Clone, Copy, Default)]
pub(super) struct Step {
    /// The bit that the upper half has on the axis.
    pub bit: u32,
    pub axis: u32,
    /// The axis's entry in [`Shape::offsets`]. A leaf's tail begins with its axis.
    pub pivot: u32,
    /// The bits in a tail: the sum of all widths.
    pub length: u32,
}

/// What is still unknown of the points in a cell, for one block of axes.
#[derive(Clone, Copy, Default)]
pub(super) struct Shape {
    /// The number of low bits.
    pub widths: [u16; LANES],
    /// The sum of the widths of all earlier axes.
    pub offsets: [u16; LANES],
}

pub(super) struct Path {
    pub dimensions: usize,
    blocks: usize,
    /// The depth at which every bit is known.
    pub bottom: usize,
    /// The axis at each depth, with a block to spare.
    axes: List<u8>,
    pub steps: List<Step>,
    /// Block after block, the shape at each depth.
    shapes: List<Shape>,
    /// How many depths have their axis, and how many their step and the shape that follows it.
    known_axes: usize,
    known_steps: usize,
    /// The depth from which cells split their widest axis, and the width that is next in turn.
    start: usize,
    round: Option<u16>,
}

impl Path {
    pub fn new(dimensions: usize, bits: u32, adaptive: bool, budget: &Budget) -> Result<Self> {
        let (bottom, blocks) = (dimensions * bits as usize, dimensions.div_ceil(LANES));
        let steps = (0..=bottom as u32).rev().map(|length| Step { length, ..Step::default() });
        let steps = List::collect(steps, budget, SCRATCH)?;
        let mut shapes = List::with_capacity((blocks * steps.len()) as u64, budget, SCRATCH)?;
        shapes.resize(blocks * steps.len(), Shape::default())?;
        for axis in 0..dimensions {
            let root = &mut shapes[axis / LANES * steps.len()];
            root.widths[axis % LANES] = bits as u16;
            root.offsets[axis % LANES] = axis as u16 * bits as u16;
        }
        let mut axes: List<u8> = List::zeroed((bottom + LANES) as u64, budget, SCRATCH)?;
        let known_axes = if adaptive { 0 } else { bottom };
        for (axis, turn) in axes[..known_axes].iter_mut().zip((0..dimensions).cycle().skip(1)) {
            *axis = turn as u8;
        }
        Ok(Self {
            dimensions,
            blocks,
            bottom,
            axes,
            steps,
            shapes,
            known_axes,
            known_steps: 0,
            start: 0,
            round: None,
        })
    }

    /// The shapes of one block of axes, by depth.
    #[inline(always)]
    pub fn shapes(&self, block: usize) -> &[Shape] {
        &self.shapes[block * self.steps.len()..][..self.steps.len()]
    }

    #[inline(always)]
    pub fn width(&self, depth: usize, axis: usize) -> u16 {
        self.shapes[axis / LANES * self.steps.len() + depth].widths[axis % LANES]
    }

    /// Splits the cell at `depth` on an axis that has bits left, and forgets what lay below it.
    #[inline(always)]
    pub fn choose(&mut self, depth: usize, axis: usize) {
        self.axes[depth] = axis as u8;
        (self.known_axes, self.known_steps) = (depth + 1, depth);
        (self.start, self.round) = (depth + 1, None);
    }

    /// Goes back to a half of the cell that was split at `depth - 1`.
    #[inline(always)]
    pub fn rewind(&mut self, depth: usize) {
        if depth != self.start {
            (self.known_axes, self.known_steps) = (depth, depth);
            (self.start, self.round) = (depth, None);
        }
    }

    /// Works out the steps down to `depth`, and the shapes that they lead to. Where no axis was
    /// chosen, a cell splits its widest axis, or the first of several.
    #[inline(always)]
    pub fn extend(&mut self, depth: usize) {
        let count = self.bottom.min(depth + 1);
        if self.known_steps < count {
            while self.known_axes < count {
                self.add_round();
            }
            self.add_steps(count);
        }
    }

    /// Lists the axes that are now the widest, in order.
    #[inline(always)]
    fn add_round(&mut self) {
        let (shapes, rows) = (&self.shapes[self.start..], self.steps.len());
        let round = *self.round.get_or_insert_with(|| {
            let widest = |block: usize| shapes[block * rows].widths.into_iter().fold(0, u16::max);
            (0..self.blocks).map(widest).fold(0, u16::max)
        });
        let mut known = self.known_axes;
        for block in 0..self.blocks {
            let (widths, axes) = (&shapes[block * rows].widths, &mut self.axes[known..][..LANES]);
            let mut listed = 0;
            for (lane, &width) in widths.iter().enumerate() {
                axes[listed] = (block * LANES + lane) as u8;
                listed += usize::from(width >= round);
            }
            known += listed;
        }
        (self.round, self.known_axes) = (Some(round - 1), known);
    }

    #[inline(always)]
    fn add_steps(&mut self, count: usize) {
        let (first, rows) = (self.known_steps, self.steps.len());
        let (axes, shapes) = (&self.axes[first..count], &mut self.shapes[first..]);
        for block in 0..self.blocks {
            let shapes = &mut shapes[block * rows..];
            let mut shape = shapes[0];
            for (&axis, next) in axes.iter().zip(&mut shapes[1..]) {
                let lane = (usize::from(axis) + 1).saturating_sub(block * LANES);
                let loss = &LOSSES[lane.min(LANES + 1)];
                shape.widths = less(shape.widths, loss.widths);
                shape.offsets = less(shape.offsets, loss.offsets);
                *next = shape;
            }
        }
        for (index, (step, &axis)) in self.steps[first..].iter_mut().zip(axes).enumerate() {
            let (block, lane) = (usize::from(axis) / LANES, usize::from(axis) % LANES);
            let shape = &shapes[block * rows + index];
            step.axis = axis.into();
            step.bit = 1 << (shape.widths[lane] - 1);
            step.pivot = shape.offsets[lane].into();
        }
        self.known_steps = count;
    }
}

/// What a shape loses to a split in an earlier block, in each of its own lanes, or in a later one.
static LOSSES: [Shape; LANES + 2] = {
    let mut losses = [Shape { widths: [0; LANES], offsets: [0; LANES] }; LANES + 2];
    let mut index = 0;
    while index < losses.len() * LANES {
        let (split, lane) = (index / LANES, index % LANES);
        losses[split].widths[lane] = (lane + 1 == split) as u16;
        losses[split].offsets[lane] = (lane + 1 > split) as u16;
        index += 1;
    }
    losses
};

/// Lanes beyond the last axis have no bits, so their offsets are free to wrap.
#[inline(always)]
fn less(numbers: [u16; LANES], losses: [u16; LANES]) -> [u16; LANES] {
    std::array::from_fn(|lane| numbers[lane].wrapping_sub(losses[lane]))
}
