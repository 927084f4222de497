//! A vector that pays its [`Budget`] as it grows, and pays it back when it is dropped.

use std::fmt;
use std::ops::{Deref, DerefMut, RangeBounds};
use std::vec::Drain;

use bytemuck::Zeroable;

use super::fallible::{self, size_of_items};
use super::{Budget, Result};

/// Whatever may allocate returns an error past the limit, or if the system refuses.
pub(crate) struct List<T> {
    /// Its whole capacity has been charged.
    items: Vec<T>,
    budget: Budget,
    /// What messages call it.
    what: &'static str,
}

impl<T> List<T> {
    pub fn new(budget: &Budget, what: &'static str) -> Self {
        Self { items: Vec::new(), budget: budget.clone(), what }
    }

    /// An empty list with room for exactly `capacity` items.
    pub fn with_capacity(capacity: u64, budget: &Budget, what: &'static str) -> Result<Self> {
        let mut list = Self::new(budget, what);
        list.grow(capacity)?;
        Ok(list)
    }

    /// `len` zeros. The system zeroes large lists lazily, so a stream that fails early costs little.
    pub fn zeroed(len: u64, budget: &Budget, what: &'static str) -> Result<Self>
    where
        T: Zeroable,
    {
        let charge = budget.charge(size_of_items::<T>(len), what)?;
        Ok(Self { items: fallible::zeroed(len, what)?, budget: charge.hand_over(), what })
    }

    /// The items of an iterator. Room for as many as it promises is made at once.
    pub fn collect(
        items: impl IntoIterator<Item = T>,
        budget: &Budget,
        what: &'static str,
    ) -> Result<Self> {
        let items = items.into_iter();
        let mut list = Self::with_capacity(items.size_hint().0 as u64, budget, what)?;
        list.extend(items)?;
        Ok(list)
    }

    /// Like [`Self::collect`], and stops at the first error.
    pub fn try_collect(
        items: impl IntoIterator<Item = Result<T>>,
        budget: &Budget,
        what: &'static str,
    ) -> Result<Self> {
        let mut list = Self::new(budget, what);
        items.into_iter().try_for_each(|item| list.push(item?)).map(|()| list)
    }

    /// Takes over a vector that the caller has allocated.
    pub fn adopt(items: Vec<T>, budget: &Budget, what: &'static str) -> Result<Self> {
        budget.take(size_of_items::<T>(items.capacity() as u64), what)?;
        Ok(Self { items, budget: budget.clone(), what })
    }

    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    /// Makes room for at least `additional` more items, growing by half so that pushes stay linear.
    #[inline(always)]
    pub fn reserve(&mut self, additional: usize) -> Result<()> {
        if self.items.capacity() - self.len() >= additional {
            return Ok(());
        }
        self.grow(additional.max(self.len() / 2).max(4) as u64)
    }

    /// Makes room for exactly `additional` more items, which is more than there is.
    #[cold]
    fn grow(&mut self, additional: u64) -> Result<()> {
        let spare = (self.items.capacity() - self.len()) as u64;
        let charge = self.budget.charge(size_of_items::<T>(additional - spare), self.what)?;
        fallible::reserve_exact(&mut self.items, additional, self.what)?;
        charge.hand_over();
        Ok(())
    }

    #[inline(always)]
    pub fn push(&mut self, item: T) -> Result<()> {
        self.reserve(1)?;
        self.items.push(item);
        Ok(())
    }

    pub fn extend(&mut self, items: impl IntoIterator<Item = T>) -> Result<()> {
        items.into_iter().try_for_each(|item| self.push(item))
    }

    #[inline]
    pub fn extend_from_slice(&mut self, items: &[T]) -> Result<()>
    where
        T: Copy,
    {
        self.reserve(items.len())?;
        self.items.extend_from_slice(items);
        Ok(())
    }

    #[inline]
    pub fn resize(&mut self, len: usize, filler: T) -> Result<()>
    where
        T: Clone,
    {
        self.reserve(len.saturating_sub(self.len()))?;
        self.items.resize(len, filler);
        Ok(())
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        self.items.pop()
    }

    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.items.truncate(len);
    }

    pub fn drain(&mut self, range: impl RangeBounds<usize>) -> Drain<'_, T> {
        self.items.drain(range)
    }

    pub fn retain(&mut self, wanted: impl FnMut(&T) -> bool) {
        self.items.retain(wanted);
    }

    /// Frees the room that is left over from growing.
    pub fn shrink_to_fit(&mut self) {
        let before = self.items.capacity();
        self.items.shrink_to_fit();
        self.budget.give_back(size_of_items::<T>((before - self.items.capacity()) as u64));
    }
}

impl<T> Drop for List<T> {
    fn drop(&mut self) {
        self.budget.give_back(size_of_items::<T>(self.items.capacity() as u64));
    }
}

impl<T> Deref for List<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T> DerefMut for List<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}

/// Leaves out the items, which may be millions.
impl<T> fmt::Debug for List<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("List").field("len", &self.len()).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::ErrorKind;

    #[test]
    fn the_budget_follows_the_capacity() {
        let budget = Budget::new(1000);
        let mut list = List::<u32>::zeroed(10, &budget, "the list").unwrap();
        assert_eq!(budget.used(), 40);
        list.push(1).unwrap();
        assert_eq!(budget.used(), 60);
        assert_eq!(list.resize(1000, 0).unwrap_err().kind(), ErrorKind::Limit);
        assert_eq!((budget.used(), list.len()), (60, 11));
        list.shrink_to_fit();
        assert_eq!(budget.used(), 44);

        let shared = budget.share(list, "the list").unwrap();
        let (other, used) = (shared.clone(), budget.used());
        drop(shared);
        assert_eq!((budget.used(), other[10]), (used, 1));
        drop(other);
        assert_eq!(budget.used(), 0);
    }

    #[test]
    fn a_refused_allocation_is_not_charged() {
        let budget = Budget::new(u64::MAX);
        for list in [List::<u8>::zeroed, List::<u8>::with_capacity] {
            let refusal = list(1 << 63, &budget, "the list").unwrap_err();
            assert_eq!((refusal.kind(), budget.used()), (ErrorKind::OutOfMemory, 0));
        }
    }
}
