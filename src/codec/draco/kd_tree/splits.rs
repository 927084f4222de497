//! The stream of splits, which says how unevenly each cell divides, in its three codings.

use fearless_simd::i32x4;
use fearless_simd::prelude::*;

use super::direct::Direct;
use super::outcome::SMALL;
use super::rabs::{Lanes, Quartet, Rabs};
use crate::base::{Result, unlikely};
use crate::codec::draco::reader::Reader;

const NAME: &str = "the kd-tree's stream of splits";

#[expect(clippy::large_enum_variant, reason = "there is one, on the stack")]
pub(super) enum Splits<'a> {
    /// Levels 0 to 3.
    Serial(Serial<'a>),
    /// Levels 4 to 6.
    Folded(Folded<'a>),
}

impl<'a> Splits<'a> {
    pub fn read(reader: &mut Reader<'a>, level: u32) -> Result<Self> {
        Ok(match level {
            0 | 1 => Self::Serial(Serial::Direct(Direct::read(reader, NAME)?)),
            2 | 3 => Self::Serial(Serial::Coded(Rabs::read(reader, NAME)?)),
            _ => Self::Folded(Folded::read(reader)?),
        })
    }

    /// Reads the split of a large cell, which has 6 to 30 bits.
    #[inline(always)]
    pub fn take<S: Simd>(&mut self, simd: S, bits: u32) -> u32 {
        match self {
            Self::Serial(serial) => serial.take(bits),
            Self::Folded(folded) => {
                let mut window = folded.open(simd);
                let high = folded.take_small(simd, &mut window, 31) as u32;
                folded.close(window);
                let rest = &mut folded.rest[..bits as usize - 4];
                rest.iter_mut().fold(high.reverse_bits() >> 28, |number, stream| {
                    number << 1 | u32::from(stream.bit())
                })
            }
        }
    }

    /// Fails if more has been read than there is.
    pub fn check(&self) -> Result<()> {
        if let Self::Serial(Serial::Direct(direct)) = self { direct.check() } else { Ok(()) }
    }
}

/// A stream that can lend its next few splits to a loop, in a form that fits its registers.
pub(super) trait Lender<S: Simd> {
    type Window;

    /// The splits that a window holds.
    fn reach(&self) -> usize;
    fn open(&self, simd: S) -> Self::Window;
    /// Reads the split of a cell of 3 to 63 points. Its bits come in reverse, from the lowest of
    /// five, and the others mean nothing.
    fn take_small(&mut self, simd: S, window: &mut Self::Window, points: usize) -> usize;
    fn close(&mut self, window: Self::Window);
}

/// All bits come from one stream.
#[derive(Clone, Copy)]
pub(super) enum Serial<'a> {
    Direct(Direct<'a>),
    Coded(Rabs<'a>),
}

impl<S: Simd> Lender<S> for Serial<'_> {
    type Window = Self;

    #[inline(always)]
    fn reach(&self) -> usize {
        usize::MAX
    }

    #[inline(always)]
    fn open(&self, _: S) -> Self {
        *self
    }

    #[inline(always)]
    fn take_small(&mut self, _: S, window: &mut Self, points: usize) -> usize {
        let bits = (points | 2).ilog2();
        usize::from(((window.take(bits) << (8 - bits)) as u8).reverse_bits())
    }

    #[inline(always)]
    fn close(&mut self, window: Self) {
        *self = window;
    }
}

impl Serial<'_> {
    #[inline(always)]
    fn take(&mut self, bits: u32) -> u32 {
        match self {
            Self::Direct(direct) => direct.take(bits),
            Self::Coded(rabs) => (0..bits).fold(0, |number, _| number << 1 | u32::from(rabs.bit())),
        }
    }
}

/// The first bit of each number comes from stream 0, the second from stream 1, and so on.
///
/// A loop over a number's bits would mispredict at nearly every cell. So the first four streams,
/// which are all that a cell of under 32 points takes from, give their bits at once.
pub(super) struct Folded<'a> {
    first: Quartet<'a>,
    rest: [Rabs<'a>; 29],
}

impl<'a> Folded<'a> {
    fn read(reader: &mut Reader<'a>) -> Result<Self> {
        let mut folded = Self { first: Quartet::read(reader, NAME)?, rest: [Rabs::default(); _] };
        for stream in &mut folded.rest {
            *stream = Rabs::read(reader, NAME)?;
        }
        Ok(folded)
    }
}

impl<S: Simd> Lender<S> for Folded<'_> {
    type Window = Lanes<S>;

    #[inline(always)]
    fn reach(&self) -> usize {
        self.first.reach
    }

    #[inline(always)]
    fn open(&self, simd: S) -> Lanes<S> {
        self.first.open(simd)
    }

    #[inline(always)]
    fn take_small(&mut self, simd: S, window: &mut Lanes<S>, points: usize) -> usize {
        let mut bits = window
            .bits(i32x4::splat(simd, points as i32).simd_gt(i32x4::simd_from(simd, [1, 3, 7, 15])));
        if points >= SMALL as usize / 2 {
            unlikely();
            bits |= usize::from(self.rest[0].bit()) << 4;
        }
        bits
    }

    #[inline(always)]
    fn close(&mut self, window: Lanes<S>) {
        self.first.close(window);
    }
}
