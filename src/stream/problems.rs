//! What a stream has to say to the host's log, and what it has said already.

use std::collections::BTreeSet;
use std::fmt;

use super::look::Look;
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
    /// Likewise for the style that the stream has had since the look of this number.
    style_codes: (u64, Vec<WarningCode>),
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

    /// Of each kind, those of the first tile that has any are said, and no more until the style of the
    /// stream's `look` changes. `made_with` is the number of the look that they come from.
    pub fn add_style_warnings(
        &mut self,
        look: &Look,
        made_with: u64,
        warnings: &[Warning],
        file: &str,
        out: &mut Vec<Problem>,
    ) {
        let (since, codes) = &mut self.style_codes;
        if std::mem::replace(since, look.since) != look.since {
            codes.clear();
        }
        let kinds = warnings.chunk_by(|a, b| a.code() == b.code());
        for warning in kinds
            .filter(|alike| made_with >= look.since && is_new(codes, alike[0].code()))
            .flatten()
        {
            let named = Warning::new(warning.code(), format_args!("{warning} (first in {file})"));
            out.push(Problem::of_warning(&named));
        }
    }

    pub fn is_first_of_its_kind(&mut self, problem: &Problem) -> bool {
        is_new(&mut self.kinds, (problem.cause, problem.http_status))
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

/// Adds an item to a list that lacks it, and tells whether it did.
fn is_new<T: PartialEq>(list: &mut Vec<T>, item: T) -> bool {
    let is_new = !list.contains(&item);
    list.extend(is_new.then_some(item));
    is_new
}

/// Adds the warnings whose codes a list lacks.
pub(super) fn add_new_kinds(list: &mut Vec<Warning>, warnings: &[Warning]) {
    let is_new = |new: &&Warning| list.iter().all(|old| old.code() != new.code());
    let new = Vec::from_iter(warnings.iter().filter(is_new).cloned());
    list.extend(new);
}
