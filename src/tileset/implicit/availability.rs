//! Which tiles, contents or child subtrees exist: all, none, or those whose bit is set.

use super::buffers::{Buffers, Halt};
use crate::base::{Budget, List, Result, WarningCode, ensure, error};
use crate::json::Json;
use crate::tileset::notes::{Fault, Notes, Subject};

/// Enough for the children of an octree subtree of nine levels. It bounds the time to check them.
const MAX_BITS: u128 = 1 << 27;

#[derive(Debug)]
pub(super) enum Availability {
    Constant(bool),
    Bitstream(List<Word>),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Word {
    bits: u64,
    /// The bits that are set in the words before it.
    rank: u32,
}

impl Availability {
    /// Reads the availability of `length` things. Drafts called the bitstream `bufferView`.
    pub fn read(
        json: Json<'_>,
        name: &'static str,
        length: u128,
        allows_drafts: bool,
        buffers: &mut Buffers<'_>,
        notes: &mut Notes,
    ) -> Result<Self, Halt> {
        let [constant, bitstream, draft, count] =
            json.pick(["constant", "bitstream", "bufferView", "availableCount"]);
        let availability = match (constant, bitstream.or(draft)) {
            (Some(constant), bitstream) => {
                if bitstream.is_some() {
                    let fault = Fault::invalid(name, "has both a constant and a bitstream");
                    notes.add(fault.so("the constant is read"));
                }
                let constant = constant.unsigned().filter(|&constant| constant <= 1);
                let neither = || error!(Malformed, "{name}.constant is neither 0 nor 1");
                Self::Constant(constant.ok_or_else(neither)? == 1)
            }
            (None, Some(view)) => {
                if bitstream.is_none() && !allows_drafts {
                    let fault = Fault::invalid(name, "has bufferView, as drafts did");
                    notes.add(fault.so("it is read as bitstream"));
                }
                let budget = buffers.budget().clone();
                let bytes = buffers.view(view, notes).map_err(|halt| halt.within(name))?;
                Self::from_bytes(bytes, name, length, notes, &budget)?
            }
            (None, None) => Err(error!(Malformed, "{name} has no constant and no bitstream"))?,
        };
        if count.is_some_and(|count| count.number() != Some(availability.rank(length) as f64)) {
            let fault = Fault::invalid(Subject(name, "availableCount"), "disagrees with the bits");
            notes.add(fault.so("it is ignored"));
        }
        Ok(availability)
    }

    fn from_bytes(
        bytes: &[u8],
        name: &'static str,
        length: u128,
        notes: &mut Notes,
        budget: &Budget,
    ) -> Result<Self> {
        let (size, needed) = (bytes.len(), length.div_ceil(8));
        ensure!(
            size as u128 >= needed,
            Malformed,
            "the bitstream of {name} has {size} bytes, and needs {needed} for its {length} bits"
        );
        ensure!(
            length <= MAX_BITS,
            Limit,
            "{name} has more than the fixed limit of {MAX_BITS} bits"
        );
        let subject = Subject(name, "bitstream");
        let (bytes, length) = (&bytes[..needed as usize], length as usize);
        if size > bytes.len() {
            let fault = Fault::new(WarningCode::ByteLength, subject, "is too long");
            let found = format_args!("{size} bytes for {length} bits");
            notes.add_found(fault.so("the rest is ignored"), found);
        } else if length % 8 > 0 && bytes[size - 1] >> (length % 8) > 0 {
            let fault = Fault::new(WarningCode::Padding, subject, "has bits set past its end");
            notes.add(fault.so("they are ignored"));
        }
        let mut rank = 0;
        let words = bytes.chunks(8).enumerate().map(|(index, chunk)| {
            let bits = chunk.iter().rfold(0, |bits, &byte| bits << 8 | u64::from(byte));
            let word =
                Word { bits: bits & u64::MAX >> 64usize.saturating_sub(length - 64 * index), rank };
            rank += word.bits.count_ones();
            word
        });
        List::collect(words, budget, "a subtree's availability").map(Self::Bitstream)
    }

    #[inline]
    pub fn has(&self, index: u128) -> bool {
        match self {
            Self::Constant(all) => *all,
            Self::Bitstream(words) => words
                .get((index / 64) as usize)
                .is_some_and(|word| word.bits >> (index % 64) & 1 == 1),
        }
    }

    /// How many are available before this index.
    #[inline]
    pub fn rank(&self, index: u128) -> u128 {
        let words = match self {
            Self::Constant(all) => return if *all { index } else { 0 },
            Self::Bitstream(words) => words,
        };
        let (word, mask) = match words.get((index / 64) as usize) {
            Some(word) => (Some(word), (1 << (index % 64)) - 1),
            None => (words.last(), u64::MAX),
        };
        word.map_or(0, |word| word.rank + (word.bits & mask).count_ones()).into()
    }

    pub fn has_any(&self, indices: std::ops::Range<u128>) -> bool {
        self.rank(indices.start) < self.rank(indices.end)
    }

    /// Whether a bit is set here for something that `tiles` lacks.
    pub fn exceeds(&self, tiles: &Self) -> bool {
        let (Self::Bitstream(own), Self::Bitstream(tiles)) = (self, tiles) else { return false };
        own.iter().zip(tiles.iter()).any(|(own, tiles)| own.bits & !tiles.bits != 0)
    }
}
