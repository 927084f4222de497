//! Walks the top of the tree one cell at a time, and decodes the rest in *runs*: the points of one
//! or two small cells. Nearly all splits happen in those.
//!
//! A plain walk mispredicts a branch at most cells. A run takes three passes that have none: the
//! [`Counter`] lists its splits, those become [`Marks`], and the [`tails`] complete its points.

use bytemuck::Zeroable;
use fearless_simd::Simd;

use super::batch::{Batch, Target};
use super::counter::Counter;
use super::marks::Marks;
use super::outcome::{SMALL, divide, uneven_split};
use super::path::{Path, Step};
use super::tails::{self, Points};
use super::{Row, SCRATCH, Tree};
use crate::base::{Budget, Level, List, Result, ensure, vectorize};
use crate::codec::draco::Group;

#[derive(Clone, Copy)]
struct Cell {
    points: u32,
    depth: usize,
}

struct Walk<'a, 'b, const BLOCKS: usize> {
    cpu: Level,
    tree: &'b mut Tree<'a>,
    path: Path<BLOCKS>,
    counter: Counter,
    marks: &'b mut Marks<BLOCKS>,
    batch: Batch<'a, 'b, BLOCKS>,
    /// The known bits of the current cell's points.
    base: Row<BLOCKS>,
    /// Lower halves, which wait until the upper ones are done.
    waiting: List<Cell>,
}

/// Decodes a tree whose axes fit so many blocks.
#[inline(never)]
pub(super) fn decode<'a, const BLOCKS: usize>(
    group: Group<'_>,
    tree: &mut Tree<'a>,
    targets: &mut [Target<'a>],
    budget: &Budget,
) -> Result<()> {
    let path = Path::new(tree.dimensions, tree.bits, tree.adaptive, budget)?;
    let marks = &mut List::zeroed(1, budget, SCRATCH)?[0];
    let batch = Batch::new(group, targets, budget)?;
    let waiting = List::with_capacity(path.bottom as u64, budget, SCRATCH)?;
    let mut walk = Walk::<BLOCKS> {
        cpu: group.cpu,
        tree,
        path,
        counter: Counter::new(),
        marks,
        batch,
        base: Row::zeroed(),
        waiting,
    };
    walk.all(group.points as u32)?;
    walk.batch.flush()
}

impl<const BLOCKS: usize> Walk<'_, '_, BLOCKS> {
    fn all(&mut self, points: u32) -> Result<()> {
        vectorize!(self.cpu, also Sse4_2, |simd| {
            if !self.tree.adaptive {
                self.path.extend(simd, self.path.bottom);
            }
            let mut cell = Cell { points, depth: 0 };
            loop {
                self.descend(simd, cell)?;
                let Some(next) = self.waiting.pop() else { break };
                self.climb_to(simd, next.depth);
                cell = next;
            }
            self.tree.axes.check()?;
            self.tree.splits.check()
        })
    }

    /// Follows the upper halves of a cell until it has some points to output.
    #[inline(always)]
    fn descend<S: Simd>(&mut self, simd: S, mut cell: Cell) -> Result<()> {
        let mut halves = [cell.points, 0];
        while halves[0].max(halves[1]) >= SMALL {
            let Some(step) = self.choose_step(simd, cell.depth)? else {
                return self.batch.repeat(&self.base, cell.points as usize);
            };
            let skew = self.tree.splits.take(simd, cell.points.ilog2());
            let (upper, sided) = divide(cell.points, skew, self.tree.sides.ending_at(1) % 2 == 1)
                .ok_or_else(uneven_split)?;
            self.tree.sides.position += u64::from(sided);
            self.tree.sides.check()?;
            let lower = cell.points - upper;

            cell.depth += 1;
            if upper.max(lower) < SMALL {
                // The halves have one shape, so they can share a run.
                self.marks.set_bit([0, upper as u8], step);
                halves = [upper, lower];
            } else {
                if upper > 0 {
                    self.base.as_flattened_mut()[step.axis as usize] |= step.bit;
                    if lower > 0 {
                        self.waiting.push(Cell { points: lower, depth: cell.depth })?;
                    }
                }
                cell.points = if upper > 0 { upper } else { lower };
                halves = [cell.points, 0];
            }
        }
        self.run(simd, halves.map(|points| points as u8), cell.depth)
    }

    /// Outputs the points of two small cells of one depth.
    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, [upper, lower]: [u8; 2], top: usize) -> Result<()> {
        let Self { cpu, tree, path, counter, marks, .. } = self;
        let (points, bottom) = (usize::from(upper + lower), path.bottom);
        marks.set_depth(0, points, top);
        counter.push(upper, lower, top);
        counter.push(0, upper, top);
        loop {
            let (splits, deepest) = counter.divide(*cpu, tree, bottom)?;
            tree.sides.check()?;
            path.extend(simd, top.max(deepest));
            marks.apply(splits, path.steps());
            match counter.next() {
                None => break,
                Some(cell) if cell.depth() == bottom => {
                    path.extend(simd, bottom);
                    marks.set_whole(cell);
                    counter.skip();
                }
                Some(_) => {}
            }
        }

        let (changes, depths) = marks.of_run(points);
        let shapes = &path.shapes[..=bottom];
        let points = Points { base: &self.base, changes, depths, shapes, top };
        tails::complete(simd, points, &mut tree.tails, self.batch.reserve(depths.len())?);
        tree.tails.check()
    }

    /// How a large cell divides, unless its axis has no bits left.
    #[inline(always)]
    fn choose_step<S: Simd>(&mut self, simd: S, depth: usize) -> Result<Option<Step>> {
        if !self.tree.adaptive {
            return Ok(self.path.steps().get(depth).copied());
        }
        let (axis, dimensions) = (self.tree.axes.take(4), self.tree.dimensions);
        ensure!(
            (axis as usize) < dimensions,
            Malformed,
            "the kd-tree splits axis {axis} of {dimensions}"
        );
        Ok(self.path.choose(simd, depth, axis))
    }

    /// Moves to the lower half that waits at `depth`, whose known bits are those of its parent.
    #[inline(always)]
    fn climb_to<S: Simd>(&mut self, simd: S, depth: usize) {
        let masks = self.path.shapes[depth - 1].masks;
        for (bits, mask) in self.base.as_flattened_mut().iter_mut().zip(masks.as_flattened()) {
            *bits &= !mask;
        }
        if self.tree.adaptive {
            self.path.rewind(simd, depth);
        }
    }
}
