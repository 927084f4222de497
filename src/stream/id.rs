//! The numbers by which a host names a stream's tasks and meshes.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};
use std::num::NonZeroU64;

/// Names a request or a job. The number is opaque, never 0, and never used again by its stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TaskId(NonZeroU64);

/// Names a mesh. The number is opaque, never 0, and never used again by its stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct MeshId(NonZeroU64);

fn next(count: &mut u64) -> NonZeroU64 {
    *count += 1;
    NonZeroU64::MIN.saturating_add(*count - 1)
}

impl TaskId {
    /// The id as a number, to store or to pass through another language.
    pub fn to_bits(self) -> u64 {
        self.0.get()
    }

    /// The inverse of [`to_bits`](Self::to_bits). `None` for 0.
    pub fn from_bits(bits: u64) -> Option<Self> {
        NonZeroU64::new(bits).map(Self)
    }

    /// The one after so many.
    pub(super) fn next(count: &mut u64) -> Self {
        Self(next(count))
    }
}

impl MeshId {
    /// The id as a number, to store or to pass through another language.
    pub fn to_bits(self) -> u64 {
        self.0.get()
    }

    /// The inverse of [`to_bits`](Self::to_bits). `None` for 0.
    pub fn from_bits(bits: u64) -> Option<Self> {
        NonZeroU64::new(bits).map(Self)
    }

    /// The one after so many.
    pub(super) fn next(count: &mut u64) -> Self {
        Self(next(count))
    }
}

/// The standard hasher keeps its keys in a thread-local, and would take longer than a draw.
pub(super) type IdMap<K, V> = HashMap<K, V, BuildHasherDefault<IdHasher>>;

#[derive(Default)]
pub(super) struct IdHasher(u64);

impl Hasher for IdHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    #[inline]
    fn write_u64(&mut self, id: u64) {
        self.0 = scramble(self.0 ^ id);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

/// Makes every bit depend on every other, by a product with 2^64 over the golden ratio.
#[inline]
pub(super) fn scramble(number: u64) -> u64 {
    let product = u128::from(number) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}
