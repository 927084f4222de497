//! The multi-symbol entropy coder, rANS.
//!
//! Each symbol waits for the one before, through a load and a multiplication, and one stream
//! leaves most of a processor idle. So several streams advance in one loop.

use std::array::from_fn;

use super::frequencies::{Bucket, Entry, Frequencies, SLOT_BITS, search};
use crate::base::{Budget, Level, Result, ensure, error, unlikely, vectorize};
use crate::codec::draco::reader::{Reader, initial_state};

/// The streams that advance together.
pub(super) const WAYS: usize = 3;
/// The symbols of a round. Each takes three bytes at most, so a byte counts those.
const ROUND: usize = 84;

pub(super) struct Rans<'a> {
    frequencies: Frequencies,
    /// The state, aligned to the top, with the next bytes of the payload right behind it. A refill
    /// is then a shift, by as many bytes as are zero.
    state: u64,
    /// The bits of a slot that the stream does not have.
    spare_bits: u32,
    /// What is left of the payload, which is consumed from its end.
    unread: &'a [u8],
    /// Whether a damaged stream has needed more.
    ran_dry: bool,
}

/// A stream, and the place for its next symbols.
pub(super) struct Job<'a, 'b> {
    rans: &'b mut Rans<'a>,
    symbols: &'b mut [u32],
}

impl<'a> Rans<'a> {
    /// Reads a stream of 2^`precision` slots.
    pub fn read(
        reader: &mut Reader<'a>,
        precision: u32,
        most_buckets: u64,
        budget: &Budget,
    ) -> Result<Self> {
        let frequencies = Frequencies::read(reader, precision, most_buckets, budget)?;
        let size = reader.varint64("the size of the coded symbols")?;
        let payload = reader.bytes(size, "the array of coded symbols")?;
        let (unread, state) = initial_state(payload, 4 << precision)
            .ok_or_else(|| error!(Malformed, "the coded symbols have no valid initial state"))?;
        let spare_bits = SLOT_BITS - precision;
        Ok(Self {
            frequencies,
            state: u64::from(state) << (32 + spare_bits),
            spare_bits,
            unread,
            ran_dry: false,
        })
    }

    pub fn least_symbol(&self) -> u32 {
        self.frequencies.entries[0].symbol
    }

    pub fn only_symbol(&self) -> Option<u32> {
        (self.frequencies.entries.len() == 1).then(|| self.least_symbol())
    }

    /// The work of filling `symbols`, unless there is only one symbol and it is done at once.
    pub fn job<'b>(&'b mut self, symbols: &'b mut [u32]) -> Option<Job<'a, 'b>> {
        if let Some(only) = self.only_symbol() {
            symbols.fill(only);
            return None;
        }
        Some(Job { rans: self, symbols })
    }

    /// Checks that the stream is back in the state that every encoder starts from. The format has
    /// no checksum, but nearly any damage to the symbols, or to their count, shows here.
    pub fn finish(self) -> Result<()> {
        let lower_bound = 4 << (SLOT_BITS - self.spare_bits);
        ensure!(
            self.unread.is_empty()
                && !self.ran_dry
                && self.state >> (32 + self.spare_bits) == lower_bound,
            Malformed,
            "the coded symbols are damaged: they do not end with the last point"
        );
        Ok(())
    }
}

/// Does the jobs in step.
pub(super) fn decode_together(cpu: Level, mut jobs: [Option<Job<'_, '_>>; WAYS]) {
    loop {
        let mut busy = jobs.iter_mut().flatten().filter(|job| !job.symbols.is_empty());
        match (busy.next(), busy.next(), busy.next()) {
            (Some(a), Some(b), Some(c)) => advance(cpu, [a, b, c]),
            (Some(a), Some(b), None) => advance(cpu, [a, b]),
            (Some(a), ..) => advance(cpu, [a]),
            (None, ..) => return,
        }
    }
}

