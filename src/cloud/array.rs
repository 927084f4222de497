//! Where an array lies. It holds a place and not a reference, so that a cloud can move.

use std::ops::Range;

use crate::base::{Budget, Buffer, Format, Result, Shared};
use crate::convert::{Decoding, Output, RawArray, Sink};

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

    pub fn len(&self) -> usize {
        self.range.len()
    }

    pub fn is_in_input(&self) -> bool {
        self.buffer.is_none() && !self.range.is_empty()
    }

    /// The `length` bytes from `offset` on, if there are so many.
    pub fn part(&self, offset: u64, length: u64) -> Option<Self> {
        let end = offset.checked_add(length).filter(|&end| end <= self.len() as u64)?;
        let range = self.range.start + offset as usize..self.range.start + end as usize;
        // An empty one must not depend on the input, which a cloud may drop.
        Some(if length == 0 {
            Self::default()
        } else {
            Self { buffer: self.buffer.clone(), range }
        })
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

    /// A new array of `count` plain elements, all of which `fill` writes.
    pub fn filled(
        count: u64,
        format: Format,
        budget: &Budget,
        what: &'static str,
        fill: impl FnOnce(&mut Sink<'_>) -> Result<()>,
    ) -> Result<Self> {
        let mut buffer = Buffer::zeroed(count.saturating_mul(format.size() as u64), budget, what)?;
        fill(&mut Output::new(&mut buffer).whole())?;
        Ok(Self::packed(Place::of(buffer)?, format))
    }

    pub fn raw<'t>(&'t self, input: &'t [u8]) -> RawArray<'t> {
        let Self { ref place, format, stride, ref decoding } = *self;
        RawArray { bytes: place.bytes(input), format, stride, decoding }
    }
}
