//! Where an array lies. It holds a place and not a reference, so that a cloud can move.

use std::ops::Range;

use crate::base::{Buffer, Format, Result, Shared};
use crate::convert::{Decoding, RawArray};

/// A run of bytes in a cloud's input, or in a buffer that a codec or a format made.
#[derive(Clone, Debug, Default)]
pub(crate) struct Place {
    buffer: Option<Shared<Buffer>>,
    range: Range<usize>,
}

impl Place {
    pub fn in_input(range: Range<usize>) -> Self {
        Self { buffer: None, range }
    }

    /// The whole of a buffer, which it keeps.
    pub fn of(buffer: Buffer) -> Result<Self> {
        Ok(Self { range: 0..buffer.len(), buffer: Some(buffer.share()?) })
    }

    pub fn bytes<'t>(&'t self, input: &'t [u8]) -> &'t [u8] {
        &self.buffer.as_ref().map_or(input, |buffer| buffer)[self.range.clone()]
    }
}

/// An element for each point or row. The fields are those of [`RawArray`].
#[derive(Clone, Debug)]
pub(crate) struct Array {
    pub place: Place,
    pub format: Format,
    pub stride: usize,
    pub decoding: Decoding,
}

impl Array {
    /// Plain numbers with no gaps between them.
    pub fn packed(place: Place, format: Format) -> Self {
        Self { place, format, stride: format.size(), decoding: Decoding::Plain }
    }

    pub fn raw<'t>(&'t self, input: &'t [u8]) -> RawArray<'t> {
        let Self { ref place, format, stride, ref decoding } = *self;
        RawArray { bytes: place.bytes(input), format, stride, decoding }
    }
}
