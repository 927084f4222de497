//! What JSON does not allow, but writers produce and the scanner reads.

use std::fmt;

use crate::base::{Warnings, warning};

/// The quirks that a text has turned out to have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Quirks {
    /// `NaN`, `Infinity` or `-Infinity`, as Python writes them.
    pub(super) non_finite: bool,
    /// `+1`, `01`, `.5` or `5.`.
    pub(super) loose_number: bool,
    /// A raw control character, or a backslash that starts no escape.
    pub(super) loose_string: bool,
}

impl Quirks {
    /// What each is, and what was made of it: the end of a sentence that starts with "the JSON".
    pub fn descriptions(self) -> impl Iterator<Item = &'static str> {
        [
            (
                self.non_finite,
                "has NaN or Infinity, which JSON does not allow; read as those floats",
            ),
            (
                self.loose_number,
                "has a number such as +1, 01 or .5, which JSON does not allow; read",
            ),
            (
                self.loose_string,
                "has a raw control character or an unknown escape in a string; kept",
            ),
        ]
        .into_iter()
        .filter_map(|(found, description)| found.then_some(description))
    }

    pub fn warn(self, what: impl fmt::Display, warnings: &mut Warnings) {
        for description in self.descriptions() {
            warning!(warnings, JsonSyntax, "{what} {description}");
        }
    }
}
