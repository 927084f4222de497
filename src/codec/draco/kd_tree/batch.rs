//! Gathers decoded points, and deals them out to the attributes while they are in cache.

use std::ops::Range;

use super::counter::RUN;
use super::{LANES, Row, SCRATCH};
use crate::base::{Budget, ComponentType, Level, List, Result, ensure};
use crate::codec::draco::Group;
use crate::codec::draco::column::Column;
use crate::codec::draco::header::Descriptor;

const CAPACITY: usize = 3 * RUN;

/// An attribute, and the axes that hold it.
pub(super) struct Target<'a> {
    pub descriptor: &'a Descriptor,
    pub axes: Range<usize>,
    pub finish: Finish<'a>,
    pub column: Column,
}

/// What turns a coordinate into a stored number.
#[derive(Clone, Copy)]
pub(super) enum Finish<'a> {
    Nothing,
    /// Signed integers travel as their distance from the least.
    AddMinima(&'a [u32]),
    /// The float form of bitstream 2.2.
    Dequantize {
        zero: u32,
        step: f32,
    },
}

pub(super) struct Batch<'a, 'b, const BLOCKS: usize> {
    cpu: Level,
    budget: &'b Budget,
    targets: &'b mut [Target<'a>],
    /// Point after point, with one to spare so that every attribute sees whole rows.
    rows: List<Row<BLOCKS>>,
    points: usize,
}

impl<'a, 'b, const BLOCKS: usize> Batch<'a, 'b, BLOCKS> {
    pub fn new(
        group: Group<'_>,
        targets: &'b mut [Target<'a>],
        budget: &'b Budget,
    ) -> Result<Self> {
        let rows = List::zeroed(group.points.min(CAPACITY) as u64 + 1, budget, SCRATCH)?;
        Ok(Self { cpu: group.cpu, budget, targets, rows, points: 0 })
    }

    /// The rows of the next points, which are no more than a run has.
    #[inline(always)]
    pub fn reserve(&mut self, points: usize) -> Result<&mut [Row<BLOCKS>]> {
        if self.points + points > CAPACITY {
            self.flush()?;
        }
        let first = self.points;
        self.points += points;
        Ok(&mut self.rows[first..self.points])
    }

    /// Adds copies of one point.
    pub fn repeat(&mut self, point: &Row<BLOCKS>, mut copies: usize) -> Result<()> {
        while copies > 0 {
            let some = copies.min(RUN);
            self.reserve(some)?.fill(*point);
            copies -= some;
        }
        Ok(())
    }

    /// Deals out the points so far.
    #[inline(never)]
    pub fn flush(&mut self) -> Result<()> {
        let (points, stride) = (std::mem::take(&mut self.points), BLOCKS * LANES);
        for target in self.targets.iter_mut() {
            let rows = &mut self.rows.as_flattened_mut().as_flattened_mut()[target.axes.start..]
                [..points * stride];
            target
                .finish(rows, stride)
                .and_then(|()| target.column.append(self.cpu, rows, stride, points, self.budget))
                .map_err(|error| target.descriptor.blame(error))?;
        }
        Ok(())
    }
}

impl Target<'_> {
    fn finish(&self, rows: &mut [u32], stride: usize) -> Result<()> {
        let rows = rows.chunks_exact_mut(stride);
        match self.finish {
            Finish::Nothing => {}
            Finish::AddMinima(minima) => {
                let mut bits = 0;
                for (number, minimum) in rows.flat_map(|row| row.iter_mut().zip(minima)) {
                    bits |= *number;
                    *number = number.wrapping_add(*minimum);
                }
                ensure!(
                    self.column.stored_type != ComponentType::I32 || bits < 1 << 31,
                    Malformed,
                    "a signed value lies 2^31 or more above its minimum"
                );
            }
            Finish::Dequantize { zero, step } => {
                for number in rows.flat_map(|row| &mut row[..3]) {
                    *number = (number.wrapping_sub(zero).cast_signed() as f32 * step).to_bits();
                }
            }
        }
        Ok(())
    }
}
