//! Runs of bytes: those that the library makes, and input that it may only borrow.

use std::ops::{Deref, DerefMut, Range};

use super::{Budget, List, Result, Shared};

/// The alignment of the largest component.
const ALIGNMENT: usize = 8;

/// Bytes of a fixed length, charged to a budget.
#[derive(Debug)]
pub(crate) struct Buffer {
    list: List<u8>,
    used: Range<usize>,
}

impl Buffer {
    /// Zeros, aligned for any component.
    pub fn zeroed(size: u64, budget: &Budget, what: &'static str) -> Result<Self> {
        let list = List::<u8>::zeroed(size.saturating_add(ALIGNMENT as u64 - 1), budget, what)?;
        let start = list.as_ptr().addr().wrapping_neg() % ALIGNMENT;
        Ok(Self { list, used: start..start + size as usize })
    }

    /// A copy that lies wherever the allocator puts it.
    pub fn copy_of(bytes: &[u8], budget: &Budget, what: &'static str) -> Result<Self> {
        let mut list = List::with_capacity(bytes.len() as u64, budget, what)?;
        list.extend_from_slice(bytes)?;
        Ok(list.into())
    }

    pub fn share(self) -> Result<Shared<Self>> {
        self.list.budget().clone().share(self, "a buffer")
    }
}

impl From<List<u8>> for Buffer {
    fn from(list: List<u8>) -> Self {
        Self { used: 0..list.len(), list }
    }
}

impl Deref for Buffer {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.list[self.used.clone()]
    }
}

impl DerefMut for Buffer {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.list[self.used.clone()]
    }
}

/// Input: the caller's bytes, or the library's own.
pub(crate) enum Bytes<'a> {
    Borrowed(&'a [u8]),
    Owned(Buffer),
}

impl Bytes<'_> {
    /// The same bytes, copied if they were borrowed.
    pub fn into_owned(self, budget: &Budget) -> Result<Bytes<'static>> {
        Ok(Bytes::Owned(match self {
            Self::Borrowed(bytes) => Buffer::copy_of(bytes, budget, "a copy of the input")?,
            Self::Owned(buffer) => buffer,
        }))
    }
}

impl From<List<u8>> for Bytes<'_> {
    fn from(list: List<u8>) -> Self {
        Self::Owned(list.into())
    }
}

impl Deref for Bytes<'_> {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::Borrowed(bytes) => bytes,
            Self::Owned(buffer) => buffer,
        }
    }
}