/// Advances the jobs in step, until the shortest is done.
#[inline(never)]
fn advance<const N: usize>(cpu: Level, mut jobs: [&mut Job<'_, '_>; N]) {
    vectorize!(cpu, |_| {
        let mut bytes = [[0; _]; N];
        loop {
            let count = jobs.iter().fold(ROUND, |count, job| job.symbols.len().min(count));
            if count == 0 {
                return;
            }
            for way in 0..N {
                jobs[way].rans.peek(&mut bytes[way]);
            }
            let symbols: [_; N] = from_fn(
                #[inline(always)]
                |way| jobs[way].symbols.split_off_mut(..count).expect("it has so many"),
            );
            let mut rounds: [Round<'_>; N] = from_fn(
                #[inline(always)]
                |way| Round::of(jobs[way].rans),
            );
            #[expect(clippy::needless_range_loop, reason = "the index is into each way's symbols")]
            for index in 0..count {
                // As a loop this would stay one, and keep the states in memory.
                symbols[0][index] = rounds[0].next(&bytes[0]);
                if N > 1 {
                    symbols[1][index] = rounds[1].next(&bytes[1]);
                }
                if N > 2 {
                    symbols[2][index] = rounds[2].next(&bytes[2]);
                }
            }
            let ends = rounds.map(|round| (round.state, round.unread));
            for (way, job) in jobs.iter_mut().enumerate() {
                job.rans.resume(ends[way]);
            }
        }
    });
}

/// The last bytes of a payload: all that a round can take, and the four before them. A copy of
/// this size needs no check of its index.
type Reserve = [u8; 4 + u8::MAX as usize];

impl Rans<'_> {
    #[inline(always)]
    fn peek(&self, bytes: &mut Reserve) {
        // Whole vectors are copied without a call.
        match self.unread.last_chunk::<256>() {
            Some(last) => bytes[3..].copy_from_slice(last),
            None => bytes[size_of::<Reserve>() - self.unread.len()..].copy_from_slice(self.unread),
        }
    }

    #[inline(always)]
    fn resume(&mut self, (state, unread): (u64, u8)) {
        let left = self.unread.len().checked_sub(usize::from(u8::MAX - unread));
        (self.state, self.unread) = (state, &self.unread[..left.unwrap_or(0)]);
        self.ran_dry |= left.is_none();
    }
}

/// A stream in the form that the loop wants.
struct Round<'a> {
    entries: &'a [Entry],
    buckets: &'a [Bucket],
    bucket_shift: u32,
    spare_bits: u32,
    state: u64,
    /// Where the next four bytes of the [`Reserve`] start.
    unread: u8,
}

impl<'a> Round<'a> {
    #[inline(always)]
    fn of(&Rans { ref frequencies, state, spare_bits, .. }: &'a Rans<'_>) -> Self {
        let Frequencies { entries, buckets } = frequencies;
        let bucket_shift = 32 + SLOT_BITS - buckets.len().ilog2();
        Self { entries, buckets, bucket_shift, spare_bits, state, unread: u8::MAX }
    }

    /// Decodes a symbol, then refills the state.
    #[inline(always)]
    fn next(&mut self, bytes: &Reserve) -> u32 {
        let bucket = (self.state >> self.bucket_shift) as usize & (self.buckets.len() - 1);
        let (quotient, slot) =
            ((self.state >> (32 + SLOT_BITS)) as u32, (self.state >> 32) as u32 % (1 << SLOT_BITS));
        let (index, mut first_slot, mut slots) = self.buckets[bucket].unpack();
        let mut symbol = self.entries[index].symbol;
        if slot - first_slot >= slots {
            unlikely();
            Entry { first_slot, slots, symbol } = search(&self.entries[index + 1..], slot);
        }
        let state = quotient * slots + (slot - first_slot);

        let window: u32 = bytemuck::pod_read_unaligned(&bytes[self.unread.into()..][..4]);
        let refill = state.leading_zeros() & 0x18;
        self.state = (u64::from(state) << 32 | u64::from(window) << self.spare_bits) << refill;
        self.unread = self.unread.wrapping_sub(refill as u8 / 8);
        symbol
    }
}
