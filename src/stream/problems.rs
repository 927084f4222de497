//! What a stream has to say to the host's log, and what it has said already.

use std::collections::BTreeSet;
use std::fmt;

use crate::base::{CText, Error, ErrorKind, Warning, WarningCode};
use crate::tileset::{Tileset, about, hash};

/// How many failed files are remembered, beyond those of the branches in memory.
const MAX_FAILURES: usize = 1 << 14;

/// Something to log: a file that has failed, an outage, or a warning.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    cause: Result<WarningCode, ErrorKind>,
    http_status: Option<u16>,
    pub(crate) message: CText,
}

impl Problem {
    pub(super) fn of(fault: &Error) -> Self {
        Self { cause: Err(fault.kind()), http_status: None, message: CText::new(fault.message()) }
    }

    /// A status of 0 is none.
    pub(super) fn about(fault: Error, file: &str, http_status: u16) -> Self {
        Self {
            http_status: Some(http_status).filter(|&it| it > 0),
            ..Self::of(&about(fault, file))
        }
    }

    fn of_warning(warning: &Warning) -> Self {
        Self {
            cause: Ok(warning.code()),
            http_status: None,
            message: CText::new(warning.message()),
        }
    }

    /// The kind of failure, which is `Io` for one of HTTP. `None` for a warning.
    pub fn kind(&self) -> Option<ErrorKind> {
        self.cause.err()
    }

    /// The kind of warning. `None` for a failure.
    pub fn warning(&self) -> Option<WarningCode> {
        self.cause.ok()
    }

    /// The status of the reply that caused it.
    pub fn http_status(&self) -> Option<u16> {
        self.http_status
    }

    /// The cause and the file, on one line, with no control characters or credentials.
    pub fn message(&self) -> &str {
        self.message.as_str()
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message())
    }
}

#[derive(Default)]
pub(super) struct Log {
    /// The outage under way has been reported.
    pub is_in_outage: bool,
    tileset_warnings: usize,
    /// Those of the problems that are said only once, as a tiler makes its mistakes in every tile.
    kinds: Vec<(Result<WarningCode, ErrorKind>, Option<u16>)>,
    /// Hashes of URIs. The tree forgets a failure when it frees the branch.
    failures: BTreeSet<u64>,
}

impl Log {
    pub fn forward_warnings(&mut self, tileset: &Tileset, out: &mut Vec<Problem>) {
        tileset.with_warnings(|warnings| {
            out.extend(warnings[self.tileset_warnings..].iter().map(Problem::of_warning));
            self.tileset_warnings = warnings.len();
        });
    }

    pub fn add_tile_warnings(&mut self, warnings: &[Warning], file: &str, out: &mut Vec<Problem>) {
        let named = warnings.iter().map(|it| Warning::new(it.code(), format_args!("{it}: {file}")));
        out.extend(
            named.map(|it| Problem::of_warning(&it)).filter(|it| self.is_first_of_its_kind(it)),
        );
    }

    pub fn is_first_of_its_kind(&mut self, problem: &Problem) -> bool {
        let kind = (problem.cause, problem.http_status);
        let is_first = !self.kinds.contains(&kind);
        self.kinds.extend(is_first.then_some(kind));
        is_first
    }

    /// False if the file has failed before.
    pub fn add_failure(&mut self, uri: &str) -> bool {
        if self.failures.len() == MAX_FAILURES {
            self.failures.pop_first();
        }
        self.failures.insert(hash(uri))
    }

    pub fn has_failed(&self, uri: &str) -> bool {
        !self.failures.is_empty() && self.failures.contains(&hash(uri))
    }

    pub fn footprint(&self) -> u64 {
        16 * self.failures.len() as u64
    }
}
