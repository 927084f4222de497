//! The shapes of the cells on the way down from the root, by depth.
//!
//! The axis of a small cell follows from the shape of its parent alone. So below the last axis
//! that the stream names, all cells of one depth have the same axis and the same shape, and both
//! are worked out once for all of them.

use bytemuck::{Pod, Zeroable};
use fearless_simd::prelude::*;
use fearless_simd::{i16x8, u32x8};

use super::{LANES, Row, SCRATCH};
use crate::base::{Budget, List, Result};

/// Depths are worked out so many at a time.
const STRIDE: usize = 4;

/// How the cells of one depth divide.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Step {
    pub axis: u32,
    /// The bit that the upper half has on that axis.
    pub bit: u32,
}

/// What is still unknown of the points in a cell.
#[derive(Clone, Copy, Zeroable)]
#[repr(C, align(32))]
pub(super) struct Shape<const BLOCKS: usize> {
    /// The low bits of each axis.
    pub masks: Row<BLOCKS>,
    /// Where those end in a tail. That starts with the cell's own axis, or axis 0 until it has one.
    pub ends: [[i16; LANES]; BLOCKS],
}

pub(super) struct Path<const BLOCKS: usize> {
    /// The depth at which every bit is known. A tail has as many bits as its leaf lies above it.
    pub bottom: usize,
    pub shapes: List<Shape<BLOCKS>>,
    steps: List<Step>,
    /// How many depths have their final shape, and how many their step.
    known: usize,
    listed: usize,
    /// The bit that the next steps take, or 0 if that is yet to be found.
    round: u32,
}

impl<const BLOCKS: usize> Path<BLOCKS> {
    pub fn new(dimensions: usize, bits: u32, adaptive: bool, budget: &Budget) -> Result<Self> {
        let bottom = dimensions * bits as usize;
        let mut shapes: List<Shape<BLOCKS>> =
            List::zeroed((bottom + STRIDE + 1) as u64, budget, SCRATCH)?;
        for axis in 0..dimensions {
            shapes[0].masks.as_flattened_mut()[axis] = u32::MAX.unbounded_shr(32 - bits);
            shapes[0].ends.as_flattened_mut()[axis] = (axis as i16 + 1) * bits as i16;
        }
        let mut steps: List<Step> = List::zeroed((bottom + LANES) as u64, budget, SCRATCH)?;
        let listed = if adaptive { 0 } else { bottom };
        for (depth, step) in steps[..listed].iter_mut().enumerate() {
            let (axis, round) = ((depth + 1) % dimensions, depth / dimensions);
            *step = Step { axis: axis as u32, bit: 1 << (bits - 1) >> round };
        }
        Ok(Self { bottom, shapes, steps, known: 0, listed, round: 0 })
    }

    /// The steps that lead to a final shape.
    #[inline(always)]
    pub fn steps(&self) -> &[Step] {
        &self.steps[..self.bottom.min(self.known.saturating_sub(1))]
    }

    /// Splits the cell at `depth` on an axis, unless that has no bits left.
    #[inline(always)]
    pub fn choose<S: Simd>(&mut self, simd: S, depth: usize, axis: u32) -> Option<Step> {
        let bit = 1 << self.shapes[depth].masks.as_flattened()[axis as usize].checked_ilog2()?;
        self.steps[depth] = Step { axis, bit };
        self.rewind(simd, depth + 1);
        Some(Step { axis, bit })
    }

    /// Goes to a half of the cell whose axis was chosen at `depth - 1`, and forgets what lay below.
    #[inline(always)]
    pub fn rewind<S: Simd>(&mut self, simd: S, depth: usize) {
        self.shapes[depth] = self.shapes[depth - 1].halved(simd, self.steps[depth - 1]);
        (self.known, self.listed, self.round) = (depth, depth, 0);
    }

