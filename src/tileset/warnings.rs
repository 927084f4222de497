//! The warnings of a whole tileset. They are only ever added to, because C borrows their messages.

use std::fmt;

use super::notes::{Fault, Notes};
use crate::base::{Location, MAX_WARNINGS, Warning, WarningCode};

/// The text that is kept for a validator: enough for a fault in each of 50,000 files.
const ROOM: u64 = 8 << 20;

#[derive(Debug)]
pub(super) struct Warnings {
    pub list: Vec<Warning>,
    /// The bytes of text that may still be added.
    room: u64,
    /// The kinds of fault so far, of which the program's text allows only so many.
    kinds: Vec<Fault>,
    /// A file may join the tree again and again.
    may_repeat: bool,
    has_left_out: bool,
    has_met_limit: bool,
}

impl Warnings {
    pub fn new(keeps_more: bool, may_repeat: bool) -> Self {
        Self {
            list: Vec::new(),
            room: if keeps_more { ROOM } else { 0 },
            kinds: Vec::new(),
            may_repeat,
            has_left_out: false,
            has_met_limit: false,
        }
    }

    /// Lists where the file at `uri` departs from the specification. The cap never hides the first
    /// of a kind, which may be a dropped tile.
    pub fn add(&mut self, notes: Notes, uri: &str) {
        for (kind, text) in notes.finish() {
            let is_first = !self.kinds.contains(&kind);
            if is_first {
                self.kinds.push(kind);
            }
            let warning = Warning::new(kind.code, format_args!("{text}{}", naming(uri)));
            if self.may_repeat && self.list.contains(&warning) {
                continue;
            } else if is_first || self.room > 0 || self.list.len() < MAX_WARNINGS {
                self.room = self.room.saturating_sub(warning.message().len() as u64);
                self.list.push(warning);
            } else if !std::mem::replace(&mut self.has_left_out, true) {
                let text = format_args!("more warnings of the same kinds are not listed");
                self.list.push(Warning::new(WarningCode::TooMany, text));
            }
        }
    }

    /// `is_early` if a walk has used up its allowance before the memory.
    pub fn add_memory_limit(&mut self, level: u32, is_early: bool, uri: &str) {
        if !std::mem::replace(&mut self.has_met_limit, true) {
            let why = if is_early {
                ", as so many of its tiles are empty, or have a missing or repeated file"
            } else {
                ""
            };
            let text = format_args!(
                "the memory limit leaves part of an implicit tree unvisited, first below level \
                 {level}{why}; set max_memory in the options to raise it{}",
                naming(uri)
            );
            self.list.push(Warning::new(WarningCode::MemoryLimit, text));
        }
    }

    /// For a view that has more tiles than a stream's memory allows.
    pub fn add_view_limit(&mut self, tiles: usize) {
        if !std::mem::replace(&mut self.has_met_limit, true) {
            let text = format_args!(
                "the memory limit leaves part of the view unvisited, as it has more than {tiles} \
                 tiles; set max_memory in the options to raise it"
            );
            self.list.push(Warning::new(WarningCode::MemoryLimit, text));
        }
    }
}

/// The end of a message about a file. A tileset that was opened from memory may have no URI.
pub(super) fn naming(file: &str) -> impl fmt::Display {
    let file = Location(file).to_string();
    fmt::from_fn(move |f| if file.is_empty() { Ok(()) } else { write!(f, ": {file}") })
}
