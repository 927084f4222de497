//! What every layer needs: errors, warnings, memory, files, SIMD dispatch and geometry.

pub(crate) mod affine;
mod budget;
mod bytes;
mod component;
pub(crate) mod earth;
pub(crate) mod ellipsoid;
mod error;
pub(crate) mod fallible;
pub(crate) mod file;
pub(crate) mod folder;
mod list;
mod message;
pub(crate) mod simd;
mod text;
pub(crate) mod uri;
mod warning;

pub(crate) use self::affine::Affine;
pub use self::affine::Matrix;
pub(crate) use self::budget::{Budget, Charge, Shared};
pub(crate) use self::bytes::{Buffer, Bytes};
pub(crate) use self::component::Format;
pub use self::component::{ComponentType, Element, Half};
pub use self::error::{Error, ErrorKind, Result};
pub(crate) use self::error::{ensure, error};
pub(crate) use self::list::List;
pub(crate) use self::message::{Location, Quoted, printable};
pub(crate) use self::simd::{Level, unlikely, vectorize};
pub(crate) use self::text::CText;
pub(crate) use self::warning::{MAX_WARNINGS, Warnings, warning};
pub use self::warning::{Warning, WarningCode};
