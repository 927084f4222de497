//! The library's one error type: a kind to act on, and a message that names the cause.

use std::borrow::Cow;
use std::fmt;

use super::message::printable;

/// The result of any call that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, in the terms of the C API's statuses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The caller passed something that the call does not accept.
    InvalidArgument,
    /// The output has too few bytes.
    BufferTooSmall,
    /// There is no such attribute or property.
    NotFound,
    /// A value does not fit the type asked for.
    Conversion,
    /// A file could not be read.
    Io,
    /// The input ends early.
    Truncated,
    /// The input breaks the specification in a way that leaves its meaning uncertain.
    Malformed,
    /// The input is another format, or a version that this library does not read.
    Unsupported,
    /// The input needs more than a limit allows.
    Limit,
    /// The system refused an allocation.
    OutOfMemory,
    /// A bug in this library.
    Internal,
}

/// A failure, with a message for someone who has never read the specification.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: Cow<'static, str>,
    is_lifted_by_max_memory: bool,
}

impl Error {
    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The cause, on one line and free of control characters.
    pub fn message(&self) -> &str {
        &self.message
    }

    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: fmt::Arguments<'_>) -> Self {
        let message = message.as_str().map_or_else(|| printable(message).into(), Cow::Borrowed);
        Self { kind, message, is_lifted_by_max_memory: false }
    }

    /// A limit that the caller can raise, as the message goes on to say.
    #[cold]
    pub(crate) fn memory_limit(cause: fmt::Arguments<'_>) -> Self {
        let message = format_args!("{cause}; set max_memory in the options to raise it");
        Self { is_lifted_by_max_memory: true, ..Self::new(ErrorKind::Limit, message) }
    }

    /// Puts the place of the fault before its description.
    #[cold]
    pub(crate) fn within(self, place: impl fmt::Display) -> Self {
        self.reworded(format_args!("{place}: {self}"))
    }

    /// The same failure, with a message that says more.
    #[cold]
    pub(crate) fn reworded(&self, message: fmt::Arguments<'_>) -> Self {
        Self { message: printable(message).into(), ..*self }
    }

    pub(crate) fn is_lifted_by_max_memory(&self) -> bool {
        self.is_lifted_by_max_memory
    }

    /// Whether the file is at fault, and not a limit or the system. Only then may a reader drop the
    /// part and go on.
    pub(crate) fn is_fault_of_file(&self) -> bool {
        matches!(self.kind, ErrorKind::Malformed | ErrorKind::Truncated)
    }
}

/// Builds an [`Error`] from a kind and a format string.
macro_rules! error {
    ($kind:ident, $($message:tt)+) => {
        $crate::base::Error::new($crate::base::ErrorKind::$kind, format_args!($($message)+))
    };
}

/// Returns an [`Error`] unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($error:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::base::error!($($error)+));
        }
    };
}

pub(crate) use {ensure, error};
