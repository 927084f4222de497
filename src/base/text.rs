//! Text that C can borrow.

use std::fmt;

/// It ends in a NUL, and has no other.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct CText(Box<str>);

impl CText {
    /// Leaves out any NUL.
    pub fn new(text: &str) -> Self {
        Self(text.split('\0').chain(["\0"]).collect())
    }

    pub fn as_str(&self) -> &str {
        &self.0[..self.0.len() - 1]
    }

    pub fn with_nul(&self) -> &str {
        &self.0
    }
}

impl fmt::Debug for CText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}
