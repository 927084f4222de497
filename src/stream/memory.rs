//! Keeps a stream within its budget of bytes.
//!
//! The view may take seven eighths of it. Room is made for each load before it starts, by evicting what
//! has gone unwanted for longest. That room is a guess, so a worker that has opened a tile claims its
//! true size, and drops the tile if that does not fit.

use super::Stream;
use super::load::Load;
use crate::base::{Budget, Charge, Result};
use crate::tileset::{Evicted, Terms};

/// What a content is taken to need until one has loaded.
const FIRST_GUESS: u64 = 8 << 20;
/// A selection may always look at so many tiles.
const LEAST_VISITS: u64 = 4096;
/// What each of them takes in the selector's lists, which grow by doubling.
const BYTES_PER_VISIT: u64 = 512;

/// The room for what the workers have made and no update has taken in yet.
pub(super) struct Landing(Budget);

impl Landing {
    pub fn new(max_memory: u64) -> Self {
        Self(Budget::new(max_memory))
    }

    /// The first claim is always granted, or a tile that the view can afford might never get in.
    pub fn claim(&self, bytes: u64) -> Option<Charge> {
        let bytes = if self.0.used() == 0 { bytes.min(self.0.left()) } else { bytes };
        self.0.charge(bytes, "a tile").ok()
    }

    pub fn used(&self) -> u64 {
        self.0.used()
    }
}

impl Stream {
    /// The bytes that count towards the budget, but for those on the landing.
    pub(super) fn memory(&self) -> u64 {
        let loads: u64 = self.loads.values().map(Load::footprint).sum();
        let lists = self.log.footprint() + self.worker.spares().footprint();
        self.scene.bytes + loads + self.overhead() + lists
    }

    /// That of the tree and the selector.
    pub(super) fn overhead(&self) -> u64 {
        self.source.as_ref().map_or(0, |it| it.tileset.footprint() + it.selector.footprint() as u64)
    }

    /// What a selection may ask for, beside so much overhead.
    pub(super) fn terms(&self, overhead: u64) -> Terms {
        let (options, is_lone) =
            (self.options(), self.source.as_ref().is_some_and(|it| it.is_lone));
        let view = (options.max_memory - options.max_memory / 8).saturating_sub(overhead);
        let visits = (options.max_memory / 4 / BYTES_PER_VISIT).max(LEAST_VISITS);
        Terms {
            max_bytes: if is_lone { u64::MAX } else { view },
            max_visits: visits.try_into().unwrap_or(usize::MAX),
            by_spacing: !options.trust_geometric_errors,
        }
    }

    /// The room to keep for a load.
    pub(super) fn room_for(&self, load: &Load) -> u64 {
        (load.size.or(self.largest)).unwrap_or(FIRST_GUESS.min(self.options().max_memory / 8))
    }

    /// A tile that is far larger than the rest is soon forgotten.
    pub(super) fn note_size(&mut self, bytes: u64) {
        self.largest = Some(self.largest.map_or(bytes, |before| bytes.max(before - before / 8)));
    }

    /// Evicts what has gone unwanted for longest until so many more bytes fit. False if they do not.
    pub(super) fn make_room(&mut self, bytes: u64) -> Result<bool> {
        let limit = self.options().max_memory;
        loop {
            let fits = self.memory().saturating_add(bytes) <= limit;
            // The survey holds ids of branches that no camera has asked for.
            let source = self.source.as_ref().filter(|it| !it.is_lone && self.is_placed());
            let keep_points = if fits { u64::MAX } else { 0 };
            let spares = if fits { 0 } else { self.worker.spares().footprint() };
            let evicted = source
                .filter(|_| spares <= limit / 64)
                .and_then(|it| it.tileset.evict_one(keep_points));
            match evicted {
                Some(Evicted::Points(content)) => self.scene.remove(content, &mut self.step)?,
                Some(Evicted::Branch) => {}
                None if spares > 0 => self.worker.spares().replace(Vec::new()),
                None => {
                    self.resize_landing();
                    return Ok(fits);
                }
            }
        }
    }

    pub(super) fn resize_landing(&self) {
        let Landing(budget) = self.worker.landing();
        budget.set_limit(self.options().max_memory.saturating_sub(self.memory()).max(1));
    }
}
