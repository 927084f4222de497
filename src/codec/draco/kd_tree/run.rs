//! Decodes a run: the points of one or two small cells. Nearly all splits happen here.
//!
//! A plain walk mispredicts a branch at most cells. This one makes three passes that have none:
//!
//! 1. [`Counter`] follows only the counts of points, and lists the splits.
//! 2. [`Run::apply`] notes what each split tells of a range of points. Leaves are never visited.
//! 3. [`Run::output`] goes through the points in order and adds their tails.

use super::counter::{Counter, LEAF, Split, uneven_split};
use super::direct::Direct;
use super::path::{Path, Step};
use super::tails::{self, Points};
use super::{Block, LANES, SCRATCH, Tree};
use crate::base::{Budget, Level, List, Result};

/// A cell with fewer points than this never has its axis in the stream.
pub(super) const SMALL: u32 = 64;
/// The points of a run are fewer than this.
pub(super) const RUN: usize = 2 * SMALL as usize;
/// A byte can index an array of this length unchecked.
const ANY_BYTE: usize = 256;

pub(super) struct Run {
    counter: Counter,
    /// For each block of axes, the known bits in which each point differs from the one before.
    changes: List<[Block; ANY_BYTE]>,
    /// The depth of each point's leaf.
    depths: [u16; ANY_BYTE + 1],
}

impl Run {
    pub fn new(blocks: usize, budget: &Budget) -> Result<Self> {
        let changes = List::zeroed(blocks as u64, budget, SCRATCH)?;
        Ok(Self { counter: Counter::new(), changes, depths: [0; _] })
    }

    /// Splits two cells of one depth, with these numbers of points, all the way to their leaves.
    #[inline(always)]
    pub fn split_all(
        &mut self,
        cpu: Level,
        [upper, lower]: [u32; 2],
        depth: usize,
        tree: &mut Tree<'_>,
        path: &mut Path,
    ) -> Result<()> {
        // `apply` reaches only the two points at each end of a cell. Others lie at the bottom.
        self.depths[..RUN].fill(path.bottom as u16);
        for (points, first) in [(lower, upper), (upper, 0)] {
            if points > LEAF {
                self.counter.push(points, first, depth);
            } else {
                self.depths[first as usize..][..points as usize].fill(depth as u16);
            }
        }
        loop {
            let deepest =
                self.counter.divide_cells(cpu, tree, path.bottom).ok_or_else(uneven_split)?;
            tree.sides.check()?;
            path.extend(depth.max(deepest));
            self.apply(&path.steps);
            if self.counter.is_done() {
                return Ok(());
            }
        }
    }

    #[inline(never)]
    fn apply(&mut self, steps: &[Step]) {
        let (changes, depths) = (&mut *self.changes, &mut self.depths);
        for Split { points, first, depth, upper } in self.counter.splits() {
            let (middle, end) = (first.wrapping_add(upper), first.wrapping_add(points));
            mark(changes, [first, middle], &steps[usize::from(depth)]);
            // A half that is a leaf lies at one end of its cell. Any other will write again.
            for pair in [first, end.wrapping_sub(2)] {
                depths[pair.into()..][..2].copy_from_slice(&[depth + 1; 2]);
            }
        }
    }

    /// Gives the first points of the run the bit of an upper half.
    #[inline(always)]
    pub fn mark_upper(&mut self, points: u8, step: Step) {
        mark(&mut self.changes, [0, points], &step);
    }

    /// Fills `rows` with the points of the cells at `depth`, and leaves the run clear for the next.
    #[inline(always)]
    pub fn output(
        &mut self,
        cpu: Level,
        depth: usize,
        base: &[Block],
        path: &Path,
        tails: &mut Direct<'_>,
        rows: &mut [Block],
    ) {
        let (blocks, start) = (base.len(), *tails);
        let count = rows.len() / blocks;
        for (block, (changes, &base)) in self.changes.iter_mut().zip(base).enumerate() {
            changes[count] = [0; LANES];
            let points = Points {
                base,
                changes: &mut changes[..count],
                depths: &self.depths[..count],
                steps: &path.steps,
                shapes: path.shapes(block),
                longest_tail: path.bottom - depth,
                lanes: path.dimensions - block * LANES,
            };
            tails.position = tails::complete(cpu, points, start, &mut rows[block..], blocks);
        }
    }
}

/// Sets a step's bit in a range of points.
#[inline(always)]
fn mark(changes: &mut [[Block; ANY_BYTE]], range: [u8; 2], step: &Step) {
    let (block, lane) = (step.axis as usize / LANES, step.axis as usize % LANES);
    let (changes, bit) = (&mut changes[block], step.bit);
    for point in range {
        changes[usize::from(point)][lane] ^= bit;
    }
}
