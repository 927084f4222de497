//! Reads a stream's fields in turn. Each read names its field, for when the stream ends inside it.

use crate::base::{Error, Result, ensure, error};

pub(super) struct Reader<'a> {
    stream: &'a [u8],
    rest: &'a [u8],
}

impl<'a> Reader<'a> {
    pub fn new(stream: &'a [u8]) -> Self {
        Self { stream, rest: stream }
    }

    /// The bytes not yet read.
    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    /// Those, after the last `read` bytes that were.
    pub fn rest_with(&self, read: usize) -> &'a [u8] {
        &self.stream[self.stream.len() - self.rest.len() - read..]
    }

    /// Checks that `size` more bytes are there, without reading them.
    pub fn require(&self, size: u64, what: &str) -> Result<()> {
        if size <= self.rest.len() as u64 { Ok(()) } else { Err(self.ends_inside(size, what)) }
    }

    #[cold]
    fn ends_inside(&self, size: u64, what: &str) -> Error {
        let start = (self.stream.len() - self.rest.len()) as u64;
        let end = start.saturating_add(size);
        error!(
            Truncated,
            "{what} needs bytes {start}..{end} of the stream, which has {}",
            self.stream.len()
        )
    }

    #[inline]
    pub fn bytes(&mut self, size: u64, what: &str) -> Result<&'a [u8]> {
        self.require(size, what)?;
        let bytes;
        (bytes, self.rest) = self.rest.split_at(size as usize);
        Ok(bytes)
    }

    #[inline]
    pub fn array<const N: usize>(&mut self, what: &str) -> Result<[u8; N]> {
        let (bytes, rest) =
            self.rest.split_first_chunk().ok_or_else(|| self.ends_inside(N as u64, what))?;
        self.rest = rest;
        Ok(*bytes)
    }

    #[inline]
    pub fn u8(&mut self, what: &str) -> Result<u8> {
        self.array(what).map(u8::from_le_bytes)
    }

    pub fn u32(&mut self, what: &str) -> Result<u32> {
        self.array(what).map(u32::from_le_bytes)
    }

    pub fn f32(&mut self, what: &str) -> Result<f32> {
        self.u32(what).map(f32::from_bits)
    }

    pub fn varint(&mut self, what: &str) -> Result<u32> {
        self.leb128(u32::BITS, what).map(|value| value as u32)
    }

    pub fn varint64(&mut self, what: &str) -> Result<u64> {
        self.leb128(u64::BITS, what)
    }

    fn leb128(&mut self, bits: u32, what: &str) -> Result<u64> {
        let (mut value, mut shift) = (0, 0);
        loop {
            let byte = self.u8(what)?;
            let room = bits - shift;
            ensure!(room > 7 || byte >> room == 0, Malformed, "{what} does not fit {bits} bits");
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(value);
            }
            shift += 7;
        }
    }
}

/// Splits the payload of either entropy coder into its unread bytes and its first state, which
/// lies in `lower_bound..256 * lower_bound`.
pub(super) fn initial_state(payload: &[u8], lower_bound: u32) -> Option<(&[u8], u32)> {
    let (&last, rest) = payload.split_last()?;
    let (unread, low) = rest.split_at(rest.len().checked_sub(usize::from(last >> 6))?);
    let offset = low.iter().rfold(u32::from(last & 0x3f), |x, &byte| x << 8 | u32::from(byte));
    (offset < 255 * lower_bound).then_some((unread, offset + lower_bound))
}

/// Maps 0, 1, 2, 3 to 0, -1, 1, -2, in two's complement.
#[inline(always)]
pub(super) fn unzigzag(code: u32) -> u32 {
    (code >> 1) ^ (code & 1).wrapping_neg()
}
