//! The vertex buffers of the step before, for the next tiles. Fresh memory would have to be zeroed and
//! faulted in, which takes a third as long as making the vertices.

use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::base::{Result, fallible};

/// All are of one layout, so the bytes between its fields are still zero.
#[derive(Default)]
pub(super) struct Spares(Mutex<Vec<Vec<u64>>>);

impl Spares {
    fn list(&self) -> MutexGuard<'_, Vec<Vec<u64>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A buffer of at least so many bytes, and not of twice as many.
    pub fn take(&self, bytes: u64) -> Result<Vec<u64>> {
        let (words, mut list) = (bytes.div_ceil(8), self.list());
        let suits = |spare: &Vec<u64>| (words..2 * words).contains(&(spare.len() as u64));
        let spare = list.iter().position(suits).map(|index| list.swap_remove(index));
        drop(list);
        spare.map_or_else(|| fallible::zeroed(words, "the vertices"), Ok)
    }

    /// Frees the ones that it has, which no tile has wanted.
    pub fn replace(&self, buffers: Vec<Vec<u64>>) {
        let unused = std::mem::replace(&mut *self.list(), buffers);
        drop(unused);
    }

    pub fn footprint(&self) -> u64 {
        self.list().iter().map(|spare| 8 * spare.len() as u64).sum()
    }
}
