//! What the host has loaded, which cameras want it, and what has gone unwanted for longest.

use glam::DAffine3;

use super::document::NONE;
use super::id::Address;
use super::purse::Cost;
use crate::base::{Result, ensure, fallible};

/// What a content is assumed to hold until one has loaded.
const FIRST_GUESS: Cost = Cost { points: 50_000, bytes: 2 << 20 };
const WHAT: &str = "the states of contents";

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
#[derive(Clone, Debug)]
pub(super) struct Record {
    pub address: Address,
    pub state: ContentState,
    /// Remembered after an eviction, so that a budget never has to guess twice.
    pub cost: Option<Cost>,
    /// The area that its points cover in the world, if a stream has measured it, or else 0.
    pub area: f32,
    /// It is still loading, but has failed for so long that its children may stand in for it.
    pub is_ailing: bool,
    /// The document that it turned out to be.
    pub external: Option<u32>,
    /// The points that this document counts as while it is idle. 0 if it is never freed.
    external_weight: u32,
    /// How many selectors' latest selections need it.
    pub wanted: u32,
    /// What stands it upright, if it is glTF that has been supplied and is not y-up.
    pub correction: Option<Box<DAffine3>>,
    /// Its neighbours in the list of idle records. A vacant record's `newer` is the next vacant one.
    older: u32,
    newer: u32,
}

impl Record {
    fn new(address: Address) -> Self {
        Self {
            address,
            state: ContentState::Unloaded,
            cost: None,
            area: 0.0,
            is_ailing: false,
            external: None,
            external_weight: 0,
            wanted: 0,
            correction: None,
            older: NONE,
            newer: NONE,
        }
    }

    /// What it adds to the idle points, if it could be evicted. An empty tile costs something too.
    fn idle_weight(&self) -> Option<u128> {
        match self.state {
            _ if self.wanted > 0 => None,
            _ if self.external.is_some() => Some(self.external_weight.into()).filter(|&it| it > 0),
            ContentState::Ready { points } => Some(points.max(1).into()),
            _ => None,
        }
    }

    /// Whether a host or a selector may still use its id.
    pub fn is_in_use(&self) -> bool {
        self.wanted > 0 || matches!(self.state, ContentState::Loading | ContentState::Ready { .. })
    }
}

/// The costs of all contents that have loaded.
#[derive(Debug, Default)]
struct Census {
    count: u64,
    points: u128,
    bytes: u128,
    most_points: u64,
}

#[derive(Debug)]
pub(super) struct Ledger {
    records: Vec<Record>,
    first_vacant: u32,
    oldest: u32,
    newest: u32,
    pub idle_points: u128,
    /// How many of the idle records are external documents.
    pub idle_externals: u32,
    census: Census,
}

impl Ledger {
    pub fn new() -> Self {
        Self {
            records: Vec::new(),
            first_vacant: NONE,
            oldest: NONE,
            newest: NONE,
            idle_points: 0,
            idle_externals: 0,
            census: Census::default(),
        }
    }

    /// `None` for [`NONE`].
    pub fn get(&self, index: u32) -> Option<&Record> {
        self.records.get(index as usize)
    }

    /// For the fields that do not bear on being idle.
    pub fn get_mut(&mut self, index: u32) -> &mut Record {
        &mut self.records[index as usize]
    }

    pub fn footprint(&self) -> usize {
        self.records.capacity() * size_of::<Record>()
    }

    pub fn add(&mut self, address: Address) -> Result<u32> {
        let index = self.first_vacant;
        if let Some(vacant) = self.records.get_mut(index as usize) {
            self.first_vacant = std::mem::replace(vacant, Record::new(address)).newer;
            return Ok(index);
        }
        ensure!(self.records.len() < NONE as usize, Limit, "too many contents are in use");
        fallible::push(&mut self.records, Record::new(address), WHAT)?;
        Ok(self.records.len() as u32 - 1)
    }

    /// Makes a record that is not in use vacant.
    pub fn remove(&mut self, index: u32) {
        let record = &mut self.records[index as usize];
        *record = Record { newer: self.first_vacant, ..Record::new(record.address) };
        self.first_vacant = index;
    }

    /// What to expect of a content that has never loaded.
    pub fn estimate(&self) -> Cost {
        let Census { count, points, bytes, .. } = self.census;
        let mean = |sum: u128| (sum / u128::from(count)) as u64;
        if count == 0 { FIRST_GUESS } else { Cost { points: mean(points), bytes: mean(bytes) } }
    }

    /// The most points that any content has had.
    pub fn most_points(&self) -> u64 {
        self.census.most_points
    }

    pub fn set_cost(&mut self, index: u32, cost: Cost) {
        let (before, census) = (self.records[index as usize].cost.replace(cost), &mut self.census);
        census.count += u64::from(before.is_none());
        let before = before.unwrap_or_default();
        census.points = census.points - u128::from(before.points) + u128::from(cost.points);
        census.bytes = census.bytes - u128::from(before.bytes) + u128::from(cost.bytes);
        census.most_points = census.most_points.max(cost.points);
    }

    /// An external tileset stays ready.
    pub fn set_state(&mut self, index: u32, state: ContentState) {
        let Record { external: None, cost, .. } = self.records[index as usize] else { return };
        if let ContentState::Ready { points } = state {
            self.set_cost(index, Cost { points, ..cost.unwrap_or_default() });
        }
        self.change(index, |record| (record.state, record.is_ailing) = (state, false));
    }

    pub fn set_external(&mut self, index: u32, document: u32, weight: u32) {
        self.change(index, |record| {
            (record.state, record.is_ailing) = (ContentState::Ready { points: 0 }, false);
            (record.external, record.external_weight) = (Some(document), weight);
        });
    }

    pub fn want(&mut self, index: u32) {
        self.change(index, |record| record.wanted += 1);
    }

    pub fn release(&mut self, index: u32) {
        self.change(index, |record| record.wanted -= 1);
    }

    /// The record that has been idle for longest.
    pub fn oldest(&self) -> Option<(u32, &Record)> {
        Some((self.oldest, self.get(self.oldest)?))
    }

    /// Makes an idle record the newest.
    pub fn touch(&mut self, index: u32) {
        self.change(index, |_| {});
    }

    pub fn unload(&mut self, index: u32) {
        self.change(index, |record| {
            (record.state, record.external) = (ContentState::Unloaded, None)
        });
    }

    /// Changes a record, and keeps the list of idle ones true.
    #[inline]
    fn change(&mut self, index: u32, change: impl FnOnce(&mut Record)) {
        let record = &mut self.records[index as usize];
        let (before, was_external) = (record.idle_weight(), record.external.is_some());
        change(record);
        let (after, is_external) = (record.idle_weight(), record.external.is_some());
        if let Some(weight) = before {
            let Record { older, newer, .. } = *record;
            self.link(older, newer);
            self.idle_points -= weight;
            self.idle_externals -= u32::from(was_external);
        }
        if let Some(weight) = after {
            self.link(self.newest, index);
            self.link(index, NONE);
            self.idle_points += weight;
            self.idle_externals += u32::from(is_external);
        }
    }

    fn link(&mut self, older: u32, newer: u32) {
        *self.records.get_mut(older as usize).map_or(&mut self.oldest, |r| &mut r.newer) = newer;
        *self.records.get_mut(newer as usize).map_or(&mut self.newest, |r| &mut r.older) = older;
    }
}
