//! Limits the time that a glTF may take to open.
//!
//! References let a small file ask for the same work again and again, and gzip lets it hold a huge
//! JSON. The memory limit bounds work whose result is kept, and this bounds the rest.

use std::cell::Cell;

use crate::base::{Budget, Error, Result, ensure};
use crate::json::Json;

/// The bytes of JSON, and again of data, that any file may have passed over.
const ALLOWANCE: u64 = 128 << 20;
/// How many passes each byte of data adds, and each byte of JSON.
const DATA_PASSES: u64 = 4;
const JSON_PASSES: u64 = 64;
/// What looking at a value costs beyond its text, in bytes.
const PER_VALUE: u64 = 64;

pub(super) struct Work {
    budget: Budget,
    data_left: Cell<u64>,
    json_size: u64,
    json_scanned: Cell<u64>,
}

impl Work {
    /// Both sizes are without any gzip.
    pub fn new(file_size: usize, json_size: usize, budget: &Budget) -> Self {
        Self {
            budget: budget.clone(),
            data_left: Cell::new(ALLOWANCE + DATA_PASSES * file_size as u64),
            json_size: json_size as u64,
            json_scanned: Cell::new(0),
        }
    }

    /// Pays for reading a value. Each look inside JSON scans it again, so `passes` is the most that
    /// the reader makes over any one byte of it.
    pub fn look_at(&self, value: Json<'_>, passes: u64) -> Result<()> {
        self.scan(value.bytes().len() as u64 * passes + PER_VALUE)
    }

    /// Pays for passing over so many bytes of JSON.
    pub fn scan(&self, bytes: u64) -> Result<()> {
        let scanned = self.json_scanned.get() + bytes;
        self.json_scanned.set(scanned);
        if scanned <= ALLOWANCE {
            return Ok(());
        }
        ensure!(
            scanned <= ALLOWANCE + JSON_PASSES * self.json_size,
            Limit,
            "the glTF refers to the same objects so often that they multiply past the fixed limit \
             of work for its size"
        );
        // The default memory limit grows with the file as it came, which gzip cannot inflate.
        if scanned > self.budget.used() + self.budget.left() {
            return Err(Error::memory_limit(format_args!(
                "the glTF's JSON has {} bytes, which takes more work to read than its memory limit \
                 allows",
                self.json_size
            )));
        }
        Ok(())
    }

    /// Pays for work on so many bytes of data.
    pub fn spend(&self, bytes: u64) -> Result<()> {
        ensure!(
            bytes <= self.data_left.get(),
            Limit,
            "the glTF refers to the same nodes or data so often that they multiply past the fixed \
             limit of work for its size"
        );
        self.data_left.set(self.data_left.get() - bytes);
        Ok(())
    }

    /// Runs `load`, allows for a few passes over any new data that it keeps, and pays for any that
    /// it has thrown away. A failure is paid for where it is dropped.
    pub fn earning<T>(&self, load: impl FnOnce() -> Result<T>) -> Result<T> {
        let (used, refunded) = (self.budget.used(), self.budget.refunded());
        let loaded = load()?;
        let kept = self.budget.used().saturating_sub(used);
        self.data_left.set(self.data_left.get() + DATA_PASSES * kept);
        self.spend(self.budget.refunded() - refunded).map(|()| loaded)
    }
}
