//! The warnings of a whole tileset. They are only ever added to, because C borrows their messages.

use super::notes::Notes;
use crate::base::{Location, MAX_WARNINGS, Warning, WarningCode};

#[derive(Debug, Default)]
pub(super) struct Warnings {
    pub list: Vec<Warning>,
    /// Whether one of them is `MemoryLimit`, which the cap neither counts nor hides.
    has_met_limit: bool,
}

impl Warnings {
    /// Lists where the file at `uri` departs from the specification.
    pub fn add(&mut self, notes: Notes, uri: &str) {
        for (code, text) in notes.finish() {
            let count = self.list.len() - usize::from(self.has_met_limit);
            if count < MAX_WARNINGS {
                self.list.push(Warning::new(code, format_args!("{text}: {}", Location(uri))));
            } else if count == MAX_WARNINGS {
                let text = format_args!("more warnings are not listed");
                self.list.push(Warning::new(WarningCode::TooMany, text));
            }
        }
    }

    pub fn add_memory_limit(&mut self, level: u32, uri: &str) {
        if !std::mem::replace(&mut self.has_met_limit, true) {
            let text = format_args!(
                "the memory limit leaves part of an implicit tree unvisited, first below level \
                 {level}; set max_memory in the options to raise it: {}",
                Location(uri)
            );
            self.list.push(Warning::new(WarningCode::MemoryLimit, text));
        }
    }
}
