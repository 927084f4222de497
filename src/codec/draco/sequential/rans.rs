//! The multi-symbol entropy coder, rANS.
//!
//! Each symbol waits for the one before, through a load and a multiplication, and one stream
//! leaves most of a processor idle. So several streams advance in one loop.

use std::array::from_fn;

use crate::base::{Budget, Level, List, Result, ensure, error, vectorize};
use crate::codec::draco::reader::{Reader, initial_state};

const TABLE: &str = "the table of frequencies";
/// The streams that advance together.
const WAYS: usize = 3;

/// Slots are counted as if there were 2^22 of them, whatever the stream's precision.
const SLOT_BITS: u32 = 22;

/// A symbol that occurs, and its share of the slots.
#[derive(Clone, Copy)]
struct Entry {
    first_slot: u32,
    slots: u32,
    symbol: u32,
}

/// An entry's index and its slots, so that the next state waits for one load and not two. There
/// are 2^20 entries at most, and one that has all 2^22 slots is never looked up.
#[derive(Clone, Copy)]
struct Bucket(u64);

impl Bucket {
    fn new(index: usize, entry: &Entry) -> Self {
        Self((index as u64) << 44 | u64::from(entry.first_slot) << 22 | u64::from(entry.slots))
    }

    #[inline(always)]
    fn unpack(self) -> (usize, u32, u32) {
        let field = |bits: u64| bits as u32 % (1 << SLOT_BITS);
        ((self.0 >> 44) as usize, field(self.0 >> 22), field(self.0))
    }
}

pub(super) struct Rans<'a> {
    entries: List<Entry>,
    /// The entry at the start of each of some equal ranges of slots. A table of all slots can take
    /// longer to fill than the symbols take to decode, and would not stay in cache.
    buckets: List<Bucket>,
    /// The payload, which is consumed from its end, with the four bytes before it.
    bytes: &'a [u8],
    /// The bits of a slot that the stream does not have.
    spare_bits: u32,
    cursor: Cursor,
}

#[derive(Clone, Copy)]
struct Cursor {
    /// The state, aligned to the top, with the next bytes of the payload right behind it. A refill
    /// is then a shift, by as many bytes as are zero.
    state: u64,
    /// The bytes left in the payload. It wraps round if a damaged stream needs more.
    unread: usize,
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
        let all = reader.rest();
        let spare_bits = SLOT_BITS - precision;
        let entries = read_entries(reader, spare_bits, budget)?;
        let size = reader.varint64("the size of the coded symbols")?;
        // The count of symbols, their frequencies and the size take four bytes at least.
        let bytes = &all[all.len() - reader.rest().len() - 4..];
        let payload = reader.bytes(size, "the array of coded symbols")?;
        let (unread, state) = initial_state(payload, 4 << precision)
            .ok_or_else(|| error!(Malformed, "the coded symbols have no valid initial state"))?;
        let bytes = &bytes[..unread.len() + 4];
        let cursor = Cursor { state: u64::from(state) << (32 + spare_bits), unread: unread.len() };

        // With 32 buckets to a symbol, few slots need a search.
        let bits = (entries.len().ilog2() + 5).clamp(9, 15).min(precision);
        let bits = bits.min(most_buckets.max(2).ilog2());
        let mut buckets = List::with_capacity(1 << bits, budget, TABLE)?;
        for (index, entry) in entries.iter().enumerate() {
            let end = (entry.first_slot + entry.slots).div_ceil(1 << (SLOT_BITS - bits));
            buckets.resize(end as usize, Bucket::new(index, entry))?;
        }
        Ok(Self { entries, buckets, bytes, spare_bits, cursor })
    }

    pub fn least_symbol(&self) -> u32 {
        self.entries[0].symbol
    }

    /// The work of filling `symbols`, unless there is only one symbol and it is done at once.
    pub fn job<'b>(&'b mut self, symbols: &'b mut [u32]) -> Option<Job<'a, 'b>> {
        if let [only] = self.entries[..] {
            symbols.fill(only.symbol);
            return None;
        }
        Some(Job { rans: self, symbols })
    }

    /// Checks that the stream is back in the state that every encoder starts from. The format has
    /// no checksum, but nearly any damage to the symbols, or to their count, shows here.
    pub fn finish(self) -> Result<()> {
        let lower_bound = 4 << (SLOT_BITS - self.spare_bits);
        ensure!(
            self.cursor.unread == 0 && self.cursor.state >> (32 + self.spare_bits) == lower_bound,
            Malformed,
            "the coded symbols are damaged: they do not end with the last point"
        );
        Ok(())
    }
}

