//! Collects what is wrong with one file: each kind of fault once, with a count and the first tile
//! that has it.

use std::fmt::{self, Write};

use super::document::WHAT;
use crate::base::{Budget, Error, List, Result, WarningCode, error};
use crate::json::{BYTE_ORDER_MARK, Quirks};

/// A property, after the object that holds it. That of a tile or of the file's top is empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Subject(pub &'static str, pub &'static str);

impl From<&'static str> for Subject {
    fn from(name: &'static str) -> Self {
        Self("", name)
    }
}

impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}{}", self.0, if self.0.is_empty() { "" } else { "." }, self.1)
    }
}

/// A kind of fault. It reads "`subject` `problem`, so `outcome`".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Fault {
    pub code: WarningCode,
    subject: Subject,
    problem: &'static str,
    outcome: &'static str,
}

impl Fault {
    pub fn new(code: WarningCode, subject: impl Into<Subject>, problem: &'static str) -> Self {
        Self { code, subject: subject.into(), problem, outcome: "" }
    }

    pub fn missing(subject: impl Into<Subject>) -> Self {
        Self::new(WarningCode::MissingProperty, subject, "is missing")
    }

    pub fn invalid(subject: impl Into<Subject>, problem: &'static str) -> Self {
        Self::new(WarningCode::InvalidProperty, subject, problem)
    }

    pub fn repeated(subject: impl Into<Subject>) -> Self {
        Self::new(WarningCode::JsonSyntax, subject, "appears twice in one object")
            .so("the last is read")
    }

    pub fn quoted_number(subject: Subject) -> Self {
        Self::invalid(subject, "has a number in quotes").so("it is read as that number")
    }

    /// Says what the reader did about it.
    pub fn so(self, outcome: &'static str) -> Self {
        Self { outcome, ..self }
    }
}

struct Note {
    fault: Fault,
    count: u64,
    /// The tile of the example, or 0 for the file itself.
    serial: u32,
    found: String,
    place: String,
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { fault: Fault { subject, problem, outcome, .. }, found, place, .. } = self;
        write!(f, "{subject} {problem}{}{found}", if found.is_empty() { "" } else { ": " })?;
        if !outcome.is_empty() {
            write!(f, ", so {outcome}")?;
        }
        match (self.count, place.is_empty()) {
            (1, true) => Ok(()),
            (1, false) => write!(f, " (at {place})"),
            (count, true) => write!(f, " ({count} times)"),
            (count, false) => write!(f, " ({count} times, first at {place})"),
        }
    }
}

/// A tile on the way down from the root.
#[derive(Clone, Copy)]
struct Step {
    /// Its index among its siblings.
    index: u32,
    /// Counts tiles depth first, which no order of keys can change.
    serial: u32,
}

/// The program's text bounds the kinds of fault, so no file makes many notes.
pub(super) struct Notes {
    notes: Vec<Note>,
    path: List<Step>,
    tiles: u32,
    count: u64,
}

impl Notes {
    pub fn new(budget: &Budget) -> Self {
        Self { notes: Vec::new(), path: List::new(budget, WHAT), tiles: 0, count: 0 }
    }

    /// Goes down to a child of the current tile, or to the root.
    #[inline]
    pub fn enter(&mut self, index: u32) -> Result<()> {
        self.tiles += 1;
        self.path.push(Step { index, serial: self.tiles })
    }

    #[inline]
    pub fn leave(&mut self) {
        self.path.pop();
    }

    /// Starts another pass over the same tiles.
    pub fn rewind(&mut self) {
        self.tiles = 0;
    }

    /// Notes a fault of the current tile, or of the file if there is none.
    pub fn add(&mut self, fault: Fault) {
        self.add_found(fault, "");
    }

    /// Like [`Self::add`], with the value at fault. That must never be a URI.
    #[cold]
    pub fn add_found(&mut self, fault: Fault, found: impl fmt::Display) {
        self.count += 1;
        let serial = self.path.last().map_or(0, |step| step.serial);
        let example = |count| Note {
            fault,
            count,
            serial,
            found: found.to_string(),
            place: place(&self.path),
        };
        match self.notes.iter_mut().find(|note| note.fault == fault) {
            Some(note) if serial < note.serial => *note = example(note.count + 1),
            Some(note) => note.count += 1,
            None => self.notes.push(example(1)),
        }
    }

    /// How many faults there have been.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Notes what JSON does not allow in a text that has been scanned.
    pub fn add_quirks(&mut self, subject: &'static str, text: &[u8], quirks: Quirks) {
        let mark = "starts with a byte-order mark, and should be UTF-8 without one; read";
        let mark = text.starts_with(BYTE_ORDER_MARK).then_some(mark);
        for quirk in quirks.descriptions().chain(mark) {
            self.add(Fault::new(WarningCode::JsonSyntax, subject, quirk));
        }
    }

    pub fn append(&mut self, mut other: Self) {
        self.notes.append(&mut other.notes);
    }

    /// Notes why the current tile is dropped. Without its root a file has nothing left, so that is
    /// an error.
    pub fn drop_tile(&mut self, fault: Fault) -> Result<()> {
        if self.path.len() == 1 {
            return Err(error!(Malformed, "{} {}", fault.subject, fault.problem));
        }
        let dropped = Fault { code: WarningCode::TileDropped, ..fault };
        self.add(dropped.so("the tile is dropped with those below it"));
        Ok(())
    }

    /// Takes back a fault that the file's version allows.
    pub fn excuse(&mut self, fault: Fault) {
        self.notes.retain(|note| note.fault != fault);
    }

    /// Adds the current tile to an error's message.
    pub fn locate(&self, fault: Error) -> Error {
        match self.path.is_empty() {
            true => fault,
            false => fault.reworded(format_args!("{fault} (at {})", place(&self.path))),
        }
    }

    /// The warnings: those of the file, then those of tiles, from the top down.
    pub fn finish(mut self) -> impl Iterator<Item = (Fault, impl fmt::Display)> {
        self.notes.sort_unstable_by_key(|Note { serial, fault, .. }| {
            (*serial, fault.subject, fault.problem, fault.outcome)
        });
        self.notes.into_iter().map(|note| (note.fault, note))
    }
}

/// Such as `root.children[2].children[0]`. A long one loses its middle.
fn place(path: &[Step]) -> String {
    let Some((_, steps)) = path.split_first() else { return String::new() };
    let left_out = steps.len().saturating_sub(6);
    let mut place = String::from(if left_out > 0 { "root.." } else { "root" });
    for step in &steps[left_out..] {
        let _ = write!(place, ".children[{}]", step.index);
    }
    place
}
