//! What a selector had on screen before its cameras last moved.
//!
//! Nothing is learned while they stand still, so that a still view settles.

use super::camera::Camera;
use super::id::Address;
use super::purse::Tenure;
use super::traversal::{WHAT, push};
use super::view::Visit;
use crate::base::{Result, fallible};

/// A tile that returns within so many frames is seen to blink.
const RECENT: u64 = 32;

#[derive(Debug, Default)]
pub(super) struct History {
    cameras: Vec<Camera>,
    /// How often they have moved, from 1 on.
    moves: u64,
    /// By record.
    marks: Vec<Mark>,
    /// What the latest selection admitted.
    latest: Vec<Entry>,
    is_latest_limited: bool,
    pub was_limited: bool,
    /// Counts the selections.
    serial: u64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub record: u32,
    pub tile: Address,
    pub is_ready: bool,
    pub is_replaced: bool,
    pub is_drawn: bool,
}

/// When each thing last held for a record.
#[derive(Clone, Copy, Debug, Default)]
struct Mark {
    /// A record whose branch has been freed is used again for another tile.
    tile: Option<Address>,
    admitted: u64,
    replaced: u64,
    drawn: u64,
    listed: u64,
}

impl History {
    /// Starts a selection. True if the cameras have moved.
    pub fn begin(&mut self, cameras: &[Camera]) -> Result<bool> {
        self.serial += 1;
        if self.cameras == cameras {
            return Ok(false);
        }
        self.cameras.clear();
        cameras.iter().try_for_each(|&camera| push(&mut self.cameras, camera))?;
        (self.moves, self.was_limited) = (self.moves + 1, self.is_latest_limited);
        for Entry { record, tile, is_ready, is_replaced, is_drawn } in self.latest.drain(..) {
            let mark = &mut self.marks[record as usize];
            if mark.tile != Some(tile) {
                *mark = Mark { tile: Some(tile), ..Mark::default() };
            }
            mark.admitted = if is_ready { self.moves } else { mark.admitted };
            mark.replaced = if is_replaced { self.moves } else { mark.replaced };
            mark.drawn = if is_drawn { self.moves } else { mark.drawn };
        }
        Ok(true)
    }

    fn mark(&self, visit: &Visit) -> Mark {
        let mark = self.marks.get(visit.record as usize);
        mark.filter(|mark| mark.tile == Some(visit.tile)).copied().unwrap_or_default()
    }

    /// That of a tile. It must not depend on what is loaded now, or a still view could load a tile,
    /// refuse it and evict it for ever.
    pub fn of_admission(&self, visit: &Visit) -> Tenure {
        self.tenure(self.mark(visit).admitted)
    }

    /// That of the tiles which replace it.
    pub fn of_replacement(&self, visit: &Visit) -> Tenure {
        let mark = self.mark(visit);
        match (self.tenure(mark.replaced), self.tenure(mark.drawn)) {
            (Tenure::OnScreen, Tenure::JustLeft) => Tenure::JustCame,
            (tenure, _) => tenure,
        }
    }

    fn tenure(&self, last_held: u64) -> Tenure {
        match self.moves - last_held {
            _ if last_held == 0 => Tenure::New,
            0 => Tenure::OnScreen,
            1..=RECENT => Tenure::JustLeft,
            _ => Tenure::New,
        }
    }

    /// Forgets the latest selection, for the one that is about to be listed.
    pub fn restart(&mut self, is_limited: bool) {
        self.latest.clear();
        self.is_latest_limited = is_limited;
    }

    /// False if this selection has listed the record already.
    #[inline]
    pub fn list(&mut self, record: u32) -> Result<bool> {
        let missing = (record as usize + 1).saturating_sub(self.marks.len());
        if missing > 0 {
            fallible::reserve(&mut self.marks, missing, WHAT)?;
            self.marks.resize(record as usize + 1, Mark::default());
        }
        Ok(std::mem::replace(&mut self.marks[record as usize].listed, self.serial) != self.serial)
    }

    /// For a record that has been listed.
    #[inline]
    pub fn admit(&mut self, entry: Entry) -> Result<()> {
        push(&mut self.latest, entry)
    }

    pub fn footprint(&self) -> usize {
        self.marks.capacity() * size_of::<Mark>() + self.latest.capacity() * size_of::<Entry>()
    }
}
