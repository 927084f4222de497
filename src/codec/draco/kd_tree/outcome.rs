//! How a cell's points divide between its halves. The upper half's points come first.

use crate::base::{Error, error};

/// A cell with no more points than this is not split.
pub(super) const LEAF: u32 = 2;
/// A cell with fewer points than this never has its axis in the stream.
pub(super) const SMALL: u32 = 64;

/// Gives the upper half's share of a cell's points, and whether that took the bit `side`. Fails if
/// `skew` is too large.
#[inline(always)]
pub(super) const fn divide(points: u32, skew: u32, side: bool) -> Option<(u32, bool)> {
    let Some(smaller) = (points / 2).checked_sub(skew) else { return None };
    let larger = points - smaller;
    Some((if side { larger } else { smaller }, smaller != larger))
}

#[cold]
pub(super) fn uneven_split() -> Error {
    error!(Malformed, "the kd-tree's stream of splits gives a half more points than its cell has")
}

/// What becomes of a small cell. A half is given as its change in `points + 256 * first point`.
#[derive(Clone, Copy)]
pub(super) struct Outcome {
    /// The first half that is no leaf, plus 65536 for its depth.
    pub next: u32,
    pub lower: u16,
    /// The halves that are no leaves, less one.
    pub growth: i8,
    /// The side bits taken: 0 or 1, or more than a window has if the split is impossible.
    pub sides: u8,
}

/// By the number of points, then by twice the next bits of splits plus the next side bit.
pub(super) static OUTCOMES: [[Outcome; 64]; SMALL as usize] = {
    let mut outcomes = [[Outcome { next: 0, lower: 0, growth: -1, sides: 31 }; _]; _];
    let mut index = 64 * (LEAF + 1);
    while index < 64 * SMALL {
        let (points, bits) = (index / 64, index % 64);
        if let Some((upper, sided)) =
            divide(points, (bits / 2).reverse_bits() >> (32 - points.ilog2()), bits % 2 == 1)
        {
            let lower = points - upper;
            outcomes[points as usize][bits as usize] = Outcome {
                next: if upper > LEAF { (1 << 16) - lower } else { (1 << 16) + 255 * upper },
                lower: 255 * upper as u16,
                growth: (upper > LEAF) as i8 + (lower > LEAF) as i8 - 1,
                sides: sided as u8,
            };
        }
        index += 1;
    }
    outcomes
};
