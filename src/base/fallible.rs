//! Allocation that fails with an error, where Rust's own would abort the host.
//!
//! This is for memory that no limit covers: what the caller asks for, and what a view needs. A size
//! that comes from a file belongs in a [`List`](super::List).

use bytemuck::Zeroable;

use super::{Error, Result, error};

/// A vector of `len` zeros.
pub(crate) fn zeroed<T: Zeroable>(len: u64, what: &str) -> Result<Vec<T>> {
    let vec = usize::try_from(len).ok().and_then(|len| bytemuck::try_zeroed_vec(len).ok());
    vec.ok_or_else(|| refused::<T>(len, what))
}

/// Makes room for exactly `additional` more items.
pub(crate) fn reserve_exact<T>(vec: &mut Vec<T>, additional: u64, what: &str) -> Result<()> {
    let reserved = usize::try_from(additional).is_ok_and(|n| vec.try_reserve_exact(n).is_ok());
    if reserved { Ok(()) } else { Err(refused::<T>(additional, what)) }
}

/// Makes room for at least `additional` more items.
#[inline]
pub(crate) fn reserve<T>(vec: &mut Vec<T>, additional: usize, what: &str) -> Result<()> {
    vec.try_reserve(additional).map_err(|_| refused::<T>(additional.max(vec.len()) as u64, what))
}

#[inline]
pub(crate) fn push<T>(vec: &mut Vec<T>, item: T, what: &str) -> Result<()> {
    reserve(vec, 1, what)?;
    vec.push(item);
    Ok(())
}

pub(super) fn size_of_items<T>(count: u64) -> u64 {
    count.saturating_mul(size_of::<T>() as u64)
}

#[cold]
fn refused<T>(count: u64, what: &str) -> Error {
    let bytes = size_of_items::<T>(count);
    error!(OutOfMemory, "out of memory: the system refused {bytes} bytes for {what}")
}
