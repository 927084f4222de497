//! The binary entropy coder, rABS.

use std::hint::select_unpredictable;

use crate::base::{Result, error};
use crate::codec::draco::reader::{Reader, initial_state};

/// It never runs dry: without bytes, it goes on from its state.
#[derive(Clone, Copy, Default)]
pub(super) struct Rabs<'a> {
    payload: &'a [u8],
    /// The index of the next byte. It counts down, and wraps round after the last.
    next: usize,
    state: u32,
    /// The probability of a 1, in 256ths.
    ones: u32,
}

impl<'a> Rabs<'a> {
    const LOWER_BOUND: u32 = 4096;

    pub fn read(reader: &mut Reader<'a>, name: &str) -> Result<Self> {
        let ones = reader.u8(name)?.wrapping_neg().into();
        let size = reader.varint(name)?;
        let payload = reader.bytes(size.into(), name)?;
        match initial_state(payload, Self::LOWER_BOUND) {
            Some((unread, state)) if payload.len() - unread.len() <= 3 => {
                Ok(Self { payload, next: unread.len().wrapping_sub(1), state, ones })
            }
            _ => Err(error!(Malformed, "{name} has no valid initial state")),
        }
    }

    #[inline(always)]
    pub fn bit(&mut self) -> bool {
        let mut state = self.state;
        if let Some(&byte) = self.payload.get(self.next) {
            let refill = state < Self::LOWER_BOUND;
            state = select_unpredictable(refill, state << 8 | u32::from(byte), state);
            self.next = self.next.wrapping_sub(refill.into());
        } else {
            unlikely();
        }
        let (share, low) = ((state >> 8) * self.ones, state & 0xff);
        let bit = low < self.ones;
        let if_zero = state.wrapping_sub(self.ones).wrapping_sub(share);
        self.state = select_unpredictable(bit, share + low, if_zero);
        bit
    }
}

/// Fills slices of one length, each from its stream.
#[inline(never)]
pub(super) fn decode_bits<const N: usize>(streams: [&mut Rabs<'_>; N], bits: [&mut [u8]; N]) {
    let count = bits[0].len();
    let (mut own, bits) =
        (streams.each_ref().map(|stream| **stream), bits.map(|b| &mut b[..count]));
    #[expect(clippy::needless_range_loop, reason = "it indexes every slice of `bits`")]
    for index in 0..count {
        for way in 0..N {
            bits[way][index] = own[way].bit().into();
        }
    }
    for (stream, own) in streams.into_iter().zip(own) {
        *stream = own;
    }
}

/// Marks a branch as rare.
#[cold]
fn unlikely() {}
