//! The first pass over a run: it follows only the counts of points, and lists the splits.

use std::hint::select_unpredictable;

use super::Tree;
use super::direct::Direct;
use super::run::SMALL;
use super::splits::{Lender, Splits, WINDOW, Window};
use crate::base::{Error, Level, error, vectorize};

/// A cell with no more points than this is not split.
pub(super) const LEAF: u32 = 2;

/// Gives the upper half's share of a cell's points, and whether that took the bit `side`. Fails if
/// `skew` is too large.
#[inline(always)]
pub(super) const fn divide(points: u32, skew: u32, side: bool) -> Option<(u32, bool)> {
    let Some(smaller) = (points / 2).checked_sub(skew) else { return None };
    let larger = points - smaller;
    Some((if side { larger } else { smaller }, smaller != larger))
}

/// What becomes of a small cell.
#[derive(Clone, Copy)]
struct Outcome {
    /// The first half that is no leaf: its points, and 256 times its offset in the cell. Or 0.
    next: u16,
    /// The points of the upper half. More than any cell has, if the split is impossible.
    upper: u8,
    /// Twice the change in the stack's height, plus 1 if the split takes a side bit.
    moves: i8,
}

/// By the number of points, then by the next five bits of splits followed by the next side bit.
static OUTCOMES: [[Outcome; 64]; SMALL as usize] = {
    let mut outcomes = [[Outcome { next: 0, upper: u8::MAX, moves: 0 }; _]; _];
    let mut index = 64 * (LEAF + 1);
    while index < 64 * SMALL {
        let (points, bits) = (index / 64, index % 64);
        if let Some((upper, sided)) = divide(points, bits >> (6 - points.ilog2()), bits % 2 == 1) {
            let (next, growth) = match (upper > LEAF, points - upper > LEAF) {
                (true, both) => (upper, both as i8),
                (false, true) => (points - upper + 256 * upper, 0),
                (false, false) => (0, -1),
            };
            outcomes[points as usize][bits as usize] =
                Outcome { next: next as u16, upper: upper as u8, moves: 2 * growth + sided as i8 };
        }
        index += 1;
    }
    outcomes
};

#[cold]
pub(super) fn uneven_split() -> Error {
    error!(Malformed, "the kd-tree's stream of splits gives a half more points than its cell has")
}

/// A small cell in one register: `points + 256 * first + 65536 * depth`, where `first` is the index
/// in the run of its first point. A deeper cell is a greater number.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Cell(u32);

impl Cell {
    /// Lies at the foot of the stack, and is deeper than any other.
    const NONE: Self = Self(u32::MAX);
    /// Adding one of these adds 1 to its field.
    const FIRST: u32 = 1 << 8;
    const DEPTH: u32 = 1 << 16;

    #[inline(always)]
    fn new(points: u32, first: u32, depth: usize) -> Self {
        Self(points | (first * Self::FIRST) | (depth as u32 * Self::DEPTH))
    }

    #[inline(always)]
    fn points(self) -> usize {
        (self.0 % SMALL) as usize
    }

    /// [`Outcome::next`] is laid out as a cell is, so it replaces the points and adds to `first`.
    #[inline(always)]
    fn next_half(self, outcome: &Outcome) -> Self {
        Self((self.0 & !0xff) + Self::DEPTH + u32::from(outcome.next))
    }

    /// The upper half's points come first. So the lower half starts `upper` points later and has
    /// `upper` fewer, and one multiplication changes both fields.
    #[inline(always)]
    fn lower_half(self, outcome: &Outcome) -> Self {
        Self(self.0 + Self::DEPTH + (Self::FIRST - 1) * u32::from(outcome.upper))
    }
}

/// A cell that was split.
pub(super) struct Split {
    pub points: u8,
    /// The index in the run of its first point.
    pub first: u8,
    pub depth: u16,
    /// The points of its upper half.
    pub upper: u8,
}

pub(super) struct Counter {
    /// The cells still to split, up to `top`. There are 42 at most, but at this length a byte
    /// indexes it unchecked.
    stack: [Cell; 257],
    top: u8,
    /// The first `count` of these are the cells split, and the points of their upper halves.
    split_cells: [[u8; 4]; 256],
    uppers: [u8; 256],
    count: usize,
}

impl Counter {
    pub const fn new() -> Self {
        Self { stack: [Cell::NONE; _], top: 0, split_cells: [[0; 4]; _], uppers: [0; _], count: 0 }
    }

    #[inline(always)]
    pub fn push(&mut self, points: u32, first: u32, depth: usize) {
        self.top += 1;
        self.stack[usize::from(self.top)] = Cell::new(points, first, depth);
    }

    #[inline(always)]
    pub fn is_done(&self) -> bool {
        self.top == 0
    }

    /// What the last call of [`Self::divide_cells`] did.
    #[inline(always)]
    pub fn splits(&self) -> impl Iterator<Item = Split> {
        self.split_cells[..self.count].iter().zip(&self.uppers).map(|(cell, &upper)| Split {
            points: cell[0],
            first: cell[1],
            depth: u16::from_le_bytes([cell[2], cell[3]]),
            upper,
        })
    }

    /// Splits cells until none is left or the list is full, and gives the depth of the deepest half.
    #[inline(never)]
    pub fn divide_cells(
        &mut self,
        cpu: Level,
        tree: &mut Tree<'_>,
        bottom: usize,
    ) -> Option<usize> {
        let Tree { splits, sides, .. } = tree;
        match splits {
            Splits::Folded(folded) => vectorize!(cpu, |_| self.divide_with(folded, sides, bottom)),
            Splits::Serial(serial) => vectorize!(cpu, |_| self.divide_with(serial, sides, bottom)),
        }
    }

    #[inline(always)]
    fn divide_with(
        &mut self,
        splits: &mut impl Lender,
        sides: &mut Direct<'_>,
        bottom: usize,
    ) -> Option<usize> {
        let exhausted = Cell::new(0, 0, bottom);
        let mut count = 0;
        while self.top > 0 && count < self.uppers.len() {
            let (mut cell, mut top) = (self.stack[usize::from(self.top)], self.top - 1);
            if cell >= exhausted {
                self.top = top;
                continue;
            }
            let mut window = splits.open();
            // A 1 at the bottom counts the bits that are shifted out.
            let mut side_bits = sides.peek(0, 32) | 1;
            let end = self.uppers.len().min(count + WINDOW);
            while count < end {
                let bits = 2 * window.take_small(cell.points()) + (side_bits >> 31) as usize;
                let outcome = &OUTCOMES[cell.points()][bits % 64];
                if outcome.upper == u8::MAX {
                    return None;
                }
                side_bits <<= outcome.moves & 1;
                (self.split_cells[count], self.uppers[count]) =
                    (cell.0.to_le_bytes(), outcome.upper);
                count += 1;

                let popped = self.stack[usize::from(top)];
                self.stack[usize::from(top) + 1] = cell.lower_half(outcome);
                top = top.wrapping_add_signed(outcome.moves >> 1);
                cell = select_unpredictable(outcome.next == 0, popped, cell.next_half(outcome));
                if cell >= exhausted {
                    break;
                }
            }
            splits.close(window);
            sides.position += u64::from(side_bits.trailing_zeros());
            self.top = top.wrapping_add(1);
            self.stack[usize::from(self.top)] = cell;
        }
        self.count = count;
        let deepest =
            self.split_cells[..count].iter().map(|cell| u32::from_le_bytes(*cell) + Cell::DEPTH);
        Some((deepest.fold(0, u32::max) / Cell::DEPTH) as usize)
    }
}
