//! What a selector had on screen before its cameras last moved.
//!
//! Nothing is learned while they stand still, so a still view's picture depends on neither the order
//! of its loads nor the number of its frames.

use super::camera::Camera;
use super::traversal::{WHAT, push};
use crate::base::{Result, fallible};

#[derive(Debug, Default)]
pub(super) struct History {
    cameras: Vec<Camera>,
    /// How often they have moved, from 1 on.
    moves: u64,
    /// By record.
    marks: Vec<Mark>,
    /// The admitted records of the latest selection, and whether each was replaced.
    latest: Vec<(u32, bool)>,
    is_latest_limited: bool,
    pub was_limited: bool,
    /// Counts the selections.
    serial: u64,
}

/// When each thing last held for a record.
#[derive(Clone, Copy, Debug, Default)]
struct Mark {
    admitted: u64,
    replaced: u64,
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
        for (record, is_replaced) in self.latest.drain(..) {
            let mark = &mut self.marks[record as usize];
            (mark.admitted, mark.replaced) = (self.moves, if is_replaced { self.moves } else { 0 });
        }
        Ok(true)
    }

    pub fn was_admitted(&self, record: u32) -> bool {
        self.marks.get(record as usize).is_some_and(|mark| mark.admitted == self.moves)
    }

    pub fn was_replaced(&self, record: u32) -> bool {
        self.marks.get(record as usize).is_some_and(|mark| mark.replaced == self.moves)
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
    pub fn admit(&mut self, record: u32, is_replaced: bool) -> Result<()> {
        push(&mut self.latest, (record, is_replaced))
    }

    pub fn footprint(&self) -> usize {
        self.marks.capacity() * size_of::<Mark>()
            + self.latest.capacity() * size_of::<(u32, bool)>()
    }
}
