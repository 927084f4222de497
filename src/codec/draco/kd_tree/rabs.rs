//! The binary entropy coder, rABS: one stream at a time, or four in the lanes of a vector.

use std::array::from_fn;
use std::hint::select_unpredictable;

use fearless_simd::prelude::*;
use fearless_simd::{i16x8, i32x4, mask32x4, u32x4};

use crate::base::{Result, error};
use crate::codec::draco::reader::{Reader, initial_state};

/// A state below this takes a byte. None is 256 times as large.
const LOWER_BOUND: u32 = 4096;

/// It never runs dry: without bytes, it goes on from its state.
#[derive(Clone, Copy, Default)]
pub(super) struct Rabs<'a> {
    /// The bytes still to read, from the last to the first.
    unread: &'a [u8],
    state: u32,
    /// The probability of a 1, in 256ths.
    ones: u32,
}

impl<'a> Rabs<'a> {
    pub fn read(reader: &mut Reader<'a>, name: &str) -> Result<Self> {
        let ones = reader.u8(name)?.wrapping_neg().into();
        let size = reader.varint(name)?;
        let payload = reader.bytes(size.into(), name)?;
        match initial_state(payload, LOWER_BOUND) {
            Some((unread, state)) if payload.len() - unread.len() <= 3 => {
                Ok(Self { unread, state, ones })
            }
            _ => Err(error!(Malformed, "{name} has no valid initial state")),
        }
    }

    #[inline(always)]
    pub fn bit(&mut self) -> bool {
        let (share, low) = ((self.state >> 8) * self.ones, self.state & 0xff);
        let bit = low < self.ones;
        let if_zero = self.state.wrapping_sub(self.ones).wrapping_sub(share);
        self.state = select_unpredictable(bit, share + low, if_zero);
        if let Some(&byte) = self.unread.last() {
            let refill = self.state < LOWER_BOUND;
            self.state =
                select_unpredictable(refill, self.state << 8 | u32::from(byte), self.state);
            self.unread = &self.unread[..self.unread.len() - usize::from(refill)];
        }
        bit
    }

    /// How many bits it surely gives before it has taken more than four bytes.
    fn reach(&self) -> usize {
        // A bit multiplies the state by its probability, and by no less than 16/17 in rounding.
        let rarer = if self.ones == 0 { 256 } else { self.ones.min(256 - self.ones) };
        let shrunk = std::iter::successors(Some(1 << 48), |share: &u64| {
            Some(share * u64::from(rarer) / (17 * 16))
        });
        shrunk.skip(1).take(32).take_while(|&share| share >= 1 << 16).count().max(4)
    }
}

/// Four streams that advance together.
pub(super) struct Quartet<'a> {
    /// The file, from four bytes before the first stream.
    bytes: &'a [u8],
    /// Where each stream's payload starts there, and where its unread bytes end.
    starts: [i32; 4],
    cursors: [i32; 4],
    states: [i32; 4],
    ones: [i32; 4],
    /// How many bits [`Lanes`] may take from each.
    pub reach: usize,
}

impl<'a> Quartet<'a> {
    pub fn read(reader: &mut Reader<'a>, name: &str) -> Result<Self> {
        let bytes = reader.rest_with(4);
        let mut streams = [Rabs::default(); 4];
        for stream in &mut streams {
            *stream = Rabs::read(reader, name)?;
        }
        let starts =
            streams.map(|stream| (stream.unread.as_ptr().addr() - bytes.as_ptr().addr()) as i32);
        Ok(Self {
            bytes,
            starts,
            cursors: from_fn(|lane| starts[lane].wrapping_add(streams[lane].unread.len() as i32)),
            states: streams.map(|stream| stream.state as i32),
            ones: streams.map(|stream| stream.ones as i32),
            reach: streams.iter().map(Rabs::reach).fold(usize::MAX, usize::min),
        })
    }

    /// Loads the streams into registers, for no more than [`Self::reach`] bits of each.
    #[inline(always)]
    pub fn open<S: Simd>(&self, simd: S) -> Lanes<S> {
        let mut bytes = [0; 4];
        for (bytes, cursor) in bytes.iter_mut().zip(self.cursors) {
            let end = cursor as u32 as usize;
            *bytes =
                u32::from_le_bytes(*self.bytes[..end].last_chunk().expect("four bytes come first"));
        }
        Lanes {
            bytes: bytes.simd_into(simd),
            starts: self.starts.simd_into(simd),
            cursors: self.cursors.simd_into(simd),
            states: self.states.simd_into(simd),
            ones: self.ones.simd_into(simd),
        }
    }

    #[inline(always)]
    pub fn close<S: Simd>(&mut self, lanes: Lanes<S>) {
        (self.cursors, self.states) = (lanes.cursors.into(), lanes.states.into());
    }
}

/// A [`Quartet`] in registers.
pub(super) struct Lanes<S: Simd> {
    /// The next four bytes of each stream, from the top down.
    bytes: u32x4<S>,
    starts: i32x4<S>,
    cursors: i32x4<S>,
    states: i32x4<S>,
    ones: i32x4<S>,
}

impl<S: Simd> Lanes<S> {
    /// Gives the next bit of stream `i` as bit `i`, and moves on in the streams that are `taken`.
    #[inline(always)]
    pub fn bits(&mut self, taken: mask32x4<S>) -> usize {
        let Self { bytes, starts, cursors, states, ones } = *self;
        // Both factors fit 16 bits, and x86 multiplies those twice as fast.
        let share: i32x4<S> =
            (states >> 8u32).bitcast::<i16x8<S>>().pairwise_dot_product(ones.bitcast::<i16x8<S>>());
        let low = states & 0xff;
        let bits = low.simd_lt(ones);
        let next = bits.select(share + low, states - ones - share);

        let refill = next.simd_lt(LOWER_BOUND as i32) & (taken & cursors.simd_ne(starts));
        self.states = refill.select(
            next << 8u32 | (bytes >> 24u32).bitcast::<i32x4<S>>(),
            taken.select(next, states),
        );
        self.bytes = refill.select(bytes << 8u32, bytes);
        self.cursors = cursors + refill.to_vector();
        bits.to_bitmask() as usize
    }
}
