//! The memory budget. A size that comes from a file is charged here before it is allocated, and is
//! refunded when what holds the memory is dropped.

use std::ops::Deref;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::{Error, Result};

/// What any input may allocate, however small it is.
const ALLOWANCE: u64 = 128 << 20;
/// What each byte of input adds. Real tiles expand by less than 10.
const PER_INPUT_BYTE: u64 = 64;

/// A limit on memory. Its clones share it.
#[derive(Clone, Debug)]
pub(crate) struct Budget(Arc<Meter>);

#[derive(Debug)]
struct Meter {
    limit: AtomicU64,
    used: AtomicU64,
    refunded: AtomicU64,
}

impl Budget {
    pub fn new(limit: u64) -> Self {
        Self(Arc::new(Meter { limit: limit.into(), used: 0.into(), refunded: 0.into() }))
    }

    /// The caller's limit, or else one that lets a huge honest file open and a tiny bomb not.
    pub fn for_input(input_size: u64, max_memory: Option<u64>) -> Self {
        Self::new(max_memory.unwrap_or(Self::default_limit(input_size)))
    }

    pub fn default_limit(input_size: u64) -> u64 {
        ALLOWANCE.saturating_add(input_size.saturating_mul(PER_INPUT_BYTE))
    }

    /// What a further file of input adds to a default limit.
    pub fn earned_by(size: u32) -> u64 {
        u64::from(size) * PER_INPUT_BYTE
    }

    /// Raises a default limit for a further file of input.
    pub fn add_input(&self, size: u32) {
        self.0.limit.fetch_add(Self::earned_by(size), Relaxed);
    }

    /// What has been charged stays so, even above the new limit.
    pub fn set_limit(&self, limit: u64) {
        self.0.limit.store(limit, Relaxed);
    }

    /// Lowers the limit, if it is above this.
    pub fn cap(&self, limit: u64) {
        self.0.limit.fetch_min(limit, Relaxed);
    }

    /// The bytes charged and not refunded.
    pub fn used(&self) -> u64 {
        self.0.used.load(Relaxed)
    }

    /// The bytes charged and refunded again, which measures work that has left nothing behind.
    pub fn refunded(&self) -> u64 {
        self.0.refunded.load(Relaxed)
    }

    /// Adds to [`Self::refunded`] bytes that were made and never kept.
    pub fn note_waste(&self, bytes: u64) {
        self.0.refunded.fetch_add(bytes, Relaxed);
    }

    /// The bytes that can still be charged.
    pub fn left(&self) -> u64 {
        // Another thread may raise the limit, and use what it adds, between the two loads.
        self.0.limit.load(Relaxed).saturating_sub(self.used())
    }

    /// The memory that the budget stands for, its own included.
    pub fn footprint(&self) -> u64 {
        self.used() + size_in_arc::<Meter>()
    }

    /// Accounts for memory that something else allocates for `what`.
    pub fn charge(&self, bytes: u64, what: &str) -> Result<Charge> {
        self.take(bytes, what)?;
        Ok(Charge { budget: self.clone(), bytes })
    }

    /// Moves a value to the heap, where several owners can keep it.
    pub fn share<T>(&self, value: T, what: &str) -> Result<Shared<T>> {
        let charge = self.charge(size_in_arc::<(T, Charge)>(), what)?;
        Ok(Shared(Arc::new((value, charge))))
    }

    pub(super) fn take(&self, bytes: u64, what: &str) -> Result<()> {
        let (limit, used) = (self.0.limit.load(Relaxed), &self.0.used);
        let within = |used: u64| used.checked_add(bytes).filter(|&total| total <= limit);
        used.fetch_update(Relaxed, Relaxed, within).map(drop).map_err(|used| {
            Error::memory_limit(format_args!(
                "{what} needs {bytes} bytes, and {} of the memory limit of {limit} are left",
                limit.saturating_sub(used)
            ))
        })
    }

    pub(super) fn give_back(&self, bytes: u64) {
        self.0.used.fetch_sub(bytes, Relaxed);
        self.0.refunded.fetch_add(bytes, Relaxed);
    }
}

/// Bytes that stay charged until this is dropped.
#[derive(Debug)]
#[must_use]
pub(crate) struct Charge {
    budget: Budget,
    bytes: u64,
}

impl Charge {
    /// Leaves the refund to whoever now holds the memory.
    pub(super) fn hand_over(mut self) -> Budget {
        self.bytes = 0;
        self.budget.clone()
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.budget.give_back(self.bytes);
    }
}

/// An immutable value with several owners, which is charged once.
#[derive(Debug)]
pub(crate) struct Shared<T>(Arc<(T, Charge)>);

impl<T> Shared<T> {
    /// Whether both own the same value.
    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// The value, unless it has another owner.
    pub fn try_unwrap(self) -> Result<T, Self> {
        Arc::try_unwrap(self.0).map(|(value, _)| value).map_err(Self)
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0.0
    }
}

/// An `Arc` keeps two counts before its value.
fn size_in_arc<T>() -> u64 {
    size_of::<([usize; 2], T)>() as u64
}
