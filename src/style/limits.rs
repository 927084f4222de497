//! The limits on a style. They are far above what people write, and keep a hostile one quick.

use crate::base::{Result, ensure};

pub(super) const MAX_JSON_BYTES: usize = 4 << 20;
pub(super) const MAX_OPERATIONS: usize = 500_000;
/// Of brackets and unary operators.
pub(super) const MAX_DEPTH: usize = 256;
/// Arrays and the groups of a regular expression are the only things that are walked by recursion.
pub(super) const MAX_RECURSION: usize = 16;
/// Of one regular expression, and of all that a style spells out.
pub(super) const MAX_REGEXP_STATES: u64 = 1 << 16;
pub(super) const MAX_LITERAL_STATES: u64 = 1 << 18;
/// For one expression and one point.
pub(super) const MAX_STRING_BYTES: usize = 4 << 20;

/// The work of one call is counted in steps, each about one operation on one point.
const STEPS: u64 = 1 << 24;
const STEPS_PER_POINT: u64 = 1 << 12;
/// In the unit of an operation's cost, which is that of one addition in a block.
pub(super) const COST_OF_A_STEP: u32 = 32;
/// How many bytes of text are copied, compared or scanned in a step.
const BYTES_PER_STEP: usize = 8;

/// What a call may still do.
pub(super) struct Meter {
    steps: u64,
    string_bytes: usize,
}

impl Meter {
    pub fn new() -> Self {
        Self { steps: STEPS, string_bytes: 0 }
    }

    /// Allows the work of points that are about to be done. Since it comes only then, a style that takes
    /// too much is stopped early, however large the tile is.
    pub fn begin_points(&mut self, count: usize) {
        self.steps += STEPS_PER_POINT * count as u64;
    }

    #[inline]
    pub fn spend(&mut self, steps: u64) -> Result<()> {
        ensure!(
            steps <= self.steps,
            Limit,
            "the style takes more than the fixed limit of {STEPS} steps, and {STEPS_PER_POINT} more for each point"
        );
        self.steps -= steps;
        Ok(())
    }

    pub fn scan(&mut self, bytes: usize) -> Result<()> {
        self.spend((bytes / BYTES_PER_STEP) as u64)
    }

    /// Accounts for text that is about to be made.
    pub fn build(&mut self, bytes: usize) -> Result<()> {
        self.string_bytes = self.string_bytes.saturating_add(bytes);
        ensure!(
            self.string_bytes <= MAX_STRING_BYTES,
            Limit,
            "the strings that it builds for one point are past the fixed limit of 4 MiB"
        );
        self.scan(bytes)
    }

    pub fn start_expression(&mut self) {
        self.string_bytes = 0;
    }
}
