//! Walks the top of the tree, one cell at a time, and hands the small cells to [`Run`].

use super::batch::Batch;
use super::counter::{divide, uneven_split};
use super::path::Path;
use super::run::{Run, SMALL};
use super::{Block, LANES, SCRATCH, Tree};
use crate::base::{Budget, Level, List, Result, ensure, vectorize};
use crate::codec::draco::Group;

#[derive(Clone, Copy)]
struct Cell {
    points: u32,
    depth: usize,
}

struct Walk<'a, 'b> {
    cpu: Level,
    tree: Tree<'a>,
    path: Path,
    run: Run,
    batch: Batch<'a, 'b>,
    /// The known bits of the current cell's points.
    base: List<Block>,
    /// Lower halves, which wait until the upper ones are done.
    waiting: List<Cell>,
}

pub(super) fn decode<'a>(
    group: Group<'_>,
    tree: Tree<'a>,
    batch: Batch<'a, '_>,
    budget: &Budget,
) -> Result<()> {
    let blocks = tree.dimensions.div_ceil(LANES);
    let path = Path::new(tree.dimensions, tree.bits, tree.adaptive, budget)?;
    let run = Run::new(blocks, budget)?;
    let base = List::zeroed(blocks as u64, budget, SCRATCH)?;
    let waiting = List::with_capacity(path.bottom as u64, budget, SCRATCH)?;
    let mut walk = Walk { cpu: group.cpu, tree, path, run, batch, base, waiting };
    walk.all(group.points as u32)?;
    walk.batch.flush()
}

impl Walk<'_, '_> {
    fn all(&mut self, points: u32) -> Result<()> {
        vectorize!(self.cpu, |_| {
            let mut cell = Cell { points, depth: 0 };
            loop {
                self.descend(cell)?;
                let Some(next) = self.waiting.pop() else { break };
                self.climb_to(next.depth);
                cell = next;
            }
            self.tree.axes.check()?;
            self.tree.splits.check()
        })
    }

    /// Follows the upper halves of a cell until it has some points to output.
    #[inline(always)]
    fn descend(&mut self, mut cell: Cell) -> Result<()> {
        let mut halves = [cell.points, 0];
        while halves[0].max(halves[1]) >= SMALL {
            if !self.choose_axis(cell.depth)? {
                return self.batch.repeat(&self.base, cell.points as usize);
            }
            let skew = self.tree.splits.take(cell.points.ilog2());
            let (upper, sided) = divide(cell.points, skew, self.tree.sides.peek(0, 1) == 1)
                .ok_or_else(uneven_split)?;
            self.tree.sides.position += u64::from(sided);
            self.tree.sides.check()?;
            let lower = cell.points - upper;

            self.path.extend(cell.depth);
            let step = self.path.steps[cell.depth];
            cell.depth += 1;
            if upper.max(lower) < SMALL {
                // The halves have one shape, so they can share a run.
                self.run.mark_upper(upper as u8, step);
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

        let points = (halves[0] + halves[1]) as usize;
        self.run.split_all(self.cpu, halves, cell.depth, &mut self.tree, &mut self.path)?;
        let rows = self.batch.reserve(points)?;
        self.run.output(self.cpu, cell.depth, &self.base, &self.path, &mut self.tree.tails, rows);
        self.tree.tails.check()
    }

    /// Gives a large cell its axis, or returns false if that axis has no bits left.
    #[inline(always)]
    fn choose_axis(&mut self, depth: usize) -> Result<bool> {
        if !self.tree.adaptive {
            return Ok(depth < self.path.bottom);
        }
        let (axis, dimensions) = (self.tree.axes.take(4) as usize, self.tree.dimensions);
        ensure!(axis < dimensions, Malformed, "the kd-tree splits axis {axis} of {dimensions}");
        let divisible = self.path.width(depth, axis) > 0;
        if divisible {
            self.path.choose(depth, axis);
        }
        Ok(divisible)
    }

    /// Moves to the lower half that waits at `depth`, whose known bits are those of its parent.
    #[inline(always)]
    fn climb_to(&mut self, depth: usize) {
        for (block, base) in self.base.iter_mut().enumerate() {
            let widths = self.path.shapes(block)[depth - 1].widths;
            for (bits, width) in base.iter_mut().zip(widths) {
                *bits &= u32::MAX.unbounded_shl(width.into());
            }
        }
        if self.tree.adaptive {
            self.path.rewind(depth);
        }
    }
}