fn read_entries(reader: &mut Reader<'_>, spare_bits: u32, budget: &Budget) -> Result<List<Entry>> {
    let symbols = reader.varint("the number of symbols")?;
    reader.require((symbols / 64).into(), TABLE)?;
    let slots = 1 << (SLOT_BITS - spare_bits);
    let mut entries = List::new(budget, TABLE);
    let (mut symbol, mut first_slot) = (0, 0);
    while symbol < symbols && first_slot <= slots {
        let head = reader.u8(TABLE)?;
        let mut number = u32::from(head >> 2);
        if head & 3 == 3 {
            ensure!(number < symbols - symbol, Malformed, "{TABLE} runs past its last symbol");
            symbol += number + 1;
            continue;
        }
        for byte in 0..head & 3 {
            number |= u32::from(reader.u8(TABLE)?) << (6 + 8 * byte);
        }
        if number > 0 {
            let (first_slot, slots) = (first_slot << spare_bits, number << spare_bits);
            entries.push(Entry { first_slot, slots, symbol })?;
        }
        first_slot += number;
        symbol += 1;
    }
    ensure!(first_slot == slots, Malformed, "{TABLE} does not add up to {slots}");
    Ok(entries)
}

/// Does all the jobs, [`WAYS`] at a time.
pub(super) fn decode_together<'a: 'b, 'b>(cpu: Level, jobs: &mut dyn Iterator<Item = Job<'a, 'b>>) {
    let mut active: [Option<Job<'a, 'b>>; WAYS] = [const { None }; WAYS];
    loop {
        for place in &mut active {
            *place = place.take().filter(|job| !job.symbols.is_empty()).or_else(|| jobs.next());
        }
        let mut busy = active.iter_mut().flatten();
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
    let count = jobs.iter().map(|job| job.symbols.len()).min().unwrap_or(0);
    vectorize!(cpu, |_| {
        let mut cursors: [Cursor; N] = from_fn(|way| jobs[way].rans.cursor);
        let mut lanes = jobs.iter_mut().map(|job| {
            let symbols;
            (symbols, job.symbols) = std::mem::take(&mut job.symbols).split_at_mut(count);
            (Tables::of(job.rans), symbols)
        });
        let mut lanes: [_; N] = from_fn(|_| lanes.next().expect("there are N jobs"));
        for index in 0..count {
            for way in 0..N {
                let (tables, symbols) = &mut lanes[way];
                symbols[index] = tables.next(&mut cursors[way]);
            }
        }
        for way in 0..N {
            jobs[way].rans.cursor = cursors[way];
        }
    });
}

/// What stays fixed while a stream advances, in the form that the loop wants.
struct Tables<'a> {
    entries: &'a [Entry],
    buckets: &'a [Bucket],
    bytes: &'a [u8],
    spare_bits: u32,
    bucket_shift: u32,
}

impl<'a> Tables<'a> {
    #[inline(always)]
    fn of(rans: &'a Rans<'_>) -> Self {
        let Rans { entries, buckets, bytes, spare_bits, .. } = rans;
        let bucket_shift = u64::BITS - buckets.len().ilog2();
        Self { entries, buckets, bytes, spare_bits: *spare_bits, bucket_shift }
    }

    /// Decodes a symbol, then refills the state.
    #[inline(always)]
    fn next(&self, cursor: &mut Cursor) -> u32 {
        const QUOTIENT_BITS: u32 = 32 - SLOT_BITS;
        let quotient = cursor.state >> (64 - QUOTIENT_BITS);
        let bucket = cursor.state << QUOTIENT_BITS >> self.bucket_shift;
        let window = self
            .bytes
            .get(cursor.unread..cursor.unread.wrapping_add(4))
            .and_then(<[u8]>::first_chunk);
        let window = window.map_or(0, |window| u64::from(u32::from_le_bytes(*window)));
        let remainder = cursor.state & u64::MAX >> QUOTIENT_BITS | window << self.spare_bits;

        let (index, mut first_slot, mut slots) = self.buckets[bucket as usize].unpack();
        let mut symbol = self.entries[index].symbol;
        let slot = (remainder >> 32) as u32;
        if slot >= first_slot + slots {
            Entry { first_slot, slots, symbol } = *search(&self.entries[index + 1..], slot);
        }
        let offset = remainder - (u64::from(first_slot) << 32);
        let state = (quotient << 32) * u64::from(slots) + offset;

        let refill = state.leading_zeros() & 0x38;
        cursor.state = state << refill;
        cursor.unread = cursor.unread.wrapping_sub(refill as usize / 8);
        symbol
    }
}

/// Finds a slot's entry, which is most often the first.
#[cold]
#[inline(never)]
fn search(entries: &[Entry], slot: u32) -> &Entry {
    let ends_before = |entry: &Entry| entry.first_slot + entry.slots <= slot;
    let mut near = entries.iter().take(8);
    near.find(|entry| !ends_before(entry))
        .unwrap_or_else(|| &entries[entries.partition_point(ends_before)])
}