    /// Works out the shapes down to `depth` at least, and the steps that lead to them.
    #[inline(always)]
    pub fn extend<S: Simd>(&mut self, simd: S, depth: usize) {
        let Some(missing) = (self.bottom.min(depth) + 1).checked_sub(self.known) else { return };
        let depths = self.known..self.known + missing.next_multiple_of(STRIDE);
        let mut shape = self.shapes[depths.start];
        self.list_steps(simd, &shape, self.bottom.min(depths.end));

        let mut length = self.bottom.wrapping_sub(depths.start) as i16;
        let steps = self.steps[depths.clone()].as_chunks::<STRIDE>().0;
        for (shapes, steps) in
            self.shapes[depths.clone()].as_chunks_mut::<STRIDE>().0.iter_mut().zip(steps)
        {
            for (finished, &step) in shapes.iter_mut().zip(steps) {
                *finished = shape;
                finished.turn(simd, step, length);
                (shape, length) = (shape.halved(simd, step), length.wrapping_sub(1));
            }
        }
        (self.shapes[depths.end], self.known) = (shape, depths.end);
    }

    /// Where no axis was chosen, a cell splits its widest axis, or the first of several. So the axes
    /// that have a bit give it up in turn, and then those that have the next.
    #[inline(always)]
    fn list_steps<S: Simd>(&mut self, simd: S, shape: &Shape<BLOCKS>, count: usize) {
        let (steps, mut listed, mut round) = (&mut *self.steps, self.listed, self.round);
        if round == 0 {
            round = shape.masks.as_flattened().iter().fold(0, |all, mask| all | mask) / 2 + 1;
        }
        while listed < count {
            for (block, &masks) in shape.masks.iter().enumerate() {
                let having =
                    (u32x8::simd_from(simd, masks) & round).simd_eq(round).to_bitmask() as u8;
                let first: u64 = bytemuck::cast(Step { axis: (block * LANES) as u32, bit: round });
                let places = steps[listed..listed + LANES].iter_mut();
                for (step, lane) in places.zip(&SET_BITS[usize::from(having)]) {
                    *step = bytemuck::cast(first | lane);
                }
                listed += having.count_ones() as usize;
            }
            round /= 2;
        }
        (self.listed, self.round) = (listed, round);
    }
}

impl<const BLOCKS: usize> Shape<BLOCKS> {
    /// The shape of the halves of a cell that has no axis yet.
    #[inline(always)]
    fn halved<S: Simd>(mut self, simd: S, step: Step) -> Self {
        for block in 0..BLOCKS {
            let is_split = (u32x8::simd_from(simd, [0, 1, 2, 3, 4, 5, 6, 7])
                + (block * LANES) as u32)
                .simd_eq(step.axis);
            let bit = is_split.to_vector().bitcast::<u32x8<S>>() & step.bit;
            self.masks[block] = (u32x8::simd_from(simd, self.masks[block]) ^ bit).into();
            self.ends[block] =
                (i16x8::simd_from(simd, self.ends[block]) + !before(simd, step, block)).into();
        }
        self
    }

    /// Makes tails of `length` bits start with the axis of a step.
    #[inline(always)]
    fn turn<S: Simd>(&mut self, simd: S, step: Step, length: i16) {
        let end = self.ends.as_flattened()[step.axis as usize % (BLOCKS * LANES)];
        let start = end - (step.bit.trailing_zeros() + 1) as i16;
        for (block, ends) in self.ends.iter_mut().enumerate() {
            *ends = (i16x8::simd_from(simd, *ends) - start + (before(simd, step, block) & length))
                .into();
        }
    }
}

/// Gives -1 for each axis of a block that comes before that of a step, and 0 for the others.
#[inline(always)]
fn before<S: Simd>(simd: S, step: Step, block: usize) -> i16x8<S> {
    let axes = i16x8::simd_from(simd, [0, 1, 2, 3, 4, 5, 6, 7]) + (block * LANES) as i16;
    axes.simd_lt(step.axis as i16).to_vector()
}

/// The positions of the ones in each byte.
static SET_BITS: [[u64; 8]; 256] = {
    let (mut positions, mut byte) = ([[0; 8]; 256], 0_usize);
    while byte < 256 {
        let (mut rest, mut index) = (byte, 0);
        while rest > 0 {
            positions[byte][index] = rest.trailing_zeros() as u64;
            (rest, index) = (rest & (rest - 1), index + 1);
        }
        byte += 1;
    }
    positions
};
