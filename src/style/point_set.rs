//! Some of a tile's points, at a bit for each.

use std::ops::Range;

use super::blocks::{LANES, to_bits};
use crate::base::{Budget, Level, List, Result, vectorize};
use crate::tile::Tile;

const WHAT: &str = "the points that a style shows";

/// For each byte, the places of the bits that it has.
const PLACES: [[u8; 8]; 256] = {
    let (mut places, mut byte) = ([[0; 8]; 256], 0);
    while byte < 256 {
        let (mut left, mut count) = (byte, 0);
        while left != 0 {
            places[byte][count] = usize::trailing_zeros(left) as u8;
            (left, count) = (left & (left - 1), count + 1);
        }
        byte += 1;
    }
    places
};

pub(crate) struct PointSet {
    /// From the lowest bit on.
    bits: List<u16>,
    count: usize,
}

impl PointSet {
    /// None of so many points.
    pub(super) fn new(points: usize, budget: &Budget) -> Result<Self> {
        Ok(Self { bits: List::zeroed(points.div_ceil(LANES) as u64, budget, WHAT)?, count: 0 })
    }

    /// Adds the points of a block that have a true boolean. It starts at a multiple of [`LANES`].
    pub(super) fn add(&mut self, points: Range<usize>, booleans: &[f64]) {
        let bits = &mut self.bits[points.start / LANES..points.end.div_ceil(LANES)];
        let level = Level::new();
        to_bits(level, booleans, bits);
        if let Some(last) = bits.last_mut() {
            *last &= u16::MAX >> (points.end.next_multiple_of(LANES) - points.end);
        }
        self.count +=
            vectorize!(level, |_| bits.iter().map(|bits| bits.count_ones()).sum::<u32>()) as usize;
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub(super) fn first(&self) -> Option<usize> {
        let chunk = self.bits.iter().position(|&bits| bits != 0)?;
        Some(chunk * LANES + self.bits[chunk].trailing_zeros() as usize)
    }

    /// A tile of these points of `tile`.
    pub fn of<'a>(&self, tile: &Tile<'a>) -> Result<Tile<'a>> {
        let budget = tile.fresh_budget();
        Ok(tile.derive(
            tile.cloud.styled(Some(self.list(&budget)?), None, None)?,
            tile.warnings().into(),
            budget,
        ))
    }

    /// The points, in order.
    pub(super) fn list(&self, budget: &Budget) -> Result<List<u32>> {
        // Each byte writes eight, of which the next overwrites those that are none.
        let mut list = List::<u32>::zeroed(self.count as u64 + 8, budget, WHAT)?;
        let (points, bytes): (&mut [u32], &[u8]) = (&mut list, bytemuck::cast_slice(&self.bits));
        vectorize!(Level::new(), |_| {
            let (mut count, mut first) = (0, 0u32);
            for &byte in bytes {
                let eight: [u32; 8] =
                    std::array::from_fn(|at| first + u32::from(PLACES[usize::from(byte)][at]));
                points[count..count + 8].copy_from_slice(&eight);
                (count, first) = (count + byte.count_ones() as usize, first.wrapping_add(8));
            }
        });
        list.truncate(self.count);
        Ok(list)
    }
}
