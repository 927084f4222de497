//! The warnings of a whole tileset. They are only ever added to, because C borrows their messages.

use super::notes::{Fault, Notes};
use crate::base::{Location, MAX_WARNINGS, Warning, WarningCode};

#[derive(Debug, Default)]
pub(super) struct Warnings {
    pub list: Vec<Warning>,
    /// The kinds of fault so far, of which the program's text allows only so many.
    kinds: Vec<Fault>,
    has_left_out: bool,
    has_met_limit: bool,
}

impl Warnings {
    /// Lists where the file at `uri` departs from the specification. The cap never hides the first
    /// of a kind, which may be a dropped tile.
    pub fn add(&mut self, notes: Notes, uri: &str) {
        for (kind, text) in notes.finish() {
            let is_first = !self.kinds.contains(&kind);
            if is_first {
                self.kinds.push(kind);
            }
            if is_first || self.list.len() < MAX_WARNINGS {
                self.list.push(Warning::new(kind.code, format_args!("{text}: {}", Location(uri))));
            } else if !std::mem::replace(&mut self.has_left_out, true) {
                let text = format_args!("more warnings of the same kinds are not listed");
                self.list.push(Warning::new(WarningCode::TooMany, text));
            }
        }
    }

    /// `is_early` if a walk has used up its allowance before the memory.
    pub fn add_memory_limit(&mut self, level: u32, is_early: bool, uri: &str) {
        if !std::mem::replace(&mut self.has_met_limit, true) {
            let why = if is_early { ", as so many of its files are missing or alike" } else { "" };
            let text = format_args!(
                "the memory limit leaves part of an implicit tree unvisited, first below level \
                 {level}{why}; set max_memory in the options to raise it: {}",
                Location(uri)
            );
            self.list.push(Warning::new(WarningCode::MemoryLimit, text));
        }
    }
}
