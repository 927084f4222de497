//! Mode 2, `INDICES`: each index is a step from one of two running baselines.

use super::View;
use crate::base::{Error, Result, error};

/// Padding, which lets other decoders read without checks.
const TAIL: usize = 4;

pub(super) struct Indices<'a> {
    view: View,
    data: Data<'a>,
}

impl<'a> Indices<'a> {
    pub fn parse(view: View, stream: &'a [u8]) -> Result<Self> {
        view.require(1 + u64::from(view.count) + TAIL as u64, stream)?;
        Ok(Self { view, data: Data(&stream[1..stream.len() - TAIL]) })
    }

    pub fn decode(self, out: &mut [u8]) -> Result<()> {
        if self.view.stride == 2 { self.decode_as::<2>(out) } else { self.decode_as::<4>(out) }
    }

    fn decode_as<const STRIDE: usize>(mut self, out: &mut [u8]) -> Result<()> {
        let mut last = [0u32; 2];
        for (position, out) in out.as_chunks_mut::<STRIDE>().0.iter_mut().enumerate() {
            let code = self.data.varint().map_err(|fault| fault.at(position, self.view))?;
            let baseline = &mut last[code as usize & 1];
            *baseline = baseline.wrapping_add(unzigzag(code >> 1));
            *out = narrow(*baseline);
        }
        self.view.finish(self.data.0.len())
    }
}

/// Why an index could not be decoded. It is small, so that it costs the loops nothing.
#[derive(Clone, Copy)]
pub(super) enum Fault {
    Ended,
    LongVarint,
    UnwrittenEntry,
}

impl Fault {
    #[cold]
    pub fn at(self, position: usize, view: View) -> Error {
        match self {
            Self::Ended => view.ends_after(position),
            Self::LongVarint => {
                error!(Malformed, "a number at index {position} takes more than 5 bytes")
            }
            Self::UnwrittenEntry => error!(
                Malformed,
                "the triangle at index {position} repeats an edge or vertex that none before it has"
            ),
        }
    }
}

/// The unread data of either mode of indices.
pub(super) struct Data<'a>(pub &'a [u8]);

impl Data<'_> {
    #[inline(always)]
    pub fn byte(&mut self) -> Result<u8, Fault> {
        self.0.split_off_first().copied().ok_or(Fault::Ended)
    }

    /// LEB128. The specification drops the bits beyond 32.
    #[inline(always)]
    pub fn varint(&mut self) -> Result<u32, Fault> {
        let mut value = 0;
        for shift in [0, 7, 14, 21, 28] {
            let byte = self.byte()?;
            value |= u32::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Err(Fault::LongVarint)
    }
}

/// Maps 0, 1, 2, 3 to 0, -1, 1, -2, in two's complement.
#[inline(always)]
pub(super) fn unzigzag(code: u32) -> u32 {
    (code >> 1) ^ (code & 1).wrapping_neg()
}

/// The low bytes of an index.
#[inline(always)]
pub(super) fn narrow<const STRIDE: usize>(index: u32) -> [u8; STRIDE] {
    std::array::from_fn(|byte| index.to_le_bytes()[byte])
}
