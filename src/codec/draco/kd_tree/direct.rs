//! A direct stream: plain bits in little-endian words, most significant first.

use crate::base::{Result, ensure};
use crate::codec::draco::reader::Reader;

/// Reads zeros past the end, so that hot loops need not fail. [`Self::check`] catches up with that.
#[derive(Clone, Copy)]
pub(super) struct Direct<'a> {
    /// The stream's size, and then its words.
    words: &'a [[u8; 4]],
    /// Those and all that follows them, for loads of whole vectors.
    pub surroundings: &'a [[u8; 4]],
    /// The bits read.
    pub position: u64,
    name: &'static str,
}

impl<'a> Direct<'a> {
    pub fn read(reader: &mut Reader<'a>, name: &'static str) -> Result<Self> {
        let surroundings = reader.rest().as_chunks().0;
        let size = reader.u32(name)?;
        ensure!(
            size > 0 && size % 4 == 0,
            Malformed,
            "{name} has {size} bytes, which is not a positive multiple of 4"
        );
        let words = reader.bytes(size.into(), name)?.len() / 4;
        Ok(Self { words: &surroundings[..=words], surroundings, position: 0, name })
    }

    /// The 32 bits that end `offset` bits ahead.
    #[inline(always)]
    pub fn ending_at(&self, offset: u32) -> u32 {
        let end = self.position + u64::from(offset);
        let index = (end / 32) as usize;
        let pair = match self
            .words
            .get(index..index + 2)
            .and_then(|pair| pair.as_flattened().first_chunk())
        {
            Some(&pair) => u64::from_le_bytes(pair).rotate_left(32),
            None => self.last_word(index),
        };
        (pair << (end % 32) >> 32) as u32
    }

    #[cold]
    fn last_word(self, index: usize) -> u64 {
        self.words.get(index).map_or(0, |&last| u64::from(u32::from_le_bytes(last)) << 32)
    }

    /// Reads a number of 1 to 32 bits.
    #[inline(always)]
    pub fn take(&mut self, bits: u32) -> u32 {
        self.position += u64::from(bits);
        self.ending_at(0) & u32::MAX >> (32 - bits)
    }

    /// Fails if more has been read than there is.
    #[inline]
    pub fn check(&self) -> Result<()> {
        let bits = 32 * (self.words.len() as u64 - 1);
        ensure!(self.position <= bits, Malformed, "{} ends before the last point", self.name);
        Ok(())
    }
}
