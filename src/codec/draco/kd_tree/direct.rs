//! A direct stream: plain bits in little-endian words, most significant first.

use crate::base::{Result, ensure};
use crate::codec::draco::reader::Reader;

/// Reads zeros past the end, so that hot loops need not fail. [`Self::check`] catches up with that.
#[derive(Clone, Copy)]
pub(super) struct Direct<'a> {
    pub words: &'a [[u8; 4]],
    /// The bits read.
    pub position: u64,
    name: &'static str,
}

impl<'a> Direct<'a> {
    pub fn read(reader: &mut Reader<'a>, name: &'static str) -> Result<Self> {
        let size = reader.u32(name)?;
        ensure!(
            size > 0 && size % 4 == 0,
            Malformed,
            "{name} has {size} bytes, which is not a positive multiple of 4"
        );
        Ok(Self { words: reader.bytes(size.into(), name)?.as_chunks().0, position: 0, name })
    }

    /// Two words as one number.
    #[inline(always)]
    fn pair(&self, index: usize) -> u64 {
        match self.words.get(index..index + 2).and_then(|pair| pair.as_flattened().first_chunk()) {
            Some(&pair) => u64::from_le_bytes(pair).rotate_left(32),
            None => {
                self.words.get(index).map_or(0, |&last| u64::from(u32::from_le_bytes(last)) << 32)
            }
        }
    }

    /// The number of 0 to 32 bits that begins `offset` bits ahead.
    #[inline(always)]
    pub fn peek(&self, offset: u32, bits: u32) -> u32 {
        let position = self.position + u64::from(offset);
        let pair = self.pair((position / 32) as usize);
        (pair << (position % 32) >> 32 << bits >> 32) as u32
    }

    #[inline(always)]
    pub fn take(&mut self, bits: u32) -> u32 {
        let number = self.peek(0, bits);
        self.position += u64::from(bits);
        number
    }

    /// Fails if more has been read than there is.
    #[inline]
    pub fn check(&self) -> Result<()> {
        let bits = 32 * self.words.len() as u64;
        ensure!(self.position <= bits, Malformed, "{} ends before the last point", self.name);
        Ok(())
    }
}
