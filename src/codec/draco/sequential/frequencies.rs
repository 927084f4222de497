//! The table of frequencies of an rANS stream, which gives each slot its symbol.

use bytemuck::Zeroable;

use crate::base::{Budget, List, Result, ensure};
use crate::codec::draco::reader::Reader;

const TABLE: &str = "the table of frequencies";

/// Slots are counted as if there were 2^22 of them, whatever the stream's precision.
pub(super) const SLOT_BITS: u32 = 22;

/// A symbol that occurs, and its share of the slots.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub first_slot: u32,
    pub slots: u32,
    pub symbol: u32,
}

/// An entry's index and its slots, so that the next state waits for one load and not two. There
/// are 2^20 entries at most, and one that has all 2^22 slots is never looked up.
#[derive(Clone, Copy, Zeroable)]
pub(super) struct Bucket(u64);

impl Bucket {
    fn new(index: usize, entry: &Entry) -> Self {
        Self((index as u64) << 44 | u64::from(entry.first_slot) << 22 | u64::from(entry.slots))
    }

    /// The index, the first slot and the number of slots.
    #[inline(always)]
    pub fn unpack(self) -> (usize, u32, u32) {
        let field = |bits: u64| bits as u32 % (1 << SLOT_BITS);
        ((self.0 >> 44) as usize, field(self.0 >> 22), field(self.0))
    }
}

pub(super) struct Frequencies {
    pub entries: List<Entry>,
    /// The entry at the start of each of some equal ranges of slots. A table of all slots can take
    /// longer to fill than the symbols take to decode, and would not stay in cache.
    pub buckets: List<Bucket>,
}

impl Frequencies {
    /// Reads the table of a stream of 2^`precision` slots.
    pub fn read(
        reader: &mut Reader<'_>,
        precision: u32,
        most_buckets: u64,
        budget: &Budget,
    ) -> Result<Self> {
        /// Writing so many at once, and then over them, spares most entries a loop.
        const BURST: usize = 8;
        let entries = read_entries(reader, SLOT_BITS - precision, budget)?;
        // With 32 buckets to a symbol, few slots need a search.
        let bits = (entries.len().ilog2() + 5).clamp(9, 15).min(precision);
        let bits = bits.min(most_buckets.max(2).ilog2());
        let mut buckets = List::zeroed((1 << bits) + BURST as u64, budget, TABLE)?;
        let mut start = 0;
        for (index, entry) in entries.iter().enumerate() {
            let end = (entry.first_slot + entry.slots).div_ceil(1 << (SLOT_BITS - bits)) as usize;
            loop {
                buckets[start..start + BURST].fill(Bucket::new(index, entry));
                start += BURST;
                if start >= end {
                    break;
                }
            }
            start = end;
        }
        buckets.truncate(start);
        Ok(Self { entries, buckets })
    }
}

/// Finds a slot's entry, which is most often the first.
#[inline(always)]
pub(super) fn search(entries: &[Entry], slot: u32) -> Entry {
    let ends_before = |entry: &Entry| entry.first_slot + entry.slots <= slot;
    let near = entries.iter().take(8).find(|entry| !ends_before(entry));
    *near.unwrap_or_else(|| &entries[entries.partition_point(ends_before)])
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
