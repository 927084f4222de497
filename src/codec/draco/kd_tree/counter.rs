//! The first pass over a run: it follows only the counts of points, and lists the splits.

use std::hint::select_unpredictable;

use fearless_simd::Simd;

use super::Tree;
use super::direct::Direct;
use super::outcome::{LEAF, OUTCOMES, SMALL, uneven_split};
use super::splits::{Lender, Splits};
use crate::base::{Level, Result, vectorize};

/// The points of a run are fewer than this.
pub(super) const RUN: usize = 2 * SMALL as usize;

/// The most splits whose side bits fit a word beside a count of them.
const WINDOW: usize = 30;

/// A small cell in one register: `points + 256 * first + 65536 * depth`, where `first` is the index
/// in the run of its first point.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cell(u32);

impl Cell {
    /// Lies at the foot of the stack, and is deeper than any other.
    const NONE: Self = Self(u32::MAX);

    #[inline(always)]
    fn new(first: u32, points: u32, depth: usize) -> Self {
        Self(points | first << 8 | (depth as u32) << 16)
    }

    #[inline(always)]
    pub fn first(self) -> u8 {
        (self.0 >> 8) as u8
    }

    #[inline(always)]
    pub fn points(self) -> usize {
        (self.0 % SMALL) as usize
    }

    #[inline(always)]
    pub fn depth(self) -> usize {
        (self.0 >> 16) as usize
    }

    #[inline(always)]
    fn plus(self, change: u32) -> Self {
        Self(self.0.wrapping_add(change))
    }
}

/// A cell whose upper half has points, and its lower half.
pub(super) type Split = [Cell; 2];

/// Its arrays are so long that bytes index them unchecked.
pub(super) struct Counter {
    /// The cells still to split, up to `top`. There are 42 at most.
    stack: [Cell; 257],
    top: u8,
    splits: [Split; 256],
}

impl Counter {
    pub const fn new() -> Self {
        Self { stack: [Cell::NONE; _], top: 0, splits: [[Cell::NONE; 2]; _] }
    }

    /// Adds a cell to split, unless it is a leaf.
    #[inline(always)]
    pub fn push(&mut self, first: u8, points: u8, depth: usize) {
        self.stack[usize::from(self.top) + 1] = Cell::new(first.into(), points.into(), depth);
        self.top += u8::from(u32::from(points) > LEAF);
    }

    /// The next cell to split.
    #[inline(always)]
    pub fn next(&self) -> Option<Cell> {
        (self.top > 0).then(|| self.stack[usize::from(self.top)])
    }

    /// Leaves that cell whole.
    #[inline(always)]
    pub fn skip(&mut self) {
        self.top -= 1;
    }

    /// Splits cells until none is left, the next lies at depth `limit`, or the list is full. Gives
    /// the splits, and the depth of their deepest half.
    #[inline(always)]
    pub fn divide(
        &mut self,
        cpu: Level,
        tree: &mut Tree<'_>,
        limit: usize,
    ) -> Result<(&[Split], usize)> {
        let Tree { splits, sides, .. } = tree;
        let divided = match splits {
            Splits::Folded(folded) => {
                vectorize!(cpu, also Avx512, |simd| self.divide_with(simd, folded, sides, limit))
            }
            Splits::Serial(serial) => {
                vectorize!(cpu, |simd| self.divide_with(simd, serial, sides, limit))
            }
        };
        let (count, deepest) = divided.ok_or_else(uneven_split)?;
        Ok((&self.splits[..count.into()], deepest.depth()))
    }

    /// Gives the number of splits listed and their deepest half, unless one was impossible.
    #[inline(always)]
    fn divide_with<S: Simd>(
        &mut self,
        simd: S,
        splits: &mut impl Lender<S>,
        sides: &mut Direct<'_>,
        limit: usize,
    ) -> Option<(u8, Cell)> {
        let (mut cell, mut top) = (self.stack[usize::from(self.top)], self.top.wrapping_sub(1));
        let (limit, mut count, mut deepest) = (Cell::new(0, 0, limit), 0, Cell(0));
        while cell < limit && count < u8::MAX - WINDOW as u8 {
            let mut window = splits.open(simd);
            // A 1 at the bottom counts the bits that are shifted out.
            let mut side_bits = sides.ending_at(32) | 1;
            for _ in 0..splits.reach().min(WINDOW) {
                let bits = 2 * splits.take_small(simd, &mut window, cell.points())
                    + (side_bits >> 31) as usize;
                let outcome = &OUTCOMES[cell.points()][bits % 64];
                side_bits <<= outcome.sides;
                let lower = cell.plus((1 << 16) + u32::from(outcome.lower));
                // Both lists are written whether or not they grow, which spares a branch.
                self.splits[usize::from(count)] = [cell, lower];
                count += u8::from(outcome.lower != 0);
                deepest = deepest.max(lower);

                let popped = self.stack[usize::from(top)];
                self.stack[usize::from(top) + 1] = lower;
                top = top.wrapping_add_signed(outcome.growth);
                cell = select_unpredictable(outcome.growth < 0, popped, cell.plus(outcome.next));
                if cell >= limit {
                    break;
                }
            }
            splits.close(window);
            let taken = side_bits.trailing_zeros();
            if taken > WINDOW as u32 {
                return None;
            }
            sides.position += u64::from(taken);
        }
        self.top = top.wrapping_add(1);
        self.stack[usize::from(self.top)] = cell;
        Some((count, deepest))
    }
}
