//! What the host has loaded, which cameras want it, and what has gone unwanted for longest.

use glam::DAffine3;

use super::document::NONE;
use super::id::Address;
use crate::base::{Result, ensure, fallible};

/// What a content is assumed to hold until one has loaded.
const FIRST_GUESS: u64 = 50_000;

/// Where a content stands with the host.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ContentState {
    /// Not in memory. Selections ask for it when they need it.
    #[default]
    Unloaded,
    /// On its way. Selections wait for it, and do not ask again.
    Loading,
    /// Drawable. An external tileset is ready once it is part of the tree, and has no points.
    Ready {
        /// The number of points; for a composite, of all its point clouds.
        points: u64,
    },
    /// Given up. Selections go on without it, and do not ask again.
    Failed,
}

/// A content that has been wanted or reported on. Most of a large tileset's never are.
#[derive(Clone, Copy, Debug)]
pub(super) struct Record {
    pub address: Address,
    pub state: ContentState,
    /// Remembered after an eviction, so that the point budget never has to guess twice.
    pub points: Option<u64>,
    /// The document that it turned out to be.
    pub external: Option<u32>,
    /// How many selectors' latest selections need it.
    pub wanted: u32,
    /// An index into [`Ledger::corrections`], or [`NONE`].
    correction: u32,
    /// Its neighbours in the list of idle records.
    older: u32,
    newer: u32,
}

impl Record {
    /// What it adds to the idle points, if it could be evicted. An empty tile costs something too.
    fn idle_weight(&self) -> Option<u128> {
        match self.state {
            ContentState::Ready { points } if self.wanted == 0 && self.external.is_none() => {
                Some(points.max(1).into())
            }
            _ => None,
        }
    }
}

#[derive(Debug)]
pub(super) struct Ledger {
    records: Vec<Record>,
    /// What stands upright each glTF that has been supplied and is not y-up.
    corrections: Vec<DAffine3>,
    oldest: u32,
    newest: u32,
    idle_points: u128,
    /// The sum and the number of all known point counts.
    known: (u128, u64),
}

impl Ledger {
    pub fn new() -> Self {
        Self {
            records: Vec::new(),
            corrections: Vec::new(),
            oldest: NONE,
            newest: NONE,
            idle_points: 0,
            known: (0, 0),
        }
    }

    /// `None` for [`NONE`].
    pub fn get(&self, index: u32) -> Option<&Record> {
        self.records.get(index as usize)
    }

    pub fn add(&mut self, address: Address) -> Result<u32> {
        ensure!(self.records.len() < NONE as usize, Limit, "too many contents are in use");
        let record = Record {
            address,
            state: ContentState::Unloaded,
            points: None,
            external: None,
            wanted: 0,
            correction: NONE,
            older: NONE,
            newer: NONE,
        };
        fallible::push(&mut self.records, record, "the states of contents")?;
        Ok(self.records.len() as u32 - 1)
    }

    /// The points to expect of a content that has never loaded.
    pub fn estimate(&self, max_points: u64) -> u64 {
        match self.known {
            (_, 0) => FIRST_GUESS.min(max_points),
            (sum, count) => ((sum / u128::from(count)) as u64).min(max_points),
        }
    }

    /// An external tileset stays ready.
    pub fn set_state(&mut self, index: u32, state: ContentState) {
        let record = &mut self.records[index as usize];
        if record.external.is_some() {
            return;
        }
        if let ContentState::Ready { points } = state {
            let before = record.points.replace(points);
            self.known.0 = self.known.0 - u128::from(before.unwrap_or(0)) + u128::from(points);
            self.known.1 += u64::from(before.is_none());
        }
        self.change(index, |record| record.state = state);
    }

    pub fn set_external(&mut self, index: u32, document: u32) {
        self.change(index, |record| {
            record.state = ContentState::Ready { points: 0 };
            record.external = Some(document);
        });
    }

    pub fn correction(&self, record: &Record) -> Option<&DAffine3> {
        self.corrections.get(record.correction as usize)
    }

    pub fn set_correction(&mut self, index: u32, correction: Option<DAffine3>) -> Result<()> {
        let record = &mut self.records[index as usize];
        if let Some(old) = self.corrections.get_mut(record.correction as usize) {
            *old = correction.unwrap_or(DAffine3::IDENTITY);
        } else if let Some(correction) = correction {
            fallible::push(&mut self.corrections, correction, "the states of contents")?;
            record.correction = self.corrections.len() as u32 - 1;
        }
        Ok(())
    }

    pub fn want(&mut self, index: u32) {
        self.change(index, |record| record.wanted += 1);
    }

    pub fn release(&mut self, index: u32) {
        self.change(index, |record| record.wanted -= 1);
    }

    /// Unloads the content that has been idle for longest, unless all idle ones fit `keep_points`.
    pub fn evict(&mut self, keep_points: u64) -> Option<Address> {
        let address =
            self.get(self.oldest).filter(|_| self.idle_points > keep_points.into())?.address;
        self.set_state(self.oldest, ContentState::Unloaded);
        Some(address)
    }

    /// Changes a record, and keeps the list of idle ones true.
    #[inline]
    fn change(&mut self, index: u32, change: impl FnOnce(&mut Record)) {
        let record = &mut self.records[index as usize];
        let before = record.idle_weight();
        change(record);
        let after = record.idle_weight();
        if let Some(weight) = before {
            let Record { older, newer, .. } = *record;
            self.link(older, newer);
            self.idle_points -= weight;
        }
        if let Some(weight) = after {
            self.link(self.newest, index);
            self.link(index, NONE);
            self.idle_points += weight;
        }
    }

    fn link(&mut self, older: u32, newer: u32) {
        *self.records.get_mut(older as usize).map_or(&mut self.oldest, |r| &mut r.newer) = newer;
        *self.records.get_mut(newer as usize).map_or(&mut self.newest, |r| &mut r.older) = older;
    }
}
