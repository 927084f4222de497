//! What the language's operators and functions mean.
//!
//! Numbers, vectors and booleans are defined once, in `numeric.rs`, in terms of the operations of
//! `scalar.rs`. The general evaluator does those at once, and the block evaluator records them.

mod css;
mod function;
mod member;
mod numeric;
mod operate;
mod pattern;
mod regexp;
mod scalar;
mod value;

pub(super) use self::css::parse_color;
pub(super) use self::function::*;
pub(super) use self::member::component;
pub(super) use self::numeric::{Algebra, Numeric, Type, call};
pub(super) use self::operate::Operator;
pub(super) use self::scalar::{Kernel, Op};
pub(super) use self::value::{Value, parse_number, scan};
