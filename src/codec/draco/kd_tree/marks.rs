//! The second pass over a run: it notes what each split tells of a range of points. Leaves are
//! never visited.

use bytemuck::Zeroable;

use super::counter::{Cell, Split};
use super::outcome::SMALL;
use super::path::Step;
use super::{LANES, Row};

/// Its arrays are so long that bytes index them unchecked.
#[derive(Zeroable)]
#[repr(C, align(64))]
pub(super) struct Marks<const BLOCKS: usize> {
    /// The known bits in which each point differs from the one before.
    changes: [Row<BLOCKS>; 256],
    /// The depth of each point's leaf, after two items to spare.
    depths: [u16; 2 + 256 + SMALL as usize],
}

impl<const BLOCKS: usize> Marks<BLOCKS> {
    #[inline(never)]
    pub fn apply(&mut self, splits: &[Split], steps: &[Step]) {
        for [cell, lower] in splits {
            self.set_bit([cell.first(), lower.first()], steps[cell.depth()]);
            self.set_depth(cell.first(), cell.points(), cell.depth() + 1);
        }
    }

    /// Gives a step's bit to a range of points.
    #[inline(always)]
    pub fn set_bit(&mut self, range: [u8; 2], step: Step) {
        for point in range {
            self.changes[usize::from(point)].as_flattened_mut()
                [step.axis as usize % (BLOCKS * LANES)] ^= step.bit;
        }
    }

    /// Gives the halves of a cell their depth. One that is a leaf lies at an end of the cell, and
    /// any other will be given its own.
    #[inline(always)]
    pub fn set_depth(&mut self, first: u8, points: usize, depth: usize) {
        let both: [u16; 2] = bytemuck::cast(depth as u32 * 0x1_0001);
        for pair in [usize::from(first) + 2, usize::from(first) + points] {
            self.depths[pair..pair + 2].copy_from_slice(&both);
        }
    }

    /// Notes a cell whose points are all the same.
    pub fn set_whole(&mut self, cell: Cell) {
        self.depths[usize::from(cell.first()) + 2..][..cell.points()].fill(cell.depth() as u16);
    }

    /// The changes and depths of a run of so many points. Whoever reads the changes clears them.
    #[inline(always)]
    pub fn of_run(&mut self, points: usize) -> (&mut [Row<BLOCKS>], &[u16]) {
        self.changes[points] = Zeroable::zeroed();
        (&mut self.changes[..points], &self.depths[2..][..points])
    }
}
